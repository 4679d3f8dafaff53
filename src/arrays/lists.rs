//! Summaries of a list of numbers.

use crate::numeric::summary;
use crate::{Error, Result};
use ndarray::Array1;
use std::borrow::Borrow;

/// Any list of numbers. A matrix is read row by row.
pub trait Values: IntoIterator<Item: Borrow<f64>> {}

impl<T: IntoIterator<Item: Borrow<f64>>> Values for T {}

pub(crate) fn listed(values: impl Values) -> Vec<f64> {
    values.into_iter().map(|value| *value.borrow()).collect()
}

/// The values, if there are at least `fewest` and all are finite.
fn finite(what: &str, values: Vec<f64>, fewest: usize) -> Result<Vec<f64>> {
    if values.len() < fewest {
        let problem = format!("it has {} values", values.len());
        return Err(Error::data(what, problem, format!("Give {fewest} or more")));
    }
    match values.iter().position(|value| !value.is_finite()) {
        Some(i) => {
            let problem = format!("the value at position {i} is {}", values[i]);
            Err(Error::data(what, problem, "Leave that value out"))
        }
        None => Ok(values),
    }
}

/// Two lists of finite values, of one length.
fn paired(what: &str, x: Vec<f64>, y: Vec<f64>, fewest: usize) -> Result<(Vec<f64>, Vec<f64>)> {
    if x.len() != y.len() {
        let problem = format!("the lists have {} and {} values", x.len(), y.len());
        return Err(Error::data(what, problem, "Give lists of equal length"));
    }
    Ok((finite(what, x, fewest)?, finite(what, y, fewest)?))
}

/// The arithmetic mean.
///
/// # Errors
/// If there are no values, or one is not finite.
pub fn mean(values: impl Values) -> Result<f64> {
    Ok(summary::mean(&finite("mean", listed(values), 1)?))
}

/// The variance, with divisor n - 1.
///
/// # Errors
/// If there are fewer than two values, or one is not finite.
pub fn variance(values: impl Values) -> Result<f64> {
    Ok(summary::variance(&finite("variance", listed(values), 2)?))
}

/// The least value.
///
/// # Errors
/// As [`mean`].
pub fn smallest(values: impl Values) -> Result<f64> {
    let values = finite("smallest value", listed(values), 1)?;
    Ok(values.into_iter().fold(f64::INFINITY, f64::min))
}

/// The greatest value.
///
/// # Errors
/// As [`mean`].
pub fn largest(values: impl Values) -> Result<f64> {
    let values = finite("largest value", listed(values), 1)?;
    Ok(values.into_iter().fold(f64::NEG_INFINITY, f64::max))
}

/// Where the least value first stands, counting from 0.
///
/// # Errors
/// As [`mean`].
pub fn position_of_smallest(values: impl Values) -> Result<usize> {
    let values = finite("smallest value", listed(values), 1)?;
    Ok(position_of_best(&values, f64::lt))
}

/// Where the greatest value first stands, counting from 0.
///
/// # Errors
/// As [`mean`].
pub fn position_of_largest(values: impl Values) -> Result<usize> {
    let values = finite("largest value", listed(values), 1)?;
    Ok(position_of_best(&values, f64::gt))
}

fn position_of_best(values: &[f64], beats: fn(&f64, &f64) -> bool) -> usize {
    let mut best = 0;
    for (position, value) in values.iter().enumerate() {
        if beats(value, &values[best]) {
            best = position;
        }
    }
    best
}

/// The sample quantile, interpolated as R's default.
///
/// # Errors
/// As [`mean`], and if the probability is not from 0 to 1.
pub fn quantile(values: impl Values, probability: f64) -> Result<f64> {
    let values = finite("quantile", listed(values), 1)?;
    summary::quantile(&values, probability)
        .ok_or_else(|| Error::setting("The probability", probability, "Give one from 0 to 1"))
}

/// Pearson's correlation.
///
/// # Errors
/// As [`variance`], and if the lists differ in length or either is constant.
pub fn correlation(x: impl Values, y: impl Values) -> Result<f64> {
    let (x, y) = paired("correlation", listed(x), listed(y), 2)?;
    let (x_variance, y_variance) = (summary::variance(&x), summary::variance(&y));
    if x_variance == 0.0 || y_variance == 0.0 {
        let remedy = "Give two lists that vary";
        return Err(Error::data("correlation", "a list is constant", remedy));
    }
    let (_, slope) = summary::line(&x, &y);
    Ok(slope * (x_variance / y_variance).sqrt())
}

/// The largest distance between matching values, for checking that two results agree.
///
/// # Errors
/// As [`mean`], and if the lists differ in length.
pub fn largest_gap(x: impl Values, y: impl Values) -> Result<f64> {
    let (x, y) = paired("largest gap", listed(x), listed(y), 1)?;
    largest(x.iter().zip(&y).map(|(x, y)| (x - y).abs()))
}

/// Each value less the one before, so one fewer than were given.
pub fn differences(values: impl Values) -> Array1<f64> {
    summary::differences(&listed(values)).into()
}

/// The running total.
pub fn cumulative(values: impl Values) -> Array1<f64> {
    let mut totals = listed(values);
    for i in 1..totals.len() {
        totals[i] += totals[i - 1];
    }
    totals.into()
}

/// The whole numbers from `first` to `last`, both included, as for a chart's axis.
pub fn sequence(first: i32, last: i32) -> Array1<f64> {
    (first..=last).map(f64::from).collect()
}
