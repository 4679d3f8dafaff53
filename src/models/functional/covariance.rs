//! The kernel estimate of a long-run covariance.

use crate::message::{Message, Noted};
use crate::numeric::linalg::centre_rows;
use crate::numeric::products::GuardedDot;
use crate::{Error, Result};
use ndarray::Array2;
use serde::{Deserialize, Serialize};

/// The Bartlett kernel's bandwidth h, which gives lag l the weight 1 - l/h.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Bandwidth {
    /// Rice and Shang's plug-in rule as R's ftsa computes it, with lag 0 in the pilot's slope term.
    #[default]
    PlugIn,
    /// The same rule as the paper's appendix prints it, without lag 0.
    PlugInAsPrinted,
    /// A given bandwidth. 1 gives the plain covariance.
    Fixed(f64),
}

/// The long-run covariance of a vector series: its autocovariances, summed over all lags.
///
/// ```text
/// C = Γ(0) + Σ max(0, 1 - l/h) (Γ(l) + Γ(l)'),      Γ(l) = Σ z(t) z(t + l)' / n
/// ```
///
/// z is the centred series of n times, and l runs from 1. The bandwidth h is by default
/// [`Bandwidth::PlugIn`]: h³ = 3 n |B|² / (|A|² + tr(A)²), where A and B are pilot estimates of
/// Σ Γ(l) and Σ |l| Γ(l) from a flat-top kernel of bandwidth n^0.2.
///
/// # Reference
/// Rice and Shang (2017), "A plug-in bandwidth selection procedure for long-run covariance
/// estimation with stationary functional time series", *Journal of Time Series Analysis* 38.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LongRun {
    /// Variables by variables.
    pub covariance: Array2<f64>,
    /// The bandwidth used.
    pub bandwidth: f64,
}

impl LongRun {
    /// For a series with variables in rows and times in columns, about each row's mean.
    ///
    /// # Errors
    /// If there are fewer than two times, a value isn't finite, or a fixed bandwidth isn't positive.
    pub fn estimate(series: &Array2<f64>, bandwidth: Bandwidth) -> Result<Self> {
        if series.ncols() < 2 || series.is_empty() || series.iter().any(|value| !value.is_finite())
        {
            return Err(Error::data(
                "long-run covariance",
                "the series is too short or not finite",
                "Give two or more times, with no missing value",
            ));
        }
        Self::about_zero(&centre_rows(series.view()), bandwidth)
    }

    pub(super) fn about_zero(series: &Array2<f64>, bandwidth: Bandwidth) -> Result<Self> {
        let bandwidth = match bandwidth {
            Bandwidth::Fixed(h) if h > 0.0 && h.is_finite() => h,
            Bandwidth::Fixed(h) => {
                return Err(Error::setting("The bandwidth", h, "Give a positive number"));
            }
            Bandwidth::PlugIn => plug_in(series, 1.0),
            Bandwidth::PlugInAsPrinted => plug_in(series, 0.0),
        };
        let bartlett = |lag: f64| {
            if lag == 0.0 {
                1.0
            } else {
                (1.0 - lag / bandwidth).max(0.0)
            }
        };
        Ok(Self {
            covariance: weighted(series, bartlett),
            bandwidth,
        })
    }
}

impl Noted for LongRun {
    fn messages(&self) -> Vec<Message> {
        Vec::new()
    }
}

/// All lags in two matrix products: X W X' / n, with W a matrix of the lags' weights.
fn weighted(series: &Array2<f64>, weight: impl Fn(f64) -> f64) -> Array2<f64> {
    let n = series.ncols();
    let by_lag: Vec<f64> = (0..n).map(|lag| weight(lag as f64) / n as f64).collect();
    let weights = Array2::from_shape_fn((n, n), |(s, t)| by_lag[s.abs_diff(t)]);
    series.dot(&weights).dot(&series.t())
}

/// The plug-in bandwidth. `lag_zero` is lag 0's factor in the pilot B, where the others have |l|.
fn plug_in(series: &Array2<f64>, lag_zero: f64) -> f64 {
    const PILOT_POWER: f64 = 0.2;
    let n = series.ncols() as f64;
    let flat_top = |lag: f64| (2.0 - 2.0 * lag / n.powf(PILOT_POWER)).clamp(0.0, 1.0);
    let pilot_a = weighted(series, flat_top);
    let pilot_b = weighted(series, |lag| flat_top(lag) * lag.max(lag_zero));
    let size = pilot_a.pow2().sum() + pilot_a.diag().sum().powi(2);
    if size > 0.0 {
        (3.0 * pilot_b.pow2().sum() * n / size).cbrt()
    } else {
        1.0
    }
}
