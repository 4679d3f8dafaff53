//! Maximum likelihood for one ARMA model, started from conditional least squares.

use super::likelihood::{self, Arma};
use super::polynomial::{self, MAX_ORDER};
use super::quasi_newton::{self, MAX_PARAMETERS, Minimum, Points};
use crate::numeric::{lanes::Lanes, summary};
use ndarray_linalg::Inverse;

/// The orders, and whether the differenced series has a mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shape {
    pub(super) p: usize,
    pub(super) q: usize,
    pub(super) constant: bool,
}

impl Shape {
    pub(super) fn coefficients(self) -> usize {
        self.p + self.q + usize::from(self.constant)
    }
}

/// A differenced series. The mean is searched in units of ten standard errors from the sample's.
pub(super) struct Sample {
    pub(super) values: Vec<f64>,
    centre: f64,
    unit: f64,
}

pub(super) struct Estimate {
    pub(super) shape: Shape,
    pub(super) phi: Vec<f64>,
    pub(super) theta: Vec<f64>,
    pub(super) mean: f64,
    pub(super) log_likelihood: f64,
    /// Infinite when the series is too short for the correction.
    pub(super) aicc: f64,
    pub(super) minimum: Minimum,
}

impl Sample {
    pub(super) fn new(values: Vec<f64>) -> Self {
        let unit = 10.0 * (summary::variance(&values) / values.len() as f64).sqrt();
        Self {
            centre: summary::mean(&values),
            unit,
            values,
        }
    }

    fn mean(&self, shape: Shape, points: &Points) -> Lanes {
        match shape.constant {
            true => Lanes::all(self.centre) + Lanes::all(self.unit) * points[shape.p + shape.q],
            false => Lanes::ZERO,
        }
    }

    fn exact(&self, shape: Shape) -> impl Fn(&Points) -> Lanes {
        move |points| {
            let partials = partials(&points[..shape.p]);
            likelihood::exact(
                &self.values,
                &partials[..shape.p],
                &points[shape.p..][..shape.q],
                self.mean(shape, points),
            )
        }
    }

    /// With `strict`, a non-stationary least-squares start rules the model out, as in R.
    pub(super) fn estimate(&self, shape: Shape, strict: bool) -> Option<Estimate> {
        let Shape { p, q, .. } = shape;
        let count = shape.coefficients();
        let squares = |x: &Points| {
            likelihood::conditional(&self.values, &x[..p], &x[p..p + q], self.mean(shape, x))
        };
        let first = quasi_newton::minimise(&squares, [0.0; MAX_PARAMETERS], count);
        let mut start = if first.converged {
            first.point
        } else {
            [0.0; MAX_PARAMETERS]
        };
        let start_partials =
            polynomial::partials(&start[..p], 1.0).or((!strict).then_some([0.0; MAX_ORDER]))?;
        (0..p).for_each(|j| start[j] = start_partials[j].atanh());
        polynomial::make_invertible(&mut start[p..p + q]);

        let mut minimum = quasi_newton::minimise(&self.exact(shape), start, count);
        polynomial::make_invertible(&mut minimum.point[p..p + q]);
        let points = minimum.point.map(Lanes::all);
        let model = Arma::from_partials(&partials(&points[..p])[..p], &[], Lanes::ZERO);
        let (n, k) = (self.values.len() as f64, count as f64 + 1.0);
        let log_likelihood = -n * (minimum.value + 0.5 * (1.0 + std::f64::consts::TAU.ln()));
        log_likelihood.is_finite().then(|| Estimate {
            shape,
            phi: model.phi[..p].iter().map(|lanes| lanes.0[0]).collect(),
            theta: minimum.point[p..p + q].to_vec(),
            mean: self.mean(shape, &points).0[0],
            log_likelihood,
            aicc: -2.0 * log_likelihood + 2.0 * k * n / (n - k - 1.0).max(0.0),
            minimum,
        })
    }

    /// Whether the roots keep clear of the unit circle and no coefficient has a negative variance.
    pub(super) fn is_regular(&self, estimate: &Estimate) -> bool {
        const ROOT_MARGIN: f64 = 1.01;
        let (shape, count) = (estimate.shape, estimate.shape.coefficients());
        polynomial::partials(&estimate.phi, ROOT_MARGIN).is_some()
            && polynomial::is_invertible(&estimate.theta, ROOT_MARGIN)
            && (count == 0
                || quasi_newton::hessian(&self.exact(shape), &estimate.minimum.point, count)
                    .inv()
                    .is_ok_and(|covariance| covariance.diag().iter().all(|&v| v >= 0.0)))
    }
}

/// Maps free coordinates into (-1, 1), which keeps the autoregression stationary.
fn partials(free: &[Lanes]) -> [Lanes; MAX_ORDER] {
    let mut partials = [Lanes::ZERO; MAX_ORDER];
    for (partial, free) in partials.iter_mut().zip(free) {
        // A gradient's lanes mostly repeat their neighbour's value.
        let mut last = (0.0, 0.0);
        for (out, &x) in partial.0.iter_mut().zip(&free.0) {
            if x != last.0 {
                last = (x, 1.0 - 2.0 / ((2.0 * x).exp() + 1.0));
            }
            *out = last.1;
        }
    }
    partials
}
