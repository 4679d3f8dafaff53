//! Principal components of curves, with a weight for each period.

use crate::Result;
use crate::arrays::svd;
use crate::numeric::products::GuardedDot;
use ndarray::{Array1, Array2, ArrayView2, Axis, s};

/// An eigenvalue under this share of the first is rounding error.
const LEAST_SHARE: f64 = 1e-13;
/// So is one under this, in squared log rates.
const LEAST_EIGENVALUE: f64 = 1e-24;

/// A central curve, and the directions in which the others depart from it.
pub(crate) struct Basis {
    pub(super) centre: Array1<f64>,
    /// Ages by components. The columns are orthogonal, and have length 1.
    pub(super) components: Array2<f64>,
}

impl Basis {
    /// About the weighted mean. `curves` is ages by periods.
    pub(crate) fn weighted(
        curves: ArrayView2<f64>,
        weights: &Array1<f64>,
        order: usize,
    ) -> Result<Self> {
        let mean = curves.dot(weights) / weights.sum();
        Self::about(mean, curves, weights, order)
    }

    /// The leading singular vectors of the curves less `centre`, each times its weight. There are
    /// fewer than `order` if the curves vary in fewer ways.
    pub(super) fn about(
        centre: Array1<f64>,
        curves: ArrayView2<f64>,
        weights: &Array1<f64>,
        order: usize,
    ) -> Result<Self> {
        let weighted = departures(curves, &centre) * (weights / weights.sum());
        // The covariance's eigenvectors would lose twice as many digits of the last components.
        let (vectors, sizes, _) = svd(&weighted)?;
        let values = sizes.pow2();
        let least = LEAST_EIGENVALUE.max(LEAST_SHARE * values[0]);
        let rank = values.iter().filter(|&&value| value > least).count();
        let components = vectors.slice(s![.., ..order.min(rank)]).to_owned();
        Ok(Self { centre, components })
    }

    /// Each curve's coordinates, as components by periods.
    pub(super) fn scores(&self, curves: ArrayView2<f64>) -> Array2<f64> {
        self.components.t().dot(&departures(curves, &self.centre))
    }
}

/// Each curve less `centre`.
pub(super) fn departures(curves: ArrayView2<f64>, centre: &Array1<f64>) -> Array2<f64> {
    &curves - &centre.view().insert_axis(Axis(1))
}
