//! The penalised least-squares spline.
//!
//! With basis B, weights W, roughness R and penalty λ, the coefficients c solve
//! (B'WB + λR) c = B'Wy.

use super::active_set::nearest_rising;
use super::observations::Observations;
use super::spline::Spline;
use crate::Result;
use crate::numeric::banded::{Banded, BandedFactor};
use crate::numeric::optimise::minimise_on;

// The search for log λ: a grid between these ends, then golden sections.
const LEAST_LOG_PENALTY: f64 = -14.0;
const MOST_LOG_PENALTY: f64 = 8.0;
const GRID_POINTS: usize = 12;
const SECTIONS: usize = 8;

/// One period's normal equations, before the penalty is added.
struct Equations {
    /// B'WB.
    gram: Banded,
    /// B'Wy.
    right: Vec<f64>,
}

/// The curve at each age. The penalty is chosen first, and the constraint is imposed after.
pub(super) fn fit(spline: &Spline, observed: &Observations) -> Result<Vec<f64>> {
    let equations = equations(spline, observed);
    let log_penalty = minimise_on(
        |log_penalty| cross_validation(spline, observed, &equations, log_penalty),
        LEAST_LOG_PENALTY,
        MOST_LOG_PENALTY,
        GRID_POINTS,
        SECTIONS,
    );
    let factor = factor(spline, &equations, log_penalty)?;
    let free = factor.solve(equations.right);
    let coefficients = nearest_rising(&factor, &free, spline.first_rising)?;
    Ok(spline.curve(&coefficients))
}

fn equations(spline: &Spline, observed: &Observations) -> Equations {
    let size = spline.roughness.size();
    let mut gram = Banded::zeros(size);
    let mut right = vec![0.0; size];
    for (age, row) in spline.rows.iter().enumerate() {
        let weight = observed.weights[age];
        gram.add_outer(row, weight);
        row.add_to(&mut right, weight * observed.values[age]);
    }
    Equations { gram, right }
}

/// Factors B'WB + λR.
fn factor(spline: &Spline, equations: &Equations, log_penalty: f64) -> Result<BandedFactor> {
    let penalised = equations.gram.plus(log_penalty.exp(), &spline.roughness);
    penalised.factor()
}

/// The generalised cross-validation score, Σ w (y - f)² / (n - trace H)², where the hat matrix
/// H takes y to f. It is infinite for a penalty that can't be used.
fn cross_validation(
    spline: &Spline,
    observed: &Observations,
    equations: &Equations,
    log_penalty: f64,
) -> f64 {
    let Ok(factor) = factor(spline, equations, log_penalty) else {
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
    for (age, row) in spline.rows.iter().enumerate() {
        let error = observed.values[age] - row.dot(&coefficients);
        squares += observed.weights[age] * error.powi(2);
    }
    squares / freedom.powi(2)
}
