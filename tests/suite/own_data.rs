//! The steps that the lesson "Your own data" takes with any table.

use crate::common::{ages, denmark, fails, from_counts, from_rates};
use graunt::prelude::*;
use graunt::studies::own_data;

#[test]
fn a_path_has_a_default_and_is_named_without_its_folder() {
    assert_eq!(own_data::path_from("GRAUNT_NEVER_SET", "usa"), "usa");
    assert_eq!(own_data::file_name("home/me/rates.csv"), "rates.csv");
    assert_eq!(own_data::file_name("home/me/hmd/"), "hmd");
    assert_eq!(own_data::file_name(".."), "..");
}

#[test]
fn the_default_sex_is_one_that_the_population_has() {
    let usa = graunt::read::bundled("usa").unwrap();
    let men = usa.table("USA", Sex::Male).unwrap();
    let panel = Panel::new(vec![denmark(Sex::Female), men]).unwrap();
    let chosen = |population, sex| own_data::choose(&panel, population, sex);
    assert_eq!(chosen(None, None).unwrap().name(), "DNK female");
    assert_eq!(chosen(Some("USA"), None).unwrap().name(), "USA male");
    fails(chosen(Some("SWE"), None), &["SWE"]);
    fails(chosen(None, Some(Sex::Male)), &["male"]);
}

#[test]
fn the_usable_part_follows_the_last_gap_and_has_deaths_at_the_top() {
    let mut deaths = Array2::from_elem((6, 12), 10.0);
    deaths.column_mut(3).fill(f64::NAN);
    deaths[[5, 5]] = 0.0;
    let whole = from_counts(deaths, Array2::from_elem((6, 12), 1000.0));

    let run = own_data::usable_part(&whole, 70).unwrap();
    assert_eq!(run.first_year(), whole.first_year() + 4);
    assert_eq!(run.rates().dim(), (5, 8));
    assert_eq!(run.deaths().unwrap()[[4, 1]], 10.0);

    // The year with no deaths at the top is no longer among them.
    let recent = own_data::usable_part(&whole, 3).unwrap();
    assert_eq!(recent.rates().dim(), (6, 3));
    assert_eq!(recent.last_year(), whole.last_year());
    fails(own_data::usable_part(&whole, 0), &["no period"]);
}

#[test]
fn short_periods_at_the_ends_are_left_out() {
    let periods = [(1751, 4), (1755, 5), (1760, 5), (1765, 5), (1770, 2)];
    let periods = periods
        .map(|(start, span)| Period::new(start, span))
        .to_vec();
    let rates = Array2::from_elem((3, 5), 0.01);
    let whole = Mortality::from_rates("SWE", Sex::Total, ages(0, 3), periods, rates).unwrap();
    let run = own_data::usable_part(&whole, 70).unwrap();
    assert_eq!((run.first_year(), run.last_year()), (1755, 1769));
}

#[test]
fn ages_are_abridged_only_where_the_groups_allow() {
    let single = denmark(Sex::Female).pool_top(97).unwrap();
    let abridged = own_data::abridged_if_possible(&single);
    assert_eq!(abridged.age_axis()[..4], [0.0, 1.0, 5.0, 10.0]);
    assert_eq!(abridged.age_axis().last(), Some(&95.0));

    let wide = single.group_ages(&[0, 12, 40, 77]).unwrap();
    assert_eq!(own_data::abridged_if_possible(&wide).ages(), wide.ages());
}

#[test]
fn a_failed_attempt_shows_its_reason() {
    let data = from_rates(Array2::from_elem((2, 1), 0.01));
    let failed: graunt::Result<Forecast> = Err(data.error("it is too short", "Add years"));
    let table = own_data::table(&failed, "Caption.").unwrap();
    assert!(table.to_html().unwrap().contains("it is too short"));
    let figure = own_data::fans(&data, &failed, "Caption.").unwrap();
    let html = figure.to_html();
    assert!(html.contains("it is too short") && html.contains("no forecast"));
}

#[test]
fn a_forecast_is_drawn_once_at_each_of_up_to_four_ages() {
    let single = denmark(Sex::Female).pool_top(95).unwrap();
    let two_groups = single.group_ages(&[0, 60]).unwrap();
    for (data, titles) in [
        (single, &["Age 12", "Age 36", "Age 60", "Age 84"][..]),
        (two_groups, &["Age 0-59", "Age 60+"]),
    ] {
        let forecast = NoChange::new().forecast(&data, Outlook::new(3));
        let svg = own_data::fans(&data, &forecast, "").unwrap().to_svg();
        let drawn: Vec<&str> = svg.split(['<', '>']).map(str::trim).collect();
        for title in titles {
            assert_eq!(drawn.iter().filter(|text| text == &title).count(), 1);
        }
        let table = own_data::table(&forecast, "").unwrap();
        assert_eq!(table.to_frame().unwrap().height(), 3 * data.ages().len());
    }
}
