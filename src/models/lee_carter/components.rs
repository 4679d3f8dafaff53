//! The singular value decomposition, as age patterns with their indices.

use crate::Result;
use crate::data::Mortality;
use crate::integrity::Parts;
use crate::numeric::linalg;
use crate::numeric::products::GuardedDot;
use crate::numeric::threads::with_blas;
use ndarray::{Array1, Array2};
use ndarray_linalg::{JobSvd, SVDDC};
use serde::{Deserialize, Serialize};

/// Loadings whose sum is nearer zero than this can't be scaled by it.
const LEAST_SUM: f64 = 1e-6;

/// One age pattern with its index.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Component {
    /// The loading of each age.
    pub b: Array1<f64>,
    /// The index of each period.
    pub k: Array1<f64>,
    /// Its share of the centred log rates' sum of squares, before any adjustment.
    pub share: f64,
}

impl Component {
    /// Checks that it has the table's ages and periods.
    pub(crate) fn check(&self, parts: Parts, data: &Mortality) -> Result<()> {
        parts.array("b", &self.b, &[data.ages().len()])?;
        parts.array("k", &self.k, &[data.periods().len()])
    }
}

/// The leading components of a matrix of ages by periods. The first's loadings sum to 1, unless
/// they nearly cancel; the others' have length 1.
pub(crate) fn decompose(matrix: &Array2<f64>, count: usize) -> Result<Vec<Component>> {
    let Ok((Some(left), values, Some(right))) = with_blas(|| matrix.svddc(JobSvd::Some)) else {
        return Err(linalg::singular());
    };
    let total = values.dot(&values);
    let component = |i: usize| {
        let sum = left.column(i).sum();
        let scale = if i == 0 && sum.abs() > LEAST_SUM {
            sum
        } else {
            sum.signum()
        };
        Component {
            b: &left.column(i) / scale,
            k: &right.row(i) * (values[i] * scale),
            share: if total > 0.0 {
                values[i].powi(2) / total
            } else {
                0.0
            },
        }
    };
    Ok((0..count).map(component).collect())
}
