//! A cubic spline over a table's ages.

use super::basis::Basis;
use crate::numeric::banded::{Banded, Row};

const MOST_BREAKS: usize = 30;

/// What all of a table's periods share.
pub(super) struct Spline {
    /// The basis, with a row for each age.
    pub(super) rows: Vec<Row>,
    pub(super) roughness: Banded,
    /// From this coefficient on none may be below the one before, which makes the curve rise.
    pub(super) first_rising: usize,
}

impl Spline {
    /// A spline over these points, which may not fall from `points[first_rising_age]` on.
    pub(super) fn new(points: &[f64], first_rising_age: usize) -> Self {
        // A cubic spline has two more coefficients than breaks, and they can't outnumber the ages.
        let count = MOST_BREAKS.min(points.len() - 2);
        let last = points.len() - 1;
        let breaks: Vec<f64> = (0..count).map(|i| points[i * last / (count - 1)]).collect();
        let basis = Basis::new(&breaks);
        let rows: Vec<Row> = points.iter().map(|&x| basis.row(x)).collect();
        let first_rising = match rows.get(first_rising_age) {
            Some(row) => row.first + 1,
            None => basis.len(),
        };
        Self {
            rows,
            roughness: basis.roughness(),
            first_rising,
        }
    }

    /// The value at each age.
    pub(super) fn curve(&self, coefficients: &[f64]) -> Vec<f64> {
        self.rows.iter().map(|row| row.dot(coefficients)).collect()
    }
}
