//! A fit as JSON: its estimates, with its tables' labels and messages.

use graunt::Result;
use graunt::contract::AnyFit;
use graunt::message::Audience;
use graunt::prelude::*;
use serde_json::{Value, json};

/// A group's labels go under `members`, beside any estimates that the model put there.
pub fn summary(fit: &dyn AnyFit) -> Result<Value> {
    let mut summary = fit.estimates()?;
    let tables = fit.tables();
    if let [only] = tables[..] {
        label(&mut summary, only, &fit.messages());
        return Ok(summary);
    }
    let mut members = Vec::new();
    for (i, table) in tables.iter().enumerate() {
        let mut member = summary["members"].get(i).cloned().unwrap_or(json!({}));
        label(&mut member, table, &table.messages());
        members.push(member);
    }
    summary["members"] = members.into();
    Ok(summary)
}

fn label(estimates: &mut Value, data: &Mortality, messages: &[Message]) {
    let worded = messages
        .iter()
        .map(|message| message.worded_for(Audience::Command));
    estimates["population"] = json!(data.population());
    estimates["sex"] = json!(data.sex());
    estimates["ages"] = data.ages().iter().map(ToString::to_string).collect();
    estimates["periods"] = data.periods().iter().map(ToString::to_string).collect();
    estimates["notes"] = worded.collect();
}
