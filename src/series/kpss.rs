//! The KPSS test of level stationarity.

use crate::Result;
use crate::numeric::{linalg::dot, summary::mean};

/// The 5% critical value.
pub(super) const CRITICAL: f64 = 0.463;

/// The KPSS statistic with ⌊3√n / 13⌋ Bartlett lags. Above 0.463, stationarity is rejected at 5%.
/// A constant series gives zero.
///
/// ```
/// let trend: Vec<f64> = (0..40).map(f64::from).collect();
/// assert!(graunt::series::kpss(&trend)? > 0.463);
/// # Ok::<(), graunt::Error>(())
/// ```
pub fn kpss(series: &[f64]) -> Result<f64> {
    super::check_series(series, 2)?;
    if is_constant(series) {
        return Ok(0.0);
    }
    let (n, centre) = (series.len(), mean(series));
    let errors: Vec<f64> = series.iter().map(|value| value - centre).collect();
    let lags = (3.0 * (n as f64).sqrt() / 13.0) as usize;
    let lagged = |lag: usize| {
        2.0 * (1.0 - lag as f64 / (lags + 1) as f64) * dot(&errors[lag..], &errors[..n - lag])
    };
    let long_run = dot(&errors, &errors) + (1..=lags).map(lagged).sum::<f64>();
    let (_, squares) = errors.iter().fold((0.0, 0.0), |(sum, squares), e| {
        (sum + e, squares + (sum + e) * (sum + e))
    });
    Ok(squares / (n as f64 * long_run))
}

/// Constant but for rounding.
pub(super) fn is_constant(series: &[f64]) -> bool {
    series
        .iter()
        .all(|value| (value - series[0]).abs() <= 1e-10 * series[0].abs() + 1e-100)
}
