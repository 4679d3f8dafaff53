//! What a search for ranks did.

use super::chi_squared::ChiSquaredTest;
use super::fitted::SeparableFit;
use crate::Result;
use crate::integrity::Parts;
use crate::message::{Details, Message, Noted, Severity, distinct};
use serde::{Deserialize, Serialize};

/// One model on the search's way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RankStep {
    /// Its ranks.
    pub ranks: Vec<usize>,
    /// Its log-likelihood.
    pub log_likelihood: f64,
    /// Its mode tests.
    pub tests: Vec<ChiSquaredTest>,
}

impl RankStep {
    fn of(fit: &SeparableFit) -> Self {
        Self {
            ranks: fit.covariance.ranks(),
            log_likelihood: fit.log_likelihood,
            tests: fit.mode_tests.clone(),
        }
    }

    fn check(&self, modes: usize) -> Result<()> {
        let parts = Parts::of("a step of the rank search");
        parts.shape("list of ranks", &[self.ranks.len()], &[modes])?;
        parts.shape("list of tests", &[self.tests.len()], &[modes])?;
        parts.finite("log-likelihood", [&self.log_likelihood])?;
        for test in &self.tests {
            test.check()?;
        }
        Ok(())
    }
}

/// The messages of its tests.
impl Noted for RankStep {
    fn messages(&self) -> Vec<Message> {
        let mut messages = Vec::new();
        for (mode, test) in self.tests.iter().enumerate() {
            for message in test.messages() {
                messages.push(message.about(&format!("Mode {mode}")));
            }
        }
        messages
    }
}

/// What a [`RankSearch`](super::RankSearch) did.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RankPath {
    /// Every model fitted, in order.
    pub steps: Vec<RankStep>,
    /// The last fit, whose ranks are the suggestion.
    pub fit: SeparableFit,
    /// Why the search ended with a mode still failing its test, if it did.
    pub cut_short: Option<String>,
    #[serde(default, skip_serializing_if = "Details::is_empty")]
    details: Details,
}

impl RankPath {
    pub(super) fn starting_at(fit: SeparableFit) -> Self {
        Self {
            steps: vec![RankStep::of(&fit)],
            fit,
            cut_short: None,
            details: Details::default(),
        }
    }

    pub(super) fn step_to(&mut self, fit: SeparableFit) {
        self.steps.push(RankStep::of(&fit));
        self.fit = fit;
    }

    /// Replaces any earlier reason.
    pub(super) fn cut_short_by(&mut self, reason: Message) {
        self.details = Details::default();
        self.cut_short = Some(self.details.line_for(reason));
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.fit.check()?;
        for step in &self.steps {
            step.check(self.fit.mode_tests.len())?;
        }
        Ok(())
    }
}

/// The last fit's warnings, and then why the search was cut short.
impl Noted for RankPath {
    fn messages(&self) -> Vec<Message> {
        let cut_short = self.cut_short.as_slice();
        let mut messages = self.fit.messages();
        messages.extend(self.details.explain(cut_short, Severity::Warning));
        distinct(messages)
    }
}
