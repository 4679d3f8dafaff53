//! BFGS for an objective that evaluates eight points at once.
//!
//! Each iteration steps along -H g, where g is the gradient and H estimates the inverse Hessian.
//! H starts as the identity, and learns from how g changes over each step.
//!
//! Points are arrays of a fixed size, so that nothing is allocated. Only their first `n`
//! coordinates are searched.

use super::polynomial::MAX_ORDER;
use crate::numeric::lanes::{LANES, Lanes};
use ndarray::Array2;

/// Both kinds of coefficient, and the mean.
pub(super) const MAX_PARAMETERS: usize = 2 * MAX_ORDER + 1;
/// The step to each side in a central difference.
const DIFFERENCE: f64 = 1e-3;
/// A step that takes no more than this share off the objective has stalled.
const TOLERANCE: f64 = 1.5e-8;
const MOST_ITERATIONS: usize = 100;

pub(super) type Point = [f64; MAX_PARAMETERS];
/// Eight points, one in each lane.
pub(super) type Points = [Lanes; MAX_PARAMETERS];

/// The best point so far, or at the end.
pub(super) struct Minimum {
    pub(super) point: Point,
    pub(super) value: f64,
    /// False if the iterations ran out.
    pub(super) converged: bool,
}

/// Minimises over the first `n` coordinates. The curvature estimate is dropped every 2n steps and
/// whenever progress stalls; a stall on the plain gradient ends the search.
pub(super) fn minimise(objective: &impl Fn(&Points) -> Lanes, start: Point, n: usize) -> Minimum {
    let mut best = Minimum {
        point: start,
        value: objective(&start.map(Lanes::all)).first(),
        converged: true,
    };
    if n == 0 || !best.value.is_finite() {
        return best;
    }
    let mut slopes = gradient(objective, &start, n);
    let mut inverse = InverseHessian::identity(n);
    let mut iterations = 1;
    while iterations < MOST_ITERATIONS {
        let direction = inverse.descent(&slopes);
        let step = line_search(objective, &best, &direction, dot(&direction, &slopes, n));
        let stalled = best.value - step.value <= TOLERANCE * (best.value.abs() + TOLERANCE);
        for (coordinate, moved) in best.point[..n].iter_mut().zip(&step.moved) {
            *coordinate += moved;
        }
        best.value = step.value;

        if stalled {
            if inverse.is_identity() {
                return best;
            }
            inverse.reset();
            continue;
        }
        let new_slopes = gradient(objective, &best.point, n);
        let slope_change = std::array::from_fn(|i| new_slopes[i] - slopes[i]);
        inverse.update(&step.moved, &slope_change);
        slopes = new_slopes;
        iterations += 1;
    }
    best.converged = false;
    best
}

/// The estimate H of the inverse Hessian in the first `n` coordinates.
struct InverseHessian {
    rows: [Point; MAX_PARAMETERS],
    n: usize,
    /// The updates since it was last the identity.
    updates: usize,
}

impl InverseHessian {
    fn identity(n: usize) -> Self {
        let mut inverse = Self {
            rows: [[0.0; MAX_PARAMETERS]; MAX_PARAMETERS],
            n,
            updates: 0,
        };
        inverse.reset();
        inverse
    }

    fn reset(&mut self) {
        for (i, row) in self.rows[..self.n].iter_mut().enumerate() {
            *row = [0.0; MAX_PARAMETERS];
            row[i] = 1.0;
        }
        self.updates = 0;
    }

    fn is_identity(&self) -> bool {
        self.updates == 0
    }

    /// The direction -H g, for the gradient g.
    #[inline]
    fn descent(&self, slopes: &Point) -> Point {
        let mut direction = [0.0; MAX_PARAMETERS];
        for (part, row) in direction.iter_mut().zip(&self.rows[..self.n]) {
            *part = -dot(row, slopes, self.n);
        }
        direction
    }

    /// The BFGS update for a step s that changed the gradient by y. It makes H y equal s:
    ///
    /// ```text
    /// H ← H + (1 + u'y) s s' / s'y - u s' - s u',   where u = H y / s'y
    /// ```
    ///
    /// H is reset instead if it is stale, or if s'y is not positive, since H would then not stay
    /// positive definite.
    #[inline]
    fn update(&mut self, s: &Point, y: &Point) {
        let n = self.n;
        let curvature = dot(s, y, n);
        let is_stale = self.updates >= 2 * n;
        if is_stale || curvature.is_nan() || curvature <= 0.0 {
            self.reset();
            return;
        }
        let mut u = [0.0; MAX_PARAMETERS];
        for (part, row) in u.iter_mut().zip(&self.rows[..n]) {
            *part = dot(row, y, n) / curvature;
        }
        let stretch = (1.0 + dot(&u, y, n)) / curvature;
        for (i, row) in self.rows[..n].iter_mut().enumerate() {
            for j in 0..n {
                row[j] += stretch * s[i] * s[j] - u[i] * s[j] - s[i] * u[j];
            }
        }
        self.updates += 1;
    }
}

#[inline]
fn dot(a: &Point, b: &Point, n: usize) -> f64 {
    (0..n).map(|i| a[i] * b[i]).sum()
}

/// A move from the current point, and the objective after it.
struct Step {
    moved: Point,
    value: f64,
}

/// The longest of the steps 1, 1/5, 1/25, … along `direction` that lowers the objective enough
/// (Armijo's rule), or no move if none does. `slope` is the derivative along that direction.
fn line_search(
    objective: &impl Fn(&Points) -> Lanes,
    from: &Minimum,
    direction: &Point,
    slope: f64,
) -> Step {
    const SHRINKAGE: f64 = 0.2;
    /// The powers of `SHRINKAGE`, one for each lane.
    const FIRST_LENGTHS: Lanes = Lanes([1.0, 0.2, 0.04, 8e-3, 1.6e-3, 3.2e-4, 6.4e-5, 1.28e-5]);
    /// Each pass tries eight lengths, going on from where the last one ended.
    const PASSES: usize = 2;
    /// A step must achieve this share of the fall that the slope promises.
    const ENOUGH: f64 = 1e-4;

    let no_move = Step {
        moved: [0.0; MAX_PARAMETERS],
        value: from.value,
    };
    if slope.is_nan() || slope >= 0.0 {
        return no_move;
    }
    let mut lengths = FIRST_LENGTHS;
    for _ in 0..PASSES {
        let trials: Points =
            std::array::from_fn(|i| Lanes::all(from.point[i]) + lengths * Lanes::all(direction[i]));
        let Lanes(values) = objective(&trials);
        for (length, value) in lengths.0.into_iter().zip(values) {
            if value.is_finite() && value <= from.value + ENOUGH * length * slope {
                let moved = direction.map(|part| length * part);
                return Step { moved, value };
            }
        }
        let shortest = lengths.0[LANES - 1];
        lengths = lengths * Lanes::all(SHRINKAGE * shortest);
    }
    no_move
}

/// Central differences in the first `n` coordinates.
fn gradient(objective: &impl Fn(&Points) -> Lanes, point: &Point, n: usize) -> Point {
    /// A coordinate takes two lanes, one for a step up and the next for a step down.
    const PER_PASS: usize = LANES / 2;

    let mut gradient = [0.0; MAX_PARAMETERS];
    for first in (0..n).step_by(PER_PASS) {
        let coordinates = first..n.min(first + PER_PASS);
        let mut points = point.map(Lanes::all);
        for (pair, i) in coordinates.clone().enumerate() {
            let Lanes(coordinate) = &mut points[i];
            coordinate[2 * pair] += DIFFERENCE;
            coordinate[2 * pair + 1] -= DIFFERENCE;
        }
        let Lanes(values) = objective(&points);
        for (pair, i) in coordinates.enumerate() {
            gradient[i] = (values[2 * pair] - values[2 * pair + 1]) / (2.0 * DIFFERENCE);
        }
    }
    gradient
}

/// Central differences of the gradient, in the first `n` coordinates.
pub(super) fn hessian(
    objective: &impl Fn(&Points) -> Lanes,
    point: &Point,
    n: usize,
) -> Array2<f64> {
    let mut hessian = Array2::zeros((n, n));
    for i in 0..n {
        for side in [1.0, -1.0] {
            let mut moved = *point;
            moved[i] += side * DIFFERENCE;
            let slopes = gradient(objective, &moved, n);
            for j in 0..n {
                hessian[[i, j]] += side * slopes[j] / (2.0 * DIFFERENCE);
            }
        }
    }
    hessian
}
