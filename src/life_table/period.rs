//! Life tables from a table's columns.

use super::life_expectancy::LifeExpectancy;
use super::schedule::expectancy;
use super::table::LifeTable;
use crate::Result;
use crate::data::separation::Separation;
use crate::data::{AgeGroup, InfantRule, Mortality, Sex};
use crate::forecast::Forecast;
use crate::message::{Carried, Message, Noted};
use crate::numeric::summary::central_interval;
use ndarray::s;

/// Makes life tables from a table, a fit's rates or a forecast.
///
/// ```text
/// q(x) = n m(x) / (1 + (n - a(x)) m(x))     the chance of dying in the group from age x
/// l(x + n) = l(x) (1 - q(x))                survivors, from 100,000 at the first age
/// d(x) = l(x) q(x)                          deaths
/// L(x) = n l(x + n) + a(x) d(x)             person-years
/// T(x) = L(x) + T(x + n)                    person-years from x on
/// e(x) = T(x) / l(x)                        life expectancy
/// ```
///
/// Here m is the group's death rate, n its width, and a the years lived in it by those who die in
/// it:
///
/// | Group | a |
/// |---|---|
/// | 0 | by the [`InfantRule`] |
/// | 1-4 | Coale and Demeny's, from the infant rate |
/// | any other single age | ½ |
/// | any other wider group | 0.52 n, or 0.15 n if it starts at 0 |
/// | the last, or one whose q would pass 1 | 1 / m, with q = 1 |
///
/// If the last group is closed, its rate is taken to hold at all later ages, and a note says so.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | [`infant_rule`](Self::infant_rule) | Andreev-Kingkade | any [`InfantRule`] |
///
/// ```
/// use graunt::prelude::*;
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// let table = LifeTables::new().for_year(&women, 2012)?;
/// assert!((table.expectancy[0] - 82.0).abs() < 0.5);
/// # Ok::<(), graunt::Error>(())
/// ```
///
/// # Errors
/// A life table needs every rate from its first age on, and a positive one in its last group.
///
/// # References
/// Preston, Heuveline and Guillot (2001). *Demography: Measuring and Modeling Population
/// Processes*. Blackwell.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct LifeTables {
    rule: InfantRule,
}

impl LifeTables {
    /// With the Andreev-Kingkade rule for infants.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the rule for infants.
    pub fn infant_rule(self, rule: InfantRule) -> Self {
        Self { rule }
    }

    /// The table of the period that holds `year`.
    ///
    /// # Errors
    /// If no period holds it, or that period has a missing rate or no deaths in its last group.
    pub fn for_year(&self, data: &Mortality, year: i32) -> Result<LifeTable> {
        let Some(t) = data
            .periods()
            .iter()
            .position(|period| period.contains(year))
        else {
            let (first, last) = (data.first_year(), data.last_year());
            return Err(data.error(
                format!("it has no year {year}"),
                format!("Choose one that it has in {first}-{last}"),
            ));
        };
        let mut table = self.bare_table(data, t, 0)?;
        table.messages = messages_from(data, data.oldest_group());
        Ok(table)
    }

    /// A table for every period.
    ///
    /// # Errors
    /// If any period has a missing rate, or no deaths in its last group.
    pub fn all(&self, data: &Mortality) -> Result<Vec<LifeTable>> {
        let messages = messages_from(data, data.oldest_group());
        let mut tables = Vec::new();
        for t in 0..data.periods().len() {
            let mut table = self.bare_table(data, t, 0)?;
            table.messages = messages.clone();
            tables.push(table);
        }
        Ok(tables)
    }

    /// Life expectancy at `age` in every period.
    ///
    /// # Errors
    /// If no group begins at `age`, or any period has a missing rate from there on or no deaths in
    /// its last group.
    pub fn expectancy(&self, data: &Mortality, age: u32) -> Result<LifeExpectancy> {
        let row = starting_row(data, age)?;
        let mut years = Vec::new();
        for t in 0..data.periods().len() {
            years.push(self.bare_table(data, t, row)?.expectancy[0]);
        }
        Ok(LifeExpectancy {
            age,
            periods: data.periods().to_vec(),
            years,
            interval: None,
            messages: messages_from(data, data.oldest_group()),
        })
    }

    /// Period life expectancy at `age` along a forecast. If it has paths, the interval holds the
    /// central share of their expectancies, at the forecast's level.
    ///
    /// # Errors
    /// As [`Self::expectancy`] for the point rates; if a path has no deaths in the last group; or
    /// if the forecast's parts don't fit together.
    pub fn forecast_expectancy(&self, forecast: &Forecast, age: u32) -> Result<LifeExpectancy> {
        forecast.check()?;
        let central = forecast.to_mortality()?;
        let mut result = self.expectancy(&central, age)?;
        result.messages = messages_from(forecast, central.oldest_group());
        if !forecast.paths.is_empty() {
            let row = starting_row(&central, age)?;
            let bounds = (0..forecast.periods.len()).map(|h| self.bounds(forecast, h, row));
            result.interval = Some(bounds.collect::<Result<_>>()?);
        }
        Ok(result)
    }

    /// The interval of the paths' expectancies in column `h`, at the age of `row`.
    fn bounds(&self, forecast: &Forecast, h: usize, row: usize) -> Result<(f64, f64)> {
        let separation = self.separation(forecast.sex);
        let mut draws = Vec::new();
        for rates in forecast.paths.slice(s![.., row.., h]).outer_iter() {
            let years = expectancy(separation, &forecast.ages[row..], &rates.to_vec());
            if !years.is_finite() {
                return Err(forecast.error(
                    "a path has no deaths in the last age group",
                    "Forecast the underlying rate, or pool the oldest ages with `pool_top`",
                ));
            }
            draws.push(years);
        }
        Ok(central_interval(&mut draws, forecast.level))
    }

    /// The table of column `t` from the age of `row`, without messages.
    fn bare_table(&self, data: &Mortality, t: usize, row: usize) -> Result<LifeTable> {
        LifeTable::new(
            &data.population_with_basis(),
            data.periods()[t],
            self.separation(data.sex()),
            &data.ages()[row..],
            data.rates().slice(s![row.., t]).to_vec(),
        )
    }

    fn separation(&self, sex: Sex) -> Separation {
        Separation {
            rule: self.rule,
            sex,
        }
    }
}

fn starting_row(data: &Mortality, age: u32) -> Result<usize> {
    data.row_starting_at(age).ok_or_else(|| {
        data.error(
            format!("no age group begins at {age}"),
            format!("Choose among {}", data.age_summary()),
        )
    })
}

/// The source's messages, and a note if its oldest group had to be opened.
fn messages_from(source: &dyn Noted, oldest: AgeGroup) -> Carried {
    let mut messages = source.messages();
    if oldest.width.is_some() {
        messages.push(Message::note(format!(
            "The rate at age {oldest} is taken to hold at all later ages."
        )));
    }
    Carried::new(messages)
}
