//! Fosdick and Hoff's tables of the mean and the rank tests.

use graunt::prelude::*;
use graunt::studies::fosdick_hoff::{RANKS, Replication, recorded_tests_table};

fn column(table: &Table, name: &str) -> Vec<f64> {
    let frame = table.to_frame().unwrap();
    let values = frame.column(name).unwrap().f64().unwrap();
    values.into_no_null_iter().collect()
}

#[test]
fn each_mode_has_its_own_column_of_table_1() {
    let table = recorded_tests_table();
    let first_row = [21852.0, 14482.0, 702.0, 27883.0];
    let last_row = [737.0, 8.0, 0.0, 257.0];
    for (mode, name) in PanelArray::MODES.iter().enumerate() {
        let paper = column(&table, &format!("{name}, paper"));
        assert_eq!(paper[0], first_row[mode]);
        assert_eq!(paper[10..], [last_row[mode], RANKS[mode] as f64]);
        let recorded = column(&table, &format!("{name}, recorded"));
        assert!((recorded[0] / paper[0] - 1.0).abs() < 0.05);
        assert_ne!(recorded, paper);
    }
}

#[test]
#[ignore = "slow"]
fn the_bundled_data_are_shown_apart_from_the_paper() {
    let paper = Replication::run(&Course::bundled(), 1).unwrap();
    let beside = paper.recorded_mean_table();
    assert_eq!(beside.to_frame().unwrap().width(), 3);
    // Eight terms, for 38 populations, one more sex, and each period after the first.
    let periods = paper.path.fit.mean.shape()[1];
    let parameters = column(&paper.computed_mean_table(), "This run")[1];
    assert_eq!(parameters, 8.0 * (38 + periods) as f64);
    assert_eq!(column(&beside, "Recorded")[1], 376.0);
    assert!(!paper.search_table().to_html().unwrap().contains("21852"));
}
