//! The time-series model of one component's scores.

use crate::Result;
use crate::integrity::Parts;
use crate::numeric::Stream;
use crate::series::{Arfima, ArimaFit, AutoArima, SeriesForecast};
use serde::{Deserialize, Serialize};

/// This is part of saved files, so its variants' names and contents must not change.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum ScoreModel {
    Arima(ArimaFit),
    Arfima(Arfima),
}

impl ScoreModel {
    /// A model that may have a trend.
    pub(crate) fn free(scores: &[f64]) -> Result<Self> {
        AutoArima::ignoring_last_digits()
            .fit(scores)
            .map(Self::Arima)
    }

    /// A model whose forecasts return to the scores' mean.
    pub(crate) fn stationary(scores: &[f64]) -> Result<Self> {
        Arfima::fit(scores).map(Self::Arfima)
    }

    /// The part that has the shocks: their variance, the one-step errors, and any warning.
    pub(super) fn shocks(&self) -> &ArimaFit {
        match self {
            Self::Arima(arima) => arima,
            Self::Arfima(arfima) => arfima.arma(),
        }
    }

    pub(super) fn ahead(&self, horizon: usize) -> SeriesForecast {
        match self {
            Self::Arima(arima) => arima.ahead(horizon),
            Self::Arfima(arfima) => arfima.ahead(horizon),
        }
    }

    pub(super) fn path(&self, horizon: usize, stream: &mut Stream) -> Vec<f64> {
        match self {
            Self::Arima(arima) => arima.path(horizon, stream),
            Self::Arfima(arfima) => arfima.path(horizon, stream),
        }
    }

    pub(super) fn check(&self, parts: Parts) -> Result<()> {
        match self {
            Self::Arima(arima) => arima.check(),
            Self::Arfima(arfima) => arfima.check(parts),
        }
    }
}

/// The scores from the first of the `ordinary` periods to the last, with a straight line across
/// any others between.
pub(super) fn bridged(scores: &[f64], ordinary: &[usize]) -> Vec<f64> {
    let mut series = vec![scores[ordinary[0]]];
    for &[before, after] in ordinary.array_windows() {
        let slope = (scores[after] - scores[before]) / (after - before) as f64;
        series.extend((1..after - before).map(|step| scores[before] + slope * step as f64));
        series.push(scores[after]);
    }
    series
}
