//! Building a table from matrices.

use super::counts::Counts;
use super::label_checks::check_labels;
use super::labels::{AgeGroup, Basis, Period, Sex};
use super::mortality::{LARGEST_GIVEN, Mortality};
use super::separation::Separation;
use crate::message::Details;
use crate::{Result, limits};
use ndarray::{Array1, Array2};

impl Mortality {
    /// A table of central death rates per person-year, ages by periods. NaN marks a missing rate.
    ///
    /// # Errors
    /// - If there are no ages or no periods, or one of them is not a usable [`AgeGroup`] or
    ///   [`Period`].
    /// - If the age groups don't rise and meet, or the periods overlap or run backwards.
    /// - If the matrix has another shape than the labels, or a value below 0 or above 10³⁰.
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
        check_labels(&table.name(), &table.ages, &table.periods)?;
        table.check_values("rate", &table.rates, LARGEST_GIVEN)?;
        Ok(table)
    }

    /// A table of deaths and person-years, each ages by periods. A cell with no exposure has a
    /// missing rate.
    ///
    /// # Errors
    /// As [`Self::from_rates`], for both matrices and their ratio; and if there would be more than
    /// [`limits::CELLS`] cells.
    pub fn from_counts(
        population: &str,
        sex: Sex,
        ages: Vec<AgeGroup>,
        periods: Vec<Period>,
        deaths: Array2<f64>,
        exposure: Array2<f64>,
    ) -> Result<Self> {
        let shape = [ages.len(), periods.len()];
        limits::check_cells("the table", &shape)?;
        let blank = Self::from_rates(population, sex, ages, periods, Array2::zeros(shape))?;
        let counts = Counts { deaths, exposure };
        blank.check_counts(&counts, LARGEST_GIVEN)?;
        let table = blank.with_counts(counts);
        table.check_values("rate", &table.rates, LARGEST_GIVEN)?;
        Ok(table)
    }

    /// A table of probabilities of dying, ages by periods, turned into rates by the rules of
    /// [`LifeTables`](crate::life_table::LifeTables):
    ///
    /// ```text
    /// m = q / (n - (n - a) q)
    /// ```
    ///
    /// Here q is the probability, n the group's width, and a the years lived in it by those who die
    /// in it.
    ///
    /// A last row with q = 1 is the open group, whatever its label. Everyone dies in it at any
    /// rate, so its rate comes from a logistic curve fitted to the ages before, with a note. It is
    /// missing if no curve fits, unless hardly anyone reaches it.
    ///
    /// # Errors
    /// As [`Self::from_rates`], and if a probability exceeds 1.
    pub fn from_probabilities(
        population: &str,
        sex: Sex,
        ages: Vec<AgeGroup>,
        periods: Vec<Period>,
        probabilities: Array2<f64>,
    ) -> Result<Self> {
        let mut table = Self::from_rates(population, sex, ages, periods, probabilities)?;
        if let Some(cells) = table.cells_where(|probability| probability > 1.0) {
            return Err(table.error(
                format!("probabilities exceed 1 at {cells}"),
                "If they are per 1,000 or per 100,000, divide them by that number first",
            ));
        }
        let probabilities = table.rates.clone();
        for mut column in table.rates.columns_mut() {
            let rates = Separation::usual(sex).rates(&table.ages, &column.to_vec());
            column.assign(&Array1::from(rates));
        }
        Ok(table
            .noting("Rates were derived from probabilities of dying.")
            .with_certain_deaths(&probabilities))
    }
}
