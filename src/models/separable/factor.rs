//! Ordinary factor analysis, by the closed-form steps of Zhao, Yu and Jiang (2008).

use super::covariance::Separable;
use super::mode_covariance::ModeCovariance;
use crate::numeric::linalg::{add_scaled, cholesky, eigen, invert};
use crate::numeric::products::GuardedDot;
use crate::numeric::tensor::flatten;
use crate::{Error, Result, limits};
use ndarray::{Array1, Array2, Axis, s};

/// No unique variance is taken below this share of the level's variance.
const FLOOR: f64 = 1e-6;
/// One below this share counts as on the floor, which moves a little from pass to pass.
const NEAR_FLOOR: f64 = 2.0 * FLOOR;
/// The slope of the divergence in a log unique variance that counts as steep. It tends to 0 at an
/// ordinary boundary.
const STEEP: f64 = 0.05;

/// The covariance of rank `rank` that fits `sample` better than `current` does, or best. These are
/// steps 1 to 3 of the paper's Section 3.1.
pub(super) fn improve(
    sample: &Array2<f64>,
    rank: usize,
    current: &ModeCovariance,
) -> Result<ModeCovariance> {
    if rank == 0 {
        return Ok(ModeCovariance::Diagonal(sample.diag().to_owned()));
    }
    if rank == sample.nrows() {
        return Ok(ModeCovariance::Unstructured(sample.clone()));
    }
    let mut unique = match current {
        ModeCovariance::Diagonal(unique) | ModeCovariance::Factor(_, unique) => unique.clone(),
        ModeCovariance::Unstructured(matrix) => matrix.diag().to_owned(),
    };

    // Given D, the best loadings come from the leading eigenpairs (w, U) of D⁻¹ S D⁻¹:
    // Λ = D U √(w - 1), where no w is taken below 1.
    let scale = unique.sqrt();
    let scaled_sample = Array2::from_shape_fn(sample.dim(), |(i, j)| {
        sample[[i, j]] / (scale[i] * scale[j])
    });
    let (all_values, all_vectors) = eigen(&scaled_sample)?;
    let values = all_values.slice(s![..rank]).mapv(|value| value.max(1.0));
    let vectors = all_vectors.slice(s![.., ..rank]);
    let loadings = &vectors * &(&values - 1.0).sqrt() * scale.insert_axis(Axis(1));

    // On that scale the model is I + U (w - 1) U', whose inverse is I + U (1/w - 1) U'.
    let shrinkage = (&vectors * &(values.recip() - 1.0)).dot(&vectors.t());
    let scaled_precision = Array2::eye(sample.nrows()) + shrinkage;
    improve_unique(&mut unique, &scaled_sample, flatten(scaled_precision));
    Ok(ModeCovariance::Factor(loadings, unique))
}

/// Moves each unique variance in turn to its best value, given the loadings and the others.
/// `precision` is the model's, row-major. Both matrices are scaled by the variances on entry.
fn improve_unique(unique: &mut Array1<f64>, sample: &Array2<f64>, mut precision: Vec<f64>) {
    let size = unique.len();
    for j in 0..size {
        // The precision is symmetric, so its row serves as its column.
        let column = Array1::from(precision[j * size..][..size].to_vec());
        let best_growth = 1.0 + (column.dot(&sample.dot(&column)) - column[j]) / column[j].powi(2);
        // The floor never forces a rise, which could lower the likelihood.
        let least_growth = (FLOOR * sample[[j, j]]).min(1.0);
        let growth = best_growth.max(least_growth);
        unique[j] *= growth;

        // One diagonal entry has changed, so the precision takes a rank-one update.
        let weight = (1.0 - growth) / (1.0 + (growth - 1.0) * column[j]);
        let column = column.to_vec();
        for (row, value) in precision.chunks_mut(size).zip(&column) {
            add_scaled(row, weight * value, &column);
        }
    }
}

/// How a fit stands against the edge of the parameter space.
#[derive(Default)]
pub(super) struct Boundary {
    /// How many unique variances sit on the floor.
    pub(super) floored: usize,
    /// Whether the likelihood has no maximum. At an ordinary boundary (a Heywood case) it levels
    /// off as a variance falls; otherwise it still climbs steeply.
    pub(super) is_unbounded: bool,
}

impl Boundary {
    pub(super) fn of_mode(sample: &Array2<f64>, mode: &ModeCovariance) -> Result<Self> {
        let mut boundary = Self::default();
        let ModeCovariance::Factor(_, unique) = mode else {
            return Ok(boundary);
        };
        // The gradient of the divergence in the model's matrix.
        let precision = invert(&mode.matrix())?;
        let gradient = &precision - &precision.dot(sample).dot(&precision);
        for (j, &variance) in unique.iter().enumerate() {
            if variance <= NEAR_FLOOR * sample[[j, j]] {
                boundary.floored += 1;
                boundary.is_unbounded |= variance * gradient[[j, j]] > STEEP;
            }
        }
        Ok(boundary)
    }
}

/// The covariance of this rank that is nearest `covariance` in Kullback-Leibler divergence: where
/// maximum likelihood leads when the truth has no factor structure.
///
/// ```text
/// minimise  log |ΛΛ' + D²| + tr((ΛΛ' + D²)⁻¹ Σ)
/// ```
///
/// Σ is `covariance`, Λ the loadings and D² the unique variances. For a separable truth, the
/// pseudo-true parameters are these, mode by mode: equation (6) of Fosdick and Hoff (2012). The
/// search has one start, and may end at a local minimum.
///
/// # Errors
/// If `covariance` is not symmetric and positive definite, `rank` is above its size, or the search
/// has not settled after 100,000 steps.
pub fn pseudo_true(covariance: &Array2<f64>, rank: usize) -> Result<ModeCovariance> {
    const MOST_STEPS: usize = 100_000;
    const LEAST_GAIN: f64 = 1e-13;
    /// The search starts with this share of each variance unique.
    const FIRST_UNIQUE_SHARE: f64 = 0.5;

    let truth = Separable::new(vec![ModeCovariance::Unstructured(covariance.clone())])?;
    limits::check_count("The rank", rank, 0, covariance.nrows())?;
    let mut current = truth.modes()[0].scaled(FIRST_UNIQUE_SHARE);
    let mut before = f64::INFINITY;
    for _ in 0..MOST_STEPS {
        current = improve(covariance, rank, &current)?;
        let now = divergence(&current.matrix(), covariance)?;
        if before - now < LEAST_GAIN {
            return Ok(current);
        }
        before = now;
    }
    Err(Error::data(
        "covariance",
        "the nearest factor model was not found",
        "Lower the rank",
    ))
}

/// Twice the Kullback-Leibler divergence, less the terms that don't depend on the model.
fn divergence(model: &Array2<f64>, truth: &Array2<f64>) -> Result<f64> {
    let log_determinant = 2.0 * cholesky(model)?.diag().ln().sum();
    let trace = (invert(model)? * truth).sum();
    Ok(log_determinant + trace)
}
