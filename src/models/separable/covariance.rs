//! The covariance of a whole array.

use super::checks::{check_mode_size, complete_values};
use super::mode_covariance::ModeCovariance;
use super::whitening::Roots;
use crate::numeric::random::Stream;
use crate::numeric::tensor::shaped;
use crate::{Error, Result, limits};
use ndarray::ArrayD;
use serde::{Deserialize, Serialize};

/// A normal array with mean zero and a separable covariance: the paper's equation (1).
///
/// ```text
/// Cov(Y[a, b, ...], Y[a', b', ...]) = Σ₀[a, a'] Σ₁[b, b'] ...
/// ```
///
/// Σᵢ is mode i's [`ModeCovariance`]. Multiplying one by a number and dividing another by it
/// changes nothing; [`unit_trace`](Self::unit_trace) removes that freedom. Deserialising makes the
/// same checks as [`new`](Self::new).
///
/// ```
/// use graunt::prelude::*;
/// let rows = ModeCovariance::Factor(array![[1.0], [0.8], [0.6], [0.4]], Array1::ones(4) * 0.2);
/// let model = Separable::new(vec![rows, ModeCovariance::Diagonal(Array1::ones(50))])?;
/// assert!(model.log_likelihood(&model.simulate(1)?)? < 0.0);
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "StoredSeparable", try_from = "StoredSeparable")]
pub struct Separable {
    modes: Vec<ModeCovariance>,
}

/// What a file holds.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Separable")]
struct StoredSeparable {
    modes: Vec<ModeCovariance>,
}

impl From<Separable> for StoredSeparable {
    fn from(model: Separable) -> Self {
        Self { modes: model.modes }
    }
}

impl TryFrom<StoredSeparable> for Separable {
    type Error = Error;

    fn try_from(stored: StoredSeparable) -> Result<Self> {
        Self::new(stored.modes)
    }
}

impl Separable {
    /// From each mode's covariance.
    ///
    /// # Errors
    /// If there are no modes, one is not a symmetric positive definite matrix, or the array or a
    /// mode's matrix would pass [`limits::CELLS`].
    pub fn new(modes: Vec<ModeCovariance>) -> Result<Self> {
        if modes.is_empty() {
            return Err(Error::data(
                "covariance",
                "it has no modes",
                "Give one or more",
            ));
        }
        for (i, mode) in modes.iter().enumerate() {
            check_mode_size(mode.size())?;
            if !mode.is_valid() {
                return Err(Error::data(
                    format!("mode {i}"),
                    "its covariance is not a symmetric positive definite matrix",
                    "Check its shape and its variances",
                ));
            }
        }
        let model = Self { modes };
        limits::check_cells("the array", &model.shape())?;
        Ok(model)
    }

    /// Each mode's covariance.
    pub fn modes(&self) -> &[ModeCovariance] {
        &self.modes
    }

    /// Each mode's size.
    pub fn shape(&self) -> Vec<usize> {
        self.modes.iter().map(ModeCovariance::size).collect()
    }

    /// Each mode's rank.
    pub fn ranks(&self) -> Vec<usize> {
        self.modes.iter().map(ModeCovariance::rank).collect()
    }

    /// The free parameters. The modes share one scale.
    pub fn parameters(&self) -> usize {
        let with_own_scales: usize = self.modes.iter().map(ModeCovariance::parameters).sum();
        with_own_scales - self.modes.len() + 1
    }

    /// The sum of all cells' variances, and the modes scaled to a trace of 1, which is unique.
    pub fn unit_trace(&self) -> (f64, Vec<ModeCovariance>) {
        let mut total_variance = 1.0;
        let mut scaled = Vec::new();
        for mode in &self.modes {
            let trace = mode.matrix().diag().sum();
            total_variance *= trace;
            scaled.push(mode.scaled(1.0 / trace));
        }
        (total_variance, scaled)
    }

    /// One draw.
    ///
    /// # Errors
    /// If the variances are so large that the draw overflows.
    pub fn simulate(&self, seed: u64) -> Result<ArrayD<f64>> {
        let shape = self.shape();
        let mut white = vec![0.0; shape.iter().product()];
        Stream::new(seed, 0).fill_normal(&mut white);
        let values = Roots::new(&self.modes)?.colour(&white);
        if values.iter().any(|value| !value.is_finite()) {
            return Err(overflow());
        }
        Ok(shaped(&shape, values))
    }

    /// The log density of a complete array.
    ///
    /// # Errors
    /// If the array has another shape or a missing cell, or the scales are so far apart that the
    /// density can't be computed.
    pub fn log_likelihood(&self, array: &ArrayD<f64>) -> Result<f64> {
        if array.shape() != self.shape() {
            return Err(Error::data(
                "array",
                format!("its shape is {:?}", array.shape()),
                format!("The covariance is for {:?}", self.shape()),
            ));
        }
        let roots = Roots::new(&self.modes)?;
        let white = roots.whiten(&complete_values(array)?);
        let log_likelihood = roots.log_likelihood(&white);
        if log_likelihood.is_nan() {
            return Err(overflow());
        }
        Ok(log_likelihood)
    }
}

fn overflow() -> Error {
    Error::data(
        "covariance",
        "its scale makes the arithmetic overflow",
        "Use units in which the variances are nearer 1",
    )
}
