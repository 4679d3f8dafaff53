//! A maximum-likelihood fit.

use super::chi_squared::ChiSquaredTest;
use super::covariance::Separable;
use crate::integrity::Parts;
use crate::message::{Details, Message, Noted, Severity};
use crate::stored::Stored;
use crate::{Error, Result};
use ndarray::ArrayD;
use serde::{Deserialize, Serialize};

/// A larger model's log-likelihood may fall this far below a smaller one's by rounding alone.
const ROUNDING: f64 = 1e-6;

/// What [`MaximumLikelihood`](super::MaximumLikelihood) found.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SeparableFit {
    /// The covariance.
    pub covariance: Separable,
    /// The fitted mean of every cell.
    pub mean: ArrayD<f64>,
    /// The maximised log-likelihood.
    pub log_likelihood: f64,
    /// The log-likelihood after each pass, from the start that won.
    pub trace: Vec<f64>,
    /// Whether it had stopped rising.
    pub converged: bool,
    /// The free parameters of the covariance and the mean.
    pub parameters: usize,
    /// For each mode, the test that the whitened residuals are uncorrelated along it with
    /// variance 1.
    pub mode_tests: Vec<ChiSquaredTest>,
    /// Anything unwise in the ranks or odd in the fit.
    pub warnings: Vec<String>,
    #[serde(default, skip_serializing_if = "Details::is_empty")]
    pub(super) details: Details,
}

impl SeparableFit {
    /// The likelihood-ratio test of this fit against one of the same array whose ranks are all
    /// as high or higher. The statistic is twice the gain in log-likelihood, and the degrees of
    /// freedom are the added parameters.
    ///
    /// # Errors
    /// If `larger` has another shape, a lower rank, no more parameters or a lower likelihood; or
    /// if either fit's fields were changed so that they don't fit together.
    pub fn test_against(&self, larger: &Self) -> Result<ChiSquaredTest> {
        self.check()?;
        larger.check()?;
        let ranks = self.covariance.ranks();
        let higher = larger.covariance.ranks();
        let is_nested = self.mean.shape() == larger.mean.shape()
            && ranks.iter().zip(&higher).all(|(low, high)| low <= high)
            && self.parameters < larger.parameters;
        if !is_nested {
            return Err(Error::setting(
                "The ranks",
                format!("{ranks:?} against {higher:?}"),
                "The second fit must be of the same array, with no lower rank and more parameters",
            ));
        }
        let gain = larger.log_likelihood - self.log_likelihood;
        if gain < -ROUNDING {
            return Err(Error::data(
                "array",
                format!("the fit at {higher:?} is at a local maximum, below the one at {ranks:?}"),
                "Refit it with `warm_start` from the smaller",
            ));
        }
        Ok(ChiSquaredTest {
            statistic: Some(2.0 * gain.max(0.0)),
            degrees: larger.parameters - self.parameters,
        })
    }

    pub(super) fn warn(&mut self, warning: Message) {
        self.details.add(&mut self.warnings, warning);
    }

    pub(crate) fn check(&self) -> Result<()> {
        let parts = Parts::of("the separable fit");
        let shape = self.covariance.shape();
        parts.array("mean", &self.mean, &shape)?;
        parts.finite("log-likelihood", [&self.log_likelihood])?;
        parts.finite("trace", &self.trace)?;
        parts.shape("list of tests", &[self.mode_tests.len()], &[shape.len()])?;
        for test in &self.mode_tests {
            test.check()?;
        }
        Ok(())
    }
}

impl Noted for SeparableFit {
    fn messages(&self) -> Vec<Message> {
        self.details.explain(&self.warnings, Severity::Warning)
    }
}

impl Stored for SeparableFit {
    const KIND: &'static str = "separable";

    fn validate(&self) -> Result<()> {
        self.check()
    }
}
