//! The forecast that any other must beat.

use crate::Result;
use crate::contract::{Entry, Fitted, Model, Term};
use crate::data::Mortality;
use crate::forecast::{Forecast, Outlook};
use crate::message::Message;
use crate::numeric::summary::{mean, normal_half_width};
use crate::stored::Stored;
use ndarray::Array2;
use serde::{Deserialize, Serialize};

const NAME: &str = "no-change";
const RECENT_CHANGES: usize = 15;

pub(super) fn entries() -> Vec<Entry> {
    vec![Entry::new(NAME, |_| Ok(NoChange::new()))]
}

/// Repeats each age's latest observed rate: the naive baseline. It has no options.
///
/// ```text
/// m(x, T + h) = m(x, T) ± z s(x, h)
/// ```
///
/// s(x, h) is the root mean square of age x's last 15 changes over h periods. Past half the length
/// of the series it grows as √h. The intervals are normal, cut at zero, and always for the observed
/// rate.
///
/// # Errors
/// Fitting needs two or more evenly spaced periods, and two rates at every age.
///
/// # Reference
/// Hyndman and Athanasopoulos (2021), *Forecasting: Principles and Practice*, 3rd edition, calls it
/// the naive method.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct NoChange;

impl NoChange {
    /// It has no options.
    pub fn new() -> Self {
        Self
    }
}

impl Model for NoChange {
    type Fit = NoChangeFit;

    fn label(&self) -> String {
        NAME.into()
    }

    fn fit(&self, data: &Mortality) -> Result<NoChangeFit> {
        let mut data = data.clone();
        let latest = data.rates().column(data.periods().len() - 1);
        if latest.iter().any(|rate| rate.is_nan()) {
            data = data.with_message(Message::note(
                "Where the last rate is missing, the latest before it is repeated.",
            ));
        }
        let fit = NoChangeFit { data };
        fit.validate()?;
        Ok(fit)
    }
}

/// What [`NoChange`] keeps, which is only the table.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NoChangeFit {
    /// The table that was fitted.
    pub data: Mortality,
}

impl NoChangeFit {
    /// Each age's rates in order, without the missing ones. There are at least two.
    fn observed(&self) -> Result<Vec<Vec<f64>>> {
        self.data.check_series(2)?;
        let mut observed = Vec::new();
        for (age, row) in self.data.ages().iter().zip(self.data.rates().rows()) {
            let rates: Vec<f64> = row.iter().copied().filter(|rate| !rate.is_nan()).collect();
            if rates.len() < 2 {
                return Err(self.data.error(
                    format!("age {age} has fewer than two rates"),
                    "Pool it with `pool_top`, or drop it with `select_ages`",
                ));
            }
            observed.push(rates);
        }
        Ok(observed)
    }
}

impl Fitted for NoChangeFit {
    type Forecasts = Forecast;

    fn name(&self) -> String {
        NAME.into()
    }

    fn tables(&self) -> Vec<&Mortality> {
        vec![&self.data]
    }

    fn terms(&self) -> Result<Vec<Term>> {
        let latest = self.observed()?.into_iter().map(|rates| latest(&rates));
        let term = Term::by_age("rate", &self.data, latest);
        Ok(vec![term.titled("Latest rate").on_log_scale()])
    }

    fn forecast(&self, outlook: Outlook) -> Result<Forecast> {
        outlook.check(&self.data)?;
        let observed = self.observed()?;
        let shape = (observed.len(), outlook.horizon);
        let rates = Array2::from_shape_fn(shape, |(x, _)| latest(&observed[x]));
        let spread = Array2::from_shape_fn(shape, |(x, h)| usual_change(&observed[x], h + 1));
        let at_score = |z: f64| (&rates + &spread * z).mapv_into(|rate: f64| rate.max(0.0));
        let z = normal_half_width(outlook.level);
        Forecast::new(
            NAME,
            &self.data,
            outlook,
            rates.clone(),
            at_score(-z),
            at_score(z),
        )?
        .only_observed()
        .with_paths(outlook, |stream| at_score(stream.normal()))
    }
}

impl Stored for NoChangeFit {
    const KIND: &'static str = NAME;

    fn validate(&self) -> Result<()> {
        self.observed().map(drop)
    }
}

fn latest(rates: &[f64]) -> f64 {
    rates[rates.len() - 1]
}

/// The root mean square of the recent changes over this many steps.
fn usual_change(rates: &[f64], steps: usize) -> f64 {
    let lag = steps.min(rates.len() / 2);
    let runs = rates.windows(lag + 1).rev().take(RECENT_CHANGES);
    let squares: Vec<f64> = runs.map(|run| (run[lag] - run[0]).powi(2)).collect();
    (mean(&squares) * steps as f64 / lag as f64).sqrt()
}
