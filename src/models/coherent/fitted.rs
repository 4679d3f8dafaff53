//! A fitted Li-Lee model and its forecasts.

use super::options::NAME;
use crate::contract::{Fitted, Term, bilinear_terms};
use crate::data::Mortality;
use crate::forecast::{Forecast, LogNormal, Outlook};
use crate::message::Noted;
use crate::models::lee_carter::{Component, JumpOff};
use crate::numeric::{Stream, linalg::outer};
use crate::series::{ArimaFit, IndexFit};
use crate::{Result, limits};
use ndarray::{Array1, Axis};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// One population's part of a [`LiLeeFit`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Member {
    /// The table that was fitted.
    pub data: Mortality,
    /// Its mean log rates.
    pub a: Array1<f64>,
    /// Its own component.
    pub own: Component,
    /// The autoregression of that component's index.
    pub index: ArimaFit,
}

/// A fitted Li-Lee model.
#[derive(Clone, Debug)]
pub struct LiLeeFit {
    pub(super) common: Component,
    /// The random walk of K.
    pub(super) index: IndexFit,
    pub(super) members: Vec<Member>,
    pub(super) jump_off: JumpOff,
}

impl LiLeeFit {
    /// B and K.
    pub fn common(&self) -> &Component {
        &self.common
    }

    /// The populations, in the order given.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// A forecast for each member. Paths with the same number share one path of K.
    ///
    /// # Errors
    /// If the outlook is impossible, or a rate overflows.
    pub fn forecast(&self, outlook: Outlook) -> Result<Vec<Forecast>> {
        let (members, ages) = (self.members.len(), self.common.b.len());
        limits::check_cells(
            "the paths",
            &[members, outlook.paths, outlook.horizon, ages],
        )?;
        (0..members)
            .map(|i| self.forecast_member(i, outlook))
            .collect()
    }

    pub(super) fn forecast_member(&self, i: usize, outlook: Outlook) -> Result<Forecast> {
        let member = &self.members[i];
        outlook.check(&member.data)?;
        let horizon = outlook.horizon;
        let level = self.level(member).insert_axis(Axis(1));
        let log_rates = |common: &[f64], own: &[f64]| {
            outer(&self.common.b, common) + outer(&member.own.b, own) + &level
        };
        let common = self.index.forecast(horizon)?;
        let own = member.index.forecast(horizon)?;
        let variance = outer(&self.common.b.pow2(), &common.variance)
            + outer(&member.own.b.pow2(), &own.variance);
        let law = LogNormal::new(log_rates(&common.mean, &own.mean), variance);
        let forecast = Forecast::log_normal(NAME, &member.data, outlook, law, |stream| {
            let common = self.index.path(horizon, stream);
            // So far every member has drawn alike. From here each needs draws of its own.
            *stream = Stream::new(stream.seed(), i);
            log_rates(&common, &member.index.path(horizon, stream))
        })?;
        // K comes from every member, so a doubt about any is a doubt about all.
        let warnings = self
            .messages()
            .into_iter()
            .filter(|message| message.is_warning());
        Ok(forecast.with_messages(warnings.collect()))
    }

    /// The log rates to which a member's forecast adds the two components.
    fn level(&self, member: &Member) -> Array1<f64> {
        let last = member.own.k.len() - 1;
        match self.jump_off {
            JumpOff::Fitted => member.a.clone(),
            JumpOff::Observed => {
                member.data.rates().column(last).ln()
                    - &self.common.b * self.common.k[last]
                    - &member.own.b * member.own.k[last]
            }
        }
    }
}

impl Fitted for LiLeeFit {
    type Forecasts = Vec<Forecast>;

    fn name(&self) -> String {
        NAME.into()
    }

    fn tables(&self) -> Vec<&Mortality> {
        self.members.iter().map(|member| &member.data).collect()
    }

    /// Each member's terms, named after it; `b1` and `k1` are the common ones.
    fn terms(&self) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        for member in &self.members {
            let pairs = [&self.common, &member.own].map(|c| (c.b.view(), c.k.view()));
            for mut term in bilinear_terms(&member.data, member.a.view(), &pairs) {
                term.name = format!("{} {}", member.data.name(), term.name);
                terms.push(term.undrawn());
            }
        }
        // A group may be large, so the figure has only what its members share.
        terms[1].title = Some("Common loading B(x)".into());
        terms[2].title = Some("Common index K(t)".into());
        Ok(terms)
    }

    fn forecast(&self, outlook: Outlook) -> Result<Vec<Forecast>> {
        LiLeeFit::forecast(self, outlook)
    }

    fn estimates(&self) -> Result<Value> {
        let describe = |member: &Member| json!({"a": member.a.to_vec(), "b": member.own.b.to_vec(), "k": member.own.k.to_vec()});
        let members: Value = self.members.iter().map(describe).collect();
        Ok(json!({"b": self.common.b.to_vec(), "k": self.common.k.to_vec(), "members": members}))
    }
}
