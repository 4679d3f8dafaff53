//! Symmetric positive definite matrices with three bands beside the diagonal.

use super::linalg::singular;
use crate::Result;

pub(crate) const WIDTH: usize = 4;

/// Row `i` holds the entries (i, i), (i, i + 1), (i, i + 2) and (i, i + 3).
#[derive(Clone)]
pub(crate) struct Banded(pub(crate) Vec<[f64; WIDTH]>);

/// U' D U with U unit upper triangular: a row holds 1/d, then the entries of U.
pub(crate) struct BandedFactor(Vec<[f64; WIDTH]>);

/// A sparse row: up to four neighbouring coefficients from column `first`.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(crate) first: usize,
    pub(crate) values: [f64; WIDTH],
}

impl Row {
    pub(crate) fn dot(&self, vector: &[f64]) -> f64 {
        self.values
            .iter()
            .zip(&vector[self.first..])
            .map(|(a, b)| a * b)
            .sum()
    }

    pub(crate) fn add_to(&self, vector: &mut [f64], scale: f64) {
        super::linalg::add_scaled(&mut vector[self.first..], scale, &self.values);
    }
}

impl Banded {
    pub(crate) fn zeros(size: usize) -> Self {
        Self(vec![[0.0; WIDTH]; size])
    }

    pub(crate) fn add_outer(&mut self, row: &Row, weight: f64) {
        for (i, target) in self.0[row.first..].iter_mut().take(WIDTH).enumerate() {
            super::linalg::add_scaled(target, weight * row.values[i], &row.values[i..]);
        }
    }

    pub(crate) fn plus(&self, scale: f64, other: &Self) -> Self {
        Self(
            self.0
                .iter()
                .zip(&other.0)
                .map(|(a, b)| std::array::from_fn(|k| a[k] + scale * b[k]))
                .collect(),
        )
    }

    /// The trace of the product of two symmetric matrices.
    pub(crate) fn trace_with(&self, other: &Self) -> f64 {
        self.0
            .iter()
            .zip(&other.0)
            .map(|(a, b)| a[0] * b[0] + 2.0 * (a[1] * b[1] + a[2] * b[2] + a[3] * b[3]))
            .sum()
    }

    pub(crate) fn factor(self) -> Result<BandedFactor> {
        let mut rows = self.0;
        for i in 0..rows.len() {
            let row = rows[i];
            if row[0].is_nan() || row[0] <= 0.0 {
                return Err(singular());
            }
            let inverse = 1.0 / row[0];
            for (k, later) in rows[i + 1..].iter_mut().take(WIDTH - 1).enumerate() {
                super::linalg::add_scaled(later, -row[k + 1] * inverse, &row[k + 1..]);
            }
            rows[i] = [
                inverse,
                row[1] * inverse,
                row[2] * inverse,
                row[3] * inverse,
            ];
        }
        Ok(BandedFactor(rows))
    }
}

impl BandedFactor {
    pub(crate) fn solve(&self, mut values: Vec<f64>) -> Vec<f64> {
        let mut owed = [0.0; 3];
        for (value, row) in values.iter_mut().zip(&self.0) {
            let solved = *value - owed[0];
            owed = [
                owed[1] + row[1] * solved,
                owed[2] + row[2] * solved,
                row[3] * solved,
            ];
            *value = solved * row[0];
        }
        let mut later = [0.0; 3];
        for (value, row) in values.iter_mut().zip(&self.0).rev() {
            *value = *value - row[3] * later[2] - row[2] * later[1] - row[1] * later[0];
            later = [*value, later[0], later[1]];
        }
        values
    }

    /// The central bands of the inverse (Takahashi's recursion).
    pub(crate) fn inverse_bands(&self) -> Banded {
        let mut bands = self.0.clone();
        let (mut a, mut b, mut c) = ([0.0; WIDTH], [0.0; WIDTH], [0.0; WIDTH]);
        for row in bands.iter_mut().rev() {
            let [inverse, u1, u2, u3] = *row;
            let s1 = -(u1 * a[0] + u2 * a[1] + u3 * a[2]);
            let s2 = -(u1 * a[1] + u2 * b[0] + u3 * b[1]);
            let s3 = -(u1 * a[2] + u2 * b[1] + u3 * c[0]);
            *row = [inverse - u1 * s1 - u2 * s2 - u3 * s3, s1, s2, s3];
            (a, b, c) = (*row, a, b);
        }
        Banded(bands)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::{linalg::invert, random::Stream};
    use ndarray::Array2;

    #[test]
    fn solve_and_inverse_match_dense_ones() {
        let (mut stream, mut banded) = (Stream::new(1, 0), Banded::zeros(9));
        for i in 0..30 {
            banded.add_outer(
                &Row {
                    first: i % 6,
                    values: std::array::from_fn(|_| stream.normal()),
                },
                0.7,
            );
        }
        let entry = |m: &Banded, i: usize, j: usize| m.0[i.min(j)].get(i.abs_diff(j)).copied();
        let dense = invert(&Array2::from_shape_fn((9, 9), |(i, j)| {
            entry(&banded, i, j).unwrap_or(0.0)
        }))
        .unwrap();
        let factor = banded.factor().unwrap();
        let (bands, solution) = (factor.inverse_bands(), factor.solve(vec![1.0; 9]));
        for ((i, j), value) in dense.indexed_iter() {
            assert!(entry(&bands, i, j).is_none_or(|band| (band - value).abs() < 1e-10));
            assert!((solution[i] - dense.row(i).sum()).abs() < 1e-10);
        }
    }
}
