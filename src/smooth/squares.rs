//! The penalised least-squares spline.
//!
//! With basis B, weights W, roughness R and penalty λ, the coefficients c solve
//! (B'WB + λR) c = B'Wy.

use super::active_set::nearest_rising;
use super::basis::Basis;
use super::observations::Observations;
use crate::Result;
use crate::numeric::banded::{Banded, BandedFactor, Row};
use crate::numeric::optimise::minimise_on;

const MOST_BREAKS: usize = 30;

// The search for log λ: a grid between these ends, then golden sections.
const LEAST_LOG_PENALTY: f64 = -14.0;
const MOST_LOG_PENALTY: f64 = 8.0;
const GRID_POINTS: usize = 12;
const SECTIONS: usize = 8;

/// What all of a table's periods share.
pub(super) struct Spline {
    /// B, with a row for each age.
    rows: Vec<Row>,
    roughness: Banded,
    /// From this coefficient on none may be below the one before, which makes the curve rise.
    first_rising: usize,
}

/// One period's normal equations, before the penalty is added.
struct Equations {
    /// B'WB.
    gram: Banded,
    /// B'Wy.
    right: Vec<f64>,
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

    /// The curve at each age. The penalty is chosen first, and the constraint is imposed after.
    pub(super) fn fit(&self, observed: &Observations) -> Result<Vec<f64>> {
        let equations = self.equations(observed);
        let log_penalty = minimise_on(
            |log_penalty| self.cross_validation(observed, &equations, log_penalty),
            LEAST_LOG_PENALTY,
            MOST_LOG_PENALTY,
            GRID_POINTS,
            SECTIONS,
        );
        let factor = self.factor(&equations, log_penalty)?;
        let free = factor.solve(equations.right);
        let coefficients = nearest_rising(&factor, &free, self.first_rising)?;
        Ok(self.rows.iter().map(|row| row.dot(&coefficients)).collect())
    }

    fn equations(&self, observed: &Observations) -> Equations {
        let size = self.roughness.size();
        let mut gram = Banded::zeros(size);
        let mut right = vec![0.0; size];
        for (age, row) in self.rows.iter().enumerate() {
            let weight = observed.weights[age];
            gram.add_outer(row, weight);
            row.add_to(&mut right, weight * observed.values[age]);
        }
        Equations { gram, right }
    }

    /// Factors B'WB + λR.
    fn factor(&self, equations: &Equations, log_penalty: f64) -> Result<BandedFactor> {
        let penalised = equations.gram.plus(log_penalty.exp(), &self.roughness);
        penalised.factor()
    }

    /// The generalised cross-validation score, Σ w (y - f)² / (n - trace H)², where the hat matrix
    /// H takes y to f. It is infinite for a penalty that can't be used.
    fn cross_validation(
        &self,
        observed: &Observations,
        equations: &Equations,
        log_penalty: f64,
    ) -> f64 {
        let Ok(factor) = self.factor(equations, log_penalty) else {
            return f64::INFINITY;
        };
        // H has the trace of (B'WB + λR)⁻¹ B'WB, which needs only the inverse's central bands.
        let trace = factor.inverse_bands().trace_with(&equations.gram);
        let freedom = observed.used as f64 - trace;
        if freedom < 1.0 {
            return f64::INFINITY;
        }
        let coefficients = factor.solve(equations.right.clone());
        let mut squares = 0.0;
        for (age, row) in self.rows.iter().enumerate() {
            let error = observed.values[age] - row.dot(&coefficients);
            squares += observed.weights[age] * error.powi(2);
        }
        squares / freedom.powi(2)
    }
}
