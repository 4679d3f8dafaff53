//! The pass over the modes that both estimators make.
//!
//! Arrays are flat and row-major here. To *whiten* a mode is to multiply it by the inverse of its
//! covariance's Cholesky factor, which leaves its levels independent with variance 1.

use super::mode_covariance::ModeCovariance;
use crate::Result;
use crate::numeric::linalg::{cholesky, dot, invert_lower};
use crate::numeric::products::GuardedDot;
use crate::numeric::tensor::{as_matrix, multiply_and_rotate, multiply_modes};
use ndarray::{Array2, ArrayView2};
use std::f64::consts::TAU;

/// Each mode's Cholesky factor and its inverse.
#[derive(Clone)]
pub(super) struct Roots {
    roots: Vec<Array2<f64>>,
    inverses: Vec<Array2<f64>>,
}

impl Roots {
    pub(super) fn new(modes: &[ModeCovariance]) -> Result<Self> {
        let mut roots = Vec::new();
        let mut inverses = Vec::new();
        for mode in modes {
            let root = cholesky(&mode.matrix())?;
            inverses.push(invert_lower(&root)?);
            roots.push(root);
        }
        Ok(Self { roots, inverses })
    }

    pub(super) fn whiten(&self, residuals: &[f64]) -> Vec<f64> {
        multiply_modes(residuals, &self.inverses)
    }

    /// Turns standard normal draws into draws with this covariance.
    pub(super) fn colour(&self, draws: &[f64]) -> Vec<f64> {
        multiply_modes(draws, &self.roots)
    }

    /// Turns standard normal draws into draws whose covariance is the precision.
    pub(super) fn perturbation(&self, draws: &[f64]) -> Vec<f64> {
        let transpose = |inverse: &Array2<f64>| inverse.t().to_owned();
        let transposes: Vec<_> = self.inverses.iter().map(transpose).collect();
        multiply_modes(draws, &transposes)
    }

    /// The inverse of each mode's covariance.
    pub(super) fn precisions(&self) -> Vec<Array2<f64>> {
        self.inverses
            .iter()
            .map(|inverse| inverse.t().dot(inverse))
            .collect()
    }

    /// The log density of the array that whitens to `white`.
    pub(super) fn log_likelihood(&self, white: &[f64]) -> f64 {
        // Half the log determinant of the Kronecker product, divided by the number of cells.
        let mut log_scale = 0.0;
        for root in &self.roots {
            log_scale += root.diag().ln().sum() / root.nrows() as f64;
        }
        let cells = white.len() as f64;
        -cells * (log_scale + 0.5 * TAU.ln()) - 0.5 * dot(white, white)
    }

    /// Replaces each mode's covariance in turn by what `update` makes of the array whitened in the
    /// others, and returns the array whitened in all.
    ///
    /// It is whitened once. After that each mode costs one product, which swaps its old factor for
    /// the new and brings the next mode first.
    pub(super) fn sweep(
        &mut self,
        residuals: &[f64],
        mut update: impl FnMut(usize, Unfolded) -> Result<Array2<f64>>,
    ) -> Result<Vec<f64>> {
        let mut white = self.whiten(residuals);
        for mode in 0..self.roots.len() {
            let old_root = &self.roots[mode];
            let unfolded = Unfolded {
                root: old_root,
                white: as_matrix(&white, old_root.nrows()),
            };
            let new_root = cholesky(&update(mode, unfolded)?)?;
            let new_inverse = invert_lower(&new_root)?;
            white = multiply_and_rotate(&white, &new_inverse.dot(old_root));
            self.roots[mode] = new_root;
            self.inverses[mode] = new_inverse;
        }
        Ok(white)
    }
}

/// The array whitened in all modes but one, with that mode's levels in rows: equation (3). By
/// equation (4), its columns are independent draws with that mode's covariance.
pub(super) struct Unfolded<'a> {
    root: &'a Array2<f64>,
    /// Whitened in this mode too, which `root` undoes.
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
        let white_scatter = self.white.dot(&self.white.t());
        self.root.dot(&white_scatter).dot(&self.root.t())
    }

    /// The scatter divided by the number of columns.
    pub(super) fn sample_covariance(&self) -> Array2<f64> {
        self.scatter() / self.columns() as f64
    }
}
