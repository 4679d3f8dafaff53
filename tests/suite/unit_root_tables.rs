//! Leng and Peng's tables, which set only numbers from the paper's data beside the paper's.

use crate::common::*;
use graunt::prelude::*;
use graunt::studies::leng_peng::Replication;

fn column(table: &Table, name: &str) -> Vec<f64> {
    let frame = table.to_frame().unwrap();
    let values = frame.column(name).unwrap().f64().unwrap();
    values.into_no_null_iter().collect()
}

fn item(paper: &Replication, name: &str) -> graunt::studies::Item {
    let mut items = paper.scorecard().items.into_iter();
    items.find(|item| item.item == name).unwrap()
}

#[test]
fn the_bundled_data_change_nothing_beside_the_paper() {
    let beside = |paper: &Replication| {
        let tables = [
            paper.recorded_estimates_table(),
            paper.recorded_size_table(),
            paper.recorded_power_table(),
        ];
        let curves = Figure::new(paper.recorded_power_charts(), "Power.").unwrap();
        tables.map(|table| table.to_html().unwrap()).concat() + &curves.to_svg()
    };
    let [one, other] = [1, 2].map(|seed| Replication::run(&Course::bundled(), 5, seed).unwrap());
    assert_eq!(beside(&one), beside(&other));
    assert!(!beside(&one).to_lowercase().contains("this run"));
    assert_ne!(
        column(&one.simulation_table(), "At 5%"),
        column(&other.simulation_table(), "At 5%")
    );
}

#[test]
fn each_row_has_its_own_published_and_recorded_number() {
    let paper = Replication::run(&Course::bundled(), 1, 1).unwrap();
    let estimates = paper.recorded_estimates_table();
    assert_eq!(
        column(&estimates, "Paper"),
        [1.0301, 0.9519, 0.1161, 454.0, 1.0674, 0.9829, 0.08, 138.0]
    );
    // From an implementation in NumPy.
    close(column(&estimates, "Recorded")[3], 466.2, 0.05);
    assert_eq!(
        column(&paper.recorded_size_table(), "Paper, 10%")[4..],
        [0.1453, 0.1155, 0.1114, 0.1062]
    );
    // Group I at T = 100.
    let power = paper.recorded_power_table();
    assert_eq!(
        column(&power, "Paper, 5%")[4..8],
        [0.3385, 0.6868, 0.7074, 0.53]
    );
    assert_eq!(
        Some(column(&power, "Recorded, 5%")[7]),
        item(&paper, "power.I.d8.T100.alpha05").recorded
    );
}

#[test]
fn a_run_on_the_papers_data_has_columns_of_its_own() {
    let Some(course) = hmd() else { return };
    let paper = Replication::run(&course, 20, 1).unwrap();
    assert_eq!(
        column(&paper.recorded_estimates_table(), "This run")[7],
        paper.tests()[1].statistic
    );
    // Group II at T = 200 and d = 2.
    let computed = item(&paper, "power.II.d2.T200.alpha10").computed;
    let beside = column(&paper.recorded_power_table(), "This run, 10%")[24];
    let alone = column(&paper.simulation_table(), "At 10%")[31];
    assert_eq!([Some(beside), Some(alone)], [computed; 2]);
}
