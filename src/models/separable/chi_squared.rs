//! Likelihood-ratio tests.

use crate::integrity::Parts;
use crate::message::{Message, Noted};
use crate::numeric::linalg::cholesky;
use crate::numeric::products::GuardedDot;
use crate::numeric::summary::{chi_squared_critical, chi_squared_tail};
use crate::{Result, limits};
use ndarray::Array2;
use serde::{Deserialize, Serialize};

/// A likelihood-ratio statistic with its chi-squared reference.
///
/// A mode's test is equation (16) of Fosdick and Hoff (2012), with m (m + 1) / 2 degrees of
/// freedom:
///
/// ```text
/// n (tr V - log |V| - m),   V = W W' / n
/// ```
///
/// W is the residuals whitened in every mode, with this mode's m levels in rows and n columns.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ChiSquaredTest {
    /// The statistic; `None` for a mode with more levels than replicates, which can't be tested.
    pub statistic: Option<f64>,
    /// The degrees of freedom.
    pub degrees: usize,
}

impl ChiSquaredTest {
    /// The test that the rows of `white` are uncorrelated with variance 1.
    pub(super) fn of_whiteness(white: &Array2<f64>) -> Self {
        let levels = white.nrows();
        Self {
            statistic: whiteness_statistic(white),
            degrees: levels * (levels + 1) / 2,
        }
    }

    /// The chance of a larger statistic under the null. It is `None` if there is no statistic, or
    /// a field was changed to an impossible value.
    pub fn p_value(&self) -> Option<f64> {
        self.check().ok()?;
        Some(chi_squared_tail(self.statistic?, self.degrees as f64))
    }

    /// The value above which the test rejects at level `alpha`, a fraction such as 0.05. It is
    /// infinite unless the degrees of freedom are from 1 to [`limits::CELLS`].
    pub fn critical_value(&self, alpha: f64) -> f64 {
        if !self.has_possible_degrees() {
            return f64::INFINITY;
        }
        chi_squared_critical(alpha, self.degrees as f64)
    }

    pub(crate) fn check(&self) -> Result<()> {
        let parts = Parts::of("the chi-squared test");
        let problem = "its degrees of freedom are zero or too many";
        parts.require(self.has_possible_degrees(), problem)?;
        let is_nan = self.statistic.is_some_and(f64::is_nan);
        parts.require(!is_nan, "its statistic is NaN")
    }

    /// No model has more parameters than the limit, and a tail area takes ever longer past it.
    fn has_possible_degrees(&self) -> bool {
        (1..=limits::CELLS).contains(&self.degrees)
    }
}

impl Noted for ChiSquaredTest {
    fn messages(&self) -> Vec<Message> {
        if let Err(error) = self.check() {
            return vec![error.to_warning()];
        }
        match self.statistic {
            Some(_) => Vec::new(),
            None => vec![Message::note("There are too few replicates for a test.")],
        }
    }
}

/// Equation (16), unless V is singular.
fn whiteness_statistic(white: &Array2<f64>) -> Option<f64> {
    let (levels, replicates) = white.dim();
    if replicates < levels {
        return None;
    }
    let n = replicates as f64;
    let covariance = white.dot(&white.t()) / n;
    let log_determinant = 2.0 * cholesky(&covariance).ok()?.diag().ln().sum();
    let statistic = n * (covariance.diag().sum() - log_determinant - levels as f64);
    // An unstructured mode fits exactly, and rounding can take its statistic below zero.
    Some(statistic.max(0.0))
}
