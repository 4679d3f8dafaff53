//! The ways in which publishers write a life table's ages, symbols, units, sexes and periods.

use crate::common::fails;
use crate::published::{MEN, Row, WOMEN, has_both_sexes, has_table, lines};
use crate::reading::read;
use graunt::prelude::*;

/// The head, and a line for each age of men's table.
fn of_men(head: &str, line: impl Fn(Row) -> String) -> String {
    format!("{head}\n{}", lines(110, |men, _| line(men)))
}

#[track_caller]
fn is_of_men(text: &str, period: &str) {
    let panel = read(text).unwrap();
    assert_eq!(panel.tables().len(), 1);
    has_table(&panel, Sex::Male, period, MEN);
}

fn refusal(text: &str) -> String {
    read(text).unwrap_err().to_string()
}

#[test]
fn ages_may_be_intervals_or_have_leaders_or_entities() {
    let labels: [fn(usize) -> String; 3] = [
        |x| match x {
            110 => "[110, inf)".into(),
            _ => format!("[{x}.0, {}.0)", x + 1),
        },
        |x| format!("{x} . . . . . ."),
        |x| match x {
            0 => "&lt;1 year".into(),
            _ => format!("{x} years"),
        },
    ];
    for label in labels {
        let line = |r: Row| format!("\"{}\",{}", label(r.x), r.q);
        is_of_men(&of_men("Males 2020\nage,qx", line), "2020");
    }
}

#[test]
fn row_numbers_are_not_taken_for_ages_that_cannot_be_read() {
    let text = of_men(",age,qx", |r| format!("{0},band{0},{1}", r.x, r.q));
    assert!(refusal(&text).contains("line 2: \"band0\" is not an age"));
}

#[test]
fn numbers_with_a_unit_are_refused_as_that() {
    let text = of_men("age,qx", |r| format!("{},{:.2}%", r.x, 100.0 * r.q));
    assert!(refusal(&text).contains("line 2: \"0.05%\" is not a number"));
}

#[test]
fn probabilities_of_surviving_are_refused_with_a_remedy_that_works() {
    for symbol in ["px", "p(x)", "nPx"] {
        let head = format!("Males 2020\nage,{symbol}");
        let alone = of_men(&head, |r| format!("{},{}", r.x, 1.0 - r.q));
        assert!(refusal(&alone).contains("add a column qx that holds 1 - px"));
        let with_q = |r: Row| format!("{},{},{}", r.x, 1.0 - r.q, r.q);
        is_of_men(&of_men(&format!("{head},qx"), with_q), "2020");
    }
}

#[test]
fn an_error_about_an_undated_table_names_no_period() {
    let twice = "age,qx\n0,0.004\n1,0.001\n1,0.002\n";
    assert!(refusal(twice).contains("age 1 is given twice"));
    let gap = read("age,mx\n0,0.004\n1,\n2,0.002\n3+,0.1\n").unwrap();
    let table = LifeTables::new().all(&gap.tables()[0]);
    fails(table, &["the rate at age 1 is missing"]);
}

#[test]
fn a_heading_may_scale_its_symbol_or_space_it_out() {
    for (heading, unit) in [("1000 qx", 1e3), ("qx (%)", 1e2), ("Q (X, N)", 1.0)] {
        let line = |r: Row| format!("{};{}", r.x, unit * r.q);
        is_of_men(&of_men(&format!("Males 2020\nage;{heading}"), line), "2020");
    }
}

#[test]
fn ultimate_probabilities_come_before_select_ones() {
    let line = |r: Row| format!("{},{},{}", r.x, 0.7 * r.q, r.q);
    is_of_men(&of_men("Males 2020\nx,q[x],qx", line), "2020");
}

#[test]
fn a_titles_rates_are_probabilities_if_it_calls_them_qx() {
    let head = "Mortality rates (qx) for males\nAge,2020,2021";
    is_of_men(&of_men(head, |r| format!("{0},{1},{1}", r.x, r.q)), "2021");
}

#[test]
fn survivors_are_known_by_their_shape() {
    let body = lines(120, |m, w| format!("{},{},{}", m.x, m.l, w.l));
    has_both_sexes(&format!("Table for 2020\nAge,Male,Female\n{body}"), "2020");
}

#[test]
fn a_title_split_at_its_commas_does_not_date_the_blocks() {
    let head = "Life table, 2020, as used in 2023\nAge,Male,,Female,\n,qx,lx,qx,lx";
    let line = |m: Row, w: Row| format!("{},{},{},{},{}", m.x, m.q, m.l, w.q, w.l);
    let panel = read(&format!("{head}\n{}", lines(110, line))).unwrap();
    has_table(&panel, Sex::Male, "unknown", MEN);
    has_table(&panel, Sex::Female, "unknown", WOMEN);
}

#[test]
fn a_period_may_take_two_columns_or_a_colon() {
    let line = |r: Row| format!("2017,2019,male,{},{}", r.x, r.q);
    is_of_men(&of_men("Year1,Year2,Sex,Age,qx", line), "2017-2019");
    let line = |r: Row| format!("2021:2022,male,{},{}", r.x, r.q);
    is_of_men(&of_men("Year,Sex,Age,qx", line), "2021-2022");
}

#[test]
fn a_sex_in_some_headings_or_in_a_key_is_the_tables() {
    let head = "Table for 2020\nAge,Males alive (lx),Probability of dying";
    is_of_men(
        &of_men(head, |r| format!("{},{},{}", r.x, r.l, r.q)),
        "2020",
    );
    let body = lines(110, |m, w| format!("1,{0},{1}\n2,{0},{2}", m.x, m.q, w.q));
    let head = "Table for 2020\nSex 1-males 2-females,Age,qx";
    has_both_sexes(&format!("{head}\n{body}"), "2020");
}

#[test]
fn a_second_column_of_the_same_numbers_is_no_population() {
    let line = |r: Row| {
        let q = if r.x == 110 { 1.0 } else { r.q };
        format!("nqx - probability of dying,2020,Male,{},{q},{q}", r.x)
    };
    is_of_men(
        &of_men("Indicator,Period,Dim1,Dim2,Exact,Value", line),
        "2020",
    );
}

#[test]
fn a_sex_may_be_joined_to_a_heading() {
    let probabilities = lines(110, |m, w| format!("{},{},{}", m.x, m.q, w.q));
    // Beside H, M is for women.
    for head in [
        "MaleDeathProbability,FemaleDeathProbability",
        "qxM,qxF",
        "qx H,qx M",
        "qx_H,qx_F",
    ] {
        has_both_sexes(&format!("Age,{head}\n{probabilities}"), "unknown");
    }
    let survivors = lines(85, |m, w| {
        format!("{},{},{},{},{}", m.x, m.l, w.l, m.e, w.e)
    });
    let head = "age,lx_male,lx_female,ex_male,ex_female";
    has_both_sexes(&format!("{head}\n{survivors}"), "unknown");
}

#[test]
fn a_rate_that_ends_at_exactly_1_is_a_probability() {
    let line = |r: Row| format!("{},{}", r.x, if r.x == 110 { 1.0 } else { r.q });
    is_of_men(&of_men("Males 2020\nAge,Mortality rate", line), "2020");
}
