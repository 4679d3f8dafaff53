//! A cohort's expectancy or annuity, with its uncertainty.

use crate::Result;
use crate::integrity::Parts;
use crate::message::{Carried, Message, Noted};
use serde::{Deserialize, Serialize};

/// A quantity at the forecast's point rates, and across its paths. It repeats the forecast's
/// messages.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Valuation {
    /// The value at the point rates.
    pub value: f64,
    /// The central interval at the forecast's level, if it has paths.
    pub interval: Option<(f64, f64)>,
    /// The value on each path.
    pub draws: Vec<f64>,
    #[serde(default, skip_serializing_if = "Carried::is_empty")]
    pub(super) messages: Carried,
}

impl Valuation {
    /// Checks that every number is finite.
    pub(crate) fn check(&self) -> Result<()> {
        let parts = Parts::of("the valuation");
        parts.finite("value", [&self.value])?;
        if let Some((lower, upper)) = &self.interval {
            parts.finite("interval", [lower, upper])?;
        }
        parts.finite("list of draws", &self.draws)
    }
}

impl Noted for Valuation {
    fn messages(&self) -> Vec<Message> {
        self.messages.to_vec()
    }
}
