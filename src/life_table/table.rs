//! A life table's columns.

use super::schedule::{expectancies, with_open_top};
use crate::data::separation::Separation;
use crate::data::{AgeGroup, Period, Sex};
use crate::integrity::Parts;
use crate::message::{Carried, Message, Noted};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

/// Those alive at the first age.
const RADIX: f64 = 100_000.0;
/// An open group's rate below this counts as zero, since its members live 1 / m years.
pub(super) const LEAST_OPEN_RATE: f64 = 1e-100;

/// A life table for 100,000 people alive at its first age. Its last group is open.
///
/// Each column has a value for each age group. [`LifeTables`](crate::life_table::LifeTables) gives
/// the formulas.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LifeTable {
    /// The population.
    pub population: String,
    /// The sex.
    pub sex: Sex,
    /// The calendar period, or the year of birth of a cohort.
    pub period: Period,
    /// The age groups.
    pub ages: Vec<AgeGroup>,
    /// m: deaths per person-year.
    pub rates: Vec<f64>,
    /// q: the chance of dying in the group, n m / (1 + (n - a) m), at most 1.
    pub probabilities: Vec<f64>,
    /// a: the years lived in the group by those who die in it.
    pub lived_by_dying: Vec<f64>,
    /// l: those alive at the group's start.
    pub survivors: Vec<f64>,
    /// d: those who die in it.
    pub deaths: Vec<f64>,
    /// L: the years lived in it.
    pub person_years: Vec<f64>,
    /// T: the years lived from its start on.
    pub remaining_years: Vec<f64>,
    /// e: the years left to someone at its start.
    pub expectancy: Vec<f64>,
    #[serde(default, skip_serializing_if = "Carried::is_empty")]
    pub(super) messages: Carried,
}

impl LifeTable {
    /// The columns' usual symbols, in the order of [`Self::columns`].
    pub(crate) const SYMBOLS: [&'static str; 8] = ["mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex"];

    /// The table of one rate for each of one or more age groups, with no messages yet.
    pub(super) fn new(
        population: &str,
        period: Period,
        separation: Separation,
        ages: &[AgeGroup],
        rates: Vec<f64>,
    ) -> Result<Self> {
        let ages = with_open_top(ages);
        for (age, &rate) in ages.iter().zip(&rates) {
            if let Some(fault) = fault_of(*age, rate) {
                return Err(Error::data(
                    format!("{population} {}", separation.sex),
                    format!("the rate at age {age}{} is {fault}", period.when()),
                    "A life table needs every rate up to old age, and deaths there: pool the \
                     oldest ages with `pool_top`, start at a later age with `select_ages`, or \
                     choose other years with `select_years`",
                ));
            }
        }
        let passages = separation.passages(&ages, &rates);
        let column = || Vec::with_capacity(passages.len());
        let mut table = Self {
            population: population.into(),
            sex: separation.sex,
            period,
            ages,
            rates,
            probabilities: column(),
            lived_by_dying: column(),
            survivors: column(),
            deaths: column(),
            person_years: column(),
            remaining_years: column(),
            expectancy: expectancies(&passages),
            messages: Carried::default(),
        };
        let mut alive = RADIX;
        for (x, passage) in passages.iter().enumerate() {
            table.probabilities.push(passage.probability);
            table.lived_by_dying.push(passage.lived_by_dying);
            table.survivors.push(alive);
            table.deaths.push(alive * passage.probability);
            table.person_years.push(alive * passage.lived);
            table.remaining_years.push(alive * table.expectancy[x]);
            alive *= 1.0 - passage.probability;
        }
        Ok(table)
    }

    pub(crate) fn columns(&self) -> [&[f64]; 8] {
        [
            &self.rates,
            &self.probabilities,
            &self.lived_by_dying,
            &self.survivors,
            &self.deaths,
            &self.person_years,
            &self.remaining_years,
            &self.expectancy,
        ]
    }

    /// Checks that each column has a number for each age.
    pub(crate) fn check(&self) -> Result<()> {
        let parts = Parts::of("the life table");
        parts.require(!self.ages.is_empty(), "it has no ages")?;
        for (symbol, column) in Self::SYMBOLS.into_iter().zip(self.columns()) {
            parts.shape(symbol, &[column.len()], &[self.ages.len()])?;
            // A fitted rate may be infinite, and still gives a table.
            let is_complete = !column.iter().any(|value| value.is_nan());
            parts.require(is_complete, &format!("its {symbol} holds NaN"))?;
        }
        Ok(())
    }
}

/// Why a life table can't use this rate, if it can't.
fn fault_of(age: AgeGroup, rate: f64) -> Option<&'static str> {
    if rate.is_nan() {
        Some("missing")
    } else if age.width.is_none() && rate < LEAST_OPEN_RATE {
        Some("zero")
    } else {
        None
    }
}

impl Noted for LifeTable {
    fn messages(&self) -> Vec<Message> {
        self.messages.to_vec()
    }
}
