//! Models for one series: the random walk with drift, the KPSS test and ARIMA.

mod arima;
mod auto;
mod estimate;
mod kpss;
mod likelihood;
mod polynomial;
mod quasi_newton;

pub use arima::{Arima, ArimaFit, SeriesForecast};
pub use auto::AutoArima;
pub use kpss::kpss;

use crate::numeric::{random::Stream, summary};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

fn check_series(series: &[f64], least: usize) -> Result<()> {
    if let Some(i) = series
        .iter()
        .position(|value| value.is_nan() || value.abs() > 1e100)
    {
        let problem = format!("value {} is {:e}", i + 1, series[i]);
        return Err(Error::data(
            "series",
            problem,
            "Fill or drop missing, infinite and astronomical values",
        ));
    }
    if series.len() < least {
        let problem = format!("it has {} values and needs {least}", series.len());
        return Err(Error::data("series", problem, "Use more years"));
    }
    Ok(())
}

/// A random walk with drift. After T values, the forecast variance h steps ahead is
/// h s² + h² s² / (T - 1): the second term is the drift's own error.
///
/// ```
/// let walk = graunt::series::RandomWalk::fit(&[9.0, 8.0, 6.0, 6.0])?;
/// assert_eq!(walk.forecast(2)?.mean, [5.0, 4.0]);
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RandomWalk {
    /// The mean step.
    pub drift: f64,
    /// The steps' variance s², with divisor T - 2.
    pub variance: f64,
    last: f64,
    steps: usize,
}

impl RandomWalk {
    /// Fits three or more values.
    pub fn fit(series: &[f64]) -> Result<Self> {
        check_series(series, 3)?;
        let steps = summary::differences(series);
        Ok(Self {
            drift: summary::mean(&steps),
            variance: summary::variance(&steps),
            last: series[steps.len()],
            steps: steps.len(),
        })
    }

    /// The mean and variance from 1 to `horizon` steps ahead.
    pub fn forecast(&self, horizon: usize) -> Result<SeriesForecast> {
        crate::limits::check_count("The horizon", horizon, 1, crate::limits::HORIZON)?;
        let ahead = (1..=horizon).map(|h| h as f64);
        Ok(SeriesForecast {
            mean: ahead.clone().map(|h| self.last + h * self.drift).collect(),
            variance: ahead
                .map(|h| self.variance * h * (1.0 + h / self.steps as f64))
                .collect(),
        })
    }

    fn path(&self, horizon: usize, stream: &mut Stream) -> Vec<f64> {
        let spread = self.variance.sqrt();
        let drift = self.drift + spread * stream.normal() / (self.steps as f64).sqrt();
        let mut level = self.last;
        let step = |_| {
            level += drift + spread * stream.normal();
            level
        };
        (0..horizon).map(step).collect()
    }
}

/// How a model's period index is carried forward.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum IndexModel {
    /// A [`RandomWalk`] with drift.
    #[default]
    RandomWalk,
    /// The model that [`AutoArima`] chooses.
    AutoArima,
}

/// A fitted index model of either kind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum IndexFit {
    RandomWalk(RandomWalk),
    Arima(ArimaFit),
}

impl IndexFit {
    pub(crate) fn new(model: IndexModel, series: &[f64]) -> Result<Self> {
        match model {
            IndexModel::RandomWalk => RandomWalk::fit(series).map(Self::RandomWalk),
            IndexModel::AutoArima => AutoArima::new().fit(series).map(Self::Arima),
        }
    }

    pub(crate) fn forecast(&self, horizon: usize) -> Result<SeriesForecast> {
        match self {
            Self::RandomWalk(walk) => walk.forecast(horizon),
            Self::Arima(arima) => arima.forecast(horizon),
        }
    }

    pub(crate) fn path(&self, horizon: usize, stream: &mut Stream) -> Vec<f64> {
        match self {
            Self::RandomWalk(walk) => walk.path(horizon, stream),
            Self::Arima(arima) => arima.path(horizon, stream),
        }
    }
}
