//! The test's size and power, by simulation.

use super::estimates::{Series, Workspace};
use super::{Form, Process};
use crate::numeric::{random::Stream, summary::chi_squared_tail};
use crate::{Result, limits};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// Runs the test on many series from one [`Process`], in parallel. The results depend on the seed,
/// not on the threads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Study {
    years: usize,
    form: Form,
    replications: usize,
    seed: u64,
}

impl Default for Study {
    fn default() -> Self {
        Self {
            years: 100,
            form: Form::Invariant,
            replications: 10_000,
            seed: 1,
        }
    }
}

/// What a [`Study`] found, a value for each series.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rejections {
    /// Z, for the series on which it is finite.
    pub statistics: Vec<f64>,
    /// For the same series, φ₁ by least squares, over-corrected, and corrected.
    pub phi1: Vec<[f64; 3]>,
    /// The series whose Z is not finite or rests on a variance that is not positive.
    pub flagged: usize,
    /// The number of series.
    pub replications: usize,
}

impl Rejections {
    /// The share of all series whose Z passes the chi-squared critical value at level `alpha`.
    pub fn rate(&self, alpha: f64) -> f64 {
        self.statistics
            .iter()
            .filter(|&&z| chi_squared_tail(z, 2.0) < alpha)
            .count() as f64
            / self.replications as f64
    }
}

impl Study {
    /// 10,000 series of 100 years, in the invariant form.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets each series' length.
    pub fn years(self, years: usize) -> Self {
        Self { years, ..self }
    }

    /// Sets the test's form.
    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// Sets the number of series.
    pub fn replications(self, replications: usize) -> Self {
        Self {
            replications,
            ..self
        }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Simulates and tests.
    pub fn run(&self, process: &Process) -> Result<Rejections> {
        limits::check_count(
            "The number of replications",
            self.replications,
            1,
            limits::REPLICATIONS,
        )?;
        process.check(self.years)?;
        let buffers = || {
            (
                Series::zeros(process.ages(), self.years),
                Vec::new(),
                Workspace::new(process.ages(), self.years),
            )
        };
        let all = (0..self.replications)
            .into_par_iter()
            .with_min_len(16)
            .with_max_len(128)
            .map_init(buffers, |(series, draws, workspace), i| {
                process.fill(series, draws, &mut Stream::new(self.seed, i));
                workspace.estimate(series, self.form)
            });
        let all: Vec<_> = all.collect();
        let finite = all.iter().filter(|e| e.statistic().is_finite());
        let (statistics, phi1) = finite
            .map(|e| {
                (
                    e.statistic(),
                    [e.phi1_least_squares, e.phi1_over_corrected, e.phi1],
                )
            })
            .unzip();
        Ok(Rejections {
            statistics,
            phi1,
            flagged: all.iter().filter(|e| !e.is_valid()).count(),
            replications: self.replications,
        })
    }
}
