//! The bounds on a series and on a fitted model's parts, which keep every forecast finite.

use crate::integrity::Parts;
use crate::{Error, Result, limits};

/// The most times that a series is differenced.
pub(super) const MAX_DIFFERENCES: usize = 2;
/// The most steps in a path. It is well over [`limits::HORIZON`], because a model's index may end
/// long before its data do, as cohort effects can.
pub(super) const LONGEST_PATH: usize = 10_000;

/// The largest size of a value in a series.
const LARGEST_VALUE: f64 = 1e100;
/// The largest size of an estimate in the series' units, such as a drift. It leaves room for
/// anything that is estimated from values up to [`LARGEST_VALUE`].
pub(super) const LARGEST_ESTIMATE: f64 = 1e110;

/// Checks that a series has `least` values or more, and that all can be used.
pub(super) fn check_series(series: &[f64], least: usize) -> Result<()> {
    for (i, value) in series.iter().enumerate() {
        if value.is_nan() || value.abs() > LARGEST_VALUE {
            return Err(Error::data(
                "series",
                format!("value {} is {value:e}", i + 1),
                "Fill or drop missing, infinite and astronomical values",
            ));
        }
    }
    if series.len() < least {
        let problem = format!("it has {} values and needs {least}", series.len());
        return Err(Error::data("series", problem, "Use more years"));
    }
    Ok(())
}

pub(super) fn check_horizon(horizon: usize) -> Result<()> {
    limits::check_count("The horizon", horizon, 1, limits::HORIZON)
}

/// Checks that each of a part's values is a number no further from zero than `largest`.
pub(super) fn check_size(parts: Parts, part: &str, values: &[f64], largest: f64) -> Result<()> {
    for value in values {
        if value.is_nan() || value.abs() > largest {
            return parts.require(false, &format!("its {part} holds {value:e}"));
        }
    }
    Ok(())
}

/// Checks the variance of a model's shocks.
pub(super) fn check_variance(parts: Parts, variance: f64) -> Result<()> {
    let largest = LARGEST_ESTIMATE * LARGEST_ESTIMATE;
    check_size(parts, "variance", &[variance], largest)?;
    parts.require(variance >= 0.0, "its variance is negative")
}
