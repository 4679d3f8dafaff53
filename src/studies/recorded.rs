//! The numbers of one run on the Human Mortality Database, which the library carries so that the
//! replication can be shown without those data. Only `make record` writes `recorded.csv`.

use std::collections::HashMap;
use std::sync::LazyLock;

/// A line that gives the data's date, then a header, then rows of `paper,item,value`.
const FILE: &str = include_str!("recorded.csv");
const BEFORE_DATE: &str = "# HMD files last modified: ";

/// By paper and item.
static VALUES: LazyLock<HashMap<(&str, &str), f64>> =
    LazyLock::new(|| FILE.lines().filter_map(row).collect());

/// None for the date's line and for the header.
fn row(line: &str) -> Option<((&str, &str), f64)> {
    let (paper, rest) = line.split_once(',')?;
    let (item, value) = rest.split_once(',')?;
    Some(((paper, item), value.parse().ok()?))
}

/// What the recorded run gave for a published number, if the scorecard has such a number.
pub(super) fn value(paper: &str, item: &str) -> Option<f64> {
    VALUES.get(&(paper, item)).copied()
}

/// The latest "Last modified" date among the files of the recorded run, such as "12 June 2022".
pub(super) fn date() -> &'static str {
    let date = FILE.lines().find_map(|line| line.strip_prefix(BEFORE_DATE));
    date.unwrap_or("an unknown date")
}

/// What to say under a table or figure that shows recorded numbers.
pub(super) fn note() -> String {
    format!(
        "Recorded numbers are kept from an earlier run on the Human Mortality Database (HMD), as \
         it stood on {}.",
        date()
    )
}
