//! The search for ranks.

use super::checks::parameters_saved;
use super::likelihood::MaximumLikelihood;
use super::rank_path::RankPath;
use crate::message::Message;
use crate::progress::Progress;
use crate::{Error, Result};
use ndarray::ArrayD;

/// Options for the paper's rank search.
///
/// It starts with every rank at zero, and gives each mode its
/// [`ChiSquaredTest`](super::ChiSquaredTest). A mode that passes is fixed. One with m levels and
/// rank k that fails gets this rank in the next fit:
///
/// ```text
/// k + 1   if δ(m, k + 1) > 0,   where δ(m, k) = ((m - k)² - (m + k)) / 2
/// m       otherwise
/// ```
///
/// δ is the number of parameters that factors save over an unstructured matrix. Correlation left in
/// one mode inflates the others' tests, so a rank can overshoot by a factor or two.
///
/// # Options
///
/// | Option | Default | Range |
/// |---|---|---|
/// | [`alpha`](Self::alpha) | 0.05 | strictly between 0 and 1 |
/// | [`joint`](Self::joint) | `false` | either |
/// | [`max_rank`](Self::max_rank) | no limit | 0 or more |
///
/// # Errors
///
/// Only the first fit's failure is an error: see [`run`](Self::run). If a later fit fails, or a
/// mode can't be tested or reaches the largest rank, the path has a warning.
///
/// # References
///
/// Fosdick and Hoff (2012). Separable factor analysis with applications to mortality data. Working
/// Paper 124, University of Washington, Section 3.3.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RankSearch {
    fitter: MaximumLikelihood,
    alpha: f64,
    joint: bool,
    max_rank: usize,
}

impl RankSearch {
    /// At 5% for each mode. `fitter` gives the mean, the starts and the seed; its ranks are
    /// ignored.
    pub fn new(fitter: MaximumLikelihood) -> Self {
        Self {
            fitter,
            alpha: 0.05,
            joint: false,
            max_rank: usize::MAX,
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
        Self {
            max_rank: most,
            ..self
        }
    }

    /// Searches, starting each fit from the last as well as afresh.
    ///
    /// # Errors
    /// If the level is not between 0 and 1, or [`MaximumLikelihood::fit`] fails with every rank at
    /// zero.
    pub fn run(&self, array: &ArrayD<f64>) -> Result<RankPath> {
        let is_fraction = 0.0 < self.alpha && self.alpha < 1.0;
        if !is_fraction {
            return Err(Error::setting(
                "The level",
                self.alpha,
                "Give a fraction such as 0.05",
            ));
        }
        let shape = array.shape();
        let mut ranks = vec![0; shape.len()];
        let mut path = RankPath::starting_at(self.fitter.with_ranks(&ranks).fit(array)?);
        let largest_size = shape.iter().copied().max().unwrap_or(1);
        let progress = Progress::new("rank search", largest_size.min(self.max_rank));
        let mut open_modes: Vec<usize> = (0..shape.len()).collect();
        loop {
            progress.step();
            open_modes = self.modes_to_raise(&open_modes, &mut path);
            if open_modes.is_empty() {
                return Ok(path);
            }
            for &mode in &open_modes {
                ranks[mode] = next_rank(shape[mode], ranks[mode]);
            }
            let fitter = self.fitter.with_ranks(&ranks);
            match fitter.warm_start(&path.fit.covariance).fit(array) {
                Ok(fit) => path.step_to(fit),
                Err(error) => {
                    path.cut_short_by(error.to_warning());
                    return Ok(path);
                }
            }
        }
    }

    /// The open modes that fail their test in the path's last fit and can take a higher rank. If
    /// one has to be given up, the path is told why.
    fn modes_to_raise(&self, open_modes: &[usize], path: &mut RankPath) -> Vec<usize> {
        let level = if self.joint {
            self.alpha / open_modes.len() as f64
        } else {
            self.alpha
        };
        let shape = path.fit.covariance.shape();
        let ranks = path.fit.covariance.ranks();
        let mut to_raise = Vec::new();
        for &mode in open_modes {
            if ranks[mode] == shape[mode] {
                continue;
            }
            let Some(p_value) = path.fit.mode_tests[mode].p_value() else {
                let text = format!("Mode {mode} has too few replicates to be tested.");
                path.cut_short_by(Message::warning(text));
                continue;
            };
            if p_value >= level {
                continue;
            }
            if ranks[mode] < self.max_rank {
                to_raise.push(mode);
            } else {
                path.cut_short_by(Message::warning(format!(
                    "A mode still failed its test at the largest rank allowed, {}.",
                    self.max_rank
                )));
            }
        }
        to_raise
    }
}

/// One more factor, or unstructured once factors save nothing.
fn next_rank(size: usize, rank: usize) -> usize {
    if parameters_saved(size, rank + 1) > 0 {
        rank + 1
    } else {
        size
    }
}
