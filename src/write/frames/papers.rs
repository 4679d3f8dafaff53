//! Frames of the unit-root test and of separable factor analysis.

use super::columns::{Columns, Tidy};
use crate::data::PanelArray;
use crate::evaluate::HeldOut;
use crate::models::separable::{Posterior, RankPath, SeparableFit};
use crate::models::unit_root::UnitRootTest;
use crate::{Error, Result};
use ndarray::ArrayD;
use polars::frame::DataFrame;

/// A panel's modes in the order of other frames' columns: population, sex, period, age.
const MODES_AS_COLUMNS: [usize; 4] = [0, 2, 1, 3];

/// A column of numbers takes NaN for null.
fn or_null(value: Option<f64>) -> f64 {
    value.unwrap_or(f64::NAN)
}

/// One row: `phi1,phi_sum,statistic,p_value,bootstrap_p_value`.
impl Tidy for UnitRootTest {
    fn to_frame(&self) -> Result<DataFrame> {
        self.check()?;
        Columns::default()
            .numbers("phi1", [self.phi1])
            .numbers("phi_sum", [self.phi_sum])
            .numbers("statistic", [self.statistic])
            .numbers("p_value", [or_null(self.p_value)])
            .numbers("bootstrap_p_value", [or_null(self.bootstrap_p_value)])
            .frame()
    }
}

/// A row for each mode: `mode,size,rank,statistic,p_value`.
impl Tidy for SeparableFit {
    fn to_frame(&self) -> Result<DataFrame> {
        self.check()?;
        let modes = self.covariance.modes();
        let statistics = self.mode_tests.iter().map(|test| or_null(test.statistic));
        let p_values = self.mode_tests.iter().map(|test| or_null(test.p_value()));
        Columns::default()
            .numbers("mode", (0..modes.len()).map(|number| number as f64))
            .numbers("size", modes.iter().map(|mode| mode.size() as f64))
            .numbers("rank", modes.iter().map(|mode| mode.rank() as f64))
            .numbers("statistic", statistics)
            .numbers("p_value", p_values)
            .frame()
    }
}

/// A row for each step: `ranks,log_likelihood`, and each mode's statistic as `test_0,test_1,...`.
impl Tidy for RankPath {
    fn to_frame(&self) -> Result<DataFrame> {
        self.check()?;
        let steps = &self.steps;
        let ranks = steps.iter().map(|step| format!("{:?}", step.ranks));
        let log_likelihoods = steps.iter().map(|step| step.log_likelihood);
        let mut columns = Columns::default()
            .text("ranks", ranks)
            .numbers("log_likelihood", log_likelihoods);
        for mode in 0..self.fit.mode_tests.len() {
            let statistics = steps.iter().map(|step| or_null(step.tests[mode].statistic));
            columns = columns.numbers(&format!("test_{mode}"), statistics);
        }
        columns.frame()
    }
}

/// A row for each missing cell: its levels as `mode_0,mode_1,...`, and then
/// `value,lower,upper,effective_size,r_hat`.
impl Tidy for Posterior {
    fn to_frame(&self) -> Result<DataFrame> {
        self.check()?;
        let mut columns = Columns::default();
        for mode in 0..self.values.ndim() {
            let levels = self.missing.iter().map(|cell| cell[mode] as f64);
            columns = columns.numbers(&format!("mode_{mode}"), levels);
        }
        columns
            .numbers("value", self.at_missing_cells(&self.values))
            .numbers("lower", self.at_missing_cells(&self.lower))
            .numbers("upper", self.at_missing_cells(&self.upper))
            .numbers("effective_size", self.effective_size.iter().copied())
            .numbers("r_hat", self.r_hat.iter().copied())
            .frame()
    }
}

impl Posterior {
    /// The imputed cells of `array` as rates: `population,sex,period,age,rate,lower,upper`.
    ///
    /// # Errors
    /// If `array` has another shape than the one that was imputed, or if its fields or the
    /// posterior's were changed so that they don't fit together.
    pub fn to_rates_frame(&self, array: &PanelArray) -> Result<DataFrame> {
        self.check()?;
        array.check()?;
        if array.values.shape() != self.values.shape() {
            return Err(Error::data(
                "array",
                "it is not the one that was imputed",
                "Pass the array given to the sampler",
            ));
        }
        let mut columns = Columns::default();
        for mode in MODES_AS_COLUMNS {
            let labels = array.labels(mode);
            let of_each_cell = self.missing.iter().map(|cell| &labels[cell[mode]]);
            columns = columns.text(PanelArray::MODES[mode], of_each_cell);
        }
        columns
            .numbers("rate", self.at_missing_cells(&self.values).map(f64::exp))
            .numbers("lower", self.at_missing_cells(&self.lower).map(f64::exp))
            .numbers("upper", self.at_missing_cells(&self.upper).map(f64::exp))
            .frame()
    }

    fn at_missing_cells(&self, array: &ArrayD<f64>) -> impl Iterator<Item = f64> {
        self.missing.iter().map(|cell| array[cell.as_slice()])
    }
}

/// A row for each split, counted from 1: `split,mean_squared_error`.
impl Tidy for HeldOut {
    fn to_frame(&self) -> Result<DataFrame> {
        self.check()?;
        Columns::default()
            .numbers("split", (1..=self.errors.len()).map(|split| split as f64))
            .numbers("mean_squared_error", self.errors.iter().copied())
            .frame()
    }
}
