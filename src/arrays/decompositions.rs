//! Factoring matrices, and solving with them.

use super::lists::{Values, listed};
use super::matrices::finite;
use crate::numeric::linalg::{self, eigen, singular};
use crate::numeric::products::GuardedDot;
use crate::numeric::threads::with_blas;
use crate::{Error, Result};
use ndarray::{Array1, Array2, Axis};
use ndarray_linalg::{Inverse, JobSvd, SVDDC, Solve};

fn check_square(what: &str, matrix: &Array2<f64>) -> Result<()> {
    if finite(what, matrix.view())?.is_square() {
        return Ok(());
    }
    let problem = format!("the matrix has shape {:?}", matrix.shape());
    Err(Error::data(what, problem, "Give a square matrix"))
}

/// LAPACK reads one triangle, and would pass over a mistake in the other.
fn check_symmetric(what: &str, matrix: &Array2<f64>) -> Result<()> {
    const ROUNDING: f64 = 1e-8;
    check_square(what, matrix)?;
    if (matrix - &matrix.t()).abs().sum() <= ROUNDING * matrix.abs().sum() {
        return Ok(());
    }
    let remedy = "Give a symmetric matrix, such as a covariance";
    Err(Error::data(what, "the matrix is not symmetric", remedy))
}

/// The singular value decomposition `(U, d, V)`, with A = U diag(d) V'.
///
/// The singular values d come largest first, one for each row or column of A, whichever are
/// fewer. Each column of U has the sign that makes its sum zero or more.
///
/// # Errors
/// If the matrix is empty, or a cell is not finite.
pub fn svd(matrix: &Array2<f64>) -> Result<(Array2<f64>, Array1<f64>, Array2<f64>)> {
    let copy = finite("singular values", matrix.view())?;
    let copy = copy.as_standard_layout();
    let Ok((Some(left), sizes, Some(right))) = with_blas(|| copy.svddc(JobSvd::Some)) else {
        return Err(singular());
    };
    let signs = left.sum_axis(Axis(0)).signum();
    Ok((left * &signs, sizes, right.reversed_axes() * &signs))
}

/// The x with A x = b.
///
/// # Errors
/// If A is not square, not finite or singular, or b has not one finite value for each row.
pub fn solve(a: &Array2<f64>, b: impl Values) -> Result<Array1<f64>> {
    solve_list(a, listed(b).into())
}

// Not generic, so that a notebook doesn't compile it again in each cell.
fn solve_list(a: &Array2<f64>, b: Array1<f64>) -> Result<Array1<f64>> {
    check_square("solving", a)?;
    if b.len() != a.nrows() {
        let problem = format!("there are {} rows and {} values", a.nrows(), b.len());
        return Err(Error::data("solving", problem, "Give a value for each row"));
    }
    let a = a.as_standard_layout();
    match with_blas(|| a.solve(&b)) {
        Ok(x) if x.iter().all(|value| value.is_finite()) => Ok(x),
        _ => Err(singular()),
    }
}

/// The inverse of a square matrix.
///
/// # Errors
/// If it is not square, not finite or singular.
pub fn inverse(matrix: &Array2<f64>) -> Result<Array2<f64>> {
    check_square("inverse", matrix)?;
    let copy = matrix.as_standard_layout();
    match with_blas(|| copy.inv()) {
        Ok(inverse) if inverse.iter().all(|value| value.is_finite()) => Ok(inverse),
        _ => Err(singular()),
    }
}

/// The lower triangular L with L L' equal to the matrix.
///
/// # Errors
/// If the matrix is not symmetric and positive definite.
pub fn cholesky(matrix: &Array2<f64>) -> Result<Array2<f64>> {
    check_symmetric("Cholesky factor", matrix)?;
    linalg::cholesky(&matrix.as_standard_layout().into_owned())
}

/// The logarithm of a covariance matrix's determinant.
///
/// # Errors
/// As [`cholesky`].
pub fn log_determinant(matrix: &Array2<f64>) -> Result<f64> {
    Ok(2.0 * cholesky(matrix)?.diag().ln().sum())
}

/// The matrix with the same eigenvectors, and its eigenvalues raised to this power. A power of
/// 0.5 gives the symmetric square root.
///
/// # Errors
/// As [`cholesky`], and if the result is not finite.
pub fn symmetric_power(matrix: &Array2<f64>, power: f64) -> Result<Array2<f64>> {
    check_symmetric("matrix power", matrix)?;
    let (values, vectors) = eigen(matrix)?;
    let raised = values.powf(power);
    if values.iter().any(|&value| value <= 0.0) || !raised.sum().is_finite() {
        return Err(singular());
    }
    Ok((&vectors * &raised).dot(&vectors.t()))
}
