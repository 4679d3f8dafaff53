//! Searches in one dimension, and non-linear least squares.

use super::linalg::solve;
use super::products::GuardedDot;
use super::vectors::difference;
use ndarray::{Array1, Array2};

/// Enough halvings to narrow a bracket past the 53 bits of a double.
pub(super) const FULL_PRECISION: usize = 60;

/// The root of a function that is negative at `low` and positive at `high`. Either end may be the
/// larger number.
pub(crate) fn bisect(
    function: impl Fn(f64) -> f64,
    mut low: f64,
    mut high: f64,
    halvings: usize,
) -> f64 {
    for _ in 0..halvings {
        let middle = 0.5 * (low + high);
        if function(middle) < 0.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
    0.5 * (low + high)
}

/// A root near `start`, bracketed by doubling steps, or `None` if the sign never changes.
pub(crate) fn root_near(function: impl Fn(f64) -> f64, start: f64, first_step: f64) -> Option<f64> {
    const DOUBLINGS: i32 = 20;
    let sign = function(start).signum();
    for doubling in 0..DOUBLINGS {
        let step = first_step * 2_f64.powi(doubling);
        for other in [start + step, start - step] {
            if function(other) * sign <= 0.0 {
                let negative_at_start = |x| -sign * function(x);
                return Some(bisect(negative_at_start, start, other, FULL_PRECISION));
            }
        }
    }
    None
}

/// The minimiser on an interval: the best of `points` evenly spaced values, then golden sections.
pub(crate) fn minimise_on(
    function: impl Fn(f64) -> f64,
    low: f64,
    high: f64,
    points: usize,
    sections: usize,
) -> f64 {
    /// (3 - √5) / 2, the smaller part of a golden section.
    const GOLDEN: f64 = 0.381_966_011_250_105;

    // The grid comes first because the function may have several local minima.
    let spacing = (high - low) / (points - 1) as f64;
    let mut best = low;
    let mut least = f64::INFINITY;
    for i in 0..points {
        let trial = low + spacing * i as f64;
        let value = function(trial);
        if value < least {
            best = trial;
            least = value;
        }
    }

    let mut left = (best - spacing).max(low);
    let mut right = (best + spacing).min(high);
    for _ in 0..sections {
        let right_is_wider = right - best > best - left;
        let far_end = if right_is_wider { right } else { left };
        let trial = best + GOLDEN * (far_end - best);
        let value = function(trial);
        // The worse of the two inner points becomes an end of the bracket.
        let mut worse = trial;
        if value < least {
            worse = best;
            best = trial;
            least = value;
        }
        if worse < best {
            left = worse;
        } else {
            right = worse;
        }
    }
    best
}

/// Levenberg-Marquardt with a numerical Jacobian: the parameters, the sum of squares, and
/// whether that sum had stopped falling.
///
/// Each step solves (J J' + damping I) step = J r, for residuals r. More damping gives a shorter
/// step, and one nearer to steepest descent.
pub(crate) fn least_squares(
    residuals: impl Fn(&[f64]) -> Array1<f64>,
    start: &[f64],
) -> (Vec<f64>, f64, bool) {
    const MOST_ITERATIONS: usize = 500;
    /// The search ends when an iteration takes no more than this share off the sum of squares.
    const TOLERANCE: f64 = 1e-7;
    const FIRST_DAMPING: f64 = 1e-2;
    const MOST_DAMPING: f64 = 1e12;
    const DAMPING_FACTOR: f64 = 5.0;

    let mut point = start.to_vec();
    let mut current = residuals(start);
    let mut damping = FIRST_DAMPING;
    for _ in 0..MOST_ITERATIONS {
        let jacobian = jacobian(&residuals, &point, &current);
        let gram = jacobian.dot(&jacobian.t());
        let gradient = jacobian.dot(&current).to_vec();
        let before = current.dot(&current);

        // Damp harder until a step lowers the sum, then ease off for the next one.
        while damping < MOST_DAMPING {
            let damped = &gram + Array2::<f64>::eye(point.len()) * damping;
            if let Ok(step) = solve(&damped, &gradient) {
                let moved = difference(&point, &step);
                let trial = residuals(&moved);
                if trial.dot(&trial) < before {
                    point = moved;
                    current = trial;
                    damping /= DAMPING_FACTOR;
                    break;
                }
            }
            damping *= DAMPING_FACTOR;
        }

        let after = current.dot(&current);
        if before - after <= TOLERANCE * before {
            return (point, after, true);
        }
    }
    (point, current.dot(&current), false)
}

/// Forward differences, parameters by residuals. `current` holds the residuals at `point`.
fn jacobian(
    residuals: &impl Fn(&[f64]) -> Array1<f64>,
    point: &[f64],
    current: &Array1<f64>,
) -> Array2<f64> {
    const STEP: f64 = 1e-6;
    let mut jacobian = Array2::zeros((point.len(), current.len()));
    for (i, mut row) in jacobian.rows_mut().into_iter().enumerate() {
        let mut moved = point.to_vec();
        moved[i] += STEP;
        row.assign(&((residuals(&moved) - current) / STEP));
    }
    jacobian
}
