//! How forecasts are scored.

use crate::integrity::Parts;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::fmt;

/// A measure of forecast error. Lower is better for all.
///
/// ```text
/// Mafe              Σ |y - f| / n
/// Rmsfe             √(Σ (y - f)² / n)
/// IntervalScore     Σ (u - l + (2 / α) max(l - y, y - u, 0)) / n
/// CoverageDeviance  |c / n - (1 - α)|
/// LogError          Σ |log(y / f)| / n, over the cells with y > 0 alone
/// ```
///
/// The sums are over n cells, each with an observed rate y, a forecast f, and an interval from l to
/// u at the level 1 - α. c of the intervals hold their y.
///
/// # References
/// - Gneiting and Raftery (2007). Strictly proper scoring rules, prediction and estimation.
///   *Journal of the American Statistical Association* 102.
/// - Shang (2019). Dynamic principal component regression: application to age-specific mortality
///   forecasting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// The mean absolute error of the rates.
    Mafe,
    /// The root of the mean squared error of the rates, over all cells together.
    Rmsfe,
    /// The mean interval score: the width, plus 2/α times any miss.
    IntervalScore,
    /// The coverage probability deviance: the distance between the share covered and the level.
    CoverageDeviance,
    /// The mean absolute error of log rates, over cells with deaths.
    LogError,
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Mafe => "MAFE",
            Self::Rmsfe => "RMSFE",
            Self::IntervalScore => "Interval score",
            Self::CoverageDeviance => "Coverage deviance",
            Self::LogError => "Log error",
        })
    }
}

/// One cell of a forecast.
#[derive(Clone, Copy)]
pub(super) struct Prediction {
    pub(super) rate: f64,
    pub(super) lower: f64,
    pub(super) upper: f64,
    /// Per cent.
    pub(super) level: f64,
}

/// Running totals over forecast cells, from which each [`Measure`] follows.
///
/// Deserialising checks that no total is negative, and that no count exceeds that of the cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(into = "StoredScores", try_from = "StoredScores")]
pub struct Scores {
    cells: usize,
    absolute: f64,
    squared: f64,
    interval: f64,
    covered: usize,
    /// The number of cells that the level says should be covered.
    nominal: f64,
    cells_with_deaths: usize,
    log_absolute: f64,
    /// A forecast of zero where someone died has no finite log error.
    zero_forecasts: usize,
}

impl Scores {
    /// The number of cells scored.
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// The share of observed rates inside their intervals; `None` with no cells.
    pub fn coverage(&self) -> Option<f64> {
        if self.cells == 0 {
            return None;
        }
        Some(self.covered as f64 / self.cells as f64)
    }

    /// The measure, unscaled. `None` with no cells, if it overflows, and for the log error if a
    /// forecast was zero where someone died.
    pub fn get(&self, measure: Measure) -> Option<f64> {
        let n = self.cells as f64;
        let value = match measure {
            Measure::Mafe => self.absolute / n,
            Measure::Rmsfe => (self.squared / n).sqrt(),
            Measure::IntervalScore => self.interval / n,
            Measure::CoverageDeviance => (self.covered as f64 - self.nominal).abs() / n,
            Measure::LogError if self.zero_forecasts > 0 => return None,
            Measure::LogError => self.log_absolute / self.cells_with_deaths as f64,
        };
        if value.is_finite() { Some(value) } else { None }
    }

    /// Scores one more cell.
    pub(super) fn add(&mut self, observed: f64, forecast: Prediction) {
        let error = observed - forecast.rate;
        self.cells += 1;
        self.absolute += error.abs();
        self.squared += error.powi(2);

        let Prediction { lower, upper, .. } = forecast;
        let share = forecast.level / 100.0;
        let miss = (lower - observed).max(observed - upper).max(0.0);
        self.interval += upper - lower + 2.0 / (1.0 - share) * miss;
        self.nominal += share;
        if miss == 0.0 {
            self.covered += 1;
        }

        if observed > 0.0 {
            if forecast.rate > 0.0 {
                self.cells_with_deaths += 1;
                self.log_absolute += (observed / forecast.rate).ln().abs();
            } else {
                self.zero_forecasts += 1;
            }
        }
    }

    /// Adds other cells' totals. The counts saturate, since a file may give any.
    pub(super) fn merge(&mut self, other: &Self) {
        self.cells = self.cells.saturating_add(other.cells);
        self.absolute += other.absolute;
        self.squared += other.squared;
        self.interval += other.interval;
        self.covered = self.covered.saturating_add(other.covered);
        self.nominal += other.nominal;
        self.cells_with_deaths = self
            .cells_with_deaths
            .saturating_add(other.cells_with_deaths);
        self.log_absolute += other.log_absolute;
        self.zero_forecasts = self.zero_forecasts.saturating_add(other.zero_forecasts);
    }
}

/// The scores' serde form. Saved files use these names, so they never change.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Scores")]
struct StoredScores {
    cells: usize,
    absolute: f64,
    squared: f64,
    interval: f64,
    covered: usize,
    nominal: f64,
    cells_with_deaths: usize,
    log_absolute: f64,
    zero_forecasts: usize,
}

impl StoredScores {
    fn check(&self) -> Result<()> {
        let parts = Parts::of("a backtest's scores");
        let totals = [
            self.absolute,
            self.squared,
            self.interval,
            self.nominal,
            self.log_absolute,
        ];
        let are_totals = totals.iter().all(|&total| total >= 0.0);
        parts.require(are_totals, "a total is negative or NaN")?;
        let counts = [self.covered, self.cells_with_deaths, self.zero_forecasts];
        let are_within = counts.iter().all(|&count| count <= self.cells);
        parts.require(
            are_within && self.nominal <= self.cells as f64,
            "a count exceeds the number of cells",
        )
    }
}

impl From<Scores> for StoredScores {
    fn from(scores: Scores) -> Self {
        Self {
            cells: scores.cells,
            absolute: scores.absolute,
            squared: scores.squared,
            interval: scores.interval,
            covered: scores.covered,
            nominal: scores.nominal,
            cells_with_deaths: scores.cells_with_deaths,
            log_absolute: scores.log_absolute,
            zero_forecasts: scores.zero_forecasts,
        }
    }
}

impl TryFrom<StoredScores> for Scores {
    type Error = Error;

    fn try_from(stored: StoredScores) -> Result<Self> {
        stored.check()?;
        Ok(Self {
            cells: stored.cells,
            absolute: stored.absolute,
            squared: stored.squared,
            interval: stored.interval,
            covered: stored.covered,
            nominal: stored.nominal,
            cells_with_deaths: stored.cells_with_deaths,
            log_absolute: stored.log_absolute,
            zero_forecasts: stored.zero_forecasts,
        })
    }
}
