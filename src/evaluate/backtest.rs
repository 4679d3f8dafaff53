//! The expanding-window backtest.

use super::{Measure, Scores};
use crate::data::{AgeGroup, Mortality, Period, Sex, Zeros};
use crate::forecast::{Forecast, Forecaster, Outlook, Target};
use crate::message::abbreviated;
use crate::models::{lee_carter::LeeCarter, no_change::NoChange};
use crate::numeric::summary::mean;
use crate::progress::Progress;
use crate::{Error, Result, limits};
use ndarray::{Array2, Axis};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Holds out the last periods, and forecasts them from every origin in turn. Each fit gets a table
/// that ends at its origin, so nothing later can reach it. Repeating the last rates, and classic
/// Lee-Carter with zeros filled from the nearest years, always run beside the models given.
///
/// ```
/// use graunt::prelude::*;
/// let denmark = graunt::read::bundled("denmark")?;
/// let results = Backtest::new(5).model(CountModel::lee_carter()).run(denmark.tables())?;
/// assert_eq!(results.models(), ["poisson-lee-carter", "no-change", "lee-carter"]);
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone)]
pub struct Backtest {
    holdout: usize,
    outlook: Outlook,
    models: Vec<(String, Arc<dyn Forecaster>)>,
}

impl Backtest {
    /// Holds out `holdout` periods, and scores forecasts one period ahead with 80% intervals.
    pub fn new(holdout: usize) -> Self {
        Self {
            holdout,
            outlook: Outlook::new(1).target(Target::Observed),
            models: Vec::new(),
        }
    }

    /// Scores every horizon up to this one. Horizon h has `holdout` + 1 - h origins.
    pub fn horizon(mut self, horizon: usize) -> Self {
        self.outlook.horizon = horizon;
        self
    }

    /// Sets the intervals' level, per cent.
    pub fn level(self, level: f64) -> Self {
        Self {
            outlook: self.outlook.level(level),
            ..self
        }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self {
            outlook: self.outlook.seed(seed),
            ..self
        }
    }

    /// Adds a model under its own name.
    pub fn model(self, model: impl Forecaster + 'static) -> Self {
        self.named(&model.name(), Box::new(model))
    }

    /// Adds a model under another name, as when comparing one model's options.
    pub fn named(mut self, name: &str, model: Box<dyn Forecaster>) -> Self {
        self.models.push((name.into(), model.into()));
        self
    }

    /// Runs every model on every table, in parallel. A fit that fails is recorded.
    pub fn run(&self, tables: &[Mortality]) -> Result<BacktestResults> {
        limits::check_count("The holdout", self.holdout, 1, limits::HORIZON)?;
        limits::check_count("The horizon", self.outlook.horizon, 1, self.holdout)?;
        limits::check_level(self.outlook.level)?;
        tables
            .iter()
            .try_for_each(|table| table.check_series(self.holdout + 3))?;
        let mut models = self.models.clone();
        if let Some(twice) =
            (0..models.len()).find(|&i| models[..i].iter().any(|other| other.0 == models[i].0))
        {
            return Err(Error::setting(
                "A second model's name",
                &models[twice].0,
                "Add it with `named`",
            ));
        }
        let baselines: [Arc<dyn Forecaster>; 2] = [
            Arc::new(NoChange::new()),
            Arc::new(LeeCarter::new().zeros(Zeros::NearestYears)),
        ];
        models.extend(
            baselines
                .into_iter()
                .map(|model| (model.name(), model))
                .filter(|(name, _)| self.models.iter().all(|given| given.0 != *name)),
        );
        let progress = Progress::new("backtest", tables.len() * models.len() * self.holdout);
        let pairs: Vec<_> = tables
            .iter()
            .flat_map(|table| models.iter().map(move |model| (table, model)))
            .collect();
        let outcomes = pairs
            .into_par_iter()
            .with_max_len(1)
            .map(|(table, (name, model))| self.outcome(table, name, model.as_ref(), &progress))
            .collect();
        Ok(BacktestResults { outcomes })
    }

    fn outcome(
        &self,
        table: &Mortality,
        name: &str,
        model: &dyn Forecaster,
        progress: &Progress,
    ) -> Outcome {
        let (ages, periods) = table.rates().dim();
        let ahead = |known: usize| self.outlook.horizon.min(periods - known);
        let forecast = |known: usize| -> (usize, Result<Forecast>) {
            let mut outlook = self.outlook;
            outlook.horizon = ahead(known);
            let forecast = model.forecast(
                &table.take(Axis(1), &(0..known).collect::<Vec<_>>()),
                outlook,
            );
            progress.step();
            let misshapen = || {
                table.error(
                    format!("{name} returned other ages or years than it was asked for"),
                    "Build its result with `Forecast::new`",
                )
            };
            (
                known,
                forecast.and_then(|f| {
                    if [&f.rates, &f.lower, &f.upper]
                        .iter()
                        .all(|m| m.dim() == (ages, ahead(known)))
                    {
                        Ok(f)
                    } else {
                        Err(misshapen())
                    }
                }),
            )
        };
        let (mut scores, mut failures) = (
            Array2::<Scores>::default((ages, self.outlook.horizon)),
            Vec::new(),
        );
        for (known, result) in (periods - self.holdout..periods)
            .into_par_iter()
            .map(forecast)
            .collect::<Vec<_>>()
        {
            match result {
                Err(error) => failures.push(Failure {
                    origin: table.periods()[known - 1],
                    horizons: ahead(known),
                    message: error.to_string(),
                }),
                Ok(forecast) => {
                    for ((x, h), &rate) in forecast
                        .rates
                        .indexed_iter()
                        .filter(|((x, h), _)| !table.rates()[[*x, known + h]].is_nan())
                    {
                        scores[[x, h]].add(
                            table.rates()[[x, known + h]],
                            rate,
                            (forecast.lower[[x, h]], forecast.upper[[x, h]]),
                            forecast.level,
                        );
                    }
                }
            }
        }
        Outcome {
            population: table.population().into(),
            sex: table.sex(),
            model: name.into(),
            ages: table.ages().to_vec(),
            scores,
            failures,
        }
    }
}

/// A fit that failed in a backtest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// The last training period.
    pub origin: Period,
    /// The horizons that went unscored, from 1.
    pub horizons: usize,
    /// The error.
    pub message: String,
}

/// One model's backtest on one table.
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
}

impl Outcome {
    /// The scores over all ages at a horizon, counted from 1. Other horizons have no cells.
    pub fn at(&self, horizon: usize) -> Scores {
        self.scores
            .indexed_iter()
            .filter(|((_, h), _)| h + 1 == horizon)
            .fold(Scores::default(), |total, (_, scores)| total.merged(scores))
    }

    /// The origins that went unscored at a horizon.
    pub fn failed(&self, horizon: usize) -> usize {
        self.failures
            .iter()
            .filter(|failure| failure.horizons >= horizon)
            .count()
    }
}

/// Every model's backtest on every table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BacktestResults {
    /// By table, then by model.
    pub outcomes: Vec<Outcome>,
}

impl BacktestResults {
    /// The models' names, in order.
    pub fn models(&self) -> Vec<String> {
        let mut seen = std::collections::BTreeSet::new();
        self.outcomes
            .iter()
            .map(|outcome| outcome.model.clone())
            .filter(|name| seen.insert(name.clone()))
            .collect()
    }

    /// The outcomes that pass a test, as in `results.filter(&|o| o.sex == Sex::Male)`.
    pub fn filter(&self, keep: &dyn Fn(&Outcome) -> bool) -> Self {
        Self {
            outcomes: self
                .outcomes
                .iter()
                .filter(|outcome| keep(outcome))
                .cloned()
                .collect(),
        }
    }

    /// The number of fits that failed.
    pub fn failed(&self) -> usize {
        self.outcomes
            .iter()
            .map(|outcome| outcome.failures.len())
            .sum()
    }

    /// A line for each model and table on which a fit failed: how many did, and why the first did.
    pub fn first_failures(&self) -> Vec<String> {
        let describe = |o: &Outcome| {
            o.failures.first().map(|first| {
                format!(
                    "{} failed at {} origin(s), first at {}: {}",
                    o.model,
                    o.failures.len(),
                    first.origin,
                    first.message
                )
            })
        };
        self.outcomes.iter().filter_map(describe).collect()
    }

    /// One model's measure on each table.
    pub fn values(&self, model: &str, horizon: usize, measure: Measure) -> Result<Vec<f64>> {
        let unscored = |o: &Outcome| {
            Error::data(
                format!("{} {}", o.population, o.sex),
                format!("{model} has no {measure} at horizon {horizon}"),
                "See the outcome's failures, or choose another horizon or measure",
            )
        };
        self.of(model)?
            .into_iter()
            .map(|outcome| {
                outcome
                    .at(horizon)
                    .get(measure)
                    .ok_or_else(|| unscored(outcome))
            })
            .collect()
    }

    /// The mean of [`Self::values`].
    pub fn mean(&self, model: &str, horizon: usize, measure: Measure) -> Result<f64> {
        Ok(mean(&self.values(model, horizon, measure)?))
    }

    /// One model's scores at each age, pooled over tables that share their ages.
    pub fn by_age(&self, model: &str, horizon: usize) -> Result<Vec<Scores>> {
        let outcomes = self.of(model)?;
        limits::check_count(
            "The horizon",
            horizon,
            1,
            outcomes
                .iter()
                .map(|outcome| outcome.scores.ncols())
                .min()
                .unwrap_or(0),
        )?;
        if outcomes
            .iter()
            .any(|outcome| outcome.ages != outcomes[0].ages)
        {
            return Err(Error::data(
                "backtest",
                "its tables have different ages",
                "Filter it to tables that share them",
            ));
        }
        Ok((0..outcomes[0].ages.len())
            .map(|x| {
                outcomes.iter().fold(Scores::default(), |total, o| {
                    total.merged(&o.scores[[x, horizon - 1]])
                })
            })
            .collect())
    }

    fn of(&self, model: &str) -> Result<Vec<&Outcome>> {
        let outcomes: Vec<&Outcome> = self
            .outcomes
            .iter()
            .filter(|outcome| outcome.model == model)
            .collect();
        if outcomes.is_empty() {
            return Err(Error::setting(
                "The model",
                model,
                format!("Choose one of {}", abbreviated(self.models(), 30)),
            ));
        }
        Ok(outcomes)
    }
}
