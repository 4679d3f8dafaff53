//! The paper's countries, years and forecasters.

use crate::Result;
use crate::data::{Mortality, Sex, Zeros};
use crate::evaluate::Backtest;
use crate::models::functional::{Components, Improvement};
use crate::studies::course::{Course, LAST_YEAR, trimmed};

/// The paper's name in the scorecard.
pub(super) const PAPER: &str = "shang";

/// The paper's Table 1, left column first: HMD codes and last years.
#[rustfmt::skip]
pub const COUNTRIES: [(&str, i32); 24] = [
    ("AUS", 2014), ("AUT", 2014), ("BEL", 2015), ("BGR", 2010), ("CAN", 2011), ("CZE", 2014),
    ("DNK", 2014), ("FIN", 2015), ("FRATNP", 2014), ("HUN", 2014), ("ISL", 2013), ("IRL", 2014),
    ("ITA", 2012), ("JPN", 2014), ("NLD", 2014), ("NOR", 2014), ("NZL_NP", 2013), ("PRT", 2015),
    ("ESP", 2014), ("SVK", 2014), ("SWE", 2014), ("CHE", 2014), ("GBR_NP", 2013), ("USA", 2015),
];

pub(super) const SEXES: [Sex; 3] = [Sex::Female, Sex::Male, Sex::Total];
const BUNDLED_COUNTRIES: [&str; 2] = ["DNK", "USA"];
/// A population outside the paper needs this many years, so that the first fit has ten.
const LEAST_YEARS: usize = 40;
const EXAMPLE_LAST_YEAR: i32 = 2015;

/// The female, male and total tables of the 24 countries, from 1950; or of the two bundled ones.
///
/// # Errors
/// If the course's data lack one of them, or can't be read.
pub fn tables(course: &Course) -> Result<Vec<Mortality>> {
    let mut countries = COUNTRIES.to_vec();
    if !course.uses_hmd() {
        countries.retain(|(code, _)| BUNDLED_COUNTRIES.contains(code));
    }
    let codes: Vec<&str> = countries.iter().map(|&(code, _)| code).collect();
    let panel = course.populations(&codes)?;
    let mut tables = Vec::new();
    for (code, last_year) in countries {
        for sex in SEXES {
            tables.push(trimmed(&panel.table(code, sex)?, last_year)?);
        }
    }
    Ok(tables)
}

/// The same for the populations outside the paper that have 40 years or more, to 2019.
///
/// # Errors
/// If the course's data can't be read, or a population lacks a sex or has no year in 1950-2019.
pub fn other_tables(course: &Course) -> Result<Vec<Mortality>> {
    let panel = course.populations(&[])?.select_sexes(&SEXES)?;
    let mut tables = Vec::new();
    for table in panel.tables() {
        let is_in_paper = COUNTRIES
            .iter()
            .any(|&(code, _)| code == table.population());
        if !is_in_paper {
            tables.push(trimmed(table, LAST_YEAR)?);
        }
    }
    tables.retain(|table| table.periods().len() >= LEAST_YEARS);
    Ok(tables)
}

/// The paper's running example: US females from 1950.
///
/// # Errors
/// If the course's data lack them, or can't be read.
pub fn example(course: &Course) -> Result<Mortality> {
    trimmed(&course.table("USA", Sex::Female)?, EXAMPLE_LAST_YEAR)
}

/// The years held out: 30, or 15 on the shorter bundled series.
pub fn holdout(course: &Course) -> usize {
    if course.uses_hmd() { 30 } else { 15 }
}

/// The paper's backtest of its six forecasters, with zeros filled from the nearest training years.
pub fn backtest(course: &Course) -> Backtest {
    let methods = [
        Improvement::lee_carter(),
        Improvement::uncentred(),
        Improvement::functional(),
    ];
    let mut backtest = Backtest::new(holdout(course));
    for method in methods {
        for components in [Components::Dynamic, Components::Static] {
            let model = method.clone().components(components);
            backtest = backtest.model(model.zeros(Zeros::NearestYears));
        }
    }
    backtest
}
