//! The Poisson smoother: the choice of its penalty, and its warning where deaths are too few.

use super::likelihood::{Cell, Likelihood, Problem, Solution};
use super::spline::Spline;
use crate::Result;
use crate::data::{AgeGroup, Mortality};
use crate::message::Message;
use crate::numeric::banded::Banded;
use crate::numeric::linalg::singular;
use crate::numeric::summary::normal_half_width;
use std::ops::RangeInclusive;

/// The penalties that are tried are two to these powers. More would claim that the curve bends less
/// than Gompertz's law does, and a few deaths could then fix a straight line with false certainty.
const PENALTY_POWERS: RangeInclusive<i32> = -12..=1;
/// The search ends once the criterion, in units of deviance, is this far above its least.
const HOPELESS: f64 = 20.0;
/// The likeliest penalty flattens real features, such as young men's accident hump, in the same
/// way in every period, so that the error shows in sums over periods. This share of it takes away
/// about two fifths of that error, and adds little noise.
const PENALTY_SHARE: f64 = 0.5;
/// The penalty leaves a straight line's two coefficients free.
const UNPENALISED: usize = 2;

// The rate of an open group is about that of the age this share of the way to a very old one.
const OPEN_SHARE: f64 = 0.3;
const VERY_OLD: f64 = 105.0;

// A rate can't be trusted if its interval of this level, in per cent, reaches this multiple of it.
const LEVEL: f64 = 95.0;
const DOUBTFUL_FACTOR: f64 = 30.0;

/// The age whose rate is the group's. At its start, a wide open group would be a jump in the
/// curve, and would bend the ages before it.
pub(super) fn typical_age(group: AgeGroup) -> f64 {
    let middle = group.middle();
    match group.width {
        Some(_) => middle,
        None => middle + OPEN_SHARE * (VERY_OLD - middle).max(0.0),
    }
}

/// The log rates of the table's column `period`, whose uncertainty is added to `doubt`. The penalty
/// is chosen first, and the constraint is imposed after.
pub(super) fn fit(
    spline: &Spline,
    data: &Mortality,
    period: usize,
    doubt: &mut Doubt,
) -> Result<Vec<f64>> {
    let (deaths, exposure) = data.counts()?;
    let mut cells = Vec::with_capacity(spline.rows.len());
    for (age, &row) in spline.rows.iter().enumerate() {
        if data.rates()[[age, period]].is_finite() {
            cells.push(Cell {
                row,
                deaths: deaths[[age, period]],
                exposure: exposure[[age, period]],
            });
        }
    }
    let penalty = PENALTY_SHARE * likeliest_penalty(spline, &cells)?;
    let problem = Problem {
        first_rising: Some(spline.first_rising),
        ..unconstrained(spline, &cells, penalty)
    };
    let solution = problem.solve(flat(spline, &cells))?;
    doubt.add(spline, &solution, period);
    Ok(spline.curve(&solution.coefficients))
}

fn unconstrained<'a>(spline: &Spline, cells: &'a [Cell], penalty: f64) -> Problem<'a> {
    Problem {
        cells,
        penalty: Banded::zeros(spline.roughness.size()).plus(penalty, &spline.roughness),
        first_rising: None,
    }
}

/// The coefficients that give every age the crude rate.
fn flat(spline: &Spline, cells: &[Cell]) -> Vec<f64> {
    let deaths: f64 = cells.iter().map(|cell| cell.deaths).sum();
    let exposure: f64 = cells.iter().map(|cell| cell.exposure).sum();
    vec![(deaths / exposure).ln(); spline.roughness.size()]
}

/// Maximises Laplace's approximation to the restricted likelihood. Akaike's criterion would now
/// and then choose a wild curve for a small population.
fn likeliest_penalty(spline: &Spline, cells: &[Cell]) -> Result<f64> {
    let rank = (spline.roughness.size() - UNPENALISED) as f64;
    let mut start = flat(spline, cells);
    let mut best_penalty = None;
    let mut best_criterion = f64::INFINITY;
    // From the smoothest curve to the roughest, each starting from the one before.
    for power in PENALTY_POWERS.rev() {
        let penalty = 2_f64.powi(power);
        let Ok(solution) = unconstrained(spline, cells, penalty).solve(start.clone()) else {
            continue;
        };
        let complexity = solution.information.log_determinant() - rank * penalty.ln();
        let criterion = solution.cost + complexity;
        if criterion < best_criterion {
            best_criterion = criterion;
            best_penalty = Some(penalty);
        } else if criterion > best_criterion + HOPELESS {
            break;
        }
        start = solution.coefficients;
    }
    best_penalty.ok_or_else(singular)
}

/// The least certain of the log rates fitted so far.
#[derive(Default)]
pub(super) struct Doubt {
    variance: f64,
    age: usize,
    period: usize,
}

impl Doubt {
    /// Takes account of one log rate's variance.
    pub(super) fn see(&mut self, variance: f64, age: usize, period: usize) {
        if variance > self.variance {
            *self = Self {
                variance,
                age,
                period,
            };
        }
    }

    fn add(&mut self, spline: &Spline, solution: &Solution, period: usize) {
        let covariance = solution.information.inverse_bands();
        for (age, row) in spline.rows.iter().enumerate() {
            self.see(covariance.quadratic(row), age, period);
        }
    }

    pub(super) fn warning(&self, data: &Mortality) -> Option<Message> {
        if normal_half_width(LEVEL) * self.variance.sqrt() <= DOUBTFUL_FACTOR.ln() {
            return None;
        }
        let warning = Message::warning(format!(
            "Deaths are so few that some smoothed rates could be out by a factor of over \
             {DOUBTFUL_FACTOR}. The least certain is at {}.",
            data.cell_name(self.age, self.period)
        ));
        Some(warning.with_remedy(
            "Pool periods with `pool_periods`, or keep the ages that have deaths with \
             `select_ages`.",
        ))
    }
}
