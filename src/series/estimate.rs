//! Maximum likelihood for one ARMA model, started from conditional least squares.
//!
//! The optimiser's point holds p autoregressive coordinates, then the q moving-average
//! coefficients, then the mean's coordinate if there is one. For least squares the first p are the
//! coefficients. For the exact likelihood they are the inverse hyperbolic tangents of the partial
//! autocorrelations, so that every point is a stationary model.

use super::gaps::Gaps;
use super::likelihood;
use super::polynomial::{self, MAX_ORDER};
use super::quasi_newton::{self, Minimum, ORIGIN, Point, Points};
use crate::Error;
use crate::numeric::threads::with_blas;
use crate::numeric::{
    lanes::{Lanes, keep_turns_apart},
    summary,
};
use multiversion::multiversion;
use ndarray_linalg::Inverse;
use std::f64::consts::TAU;
use std::ops::Range;

/// A unit of the mean's coordinate, in standard errors of the sample mean. It puts that coordinate
/// on about the scale of the others.
const MEAN_UNIT: f64 = 10.0;
/// A regular model has no root nearer to the origin than this.
const ROOT_MARGIN: f64 = 1.01;

pub(super) fn no_fit() -> Error {
    Error::data(
        "series",
        "no stationary ARIMA model of these orders fits it",
        "Lower the orders or difference once more",
    )
}

/// The orders, and whether the differenced series has a mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shape {
    pub(super) p: usize,
    pub(super) q: usize,
    pub(super) constant: bool,
}

impl Shape {
    pub(super) const WHITE_NOISE: Self = Self {
        p: 0,
        q: 0,
        constant: false,
    };

    pub(super) fn with_orders(self, p: usize, q: usize) -> Self {
        Self { p, q, ..self }
    }

    /// The number of the optimiser's coordinates.
    pub(super) fn coefficients(self) -> usize {
        self.p + self.q + usize::from(self.constant)
    }

    /// Where a point holds the autoregression.
    fn ar(self) -> Range<usize> {
        0..self.p
    }

    /// Where a point holds the moving average.
    fn ma(self) -> Range<usize> {
        self.p..self.p + self.q
    }
}

/// One model at the maximum of its likelihood.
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

/// A differenced series that is not constant.
pub(super) struct Sample {
    pub(super) values: Vec<f64>,
    /// The values that were guessed before differencing.
    pub(super) gaps: Gaps,
    /// The model's mean is `centre` plus `unit` times its coordinate.
    centre: f64,
    unit: f64,
}

impl Sample {
    pub(super) fn new(values: Vec<f64>, gaps: Gaps) -> Self {
        let standard_error = (summary::variance(&values) / values.len() as f64).sqrt();
        Self {
            centre: summary::mean(&values),
            unit: MEAN_UNIT * standard_error,
            values,
            gaps,
        }
    }

    /// The same values, rounded to about a millionth of their spread.
    ///
    /// On a flat likelihood the optimiser can turn a change in the last digit into another model.
    /// Series that differ only there almost always round to the same bits, and so get the same one.
    pub(super) fn rounded(&self) -> Self {
        const BITS_KEPT: i32 = 20;
        let spread = summary::variance(&self.values).sqrt();
        let places = BITS_KEPT - spread.log2().floor() as i32;
        let round = |&value: &f64| summary::round_to_bits(value, places);
        Self::new(self.values.iter().map(round).collect(), self.gaps.clone())
    }

    /// The number of values, less one for each that was guessed.
    pub(super) fn size(&self) -> usize {
        self.values.len() - self.gaps.places.len()
    }

    /// The estimate, or `None` if its likelihood is not finite. If least squares gives an
    /// autoregression that is not stationary, the search starts from none.
    pub(super) fn estimate(&self, shape: Shape) -> Option<Estimate> {
        let start = self.least_squares(shape);
        let partials = polynomial::partials(&start[shape.ar()]).unwrap_or([0.0; MAX_ORDER]);
        self.maximise_likelihood(shape, start, &partials)
    }

    /// The same, but a start that is not stationary rules the model out, as in R.
    pub(super) fn estimate_if_start_is_stationary(&self, shape: Shape) -> Option<Estimate> {
        let start = self.least_squares(shape);
        let partials = polynomial::partials(&start[shape.ar()])?;
        self.maximise_likelihood(shape, start, &partials)
    }

    /// Whether the roots keep clear of the unit circle and no coefficient has a negative variance.
    pub(super) fn is_regular(&self, estimate: &Estimate) -> bool {
        let roots_are_clear = polynomial::is_stationary(&estimate.phi, ROOT_MARGIN)
            && polynomial::is_invertible(&estimate.theta, ROOT_MARGIN);
        if !roots_are_clear {
            return false;
        }
        let count = estimate.shape.coefficients();
        if count == 0 {
            return true;
        }
        // The inverse Hessian is proportional to the estimates' covariance.
        let objective = |points: &Points| exact_objective(self, estimate.shape, points);
        let hessian = quasi_newton::hessian(&objective, &estimate.minimum.point, count);
        match with_blas(|| hessian.inv()) {
            Ok(covariance) => covariance.diag().iter().all(|&variance| variance >= 0.0),
            Err(_) => false,
        }
    }

    /// The conditional least-squares point, or the origin if that search doesn't converge.
    fn least_squares(&self, shape: Shape) -> Point {
        let objective = |points: &Points| conditional_objective(self, shape, points);
        let minimum = quasi_newton::minimise(&objective, ORIGIN, shape.coefficients());
        if minimum.converged {
            minimum.point
        } else {
            ORIGIN
        }
    }

    /// Starts from these partial autocorrelations, and from the other coordinates of `start`.
    fn maximise_likelihood(
        &self,
        shape: Shape,
        mut start: Point,
        start_partials: &[f64],
    ) -> Option<Estimate> {
        for j in shape.ar() {
            start[j] = start_partials[j].atanh();
        }
        polynomial::make_invertible(&mut start[shape.ma()]);
        let objective = |points: &Points| exact_objective(self, shape, points);
        let mut minimum = quasi_newton::minimise(&objective, start, shape.coefficients());
        polynomial::make_invertible(&mut minimum.point[shape.ma()]);

        // The objective is per observation, and leaves out the normal density's constant.
        let n = self.size() as f64;
        let log_likelihood = -n * (minimum.value + 0.5 * (1.0 + TAU.ln()));
        if !log_likelihood.is_finite() {
            return None;
        }
        // The variance is a parameter too.
        let k = shape.coefficients() as f64 + 1.0;
        let aicc = -2.0 * log_likelihood + 2.0 * k * n / (n - k - 1.0).max(0.0);

        let points: Points = std::array::from_fn(|i| Lanes::all(minimum.point[i]));
        let partials = to_partials(&points[shape.ar()]);
        Some(Estimate {
            shape,
            phi: likelihood::autoregression(&partials[..shape.p]),
            theta: minimum.point[shape.ma()].to_vec(),
            mean: self.mean(shape, &points).first(),
            log_likelihood,
            aicc,
            minimum,
        })
    }

    /// The model's mean at each point.
    #[inline(always)]
    fn mean(&self, shape: Shape, points: &Points) -> Lanes {
        if !shape.constant {
            return Lanes::ZERO;
        }
        let coordinate = points[shape.p + shape.q];
        Lanes::all(self.centre) + Lanes::all(self.unit) * coordinate
    }
}

/// What least squares minimises, at each point.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn conditional_objective(sample: &Sample, shape: Shape, points: &Points) -> Lanes {
    let (phi, theta) = (&points[shape.ar()], &points[shape.ma()]);
    likelihood::conditional(&sample.values, phi, theta, sample.mean(shape, points))
}

/// What maximum likelihood minimises, at each point.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn exact_objective(sample: &Sample, shape: Shape, points: &Points) -> Lanes {
    let partials = to_partials(&points[shape.ar()]);
    let (partials, theta) = (&partials[..shape.p], &points[shape.ma()]);
    let mean = sample.mean(shape, points);
    if sample.gaps.places.is_empty() {
        likelihood::exact(&sample.values, partials, theta, mean)
    } else {
        sample.gaps.exact(&sample.values, partials, theta, mean)
    }
}

/// Maps free coordinates into (-1, 1), which keeps the autoregression stationary.
#[inline(always)]
fn to_partials(coordinates: &[Lanes]) -> [Lanes; MAX_ORDER] {
    let mut partials = [Lanes::ZERO; MAX_ORDER];
    for (partial, &coordinate) in partials.iter_mut().zip(coordinates) {
        *partial = coordinate.tanh();
        keep_turns_apart();
    }
    partials
}
