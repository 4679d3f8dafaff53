//! The one trait that every forecaster implements, and the one type that they return.

mod noise;
mod outlook;

pub use outlook::{Outlook, Target};

pub(crate) use noise::observed_quantile;

use crate::data::{AgeGroup, Mortality, Period, Sex};
use crate::integrity::Parts;
use crate::message::{Details, Message, Noted, Severity};
use crate::numeric::{random::Stream, summary};
use crate::{Error, Result};
use ndarray::{Array2, Array3, Axis, Zip};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// A method that turns a table into a forecast. Backtests, life tables and fan charts need no more.
pub trait Forecaster: Send + Sync {
    /// The name that tables and legends show.
    fn name(&self) -> String;

    /// Fits `data`, and nothing else, and looks ahead from its last period.
    fn forecast(&self, data: &Mortality, outlook: Outlook) -> Result<Forecast>;
}

/// Future rates with intervals: ages in rows, periods in columns. All are finite and none negative.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Forecast {
    /// The forecaster's name.
    pub model: String,
    /// The population.
    pub population: String,
    /// The sex.
    pub sex: Sex,
    /// The rows' labels.
    pub ages: Vec<AgeGroup>,
    /// The columns' labels.
    pub periods: Vec<Period>,
    /// The point forecasts.
    pub rates: Array2<f64>,
    /// The intervals' lower bounds.
    pub lower: Array2<f64>,
    /// The intervals' upper bounds.
    pub upper: Array2<f64>,
    /// The intervals' level, per cent.
    pub level: f64,
    /// What the intervals and paths are for, which is not always what was asked: see the notes.
    pub target: Target,
    /// Simulated rates by path, age and period; none unless [`Outlook::paths`] asked.
    pub paths: Array3<f64>,
    /// What was assumed or changed on the way.
    pub notes: Vec<String>,
    #[serde(default, skip_serializing_if = "Details::is_empty")]
    details: Details,
}

impl Forecast {
    /// A forecast from point rates and bounds, for `outlook`'s target, with no paths.
    pub fn new(
        model: &str,
        data: &Mortality,
        outlook: Outlook,
        rates: Array2<f64>,
        lower: Array2<f64>,
        upper: Array2<f64>,
    ) -> Result<Self> {
        outlook.check(data)?;
        let last = data.periods()[data.periods().len() - 1];
        let shape = (data.ages().len(), outlook.horizon);
        if [&rates, &lower, &upper]
            .iter()
            .any(|matrix| matrix.dim() != shape)
        {
            return Err(data.error(
                format!("{model} gave a matrix that is not {shape:?}"),
                "Return a row for each age and a column for each step ahead",
            ));
        }
        let forecast = Self {
            model: model.into(),
            population: data.population().into(),
            sex: data.sex(),
            ages: data.ages().to_vec(),
            periods: (1..=outlook.horizon as i32)
                .map(|h| Period::new(last.start + h * data.step(), last.span))
                .collect(),
            rates,
            lower,
            upper,
            level: outlook.level,
            target: outlook.target,
            paths: Array3::zeros((0, shape.0, shape.1)),
            notes: Vec::new(),
            details: Details::default(),
        };
        data.messages()
            .into_iter()
            .fold(forecast, Self::with_message)
            .checked()
    }

    /// Adds a note or a warning.
    pub fn with_message(mut self, message: Message) -> Self {
        self.details.add(&mut self.notes, message);
        self
    }

    /// A forecast whose underlying log rates are normal, with count noise added if the target is
    /// the observed rate. `path` simulates the underlying log rates once.
    pub(crate) fn log_normal(
        model: &str,
        data: &Mortality,
        outlook: Outlook,
        law: LogNormal,
        path: &(dyn Fn(&mut Stream) -> Array2<f64> + Sync),
    ) -> Result<Self> {
        let z = summary::normal_half_width(outlook.level);
        let noise = (outlook.target == Target::Observed)
            .then_some(law.exposure.as_ref())
            .flatten();
        let bound = |z: f64| match noise {
            Some(exposure) => Zip::from(&law.mean)
                .and(&law.variance)
                .and(exposure)
                .map_collect(|&m, &v, &e| noise::observed_quantile(m, v, e, z)),
            None => Zip::from(&law.mean)
                .and(&law.variance)
                .map_collect(|m, v| (m + z * v.sqrt()).exp()),
        };
        let mut forecast = Self::new(
            model,
            data,
            outlook,
            law.mean.mapv(f64::exp),
            bound(-z),
            bound(z),
        )?;
        if outlook.target == Target::Observed && noise.is_none() {
            forecast.target = Target::Underlying;
            forecast.notes.push(
                "There are no exposures, so the intervals leave out the noise of counts.".into(),
            );
        }
        forecast.with_paths(outlook, &|stream| {
            let mut rates = path(stream).mapv_into(f64::exp);
            if let Some(exposure) = noise {
                rates.zip_mut_with(exposure, |rate, &e| {
                    *rate = if e > 0.0 {
                        stream.poisson(*rate * e) / e
                    } else {
                        *rate
                    }
                });
            }
            rates
        })
    }

    /// For methods that learn their errors from observed rates, and can't take the noise out.
    pub(crate) fn only_observed(mut self) -> Self {
        if std::mem::replace(&mut self.target, Target::Observed) != Target::Observed {
            self.notes.push(format!(
                "The intervals of {} are always for the observed rate.",
                self.model
            ));
        }
        self
    }

    pub(crate) fn with_paths(
        mut self,
        outlook: Outlook,
        path: &(dyn Fn(&mut Stream) -> Array2<f64> + Sync),
    ) -> Result<Self> {
        self.paths = Array3::zeros((outlook.paths, self.ages.len(), self.periods.len()));
        let slots: Vec<_> = self.paths.axis_iter_mut(Axis(0)).collect();
        slots
            .into_par_iter()
            .enumerate()
            .for_each(|(i, mut slot)| slot.assign(&path(&mut Stream::new(outlook.seed, i))));
        self.checked()
    }

    /// The point forecasts as a table, for life tables and figures.
    pub fn to_mortality(&self) -> Result<Mortality> {
        Mortality::from_rates(
            &self.population,
            self.sex,
            self.ages.clone(),
            self.periods.clone(),
            self.rates.clone(),
        )
    }

    /// The row of the age group that holds `age`.
    pub fn row(&self, age: u32) -> Result<usize> {
        let absent = || {
            self.error(
                format!("the forecast has no age {age}"),
                "Choose an age that the data cover",
            )
        };
        self.ages
            .iter()
            .position(|group| group.contains(age))
            .ok_or_else(absent)
    }

    pub(crate) fn error(
        &self,
        problem: impl std::fmt::Display,
        remedy: impl std::fmt::Display,
    ) -> Error {
        Error::data(format!("{} {}", self.population, self.sex), problem, remedy)
    }

    fn checked(self) -> Result<Self> {
        self.check()?;
        Ok(self)
    }

    /// Checks the labels, the shapes and the values. Call it before using any public field.
    pub(crate) fn check(&self) -> Result<()> {
        let (parts, shape) = (
            Parts::of("the forecast"),
            [self.ages.len(), self.periods.len()],
        );
        parts.shape("rates", self.rates.shape(), &shape)?;
        let matrices = [self.rates.view(), self.lower.view(), self.upper.view()]
            .into_iter()
            .chain(self.paths.outer_iter());
        for matrix in matrices {
            if let Some(((x, h), value)) = matrix
                .indexed_iter()
                .find(|(_, v)| !v.is_finite() || **v < 0.0)
            {
                let problem = format!(
                    "{} reaches {value} at age {} in {}",
                    self.model, self.ages[x], self.periods[h]
                );
                return Err(self.error(
                    problem,
                    "Shorten the horizon, or pool the sparse ages (--max-age)",
                ));
            }
        }
        Ok(())
    }
}

impl Noted for Forecast {
    fn messages(&self) -> Vec<Message> {
        self.details.explain(&self.notes, Severity::Note)
    }
}

/// The law of future log rates, and the exposures at which they would be observed.
pub(crate) struct LogNormal {
    pub(crate) mean: Array2<f64>,
    pub(crate) variance: Array2<f64>,
    pub(crate) exposure: Option<Array2<f64>>,
}

impl LogNormal {
    pub(crate) fn new(data: &Mortality, mean: Array2<f64>, variance: Array2<f64>) -> Self {
        Self {
            exposure: noise::project_exposure(data, mean.ncols()),
            mean,
            variance,
        }
    }
}

impl crate::stored::Stored for Forecast {
    const KIND: &'static str = "forecast";

    fn validate(&self) -> crate::Result<()> {
        Ok(())
    }
}
