//! Checks of an array, and of the ranks asked for it.

use crate::message::Message;
use crate::{Error, Result, limits};
use ndarray::ArrayD;

/// A larger value counts as infinite, since sums of its square could overflow.
const LARGEST_VALUE: f64 = 1e100;

/// Checks that there are cells, and that each is finite or missing.
pub(super) fn check_values(array: &ArrayD<f64>) -> Result<()> {
    let has_cells = array.ndim() > 0 && !array.is_empty();
    let has_infinite = array.iter().any(|value| value.abs() > LARGEST_VALUE);
    if has_cells && !has_infinite {
        return Ok(());
    }
    Err(Error::data(
        "array",
        "it is empty, or has an infinite value",
        "Give finite numbers, with NaN where one is missing",
    ))
}

/// The cells in row-major order, if none is missing.
pub(super) fn complete_values(array: &ArrayD<f64>) -> Result<Vec<f64>> {
    let missing = array.iter().filter(|value| !value.is_finite()).count();
    if missing > 0 {
        return Err(Error::data(
            "array",
            format!("{missing} cell(s) are missing, and this needs them all"),
            "Drop the incomplete populations or periods, or use the `Sampler`, which imputes them",
        ));
    }
    Ok(array.iter().copied().collect())
}

/// Checks that a matrix between a mode's levels is small enough to form.
pub(super) fn check_mode_size(size: usize) -> Result<()> {
    limits::check_cells("a mode's covariance", &[size, size])
}

pub(super) fn check_ranks(shape: &[usize], ranks: &[usize]) -> Result<()> {
    let too_high = ranks.iter().zip(shape).any(|(rank, size)| rank > size);
    if ranks.len() != shape.len() || too_high {
        return Err(Error::setting(
            "The ranks",
            format!("{ranks:?}"),
            format!(
                "Give one for each mode, from 0 (diagonal) to the mode's size (unstructured); \
                 the sizes are {shape:?}"
            ),
        ));
    }
    for &size in shape {
        check_mode_size(size)?;
    }
    Ok(())
}

/// The paper's δ(m, k): how many fewer parameters `rank` factors have than an unstructured matrix.
pub(super) fn parameters_saved(size: usize, rank: usize) -> i64 {
    let m = size as i64;
    let k = rank as i64;
    ((m - k).pow(2) - (m + k)) / 2
}

/// Warnings about ranks that are possible but unwise.
pub(super) fn rank_warnings(shape: &[usize], ranks: &[usize]) -> Vec<Message> {
    let mut warnings = Vec::new();
    for (mode, (&size, &rank)) in shape.iter().zip(ranks).enumerate() {
        if rank < size && parameters_saved(size, rank) < 0 {
            let text = format!(
                "Rank {rank} for mode {mode} has more parameters than an unstructured matrix:"
            );
            warnings.push(Message::warning(text).with_remedy(format!("lower it, or use {size}.")));
        }
    }
    warnings
}
