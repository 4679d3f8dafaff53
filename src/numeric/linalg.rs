//! Dense linear algebra on OpenBLAS, and loops for matrices too small to pay for a call.

use super::products::GuardedDot;
use super::random::Stream;
use super::tensor::flatten;
use super::threads::with_blas;
use crate::{Error, Result};
use ndarray::{Array1, Array2, ArrayView2, Axis, s};
use ndarray_linalg::{Cholesky, Diag, SolveTriangular, UPLO};

pub(crate) use super::vectors::{add_scaled, difference, dot};

/// LAPACK counts its workspace of about 2n² values in 32 bits, which bounds the rows n.
const TOO_MANY_ROWS: usize = 30_000;
/// Up to this many rows, a plain loop finds a Cholesky factor sooner than LAPACK does.
const FEW_ROWS: usize = 24;

/// The error for a matrix that can't be factored.
pub(crate) fn singular() -> Error {
    Error::data(
        "linear algebra",
        "a matrix is singular or not finite",
        "Check for constant or repeated series, or fit a smaller model",
    )
}

/// Eigenvalues, largest first, and unit eigenvectors as columns, of a symmetric matrix.
///
/// ```text
/// A = V diag(λ) V'
/// ```
///
/// Column j of V belongs to eigenvalue λ(j), and its sign is chosen so that its entries sum to zero
/// or more. Symmetry is assumed: only the upper triangle of A is used.
///
/// # Errors
/// If the matrix is empty, is not square, has 30,000 rows or more, or holds NaN or an infinity;
/// or if LAPACK's iteration doesn't converge.
///
/// ```
/// let (values, _) = graunt::numeric::eigen(&ndarray::array![[2.0, 1.0], [1.0, 2.0]])?;
/// assert!((values[0] - 3.0).abs() < 1e-12);
/// # Ok::<(), graunt::Error>(())
/// ```
pub fn eigen(matrix: &Array2<f64>) -> Result<(Array1<f64>, Array2<f64>)> {
    let has_usable_shape = matrix.is_square() && (1..TOO_MANY_ROWS).contains(&matrix.nrows());
    if !has_usable_shape || matrix.iter().any(|value| !value.is_finite()) {
        return Err(Error::data(
            "eigenvalues",
            "the matrix is empty, not square or not finite",
            "Pass a symmetric matrix of numbers",
        ));
    }
    let (ascending, mut vectors_by_row) = lapack_eigen(matrix)?;
    for mut vector in vectors_by_row.rows_mut() {
        if vector.sum() < 0.0 {
            vector *= -1.0;
        }
    }
    let values = ascending.into_iter().rev().collect();
    let largest_first = vectors_by_row.slice(s![..;-1, ..]);
    let vectors = largest_first.t().as_standard_layout().into_owned();
    Ok((values, vectors))
}

/// Eigenvalues, smallest first, and eigenvectors as rows, by divide and conquer. That is several
/// times faster than the QR routine that ndarray-linalg calls.
fn lapack_eigen(matrix: &Array2<f64>) -> Result<(Vec<f64>, Array2<f64>)> {
    let n = matrix.nrows();
    assert!(matrix.is_square() && n < TOO_MANY_ROWS);
    let mut vectors = matrix.as_standard_layout().into_owned();
    let mut values = vec![0.0; n];
    // `dsyevd` needs 1 + 6n + 2n² values. A further 32n let it work in blocks.
    let mut workspace = vec![0.0; 1 + 38 * n + 2 * n * n];
    let mut integer_workspace = vec![0; 3 + 5 * n];
    let size = n as i32;
    let mut status = 0;
    // SAFETY: every buffer is contiguous and at least as long as LAPACK documents for `size`.
    with_blas(|| unsafe {
        lapack_sys::dsyevd_(
            c"V".as_ptr(),
            c"L".as_ptr(),
            &size,
            vectors.as_mut_ptr(),
            &size,
            values.as_mut_ptr(),
            workspace.as_mut_ptr(),
            &(workspace.len() as i32),
            integer_workspace.as_mut_ptr(),
            &(integer_workspace.len() as i32),
            &mut status,
        );
    });
    if status != 0 {
        return Err(singular());
    }
    Ok((values, vectors))
}

/// A matrix R with R R' equal to the positive part of a symmetric matrix.
pub(crate) fn positive_root(matrix: &Array2<f64>) -> Result<Array2<f64>> {
    let (values, vectors) = eigen(matrix)?;
    Ok(vectors * values.mapv(|value| value.max(0.0).sqrt()))
}

/// The lower Cholesky factor L, with L L' equal to the matrix.
pub(crate) fn cholesky(matrix: &Array2<f64>) -> Result<Array2<f64>> {
    let factor = with_blas(|| matrix.cholesky(UPLO::Lower)).map_err(|_| singular())?;
    if factor.diag().iter().any(|value| !value.is_finite()) {
        return Err(singular());
    }
    Ok(factor)
}

/// The inverse of a lower triangular matrix.
pub(crate) fn invert_lower(factor: &Array2<f64>) -> Result<Array2<f64>> {
    let identity = Array2::eye(factor.nrows());
    with_blas(|| factor.solve_triangular(UPLO::Lower, Diag::NonUnit, &identity))
        .map_err(|_| singular())
}

/// The inverse of a positive definite matrix.
pub(crate) fn invert(matrix: &Array2<f64>) -> Result<Array2<f64>> {
    let root = invert_lower(&cholesky(matrix)?)?;
    Ok(root.t().dot(&root))
}

/// Solves a positive definite system.
pub(crate) fn solve(matrix: &Array2<f64>, right: &[f64]) -> Result<Vec<f64>> {
    draw_from_precision(matrix.clone(), right.to_vec(), None)
}

/// A normal draw with precision P and mean P⁻¹ b, where b is `right`. With no stream, that mean.
pub(crate) fn draw_from_precision(
    precision: Array2<f64>,
    right: Vec<f64>,
    stream: Option<&mut Stream>,
) -> Result<Vec<f64>> {
    // With P = L L' and z standard normal, the draw is L'⁻¹ (L⁻¹ b + z).
    let mut factor = flatten(precision);
    factor_in_place(&mut factor, right.len())?;
    let mut solution = right;
    forward_substitute(&factor, &mut solution);
    if let Some(stream) = stream {
        for value in &mut solution {
            *value += stream.normal();
        }
    }
    back_substitute(&factor, &mut solution);
    Ok(solution)
}

/// Overwrites the lower triangle of a row-major n by n matrix with its Cholesky factor.
pub(crate) fn factor_in_place(matrix: &mut [f64], n: usize) -> Result<()> {
    assert!(matrix.len() >= n * n);
    if n > FEW_ROWS {
        return lapack_factor(matrix, n);
    }
    for i in 0..n {
        for j in 0..=i {
            let explained = dot(&matrix[i * n..][..j], &matrix[j * n..][..j]);
            let rest = matrix[i * n + j] - explained;
            if j < i {
                matrix[i * n + j] = rest / matrix[j * n + j];
            } else if rest > 0.0 && rest.is_finite() {
                matrix[i * n + j] = rest.sqrt();
            } else {
                return Err(singular());
            }
        }
    }
    Ok(())
}

fn lapack_factor(matrix: &mut [f64], n: usize) -> Result<()> {
    let matrix = &mut matrix[..n * n];
    let size = n as i32;
    let mut status = 0;
    // SAFETY: the buffer holds n * n values. Row-major lower is column-major upper.
    with_blas(|| unsafe {
        lapack_sys::dpotrf_(
            c"U".as_ptr(),
            &size,
            matrix.as_mut_ptr(),
            &size,
            &mut status,
        );
    });
    // A NaN anywhere in the triangle spreads to the last pivot.
    let last_pivot = matrix[n * n - 1];
    if status != 0 || !last_pivot.is_finite() {
        return Err(singular());
    }
    Ok(())
}

/// Solves L x = b in place, for a factor from [`factor_in_place`].
pub(crate) fn forward_substitute(factor: &[f64], values: &mut [f64]) {
    let n = values.len();
    for i in 0..n {
        let explained = dot(&factor[i * n..][..i], &values[..i]);
        values[i] = (values[i] - explained) / factor[i * n + i];
    }
}

/// Solves L' x = b in place, for a factor from [`factor_in_place`].
pub(crate) fn back_substitute(factor: &[f64], values: &mut [f64]) {
    let n = values.len();
    for i in (0..n).rev() {
        values[i] /= factor[i * n + i];
        let solved = values[i];
        add_scaled(&mut values[..i], -solved, &factor[i * n..][..i]);
    }
}

/// The matrix whose entry (i, j) is `rows[i]` times `columns[j]`.
pub(crate) fn outer(rows: &Array1<f64>, columns: &[f64]) -> Array2<f64> {
    Array2::from_shape_fn((rows.len(), columns.len()), |(i, j)| rows[i] * columns[j])
}

pub(crate) fn row_means(matrix: ArrayView2<f64>) -> Array1<f64> {
    matrix.sum_axis(Axis(1)) / matrix.ncols() as f64
}

/// Each row less its own mean.
pub(crate) fn centre_rows(matrix: ArrayView2<f64>) -> Array2<f64> {
    &matrix - &row_means(matrix).insert_axis(Axis(1))
}

/// A covariance matrix scaled to have ones on its diagonal.
pub(crate) fn correlation(covariance: &Array2<f64>) -> Array2<f64> {
    let deviations = covariance.diag().mapv(f64::sqrt);
    Array2::from_shape_fn(covariance.dim(), |(i, j)| {
        covariance[[i, j]] / (deviations[i] * deviations[j])
    })
}
