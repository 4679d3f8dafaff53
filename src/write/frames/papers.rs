//! Frames of the unit-root test and of separable factor analysis.

use super::columns::{Columns, Tidy};
use crate::Result;
use crate::data::PanelArray;
use crate::evaluate::HeldOut;
use crate::models::separable::{Posterior, RankPath, SeparableFit};
use crate::models::unit_root::UnitRootTest;
use ndarray::ArrayD;
use polars::frame::DataFrame;

impl Tidy for UnitRootTest {
    fn to_frame(&self) -> Result<DataFrame> {
        let [limit, bootstrap] =
            [self.p_value, self.bootstrap_p_value].map(|p| p.unwrap_or(f64::NAN));
        let values = [
            ("phi1", self.phi1),
            ("phi_sum", self.phi_sum),
            ("statistic", self.statistic),
            ("p_value", limit),
            ("bootstrap_p_value", bootstrap),
        ];
        values
            .into_iter()
            .fold(Columns::default(), |columns, (name, value)| {
                columns.numbers(name, [value])
            })
            .frame()
    }
}

impl Tidy for SeparableFit {
    fn to_frame(&self) -> Result<DataFrame> {
        let (modes, tests) = (self.covariance.modes(), &self.mode_tests);
        let sizes = Columns::default()
            .numbers("mode", (0..modes.len()).map(|i| i as f64))
            .numbers("size", modes.iter().map(|m| m.size() as f64))
            .numbers("rank", modes.iter().map(|m| m.rank() as f64));
        sizes
            .numbers(
                "statistic",
                tests.iter().map(|t| t.statistic.unwrap_or(f64::NAN)),
            )
            .numbers(
                "p_value",
                tests.iter().map(|t| t.p_value().unwrap_or(f64::NAN)),
            )
            .frame()
    }
}

impl Tidy for RankPath {
    fn to_frame(&self) -> Result<DataFrame> {
        let ranks = Columns::default()
            .text(
                "ranks",
                self.steps.iter().map(|step| format!("{:?}", step.ranks)),
            )
            .numbers(
                "log_likelihood",
                self.steps.iter().map(|step| step.log_likelihood),
            );
        (0..self.fit.mode_tests.len())
            .fold(ranks, |columns, i| {
                columns.numbers(
                    &format!("test_{i}"),
                    self.steps
                        .iter()
                        .map(|step| step.tests[i].statistic.unwrap_or(f64::NAN)),
                )
            })
            .frame()
    }
}

/// A row for each missing cell.
impl Tidy for Posterior {
    fn to_frame(&self) -> Result<DataFrame> {
        let levels = (0..self.values.ndim()).fold(Columns::default(), |columns, i| {
            columns.numbers(
                &format!("mode_{i}"),
                self.missing.iter().map(|cell| cell[i] as f64),
            )
        });
        self.estimates(levels, "value", |value| value)
            .numbers("effective_size", self.effective_size.clone())
            .numbers("r_hat", self.r_hat.clone())
            .frame()
    }
}

impl Posterior {
    /// The imputed cells of `array` as rates: `population,sex,period,age,rate,lower,upper`.
    pub fn to_rates_frame(&self, array: &PanelArray) -> Result<DataFrame> {
        if array.values.shape() != self.values.shape() {
            return Err(crate::Error::data(
                "array",
                "it is not the one that was imputed",
                "Pass the array given to the sampler",
            ));
        }
        let labels = [0, 2, 1, 3]
            .into_iter()
            .fold(Columns::default(), |columns, mode| {
                let labels = array.labels(mode);
                columns.text(
                    PanelArray::MODES[mode],
                    self.missing.iter().map(|cell| &labels[cell[mode]]),
                )
            });
        self.estimates(labels, "rate", f64::exp).frame()
    }

    fn estimates(&self, labels: Columns, name: &str, scale: fn(f64) -> f64) -> Columns {
        let add = |columns: Columns, (name, values): (&str, &ArrayD<f64>)| {
            columns.numbers(
                name,
                self.missing
                    .iter()
                    .map(|cell| scale(values[cell.as_slice()])),
            )
        };
        [
            (name, &self.values),
            ("lower", &self.lower),
            ("upper", &self.upper),
        ]
        .into_iter()
        .fold(labels, add)
    }
}

impl Tidy for HeldOut {
    fn to_frame(&self) -> Result<DataFrame> {
        Columns::default()
            .numbers("split", (1..=self.errors.len()).map(|i| i as f64))
            .numbers("mean_squared_error", self.errors.clone())
            .frame()
    }
}
