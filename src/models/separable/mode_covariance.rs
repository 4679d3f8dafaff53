//! The covariance between one mode's levels.

use super::checks::check_mode_size;
use crate::numeric::linalg::{cholesky, correlation};
use crate::numeric::products::GuardedDot;
use ndarray::{Array1, Array2};
use serde::{Deserialize, Serialize};

/// A matrix may differ from its transpose by this share of its size, in sums of absolute values.
const ASYMMETRY: f64 = 1e-8;

/// One mode's covariance.
///
/// Any arrays can be put in a variant, and no method panics on them.
/// [`Separable::new`](super::Separable::new) says whether they make a covariance.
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

    /// The matrix, levels by levels: D², ΛΛ' + D², or the one given.
    ///
    /// It is empty if the arrays' shapes don't make a square matrix, or if it would pass
    /// [`limits::CELLS`](crate::limits::CELLS).
    pub fn matrix(&self) -> Array2<f64> {
        if !self.has_usable_shape() {
            return Array2::zeros((0, 0));
        }
        match self {
            Self::Diagonal(unique) => Array2::from_diag(unique),
            Self::Factor(loadings, unique) => {
                loadings.dot(&loadings.t()) + Array2::from_diag(unique)
            }
            Self::Unstructured(matrix) => matrix.clone(),
        }
    }

    /// The matrix scaled to a unit diagonal.
    ///
    /// It is empty if [`matrix`](Self::matrix) is, or if that has an entry that is not finite or a
    /// variance that is not positive.
    pub fn correlation(&self) -> Array2<f64> {
        let matrix = self.matrix();
        let is_finite = matrix.iter().all(|entry| entry.is_finite());
        if is_finite && matrix.diag().iter().all(|&variance| variance > 0.0) {
            correlation(&matrix)
        } else {
            Array2::zeros((0, 0))
        }
    }

    /// The free parameters, less those of the loadings' rotation. For m levels and k factors that
    /// is m (k + 1) - k (k - 1) / 2, and at most m (m + 1) / 2.
    pub fn parameters(&self) -> usize {
        // Wide, since an array with no columns can have any number of rows.
        let m = self.size() as u128;
        let k = self.rank().min(self.size()) as u128;
        let rotations = k * k.saturating_sub(1) / 2;
        let with_factors = m * (k + 1) - rotations;
        let unstructured = m * (m + 1) / 2;
        usize::try_from(with_factors.min(unstructured)).unwrap_or(usize::MAX)
    }

    /// Each level's variance.
    pub(super) fn variances(&self) -> Array1<f64> {
        self.matrix().diag().to_owned()
    }

    /// With the whole matrix multiplied by `by`.
    pub(super) fn scaled(&self, by: f64) -> Self {
        match self {
            Self::Diagonal(unique) => Self::Diagonal(unique * by),
            Self::Factor(loadings, unique) => Self::Factor(loadings * by.sqrt(), unique * by),
            Self::Unstructured(matrix) => Self::Unstructured(matrix * by),
        }
    }

    /// Whether the matrix is symmetric and positive definite.
    pub(super) fn is_valid(&self) -> bool {
        self.has_usable_shape() && self.is_symmetric() && cholesky(&self.matrix()).is_ok()
    }

    fn has_usable_shape(&self) -> bool {
        let is_square = match self {
            Self::Diagonal(_) => true,
            Self::Factor(loadings, unique) => loadings.nrows() == unique.len(),
            Self::Unstructured(matrix) => matrix.is_square(),
        };
        is_square && self.size() > 0 && check_mode_size(self.size()).is_ok()
    }

    fn is_symmetric(&self) -> bool {
        let Self::Unstructured(matrix) = self else {
            return true;
        };
        (matrix - &matrix.t()).abs().sum() <= ASYMMETRY * matrix.abs().sum()
    }
}
