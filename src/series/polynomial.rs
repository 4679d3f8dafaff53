//! Lag polynomials: where their roots lie, and their partial autocorrelations.

use crate::numeric::{summary::round_to_bits, threads::with_blas};
use ndarray::Array2;
use ndarray_linalg::{EigVals, c64};

/// The most autoregressive or moving-average terms.
pub(super) const MAX_ORDER: usize = 5;

/// The partial autocorrelations of 1 - φ₁B - … - φₚBᵖ, padded with zeros, or `None` if the
/// autoregression is not stationary.
///
/// This is Levinson's recursion run backwards. The last coefficient of each order is that order's
/// partial autocorrelation, and taking it out leaves the coefficients of the order below.
pub(super) fn partials(phi: &[f64]) -> Option<[f64; MAX_ORDER]> {
    let mut values = [0.0; MAX_ORDER];
    values[..phi.len()].copy_from_slice(phi);
    for k in (0..phi.len()).rev() {
        let partial = values[k];
        if partial.is_nan() || partial.abs() >= 1.0 {
            return None;
        }
        let higher = values;
        for j in 0..k {
            values[j] = (higher[j] + partial * higher[k - 1 - j]) / (1.0 - partial * partial);
        }
    }
    Some(values)
}

/// Whether every root of 1 - φ₁B - … - φₚBᵖ lies further than `radius` from the origin.
pub(super) fn is_stationary(phi: &[f64], radius: f64) -> bool {
    // Putting radius × B for B divides the roots by the radius.
    let mut scaled = [0.0; MAX_ORDER];
    for (j, coefficient) in phi.iter().enumerate() {
        scaled[j] = coefficient * radius.powi(j as i32 + 1);
    }
    partials(&scaled[..phi.len()]).is_some()
}

/// Whether every root of 1 + θ₁B + … lies further than `radius` from the origin.
pub(super) fn is_invertible(theta: &[f64], radius: f64) -> bool {
    let mut negated = [0.0; MAX_ORDER];
    for (j, coefficient) in theta.iter().enumerate() {
        negated[j] = -coefficient;
    }
    is_stationary(&negated[..theta.len()], radius)
}

/// Reflects the roots of 1 + θ₁B + … out of the unit circle, which leaves the likelihood as it is.
/// Coefficients whose roots can't be found are left alone.
pub(super) fn make_invertible(theta: &mut [f64]) {
    /// LAPACK's last digits depend on the processor, and must not steer the optimiser.
    const BITS_KEPT: i32 = 30;
    if is_invertible(theta, 1.0) || theta.iter().any(|value| !value.is_finite()) {
        return;
    }
    let Ok(inverse_roots) = with_blas(|| companion(theta).eigvals()) else {
        return;
    };
    // Multiply out Π (1 - r B), with each inverse root r brought inside the circle.
    let mut product = [c64::new(0.0, 0.0); MAX_ORDER + 1];
    product[0].re = 1.0;
    for root in inverse_roots {
        let inside = if root.norm() > 1.0 { root.inv() } else { root };
        for j in (1..=theta.len()).rev() {
            product[j] -= inside * product[j - 1];
        }
    }
    // Complex roots come in conjugate pairs, so the product is real.
    for (coefficient, term) in theta.iter_mut().zip(&product[1..]) {
        *coefficient = round_to_bits(term.re, BITS_KEPT);
    }
}

/// The matrix whose eigenvalues are the inverses of the roots of 1 + θ₁B + ….
fn companion(theta: &[f64]) -> Array2<f64> {
    let order = theta.len();
    let mut matrix = Array2::zeros((order, order));
    for (j, coefficient) in theta.iter().enumerate() {
        matrix[[0, j]] = -coefficient;
    }
    for i in 1..order {
        matrix[[i, i - 1]] = 1.0;
    }
    matrix
}
