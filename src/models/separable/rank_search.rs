//! Tests, and the search for ranks.

use super::{MaximumLikelihood, SeparableFit, saving};
use crate::numeric::linalg::cholesky;
use crate::numeric::summary::{chi_squared_critical, chi_squared_tail};
use crate::progress::Progress;
use crate::{Error, Result};
use ndarray::{Array2, ArrayD};
use serde::{Deserialize, Serialize};

/// A likelihood-ratio statistic with its chi-squared reference.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ChiSquaredTest {
    /// The statistic; `None` for a mode with more levels than replicates, which can't be tested.
    pub statistic: Option<f64>,
    /// The degrees of freedom.
    pub degrees: usize,
}

impl ChiSquaredTest {
    /// The paper's equation (16): n (tr V - log |V| - m), with V the rows' covariance.
    pub(super) fn of_whiteness(white: &Array2<f64>) -> Result<Self> {
        let (m, n) = white.dim();
        let covariance = white.dot(&white.t()) / n as f64;
        let root = cholesky(&covariance).ok().filter(|_| n >= m);
        let statistic = root.map(|root| {
            (n as f64 * (covariance.diag().sum() - 2.0 * root.diag().ln().sum() - m as f64))
                .max(0.0)
        });
        Ok(Self {
            statistic,
            degrees: m * (m + 1) / 2,
        })
    }

    /// The chance of a larger statistic under the null.
    pub fn p_value(&self) -> Option<f64> {
        self.statistic
            .map(|statistic| chi_squared_tail(statistic, self.degrees as f64))
    }

    /// The value above which the test rejects at level `alpha`.
    pub fn critical_value(&self, alpha: f64) -> f64 {
        chi_squared_critical(alpha, self.degrees as f64)
    }
}

impl SeparableFit {
    /// The likelihood-ratio test of this fit against one of the same array whose ranks are all
    /// as high or higher.
    pub fn test_against(&self, larger: &Self) -> Result<ChiSquaredTest> {
        let (ranks, higher) = (self.covariance.ranks(), larger.covariance.ranks());
        if self.mean.shape() != larger.mean.shape()
            || ranks.iter().zip(&higher).any(|(a, b)| a > b)
            || larger.parameters <= self.parameters
        {
            return Err(Error::setting(
                "The ranks",
                format!("{ranks:?} against {higher:?}"),
                "The second fit must be of the same array, with no lower rank and more parameters",
            ));
        }
        let gain = larger.log_likelihood - self.log_likelihood;
        if gain < -1e-6 {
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
}

/// Options for the paper's rank search. From all ranks zero, each mode whose test rejects gains a
/// factor, or becomes unstructured once factors save nothing; a mode that passes is fixed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RankSearch {
    fitter: MaximumLikelihood,
    alpha: f64,
    joint: bool,
    most: usize,
}

/// One model on the search's way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RankStep {
    /// Its ranks.
    pub ranks: Vec<usize>,
    /// Its log-likelihood.
    pub log_likelihood: f64,
    /// Its mode tests.
    pub tests: Vec<ChiSquaredTest>,
}

/// What a rank search did.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RankPath {
    /// Every model fitted, in order.
    pub steps: Vec<RankStep>,
    /// The last fit, whose ranks are the suggestion.
    pub fit: SeparableFit,
    /// Why the search ended with a mode still failing its test, if it did.
    pub cut_short: Option<String>,
}

impl RankSearch {
    /// At 5% for each mode. `fitter` gives the mean, the starts and the seed; its ranks are ignored.
    pub fn new(fitter: MaximumLikelihood) -> Self {
        Self {
            fitter,
            alpha: 0.05,
            joint: false,
            most: usize::MAX,
        }
    }

    /// Sets the level of each test.
    pub fn alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// Divides the level among the modes still being tested.
    pub fn joint(self, joint: bool) -> Self {
        Self { joint, ..self }
    }

    /// Gives no mode more than this many factors.
    pub fn max_rank(self, most: usize) -> Self {
        Self { most, ..self }
    }

    /// Searches, starting each fit from the last as well as afresh.
    pub fn run(&self, array: &ArrayD<f64>) -> Result<RankPath> {
        if !(self.alpha > 0.0 && self.alpha < 1.0) {
            return Err(Error::setting(
                "The level",
                self.alpha,
                "Give a fraction such as 0.05",
            ));
        }
        let (shape, mut fitter) = (array.shape(), self.fitter.clone());
        fitter.ranks = vec![0; shape.len()];
        let mut open: Vec<usize> = (0..shape.len()).collect();
        let mut path = RankPath {
            steps: Vec::new(),
            fit: fitter.fit(array)?,
            cut_short: None,
        };
        let progress = Progress::new(
            "rank search",
            shape.iter().copied().max().unwrap_or(1).min(self.most),
        );
        loop {
            progress.step();
            let tests = path.fit.mode_tests.clone();
            let level = self.alpha / if self.joint { open.len() as f64 } else { 1.0 };
            open.retain(|&i| {
                fitter.ranks[i] < shape[i] && tests[i].p_value().is_none_or(|p| p < level)
            });
            path.steps.push(RankStep {
                ranks: fitter.ranks.clone(),
                log_likelihood: path.fit.log_likelihood,
                tests: tests.clone(),
            });
            for (i, stuck) in open
                .clone()
                .into_iter()
                .map(|i| (i, tests[i].statistic.is_none()))
                .filter(|&(i, stuck)| stuck || fitter.ranks[i] >= self.most)
            {
                path.cut_short = Some(if stuck {
                    format!("Mode {i} has too few replicates to be tested.")
                } else {
                    format!(
                        "A mode still failed its test at the largest rank allowed, {}.",
                        self.most
                    )
                });
                open.retain(|&other| other != i);
            }
            if open.is_empty() {
                return Ok(path);
            }
            for &i in &open {
                fitter.ranks[i] = if saving(shape[i], fitter.ranks[i] + 1) > 0 {
                    fitter.ranks[i] + 1
                } else {
                    shape[i]
                };
            }
            match fitter.clone().warm_start(&path.fit.covariance).fit(array) {
                Ok(fit) => path.fit = fit,
                Err(error) => {
                    return Ok(RankPath {
                        cut_short: Some(error.to_string()),
                        ..path
                    });
                }
            }
        }
    }
}
