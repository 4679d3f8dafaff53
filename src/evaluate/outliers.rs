//! Rates that stand out from the same age's in the years around them.

use crate::data::{AgeGroup, Mortality, Period};
use crate::numeric::quantile;
use serde::{Deserialize, Serialize};

/// The periods on each side with which a rate is compared.
const NEIGHBOURS: usize = 3;
/// How many standard deviations make an outlier.
const THRESHOLD: f64 = 6.0;
/// However steady an age is, a departure under about 30% isn't reported.
const LEAST_SPREAD: f64 = 0.05;
/// A normal variable's standard deviation over its median absolute deviation.
const DEVIATION_PER_MEDIAN: f64 = 1.4826;

/// A rate far from those of the three periods on each side.
///
/// ```text
/// |log(m / u)| > 6 max(s, 0.05, 1 / √(E u))
/// ```
///
/// Here m is the rate, u the usual rate, and s is 1.4826 times the median of |log(m / u)| over that
/// age's periods. The last term is the noise of a count at the exposure E, if that is known. Zero
/// and missing rates are passed over.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outlier {
    /// The age.
    pub age: AgeGroup,
    /// The period.
    pub period: Period,
    /// The rate.
    pub rate: f64,
    /// The median of its neighbours, on the log scale.
    pub usual: f64,
}

impl Outlier {
    fn distance(&self) -> f64 {
        (self.rate / self.usual).ln().abs()
    }
}

/// Every outlier of a table, the furthest first.
pub(super) fn find_outliers(data: &Mortality) -> Vec<Outlier> {
    let rows = 0..data.ages().len();
    let mut outliers: Vec<Outlier> = rows.flat_map(|x| outliers_in_row(data, x)).collect();
    outliers.sort_by(|a, b| b.distance().total_cmp(&a.distance()));
    outliers
}

fn outliers_in_row(data: &Mortality, x: usize) -> Vec<Outlier> {
    let rates = data.rates().row(x);
    let log_or_missing = |&rate: &f64| if rate > 0.0 { rate.ln() } else { f64::NAN };
    let logs: Vec<f64> = rates.iter().map(log_or_missing).collect();
    let departures: Vec<f64> = (0..logs.len()).map(|t| departure(&logs, t)).collect();
    let distances: Vec<f64> = departures.iter().map(|gap| gap.abs()).collect();
    let Some(median_distance) = median(&distances) else {
        return Vec::new();
    };
    let spread = (DEVIATION_PER_MEDIAN * median_distance).max(LEAST_SPREAD);

    let mut outliers = Vec::new();
    for (t, &period) in data.periods().iter().enumerate() {
        let usual = (logs[t] - departures[t]).exp();
        let count_noise = match data.exposure() {
            Some(exposure) => 1.0 / (exposure[[x, t]] * usual).sqrt(),
            None => 0.0,
        };
        if distances[t] > THRESHOLD * spread.max(count_noise) {
            outliers.push(Outlier {
                age: data.ages()[x],
                period,
                rate: rates[t],
                usual,
            });
        }
    }
    outliers
}

/// A log rate less the median of its neighbours'. NaN if it is missing, or all of them are.
fn departure(logs: &[f64], t: usize) -> f64 {
    let before = &logs[t.saturating_sub(NEIGHBOURS)..t];
    let after = &logs[t + 1..logs.len().min(t + 1 + NEIGHBOURS)];
    match median(&[before, after].concat()) {
        Some(usual) => logs[t] - usual,
        None => f64::NAN,
    }
}

/// Of the values that aren't missing.
fn median(values: &[f64]) -> Option<f64> {
    quantile(values, 0.5)
}
