//! What a mean leaves behind.

use super::checks::{check_mode_size, complete_values};
use crate::integrity::Parts;
use crate::message::{Message, Noted};
use crate::numeric::linalg::{centre_rows, correlation, eigen};
use crate::numeric::products::GuardedDot;
use crate::numeric::tensor::unfold;
use crate::{Error, Result};
use ndarray::{Array2, ArrayD, s};
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The quantile of a correlation between independent levels that counts as above chance.
const CHANCE_QUANTILE: f64 = 0.95;
const COMPONENTS: usize = 2;

/// The Bayesian information criterion of a mean with independent errors of one variance.
///
/// ```text
/// n log(mean squared residual) + k log n
/// ```
///
/// Here n counts the cells that aren't missing, and k is `parameters`. With no such cell it is NaN.
pub fn bic(residuals: &ArrayD<f64>, parameters: usize) -> f64 {
    let mut n: f64 = 0.0;
    let mut squares: f64 = 0.0;
    for residual in residuals {
        if !residual.is_nan() {
            n += 1.0;
            squares += residual * residual;
        }
    }
    n * (squares / n).ln() + parameters as f64 * n.ln()
}

/// The sample correlations between one mode's levels, as in Figure 2 of Fosdick and Hoff (2012).
/// Each combination of the other modes' levels is one replicate.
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
    ///
    /// # Errors
    /// If a cell is missing, there is no such mode, it has fewer than two levels or three
    /// replicates, a level is constant, or the matrix would pass
    /// [`limits::CELLS`](crate::limits::CELLS).
    pub fn new(residuals: &ArrayD<f64>, mode: usize) -> Result<Self> {
        complete_values(residuals)?;
        let centred = centre_rows(unfold(residuals, mode)?.view());
        let (levels, replicates) = centred.dim();
        check_mode_size(levels)?;
        let threshold = match chance_correlation(replicates) {
            Some(threshold) if levels >= COMPONENTS => threshold,
            _ => {
                return Err(Error::data(
                    format!("mode {mode}"),
                    "it has too few levels or replicates for correlations",
                    "Use a larger array",
                ));
            }
        };
        let matrix = correlation(&centred.dot(&centred.t()));
        let pairs = levels * (levels - 1) / 2;
        let pairs_above = matrix
            .indexed_iter()
            .filter(|&((i, j), &value)| i < j && value > threshold)
            .count();
        let (_, vectors) = eigen(&matrix)?;
        Ok(Self {
            matrix,
            components: vectors.slice(s![.., ..COMPONENTS]).to_owned(),
            share_above_chance: pairs_above as f64 / pairs as f64,
        })
    }

    /// The mean correlation between levels `lag` apart. It is `None` if no levels are, or if one of
    /// their entries was changed to NaN.
    pub fn at_lag(&self, lag: usize) -> Option<f64> {
        if lag >= self.matrix.nrows() {
            return None;
        }
        let mean = self.matrix.slice(s![lag.., ..]).diag().mean();
        mean.filter(|mean| !mean.is_nan())
    }

    pub(crate) fn check(&self) -> Result<()> {
        let parts = Parts::of("a mode's correlations");
        let levels = self.matrix.nrows();
        parts.array("matrix", &self.matrix, &[levels, levels])?;
        parts.array(
            "array of components",
            &self.components,
            &[levels, COMPONENTS],
        )?;
        let is_share = (0.0..=1.0).contains(&self.share_above_chance);
        parts.require(is_share, "its share above chance is not between 0 and 1")
    }
}

/// There is a warning only if the fields were changed so that they don't fit together.
impl Noted for ModeCorrelations {
    fn messages(&self) -> Vec<Message> {
        match self.check() {
            Ok(()) => Vec::new(),
            Err(error) => vec![error.to_warning()],
        }
    }
}

/// The sample correlation that independent normal levels pass one time in twenty, from Student's t.
/// There is none for fewer than three replicates.
fn chance_correlation(replicates: usize) -> Option<f64> {
    let degrees = replicates as f64 - 2.0;
    let law = StudentsT::new(0.0, 1.0, degrees).ok()?;
    let t = law.inverse_cdf(CHANCE_QUANTILE);
    Some(t / (degrees + t * t).sqrt())
}
