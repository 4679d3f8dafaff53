//! The expanding-window backtest.

use super::outcome::{Failure, Outcome};
use super::results::BacktestResults;
use super::scores::{Prediction, Scores};
use crate::data::{Mortality, Period, Zeros};
use crate::forecast::{Forecast, Forecaster, Outlook, Target, is_disbelief};
use crate::message::{Carried, Message, Noted};
use crate::models::{lee_carter::LeeCarter, no_change::NoChange};
use crate::numeric::callers::running_callers_code;
use crate::progress::Progress;
use crate::{Error, Result, limits};
use ndarray::{Array2, Axis};
use rayon::prelude::*;
use std::sync::Arc;

/// The periods that the earliest fit needs.
const LEAST_TRAINING: usize = 3;

/// Holds out the last periods, and forecasts them from every origin in turn.
///
/// ```text
/// for t = T - H, ..., T - 1:
///     fit periods 1 to t
///     score the forecast of period t + h, for h = 1, ..., min(horizon, T - t)
/// ```
///
/// Here T is the number of periods, H the holdout and t the origin. Each fit gets a table that ends
/// at its origin, so nothing later can reach it. The intervals are for the observed rate, and
/// [`Measure`](crate::evaluate::Measure) gives the scores' formulas.
///
/// Repeating the last rates, and classic Lee-Carter with zeros filled from the nearest years,
/// always run beside the models given, unless one of those has the same name.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | `holdout`, in [`new`](Self::new) | none | 1 to 500, and at most T - 3 |
/// | [`horizon`](Self::horizon) | 1 | 1 to the holdout |
/// | [`level`](Self::level) | 80 | 1 to below 100 |
/// | [`seed`](Self::seed) | 1 | any |
/// | [`model`](Self::model), [`named`](Self::named) | only the two above | each name once |
///
/// ```
/// use graunt::prelude::*;
/// let denmark = graunt::read::bundled("denmark")?;
/// let results = Backtest::new(5).model(CountModel::lee_carter()).run(denmark.tables())?;
/// assert_eq!(results.models(), ["poisson-lee-carter", "no-change", "lee-carter"]);
/// # Ok::<(), graunt::Error>(())
/// ```
///
/// # Errors
/// See [`run`](Self::run). A fit that fails is not an error, but a [`Failure`] and a warning.
///
/// # References
/// Shang (2019). Dynamic principal component regression: application to age-specific mortality
/// forecasting.
#[derive(Clone)]
pub struct Backtest {
    holdout: usize,
    outlook: Outlook,
    entrants: Vec<Entrant>,
}

/// A model, under the name that the results give it.
#[derive(Clone)]
struct Entrant {
    name: String,
    model: Arc<dyn Forecaster>,
}

/// One model's forecast from one origin.
struct Trial {
    /// The number of training periods, which is also the first held-out column.
    known: usize,
    origin: Period,
    horizons: usize,
    forecast: Result<Forecast>,
}

impl Backtest {
    /// Holds out `holdout` periods, and scores forecasts one period ahead with 80% intervals.
    pub fn new(holdout: usize) -> Self {
        Self {
            holdout,
            outlook: Outlook::new(1).target(Target::Observed),
            entrants: Vec::new(),
        }
    }

    /// Scores every horizon up to this one. Horizon h has `holdout` + 1 - h origins.
    pub fn horizon(mut self, horizon: usize) -> Self {
        self.outlook.horizon = horizon;
        self
    }

    /// Sets the intervals' level, per cent.
    pub fn level(mut self, level: f64) -> Self {
        self.outlook.level = level;
        self
    }

    /// Sets the seed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.outlook.seed = seed;
        self
    }

    /// Adds a model under its own name.
    pub fn model(self, model: impl Forecaster + 'static) -> Self {
        self.named(&model.name(), Box::new(model))
    }

    /// Adds a model under another name, as when comparing one model's options.
    pub fn named(mut self, name: &str, model: Box<dyn Forecaster>) -> Self {
        self.entrants.push(Entrant {
            name: name.into(),
            model: model.into(),
        });
        self
    }

    /// Runs every model on every table, in parallel. A fit that fails, or whose forecast is
    /// unsound or of the wrong shape, is recorded as a [`Failure`].
    ///
    /// # Errors
    /// If an option is out of its range, two models have one name, or a table fails
    /// [`Mortality::check_series`] for `holdout` + 3 periods.
    pub fn run(&self, tables: &[Mortality]) -> Result<BacktestResults> {
        self.check(tables)?;
        let entrants = self.clone().with_baselines().entrants;
        let mut pairs = Vec::new();
        for table in tables {
            for entrant in &entrants {
                pairs.push((table, entrant));
            }
        }
        let progress = Progress::new("backtest", pairs.len() * self.holdout);
        // Models differ greatly in cost, so each pair is a task of its own.
        let tasks = pairs.into_par_iter().with_max_len(1);
        let outcomes = tasks.map(|(table, entrant)| self.outcome(table, entrant, &progress));
        let outcomes = running_callers_code(|| outcomes.collect());
        Ok(BacktestResults { outcomes })
    }

    fn check(&self, tables: &[Mortality]) -> Result<()> {
        limits::check_count("The holdout", self.holdout, 1, limits::HORIZON)?;
        limits::check_count("The horizon", self.outlook.horizon, 1, self.holdout)?;
        limits::check_level(self.outlook.level)?;
        for table in tables {
            table.check_series(self.holdout + LEAST_TRAINING)?;
        }
        for (i, entrant) in self.entrants.iter().enumerate() {
            if has_name(&self.entrants[..i], &entrant.name) {
                return Err(Error::setting(
                    "A second model's name",
                    &entrant.name,
                    "Add it with `named`",
                ));
            }
        }
        Ok(())
    }

    fn with_baselines(mut self) -> Self {
        let baselines: [Box<dyn Forecaster>; 2] = [
            Box::new(NoChange::new()),
            Box::new(LeeCarter::new().zeros(Zeros::NearestYears)),
        ];
        for baseline in baselines {
            let name = baseline.name();
            if !has_name(&self.entrants, &name) {
                self = self.named(&name, baseline);
            }
        }
        self
    }

    fn outcome(&self, table: &Mortality, entrant: &Entrant, progress: &Progress) -> Outcome {
        let periods = table.periods().len();
        let trials: Vec<Trial> = (periods - self.holdout..periods)
            .into_par_iter()
            .map(|known| self.trial(table, entrant, known))
            .inspect(|_| progress.step())
            .collect();

        // The totals are added in the origins' order, so that no thread count changes them.
        let mut scores = Array2::default((table.ages().len(), self.outlook.horizon));
        let mut failures = Vec::new();
        for trial in &trials {
            match &trial.forecast {
                Ok(forecast) => score(forecast, table, trial.known, &mut scores),
                Err(error) => failures.push(Failure::new(trial.origin, trial.horizons, error)),
            }
        }
        let mut messages = table.messages();
        if let Some(warning) = summary_of_warnings(&trials, table, &entrant.name) {
            messages.push(warning);
        }
        Outcome {
            population: table.population().into(),
            sex: table.sex(),
            model: entrant.name.clone(),
            ages: table.ages().to_vec(),
            scores,
            failures,
            messages: Carried::new(messages),
        }
    }

    /// Fits the first `known` periods, and forecasts no further than the table goes.
    fn trial(&self, table: &Mortality, entrant: &Entrant, known: usize) -> Trial {
        let columns: Vec<usize> = (0..known).collect();
        let training = table.take(Axis(1), &columns);
        let mut outlook = self.outlook;
        outlook.horizon = outlook.horizon.min(table.periods().len() - known);
        Trial {
            known,
            origin: table.periods()[known - 1],
            horizons: outlook.horizon,
            forecast: entrant.checked_forecast(&training, outlook),
        }
    }
}

impl Entrant {
    /// The model may come from outside the crate, so nothing about its result is taken on trust.
    fn checked_forecast(&self, training: &Mortality, outlook: Outlook) -> Result<Forecast> {
        let forecast = self.model.forecast(training, outlook)?;
        forecast.check()?;
        let shape = (training.ages().len(), outlook.horizon);
        let matrices = [&forecast.rates, &forecast.lower, &forecast.upper];
        if matrices.iter().any(|matrix| matrix.dim() != shape) {
            let name = &self.name;
            return Err(training.error(
                format!("{name} returned other ages or years than it was asked for"),
                "Build its result with `Forecast::new`",
            ));
        }
        Ok(forecast)
    }
}

fn has_name(entrants: &[Entrant], name: &str) -> bool {
    entrants.iter().any(|entrant| entrant.name == name)
}

/// Adds each cell of a forecast that starts at column `known` to its age's and horizon's scores.
fn score(forecast: &Forecast, table: &Mortality, known: usize, scores: &mut Array2<Scores>) {
    for ((x, h), &rate) in forecast.rates.indexed_iter() {
        let observed = table.rates()[[x, known + h]];
        if observed.is_nan() {
            continue;
        }
        let prediction = Prediction {
            rate,
            lower: forecast.lower[[x, h]],
            upper: forecast.upper[[x, h]],
            level: forecast.level,
        };
        scores[[x, h]].add(observed, prediction);
    }
}

/// At how many origins the forecast had a warning that is not the table's own, and the first one.
/// How believable a forecast was needs no warning here, since the scores say how it fared.
fn summary_of_warnings(trials: &[Trial], table: &Mortality, model: &str) -> Option<Message> {
    let inherited = table.messages();
    let is_new_warning = |message: &Message| {
        message.is_warning() && !inherited.contains(message) && !is_disbelief(message)
    };
    let mut warned = Vec::new();
    for trial in trials {
        if let Ok(forecast) = &trial.forecast
            && let Some(warning) = forecast.messages().into_iter().find(is_new_warning)
        {
            warned.push((trial.origin, warning));
        }
    }
    let count = warned.len();
    let (origin, first) = warned.into_iter().next()?;
    let table = table.name();
    let subject =
        format!("{model} had warnings on {table} at {count} origin(s), first at {origin}");
    Some(first.about(&subject))
}
