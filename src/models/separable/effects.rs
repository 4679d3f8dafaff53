//! The mean's design over the leading modes, which are all but the last.
//!
//! A *curve* is the cells that share a level of every leading mode. The design E has a row for each
//! curve and a column for each effect, with a 1 where the curve has that effect's level.

use crate::numeric::linalg::add_scaled;
use crate::numeric::tensor::flatten;
use ndarray::Array2;

/// The level that an effect belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Effect {
    mode: usize,
    level: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Effects {
    /// In order of mode and level.
    all: Vec<Effect>,
    /// For each curve, its effects' places in `all`.
    by_curve: Vec<Vec<usize>>,
}

impl Effects {
    pub(super) fn new(leading_shape: &[usize]) -> Self {
        let mut all = Vec::new();
        for (mode, &size) in leading_shape.iter().enumerate() {
            // The first mode's effects hold the intercept, so each later mode has one fewer.
            let first_level = if mode == 0 { 0 } else { 1 };
            for level in first_level..size {
                all.push(Effect { mode, level });
            }
        }
        let mut by_curve = Vec::new();
        for curve in ndarray::indices(leading_shape) {
            let mut places = Vec::new();
            for mode in 0..leading_shape.len() {
                let level = curve[mode];
                if let Ok(place) = all.binary_search(&Effect { mode, level }) {
                    places.push(place);
                }
            }
            by_curve.push(places);
        }
        Self { all, by_curve }
    }

    pub(super) fn count(&self) -> usize {
        self.all.len()
    }

    pub(super) fn curves(&self) -> usize {
        self.by_curve.len()
    }

    /// The numbers of the effects that a curve has.
    pub(super) fn of_curve(&self, curve: usize) -> &[usize] {
        &self.by_curve[curve]
    }

    /// E' v, for a value of each curve: each effect's total over its curves.
    pub(super) fn totals(&self, values: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; self.count()];
        for (value, effects) in values.iter().zip(&self.by_curve) {
            for &effect in effects {
                totals[effect] += value;
            }
        }
        totals
    }

    /// E C, flat, where C has a row for each effect: each curve as the sum of its effects' rows.
    pub(super) fn add_up(&self, rows: Array2<f64>) -> Vec<f64> {
        let length = rows.ncols();
        let rows = flatten(rows);
        let mut cells = vec![0.0; self.curves() * length];
        for (curve, effects) in cells.chunks_mut(length).zip(&self.by_curve) {
            for &effect in effects {
                add_scaled(curve, 1.0, &rows[effect * length..][..length]);
            }
        }
        cells
    }

    /// E' (⊗ precisions) E. An effect's column is a Kronecker product of vectors of ones and one
    /// indicator, so each entry is a product of the precisions' entries and sums.
    pub(super) fn gram(&self, precisions: &[Array2<f64>]) -> Array2<f64> {
        let mode_sums: Vec<f64> = precisions.iter().map(|matrix| matrix.sum()).collect();
        let whole_sum: f64 = mode_sums.iter().product();
        let mut row_shares = Vec::new();
        for &Effect { mode, level } in &self.all {
            row_shares.push(precisions[mode].row(level).sum() / mode_sums[mode]);
        }
        Array2::from_shape_fn((self.count(), self.count()), |(a, b)| {
            let Effect { mode, level } = self.all[a];
            let other = self.all[b];
            if other.mode == mode {
                whole_sum * precisions[mode][[level, other.level]] / mode_sums[mode]
            } else {
                whole_sum * row_shares[a] * row_shares[b]
            }
        })
    }
}
