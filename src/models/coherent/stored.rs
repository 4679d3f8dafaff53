//! The Li-Lee model as files hold it. These names and meanings can't change.

use super::fitted::{LiLeeFit, Member};
use crate::integrity::Parts;
use crate::models::lee_carter::{Component, JumpOff};
use crate::series::IndexFit;
use crate::stored::{Stored, stored_as};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct StoredFit {
    common: Component,
    index: IndexFit,
    members: Vec<Member>,
    jump_off: JumpOff,
}

stored_as!(LiLeeFit, StoredFit);

impl From<LiLeeFit> for StoredFit {
    fn from(fit: LiLeeFit) -> Self {
        Self {
            common: fit.common,
            index: fit.index,
            members: fit.members,
            jump_off: fit.jump_off,
        }
    }
}

impl TryFrom<StoredFit> for LiLeeFit {
    type Error = Error;

    fn try_from(stored: StoredFit) -> Result<Self> {
        let fit = Self {
            common: stored.common,
            index: stored.index,
            members: stored.members,
            jump_off: stored.jump_off,
        };
        fit.validate()?;
        Ok(fit)
    }
}

impl Stored for LiLeeFit {
    const KIND: &'static str = "li-lee";

    fn validate(&self) -> Result<()> {
        let parts = Parts::of("the Li-Lee fit");
        parts.require(self.members.len() >= 2, "it has fewer than two members")?;
        for Member { data, a, own, .. } in &self.members {
            data.check_series(4)?;
            data.log_rates()?;
            parts.array("a", a, &[data.ages().len()])?;
            self.common.check(parts, data)?;
            own.check(parts, data)?;
        }
        Ok(())
    }
}
