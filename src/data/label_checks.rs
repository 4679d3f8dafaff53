//! What a table's labels must be like. Code that does arithmetic on ages and years relies on it.

use super::labels::{AgeGroup, Period};
use crate::{Error, Result, limits};

/// The most years in one period.
pub(super) const LONGEST_SPAN: u32 = 1000;
/// How far from year 0 a period may start.
const FURTHEST_YEAR: i32 = 99_999;

/// Checks that there are ages and periods, that the age groups rise and meet, and that the periods
/// rise without overlapping. Errors name `place`.
pub(crate) fn check_labels(place: &str, ages: &[AgeGroup], periods: &[Period]) -> Result<()> {
    check_each_label(place, ages, periods)?;
    for &[younger, older] in ages.array_windows() {
        if younger.end() != Some(older.start) {
            return Err(Error::data(
                place,
                format!("the ages {younger} and {older} overlap or leave a gap"),
                "Give rising age groups that meet",
            ));
        }
    }
    if let Some([earlier, later]) = first_overlap(periods) {
        return Err(Error::data(
            place,
            format!("the periods {earlier} and {later} overlap or run backwards"),
            "Give each year once, in order",
        ));
    }
    Ok(())
}

/// Checks that there are ages and periods, and that each makes sense on its own.
pub(super) fn check_each_label(place: &str, ages: &[AgeGroup], periods: &[Period]) -> Result<()> {
    if ages.is_empty() || periods.is_empty() {
        return Err(Error::data(
            place,
            "it has no ages or no periods",
            "Give at least one of each",
        ));
    }
    for age in ages {
        let upper_limit = age.end().unwrap_or(age.start);
        if age.width == Some(0) || upper_limit > limits::AGE {
            return Err(Error::data(
                place,
                format!("{age} is not an age group"),
                "Give each group a width of 1 or more, at human ages",
            ));
        }
    }
    for period in periods {
        let has_span = (1..=LONGEST_SPAN).contains(&period.span);
        let has_year = (-FURTHEST_YEAR..=FURTHEST_YEAR).contains(&period.start);
        if !has_span || !has_year {
            return Err(Error::data(
                place,
                format!("{period} is not a period"),
                "Give each period a calendar year and a span of 1 or more",
            ));
        }
    }
    Ok(())
}

/// The first neighbours of which the second doesn't begin after the first has ended.
pub(crate) fn first_overlap(periods: &[Period]) -> Option<[Period; 2]> {
    let mut neighbours = periods.array_windows().copied();
    neighbours.find(|[earlier, later]| earlier.last() >= later.start)
}
