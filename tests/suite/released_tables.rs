//! The studies' tables keep the columns that they were released with.

use graunt::prelude::*;
use graunt::studies::{fosdick_hoff, leng_peng, shang};

fn heading(table: Table) -> String {
    let csv = graunt::write::csv(&table.to_frame().unwrap()).unwrap();
    csv.lines().next().unwrap().replace('"', "")
}

#[test]
fn the_scorecard_and_the_unit_root_tables_keep_their_columns() {
    let summary = Scorecard::published().summary();
    assert_eq!(heading(summary), "Paper,agrees,differs,shown,not run");
    let paper = leng_peng::Replication::run(&Course::bundled(), 1, 1).unwrap();
    let estimates = "Quantity,Group I, paper,Group I, ours,Group II, paper,Group II, ours";
    assert_eq!(heading(paper.estimates_table()), estimates);
    for rates in [paper.size_table(), paper.power_table()] {
        assert_eq!(
            heading(rates),
            "Group,Level,d,T = 50,T = 100,T = 200,T = 500"
        );
    }
}

#[test]
fn shangs_table_keeps_the_papers_numbers_in_brackets() {
    let tables = shang::tables(&Course::bundled()).unwrap();
    let results = Backtest::new(1).run(&tables[..1]).unwrap();
    let table = shang::table(&results, &[Measure::Mafe], true, "");
    assert!(table.to_html().unwrap().contains("none (0.381)"));
    assert_eq!(heading(table), "Measure,Model,female,male,total");
}

#[test]
#[ignore = "slow"]
fn fosdick_and_hoffs_tables_keep_their_columns() {
    let course = Course::bundled();
    let paper = fosdick_hoff::Replication::run(&course, 1).unwrap();
    assert_eq!(heading(paper.mean_table()), "Quantity,Paper,Ours");
    assert_eq!(
        heading(paper.tests_table()),
        "Ranks,population,period,sex,age"
    );
    let array = fosdick_hoff::complete_array(&course).unwrap();
    let mean = LinearMean::piecewise_polynomial(&array).unwrap();
    let errors = CrossValidation::new(2)
        .least_squares(&array.values, &mean)
        .unwrap();
    let table = fosdick_hoff::errors_table(&std::array::from_fn(|_| errors.clone()));
    let columns = "Model,Mean, paper,Mean, ours,SD, paper,SD, ours,Coverage";
    assert_eq!(heading(table), columns);
}
