//! One cohort followed along a forecast's diagonal: its life table, expectancy and annuities.

use super::{LifeTable, expectancy};
use crate::data::separation::Separation;
use crate::data::{AgeGroup, Period};
use crate::forecast::Forecast;
use crate::numeric::summary::central_interval;
use crate::{Error, Result};
use ndarray::ArrayView2;
use serde::{Deserialize, Serialize};

/// When in each year an annuity pays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Payments {
    /// At the start: an annuity-due.
    #[default]
    InAdvance,
    /// At the end: an immediate annuity.
    InArrears,
}

/// A payment of 1 a year while its holder lives.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Annuity {
    interest: f64,
    payments: Payments,
    deferral: usize,
    term: Option<usize>,
}

impl Annuity {
    /// For life, in advance, from now, discounted at `interest` a year (0.03 for 3%).
    pub fn new(interest: f64) -> Self {
        Self {
            interest,
            payments: Payments::InAdvance,
            deferral: 0,
            term: None,
        }
    }

    /// Sets when in the year it pays.
    pub fn payments(self, payments: Payments) -> Self {
        Self { payments, ..self }
    }

    /// Starts after this many years.
    pub fn deferred(self, deferral: usize) -> Self {
        Self { deferral, ..self }
    }

    /// Makes at most this many payments.
    pub fn term(self, years: usize) -> Self {
        Self {
            term: Some(years),
            ..self
        }
    }

    /// The last rate holds for ever, so the tail is a geometric series.
    fn value(&self, separation: Separation, ages: &[AgeGroup], rates: &[f64]) -> f64 {
        let single: Vec<_> = ages.iter().map(|age| AgeGroup::new(age.start, 1)).collect();
        let factors: Vec<f64> = separation
            .passages(&single, rates)
            .iter()
            .map(|p| (1.0 - p.probability) / (1.0 + self.interest))
            .collect();
        let first = self
            .deferral
            .saturating_add(usize::from(self.payments == Payments::InArrears));
        let end = self
            .term
            .map_or(usize::MAX, |term| first.saturating_add(term));
        let (mut worth, mut total) = (1.0, 0.0);
        for (year, factor) in factors.iter().enumerate() {
            total += if (first..end).contains(&year) {
                worth
            } else {
                0.0
            };
            worth *= factor;
        }
        let ratio = factors[factors.len() - 1];
        let [from, to] = [first, end].map(|year| year.saturating_sub(factors.len()) as f64);
        total
            + worth
                * if ratio == 1.0 {
                    to - from
                } else {
                    (ratio.powf(from) - ratio.powf(to)) / (1.0 - ratio)
                }
    }
}

/// A quantity at the forecast's point rates, and across its paths.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Valuation {
    /// The value at the point rates.
    pub value: f64,
    /// The central interval at the forecast's level, if it has paths.
    pub interval: Option<(f64, f64)>,
    /// The value on each path.
    pub draws: Vec<f64>,
}

/// Those who are exactly a given age at the start of a forecast's first year. Once they reach the
/// open age group they keep that year's rate.
///
/// ```
/// use graunt::prelude::*;
/// let men = graunt::read::bundled("denmark")?.table("DNK", Sex::Male)?.select_ages(60, 99)?;
/// let forecast = LeeCarter::new().forecast(&men, Outlook::new(40).paths(200))?;
/// let price = Cohort::new(&forecast, 65)?.annuity(Annuity::new(0.03))?;
/// assert!(price.interval.is_some_and(|(low, high)| low < price.value && price.value < high));
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cohort {
    table: LifeTable,
    paths: Vec<Vec<f64>>,
    level: f64,
}

impl Cohort {
    /// Follows those aged `age`. The forecast needs single years and ages, an open last group,
    /// and a horizon that reaches it.
    pub fn new(forecast: &Forecast, age: u32) -> Result<Self> {
        let row = forecast.row(age)?;
        let ages = &forecast.ages[row..];
        let annual = forecast.periods.iter().all(|p| p.span == 1)
            && forecast
                .periods
                .windows(2)
                .all(|p| p[1].start - p[0].start == 1);
        if !annual
            || ages[0].start != age
            || ages
                .iter()
                .any(|group| group.width.is_some_and(|width| width > 1))
        {
            return Err(forecast.error(
                format!("a cohort aged {age} needs single ages and years"),
                "Forecast a 1x1 table",
            ));
        }
        if ages[ages.len() - 1].width.is_some() {
            return Err(forecast.error(
                format!("the forecast stops at age {}", ages[ages.len() - 1]),
                "Close it with `extend_ages(110)`, or fit a table with an open group",
            ));
        }
        if forecast.periods.len() < ages.len() {
            let problem = format!(
                "a horizon of {} doesn't follow those aged {age} to the open group",
                forecast.periods.len()
            );
            return Err(forecast.error(problem, format!("Forecast {} years or more", ages.len())));
        }
        let diagonal = |rates: ArrayView2<f64>| {
            (0..ages.len())
                .map(|h| rates[[row + h, h]])
                .collect::<Vec<_>>()
        };
        let born = Period::year(forecast.periods[0].start - age as i32);
        let population = format!(
            "{}{}",
            forecast.population,
            crate::data::Basis::Cohort.suffix()
        );
        let table = LifeTable::new(
            &population,
            born,
            Separation::usual(forecast.sex),
            ages,
            diagonal(forecast.rates.view()),
        )?;
        Ok(Self {
            table,
            paths: forecast.paths.outer_iter().map(diagonal).collect(),
            level: forecast.level,
        })
    }

    /// The cohort's life table at the point rates.
    pub fn life_table(&self) -> &LifeTable {
        &self.table
    }

    /// The years left to the cohort's members.
    pub fn life_expectancy(&self) -> Result<Valuation> {
        self.valuation(expectancy)
    }

    /// The annuity's expected present value.
    pub fn annuity(&self, annuity: Annuity) -> Result<Valuation> {
        if !(-0.2..1.0).contains(&annuity.interest) {
            return Err(Error::setting(
                "The interest rate",
                annuity.interest,
                "Give a fraction from -0.2 to below 1, such as 0.03 for 3%",
            ));
        }
        self.valuation(|separation, ages, rates| annuity.value(separation, ages, rates))
    }

    fn valuation(
        &self,
        worth: impl Fn(Separation, &[AgeGroup], &[f64]) -> f64,
    ) -> Result<Valuation> {
        let of =
            |rates: &Vec<f64>| worth(Separation::usual(self.table.sex), &self.table.ages, rates);
        let (value, draws): (f64, Vec<f64>) =
            (of(&self.table.rates), self.paths.iter().map(of).collect());
        if draws.iter().chain([&value]).any(|v| !v.is_finite()) {
            return Err(Error::data(
                &self.table.population,
                "the value is infinite: too few die in the open group",
                "Forecast the underlying rate, or raise the interest rate",
            ));
        }
        let interval =
            (!draws.is_empty()).then(|| central_interval(&mut draws.clone(), self.level));
        Ok(Valuation {
            value,
            interval,
            draws,
        })
    }
}
