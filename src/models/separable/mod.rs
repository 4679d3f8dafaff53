//! Fosdick and Hoff's separable factor analysis.
//!
//! An array's covariance is the Kronecker product of one matrix for each mode. A mode's *rank* says
//! what form its matrix has: 0 is diagonal, the mode's size is unstructured, and anything between
//! is that many factors, ΛΛ' + D². The product itself is never formed. Missing cells are NaN.

mod bayes;
mod core_factor;
mod covariance;
mod diagnostics;
mod factor;
mod heligman_pollard;
mod likelihood;
mod mean;
mod ranks;
mod whitening;

pub use bayes::{MissingDraw, Posterior, Sampler};
pub use core_factor::CoreFactor;
pub use covariance::{ModeCovariance, Separable};
pub use diagnostics::{ModeCorrelations, bic};
pub use factor::pseudo_true;
pub use heligman_pollard::HeligmanPollard;
pub use likelihood::{MaximumLikelihood, SeparableFit};
pub use mean::LinearMean;
pub use ranks::{ChiSquaredTest, RankPath, RankSearch, RankStep};

use crate::{Error, Result};
use ndarray::ArrayD;

/// Parameters saved by `rank` factors over an unstructured matrix: the paper's δ(m, k), doubled.
fn saving(size: usize, rank: usize) -> i64 {
    (size as i64 - rank as i64).pow(2) - (size + rank) as i64
}

/// Checks an array and its ranks, and returns warnings about ranks that are possible but unwise.
fn check(array: &ArrayD<f64>, ranks: &[usize]) -> Result<Vec<String>> {
    let shape = array.shape();
    if array.is_empty() || shape.is_empty() || array.iter().any(|value| value.abs() > 1e100) {
        return Err(Error::data(
            "array",
            "it is empty, or has an infinite value",
            "Give finite numbers, with NaN where one is missing",
        ));
    }
    if ranks.len() != shape.len() || ranks.iter().zip(shape).any(|(rank, size)| rank > size) {
        return Err(Error::setting(
            "The ranks",
            format!("{ranks:?}"),
            format!(
                "Give one for each mode, from 0 (diagonal) to the mode's size (unstructured); the sizes are {shape:?}"
            ),
        ));
    }
    let wasteful =
        (0..shape.len()).filter(|&i| ranks[i] < shape[i] && saving(shape[i], ranks[i]) < 0);
    Ok(wasteful
        .map(|i| {
            format!(
                "Rank {} for mode {i} has more parameters than an unstructured matrix: lower it, or use {}.",
                ranks[i], shape[i]
            )
        })
        .collect())
}

fn complete(array: &ArrayD<f64>) -> Result<Vec<f64>> {
    match array.iter().filter(|value| !value.is_finite()).count() {
        0 => Ok(array.iter().copied().collect()),
        missing => Err(Error::data(
            "array",
            format!("{missing} cell(s) are missing, and this needs them all"),
            "Drop the incomplete populations or periods, or use the `Sampler`, which imputes them",
        )),
    }
}
