//! Fisher scoring that uses the models' structure.
//!
//! An age's parameters meet no other age's, so they are eliminated two by two, which leaves one
//! small system for the period and cohort terms. The constraints are left out while solving: a
//! tiny ridge makes the directions that they would fix harmless.

use super::problem::{Problem, cohort};
use super::{Deaths, Parameters};
use crate::Result;
use crate::numeric::linalg::{self, add_scaled, dot};
use ndarray::{Array1, Array2, linalg::general_mat_mul};

const RIDGE: f64 = 1e-12;
const TOLERANCE: f64 = 1e-9;
const HALVINGS: i32 = 20;

#[derive(Clone)]
pub(super) struct Solution {
    pub(super) parameters: Parameters,
    pub(super) expected: Array2<f64>,
    pub(super) deviance: f64,
    pub(super) iterations: usize,
    pub(super) converged: bool,
}

impl Solution {
    pub(super) fn at(problem: &Problem, parameters: Parameters) -> Self {
        let expected = problem.expected(&parameters.links());
        Self {
            deviance: problem.deviance(&expected),
            parameters,
            expected,
            iterations: 0,
            converged: false,
        }
    }

    /// Iterates until a full step promises no gain.
    pub(super) fn improve(mut self, problem: &Problem, iterations: usize) -> Result<Self> {
        // With a free loading and a cohort term the optimum lies along a curved valley. Solving the
        // linear terms again after each move of the loading keeps long steps on its floor.
        let curved = problem.kind.has_free_loading() && problem.kind.has_cohort();
        let (done, mut size) = (self.iterations, 1.0_f64);
        for iteration in done..done + iterations {
            let (step, promised) = self.direction(problem, problem.kind.has_free_loading())?;
            self.iterations = iteration;
            if promised <= TOLERANCE * (self.deviance + 1.0) {
                return Ok(Self {
                    converged: true,
                    ..self
                });
            }
            let attempt = |halvings: i32| {
                let size = (2.0 * size).min(1.0) / 2_f64.powi(halvings);
                let trial = Self::at(problem, self.parameters.moved(size, &step));
                let trial = if curved && trial.deviance.is_finite() {
                    trial.solve_linear_terms(problem).ok()?
                } else {
                    trial
                };
                (trial.deviance < self.deviance).then_some((trial, size))
            };
            let Some(better) = (0..HALVINGS).find_map(attempt) else {
                break;
            };
            (self, size) = (
                Self {
                    iterations: iteration + 1,
                    ..better.0
                },
                better.1,
            );
        }
        Ok(self)
    }

    /// One step with the loadings held.
    pub(super) fn solve_linear_terms(self, problem: &Problem) -> Result<Self> {
        let trial = Self::at(
            problem,
            self.parameters
                .moved(1.0, &self.direction(problem, false)?.0),
        );
        Ok(if trial.deviance < self.deviance {
            trial
        } else {
            self
        })
    }

    fn direction(&self, problem: &Problem, free_loading: bool) -> Result<(Parameters, f64)> {
        let mut information = self.expected.clone();
        if problem.law == Deaths::Binomial {
            information.zip_mut_with(&problem.size, |e, &n| {
                *e = if n > 0.0 { *e * (1.0 - *e / n) } else { 0.0 }
            });
        }
        scoring_step(
            problem,
            &self.parameters,
            &(information * &problem.weight),
            &((&problem.deaths - &self.expected) * &problem.weight),
            free_loading,
        )
    }
}

/// The weighted least-squares step for cells with this information and score, and the fall in
/// deviance that it promises.
pub(super) fn scoring_step(
    problem: &Problem,
    at: &Parameters,
    information: &Array2<f64>,
    score: &Array2<f64>,
    free_loading: bool,
) -> Result<(Parameters, f64)> {
    linalg::single_threaded();
    let (kind, (ages, periods)) = (problem.kind, information.dim());
    let (terms, per_age) = (
        kind.terms(),
        usize::from(kind.has_level()) + usize::from(free_loading),
    );
    let size = terms * periods + if kind.has_cohort() { at.g.len() } else { 0 };
    let (mut system, mut right) = (Array2::<f64>::zeros((size, size)), vec![0.0; size]);
    // Each age's 1 and k, made orthonormal under its weights, against the other terms and the score.
    let (mut crossed, mut age_scores) = (
        vec![0.0; ages * per_age * size],
        Array1::<f64>::zeros(ages * per_age),
    );
    let mut frames = Vec::with_capacity(ages);
    let index = at.k.row(0).to_vec();
    for x in 0..ages {
        let (weights, scores) = (information.row(x).to_vec(), score.row(x).to_vec());
        let frame = AgeFrame::new(&weights, &index);
        // Along one age, each term's parameters are a run: its first column, and its loading.
        let cohorts = kind
            .has_cohort()
            .then(|| (terms * periods + cohort(ages, x, 0), 1.0));
        let runs: Vec<(usize, f64)> = (0..terms)
            .map(|i| (i * periods, at.b[[x, i]]))
            .chain(cohorts)
            .collect();
        let lower = system.as_slice_mut().unwrap_or_default();
        for (i, &(row, loading)) in runs.iter().enumerate() {
            add_scaled(&mut right[row..], loading, &scores);
            for &(column, other) in &runs[..=i] {
                weights
                    .iter()
                    .enumerate()
                    .for_each(|(t, w)| lower[(row + t) * size + column + t] += w * loading * other);
            }
        }
        let own = [
            vec![frame.level; periods],
            index
                .iter()
                .map(|k| (k - frame.centre) * frame.slope)
                .collect(),
        ];
        for (row, own) in (x * per_age..).zip(&own[..per_age]) {
            let weighted: Vec<f64> = own.iter().zip(&weights).map(|(own, w)| own * w).collect();
            runs.iter().for_each(|&(column, loading)| {
                add_scaled(&mut crossed[row * size + column..], loading, &weighted)
            });
            age_scores[row] = dot(&scores, own);
        }
        frames.push(frame);
    }
    let (crossed, right) = (
        Array2::from_shape_vec((ages * per_age, size), crossed).map_err(|_| linalg::singular())?,
        Array1::from(right),
    );
    let diagonal = system
        .diag()
        .mapv(|value| if value > 0.0 { value } else { 1.0 / RIDGE });
    if per_age > 0 {
        general_mat_mul(-1.0, &crossed.t(), &crossed, 1.0, &mut system);
    }
    let reduced = (right - crossed.t().dot(&age_scores)).to_vec();
    let trend = problem
        .holds_trend
        .then(|| [vec![0.0; terms * periods], problem.cohort_times()].concat());
    if let Some(trend) = &trend {
        // This leaves the restricted step as it is, and takes away the nearly flat direction.
        system += &linalg::outer(&Array1::from(trend.clone()), trend);
    }
    let with_ridge = |ridge: f64, right: &[f64]| {
        let mut ridged = system.clone();
        ridged.diag_mut().scaled_add(ridge, &diagonal);
        linalg::solve(&ridged, right)
    };
    let solve =
        |right: &[f64]| with_ridge(RIDGE, right).or_else(|_| with_ridge(1e4 * RIDGE, right));
    let mut solved = solve(&reduced)?;
    if let Some(trend) = &trend {
        let response = solve(trend)?;
        let multiplier = dot(trend, &solved) / dot(trend, &response);
        add_scaled(&mut solved, -multiplier, &response);
    }
    let promised = dot(&solved, &reduced) + age_scores.dot(&age_scores);
    let age_steps = age_scores - crossed.dot(&Array1::from(solved.clone()));

    let mut step = Parameters {
        b: Array2::zeros(at.b.dim()),
        ..Parameters::zeros(problem)
    };
    step.k
        .iter_mut()
        .chain(&mut step.g)
        .zip(solved)
        .for_each(|(part, value)| *part = value);
    for (x, frame) in frames.iter().enumerate().filter(|_| per_age > 0) {
        step.b[[x, 0]] = if free_loading {
            age_steps[2 * x + 1] * frame.slope
        } else {
            0.0
        };
        step.a[x] = age_steps[x * per_age] * frame.level - step.b[[x, 0]] * frame.centre;
    }
    Ok((step, promised))
}

/// The scales and centre that make 1 and k orthonormal under one age's weights.
struct AgeFrame {
    level: f64,
    centre: f64,
    slope: f64,
}

impl AgeFrame {
    fn new(weights: &[f64], index: &[f64]) -> Self {
        let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let centre = dot(weights, index) / total;
        let spread: f64 = weights
            .iter()
            .zip(index)
            .map(|(w, k)| w * (k - centre).powi(2))
            .sum();
        Self {
            level: total.sqrt().recip(),
            centre,
            slope: if spread > 1e-18 * total {
                spread.sqrt().recip()
            } else {
                0.0
            },
        }
    }
}
