//! Searches in one dimension, and non-linear least squares.

use super::linalg::solve;
use ndarray::{Array1, Array2};

/// The root of a function that is negative at `low` and positive at `high`.
pub(crate) fn bisect(
    function: impl Fn(f64) -> f64,
    mut low: f64,
    mut high: f64,
    halvings: usize,
) -> f64 {
    for _ in 0..halvings {
        let middle = 0.5 * (low + high);
        if function(middle) < 0.0 {
            low = middle
        } else {
            high = middle
        }
    }
    0.5 * (low + high)
}

/// A root near `start`, bracketed by doubling steps, or `None` if the sign never changes.
pub(crate) fn root_near(function: impl Fn(f64) -> f64, start: f64, first_step: f64) -> Option<f64> {
    let sign = function(start).signum();
    let steps = (0..20).flat_map(|i| [1.0, -1.0].map(|side| side * first_step * 2_f64.powi(i)));
    let other = steps
        .map(|step| start + step)
        .find(|&x| function(x) * sign <= 0.0)?;
    Some(bisect(|x| -sign * function(x), start, other, 60))
}

/// The minimiser on an interval: the best of `points` evenly spaced values, then golden sections.
pub(crate) fn minimise_on(
    function: impl Fn(f64) -> f64,
    low: f64,
    high: f64,
    points: usize,
    sections: usize,
) -> f64 {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let spacing = (high - low) / (points - 1) as f64;
    let grid = (0..points)
        .map(|i| low + spacing * i as f64)
        .map(|x| (x, function(x)));
    let (mut best, mut least) =
        grid.fold((low, f64::INFINITY), |a, b| if b.1 < a.1 { b } else { a });
    let (mut left, mut right) = ((best - spacing).max(low), (best + spacing).min(high));
    for _ in 0..sections {
        let far = if right - best > best - left {
            right
        } else {
            left
        };
        let trial = best + GOLDEN * (far - best);
        let value = function(trial);
        let beaten = if value < least {
            std::mem::replace(&mut best, trial)
        } else {
            trial
        };
        least = least.min(value);
        if beaten < best {
            left = beaten
        } else {
            right = beaten
        }
    }
    best
}

/// Levenberg-Marquardt with a numerical Jacobian: the parameters, the sum of squares, and
/// whether that sum had stopped falling.
pub(crate) fn least_squares(
    residuals: impl Fn(&[f64]) -> Array1<f64>,
    start: &[f64],
) -> (Vec<f64>, f64, bool) {
    const STEP: f64 = 1e-6;
    let (mut point, mut current, mut damping) = (start.to_vec(), residuals(start), 1e-2);
    for _ in 0..500 {
        let mut jacobian = Array2::zeros((point.len(), current.len()));
        for (i, mut row) in jacobian.rows_mut().into_iter().enumerate() {
            let mut moved = point.clone();
            moved[i] += STEP;
            row.assign(&((residuals(&moved) - &current) / STEP));
        }
        let (gram, gradient, before) = (
            jacobian.dot(&jacobian.t()),
            jacobian.dot(&current).to_vec(),
            current.dot(&current),
        );
        while damping < 1e12 {
            if let Ok(step) = solve(
                &(&gram + Array2::<f64>::eye(point.len()) * damping),
                &gradient,
            ) {
                let moved: Vec<f64> = point.iter().zip(step).map(|(x, step)| x - step).collect();
                let trial = residuals(&moved);
                if trial.dot(&trial) < before {
                    (point, current, damping) = (moved, trial, damping / 5.0);
                    break;
                }
            }
            damping *= 5.0;
        }
        if before - current.dot(&current) <= 1e-7 * before {
            return (point, current.dot(&current), true);
        }
    }
    (point, current.dot(&current), false)
}
