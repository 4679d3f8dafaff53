//! Log rates, checked and laid out so that eight ages go through the arithmetic together.

use crate::numeric::lanes::{LANES, Lanes};
use crate::{Error, Result, limits};
use ndarray::Array2;

pub(super) const LEAST_YEARS: usize = 10;

/// Log rates in blocks of eight ages, each block a run of years. Spare lanes are zero.
pub(super) struct Series {
    pub(super) years: usize,
    pub(super) values: Vec<Lanes>,
}

impl Series {
    pub(super) fn zeros(ages: usize, years: usize) -> Self {
        Self {
            years,
            values: vec![Lanes::ZERO; ages.div_ceil(LANES) * years],
        }
    }

    /// From ages by years.
    pub(super) fn from_matrix(matrix: &Array2<f64>) -> Self {
        let mut series = Self::zeros(matrix.nrows(), matrix.ncols());
        for ((age, year), &value) in matrix.indexed_iter() {
            let Lanes(block) = &mut series.values[age / LANES * series.years + year];
            block[age % LANES] = value;
        }
        series
    }

    /// Ages by years.
    pub(super) fn to_matrix(&self, ages: usize) -> Array2<f64> {
        Array2::from_shape_fn((ages, self.years), |(age, year)| {
            let Lanes(block) = self.values[age / LANES * self.years + year];
            block[age % LANES]
        })
    }
}

/// Checks that log rates, ages by years, are finite and enough to test.
pub(super) fn check_log_rates(log_rates: &Array2<f64>) -> Result<()> {
    let (ages, years) = log_rates.dim();
    if ages == 0 || years < LEAST_YEARS {
        return Err(Error::data(
            "log rates",
            format!("there are {ages} ages and {years} years"),
            format!("Give at least one age and {LEAST_YEARS} years"),
        ));
    }
    limits::check_cells("the covariance", &[ages, ages])?;
    for ((age, year), value) in log_rates.indexed_iter() {
        if !value.is_finite() {
            return Err(Error::data(
                "log rates",
                format!("row {age}, column {year} is {value}"),
                "Fill or drop missing and zero rates",
            ));
        }
    }
    Ok(())
}
