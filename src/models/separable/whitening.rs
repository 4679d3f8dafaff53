//! The pass over the modes that both estimators make.

use super::ModeCovariance;
use crate::Result;
use crate::numeric::linalg::{cholesky, dot, invert_lower};
use crate::numeric::tensor::{as_matrix, multiply_and_rotate, multiply_modes};
use ndarray::{Array2, ArrayView2};

/// Each mode's Cholesky factor and its inverse.
#[derive(Clone)]
pub(super) struct Roots {
    pub(super) roots: Vec<Array2<f64>>,
    inverses: Vec<Array2<f64>>,
}

/// The array whitened in all modes but one, with that mode's levels in rows.
pub(super) struct Unfolded<'a> {
    root: &'a Array2<f64>,
    white: ArrayView2<'a, f64>,
}

impl Unfolded<'_> {
    pub(super) fn columns(&self) -> usize {
        self.white.ncols()
    }

    pub(super) fn matrix(&self) -> Array2<f64> {
        self.root.dot(&self.white)
    }

    /// The matrix times its transpose.
    pub(super) fn scatter(&self) -> Array2<f64> {
        self.root
            .dot(&self.white.dot(&self.white.t()))
            .dot(&self.root.t())
    }
}

impl Roots {
    pub(super) fn new(modes: &[ModeCovariance]) -> Result<Self> {
        let roots = modes
            .iter()
            .map(|mode| cholesky(&mode.matrix()))
            .collect::<Result<Vec<_>>>()?;
        Ok(Self {
            inverses: roots.iter().map(invert_lower).collect::<Result<_>>()?,
            roots,
        })
    }

    pub(super) fn whiten(&self, residuals: &[f64]) -> Vec<f64> {
        multiply_modes(residuals, &self.inverses)
    }

    /// Turns standard normal draws into draws whose covariance is the precision.
    pub(super) fn perturbation(&self, draws: &[f64]) -> Vec<f64> {
        multiply_modes(
            draws,
            &self
                .inverses
                .iter()
                .map(|inverse| inverse.t().to_owned())
                .collect::<Vec<_>>(),
        )
    }

    pub(super) fn precisions(&self) -> Vec<Array2<f64>> {
        self.inverses
            .iter()
            .map(|inverse| inverse.t().dot(inverse))
            .collect()
    }

    pub(super) fn log_likelihood(&self, white: &[f64]) -> f64 {
        let per_cell: f64 = self
            .roots
            .iter()
            .map(|root| root.diag().ln().sum() / root.nrows() as f64)
            .sum();
        -(white.len() as f64) * (per_cell + 0.5 * std::f64::consts::TAU.ln())
            - 0.5 * dot(white, white)
    }

    /// Replaces each mode's covariance in turn by what `update` makes of the array whitened in the
    /// others, and returns the array whitened in all. It is whitened once; after that each mode
    /// costs one product, which swaps its old factor for the new and brings the next mode first.
    pub(super) fn sweep(
        &mut self,
        residuals: &[f64],
        mut update: impl FnMut(usize, Unfolded) -> Result<Array2<f64>>,
    ) -> Result<Vec<f64>> {
        let mut white = self.whiten(residuals);
        for (i, (root, inverse)) in self.roots.iter_mut().zip(&mut self.inverses).enumerate() {
            let new = cholesky(&update(
                i,
                Unfolded {
                    root,
                    white: as_matrix(&white, root.nrows()),
                },
            )?)?;
            *inverse = invert_lower(&new)?;
            white = multiply_and_rotate(&white, &inverse.dot(root));
            *root = new;
        }
        Ok(white)
    }
}
