//! Life tables from one schedule of rates.

use crate::data::separation::{Passage, Separation};
use crate::data::{AgeGroup, InfantRule, Mortality, Period, Sex};
use crate::forecast::Forecast;
use crate::numeric::summary::central_interval;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

const RADIX: f64 = 100_000.0;

/// A life table for 100,000 people alive at its first age. Its last group is open.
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
}

/// Life expectancy at one age, period by period.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LifeExpectancy {
    /// The age.
    pub age: u32,
    /// The periods.
    pub periods: Vec<Period>,
    /// The expectancy at the point rates.
    pub years: Vec<f64>,
    /// The lower and upper bounds over a forecast's paths, if it has any.
    pub interval: Option<(Vec<f64>, Vec<f64>)>,
}

/// Makes life tables from a table, a fit's rates or a forecast. If the last age group is closed,
/// its rate is taken to hold at all later ages.
///
/// ```
/// use graunt::prelude::*;
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// let table = LifeTables::new().for_year(&women, 2012)?;
/// assert!((table.expectancy[0] - 82.0).abs() < 0.5);
/// # Ok::<(), graunt::Error>(())
/// ```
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
    pub fn for_year(&self, data: &Mortality, year: i32) -> Result<LifeTable> {
        let absent = || {
            data.error(
                format!("it has no year {year}"),
                format!(
                    "Choose one that it has in {}-{}",
                    data.first_year(),
                    data.last_year()
                ),
            )
        };
        self.column(
            data,
            data.periods()
                .iter()
                .position(|period| period.contains(year))
                .ok_or_else(absent)?,
            0,
        )
    }

    /// A table for every period.
    pub fn all(&self, data: &Mortality) -> Result<Vec<LifeTable>> {
        (0..data.periods().len())
            .map(|t| self.column(data, t, 0))
            .collect()
    }

    /// Life expectancy in every period, at an age where a group begins.
    pub fn expectancy(&self, data: &Mortality, age: u32) -> Result<LifeExpectancy> {
        let row = starting_row(data, age)?;
        let years = (0..data.periods().len())
            .map(|t| Ok(self.column(data, t, row)?.expectancy[0]))
            .collect::<Result<_>>()?;
        Ok(LifeExpectancy {
            age,
            periods: data.periods().to_vec(),
            years,
            interval: None,
        })
    }

    /// Period life expectancy along a forecast, with an interval from its paths.
    pub fn forecast_expectancy(&self, forecast: &Forecast, age: u32) -> Result<LifeExpectancy> {
        let central = forecast.to_mortality()?;
        let (mut result, row) = (
            self.expectancy(&central, age)?,
            starting_row(&central, age)?,
        );
        if !forecast.paths.is_empty() {
            let separation = Separation {
                rule: self.rule,
                sex: forecast.sex,
            };
            let bounds = |h: usize| {
                let rates = forecast.paths.slice(ndarray::s![.., row.., h]);
                let mut years: Vec<f64> = rates
                    .outer_iter()
                    .map(|rates| expectancy(separation, &forecast.ages[row..], &rates.to_vec()))
                    .collect();
                match years.iter().all(|e| e.is_finite()) {
                    true => Ok(central_interval(&mut years, forecast.level)),
                    false => Err(forecast.error(
                        "a path has no deaths in the last age group",
                        "Forecast the underlying rate, or pool the top ages",
                    )),
                }
            };
            result.interval = Some(
                (0..forecast.periods.len())
                    .map(bounds)
                    .collect::<Result<_>>()?,
            );
        }
        Ok(result)
    }

    fn column(&self, data: &Mortality, t: usize, row: usize) -> Result<LifeTable> {
        let rates = data.rates().slice(ndarray::s![row.., t]).to_vec();
        let population = format!("{}{}", data.population(), data.basis().suffix());
        LifeTable::new(
            &population,
            data.periods()[t],
            Separation {
                rule: self.rule,
                sex: data.sex(),
            },
            &data.ages()[row..],
            rates,
        )
    }
}

fn starting_row(data: &Mortality, age: u32) -> Result<usize> {
    let absent = || {
        data.error(
            format!("no age group begins at {age}"),
            format!("Choose among {}", data.age_summary()),
        )
    };
    data.ages()
        .iter()
        .position(|group| group.start == age)
        .ok_or_else(absent)
}

fn opened(ages: &[AgeGroup]) -> Vec<AgeGroup> {
    AgeGroup::from_starts(&ages.iter().map(|age| age.start).collect::<Vec<_>>())
}

/// Works back from the last age, so that ages which nobody reaches still have an expectancy.
fn expectancies(passages: &[Passage]) -> Vec<f64> {
    let mut years = vec![0.0; passages.len() + 1];
    for (x, passage) in passages.iter().enumerate().rev() {
        years[x] = passage.lived + (1.0 - passage.probability) * years[x + 1];
    }
    years.pop();
    years
}

/// Life expectancy at the first age.
pub(crate) fn expectancy(separation: Separation, ages: &[AgeGroup], rates: &[f64]) -> f64 {
    expectancies(&separation.passages(&opened(ages), rates))[0]
}

impl LifeTable {
    pub(super) fn new(
        population: &str,
        period: Period,
        separation: Separation,
        ages: &[AgeGroup],
        rates: Vec<f64>,
    ) -> Result<Self> {
        let (ages, last) = (opened(ages), rates.len() - 1);
        if let Some(x) = (0..=last).find(|&x| rates[x].is_nan() || (x == last && rates[x] < 1e-100))
        {
            let problem = format!(
                "the rate at age {} in {period} is {}",
                ages[x],
                if rates[x].is_nan() { "missing" } else { "zero" }
            );
            let remedy = "A life table needs every rate, and deaths in its open group: pool the top ages (--max-age) or choose other years (--years)";
            return Err(Error::data(
                format!("{population} {}", separation.sex),
                problem,
                remedy,
            ));
        }
        let passages = separation.passages(&ages, &rates);
        let survive = |alive: &mut f64, passage: &Passage| {
            Some(std::mem::replace(
                alive,
                *alive * (1.0 - passage.probability),
            ))
        };
        let survivors: Vec<f64> = passages.iter().scan(RADIX, survive).collect();
        let for_survivors = |each: &[f64]| {
            survivors
                .iter()
                .zip(each)
                .map(|(l, each)| l * each)
                .collect()
        };
        let column = |part: fn(&Passage) -> f64| passages.iter().map(part).collect::<Vec<_>>();
        let (probabilities, expectancy) = (column(|p| p.probability), expectancies(&passages));
        Ok(Self {
            population: population.into(),
            sex: separation.sex,
            period,
            deaths: for_survivors(&probabilities),
            person_years: for_survivors(&column(|p| p.lived)),
            remaining_years: for_survivors(&expectancy),
            lived_by_dying: column(|p| p.lived_by_dying),
            ages,
            rates,
            probabilities,
            survivors,
            expectancy,
        })
    }
}
