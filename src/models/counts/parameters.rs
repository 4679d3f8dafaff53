//! A count model's parameters, and the constraints that make them unique.

use super::problem::{Problem, cohort};
use crate::Result;
use crate::numeric::linalg::{invert, row_means};
use ndarray::{Array1, Array2, Axis};
use serde::{Deserialize, Serialize};

/// The terms of a(x) + Σ b(i, x) k(i, t) + g(t - x). Those that a model lacks are zero.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parameters {
    /// The level of each age.
    pub a: Array1<f64>,
    /// The loadings, ages by terms.
    pub b: Array2<f64>,
    /// The indices, terms by periods.
    pub k: Array2<f64>,
    /// The effect of each cohort, oldest first. One with no weight takes its neighbours' value.
    pub g: Array1<f64>,
}

impl Parameters {
    pub(super) fn zeros(problem: &Problem) -> Self {
        let (ages, periods) = problem.deaths.dim();
        Self {
            a: Array1::zeros(ages),
            b: problem.kind.loadings(&problem.ages),
            k: Array2::zeros((problem.kind.terms(), periods)),
            g: Array1::zeros(ages + periods - 1),
        }
    }

    pub(super) fn links(&self) -> Array2<f64> {
        self.links_for(&self.k, self.g.as_slice().unwrap_or(&[]))
    }

    /// With other indices and cohort effects, for any number of periods.
    pub(super) fn links_for(&self, k: &Array2<f64>, g: &[f64]) -> Array2<f64> {
        let (ages, mut links) = (self.a.len(), Array2::zeros((self.a.len(), k.ncols())));
        for (x, mut row) in links.rows_mut().into_iter().enumerate() {
            row.iter_mut()
                .zip(&g[cohort(ages, x, 0)..])
                .for_each(|(link, g)| *link = self.a[x] + g);
            k.rows()
                .into_iter()
                .zip(self.b.row(x))
                .for_each(|(index, &loading)| row.scaled_add(loading, &index));
        }
        links
    }

    pub(super) fn moved(&self, size: f64, step: &Self) -> Self {
        Self {
            a: &self.a + &step.a * size,
            b: &self.b + &step.b * size,
            k: &self.k + &step.k * size,
            g: &self.g + &step.g * size,
        }
    }

    /// Imposes the model's constraints, which changes no weighted cell's fit.
    pub(super) fn constrained(mut self, problem: &Problem) -> Result<Self> {
        let (kind, (periods, cohorts)) = (problem.kind, problem.active());
        if kind.has_cohort() {
            let trend = polynomial_trend(&self.g, &cohorts, kind.cohort_constraints())?;
            self.g -= &trend;
            let mut moved = Array2::from_shape_fn(problem.deaths.dim(), |(x, t)| {
                trend[cohort(self.a.len(), x, t)]
            });
            if kind.has_level() {
                let means = row_means(moved.view());
                self.a += &means;
                moved -= &means.insert_axis(Axis(1));
            }
            self.k += &invert(&self.b.t().dot(&self.b))?.dot(&self.b.t().dot(&moved));
            fill_gaps(self.g.view_mut(), &cohorts, false);
        }
        self.k
            .rows_mut()
            .into_iter()
            .for_each(|index| fill_gaps(index, &periods, true));
        if kind.has_level() {
            let means = row_means(self.k.view());
            self.a += &self.b.dot(&means);
            self.k -= &means.insert_axis(Axis(1));
        }
        let sum = self.b.sum();
        if kind.has_free_loading() && sum != 0.0 {
            self.b /= sum;
            self.k *= sum;
        }
        Ok(self)
    }
}

/// The least-squares polynomial with this many coefficients through the active values.
fn polynomial_trend(
    values: &Array1<f64>,
    active: &[bool],
    coefficients: usize,
) -> Result<Array1<f64>> {
    let powers = Array2::from_shape_fn((values.len(), coefficients), |(c, power)| {
        (2.0 * c as f64 / values.len() as f64 - 1.0).powi(power as i32)
    });
    let used = Array2::from_shape_fn(powers.dim(), |(c, power)| {
        if active[c] { powers[[c, power]] } else { 0.0 }
    });
    Ok(powers.dot(&invert(&used.t().dot(&used))?.dot(&used.t().dot(values))))
}

/// Draws lines across idle stretches. Past the ends it holds the value, or keeps the mean slope.
fn fill_gaps(mut values: ndarray::ArrayViewMut1<f64>, active: &[bool], sloped: bool) {
    let known: Vec<usize> = (0..active.len()).filter(|&i| active[i]).collect();
    let (first, last) = (known[0], known[known.len() - 1]);
    for i in (0..active.len()).filter(|&i| !active[i]) {
        let next = known.partition_point(|&other| other < i);
        let (from, to) = if (first..last).contains(&i) {
            (known[next - 1], known[next])
        } else {
            (first, last)
        };
        let at = if sloped { i } else { i.clamp(first, last) };
        values[i] = values[from]
            + (values[to] - values[from]) * (at as f64 - from as f64) / (to - from) as f64;
    }
}
