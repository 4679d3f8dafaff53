//! The test's size and power, by simulation.

use super::estimates::{Estimates, Workspace, limiting_p_value};
use super::form::Form;
use super::process::Process;
use super::series::Series;
use crate::integrity::Parts;
use crate::message::{Carried, Message, Noted};
use crate::numeric::random::Stream;
use crate::{Result, limits};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// A thread takes enough series at a time to pay for its buffers, and few enough to share the work.
const LEAST_SERIES_IN_A_JOB: usize = 16;
const MOST_SERIES_IN_A_JOB: usize = 128;
/// Past this share, flagged series could move a rejection rate by more than the usual level.
const TOLERABLE_SHARE_FLAGGED: f64 = 0.05;

/// Runs the test on many series from one [`Process`], in parallel, as Leng and Peng's Section 3
/// does. The results depend on the seed, not on the threads.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | [`years`](Self::years) | 100 | 10 to 100,000 |
/// | [`form`](Self::form) | [`Form::Invariant`] | either [`Form`] |
/// | [`replications`](Self::replications) | 10,000 | 1 to [`limits::REPLICATIONS`] |
/// | [`seed`](Self::seed) | 1 | any |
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
    ///
    /// # Errors
    /// If an option is out of its range, or one series would pass [`limits::CELLS`].
    pub fn run(&self, process: &Process) -> Result<Rejections> {
        limits::check_count(
            "The number of replications",
            self.replications,
            1,
            limits::REPLICATIONS,
        )?;
        process.check_years(self.years)?;
        let estimates: Vec<Estimates> = (0..self.replications)
            .into_par_iter()
            .with_min_len(LEAST_SERIES_IN_A_JOB)
            .with_max_len(MOST_SERIES_IN_A_JOB)
            .map_init(
                || Buffers::new(process.ages(), self.years),
                |buffers, index| self.replicate(process, index, buffers),
            )
            .collect();
        Ok(Rejections::new(&estimates, process))
    }

    fn replicate(&self, process: &Process, index: usize, buffers: &mut Buffers) -> Estimates {
        let mut stream = Stream::new(self.seed, index);
        process.fill(&mut buffers.series, &mut buffers.draws, &mut stream);
        buffers.workspace.estimate(&buffers.series, self.form)
    }
}

/// What one thread reuses from series to series.
struct Buffers {
    series: Series,
    draws: Vec<f64>,
    workspace: Workspace,
}

impl Buffers {
    fn new(ages: usize, years: usize) -> Self {
        Self {
            series: Series::zeros(ages, years),
            draws: Vec::new(),
            workspace: Workspace::new(ages, years),
        }
    }
}

/// What a [`Study`] found, a value for each series.
///
/// Flagged series give a note, or a warning if they are more than one in twenty.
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
    #[serde(default, skip_serializing_if = "Carried::is_empty")]
    inherited: Carried,
}

impl Rejections {
    fn new(every_series: &[Estimates], process: &Process) -> Self {
        let mut rejections = Self {
            statistics: Vec::new(),
            phi1: Vec::new(),
            flagged: 0,
            replications: every_series.len(),
            inherited: Carried::new(process.inherited.clone()),
        };
        for estimates in every_series {
            if !estimates.is_valid() {
                rejections.flagged += 1;
            }
            if estimates.statistic().is_finite() {
                let coefficients = &estimates.coefficients;
                rejections.statistics.push(estimates.statistic());
                rejections.phi1.push([
                    coefficients.phi1_least_squares,
                    coefficients.phi1_over_corrected,
                    coefficients.phi1,
                ]);
            }
        }
        rejections
    }

    /// The share of all series whose Z passes the chi-squared critical value at level `alpha`, a
    /// fraction such as 0.05.
    ///
    /// The divisor is `replications`, but never less than one or than the number of statistics.
    pub fn rate(&self, alpha: f64) -> f64 {
        let rejects = |statistic: &&f64| limiting_p_value(**statistic) < alpha;
        let rejected = self.statistics.iter().filter(rejects).count();
        let series = self.replications.max(self.statistics.len()).max(1);
        rejected as f64 / series as f64
    }

    pub(crate) fn check(&self) -> Result<()> {
        let parts = Parts::of("the study's result");
        let finite = self.statistics.len();
        let counts_agree = self.replications >= finite.max(self.flagged).max(1);
        parts.require(counts_agree, "it counts too few replications")?;
        parts.shape("phi1", &[self.phi1.len()], &[finite])?;
        parts.finite("list of statistics", &self.statistics)
    }

    fn about_flagged_series(&self) -> Message {
        let text = format!(
            "In {} of {} series, Z is not finite or rests on a variance that is not positive. \
             They still count in the rejection rate.",
            self.flagged, self.replications
        );
        if self.flagged as f64 <= TOLERABLE_SHARE_FLAGGED * self.replications as f64 {
            return Message::note(text);
        }
        Message::warning(text)
            .with_remedy("Simulate more years, less noise or milder coefficients.")
    }
}

impl Noted for Rejections {
    fn messages(&self) -> Vec<Message> {
        let mut messages = self.inherited.to_vec();
        if let Err(error) = self.check() {
            messages.push(error.to_warning());
        } else if self.flagged > 0 {
            messages.push(self.about_flagged_series());
        }
        messages
    }
}
