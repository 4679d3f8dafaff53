//! Means, quantiles and tail areas.

use statrs::function::{erf, gamma};

/// The sample quantile at `probability`, interpolated as R's default (type 7).
///
/// Missing (NaN) values are left out; with none left the answer is `None`.
///
/// ```
/// assert_eq!(graunt::numeric::quantile(&[4.0, 1.0, 2.0, 3.0], 0.5), Some(2.5));
/// ```
pub fn quantile(values: &[f64], probability: f64) -> Option<f64> {
    let mut present: Vec<f64> = values.iter().copied().filter(|v| !v.is_nan()).collect();
    (!present.is_empty() && (0.0..=1.0).contains(&probability))
        .then(|| select_quantile(&mut present, probability))
}

/// As [`quantile`], reordering a non-empty slice in place.
pub(crate) fn select_quantile(values: &mut [f64], probability: f64) -> f64 {
    let position = probability * (values.len() - 1) as f64;
    let (_, &mut below, above) = values.select_nth_unstable_by(position as usize, f64::total_cmp);
    let next = above.iter().copied().reduce(f64::min).unwrap_or(below);
    below + position.fract() * (next - below)
}

/// The central interval that holds `level` per cent of the values.
pub(crate) fn central_interval(values: &mut [f64], level: f64) -> (f64, f64) {
    let tail = 0.5 - level / 200.0;
    (
        select_quantile(values, tail),
        select_quantile(values, 1.0 - tail),
    )
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The variance with divisor n - 1.
pub(crate) fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    values.iter().map(|v| (v - centre).powi(2)).sum::<f64>() / (values.len() - 1) as f64
}

pub(crate) fn differences(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The intercept and slope of the least-squares line.
pub(crate) fn line(x: &[f64], y: &[f64]) -> (f64, f64) {
    let (x_mean, y_mean) = (mean(x), mean(y));
    let cross: f64 = x
        .iter()
        .zip(y)
        .map(|(x, y)| (x - x_mean) * (y - y_mean))
        .sum();
    let slope = cross / x.iter().map(|x| (x - x_mean).powi(2)).sum::<f64>();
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

pub(crate) fn chi_squared_tail(statistic: f64, degrees: f64) -> f64 {
    if statistic <= 0.0 {
        1.0
    } else {
        gamma::checked_gamma_ur(degrees / 2.0, statistic / 2.0).unwrap_or(0.0)
    }
}

/// The value that a chi-squared variable exceeds with chance `alpha`.
pub(crate) fn chi_squared_critical(alpha: f64, degrees: f64) -> f64 {
    super::optimise::bisect(
        |x| alpha - chi_squared_tail(x, degrees),
        0.0,
        10.0 * degrees + 2000.0,
        60,
    )
}
