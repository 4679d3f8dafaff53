//! Lag polynomials 1 - c₁B - … - cₚBᵖ: stationarity, and their partial autocorrelations.

use ndarray::Array2;
use ndarray_linalg::{EigVals, c64};

/// The most autoregressive or moving-average terms.
pub(super) const MAX_ORDER: usize = 5;

/// The partial autocorrelations, or `None` if a root lies within `radius` of the origin.
/// They are those of the polynomial with its roots divided by `radius`.
pub(super) fn partials(coefficients: &[f64], radius: f64) -> Option<[f64; MAX_ORDER]> {
    let mut values = [0.0; MAX_ORDER];
    for (j, c) in coefficients.iter().enumerate() {
        values[j] = c * radius.powi(j as i32 + 1);
    }
    for k in (0..coefficients.len()).rev() {
        let (last, before) = (values[k], values);
        if last.is_nan() || last.abs() >= 1.0 {
            return None;
        }
        for j in 0..k {
            values[j] = (before[j] + last * before[k - 1 - j]) / (1.0 - last * last);
        }
    }
    Some(values)
}

/// Whether every root of 1 + θ₁B + … lies beyond `radius`.
pub(super) fn is_invertible(theta: &[f64], radius: f64) -> bool {
    let negated: [f64; MAX_ORDER] = std::array::from_fn(|j| theta.get(j).map_or(0.0, |t| -t));
    partials(&negated[..theta.len()], radius).is_some()
}

/// Reflects the roots of 1 + θ₁B + … out of the unit circle, which leaves the likelihood as it is.
pub(super) fn make_invertible(theta: &mut [f64]) {
    let q = theta.len();
    if is_invertible(theta, 1.0) || theta.iter().any(|t| !t.is_finite()) {
        return;
    }
    let companion = Array2::from_shape_fn((q, q), |(i, j)| {
        if i == 0 {
            -theta[j]
        } else {
            f64::from(i == j + 1)
        }
    });
    let Ok(inverse_roots) = companion.eigvals() else {
        return;
    };
    let mut product = [c64::new(0.0, 0.0); MAX_ORDER + 1];
    product[0].re = 1.0;
    for root in inverse_roots {
        let inside = if root.norm() > 1.0 { root.inv() } else { root };
        for j in (1..=q).rev() {
            product[j] -= inside * product[j - 1];
        }
    }
    theta
        .iter_mut()
        .zip(&product[1..])
        .for_each(|(theta, c)| *theta = c.re);
}
