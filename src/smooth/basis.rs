//! Cubic B-splines on uneven knots.

use crate::numeric::banded::{Banded, Row};

pub(super) struct Basis {
    /// The breakpoints, with each end repeated three more times.
    knots: Vec<f64>,
}

impl Basis {
    pub(super) fn new(breaks: &[f64]) -> Self {
        Self {
            knots: [&[breaks[0]; 3], breaks, &[breaks[breaks.len() - 1]; 3]].concat(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.knots.len() - 4
    }

    /// The four basis functions that are not zero at `x`, or their second derivatives.
    pub(super) fn row(&self, x: f64, curvature: bool) -> Row {
        let knots = &self.knots;
        let span = (knots.partition_point(|&knot| knot <= x) - 1).min(self.len() - 1);
        let mut values = [1.0, 0.0, 0.0, 0.0];
        for degree in 1..4 {
            let mut carried = 0.0;
            for (j, value) in values[..degree].iter_mut().enumerate() {
                let (left, right) = (knots[span + j + 1 - degree], knots[span + j + 1]);
                let (down, up) = if curvature && degree > 1 {
                    (-(degree as f64), degree as f64)
                } else {
                    (right - x, x - left)
                };
                let share = *value / (right - left);
                (*value, carried) = (carried + down * share, up * share);
            }
            values[degree] = carried;
        }
        Row {
            first: span - 3,
            values,
        }
    }

    /// The integral of the squared second derivative, exact by two-point Gauss quadrature.
    pub(super) fn roughness(&self) -> Banded {
        let mut penalty = Banded::zeros(self.len());
        for pair in self.knots.windows(2).filter(|pair| pair[1] > pair[0]) {
            let half = 0.5 * (pair[1] - pair[0]);
            for side in [-1.0, 1.0] {
                penalty.add_outer(
                    &self.row(pair[0] + half * (1.0 + side / 3_f64.sqrt()), true),
                    half,
                );
            }
        }
        penalty
    }
}
