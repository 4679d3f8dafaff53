//! Cubic B-splines on uneven knots.

use crate::numeric::banded::{Banded, Row};

const DEGREE: usize = 3;

/// What to evaluate of each basis function.
#[derive(Clone, Copy, PartialEq)]
enum Derivative {
    None,
    Second,
}

pub(super) struct Basis {
    /// The breakpoints, with each end repeated three more times.
    knots: Vec<f64>,
}

impl Basis {
    /// There must be two or more breakpoints, in rising order.
    pub(super) fn new(breaks: &[f64]) -> Self {
        let before = [breaks[0]; DEGREE];
        let after = [breaks[breaks.len() - 1]; DEGREE];
        Self {
            knots: [&before, breaks, &after].concat(),
        }
    }

    /// The number of basis functions.
    pub(super) fn len(&self) -> usize {
        self.knots.len() - (DEGREE + 1)
    }

    /// The four basis functions that are not zero at `x`.
    pub(super) fn row(&self, x: f64) -> Row {
        self.evaluate(x, Derivative::None)
    }

    /// The matrix R for which c' R c is the integral of a spline's squared second derivative.
    pub(super) fn roughness(&self) -> Banded {
        let mut penalty = Banded::zeros(self.len());
        // Between two knots the integrand is a quadratic, so two-point Gauss quadrature is exact.
        for pair in self.knots.windows(2).filter(|pair| pair[1] > pair[0]) {
            let half_width = 0.5 * (pair[1] - pair[0]);
            for side in [-1.0, 1.0] {
                let node = pair[0] + half_width * (1.0 + side / 3_f64.sqrt());
                penalty.add_outer(&self.evaluate(node, Derivative::Second), half_width);
            }
        }
        penalty
    }

    /// Cox and de Boor's recursion: each function of one degree is shared between two neighbours
    /// of the next.
    fn evaluate(&self, x: f64, derivative: Derivative) -> Row {
        // The interval that holds x starts at this knot. The last interval includes its right end.
        let knot_before = self.knots.partition_point(|&knot| knot <= x) - 1;
        let span = knot_before.min(self.len() - 1);

        let mut values = [1.0, 0.0, 0.0, 0.0];
        for degree in 1..=DEGREE {
            // With constant shares, a step differentiates. Two such steps end the recursion.
            let differentiates = derivative == Derivative::Second && degree > 1;
            let mut carried = 0.0;
            for (j, value) in values[..degree].iter_mut().enumerate() {
                let left = self.knots[span + j + 1 - degree];
                let right = self.knots[span + j + 1];
                let (to_this, to_next) = if differentiates {
                    (-(degree as f64), degree as f64)
                } else {
                    (right - x, x - left)
                };
                let share = *value / (right - left);
                *value = carried + to_this * share;
                carried = to_next * share;
            }
            values[degree] = carried;
        }
        Row {
            first: span - DEGREE,
            values,
        }
    }
}
