//! Standard populations.

use crate::data::{AgeGroup, Mortality, Period, check_labels};
use crate::{Error, Result};

/// Per 100,000, at ages 0, 1-4, 5-9, ..., 90-94 and 95+.
const EUROPEAN_2013: [f64; 21] = [
    1000.0, 4000.0, 5500.0, 5500.0, 5500.0, 6000.0, 6000.0, 6500.0, 7000.0, 7000.0, 7000.0, 7000.0,
    6500.0, 6000.0, 5500.0, 5000.0, 4000.0, 2500.0, 1500.0, 800.0, 200.0,
];
/// Per cent, at ages 0-4, 5-9, ..., 95-99 and 100+. As published, they add up to 100.035.
const WHO: [f64; 21] = [
    8.86, 8.69, 8.60, 8.47, 8.22, 7.93, 7.61, 7.15, 6.59, 6.04, 5.37, 4.55, 3.72, 2.96, 2.21, 1.52,
    0.91, 0.44, 0.15, 0.04, 0.005,
];
/// The width of the published standards' groups.
const WIDTH: usize = 5;

/// A population by age, whose shares weight the rates of others. [`Self::standardise`] does that.
///
/// # References
/// - Eurostat (2013). *Revision of the European Standard Population*.
/// - Ahmad and others (2001). *Age Standardization of Rates: A New WHO Standard*. GPE Discussion
///   Paper 31, World Health Organization.
#[derive(Clone, Debug, PartialEq)]
pub struct Standard {
    name: String,
    ages: Vec<AgeGroup>,
    weights: Vec<f64>,
}

impl Standard {
    /// The European Standard Population of 2013: ages 0, 1-4, 5-9 and so on, to 95+.
    pub fn european_2013() -> Self {
        let starts: Vec<u32> = [0, 1].into_iter().chain((5..=95).step_by(WIDTH)).collect();
        let ages = AgeGroup::from_starts(&starts);
        Self::scaled("the European standard of 2013", ages, &EUROPEAN_2013)
    }

    /// The World Health Organization's standard for 2000-2025: ages 0-4, 5-9 and so on, to 100+.
    pub fn who() -> Self {
        let starts: Vec<u32> = (0..=100).step_by(WIDTH).collect();
        Self::scaled("the WHO standard", AgeGroup::from_starts(&starts), &WHO)
    }

    /// Your own: the people in each age group, on any scale.
    ///
    /// # Errors
    /// If the groups don't rise and meet, or there isn't one number for each, or the numbers
    /// aren't all finite and at least 0, with a positive sum.
    pub fn new(name: &str, ages: Vec<AgeGroup>, people: &[f64]) -> Result<Self> {
        check_labels(name, &ages, &[Period::UNKNOWN])?;
        let remedy = "Give the number of people in each age group";
        if people.len() != ages.len() {
            let problem = format!("it has {} numbers for {} ages", people.len(), ages.len());
            return Err(Error::data(name, problem, remedy));
        }
        for (age, number) in ages.iter().zip(people) {
            if !(0.0..f64::INFINITY).contains(number) {
                return Err(Error::data(name, format!("age {age} has {number}"), remedy));
            }
        }
        let total: f64 = people.iter().sum();
        if !total.is_normal() {
            return Err(Error::data(name, format!("it adds up to {total}"), remedy));
        }
        Ok(Self::scaled(name, ages, people))
    }

    /// A table's own exposures, in the period that holds `year`.
    ///
    /// # Errors
    /// If it has no counts, or no such period, or an exposure is missing then.
    pub fn of(data: &Mortality, year: i32) -> Result<Self> {
        let t = data.column_holding(year)?;
        let Some(exposure) = data.exposure() else {
            let remedy = "Read its exposures too, or use `Standard::european_2013`";
            return Err(data.error("it has no exposures to be a standard", remedy));
        };
        let name = data.column_name(t);
        Self::new(&name, data.ages().to_vec(), &exposure.column(t).to_vec())
    }

    fn scaled(name: &str, ages: Vec<AgeGroup>, people: &[f64]) -> Self {
        let total: f64 = people.iter().sum();
        Self {
            name: name.into(),
            ages,
            weights: people.iter().map(|number| number / total).collect(),
        }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its age groups.
    pub fn ages(&self) -> &[AgeGroup] {
        &self.ages
    }

    /// Each group's share. They add up to 1.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }
}
