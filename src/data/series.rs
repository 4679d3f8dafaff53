//! What a model of time checks before it takes a table's columns for a series.

use super::labels::{Basis, Period};
use super::mortality::Mortality;
use crate::Result;
use crate::message::abbreviated;

/// How many empty periods an error names.
const PERIODS_NAMED: usize = 6;

impl Mortality {
    /// The fewest years from one period's start to the next. For a single period, its span.
    pub fn step(&self) -> i32 {
        let neighbours = self.periods.array_windows();
        let steps = neighbours.map(|[earlier, later]| later.start - earlier.start);
        steps.min().unwrap_or(self.periods[0].span as i32)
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
        let count = self.periods.len();
        if count < least {
            let (first, last) = (self.first_year(), self.last_year());
            return Err(self.error(
                format!("it has {count} period(s), {first}-{last}, and this method needs {least}"),
                "Use more years",
            ));
        }
        let step = self.step();
        for [earlier, later] in self.periods.array_windows() {
            if later.span != earlier.span {
                return Err(self.error(
                    format!("the periods {earlier} and {later} differ in length"),
                    "Select periods of one length with `select_years`",
                ));
            }
            let expected = Period::new(earlier.start + step, earlier.span);
            if *later != expected {
                return Err(self.error(
                    format!("{expected} is missing, between {earlier} and {later}"),
                    "Select years on one side of the gap with `select_years`, or add the missing \
                     rows",
                ));
            }
        }
        Ok(())
    }

    /// Checks that every period has a rate at some age. [`Self::check_series`] looks only at the
    /// labels, so a model that can't pass over an empty year calls both.
    ///
    /// # Errors
    /// If all of a period's rates are missing. The error names the first few such periods.
    pub fn check_no_empty_period(&self) -> Result<()> {
        let empty: Vec<Period> = (0..self.periods.len())
            .filter(|&t| !self.has_data_in(t))
            .map(|t| self.periods[t])
            .collect();
        if empty.is_empty() {
            return Ok(());
        }
        let named = abbreviated(empty, PERIODS_NAMED);
        Err(self.error(
            format!("there are no data for {named}"),
            "Select years on one side of the gap with `select_years`",
        ))
    }

    /// Whether column `t` has any rate.
    pub(crate) fn has_data_in(&self, t: usize) -> bool {
        self.rates.column(t).iter().any(|rate| !rate.is_nan())
    }
}
