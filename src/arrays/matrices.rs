//! Means, products and reshaping of matrices.

use super::lists::{Values, listed};
use crate::numeric::linalg;
use crate::numeric::products::GuardedDot;
use crate::numeric::tensor::shaped;
use crate::{Error, Result};
use ndarray::{Array1, Array2, ArrayD, ArrayView2, AsArray, Ix2, s};

/// The matrix, if it has cells and all are finite.
pub(super) fn finite<'a>(what: &str, matrix: ArrayView2<'a, f64>) -> Result<ArrayView2<'a, f64>> {
    let remedy = "Give a matrix with a number in every cell";
    if matrix.is_empty() {
        return Err(Error::data(what, "the matrix is empty", remedy));
    }
    match matrix.indexed_iter().find(|(_, value)| !value.is_finite()) {
        Some(((row, column), value)) => {
            let problem = format!("the cell [{row}, {column}] is {value}");
            Err(Error::data(what, problem, remedy))
        }
        None => Ok(matrix),
    }
}

/// The mean of each row.
///
/// # Errors
/// If the matrix is empty, or a cell is not finite.
pub fn row_means<'a>(matrix: impl AsArray<'a, f64, Ix2>) -> Result<Array1<f64>> {
    Ok(linalg::row_means(finite("row means", matrix.into())?))
}

/// The mean of each column.
///
/// # Errors
/// As [`row_means`].
pub fn column_means<'a>(matrix: impl AsArray<'a, f64, Ix2>) -> Result<Array1<f64>> {
    let matrix = finite("column means", matrix.into())?;
    Ok(linalg::row_means(matrix.t()))
}

/// Each row less its own mean.
///
/// # Errors
/// As [`row_means`].
pub fn centre_rows<'a>(matrix: impl AsArray<'a, f64, Ix2>) -> Result<Array2<f64>> {
    Ok(linalg::centre_rows(finite("centring", matrix.into())?))
}

/// The matrix whose cell (i, j) is `x[i] * y[j]`.
pub fn outer(x: impl Values, y: impl Values) -> Array2<f64> {
    linalg::outer(&listed(x).into(), &listed(y))
}

/// The Kronecker product A ⊗ B: a copy of B for each cell of A, multiplied by that cell.
pub fn kronecker<'a>(a: impl AsArray<'a, f64, Ix2>, b: impl AsArray<'a, f64, Ix2>) -> Array2<f64> {
    ndarray::linalg::kron(&a.into(), &b.into())
}

/// The covariances between series, one to a row, and their values `lag` columns earlier.
///
/// ```text
/// γ(i, j) = Σ (z(i, t + lag) - mean(i)) (z(j, t) - mean(j)) / n
/// ```
///
/// The divisor is the number of columns n at every lag, as in R's `acf`.
///
/// # Errors
/// As [`row_means`], and if the lag is n or more.
pub fn autocovariance<'a>(series: impl AsArray<'a, f64, Ix2>, lag: usize) -> Result<Array2<f64>> {
    autocovariance_of(series.into(), lag)
}

// Not generic, so that a notebook doesn't compile it again in each cell.
fn autocovariance_of(series: ArrayView2<f64>, lag: usize) -> Result<Array2<f64>> {
    let centred = linalg::centre_rows(finite("autocovariance", series)?);
    let n = centred.ncols();
    crate::limits::check_count("The lag", lag, 0, n - 1)?;
    let later = centred.slice(s![.., lag..]);
    let earlier = centred.slice(s![.., ..n - lag]);
    Ok(later.dot(&earlier.t()) / n as f64)
}

/// Undoes [`unfold`](super::unfold): the array of this shape whose unfolding along `mode` is the
/// matrix.
///
/// # Errors
/// If such an array has no such mode, or doesn't unfold to a matrix of this size.
pub fn refold(matrix: &Array2<f64>, mode: usize, shape: &[usize]) -> Result<ArrayD<f64>> {
    crate::limits::check_cells("the array", shape)?;
    let fits = !matrix.is_empty()
        && !shape.contains(&0)
        && shape.get(mode) == Some(&matrix.nrows())
        && shape.iter().product::<usize>() == matrix.len();
    if !fits {
        let problem = format!(
            "a {:?} matrix is not mode {mode} of an array of shape {shape:?}",
            matrix.shape()
        );
        let remedy = "Give the mode and the shape that were unfolded";
        return Err(Error::data("refolding", problem, remedy));
    }
    // The matrix is the array with that mode moved to the front, so move it back.
    let mut moved = shape.to_vec();
    moved[..=mode].rotate_right(1);
    let mut order: Vec<usize> = (0..shape.len()).collect();
    order[..=mode].rotate_left(1);
    let array = shaped(&moved, matrix.iter().copied().collect()).permuted_axes(order);
    Ok(array.as_standard_layout().into_owned())
}
