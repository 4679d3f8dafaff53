//! A whole backtest's outcomes, and summaries across its tables.

use super::outcome::Outcome;
use super::scores::{Measure, Scores};
use crate::message::{Message, Noted, abbreviated, distinct};
use crate::numeric::summary::mean;
use crate::{Error, Result, limits};
use serde::{Deserialize, Serialize};
use std::fmt::Display;

/// How many models an error offers to choose from.
const MODELS_NAMED: usize = 30;

/// Every model's backtest on every table. Its messages are those of its [`Outcome`]s.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BacktestResults {
    /// By table, then by model.
    pub outcomes: Vec<Outcome>,
}

impl BacktestResults {
    /// The models' names, in order.
    pub fn models(&self) -> Vec<String> {
        let mut names = Vec::new();
        for outcome in &self.outcomes {
            if !names.contains(&outcome.model) {
                names.push(outcome.model.clone());
            }
        }
        names
    }

    /// The outcomes that pass a test, as in `results.filter(&|o| o.sex == Sex::Male)`.
    pub fn filter(&self, keep: &dyn Fn(&Outcome) -> bool) -> Self {
        let kept = self.outcomes.iter().filter(|outcome| keep(outcome));
        Self {
            outcomes: kept.cloned().collect(),
        }
    }

    /// The number of fits that failed.
    pub fn failed(&self) -> usize {
        let failures = self.outcomes.iter().flat_map(|outcome| &outcome.failures);
        failures.count()
    }

    /// A line for each model and table on which a fit failed: how many did, and why the first did.
    /// [`Noted::messages`] has the same words as warnings.
    pub fn first_failures(&self) -> Vec<String> {
        let warnings = self.outcomes.iter().filter_map(Outcome::failure_warning);
        warnings.map(|warning| warning.to_string()).collect()
    }

    /// One model's measure on each table, over all ages, at a horizon counted from 1.
    ///
    /// # Errors
    /// If there is no such model, [`Scores::get`] gives no value on some table, or an outcome's
    /// scores don't fit its ages.
    pub fn values(&self, model: &str, horizon: usize, measure: Measure) -> Result<Vec<f64>> {
        self.on_each_table(model, horizon, &measure, &|scores| scores.get(measure))
    }

    /// The share of outcomes inside one model's intervals on each table, over all ages, at a
    /// horizon counted from 1. Unlike [`Measure::CoverageDeviance`], it tells intervals that are
    /// too wide from those that are too narrow.
    ///
    /// # Errors
    /// If there is no such model, no cell was scored on some table, or an outcome's scores don't
    /// fit its ages.
    pub fn coverages(&self, model: &str, horizon: usize) -> Result<Vec<f64>> {
        self.on_each_table(model, horizon, &"coverage", &Scores::coverage)
    }

    /// The mean of [`Self::values`], in which every table counts the same.
    ///
    /// # Errors
    /// As [`Self::values`].
    pub fn mean(&self, model: &str, horizon: usize, measure: Measure) -> Result<f64> {
        Ok(mean(&self.values(model, horizon, measure)?))
    }

    /// One model's scores at each age, pooled over the tables.
    ///
    /// # Errors
    /// If there is no such model or horizon, the tables differ in their ages, or an outcome's
    /// scores don't fit its ages.
    pub fn by_age(&self, model: &str, horizon: usize) -> Result<Vec<Scores>> {
        let outcomes = self.outcomes_of(model)?;
        let ages = &outcomes[0].ages;
        let mut totals = vec![Scores::default(); ages.len()];
        for outcome in &outcomes {
            limits::check_count("The horizon", horizon, 1, outcome.scores.ncols())?;
            if outcome.ages != *ages {
                return Err(Error::data(
                    "backtest",
                    "its tables have different ages",
                    "Keep tables that share them, with `filter`",
                ));
            }
            for (total, scores) in totals.iter_mut().zip(outcome.scores.column(horizon - 1)) {
                total.merge(scores);
            }
        }
        Ok(totals)
    }

    /// Checks every outcome.
    pub(crate) fn check(&self) -> Result<()> {
        self.outcomes.iter().try_for_each(Outcome::check)
    }

    /// One number from a model's scores on each table. An error calls it `name`.
    fn on_each_table(
        &self,
        model: &str,
        horizon: usize,
        name: &dyn Display,
        number: &dyn Fn(&Scores) -> Option<f64>,
    ) -> Result<Vec<f64>> {
        let mut values = Vec::new();
        for outcome in self.outcomes_of(model)? {
            let Some(value) = number(&outcome.at(horizon)) else {
                return Err(Error::data(
                    format!("{} {}", outcome.population, outcome.sex),
                    format!("{model} has no {name} at horizon {horizon}"),
                    "See the outcome's failures, or choose another horizon or measure",
                ));
            };
            values.push(value);
        }
        Ok(values)
    }

    /// One model's outcomes, checked. There is at least one.
    fn outcomes_of(&self, model: &str) -> Result<Vec<&Outcome>> {
        self.check()?;
        let own = self
            .outcomes
            .iter()
            .filter(|outcome| outcome.model == model);
        let outcomes: Vec<&Outcome> = own.collect();
        if outcomes.is_empty() {
            let choice = abbreviated(self.models(), MODELS_NAMED);
            let remedy = format!("Choose one of {choice}");
            return Err(Error::setting("The model", model, remedy));
        }
        Ok(outcomes)
    }
}

impl Noted for BacktestResults {
    fn messages(&self) -> Vec<Message> {
        distinct(self.outcomes.iter().flat_map(Noted::messages))
    }
}
