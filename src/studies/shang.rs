//! Shang, "Dynamic principal component regression: application to age-specific mortality forecasting".

use super::course::{LAST_YEAR, trimmed};
use super::published::FORECAST_ERRORS;
use super::{Course, Item, Scorecard};
use crate::Result;
use crate::data::{Mortality, Sex, Zeros};
use crate::evaluate::{Backtest, BacktestResults, Measure};
use crate::models::functional::{Bandwidth, Components, Improvement, LongRun, improvement_rates};
use crate::numeric::{quantile, summary::mean};
use crate::show::Table;
use crate::smooth::Smoother;

/// The paper's Table 1, left column first: HMD codes and last years.
#[rustfmt::skip]
pub const COUNTRIES: [(&str, i32); 24] = [
    ("AUS", 2014), ("AUT", 2014), ("BEL", 2015), ("BGR", 2010), ("CAN", 2011), ("CZE", 2014),
    ("DNK", 2014), ("FIN", 2015), ("FRATNP", 2014), ("HUN", 2014), ("ISL", 2013), ("IRL", 2014),
    ("ITA", 2012), ("JPN", 2014), ("NLD", 2014), ("NOR", 2014), ("NZL_NP", 2013), ("PRT", 2015),
    ("ESP", 2014), ("SVK", 2014), ("SWE", 2014), ("CHE", 2014), ("GBR_NP", 2013), ("USA", 2015),
];

const SEXES: [Sex; 3] = [Sex::Female, Sex::Male, Sex::Total];
const KINDS: [&str; 2] = ["dynamic", "static"];
const STATISTICS: [&str; 6] = ["min", "q1", "median", "mean", "q3", "max"];

/// The female, male and total tables of the 24 countries, from 1950; or of the two bundled ones.
pub fn tables(course: &Course) -> Result<Vec<Mortality>> {
    let countries: Vec<_> = COUNTRIES
        .into_iter()
        .filter(|(code, _)| course.uses_hmd() || ["DNK", "USA"].contains(code))
        .collect();
    let panel = course.populations(&countries.iter().map(|(code, _)| *code).collect::<Vec<_>>())?;
    countries
        .iter()
        .flat_map(|&(code, last)| SEXES.map(|sex| trimmed(&panel.table(code, sex)?, last)))
        .collect()
}

/// The same for the populations outside the paper that have 40 years or more, to 2019.
pub fn other_tables(course: &Course) -> Result<Vec<Mortality>> {
    let panel = course.populations(&[])?.select_sexes(&SEXES)?;
    let outside = panel.tables().iter().filter(|table| {
        COUNTRIES
            .iter()
            .all(|(code, _)| *code != table.population())
    });
    let tables: Vec<Mortality> = outside
        .map(|table| trimmed(table, LAST_YEAR))
        .collect::<Result<_>>()?;
    Ok(tables
        .into_iter()
        .filter(|table| table.periods().len() >= 40)
        .collect())
}

/// The paper's running example: US females from 1950.
pub fn example(course: &Course) -> Result<Mortality> {
    trimmed(&course.table("USA", Sex::Female)?, 2015)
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
    let six = methods.into_iter().flat_map(|method| {
        [Components::Dynamic, Components::Static]
            .map(|kind| method.clone().components(kind).zeros(Zeros::NearestYears))
    });
    six.fold(Backtest::new(holdout(course)), Backtest::model)
}

fn model_name(method: &str, kind: &str) -> String {
    format!(
        "{kind}-{}",
        if method == "lc" {
            "improvement"
        } else if method == "fts" {
            "functional"
        } else {
            "uncentred"
        }
    )
}

/// One cell of the paper's tables, times 100.
fn statistic(
    results: &BacktestResults,
    measure: Measure,
    method: &str,
    row: usize,
    column: usize,
) -> Option<f64> {
    let values = results
        .filter(&|outcome| outcome.sex == SEXES[column / 2])
        .values(&model_name(method, KINDS[column % 2]), 1, measure)
        .ok()?;
    Some(
        100.0
            * if row == 3 {
                mean(&values)
            } else {
                quantile(&values, [0.0, 0.25, 0.5, 0.5, 0.75, 1.0][row])?
            },
    )
}

/// The part of Table 2 or 3 for one measure, as "ours (paper's)": the means alone, or every row.
pub fn table(
    results: &BacktestResults,
    measures: &[Measure],
    means_only: bool,
    caption: &str,
) -> Table {
    let blocks = FORECAST_ERRORS
        .iter()
        .filter(|block| measures.contains(&block.0));
    let rows: Vec<_> = blocks
        .flat_map(|block| {
            ndarray::indices((6, 2))
                .into_iter()
                .filter(|(row, _)| !means_only || *row == 3)
                .map(move |(row, kind)| (block, row, kind))
        })
        .collect();
    let mut table = Table::new(caption)
        .text("Measure", rows.iter().map(|(block, ..)| block.0))
        .text(
            "Model",
            rows.iter()
                .map(|(block, _, kind)| model_name(block.1, KINDS[*kind])),
        )
        .max_rows(rows.len());
    if !means_only {
        table = table.text("Statistic", rows.iter().map(|(_, row, _)| STATISTICS[*row]));
    }
    for (s, sex) in SEXES.iter().enumerate() {
        let cells = rows
            .iter()
            .map(|&((measure, method, published), row, kind)| {
                let ours = statistic(results, *measure, method, row, 2 * s + kind)
                    .map_or("none".into(), |value| format!("{value:.3}"));
                format!("{ours} ({:.3})", published[row][2 * s + kind])
            });
        table = table.text(&sex.to_string(), cells);
    }
    table
}

/// The scorecard's rows for the plug-in bandwidths of [`example`], raw and smoothed.
pub fn bandwidth_scorecard(course: &Course) -> Result<Scorecard> {
    let data = example(course)?;
    let bandwidth = |data: &Mortality| {
        Ok::<_, crate::Error>(
            LongRun::estimate(&improvement_rates(data)?, Bandwidth::PlugIn)?.bandwidth,
        )
    };
    Ok(Scorecard::new(
        course,
        bandwidth_items(Some([
            bandwidth(&data)?,
            bandwidth(&Smoother::new().smooth(&data)?)?,
        ])),
    ))
}

/// The scorecard's rows for Tables 2 and 3, from [`backtest`] run on [`tables`].
pub fn scorecard(course: &Course, results: &BacktestResults) -> Scorecard {
    Scorecard::new(course, error_items(Some(results)))
}

pub(super) fn bandwidth_items(ours: Option<[f64; 2]>) -> Vec<Item> {
    vec![
        Item::new(
            "shang",
            "bandwidth.raw",
            4.07,
            Some(0.15),
            ours.map(|h| h[0]),
        ),
        Item::new("shang", "bandwidth.smooth", 4.1, None, ours.map(|h| h[1])),
    ]
}

pub(super) fn error_items(results: Option<&BacktestResults>) -> Vec<Item> {
    let item = |(block, row, column): (usize, usize, usize)| {
        let (measure, method, published) = FORECAST_ERRORS[block];
        let (name, share) = match measure {
            Measure::Mafe => ("mafe", Some(0.06)),
            Measure::Rmsfe => ("rmsfe", Some(0.08)),
            Measure::IntervalScore => ("score", Some(0.10)),
            _ => ("cpd", None),
        };
        let name = format!(
            "{name}.{method}.{}.{}.{}",
            KINDS[column % 2],
            SEXES[column / 2],
            STATISTICS[row]
        );
        let tolerance = share
            .filter(|_| row == 3)
            .map(|share| share * published[row][column]);
        Item::new(
            "shang",
            name,
            published[row][column],
            tolerance,
            results.and_then(|results| statistic(results, measure, method, row, column)),
        )
    };
    ndarray::indices((FORECAST_ERRORS.len(), 6, 6))
        .into_iter()
        .map(item)
        .collect()
}
