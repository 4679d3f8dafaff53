//! The other way to extend factor analysis to arrays, from the paper's Appendix B.

use super::{ModeCovariance, Separable};
use crate::numeric::random::Stream;
use crate::numeric::tensor::{multiply_modes, shaped};
use crate::{Error, Result};
use ndarray::{Array1, Array2, ArrayD};

/// A small core of factors spread by each mode's loadings, plus independent noise. The covariance,
/// ⊗ΛΛ' + ⊗D², is not separable.
#[derive(Clone, Debug)]
pub struct CoreFactor {
    loadings: Vec<Array2<f64>>,
    unique: Vec<Array1<f64>>,
}

impl CoreFactor {
    /// With the same Λ and D² as a separable model whose modes all have factors.
    pub fn like(model: &Separable) -> Result<Self> {
        let parts = |mode: &ModeCovariance| match mode {
            ModeCovariance::Factor(loadings, unique)
                if !loadings.is_empty() && unique.iter().all(|&d| d >= 0.0) =>
            {
                Ok((loadings.clone(), unique.clone()))
            }
            _ => Err(Error::data(
                "covariance",
                "a mode has no factors",
                "Give every mode loadings and unique variances",
            )),
        };
        let (loadings, unique) = model.modes().iter().map(parts).collect::<Result<_>>()?;
        Ok(Self { loadings, unique })
    }

    /// The covariance of two cells, each given by its level on every mode.
    pub fn covariance(&self, first: &[usize], second: &[usize]) -> Result<f64> {
        let modes = 0..self.unique.len();
        if let Some(cell) = [first, second].into_iter().find(|cell| {
            cell.len() != modes.end || modes.clone().any(|i| cell[i] >= self.unique[i].len())
        }) {
            return Err(Error::setting(
                "The cell",
                format!("{cell:?}"),
                "Give a level, counted from 0, for each mode",
            ));
        }
        let common: f64 = modes
            .clone()
            .map(|i| {
                self.loadings[i]
                    .row(first[i])
                    .dot(&self.loadings[i].row(second[i]))
            })
            .product();
        Ok(common
            + if first == second {
                modes.map(|i| self.unique[i][first[i]]).product()
            } else {
                0.0
            })
    }

    /// One draw.
    pub fn simulate(&self, seed: u64) -> ArrayD<f64> {
        let mut stream = Stream::new(seed, 0);
        let mut spread = |matrices: &[Array2<f64>]| {
            let draws: Vec<f64> = (0..matrices.iter().map(Array2::ncols).product())
                .map(|_| stream.normal())
                .collect();
            shaped(
                &matrices.iter().map(Array2::nrows).collect::<Vec<_>>(),
                multiply_modes(&draws, matrices),
            )
        };
        spread(&self.loadings)
            + spread(
                &self
                    .unique
                    .iter()
                    .map(|d| Array2::from_diag(&d.sqrt()))
                    .collect::<Vec<_>>(),
            )
    }
}
