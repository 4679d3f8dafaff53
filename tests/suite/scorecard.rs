//! The recorded numbers, and the scorecard's counts, tables and files.

use crate::common::{close, fails};
use graunt::prelude::*;
use graunt::studies::{Item, Verdict};
use graunt::write;
use std::path::Path;

fn repository_file(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
}

fn csv_of(table: &impl Tidy) -> String {
    write::csv(&table.to_frame().unwrap()).unwrap()
}

/// Five made-up numbers of one paper, of which the first two have tolerances.
fn small_card() -> Scorecard {
    let mut card = Scorecard::published();
    card.items.truncate(5);
    let rows = [
        (100.0, 104.0, Some(5.0)),
        (-100.0, -108.0, Some(5.0)),
        (100.0, 89.0, None),
        (0.0, 0.0004, None),
        (0.0, 0.001, None),
    ];
    for (item, (published, recorded, tolerance)) in card.items.iter_mut().zip(rows) {
        item.published = published;
        item.recorded = Some(recorded);
        item.tolerance = tolerance;
    }
    card
}

#[test]
fn the_recorded_file_has_each_published_number_and_no_other() {
    let file = repository_file("src/studies/recorded.csv");
    let card = Scorecard::published();
    let rows: Vec<&str> = file.lines().skip(2).collect();
    assert_eq!(rows.len(), card.items.len());
    for row in rows {
        let fields: Vec<&str> = row.split(',').collect();
        let item = card.item(fields[1]).unwrap();
        assert_eq!(item.paper, fields[0]);
        assert_eq!(item.recorded, Some(fields[2].parse().unwrap()));
        assert_eq!((item.computed, item.verdict()), (None, Verdict::NotRun));
    }
    let first_line = file.lines().next().unwrap();
    assert!(first_line.ends_with(Scorecard::recorded_date()));
}

#[test]
fn the_documents_quote_the_recorded_counts() {
    let card = Scorecard::published();
    let all = card.recorded_closeness();
    let sentence = format!(
        "{} are within 5% and {} within 10%",
        all.within_5_percent, all.within_10_percent
    );
    let results = repository_file("docs/results.md");
    assert!(results.contains(Scorecard::recorded_date()));
    for line in csv_of(&card.closeness_table()).lines().skip(1) {
        let row = format!("| {} |", line.replace(",Recorded", "").replace(',', " | "));
        assert!(results.contains(&row), "docs/results.md should have: {row}");
    }
    for name in ["docs/results.md", "README.md", "report/pages/index.md"] {
        let text = repository_file(name);
        assert!(text.contains(&sentence), "{name} should say: {sentence}");
    }
}

#[test]
fn one_rule_counts_every_number_and_a_zero_needs_what_rounds_to_zero() {
    let counts = small_card().recorded_closeness();
    assert_eq!(counts.numbers, 5);
    assert_eq!((counts.within_5_percent, counts.within_10_percent), (2, 3));
    assert_eq!((counts.within_tolerance, counts.with_tolerance), (1, 2));
    assert_eq!(small_card().computed_closeness().numbers, 0);
    assert!(!small_card().items[0].is_within(f64::NAN, 0.05));
}

#[test]
fn the_summary_keeps_this_run_apart_from_the_recorded_one() {
    let mut card = small_card();
    let recorded = "Paper,Run,Numbers,Within 5%,Within 10%,Pass marks met\n\
                    Leng and Peng,Recorded,5,2,3,1 of 2\n";
    assert_eq!(csv_of(&card.closeness_table()), recorded);
    let html = card.closeness_table().to_html().unwrap();
    assert!(html.contains(Scorecard::recorded_date()));
    assert!(html.contains("-108.0000 as recorded") && html.contains("tolerance is 5.0000"));

    card.items[0].computed = Some(107.0);
    let both = format!("{recorded}Leng and Peng,This run,1,0,1,0 of 1\n");
    assert_eq!(csv_of(&card.closeness_table()), both);
    let html = card.closeness_table().to_html().unwrap();
    assert!(html.contains("107.0000 in this run"));
}

#[test]
fn this_run_gets_a_column_only_if_it_computed_something() {
    let mut card = small_card();
    let beside = |card: &Scorecard| csv_of(&card.beside(&["table1.I.phi"], "").unwrap());
    assert_eq!(
        beside(&card),
        "Item,Paper,Recorded\ntable1.I.phi1,100,104\ntable1.I.phi_sum,-100,-108\n"
    );
    card.items[0].computed = Some(101.0);
    assert!(beside(&card).starts_with("Item,Paper,Recorded,This run\ntable1.I.phi1,100,104,101\n"));
    let details = csv_of(&card.details(""));
    assert!(details.contains("table1.I.phi_sum,-100,-108,,5,differs,not run\n"));
    fails(card.beside(&["table1", "table9"], ""), &["table9"]);
}

#[test]
fn patterns_fit_whole_words() {
    let card = Scorecard::published();
    let count = |pattern: &str| card.select(pattern).unwrap().items.len();
    assert_eq!(count("power.I"), 4 * 4 * 2);
    assert_eq!(count("mafe.lc.*.female.mean"), 2);
    assert_eq!(count("shang"), 10 * 6 * 6 + 2);
    let ranks = card.select("rank").unwrap();
    assert_eq!(ranks.published_values(), [9.0, 4.0, 2.0, 10.0]);
    let periods = card.recorded("rank.period").unwrap();
    assert_eq!(ranks.recorded_values().unwrap()[1], periods);
    fails(card.select("pow"), &["\"pow\""]);
    fails(card.select("rank.age.*"), &["rank.age.*"]);
    fails(card.recorded("rank"), &["\"rank\""]);

    let mut unrecorded = ranks;
    unrecorded.items[0].recorded = None;
    fails(unrecorded.recorded_values(), &["no recorded number"]);
}

#[test]
fn the_difference_is_this_runs_or_else_the_recorded_one() {
    let mut card = small_card();
    card.items.truncate(3);
    card.items[0].computed = Some(101.0);
    assert_eq!(
        csv_of(&card),
        "paper,item,published,computed,verdict,recorded,tolerance,difference\n\
         leng-peng,table1.I.phi1,100,101,agrees,104,5,1\n\
         leng-peng,table1.I.phi_sum,-100,,not run,-108,5,-8\n\
         leng-peng,table1.I.drift_norm,100,,not run,89,,-11\n"
    );
}

#[test]
fn files_are_read_with_five_columns_or_eight() {
    let mut card = Scorecard::published();
    card.items[3].computed = Some(460.0);
    let wide = csv_of(&card);
    let first_five = |line: &str| line.split(',').take(5).collect::<Vec<_>>().join(",") + "\n";
    let narrow: String = wide.lines().map(first_five).collect();

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scorecard.csv");
    for text in [wide, narrow] {
        std::fs::write(&path, text).unwrap();
        assert_eq!(Scorecard::read(&path).unwrap(), card);
    }
    std::fs::write(&path, "paper,item,value\nshang,bandwidth.raw,4\n").unwrap();
    fails(Scorecard::read(&path), &["scorecard.csv"]);
}

#[test]
fn an_item_is_saved_without_its_recorded_number_and_loaded_with_it() {
    let mut item = Scorecard::published().item("bandwidth.raw").unwrap();
    item.computed = Some(4.0);
    close(item.recorded.unwrap(), 4.07, 0.15);

    let json = r#"{"paper":"shang","item":"bandwidth.raw","published":4.07,"tolerance":0.15,"computed":4.0}"#;
    assert_eq!(serde_json::to_string(&item).unwrap(), json);
    assert_eq!(serde_json::from_str::<Item>(json).unwrap(), item);

    let fields = ("shang", "bandwidth.raw", 4.07, Some(0.15), Some(4.0));
    let bytes = bincode::serialize(&fields).unwrap();
    assert_eq!(bincode::serialize(&item).unwrap(), bytes);
    assert_eq!(bincode::deserialize::<Item>(&bytes).unwrap(), item);
}
