//! What a mean leaves behind.

use crate::numeric::linalg::{centre_rows, correlation, eigen};
use crate::numeric::tensor::unfold;
use crate::{Error, Result};
use ndarray::{Array2, ArrayD, s};
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

/// n log(mean squared residual) + k log n, over the cells that aren't missing.
pub fn bic(residuals: &ArrayD<f64>, parameters: usize) -> f64 {
    let (n, squares) = residuals
        .iter()
        .filter(|r| !r.is_nan())
        .fold((0.0, 0.0), |(n, squares), r| (n + 1.0, squares + r * r));
    n * f64::ln(squares / n) + parameters as f64 * f64::ln(n)
}

/// The sample correlations between one mode's levels.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModeCorrelations {
    /// Levels by levels.
    pub matrix: Array2<f64>,
    /// Its two leading eigenvectors, as columns.
    pub components: Array2<f64>,
    /// The share of pairs above the 95th percentile that independent errors would give.
    pub share_above_chance: f64,
}

impl ModeCorrelations {
    /// From a complete array of residuals.
    pub fn new(residuals: &ArrayD<f64>, mode: usize) -> Result<Self> {
        super::complete(residuals)?;
        let centred = centre_rows(unfold(residuals, mode)?.view());
        let (m, degrees) = (centred.nrows(), centred.ncols() as f64 - 2.0);
        let too_small = || {
            Error::data(
                format!("mode {mode}"),
                "it has too few levels or replicates for correlations",
                "Use a larger array",
            )
        };
        let t = StudentsT::new(0.0, 1.0, degrees)
            .ok()
            .filter(|_| m > 1)
            .ok_or_else(too_small)?
            .inverse_cdf(0.95);
        let matrix = correlation(&centred.dot(&centred.t()));
        let above = matrix
            .indexed_iter()
            .filter(|((i, j), r)| i < j && **r > t / (degrees + t * t).sqrt())
            .count();
        Ok(Self {
            components: eigen(&matrix)?.1.slice(s![.., ..2]).to_owned(),
            matrix,
            share_above_chance: 2.0 * above as f64 / (m * (m - 1)) as f64,
        })
    }

    /// The mean correlation between levels `lag` apart, if any are.
    pub fn at_lag(&self, lag: usize) -> Option<f64> {
        self.matrix
            .slice(s![lag.min(self.matrix.nrows()).., ..])
            .diag()
            .mean()
    }
}
