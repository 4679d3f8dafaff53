//! Ordinary factor analysis, by the closed-form steps of Zhao, Yu and Jiang.

use super::ModeCovariance;
use crate::numeric::linalg::{add_scaled, cholesky, eigen, invert};
use crate::{Error, Result, limits};
use ndarray::{Array1, Array2, Axis, s};

/// No unique variance is taken below this share of the level's variance.
const FLOOR: f64 = 1e-6;

/// The covariance of rank `rank` that fits `sample` better than `current` does, or best.
pub(super) fn improve(
    sample: &Array2<f64>,
    rank: usize,
    current: &ModeCovariance,
) -> Result<ModeCovariance> {
    let size = sample.nrows();
    if rank == 0 || rank == size {
        return Ok(if rank == 0 {
            ModeCovariance::Diagonal(sample.diag().to_owned())
        } else {
            ModeCovariance::Unstructured(sample.clone())
        });
    }
    let mut unique = match current {
        ModeCovariance::Diagonal(unique) | ModeCovariance::Factor(_, unique) => unique.clone(),
        ModeCovariance::Unstructured(matrix) => matrix.diag().to_owned(),
    };
    let scale = unique.sqrt();
    let scaled = Array2::from_shape_fn((size, size), |(i, j)| {
        sample[[i, j]] / (scale[i] * scale[j])
    });
    let (values, vectors) = eigen(&scaled)?;
    let (values, vectors) = (
        values.slice(s![..rank]).mapv(|value| value.max(1.0)),
        vectors.slice(s![.., ..rank]),
    );
    let loadings = &vectors * &(&values - 1.0).sqrt() * scale.insert_axis(Axis(1));

    let mut inverse = (Array2::eye(size) + (&vectors * &(values.recip() - 1.0)).dot(&vectors.t()))
        .as_standard_layout()
        .into_owned();
    for j in 0..size {
        let column: Array1<f64> = inverse.row(j).to_owned();
        let best = 1.0 + (column.dot(&scaled.dot(&column)) - column[j]) / column[j].powi(2);
        // The floor never forces a rise, which could lower the likelihood.
        let growth = best.max((FLOOR * scaled[[j, j]]).min(1.0));
        unique[j] *= growth;
        let (weight, column) = (
            (1.0 - growth) / (1.0 + (growth - 1.0) * column[j]),
            column.to_vec(),
        );
        for (mut row, value) in inverse.rows_mut().into_iter().zip(&column) {
            add_scaled(
                row.as_slice_mut().unwrap_or_default(),
                weight * value,
                &column,
            );
        }
    }
    Ok(ModeCovariance::Factor(loadings, unique))
}

/// How many unique variances sit on the floor, and whether the likelihood still climbs steeply as
/// one falls. At an ordinary boundary (a Heywood case) it has levelled off; otherwise it is unbounded.
pub(super) fn boundary(sample: &Array2<f64>, mode: &ModeCovariance) -> Result<(usize, bool)> {
    let ModeCovariance::Factor(_, unique) = mode else {
        return Ok((0, false));
    };
    let precision = invert(&mode.matrix())?;
    let pull = &precision - &precision.dot(sample).dot(&precision);
    let floored: Vec<usize> = (0..unique.len())
        .filter(|&j| unique[j] <= 2.0 * FLOOR * sample[[j, j]])
        .collect();
    Ok((
        floored.len(),
        floored.iter().any(|&j| unique[j] * pull[[j, j]] > 0.05),
    ))
}

/// The covariance of this rank that is nearest `covariance` in Kullback-Leibler divergence: where
/// maximum likelihood leads when the truth has no factor structure. For a separable truth, the
/// pseudo-true parameters are these, mode by mode.
pub fn pseudo_true(covariance: &Array2<f64>, rank: usize) -> Result<ModeCovariance> {
    let mut current =
        super::Separable::new(vec![ModeCovariance::Unstructured(covariance.clone())])?
            .modes
            .remove(0)
            .scaled(0.5);
    limits::check_count("The rank", rank, 0, covariance.nrows())?;
    let mut least = f64::INFINITY;
    for _ in 0..100_000 {
        current = improve(covariance, rank, &current)?;
        let matrix = current.matrix();
        let divergence =
            2.0 * cholesky(&matrix)?.diag().ln().sum() + (invert(&matrix)? * covariance).sum();
        if least - divergence < 1e-13 {
            return Ok(current);
        }
        least = divergence;
    }
    Err(Error::data(
        "covariance",
        "the nearest factor model was not found",
        "Lower the rank",
    ))
}
