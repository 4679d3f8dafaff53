//! Choosing how much each part varies, from the training years alone.

use super::design::Design;
use super::evidence::Evidence;
use super::filter::{self, State};
use super::k;
use crate::Result;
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
}

/// Each part's usual size. Where the data say little, the tuning stays near these.
fn usual() -> [f64; 5] {
    [0.012 * k(17), 0.008 * k(18), 0.015 * k(19), 0.02 * k(20), 0.01 * k(21)]
}

impl Variation {
    fn from_logs(logs: [f64; 5]) -> Self {
        let [level, slope, shock, cohort, roughness] = std::array::from_fn(|i| usual()[i] * logs[i].exp());
        Self { level, slope, shock, cohort, roughness }
    }
}

/// Maximises the predictive likelihood, with recent years counting most and a normal prior on the
/// log of each size: one parabola for each in turn.
pub(super) fn tune(design: &Design, evidence: &Evidence) -> Result<(Variation, State)> {
    const PROBE: f64 = 0.6;
    let memory: f64 = 20.0 * k(22);
    let prior_spread: f64 = 0.5 * k(23);
    let run = |logs: [f64; 5]| -> Result<(f64, State)> {
        let (state, scores) = filter::run(design, &design.dynamics(Variation::from_logs(logs)), evidence)?;
        // The first period only sets the level.
        let fit: f64 = scores[1..]
            .iter()
            .rev()
            .enumerate()
            .map(|(ago, score)| score * (-(ago as f64) / memory).exp())
            .sum();
        Ok((fit - 0.5 * logs.iter().map(|log| (log / prior_spread).powi(2)).sum::<f64>(), state))
    };
    let mut logs = [0.0; 5];
    let mut best = run(logs)?;
    for part in [4, 3, 2, 0, 1] {
        let moved = |by: f64| std::array::from_fn(|i| if i == part { by } else { logs[i] });
        let (down, up) = (run(moved(-PROBE))?, run(moved(PROBE))?);
        let bend = (2.0 * best.0 - down.0 - up.0).max(1e-9);
        let peak = (0.5 * PROBE * (up.0 - down.0) / bend).clamp(-3.0 * PROBE, 3.0 * PROBE);
        for (at, trial) in [(moved(-PROBE), down), (moved(PROBE), up), (moved(peak), run(moved(peak))?)] {
            if trial.0 > best.0 {
                (logs, best) = (at, trial);
            }
        }
    }
    Ok((Variation::from_logs(logs), best.1))
}
