//! Where the search begins.

use super::kind::Kind;
use super::newton::Solution;
use super::parameters::Parameters;
use super::problem::Problem;
use super::scoring::scoring_step;
use super::step::Loadings;
use crate::Result;
use crate::numeric::{cellwise::map_cells, linalg::singular, summary::line};

const MOST_STEPS: usize = 300;
/// The shares of the age-period-cohort model's trend that Renshaw-Haberman's starts give to cohorts.
const COHORT_SHARES: [f64; 5] = [0.0, -3.0, 0.7, 1.5, 4.0];
/// Each of those starts gets this many steps before they are ranked.
const TRIAL_STEPS: usize = 12;

/// The maximum-likelihood solution, under the model's constraints.
pub(super) fn solve(problem: &Problem) -> Result<Solution> {
    match problem.kind {
        Kind::RenshawHaberman => finish(problem, renshaw_haberman(problem)?),
        _ => solve_from(problem, crude_fit(problem)?),
    }
}

/// The same, from given parameters, as in a bootstrap.
pub(super) fn solve_from(problem: &Problem, start: Parameters) -> Result<Solution> {
    finish(
        problem,
        Solution::at(problem, start).improve(problem, MOST_STEPS)?,
    )
}

fn finish(problem: &Problem, solution: Solution) -> Result<Solution> {
    if !solution.deviance.is_finite() {
        return Err(singular());
    }
    Ok(Solution {
        parameters: solution.parameters.constrained(problem)?,
        ..solution
    })
}

/// Weighted least squares on the crude links, with any free loading held even.
fn crude_fit(problem: &Problem) -> Result<Parameters> {
    let information = map_cells([&problem.deaths, &problem.weight], |[deaths, weight]| {
        (deaths + 0.5) * weight
    });
    let score = problem.crude_links() * &information;
    let zeros = Parameters::zeros(problem);
    let step = scoring_step(problem, &zeros, &information, &score, Loadings::Held)?;
    Ok(zeros.moved(1.0, &step.change))
}

/// The likelihood hardly cares how the trend is shared between periods and cohorts, and along that
/// ridge it has separate peaks, and slopes that rise for ever. So several shares are tried, and the
/// most promising are followed until the best so far has converged.
fn renshaw_haberman(problem: &Problem) -> Result<Solution> {
    let simpler = Problem {
        kind: Kind::Apc,
        holds_trend: false,
        ..problem.clone()
    };
    let simpler = solve(&simpler)?.parameters;
    if problem.holds_trend {
        return Solution::at(problem, simpler).improve(problem, MOST_STEPS);
    }
    let mut trials: Vec<Solution> = COHORT_SHARES
        .into_iter()
        .filter_map(|share| try_start(problem, with_cohort_share(&simpler, share)).ok())
        .collect();
    trials.sort_by(|a, b| a.deviance.total_cmp(&b.deviance));

    let mut best: Option<Solution> = None;
    for trial in trials {
        let Ok(solution) = trial.improve(problem, MOST_STEPS) else {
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
    best.ok_or_else(singular)
}

/// Moves this share of the index's linear trend to the cohort effects, which changes no link.
fn with_cohort_share(parameters: &Parameters, share: f64) -> Parameters {
    let times: Vec<f64> = (0..parameters.k.ncols()).map(|t| t as f64).collect();
    let (_, trend) = line(&times, &parameters.k.row(0).to_vec());
    let slope = share * trend;
    let oldest = parameters.a.len() - 1;
    let mut moved = parameters.clone();
    for (c, g) in moved.g.iter_mut().enumerate() {
        *g += slope * c as f64;
    }
    for (t, k) in moved.k.iter_mut().enumerate() {
        *k -= slope * t as f64;
    }
    for (x, a) in moved.a.iter_mut().enumerate() {
        *a -= slope * (oldest - x) as f64;
    }
    moved
}

fn try_start(problem: &Problem, start: Parameters) -> Result<Solution> {
    // Even loadings leave the share undetermined, so they first adapt to it with the cohorts held.
    let cohorts_held = Problem {
        kind: Kind::LeeCarter,
        ..problem.clone()
    };
    let adapted = Solution::at(&cohorts_held, start).improve(&cohorts_held, 2)?;
    let mut released = adapted.solve_linear_terms(problem)?;
    released.converged = false;
    released.improve(problem, TRIAL_STEPS)
}
