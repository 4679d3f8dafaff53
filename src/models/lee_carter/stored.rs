//! The Lee-Carter model as files hold it. These names and meanings can't change.

use super::components::Component;
use super::fitted::LeeCarterFit;
use super::options::{Adjust, JumpOff, LeeCarter};
use crate::data::{InfantRule, Mortality, Zeros};
use crate::integrity::Parts;
use crate::series::{IndexFit, IndexModel};
use crate::stored::{Stored, stored_as};
use crate::{Error, Result};
use ndarray::Array1;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct StoredOptions {
    adjust: Adjust,
    jump_off: JumpOff,
    components: usize,
    zeros: Zeros,
    index_model: IndexModel,
    infant_rule: InfantRule,
}

stored_as!(LeeCarter, StoredOptions);

impl From<LeeCarter> for StoredOptions {
    fn from(options: LeeCarter) -> Self {
        Self {
            adjust: options.adjust,
            jump_off: options.jump_off,
            components: options.components,
            zeros: options.zeros,
            index_model: options.index_model,
            infant_rule: options.infant_rule,
        }
    }
}

impl From<StoredOptions> for LeeCarter {
    fn from(stored: StoredOptions) -> Self {
        Self {
            adjust: stored.adjust,
            jump_off: stored.jump_off,
            components: stored.components,
            zeros: stored.zeros,
            index_model: stored.index_model,
            infant_rule: stored.infant_rule,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct StoredFit {
    options: LeeCarter,
    data: Mortality,
    a: Array1<f64>,
    components: Vec<Component>,
    indices: Vec<IndexFit>,
}

stored_as!(LeeCarterFit, StoredFit);

impl From<LeeCarterFit> for StoredFit {
    fn from(fit: LeeCarterFit) -> Self {
        Self {
            options: fit.options,
            data: fit.data,
            a: fit.a,
            components: fit.components,
            indices: fit.indices,
        }
    }
}

impl TryFrom<StoredFit> for LeeCarterFit {
    type Error = Error;

    fn try_from(stored: StoredFit) -> Result<Self> {
        let fit = Self {
            options: stored.options,
            data: stored.data,
            a: stored.a,
            components: stored.components,
            indices: stored.indices,
        };
        fit.validate()?;
        Ok(fit)
    }
}

impl Stored for LeeCarterFit {
    const KIND: &'static str = "lee-carter";

    fn validate(&self) -> Result<()> {
        let parts = Parts::of("the Lee-Carter fit");
        self.data.check_series(3)?;
        self.data.log_rates()?;
        parts.array("a", &self.a, &[self.data.ages().len()])?;
        parts.require(!self.components.is_empty(), "it has no component")?;
        parts.shape(
            "list of indices",
            &[self.indices.len()],
            &[self.components.len()],
        )?;
        for component in &self.components {
            component.check(parts, &self.data)?;
        }
        Ok(())
    }
}
