//! The KPSS test of level stationarity.

use super::checks::check_series;
use crate::Result;
use crate::numeric::{linalg::dot, summary::mean};

/// The 5% critical value of the KPSS statistic.
pub(super) const KPSS_CRITICAL: f64 = 0.463;

/// The KPSS statistic, whose null hypothesis is that a series is stationary about its mean.
///
/// ```text
/// KPSS = Σ S(t)² / (n² s²)
///
/// S(t) = e(1) + … + e(t)
/// s²   = g(0) + 2 Σ (1 - j / (L + 1)) g(j),   over lags j from 1 to L = ⌊3√n / 13⌋
/// g(j) = Σ e(t) e(t - j) / n
/// ```
///
/// e(t) are the n values less their mean, and s² is their long-run variance with Bartlett's
/// weights. Above 0.463, stationarity is rejected at 5%. A constant series gives zero.
///
/// # Errors
/// If there are fewer than two values, or one is NaN or beyond ±1e100.
///
/// ```
/// let trend: Vec<f64> = (0..40).map(f64::from).collect();
/// assert!(graunt::series::kpss(&trend)? > 0.463);
/// # Ok::<(), graunt::Error>(())
/// ```
///
/// # Reference
/// Kwiatkowski, Phillips, Schmidt and Shin (1992). Testing the null hypothesis of stationarity
/// against the alternative of a unit root. *Journal of Econometrics* 54, 159-178.
pub fn kpss(series: &[f64]) -> Result<f64> {
    check_series(series, 2)?;
    if is_constant(series) {
        return Ok(0.0);
    }
    let centre = mean(series);
    let errors: Vec<f64> = series.iter().map(|value| value - centre).collect();
    let mut partial_sum = 0.0;
    let mut squares = 0.0;
    for error in &errors {
        partial_sum += error;
        squares += partial_sum * partial_sum;
    }
    Ok(squares / (errors.len() as f64 * long_run_squares(&errors)))
}

/// n s², where s² is the long-run variance.
fn long_run_squares(errors: &[f64]) -> f64 {
    let n = errors.len();
    let lags = (3.0 * (n as f64).sqrt() / 13.0) as usize;
    let mut lagged = 0.0;
    for lag in 1..=lags {
        let weight = 1.0 - lag as f64 / (lags + 1) as f64;
        lagged += 2.0 * weight * dot(&errors[lag..], &errors[..n - lag]);
    }
    dot(errors, errors) + lagged
}

/// Whether a series, which must not be empty, is constant but for rounding.
pub(super) fn is_constant(series: &[f64]) -> bool {
    const RELATIVE_TOLERANCE: f64 = 1e-10;
    /// Much smaller changes would vanish when squared.
    const ABSOLUTE_TOLERANCE: f64 = 1e-100;
    let first = series[0];
    let tolerance = RELATIVE_TOLERANCE * first.abs() + ABSOLUTE_TOLERANCE;
    series
        .iter()
        .all(|value| (value - first).abs() <= tolerance)
}
