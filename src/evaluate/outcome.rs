//! What one model's backtest on one table came to.

use super::scores::Scores;
use crate::data::{AgeGroup, Period, Sex};
use crate::integrity::Parts;
use crate::message::{Carried, Details, Message, Noted, Severity, distinct};
use crate::{Error, Result};
use ndarray::Array2;
use serde::{Deserialize, Serialize};

/// A fit that failed in a backtest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// The last training period.
    pub origin: Period,
    /// The horizons that went unscored, from 1.
    pub horizons: usize,
    /// The error, in the library's wording.
    pub message: String,
    /// Keeps the error's remedy apart, to be worded for its reader.
    #[serde(default, skip_serializing_if = "Details::is_empty")]
    details: Details,
}

impl Failure {
    pub(super) fn new(origin: Period, horizons: usize, error: &Error) -> Self {
        let mut details = Details::default();
        let message = details.line_for(error.to_warning());
        Self {
            origin,
            horizons,
            message,
            details,
        }
    }

    fn to_warning(&self) -> Message {
        let lines = std::slice::from_ref(&self.message);
        self.details.explain(lines, Severity::Warning).remove(0)
    }
}

/// One model's backtest on one table.
///
/// Its messages are the table's own, one warning if any forecast had a warning, and one if any fit
/// failed. Each of those says at how many origins, and what the first was. The forecasts' notes
/// are left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The population.
    pub population: String,
    /// The sex.
    pub sex: Sex,
    /// The model's name.
    pub model: String,
    /// The ages.
    pub ages: Vec<AgeGroup>,
    /// The scores, ages by horizons. Missing observations aren't scored.
    pub scores: Array2<Scores>,
    /// The fits that failed.
    pub failures: Vec<Failure>,
    /// All but the warning about `failures`, which follows that field.
    #[serde(default, skip_serializing_if = "Carried::is_empty")]
    pub(super) messages: Carried,
}

impl Outcome {
    /// The scores over all ages at a horizon, counted from 1. Other horizons have no cells.
    pub fn at(&self, horizon: usize) -> Scores {
        let mut total = Scores::default();
        if (1..=self.scores.ncols()).contains(&horizon) {
            for scores in self.scores.column(horizon - 1) {
                total.merge(scores);
            }
        }
        total
    }

    /// The number of origins that went unscored at a horizon.
    pub fn failed(&self, horizon: usize) -> usize {
        let unscored = |failure: &&Failure| failure.horizons >= horizon;
        self.failures.iter().filter(unscored).count()
    }

    /// How many fits failed and why the first did, if any did.
    pub(super) fn failure_warning(&self) -> Option<Message> {
        let first = self.failures.first()?;
        let subject = format!(
            "{} failed at {} origin(s), first at {}",
            self.model,
            self.failures.len(),
            first.origin
        );
        Some(first.to_warning().about(&subject))
    }

    /// Checks that the scores have a row for each age, and at least one cell.
    pub(crate) fn check(&self) -> Result<()> {
        let parts = Parts::of("a backtest's outcome");
        let shape = [self.ages.len(), self.scores.ncols()];
        parts.shape("matrix of scores", self.scores.shape(), &shape)?;
        parts.require(!self.scores.is_empty(), "it has no ages or no horizons")
    }
}

impl Noted for Outcome {
    fn messages(&self) -> Vec<Message> {
        let mut messages = self.messages.to_vec();
        if let Some(warning) = self.failure_warning() {
            messages.push(warning);
        }
        distinct(messages)
    }
}
