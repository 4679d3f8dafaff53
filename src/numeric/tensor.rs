//! Mode products on arrays kept as flat row-major vectors.

use crate::{Error, Result};
use ndarray::{Array2, ArrayD, ArrayView2, Axis};

/// A flat row-major buffer seen as a matrix with the given number of rows.
pub(crate) fn as_matrix(values: &[f64], rows: usize) -> ArrayView2<'_, f64> {
    ArrayView2::from_shape((rows, values.len() / rows), values).expect("the rows divide the length")
}

pub(crate) fn flatten(matrix: Array2<f64>) -> Vec<f64> {
    match matrix.is_standard_layout() {
        true => matrix.into_raw_vec_and_offset().0,
        false => matrix.iter().copied().collect(),
    }
}

pub(crate) fn shaped(shape: &[usize], values: Vec<f64>) -> ArrayD<f64> {
    ArrayD::from_shape_vec(shape, values).expect("one value for each cell")
}

/// Multiplies the first mode by `matrix` and moves that mode to the end, in one matrix product.
pub(crate) fn multiply_and_rotate(values: &[f64], matrix: &Array2<f64>) -> Vec<f64> {
    flatten(as_matrix(values, matrix.ncols()).t().dot(&matrix.t()))
}

/// Multiplies every mode by its matrix: the Kronecker product times the array, never formed.
pub(crate) fn multiply_modes<'a>(
    values: &[f64],
    matrices: impl IntoIterator<Item = &'a Array2<f64>>,
) -> Vec<f64> {
    super::linalg::single_threaded();
    matrices
        .into_iter()
        .fold(values.to_vec(), |values, matrix| {
            multiply_and_rotate(&values, matrix)
        })
}

/// The array as a matrix with a row for each level of `mode`.
///
/// ```
/// let array = ndarray::ArrayD::<f64>::zeros(vec![2, 3, 4]);
/// assert_eq!(graunt::numeric::unfold(&array, 1)?.dim(), (3, 8));
/// # Ok::<(), graunt::Error>(())
/// ```
pub fn unfold(array: &ArrayD<f64>, mode: usize) -> Result<Array2<f64>> {
    if mode >= array.ndim() || array.is_empty() {
        return Err(Error::setting(
            "The mode",
            mode,
            format!(
                "The array's shape is {:?}; modes count from 0",
                array.shape()
            ),
        ));
    }
    let values: Vec<f64> = array.axis_iter(Axis(mode)).flatten().copied().collect();
    Ok(as_matrix(&values, array.shape()[mode]).to_owned())
}
