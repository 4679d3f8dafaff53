//! Dense linear algebra on OpenBLAS, and loops for matrices too small to pay for a call.

use crate::{Error, Result};
use ndarray::{Array1, Array2, ArrayView2, Axis, s};
use ndarray_linalg::{Cholesky, Diag, SolveTriangular, UPLO};

unsafe extern "C" {
    fn openblas_set_num_threads(threads: std::ffi::c_int);
}

/// Keeps OpenBLAS to one thread. The matrices here are small and the loops around them are
/// parallel; its own threads would slow them and change the last digits from machine to machine.
pub(crate) fn single_threaded() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    // SAFETY: the function only stores its argument.
    ONCE.call_once(|| unsafe { openblas_set_num_threads(1) });
}

pub(crate) fn singular() -> Error {
    Error::data(
        "linear algebra",
        "a matrix is singular or not finite",
        "Check for constant or repeated series, or fit a smaller model",
    )
}

/// Eigenvalues, largest first, and unit eigenvectors as columns, of a symmetric matrix.
/// Each vector's sign is chosen so that its entries sum to zero or more.
///
/// ```
/// let (values, _) = graunt::numeric::eigen(&ndarray::array![[2.0, 1.0], [1.0, 2.0]])?;
/// assert!((values[0] - 3.0).abs() < 1e-12);
/// # Ok::<(), graunt::Error>(())
/// ```
pub fn eigen(matrix: &Array2<f64>) -> Result<(Array1<f64>, Array2<f64>)> {
    single_threaded();
    let n = matrix.nrows();
    if !matrix.is_square() || !(1..30_000).contains(&n) || matrix.iter().any(|v| !v.is_finite()) {
        return Err(Error::data(
            "eigenvalues",
            "the matrix is empty, not square or not finite",
            "Pass a symmetric matrix of numbers",
        ));
    }
    let mut vectors = matrix.as_standard_layout().into_owned();
    let mut values = Array1::zeros(n);
    let (mut work, mut integers) = (vec![0.0; 1 + 38 * n + 2 * n * n], vec![0; 3 + 5 * n]);
    let (size, mut status) = (n as i32, 0);
    // ndarray-linalg calls the QR routine; this divide-and-conquer one is several times faster.
    // SAFETY: every buffer is contiguous and at least as long as LAPACK documents for `size`.
    unsafe {
        lapack_sys::dsyevd_(
            c"V".as_ptr(),
            c"L".as_ptr(),
            &size,
            vectors.as_mut_ptr(),
            &size,
            values.as_mut_ptr(),
            work.as_mut_ptr(),
            &(work.len() as i32),
            integers.as_mut_ptr(),
            &(integers.len() as i32),
            &mut status,
        );
    }
    if status != 0 {
        return Err(singular());
    }
    for mut vector in vectors.rows_mut() {
        if vector.sum() < 0.0 {
            vector *= -1.0;
        }
    }
    Ok((
        values.iter().rev().copied().collect(),
        vectors
            .slice(s![..;-1, ..])
            .t()
            .as_standard_layout()
            .into_owned(),
    ))
}

/// A matrix R with R R' equal to the positive part of a symmetric matrix.
pub(crate) fn positive_root(matrix: &Array2<f64>) -> Result<Array2<f64>> {
    let (values, vectors) = eigen(matrix)?;
    Ok(vectors * values.mapv(|value| value.max(0.0).sqrt()))
}

/// The lower Cholesky factor.
pub(crate) fn cholesky(matrix: &Array2<f64>) -> Result<Array2<f64>> {
    single_threaded();
    let factor = matrix.cholesky(UPLO::Lower).map_err(|_| singular())?;
    if factor.diag().iter().all(|v| v.is_finite()) {
        Ok(factor)
    } else {
        Err(singular())
    }
}

pub(crate) fn invert_lower(factor: &Array2<f64>) -> Result<Array2<f64>> {
    factor
        .solve_triangular(UPLO::Lower, Diag::NonUnit, &Array2::eye(factor.nrows()))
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

/// A normal draw with precision P and mean P⁻¹ b, where b comes in as `solution`; with no stream, that mean.
pub(crate) fn draw_from_precision(
    precision: Array2<f64>,
    mut solution: Vec<f64>,
    stream: Option<&mut super::random::Stream>,
) -> Result<Vec<f64>> {
    let mut factor = super::tensor::flatten(precision);
    factor_in_place(&mut factor, solution.len())?;
    forward_substitute(&factor, &mut solution);
    if let Some(stream) = stream {
        solution
            .iter_mut()
            .for_each(|value| *value += stream.normal());
    }
    back_substitute(&factor, &mut solution);
    Ok(solution)
}

/// Overwrites the lower triangle of a row-major matrix with its Cholesky factor.
pub(crate) fn factor_in_place(matrix: &mut [f64], n: usize) -> Result<()> {
    const SMALL: usize = 24;
    assert!(matrix.len() >= n * n);
    if n > SMALL {
        single_threaded();
        let (size, mut status) = (n as i32, 0);
        // SAFETY: the buffer holds n * n values. Row-major lower is column-major upper.
        unsafe {
            lapack_sys::dpotrf_(
                c"U".as_ptr(),
                &size,
                matrix.as_mut_ptr(),
                &size,
                &mut status,
            )
        };
        return if status == 0 && matrix[n * n - 1].is_finite() {
            Ok(())
        } else {
            Err(singular())
        };
    }
    for i in 0..n {
        for j in 0..=i {
            let rest = matrix[i * n + j] - dot(&matrix[i * n..][..j], &matrix[j * n..][..j]);
            matrix[i * n + j] = match j < i {
                true => rest / matrix[j * n + j],
                false if rest > 0.0 && rest.is_finite() => rest.sqrt(),
                false => return Err(singular()),
            };
        }
    }
    Ok(())
}

/// Solves L x = b in place, for a factor from [`factor_in_place`].
pub(crate) fn forward_substitute(factor: &[f64], values: &mut [f64]) {
    let n = values.len();
    for i in 0..n {
        values[i] = (values[i] - dot(&factor[i * n..][..i], &values[..i])) / factor[i * n + i];
    }
}

/// Solves L' x = b in place.
pub(crate) fn back_substitute(factor: &[f64], values: &mut [f64]) {
    let n = values.len();
    for i in (0..n).rev() {
        values[i] /= factor[i * n + i];
        let solved = values[i];
        add_scaled(&mut values[..i], -solved, &factor[i * n..][..i]);
    }
}

/// Four running sums, so that the loop vectorises and gives the same bits on every processor.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        sums = std::array::from_fn(|i| sums[i] + a[i] * b[i]);
    }
    a_rest
        .iter()
        .zip(b_rest)
        .fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| {
            sum + a * b
        })
}

#[inline(always)]
pub(crate) fn add_scaled(target: &mut [f64], scale: f64, values: &[f64]) {
    target
        .iter_mut()
        .zip(values)
        .for_each(|(target, value)| *target += scale * value);
}

pub(crate) fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

pub(crate) fn outer(rows: &Array1<f64>, columns: &[f64]) -> Array2<f64> {
    Array2::from_shape_fn((rows.len(), columns.len()), |(i, j)| rows[i] * columns[j])
}

pub(crate) fn row_means(matrix: ArrayView2<f64>) -> Array1<f64> {
    matrix.sum_axis(Axis(1)) / matrix.ncols() as f64
}

pub(crate) fn centre_rows(matrix: ArrayView2<f64>) -> Array2<f64> {
    &matrix - &row_means(matrix).insert_axis(Axis(1))
}

pub(crate) fn correlation(covariance: &Array2<f64>) -> Array2<f64> {
    let scale = covariance.diag().mapv(f64::sqrt);
    Array2::from_shape_fn(covariance.dim(), |(i, j)| {
        covariance[[i, j]] / (scale[i] * scale[j])
    })
}
