//! Life expectancy over time.

use crate::Result;
use crate::data::Period;
use crate::integrity::Parts;
use crate::message::{Carried, Message, Noted};
use serde::{Deserialize, Serialize};

/// Life expectancy at one age, period by period.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LifeExpectancy {
    /// The age.
    pub age: u32,
    /// The periods.
    pub periods: Vec<Period>,
    /// The expectancy in each, at the point rates.
    pub years: Vec<f64>,
    /// The lower and upper bounds in each, over a forecast's paths, if it has any.
    pub interval: Option<(Vec<f64>, Vec<f64>)>,
    #[serde(default, skip_serializing_if = "Carried::is_empty")]
    pub(super) messages: Carried,
}

impl LifeExpectancy {
    /// Checks that each period has a finite expectancy, and finite bounds if any has.
    pub(crate) fn check(&self) -> Result<()> {
        self.check_series("expectancy", &self.years)?;
        if let Some((lower, upper)) = &self.interval {
            self.check_series("lower bound", lower)?;
            self.check_series("upper bound", upper)?;
        }
        Ok(())
    }

    fn check_series(&self, part: &str, values: &[f64]) -> Result<()> {
        let parts = Parts::of("the life expectancy");
        parts.shape(part, &[values.len()], &[self.periods.len()])?;
        parts.finite(part, values)
    }
}

impl Noted for LifeExpectancy {
    fn messages(&self) -> Vec<Message> {
        self.messages.to_vec()
    }
}
