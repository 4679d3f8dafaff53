//! What to do with rates that have no logarithm.

use super::Mortality;
use crate::Result;
use crate::message::abbreviated;
use ndarray::Array2;
use serde::{Deserialize, Serialize};

/// What to do with a zero or missing rate where a method takes logarithms or ratios.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Zeros {
    /// Stop with an error that names the cells.
    #[default]
    Refuse,
    /// Take the mean of the nearest positive rates before and after, at the same age.
    NearestYears,
    /// Count half a death. It needs exposures, and leaves missing cells an error.
    HalfDeath,
}

impl Mortality {
    /// The table with every rate positive, and a note of how many were replaced. Deaths and
    /// exposures stay as they were. A period with no data at all is always an error.
    pub fn fill_zeros(&self, zeros: Zeros) -> Result<Self> {
        self.check_no_empty_period()?;
        self.fill(zeros, |rate| rate.is_nan() || rate == 0.0)
    }

    /// As [`Self::fill_zeros`], but missing rates stay missing, to be imputed.
    pub fn fill_only_zeros(&self, zeros: Zeros) -> Result<Self> {
        self.fill(zeros, |rate| rate == 0.0)
    }

    fn fill(&self, zeros: Zeros, unusable: fn(f64) -> bool) -> Result<Self> {
        let count = self.rates.iter().filter(|&&rate| unusable(rate)).count();
        let mut table = self.clone();
        if count == 0 {
            return Ok(table);
        }
        let (how, remedy) = match zeros {
            Zeros::Refuse => (
                "",
                "Pool or drop those ages (--max-age, --ages), choose a filling (--zeros nearest-years or half-death; `Zeros` in the library), or use a model for counts",
            ),
            Zeros::NearestYears => {
                table
                    .rates
                    .zip_mut_with(&nearest_years(&self.rates), |rate, &near| {
                        *rate = if unusable(*rate) && near > 0.0 {
                            near
                        } else {
                            *rate
                        }
                    });
                (
                    "the mean of the nearest positive years",
                    "No year has a positive rate at that age: pool or drop it (--max-age, --ages), or use a model for counts",
                )
            }
            Zeros::HalfDeath => {
                table
                    .rates
                    .zip_mut_with(self.counts()?.1, |rate, exposure| {
                        *rate = if *rate == 0.0 { 0.5 / exposure } else { *rate }
                    });
                (
                    "half a death over the exposure",
                    "Half a death can't fill a missing cell: pool the top ages (--max-age) or use --zeros nearest-years",
                )
            }
        };
        match table.cells_where(unusable) {
            Some(cells) => Err(self.error(
                format!(
                    "the rate is zero or missing at {cells}, and this method needs positive rates"
                ),
                remedy,
            )),
            None => Ok(table.noting(format!(
                "{count} zero or missing rate(s) were replaced by {how}."
            ))),
        }
    }

    /// The natural logarithms of the rates; an error if any is zero or missing.
    pub fn log_rates(&self) -> Result<Array2<f64>> {
        Ok(self.fill_zeros(Zeros::Refuse)?.rates.mapv_into(f64::ln))
    }

    pub(crate) fn check_no_empty_period(&self) -> Result<()> {
        let empty = self
            .periods
            .iter()
            .zip(self.rates.columns())
            .filter(|(_, rates)| rates.iter().all(|rate| rate.is_nan()));
        match abbreviated(empty.map(|(period, _)| period), 6).as_str() {
            "" => Ok(()),
            periods => Err(self.error(
                format!("there are no data for {periods}"),
                "Select years on one side of the gap with --years",
            )),
        }
    }
}

fn nearest_years(rates: &Array2<f64>) -> Array2<f64> {
    Array2::from_shape_fn(rates.dim(), |(x, t)| {
        let positive = |t: usize| Some(rates[[x, t]]).filter(|&rate| rate > 0.0);
        match (
            (0..=t).rev().find_map(positive),
            (t..rates.ncols()).find_map(positive),
        ) {
            (Some(before), Some(after)) => 0.5 * (before + after),
            (before, after) => before.or(after).unwrap_or(f64::NAN),
        }
    })
}
