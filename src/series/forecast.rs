//! The forecast of one series.

use crate::integrity::Parts;
use crate::numeric::summary::normal_half_width;
use crate::{Result, limits};
use serde::{Deserialize, Serialize};

/// Forecasts of one series. Item h of each list is for h + 1 steps ahead.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SeriesForecast {
    /// The point forecasts.
    pub mean: Vec<f64>,
    /// The variances of their errors.
    pub variance: Vec<f64>,
}

impl SeriesForecast {
    /// The lower and upper normal bounds at `level` per cent.
    ///
    /// ```text
    /// mean ± z √variance
    /// ```
    ///
    /// A standard normal variable lies within ±z with chance `level` per cent.
    ///
    /// # Errors
    /// If `level` is not from 1 to below 100; or if the fields were changed so that their lengths
    /// differ, a value is not finite or a variance is negative.
    pub fn interval(&self, level: f64) -> Result<(Vec<f64>, Vec<f64>)> {
        self.check()?;
        limits::check_level(level)?;
        let z = normal_half_width(level);
        let mut lower = Vec::with_capacity(self.mean.len());
        let mut upper = Vec::with_capacity(self.mean.len());
        for (mean, variance) in self.mean.iter().zip(&self.variance) {
            let half_width = z * variance.sqrt();
            lower.push(mean - half_width);
            upper.push(mean + half_width);
        }
        Ok((lower, upper))
    }

    pub(crate) fn check(&self) -> Result<()> {
        let parts = Parts::of("the forecast of a series");
        parts.shape("variance", &[self.variance.len()], &[self.mean.len()])?;
        parts.finite("mean", &self.mean)?;
        parts.finite("variance", &self.variance)?;
        let none_negative = self.variance.iter().all(|&variance| variance >= 0.0);
        parts.require(none_negative, "a variance is negative")
    }
}
