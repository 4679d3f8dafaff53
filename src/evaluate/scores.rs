//! How forecasts are scored.

use serde::{Deserialize, Serialize};

/// A measure of forecast error. Lower is better for all.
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

impl std::fmt::Display for Measure {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            Self::Mafe => "MAFE",
            Self::Rmsfe => "RMSFE",
            Self::IntervalScore => "Interval score",
            Self::CoverageDeviance => "Coverage deviance",
            Self::LogError => "Log error",
        })
    }
}

/// Running totals over forecast cells, from which each [`Measure`] follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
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
    pub(super) fn add(
        &mut self,
        observed: f64,
        forecast: f64,
        (lower, upper): (f64, f64),
        level: f64,
    ) {
        let miss = (lower - observed).max(observed - upper).max(0.0);
        self.cells += 1;
        self.absolute += (observed - forecast).abs();
        self.squared += (observed - forecast).powi(2);
        self.interval += upper - lower + 2.0 / (1.0 - level / 100.0) * miss;
        self.covered += usize::from(miss == 0.0);
        self.nominal += level / 100.0;
        if observed > 0.0 && forecast > 0.0 {
            self.cells_with_deaths += 1;
            self.log_absolute += (observed / forecast).ln().abs();
        }
        self.zero_forecasts += usize::from(observed > 0.0 && forecast == 0.0);
    }

    pub(super) fn merged(self, other: &Self) -> Self {
        Self {
            cells: self.cells + other.cells,
            absolute: self.absolute + other.absolute,
            squared: self.squared + other.squared,
            interval: self.interval + other.interval,
            covered: self.covered + other.covered,
            nominal: self.nominal + other.nominal,
            cells_with_deaths: self.cells_with_deaths + other.cells_with_deaths,
            log_absolute: self.log_absolute + other.log_absolute,
            zero_forecasts: self.zero_forecasts + other.zero_forecasts,
        }
    }

    /// The number of cells scored.
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// The share of observed rates inside their intervals; `None` with no cells.
    pub fn coverage(&self) -> Option<f64> {
        (self.cells > 0).then(|| self.covered as f64 / self.cells as f64)
    }

    /// The measure, unscaled. `None` with no cells, and for the log error if a forecast was zero
    /// where someone died.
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
        value.is_finite().then_some(value)
    }
}
