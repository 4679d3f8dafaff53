//! A fitted model of improvements.

use super::options::Improvement;
use crate::Result;
use crate::data::Mortality;
use crate::integrity::Parts;
use crate::series::ArimaFit;
use ndarray::{Array1, Array2};

/// A fitted [`Improvement`]: z(x, t) = mean(x) + Σ component(x) score(t) +
/// residual(x, t).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ImprovementFit {
    pub(super) options: Improvement,
    /// The table that was fitted. Its messages record any zeros filled.
    pub data: Mortality,
    /// The mean improvement of each age.
    pub mean: Array1<f64>,
    /// Ages by components, each of length 1.
    pub components: Array2<f64>,
    /// Components by years.
    pub scores: Array2<f64>,
    /// All eigenvalues, largest first.
    pub eigenvalues: Array1<f64>,
    /// The bandwidth; 1 for static components.
    pub bandwidth: f64,
    /// Each score's time-series model.
    pub models: Vec<ArimaFit>,
    /// Raw improvements less fitted ones, ages by years.
    pub residuals: Array2<f64>,
}

impl ImprovementFit {
    pub(super) fn check(&self) -> Result<()> {
        let parts = Parts::of("the fit of improvements");
        let ages = self.data.ages().len();
        let count = self.models.len();
        let years = self.scores.ncols();
        self.options.check(ages)?;
        self.data.check_series(years.saturating_add(1))?;
        parts.require(count > 0 && years > 0, "it has no scores")?;
        parts.array("mean", &self.mean, &[ages])?;
        parts.array("matrix of components", &self.components, &[ages, count])?;
        parts.array("matrix of scores", &self.scores, &[count, years])?;
        parts.array("matrix of residuals", &self.residuals, &[ages, years])?;
        let all_positive = self.last_rates().iter().all(|&rate| rate > 0.0);
        parts.require(all_positive, "a rate of its last year is zero or missing")
    }

    /// The rates that forecasts start from.
    pub(super) fn last_rates(&self) -> Vec<f64> {
        self.data
            .rates()
            .column(self.data.periods().len() - 1)
            .to_vec()
    }
}
