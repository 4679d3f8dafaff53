//! A linear mean whose design is a Kronecker product, so that it is fitted by small solves.

use crate::data::{AgeGroup, PanelArray};
use crate::numeric::linalg::{self, cholesky, eigen, invert_lower};
use crate::numeric::random::Stream;
use crate::numeric::tensor::{as_matrix, flatten, multiply_modes, shaped};
use crate::{Error, Result, limits};
use ndarray::{Array1, Array2, ArrayD, s};

/// Curves along the last mode, built from a basis, whose coefficients are sums of one effect for
/// each level of each other mode. With a basis of one constant column, those are main effects.
#[derive(Clone, Debug)]
pub struct LinearMean {
    shape: Vec<usize>,
    /// Made orthonormal, which changes neither the fit nor the paper's prior.
    pub(super) basis: Array2<f64>,
    /// For each curve, its effects' numbers. Modes after the first have none for their first level.
    effects: Vec<Vec<usize>>,
    /// The mode and level of each effect.
    levels: Vec<(usize, usize)>,
}

impl LinearMean {
    /// For an array of this shape, with two or more modes. `basis` has a row for each level of the last.
    pub fn additive(shape: &[usize], basis: &Array2<f64>) -> Result<Self> {
        limits::check_cells("the array", shape)?;
        let unusable = || {
            Error::data(
                "mean",
                format!("a {:?} basis doesn't suit the shape {shape:?}", basis.dim()),
                "Give independent columns, with a row for each level of the last of two or more modes",
            )
        };
        let leading = match shape {
            [leading @ .., last]
                if !leading.is_empty()
                    && *last == basis.nrows()
                    && !basis.is_empty()
                    && !shape.contains(&0) =>
            {
                leading
            }
            _ => return Err(unusable()),
        };
        let basis = basis
            .dot(&invert_lower(&cholesky(&basis.t().dot(basis)).map_err(|_| unusable())?)?.t());
        let levels: Vec<_> = (0..leading.len())
            .flat_map(|mode| (usize::from(mode > 0)..leading[mode]).map(move |level| (mode, level)))
            .collect();
        let effects = ndarray::indices(leading)
            .into_iter()
            .map(|index| {
                (0..leading.len())
                    .filter_map(|mode| levels.binary_search(&(mode, index[mode])).ok())
                    .collect()
            })
            .collect();
        Ok(Self {
            shape: shape.to_vec(),
            basis,
            effects,
            levels,
        })
    }

    /// The paper's mean: a constant at age 0, a quadratic at 1-19 and a cubic from 20, in each
    /// group's first age. A stretch with few groups gets a lower degree.
    pub fn piecewise_polynomial(array: &PanelArray) -> Result<Self> {
        let mut columns: Vec<Vec<f64>> = Vec::new();
        for (stretch, terms, unit) in [
            (0..1, 1, 1.0),
            (1..20, 3, 10.0),
            (20..limits::AGE, 4, 100.0),
        ] {
            let inside = |age: &AgeGroup| stretch.contains(&age.start);
            for power in 0..terms.min(array.ages.iter().filter(|age| inside(age)).count()) {
                columns.push(
                    array
                        .ages
                        .iter()
                        .map(|age| {
                            if inside(age) {
                                (f64::from(age.start) / unit).powi(power as i32)
                            } else {
                                0.0
                            }
                        })
                        .collect(),
                );
            }
        }
        Self::additive(
            array.values.shape(),
            &Array2::from_shape_fn((array.ages.len(), columns.len()), |(x, j)| columns[j][x]),
        )
    }

    /// The number of coefficients.
    pub fn parameters(&self) -> usize {
        self.levels.len() * self.basis.ncols()
    }

    /// The least-squares mean of every cell, from the cells that aren't missing.
    pub fn fit(&self, array: &ArrayD<f64>) -> Result<ArrayD<f64>> {
        self.check(array)?;
        let values: Vec<f64> = array.iter().copied().collect();
        let undetermined = |_| {
            Error::data(
                "mean",
                "the observed cells don't determine it",
                "Each level needs data across the ages: drop the emptiest populations or periods",
            )
        };
        Ok(shaped(
            &self.shape,
            self.least_squares(&values, 0.0).map_err(undetermined)?,
        ))
    }

    pub(super) fn check(&self, array: &ArrayD<f64>) -> Result<()> {
        if array.shape() == self.shape {
            return limits::check_cells("the mean's normal equations", &[self.parameters(); 2]);
        }
        Err(Error::data(
            "mean",
            format!(
                "it is for the shape {:?}, and the array is {:?}",
                self.shape,
                array.shape()
            ),
            "Build the mean from this array",
        ))
    }

    /// Missing cells break the Kronecker form, so this builds the normal equations curve by curve.
    pub(super) fn least_squares(&self, values: &[f64], ridge: f64) -> Result<Vec<f64>> {
        let (ages, terms) = self.basis.dim();
        let (mut gram, mut right) = (
            Array2::eye(self.parameters()) * ridge,
            Array2::zeros((self.levels.len(), terms)),
        );
        for (curve, effects) in values.chunks(ages).zip(&self.effects) {
            let seen = Array2::from_shape_fn((ages, terms), |(x, j)| {
                if curve[x].is_nan() {
                    0.0
                } else {
                    self.basis[[x, j]]
                }
            });
            let (inner, projected) = (
                seen.t().dot(&seen),
                curve
                    .iter()
                    .map(|v| if v.is_nan() { 0.0 } else { *v })
                    .collect::<Array1<f64>>()
                    .dot(&seen),
            );
            for &a in effects {
                right.row_mut(a).scaled_add(1.0, &projected);
                effects.iter().for_each(|&b| {
                    gram.slice_mut(s![a * terms..(a + 1) * terms, b * terms..(b + 1) * terms])
                        .scaled_add(1.0, &inner)
                });
            }
        }
        if ridge == 0.0 && cholesky(&gram)?.diag().iter().any(|&pivot| pivot < 1e-6) {
            return Err(linalg::singular());
        }
        let coefficients = linalg::solve(&gram, &flatten(right))?;
        Ok(self.evaluate(&as_matrix(&coefficients, self.levels.len()).dot(&self.basis.t())))
    }

    /// The generalised least-squares mean; or, given a stream, a draw from its posterior under the
    /// prior N(0, cells (X'X)⁻¹). The basis is turned so that its columns' problems come apart.
    pub(super) fn generalised(
        &self,
        values: &[f64],
        precisions: &[Array2<f64>],
        mut stream: Option<&mut Stream>,
    ) -> Result<Vec<f64>> {
        let (last, leading) = (
            &precisions[precisions.len() - 1],
            &precisions[..precisions.len() - 1],
        );
        let (strengths, turn) = eigen(&self.basis.t().dot(last).dot(&self.basis))?;
        let (basis, count) = (self.basis.dot(&turn), self.levels.len());
        let along_last = flatten(as_matrix(values, self.effects.len()).dot(&last.dot(&basis)));
        // The leading modes rotate to the back, which leaves a row for each column of the basis.
        let weighted = multiply_modes(&along_last, leading);
        let gram = self.gram(leading);
        let prior = stream.is_some().then(|| {
            self.gram(
                &leading
                    .iter()
                    .map(|p| Array2::eye(p.nrows()))
                    .collect::<Vec<_>>(),
            ) / values.len() as f64
        });
        let mut coefficients = Array2::zeros((count, basis.ncols()));
        for (j, by_curve) in weighted.chunks(self.effects.len()).enumerate() {
            let mut solution = vec![0.0; count];
            by_curve
                .iter()
                .zip(&self.effects)
                .for_each(|(value, effects)| effects.iter().for_each(|&e| solution[e] += value));
            let precision = prior
                .iter()
                .fold(&gram * strengths[j], |sum, prior| sum + prior);
            let solution = linalg::draw_from_precision(precision, solution, stream.as_deref_mut())?;
            coefficients.column_mut(j).assign(&Array1::from(solution));
        }
        Ok(self.evaluate(&coefficients.dot(&basis.t())))
    }

    /// E' (⊗ precisions) E. An effect's column is a product of ones and one indicator, so each
    /// entry is a product of the precisions' entries and sums.
    fn gram(&self, precisions: &[Array2<f64>]) -> Array2<f64> {
        let totals: Vec<f64> = precisions.iter().map(|precision| precision.sum()).collect();
        let shares: Vec<f64> = self
            .levels
            .iter()
            .map(|&(mode, level)| precisions[mode].row(level).sum() / totals[mode])
            .collect();
        let all: f64 = totals.iter().product();
        Array2::from_shape_fn((shares.len(), shares.len()), |(a, b)| {
            match (self.levels[a], self.levels[b]) {
                ((mode, i), (other, j)) if mode == other => {
                    all * precisions[mode][[i, j]] / totals[mode]
                }
                _ => all * shares[a] * shares[b],
            }
        })
    }

    /// Adds up each effect's curve.
    fn evaluate(&self, curves: &Array2<f64>) -> Vec<f64> {
        let (ages, curves) = (curves.ncols(), flatten(curves.clone()));
        let mut mean = vec![0.0; self.effects.len() * ages];
        for (curve, effects) in mean.chunks_mut(ages).zip(&self.effects) {
            effects
                .iter()
                .for_each(|&e| linalg::add_scaled(curve, 1.0, &curves[e * ages..]));
        }
        mean
    }
}
