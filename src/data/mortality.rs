//! One population's table: what it holds, and what must be true of it.

use super::counts::Counts;
use super::label_checks::check_labels;
use super::labels::{AgeGroup, Basis, Period, Sex};
use super::schedule::Schedule;
use super::stored::{StoredCounts, StoredMortality};
use crate::message::{Details, Message, Noted, Severity, abbreviated};
use crate::{Error, Result};
use ndarray::Array2;
use serde::{Deserialize, Serialize};
use std::fmt::Display;

/// The largest number that a new table may be given.
pub(super) const LARGEST_GIVEN: f64 = 1e30;
/// More than any pooling of such numbers can add up to.
const LARGEST_POOLED: f64 = 1e40;
/// How many cells an error names.
const CELLS_NAMED: usize = 3;

/// Death rates of one population and sex by age group and period, with the deaths and exposures
/// behind them when they are known. Methods that change the table return a new one.
///
/// ```text
/// m(x, t) = D(x, t) / E(x, t)
/// ```
///
/// Here m is the central death rate in age group x (a row) and period t (a column), D the deaths,
/// and E the exposure in person-years. [`Self::fill_zeros`] changes m alone.
///
/// A table has at least one age and one period. Its age groups rise and meet, its periods rise,
/// and no number is negative. Deserialising checks all of this.
///
/// ```
/// use graunt::prelude::*;
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// let recent = women.select_years(2000, 2012)?.pool_top(90)?;
/// assert_eq!(recent.rates().dim(), (91, 13));
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "StoredMortality", try_from = "StoredMortality")]
pub struct Mortality {
    pub(super) population: String,
    pub(super) sex: Sex,
    pub(super) basis: Basis,
    pub(super) ages: Vec<AgeGroup>,
    pub(super) periods: Vec<Period>,
    pub(super) rates: Array2<f64>,
    pub(super) counts: Option<Counts>,
    pub(super) notes: Vec<String>,
    pub(super) details: Details,
}

impl Mortality {
    /// The population's name or code.
    pub fn population(&self) -> &str {
        &self.population
    }

    /// Whom the table covers.
    pub fn sex(&self) -> Sex {
        self.sex
    }

    /// Whether the columns are calendar years or years of birth.
    pub fn basis(&self) -> Basis {
        self.basis
    }

    /// The population and sex, as messages and captions give them.
    pub fn name(&self) -> String {
        format!("{} {}", self.population_with_basis(), self.sex)
    }

    /// The rows' labels.
    pub fn ages(&self) -> &[AgeGroup] {
        &self.ages
    }

    /// The columns' labels.
    pub fn periods(&self) -> &[Period] {
        &self.periods
    }

    /// Each age group's first age, for an axis.
    pub fn age_axis(&self) -> Vec<f64> {
        self.ages.iter().map(|age| f64::from(age.start)).collect()
    }

    /// Each period's first year, for an axis.
    pub fn year_axis(&self) -> Vec<f64> {
        let starts = self.periods.iter().map(|period| period.start);
        starts.map(f64::from).collect()
    }

    /// The first year covered.
    pub fn first_year(&self) -> i32 {
        self.periods[0].start
    }

    /// The last year covered.
    pub fn last_year(&self) -> i32 {
        self.periods[self.periods.len() - 1].last()
    }

    /// Deaths per person-year, ages by periods.
    pub fn rates(&self) -> &Array2<f64> {
        &self.rates
    }

    /// Deaths, ages by periods, if known.
    pub fn deaths(&self) -> Option<&Array2<f64>> {
        self.counts.as_ref().map(|counts| &counts.deaths)
    }

    /// Person-years, ages by periods, if known.
    pub fn exposure(&self) -> Option<&Array2<f64>> {
        self.counts.as_ref().map(|counts| &counts.exposure)
    }

    /// Deaths and person-years, each ages by periods.
    ///
    /// # Errors
    /// If the table has only rates.
    pub fn counts(&self) -> Result<(&Array2<f64>, &Array2<f64>)> {
        match &self.counts {
            Some(counts) => Ok((&counts.deaths, &counts.exposure)),
            None => Err(self.error(
                "it has rates but no deaths and exposures",
                "Read the counts too, or use a method for rates, such as lee-carter or recommended",
            )),
        }
    }

    /// What was assumed or changed since the data were read. [`Noted::messages`] tells the notes
    /// from the warnings.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Says whether the columns are calendar years or years of birth.
    pub fn with_basis(self, basis: Basis) -> Self {
        Self { basis, ..self }
    }

    /// The table under another population's name.
    pub fn with_population(self, population: &str) -> Self {
        let population = population.into();
        Self { population, ..self }
    }

    /// The table with its counts forgotten.
    pub fn rates_only(&self) -> Self {
        self.with_rates(self.rates.clone())
    }

    /// Adds a note or a warning, which every result made from the table will repeat.
    pub fn with_message(mut self, message: Message) -> Self {
        self.details.add(&mut self.notes, message);
        self
    }

    /// An [`Error::Data`] whose place is this table's [name](Self::name), for a model that can't
    /// use it. Give both parts without a full stop, the problem in lower case, and the remedy's
    /// methods in backticks.
    pub fn error(&self, problem: impl Display, remedy: impl Display) -> Error {
        Error::data(self.name(), problem, remedy)
    }

    pub(crate) fn with_messages(mut self, messages: Vec<Message>) -> Self {
        for message in messages {
            self = self.with_message(message);
        }
        self
    }

    pub(crate) fn noting(self, note: impl Into<String>) -> Self {
        self.with_message(Message::note(note))
    }

    /// The same labels and messages with other rates, such as fitted ones, and no counts.
    pub(crate) fn with_rates(&self, rates: Array2<f64>) -> Self {
        Self {
            population: self.population.clone(),
            sex: self.sex,
            basis: self.basis,
            ages: self.ages.clone(),
            periods: self.periods.clone(),
            rates,
            counts: None,
            notes: self.notes.clone(),
            details: self.details.clone(),
        }
    }

    /// The same labels and messages with other counts, and their rates.
    pub(super) fn with_counts(&self, counts: Counts) -> Self {
        let mut table = self.with_rates(counts.rates());
        table.counts = Some(counts);
        table
    }

    /// The population as it is written out, marked if the columns are cohorts.
    pub fn population_with_basis(&self) -> String {
        format!("{}{}", self.population, self.basis.suffix())
    }

    /// Column `t`.
    pub(crate) fn schedule(&self, t: usize) -> Schedule<'_> {
        Schedule {
            sex: self.sex,
            ages: &self.ages,
            rates: self.rates.column(t).to_vec(),
            exposure: self.exposure().map(|exposure| exposure.column(t).to_vec()),
        }
    }

    pub(crate) fn oldest_group(&self) -> AgeGroup {
        self.ages[self.ages.len() - 1]
    }

    /// The first and last years, as in `1950-2019`.
    pub(crate) fn year_summary(&self) -> String {
        match self.periods[0] {
            Period::UNKNOWN => Period::UNKNOWN.to_string(),
            _ => format!("{}-{}", self.first_year(), self.last_year()),
        }
    }

    /// The first few age groups and the last.
    pub(crate) fn age_summary(&self) -> String {
        match self.ages.as_slice() {
            [first, second, third, _, .., last] => {
                format!("{first}, {second}, {third}, ..., {last}")
            }
            few => abbreviated(few, few.len()),
        }
    }

    /// Names the first few cells whose rate passes the test, if any does.
    pub(crate) fn cells_where(&self, test: impl Fn(f64) -> bool) -> Option<String> {
        let cells = self.rates.indexed_iter().filter(|(_, rate)| test(**rate));
        let names = abbreviated(cells.map(|((x, t), _)| self.cell_name(x, t)), CELLS_NAMED);
        if names.is_empty() { None } else { Some(names) }
    }

    pub(crate) fn cell_name(&self, x: usize, t: usize) -> String {
        format!("age {}{}", self.ages[x], self.periods[t].when())
    }

    /// The table's name, with the period of one column if it has dates.
    pub(crate) fn column_name(&self, t: usize) -> String {
        format!("{}{}", self.name(), self.periods[t].when())
    }

    /// Checks that a matrix fits the labels, and that each cell is missing or from 0 to `largest`.
    pub(super) fn check_values(
        &self,
        what: &str,
        values: &Array2<f64>,
        largest: f64,
    ) -> Result<()> {
        let (ages, periods) = (self.ages.len(), self.periods.len());
        if values.dim() != (ages, periods) {
            let shape = values.dim();
            return Err(self.error(
                format!("a {shape:?} matrix was given for {ages} ages and {periods} periods"),
                "Put ages in rows and periods in columns",
            ));
        }
        for ((x, t), &value) in values.indexed_iter() {
            if value < 0.0 || value > largest {
                return Err(self.error(
                    format!("the {what} at {} is {value:e}", self.cell_name(x, t)),
                    "Correct it, or mark it as missing",
                ));
            }
        }
        Ok(())
    }

    pub(super) fn check_counts(&self, counts: &Counts, largest: f64) -> Result<()> {
        self.check_values("number of deaths", &counts.deaths, largest)?;
        self.check_values("exposure", &counts.exposure, largest)
    }
}

impl Noted for Mortality {
    fn messages(&self) -> Vec<Message> {
        self.details.explain(&self.notes, Severity::Note)
    }
}

impl From<Mortality> for StoredMortality {
    fn from(table: Mortality) -> Self {
        Self {
            population: table.population,
            sex: table.sex,
            basis: table.basis,
            ages: table.ages,
            periods: table.periods,
            rates: table.rates,
            counts: table.counts.map(|counts| StoredCounts {
                deaths: counts.deaths,
                exposure: counts.exposure,
            }),
            notes: table.notes,
            details: table.details,
        }
    }
}

impl TryFrom<StoredMortality> for Mortality {
    type Error = Error;

    fn try_from(stored: StoredMortality) -> Result<Self> {
        let table = Self {
            population: stored.population,
            sex: stored.sex,
            basis: stored.basis,
            ages: stored.ages,
            periods: stored.periods,
            rates: stored.rates,
            counts: stored.counts.map(|counts| Counts {
                deaths: counts.deaths,
                exposure: counts.exposure,
            }),
            notes: stored.notes,
            details: stored.details,
        };
        check_labels(&table.name(), &table.ages, &table.periods)?;
        // Fitted rates can be of any size, and filled ones are not deaths over exposure.
        table.check_values("rate", &table.rates, f64::INFINITY)?;
        if let Some(counts) = &table.counts {
            table.check_counts(counts, LARGEST_POOLED)?;
        }
        Ok(table)
    }
}
