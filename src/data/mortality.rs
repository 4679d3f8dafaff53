//! One population's table, and selections from it.

use super::separation::Separation;
use super::{AgeGroup, Basis, Period, Sex};
use crate::message::{Details, Message, Noted, Severity, abbreviated};
use crate::numeric::nullable;
use crate::{Error, Result, limits};
use ndarray::{Array1, Array2, Axis, Zip};
use serde::{Deserialize, Serialize};

/// Death rates of one population and sex by age group and period, with the deaths and exposures
/// behind them when they are known. Methods that change the table return a new one.
///
/// ```
/// use graunt::prelude::*;
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// let recent = women.select_years(2000, 2012)?.pool_top(90)?;
/// assert_eq!(recent.rates().dim(), (91, 13));
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mortality {
    pub(super) population: String,
    pub(super) sex: Sex,
    pub(super) basis: Basis,
    pub(super) ages: Vec<AgeGroup>,
    pub(super) periods: Vec<Period>,
    #[serde(with = "nullable")]
    pub(super) rates: Array2<f64>,
    pub(super) counts: Option<Counts>,
    pub(super) notes: Vec<String>,
    #[serde(default, skip_serializing_if = "Details::is_empty")]
    pub(super) details: Details,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Counts {
    #[serde(with = "nullable")]
    pub(super) deaths: Array2<f64>,
    #[serde(with = "nullable")]
    pub(super) exposure: Array2<f64>,
}

impl Counts {
    pub(super) fn map(&self, function: impl Fn(&Array2<f64>) -> Array2<f64>) -> Self {
        Self {
            deaths: function(&self.deaths),
            exposure: function(&self.exposure),
        }
    }

    pub(super) fn rates(&self) -> Array2<f64> {
        Zip::from(&self.deaths)
            .and(&self.exposure)
            .map_collect(|&d, &e| if e > 0.0 { d / e } else { f64::NAN })
    }
}

impl Mortality {
    /// A table of central death rates per person-year, ages by periods.
    pub fn from_rates(
        population: &str,
        sex: Sex,
        ages: Vec<AgeGroup>,
        periods: Vec<Period>,
        rates: Array2<f64>,
    ) -> Result<Self> {
        let table = Self {
            population: population.into(),
            sex,
            basis: Basis::Period,
            ages,
            periods,
            rates,
            counts: None,
            notes: Vec::new(),
            details: Details::default(),
        };
        table.check_labels()?;
        table.check_values("rate", &table.rates)?;
        Ok(table)
    }

    /// A table of deaths and person-years. A cell with no exposure has a missing rate.
    pub fn from_counts(
        population: &str,
        sex: Sex,
        ages: Vec<AgeGroup>,
        periods: Vec<Period>,
        deaths: Array2<f64>,
        exposure: Array2<f64>,
    ) -> Result<Self> {
        limits::check_cells("the table", &[ages.len(), periods.len()])?;
        let blank = Array2::zeros((ages.len(), periods.len()));
        let table = Self::from_rates(population, sex, ages, periods, blank)?;
        table.check_values("number of deaths", &deaths)?;
        table.check_values("exposure", &exposure)?;
        let table = table.with_counts(Counts { deaths, exposure });
        table.check_values("rate", &table.rates)?;
        Ok(table)
    }

    /// A table of probabilities of dying, turned into rates by the life table's own rules.
    pub fn from_probabilities(
        population: &str,
        sex: Sex,
        ages: Vec<AgeGroup>,
        periods: Vec<Period>,
        probabilities: Array2<f64>,
    ) -> Result<Self> {
        let mut table = Self::from_rates(population, sex, ages, periods, probabilities)?;
        if let Some(cells) = table.cells_where(|q| q > 1.0) {
            return Err(table.error(
                format!("probabilities exceed 1 at {cells}"),
                "If they are per 1,000 or per 100,000, say so with --per",
            ));
        }
        for mut column in table.rates.columns_mut() {
            let rates = Separation::usual(sex).rates(&table.ages, &column.to_vec());
            column.assign(&Array1::from(rates));
        }
        Ok(table.noting("Rates were derived from probabilities of dying."))
    }

    /// Says whether the columns are calendar years or years of birth.
    pub fn with_basis(self, basis: Basis) -> Self {
        Self { basis, ..self }
    }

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
        self.periods
            .iter()
            .map(|period| f64::from(period.start))
            .collect()
    }

    /// The first year covered.
    pub fn first_year(&self) -> i32 {
        self.periods[0].start
    }

    /// The last year covered.
    pub fn last_year(&self) -> i32 {
        self.periods[self.periods.len() - 1].last()
    }

    /// Deaths per person-year.
    pub fn rates(&self) -> &Array2<f64> {
        &self.rates
    }

    /// Deaths, if known.
    pub fn deaths(&self) -> Option<&Array2<f64>> {
        self.counts.as_ref().map(|counts| &counts.deaths)
    }

    /// Person-years, if known.
    pub fn exposure(&self) -> Option<&Array2<f64>> {
        self.counts.as_ref().map(|counts| &counts.exposure)
    }

    /// Deaths and person-years, or an error if the table has only rates.
    pub fn counts(&self) -> Result<(&Array2<f64>, &Array2<f64>)> {
        let missing = || {
            self.error(
                "it has rates but no deaths and exposures",
                "Read the counts too, or use a method for rates, such as lee-carter or recommended",
            )
        };
        self.deaths().zip(self.exposure()).ok_or_else(missing)
    }

    /// What was assumed or changed since the data were read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The population and sex, as messages and captions give them.
    pub fn name(&self) -> String {
        format!("{}{} {}", self.population, self.basis.suffix(), self.sex)
    }

    /// The periods from `first` to `last`, both of which must lie within the table.
    pub fn select_years(&self, first: i32, last: i32) -> Result<Self> {
        let kept: Vec<usize> = (0..self.periods.len())
            .filter(|&t| self.periods[t].start >= first && self.periods[t].last() <= last)
            .collect();
        let cuts = self.periods.iter().any(|p| {
            (p.contains(first) && p.start != first) || (p.contains(last) && p.last() != last)
        });
        if kept.is_empty() || cuts || first < self.first_year() || last > self.last_year() {
            let remedy = format!(
                "Choose whole periods within {}-{}",
                self.first_year(),
                self.last_year()
            );
            return Err(self.error(format!("it doesn't have the years {first}-{last}"), remedy));
        }
        Ok(self.take(Axis(1), &kept))
    }

    /// The age groups from `first` to `last`. An open group is kept if it starts by `last`.
    pub fn select_ages(&self, first: u32, last: u32) -> Result<Self> {
        let from = self.ages.iter().position(|age| age.start == first);
        let to = self
            .ages
            .iter()
            .position(|age| age.contains(last) && age.end().is_none_or(|end| end - 1 == last));
        match from.zip(to).filter(|(from, to)| from <= to) {
            Some((from, to)) => Ok(self.take(Axis(0), &(from..=to).collect::<Vec<_>>())),
            None => Err(self.error(
                format!("it doesn't have the ages {first}-{last}"),
                format!("Choose whole groups among {}", self.age_summary()),
            )),
        }
    }

    /// The table with its counts forgotten.
    pub fn rates_only(&self) -> Self {
        Self {
            counts: None,
            ..self.clone()
        }
    }

    pub(crate) fn take(&self, axis: Axis, kept: &[usize]) -> Self {
        let select =
            |values: &Array2<f64>| values.select(axis, kept).as_standard_layout().into_owned();
        let mut table = Self {
            rates: select(&self.rates),
            counts: self.counts.as_ref().map(|c| c.map(select)),
            ..self.labels_only()
        };
        match axis {
            Axis(0) => table.ages = kept.iter().map(|&x| self.ages[x]).collect(),
            _ => table.periods = kept.iter().map(|&t| self.periods[t]).collect(),
        }
        table
    }

    /// Everything but the numbers, which the caller must supply.
    pub(super) fn labels_only(&self) -> Self {
        let (population, notes) = (self.population.clone(), self.notes.clone());
        Self {
            population,
            notes,
            details: self.details.clone(),
            ages: self.ages.clone(),
            periods: self.periods.clone(),
            rates: Array2::zeros((0, 0)),
            counts: None,
            ..*self
        }
    }

    pub(super) fn with_counts(self, counts: Counts) -> Self {
        Self {
            rates: counts.rates(),
            counts: Some(counts),
            ..self
        }
    }

    /// The same labels with other rates, such as fitted ones.
    pub(crate) fn with_rates(&self, rates: Array2<f64>) -> Self {
        Self {
            rates,
            ..self.labels_only()
        }
    }

    /// Adds a note or a warning, which every result made from the table will repeat.
    pub fn with_message(mut self, message: Message) -> Self {
        self.details.add(&mut self.notes, message);
        self
    }

    pub(crate) fn noting(self, note: impl Into<String>) -> Self {
        self.with_message(Message::note(note))
    }

    pub(crate) fn error(
        &self,
        problem: impl std::fmt::Display,
        remedy: impl std::fmt::Display,
    ) -> Error {
        Error::data(self.name(), problem, remedy)
    }

    pub(crate) fn age_summary(&self) -> String {
        match self.ages.as_slice() {
            [a, b, c, _, .., last] => format!("{a}, {b}, {c}, ..., {last}"),
            few => abbreviated(few, 4),
        }
    }

    /// Names the first few cells whose rate passes the test, if any does.
    pub(crate) fn cells_where(&self, test: impl Fn(f64) -> bool) -> Option<String> {
        let cells = self.rates.indexed_iter().filter(|(_, rate)| test(**rate));
        let names = cells.map(|((x, t), _)| format!("age {} in {}", self.ages[x], self.periods[t]));
        Some(abbreviated(names, 3)).filter(|names| !names.is_empty())
    }

    /// Checks that the columns are at least `least` calendar periods, evenly spaced.
    ///
    /// # Errors
    /// If they are birth cohorts, are too few, differ in length, or have a gap.
    pub fn check_series(&self, least: usize) -> Result<()> {
        if self.basis == Basis::Cohort {
            return Err(self.error(
                "its columns are birth cohorts, and this method needs calendar years",
                "Read the period file (Mx, or Deaths and Exposures)",
            ));
        }
        if self.periods.len() < least {
            let problem = format!(
                "it has {} period(s), {}-{}, and this method needs {least}",
                self.periods.len(),
                self.first_year(),
                self.last_year()
            );
            return Err(self.error(problem, "Use more years"));
        }
        let step = self.step();
        for pair in self.periods.windows(2) {
            if pair[1].span != pair[0].span {
                return Err(self.error(
                    format!("the periods {} and {} differ in length", pair[0], pair[1]),
                    "Select periods of one length with --years",
                ));
            }
            if pair[1].start - pair[0].start != step {
                let problem = format!(
                    "{} is missing, between {} and {}",
                    Period::new(pair[0].start + step, pair[0].span),
                    pair[0],
                    pair[1]
                );
                return Err(self.error(
                    problem,
                    "Select years on one side of the gap with --years, or add the missing rows",
                ));
            }
        }
        Ok(())
    }

    /// The years from one period's start to the next.
    pub fn step(&self) -> i32 {
        self.periods
            .windows(2)
            .map(|pair| pair[1].start - pair[0].start)
            .min()
            .unwrap_or(self.periods[0].span as i32)
    }

    fn check_labels(&self) -> Result<()> {
        let odd_age =
            |age: &&AgeGroup| age.width == Some(0) || age.end().unwrap_or(age.start) > limits::AGE;
        let odd_period =
            |p: &&Period| !(1..=1000).contains(&p.span) || !(-99_999..=99_999).contains(&p.start);
        if self.ages.is_empty() || self.periods.is_empty() {
            return Err(self.error("it has no ages or no periods", "Give at least one of each"));
        }
        if let Some(age) = self.ages.iter().find(odd_age) {
            return Err(self.error(
                format!("{age} is not an age group"),
                "Give each group a width of 1 or more, at human ages",
            ));
        }
        if let Some(period) = self.periods.iter().find(odd_period) {
            return Err(self.error(
                format!("{period} is not a period"),
                "Give each period a calendar year and a span of 1 or more",
            ));
        }
        if let Some(pair) = self
            .ages
            .windows(2)
            .find(|pair| pair[0].end() != Some(pair[1].start))
        {
            return Err(self.error(
                format!(
                    "the ages {} and {} overlap or leave a gap",
                    pair[0], pair[1]
                ),
                "Give rising age groups that meet",
            ));
        }
        match self
            .periods
            .windows(2)
            .find(|pair| pair[0].last() >= pair[1].start)
        {
            Some(pair) => Err(self.error(
                format!(
                    "the periods {} and {} overlap or run backwards",
                    pair[0], pair[1]
                ),
                "Give each year once, in order",
            )),
            None => Ok(()),
        }
    }

    fn check_values(&self, what: &str, values: &Array2<f64>) -> Result<()> {
        if values.dim() != self.rates.dim() || values.dim() != (self.ages.len(), self.periods.len())
        {
            let problem = format!(
                "a {:?} matrix was given for {} ages and {} periods",
                values.dim(),
                self.ages.len(),
                self.periods.len()
            );
            return Err(self.error(problem, "Put ages in rows and periods in columns"));
        }
        match values
            .indexed_iter()
            .find(|(_, value)| **value < 0.0 || **value > 1e30)
        {
            Some(((x, t), value)) => {
                let problem = format!(
                    "the {what} at age {} in {} is {value:e}",
                    self.ages[x], self.periods[t]
                );
                Err(self.error(problem, "Correct it, or mark it as missing"))
            }
            None => Ok(()),
        }
    }
}

impl Noted for Mortality {
    fn messages(&self) -> Vec<Message> {
        self.details.explain(&self.notes, Severity::Note)
    }
}
