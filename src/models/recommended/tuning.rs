//! Choosing how much each part varies, from the training years alone.

use super::design::Design;
use super::evidence::Evidence;
use super::filter::{self, Prediction, State};
use crate::Result;
use crate::forecast::observed_quantile;
use crate::numeric::{optimise::bisect, summary::normal_half_width};
use serde::{Deserialize, Serialize};

/// Standard deviations of the model's parts, in log rate, at age 60.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Variation {
    /// A year's lasting change in the level.
    pub level: f64,
    /// The yearly slope's departure from its long-run value.
    pub slope: f64,
    /// A year's passing shock.
    pub shock: f64,
    /// One cohort's own term.
    pub cohort: f64,
    /// One cell's own term.
    pub roughness: f64,
    /// Not a deviation, but the factor on the counts' Poisson variance that calibrates intervals
    /// for the observed rate.
    pub dispersion: f64,
}

/// Each part's usual size. Where the data say little, the tuning stays near these.
const USUAL: [f64; 5] = [0.018, 0.007, 0.015, 0.02, 0.01];

impl Variation {
    fn from_logs(logs: [f64; 5]) -> Self {
        let [level, slope, shock, cohort, roughness] =
            std::array::from_fn(|i| USUAL[i] * logs[i].exp());
        Self {
            level,
            slope,
            shock,
            cohort,
            roughness,
            dispersion: 1.0,
        }
    }
}

/// Maximises the predictive likelihood, with recent years counting most and a normal prior on the
/// log of each size: one parabola for each in turn.
pub(super) fn tune(design: &Design, evidence: &Evidence) -> Result<(Variation, State)> {
    const PROBE: f64 = 0.6;
    /// The periods over which a year's say falls by the factor e.
    const MEMORY: f64 = 20.0;
    const PRIOR_SPREAD: f64 = 0.5;
    let run = |logs: [f64; 5]| -> Result<(f64, State, Vec<Prediction>)> {
        let (state, predictions) = filter::run(
            design,
            &design.dynamics(Variation::from_logs(logs)),
            evidence,
        )?;
        // The first period only sets the level.
        let fit: f64 = predictions[1..]
            .iter()
            .rev()
            .enumerate()
            .map(|(ago, year)| year.log_likelihood * (-(ago as f64) / MEMORY).exp())
            .sum();
        Ok((
            fit - 0.5
                * logs
                    .iter()
                    .map(|log| (log / PRIOR_SPREAD).powi(2))
                    .sum::<f64>(),
            state,
            predictions,
        ))
    };
    let mut logs = [0.0; 5];
    let mut best = run(logs)?;
    for part in [4, 3, 2, 0, 1] {
        let moved = |by: f64| std::array::from_fn(|i| if i == part { by } else { logs[i] });
        let (down, up) = (run(moved(-PROBE))?, run(moved(PROBE))?);
        let bend = (2.0 * best.0 - down.0 - up.0).max(1e-9);
        let peak = (0.5 * PROBE * (up.0 - down.0) / bend).clamp(-3.0 * PROBE, 3.0 * PROBE);
        for (at, trial) in [
            (moved(-PROBE), down),
            (moved(PROBE), up),
            (moved(peak), run(moved(peak))?),
        ] {
            if trial.0 > best.0 {
                (logs, best) = (at, trial);
            }
        }
    }
    Ok((
        Variation {
            dispersion: dispersion(evidence, &best.2),
            ..Variation::from_logs(logs)
        },
        best.1,
    ))
}

/// The factor on the counts' variance at which the recent years' 80% intervals would have covered
/// 80%. Small counts move in whole deaths, and intervals meant for a smooth law cover too many.
fn dispersion(evidence: &Evidence, predictions: &[Prediction]) -> f64 {
    const RECENT: usize = 12;
    const SETTLING: usize = 5;
    /// The number of cells at which the estimate is trusted halfway.
    const HALF_TRUST: f64 = 200.0;
    let first = predictions.len().saturating_sub(RECENT).max(SETTLING);
    let cells: Vec<_> = evidence
        .exposure
        .indexed_iter()
        .filter(|((_, t), exposure)| *t >= first && **exposure > 0.0)
        .collect();
    let z = normal_half_width(80.0);
    let excess = |log_dispersion: f64| {
        let covered = cells.iter().filter(|&&((x, t), exposure)| {
            let bound = |z| {
                observed_quantile(
                    predictions[t].log_rates[x],
                    predictions[t].variances[x],
                    exposure / log_dispersion.exp(),
                    z,
                )
            };
            (bound(-z)..=bound(z)).contains(&(evidence.deaths[[x, t]] / exposure))
        });
        covered.count() as f64 - 0.8 * cells.len() as f64
    };
    (bisect(excess, -0.6, 0.6, 8) * cells.len() as f64 / (cells.len() as f64 + HALF_TRUST)).exp()
}
