//! Where the search begins.

use super::newton::{Solution, scoring_step};
use super::problem::Problem;
use super::{Kind, Parameters};
use crate::Result;
use crate::numeric::summary::line;
use ndarray::Zip;

const ITERATIONS: usize = 300;

pub(super) fn solve(problem: &Problem) -> Result<Solution> {
    let best = match problem.kind {
        Kind::RenshawHaberman => renshaw_haberman(problem)?,
        _ => Solution::at(problem, crude_fit(problem)?).improve(problem, ITERATIONS)?,
    };
    finish(problem, best)
}

/// From parameters that are already close, as in a bootstrap.
pub(super) fn refit(problem: &Problem, start: &Parameters) -> Result<Solution> {
    finish(
        problem,
        Solution::at(problem, start.clone()).improve(problem, ITERATIONS)?,
    )
}

fn finish(problem: &Problem, solution: Solution) -> Result<Solution> {
    if !solution.deviance.is_finite() {
        return Err(crate::numeric::linalg::singular());
    }
    Ok(Solution {
        parameters: solution.parameters.constrained(problem)?,
        ..solution
    })
}

/// Weighted least squares on the crude links, with any free loading held even.
fn crude_fit(problem: &Problem) -> Result<Parameters> {
    let information = (&problem.deaths + 0.5) * &problem.weight;
    let crude = Zip::from(&problem.deaths)
        .and(&problem.size)
        .map_collect(|d, n| problem.law.link((d + 0.5) / (n + 1.0)));
    let zeros = Parameters::zeros(problem);
    Ok(zeros.moved(
        1.0,
        &scoring_step(
            problem,
            &zeros,
            &information,
            &(crude * &information),
            false,
        )?
        .0,
    ))
}

/// The likelihood hardly cares how the trend is shared between periods and cohorts, and along that
/// ridge it has separate peaks, and slopes that rise for ever. So several shares are tried, and the
/// most promising is followed to the end.
fn renshaw_haberman(problem: &Problem) -> Result<Solution> {
    const COHORT_SHARES: [f64; 5] = [0.0, -3.0, 0.7, 1.5, 4.0];
    const TRIAL_ITERATIONS: usize = 12;
    let simpler = solve(&Problem {
        kind: Kind::Apc,
        holds_trend: false,
        ..problem.clone()
    })?
    .parameters;
    if problem.holds_trend {
        return Solution::at(problem, simpler).improve(problem, ITERATIONS);
    }
    let (ages, periods) = problem.deaths.dim();
    let times: Vec<f64> = (0..periods).map(|t| t as f64).collect();
    let trend = line(&times, &simpler.k.row(0).to_vec()).1;
    let trial = |share: f64| {
        let (mut start, slope) = (simpler.clone(), share * trend);
        start
            .g
            .iter_mut()
            .enumerate()
            .for_each(|(c, g)| *g += slope * c as f64);
        start
            .k
            .iter_mut()
            .enumerate()
            .for_each(|(t, k)| *k -= slope * t as f64);
        start
            .a
            .iter_mut()
            .enumerate()
            .for_each(|(x, a)| *a -= slope * (ages - 1 - x) as f64);
        // Even loadings leave the share undetermined, so first let them adapt to it.
        let held = Problem {
            kind: Kind::LeeCarter,
            ..problem.clone()
        };
        Solution::at(&held, start)
            .improve(&held, 2)?
            .solve_linear_terms(problem)
            .map(|s| Solution {
                converged: false,
                ..s
            })?
            .improve(problem, TRIAL_ITERATIONS)
    };
    let mut trials: Vec<Solution> = COHORT_SHARES
        .into_iter()
        .filter_map(|share| trial(share).ok())
        .collect();
    trials.sort_by(|a, b| a.deviance.total_cmp(&b.deviance));
    let mut best: Option<Solution> = None;
    for trial in trials {
        let Ok(solution) = trial.improve(problem, ITERATIONS) else {
            continue;
        };
        if best
            .as_ref()
            .is_none_or(|best| solution.deviance < best.deviance)
        {
            best = Some(solution);
        }
        if best.as_ref().is_some_and(|best| best.converged) {
            break;
        }
    }
    best.ok_or_else(crate::numeric::linalg::singular)
}
