//! One cohort followed along a forecast's diagonal: its life table, expectancy and annuities.

use super::annuity::Annuity;
use super::schedule::expectancy;
use super::table::LifeTable;
use super::valuation::Valuation;
use crate::data::separation::Separation;
use crate::data::short_top::covered_ages;
use crate::data::{AgeGroup, Basis, Period};
use crate::forecast::Forecast;
use crate::message::{Carried, Message, Noted};
use crate::numeric::summary::central_interval;
use crate::{Error, Result};
use ndarray::ArrayView2;

/// Few enough live past this age that an open group may do without their rates.
const RARE_AGE: u32 = 100;

/// Those who are exactly a given age at the start of a forecast's first year.
///
/// ```text
/// rate at age x + k = m(x + k, T + k)     for k = 0, 1, ...
/// ```
///
/// Here x is that age, T that year, and m the forecast's rate, or one path's. Once they reach the
/// open age group they keep that year's rate. Their life table is made as by
/// [`LifeTables::new`](crate::life_table::LifeTables::new), and repeats the forecast's messages.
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
    /// The rates by age along each path's diagonal.
    paths: Vec<Vec<f64>>,
    level: f64,
}

impl Cohort {
    /// Follows those aged `age`.
    ///
    /// # Errors
    /// - If the forecast lacks that age, or isn't by single years and by single ages from there on.
    /// - If its last group is closed, which [`Forecast::extend_ages`] mends.
    /// - If its horizon ends before they reach the open group, or their rate there is zero.
    /// - If its parts don't fit together.
    pub fn new(forecast: &Forecast, age: u32) -> Result<Self> {
        forecast.check()?;
        let row = forecast.row(age)?;
        let ages = &forecast.ages[row..];
        check_can_follow(forecast, age, ages)?;

        let diagonal = |rates: ArrayView2<f64>| -> Vec<f64> {
            (0..ages.len()).map(|k| rates[[row + k, k]]).collect()
        };
        let population = format!("{}{}", forecast.population, Basis::Cohort.suffix());
        let born = Period::year(forecast.periods[0].start - age as i32);
        let separation = Separation::usual(forecast.sex);
        let rates = diagonal(forecast.rates.view());
        let mut table = LifeTable::new(&population, born, separation, ages, rates)?;
        table.messages = Carried::new(messages_from(forecast));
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
    ///
    /// # Errors
    /// If a path has no deaths in the open group.
    pub fn life_expectancy(&self) -> Result<Valuation> {
        self.valuation(expectancy)
    }

    /// The expected present value of an [`Annuity`].
    ///
    /// # Errors
    /// If the interest is not from -0.2 to below 1, or the value is infinite because deaths in the
    /// open group don't outweigh a negative interest.
    pub fn annuity(&self, annuity: Annuity) -> Result<Valuation> {
        annuity.check()?;
        self.valuation(|separation, ages, rates| annuity.value(separation, ages, rates))
    }

    /// Applies a function of a schedule of rates to the point rates and to every path.
    fn valuation(
        &self,
        worth: impl Fn(Separation, &[AgeGroup], &[f64]) -> f64,
    ) -> Result<Valuation> {
        let separation = Separation::usual(self.table.sex);
        let worth_at = |rates: &[f64]| worth(separation, &self.table.ages, rates);
        let value = worth_at(&self.table.rates);
        let draws: Vec<f64> = self.paths.iter().map(|rates| worth_at(rates)).collect();
        if !value.is_finite() || draws.iter().any(|draw| !draw.is_finite()) {
            return Err(Error::data(
                &self.table.population,
                "the value is infinite: too few die in the open group",
                "Forecast the underlying rate, or raise the interest rate",
            ));
        }
        let interval = if draws.is_empty() {
            None
        } else {
            // The copy is reordered, and the draws keep the paths' order.
            Some(central_interval(&mut draws.clone(), self.level))
        };
        Ok(Valuation {
            value,
            interval,
            draws,
            messages: self.table.messages.clone(),
        })
    }
}

impl Noted for Cohort {
    fn messages(&self) -> Vec<Message> {
        self.table.messages()
    }
}

/// The forecast's messages, and a warning if its open group lacks ages that many reach.
fn messages_from(forecast: &Forecast) -> Vec<Message> {
    let mut messages = forecast.messages();
    let covered = covered_ages(&forecast.ages, &messages);
    if let Some(end) = covered.last().and_then(|oldest| oldest.end())
        && end < RARE_AGE
    {
        let warning = Message::warning(format!(
            "The open group's rate is that of ages below {end}, so the cohort lives too long."
        ));
        messages.push(warning.with_remedy("Close the forecast with `extend_ages(110)`."));
    }
    messages
}

/// Checks that a diagonal runs from `age` to the open group. `ages` are the groups on the way.
fn check_can_follow(forecast: &Forecast, age: u32, ages: &[AgeGroup]) -> Result<()> {
    let by_single_age = ages[0].start == age && ages.iter().all(|group| group.is_single_or_open());
    if !by_single_age || !is_annual(&forecast.periods) {
        return Err(forecast.error(
            format!("a cohort aged {age} needs single ages and years"),
            "Forecast a 1x1 table",
        ));
    }
    let oldest = ages[ages.len() - 1];
    if oldest.width.is_some() {
        return Err(forecast.error(
            format!("the forecast stops at age {oldest}"),
            "Close it with `extend_ages(110)`, or fit a table with an open group",
        ));
    }
    let horizon = forecast.periods.len();
    if horizon < ages.len() {
        return Err(forecast.error(
            format!("a horizon of {horizon} doesn't follow those aged {age} to the open group"),
            format!("Forecast {} years or more", ages.len()),
        ));
    }
    Ok(())
}

/// Whether the periods are single years, one after another.
fn is_annual(periods: &[Period]) -> bool {
    let follows = |[earlier, later]: &[Period; 2]| later.start - earlier.start == 1;
    periods.iter().all(|period| period.span == 1) && periods.array_windows().all(follows)
}
