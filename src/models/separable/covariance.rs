//! The covariance model.

use super::whitening::Roots;
use crate::numeric::linalg::{cholesky, correlation};
use crate::numeric::random::Stream;
use crate::numeric::tensor::{multiply_modes, shaped};
use crate::{Error, Result, limits};
use ndarray::{Array1, Array2, ArrayD};
use serde::{Deserialize, Serialize};

/// One mode's covariance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ModeCovariance {
    /// Variances alone.
    Diagonal(Array1<f64>),
    /// The loadings Λ, levels by factors, and the unique variances D².
    Factor(Array2<f64>, Array1<f64>),
    /// Any positive definite matrix.
    Unstructured(Array2<f64>),
}

impl ModeCovariance {
    /// The number of levels.
    pub fn size(&self) -> usize {
        match self {
            Self::Diagonal(unique) | Self::Factor(_, unique) => unique.len(),
            Self::Unstructured(matrix) => matrix.nrows(),
        }
    }

    /// 0, the number of factors, or the size.
    pub fn rank(&self) -> usize {
        match self {
            Self::Diagonal(_) => 0,
            Self::Factor(loadings, _) => loadings.ncols(),
            Self::Unstructured(matrix) => matrix.nrows(),
        }
    }

    /// The matrix.
    pub fn matrix(&self) -> Array2<f64> {
        match self {
            Self::Diagonal(unique) => Array2::from_diag(unique),
            Self::Factor(loadings, unique) => {
                loadings.dot(&loadings.t()) + Array2::from_diag(unique)
            }
            Self::Unstructured(matrix) => matrix.clone(),
        }
    }

    /// The matrix scaled to a unit diagonal.
    pub fn correlation(&self) -> Array2<f64> {
        correlation(&self.matrix())
    }

    /// The free parameters, less those of the loadings' rotation.
    pub fn parameters(&self) -> usize {
        let (m, k) = (self.size(), self.rank().min(self.size()));
        (m * (k + 1) - k * k.saturating_sub(1) / 2).min(m * (m + 1) / 2)
    }

    pub(super) fn scaled(&self, by: f64) -> Self {
        match self {
            Self::Diagonal(unique) => Self::Diagonal(unique * by),
            Self::Factor(loadings, unique) => Self::Factor(loadings * by.sqrt(), unique * by),
            Self::Unstructured(matrix) => Self::Unstructured(matrix * by),
        }
    }

    fn is_valid(&self) -> bool {
        let shaped = match self {
            Self::Diagonal(_) => true,
            Self::Factor(loadings, unique) => loadings.nrows() == unique.len(),
            Self::Unstructured(matrix) => {
                matrix.is_square()
                    && (matrix - &matrix.t()).abs().sum() <= 1e-8 * matrix.abs().sum()
            }
        };
        shaped && self.size() > 0 && cholesky(&self.matrix()).is_ok()
    }
}

/// A normal array with mean zero and a separable covariance.
///
/// ```
/// use graunt::prelude::*;
/// let rows = ModeCovariance::Factor(array![[1.0], [0.8], [0.6], [0.4]], array![0.2, 0.2, 0.2, 0.2]);
/// let model = Separable::new(vec![rows, ModeCovariance::Diagonal(Array1::ones(50))])?;
/// assert!(model.log_likelihood(&model.simulate(1)?)? < 0.0);
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Separable {
    pub(super) modes: Vec<ModeCovariance>,
}

impl Separable {
    /// From each mode's covariance, which must be positive definite.
    pub fn new(modes: Vec<ModeCovariance>) -> Result<Self> {
        if modes.is_empty() {
            return Err(Error::data(
                "covariance",
                "it has no modes",
                "Give one or more",
            ));
        }
        if let Some(i) = modes.iter().position(|mode| !mode.is_valid()) {
            return Err(Error::data(
                format!("mode {i}"),
                "its covariance is not a symmetric positive definite matrix",
                "Check its shape and its variances",
            ));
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
        self.modes
            .iter()
            .map(|mode| mode.parameters() - 1)
            .sum::<usize>()
            + 1
    }

    /// The sum of all cells' variances, and the modes scaled to a trace of 1, which is unique.
    pub fn unit_trace(&self) -> (f64, Vec<ModeCovariance>) {
        let traces: Vec<f64> = self
            .modes
            .iter()
            .map(|mode| mode.matrix().diag().sum())
            .collect();
        (
            traces.iter().product(),
            self.modes
                .iter()
                .zip(&traces)
                .map(|(mode, trace)| mode.scaled(1.0 / trace))
                .collect(),
        )
    }

    /// One draw.
    pub fn simulate(&self, seed: u64) -> Result<ArrayD<f64>> {
        let mut draws = vec![0.0; self.shape().iter().product()];
        Stream::new(seed, 0).fill_normal(&mut draws);
        Ok(shaped(
            &self.shape(),
            multiply_modes(&draws, &Roots::new(&self.modes)?.roots),
        ))
    }

    /// The log density of a complete array.
    pub fn log_likelihood(&self, array: &ArrayD<f64>) -> Result<f64> {
        if array.shape() != self.shape() {
            return Err(Error::data(
                "array",
                format!("its shape is {:?}", array.shape()),
                format!("The covariance is for {:?}", self.shape()),
            ));
        }
        let roots = Roots::new(&self.modes)?;
        Ok(roots.log_likelihood(&roots.whiten(&super::complete(array)?)))
    }
}
