//! Means, quantiles and tail areas.

use super::optimise::{FULL_PRECISION, bisect};
use statrs::function::{erf, gamma};

/// The sample quantile at `probability`, interpolated as R's default (type 7).
///
/// ```text
/// quantile = x(j) + g (x(j + 1) - x(j)),   where j + g = (n - 1) probability
/// ```
///
/// x(0) to x(n - 1) are the values in order, j is a whole number, and 0 ≤ g < 1. Missing (NaN)
/// values are left out. The answer is `None` if none are left, or if `probability` is not from
/// 0 to 1.
///
/// ```
/// assert_eq!(graunt::numeric::quantile(&[4.0, 1.0, 2.0, 3.0], 0.5), Some(2.5));
/// ```
pub fn quantile(values: &[f64], probability: f64) -> Option<f64> {
    let mut present: Vec<f64> = values.iter().copied().filter(|v| !v.is_nan()).collect();
    if present.is_empty() || !(0.0..=1.0).contains(&probability) {
        return None;
    }
    Some(select_quantile(&mut present, probability))
}

/// As [`quantile`], reordering a non-empty slice in place.
pub(crate) fn select_quantile(values: &mut [f64], probability: f64) -> f64 {
    let position = probability * (values.len() - 1) as f64;
    // Only two order statistics are needed, so a selection does in place of a sort.
    let (_, &mut below, larger) = values.select_nth_unstable_by(position as usize, f64::total_cmp);
    let above = larger.iter().copied().reduce(f64::min).unwrap_or(below);
    below + position.fract() * (above - below)
}

/// The central interval that holds `level` per cent of the values.
pub(crate) fn central_interval(values: &mut [f64], level: f64) -> (f64, f64) {
    let tail = 0.5 - level / 200.0;
    let lower = select_quantile(values, tail);
    let upper = select_quantile(values, 1.0 - tail);
    (lower, upper)
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The variance with divisor n - 1.
pub(crate) fn variance(values: &[f64]) -> f64 {
    squares_about(mean(values), values) / (values.len() - 1) as f64
}

fn squares_about(centre: f64, values: &[f64]) -> f64 {
    values.iter().map(|value| (value - centre).powi(2)).sum()
}

/// The nearest multiple of 2 to the power `-places`.
pub(crate) fn round_to_bits(value: f64, places: i32) -> f64 {
    let scale = 2_f64.powi(places);
    (value * scale).round() / scale
}

/// Each value less the one before.
pub(crate) fn differences(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The intercept and slope of the least-squares line.
pub(crate) fn line(x: &[f64], y: &[f64]) -> (f64, f64) {
    let x_mean = mean(x);
    let y_mean = mean(y);
    let products = x.iter().zip(y).map(|(x, y)| (x - x_mean) * (y - y_mean));
    let slope = products.sum::<f64>() / squares_about(x_mean, x);
    (y_mean - slope * x_mean, slope)
}

pub(crate) fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

pub(crate) fn logit(p: f64) -> f64 {
    (p / (1.0 - p)).ln()
}

/// The z for which a standard normal lies within ±z with chance `level` per cent.
pub(crate) fn normal_half_width(level: f64) -> f64 {
    std::f64::consts::SQRT_2 * erf::erf_inv(level / 100.0)
}

/// The chance that a chi-squared variable exceeds `statistic`.
pub(crate) fn chi_squared_tail(statistic: f64, degrees: f64) -> f64 {
    if statistic <= 0.0 {
        return 1.0;
    }
    // statrs refuses an infinite statistic, and no degrees of freedom. Both leave no tail.
    gamma::checked_gamma_ur(degrees / 2.0, statistic / 2.0).unwrap_or(0.0)
}

/// The value that a chi-squared variable exceeds with chance `alpha`.
pub(crate) fn chi_squared_critical(alpha: f64, degrees: f64) -> f64 {
    // The tail beyond this is too small for a double, so it brackets every positive `alpha`.
    let beyond_any = 10.0 * degrees + 2000.0;
    let shortfall = |x| alpha - chi_squared_tail(x, degrees);
    bisect(shortfall, 0.0, beyond_any, FULL_PRECISION)
}
