//! What a forecast is asked for.

use crate::data::Mortality;
use crate::{Result, limits};
use serde::{Deserialize, Serialize};

/// What intervals and paths describe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Target {
    /// The risk of dying itself: the one for annuities.
    #[default]
    Underlying,
    /// The rate that will be recorded, with the noise of counts at exposures projected from the
    /// training years: the one for backtests.
    Observed,
}

/// How far to look, and with what intervals and paths.
///
/// ```
/// let outlook = graunt::forecast::Outlook::new(30).level(95.0).paths(1000).seed(7);
/// assert_eq!(outlook.horizon, 30);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outlook {
    /// The number of periods ahead.
    pub horizon: usize,
    /// The intervals' level, per cent.
    pub level: f64,
    /// What the intervals and paths describe.
    pub target: Target,
    /// The number of simulated paths to keep.
    pub paths: usize,
    /// The seed of all random work.
    pub seed: u64,
}

impl Outlook {
    /// `horizon` periods ahead, with 80% intervals for the underlying rate, no paths, and seed 1.
    pub fn new(horizon: usize) -> Self {
        Self {
            horizon,
            level: 80.0,
            target: Target::Underlying,
            paths: 0,
            seed: 1,
        }
    }

    /// Sets the level, per cent.
    pub fn level(self, level: f64) -> Self {
        Self { level, ..self }
    }

    /// Sets what the intervals and paths describe.
    pub fn target(self, target: Target) -> Self {
        Self { target, ..self }
    }

    /// Keeps this many simulated paths.
    pub fn paths(self, paths: usize) -> Self {
        Self { paths, ..self }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Refuses an impossible outlook before any work is done for it.
    ///
    /// # Errors
    /// If the level is not a percentage, or the horizon or the paths pass the [`limits`].
    pub fn check(self, data: &Mortality) -> Result<()> {
        limits::check_count("The horizon", self.horizon, 1, limits::HORIZON)?;
        limits::check_level(self.level)?;
        limits::check_count("The number of paths", self.paths, 0, limits::REPLICATIONS)?;
        limits::check_cells("the paths", &[self.paths, data.ages().len(), self.horizon])
    }
}
