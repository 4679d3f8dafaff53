//! BFGS for an objective that evaluates eight points at once.

use super::polynomial::MAX_ORDER;
use crate::numeric::lanes::{LANES, Lanes};

pub(super) const MAX_PARAMETERS: usize = 2 * MAX_ORDER + 1;
const DIFFERENCE: f64 = 1e-3;
const TOLERANCE: f64 = 1.5e-8;
const ITERATIONS: usize = 100;

pub(super) type Point = [f64; MAX_PARAMETERS];
pub(super) type Points = [Lanes; MAX_PARAMETERS];

pub(super) struct Minimum {
    pub(super) point: Point,
    pub(super) value: f64,
    pub(super) converged: bool,
}

/// Central differences in the first `n` coordinates.
pub(super) fn gradient(objective: &impl Fn(&Points) -> Lanes, point: &Point, n: usize) -> Point {
    let mut gradient = [0.0; MAX_PARAMETERS];
    for first in (0..n).step_by(LANES / 2) {
        let coordinates = first..n.min(first + LANES / 2);
        let mut points = point.map(Lanes::all);
        for i in coordinates.clone() {
            points[i].0[2 * (i - first)] += DIFFERENCE;
            points[i].0[2 * (i - first) + 1] -= DIFFERENCE;
        }
        let values = objective(&points).0;
        for i in coordinates {
            gradient[i] =
                (values[2 * (i - first)] - values[2 * (i - first) + 1]) / (2.0 * DIFFERENCE);
        }
    }
    gradient
}

pub(super) fn hessian(
    objective: &impl Fn(&Points) -> Lanes,
    point: &Point,
    n: usize,
) -> ndarray::Array2<f64> {
    let mut hessian = ndarray::Array2::zeros((n, n));
    for i in 0..n {
        for side in [1.0, -1.0] {
            let mut moved = *point;
            moved[i] += side * DIFFERENCE;
            let slopes = gradient(objective, &moved, n);
            (0..n).for_each(|j| hessian[[i, j]] += side * slopes[j] / (2.0 * DIFFERENCE));
        }
    }
    hessian
}

/// The longest of the steps 1, 1/5, 1/25, … that lowers the objective enough (Armijo's rule).
fn line_search(
    objective: &impl Fn(&Points) -> Lanes,
    from: &Minimum,
    direction: &Point,
    slope: f64,
) -> Option<(f64, f64)> {
    let mut steps = Lanes([1.0, 0.2, 0.04, 8e-3, 1.6e-3, 3.2e-4, 6.4e-5, 1.28e-5]);
    for _ in 0..2 {
        let values = objective(&std::array::from_fn(|i| {
            Lanes::all(from.point[i]) + steps * Lanes::all(direction[i])
        }));
        let enough = |&(step, value): &(f64, f64)| {
            value.is_finite() && value <= from.value + 1e-4 * step * slope
        };
        if let Some(found) = steps.0.into_iter().zip(values.0).find(enough) {
            return Some(found);
        }
        steps = steps * Lanes::all(0.2 * steps.0[LANES - 1]);
    }
    None
}

/// Minimises over the first `n` coordinates. The curvature estimate is dropped every 2n steps and
/// whenever progress stalls; a stall on the plain gradient ends the search.
pub(super) fn minimise(objective: &impl Fn(&Points) -> Lanes, start: Point, n: usize) -> Minimum {
    let dot = |a: &Point, b: &Point| (0..n).map(|i| a[i] * b[i]).sum::<f64>();
    let mut best = Minimum {
        point: start,
        value: objective(&start.map(Lanes::all)).0[0],
        converged: true,
    };
    if n == 0 || !best.value.is_finite() {
        return best;
    }
    let mut slopes = gradient(objective, &start, n);
    let mut inverse = [[0.0; MAX_PARAMETERS]; MAX_PARAMETERS];
    let (mut updates, mut iterations) = (0, 1);
    while iterations < ITERATIONS {
        if updates == 0 {
            (0..n).for_each(|i| inverse[i] = std::array::from_fn(|j| f64::from(i == j)));
        }
        let mut direction = [0.0; MAX_PARAMETERS];
        (0..n).for_each(|i| direction[i] = -dot(&inverse[i], &slopes));
        let slope = dot(&direction, &slopes);
        let found = if slope < 0.0 {
            line_search(objective, &best, &direction, slope)
        } else {
            None
        };
        let (step, value) = found.unwrap_or((0.0, best.value));
        let stalled = best.value - value <= TOLERANCE * (best.value.abs() + TOLERANCE);
        let moved = direction.map(|d| if found.is_some() { step * d } else { 0.0 });
        (0..n).for_each(|i| best.point[i] += moved[i]);
        best.value = value;
        if stalled && updates == 0 {
            return best;
        }
        if stalled {
            updates = 0;
            continue;
        }
        let before = std::mem::replace(&mut slopes, gradient(objective, &best.point, n));
        let turned: Point = std::array::from_fn(|i| slopes[i] - before[i]);
        let curvature = dot(&moved, &turned);
        iterations += 1;
        updates = if curvature > 0.0 && updates < 2 * n {
            updates + 1
        } else {
            0
        };
        if updates > 0 {
            let mut image = [0.0; MAX_PARAMETERS];
            (0..n).for_each(|i| image[i] = dot(&inverse[i], &turned) / curvature);
            let stretch = (1.0 + dot(&image, &turned)) / curvature;
            for (i, row) in inverse[..n].iter_mut().enumerate() {
                (0..n).for_each(|j| {
                    row[j] +=
                        stretch * moved[i] * moved[j] - image[i] * moved[j] - moved[i] * image[j]
                });
            }
        }
    }
    Minimum {
        converged: false,
        ..best
    }
}
