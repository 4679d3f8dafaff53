//! The verb `life-table`. A period that has no life table stops none of the others.

use crate::arguments::LifeTableFlags;
use crate::report;
use graunt::message::Audience;
use graunt::prelude::*;
use graunt::{Error, Result};
use polars::frame::DataFrame;

/// How many tables, and how many runs of each one's periods, a message names.
const MOST_NAMED: usize = 4;

pub fn frame(flags: &LifeTableFlags) -> Result<DataFrame> {
    let panel = flags.input.panel()?;
    let maker = LifeTables::new().infant_rule(flags.infant_rule);
    let mut tables = Vec::new();
    let mut errors = Vec::new();
    let (mut empty, mut refused) = (Places::default(), Places::default());
    let mut warnings: Vec<(Message, Places)> = Vec::new();
    for data in panel.tables() {
        // A life table can take zeros, so they are filled only on request.
        let data = match flags.input.zeros {
            Zeros::Refuse => data.clone(),
            zeros => data.fill_zeros(zeros)?,
        };
        for (&period, rates) in data.periods().iter().zip(data.rates().columns()) {
            if rates.iter().all(|rate| rate.is_nan()) {
                empty.add(&data, period);
                continue;
            }
            match maker.for_year(&data, period.start) {
                Ok(table) => {
                    for warning in table.messages().into_iter().filter(Message::is_warning) {
                        places_of(warning, &mut warnings).add(&data, period);
                    }
                    tables.push(table);
                }
                Err(error) => {
                    refused.add(&data, period);
                    errors.push(error);
                }
            }
        }
    }
    if tables.is_empty() {
        let no_data = || Error::data(empty.list(), "there are no data", "Choose other years");
        return Err(errors.into_iter().next().unwrap_or_else(no_data));
    }

    for message in tables.as_slice().messages() {
        if !message.is_warning() {
            report::messages(&message);
        }
    }
    if empty.count > 0 {
        let list = empty.list();
        report::messages(&Message::note(format!(
            "No data, so no life table: {list}."
        )));
    }
    for (warning, places) in warnings {
        if places.count == tables.len() {
            report::messages(&warning);
        } else if !panel.messages().contains(&warning) {
            report::messages(&warning.about(&places.list()));
        }
    }
    if let Some(first) = errors.first() {
        let (list, reason) = (refused.list(), first.worded_for(Audience::Command));
        report::messages(&Message::warning(format!(
            "No life table could be made for {list}. The first reason: {reason}"
        )));
    }
    tables.to_frame()
}

fn places_of(warning: Message, warnings: &mut Vec<(Message, Places)>) -> &mut Places {
    let known = warnings.iter().position(|(other, _)| *other == warning);
    let index = known.unwrap_or(warnings.len());
    if known.is_none() {
        warnings.push((warning, Places::default()));
    }
    &mut warnings[index].1
}

/// Periods of several tables, with neighbours joined so that they can be named briefly.
#[derive(Default)]
struct Places {
    runs_by_table: Vec<(String, Vec<Period>)>,
    count: usize,
}

impl Places {
    /// Periods must come table by table, and in order.
    fn add(&mut self, data: &Mortality, period: Period) {
        self.count += 1;
        match self.runs_by_table.last_mut() {
            Some((name, runs)) if *name == data.name() => match runs.last_mut() {
                Some(run) if run.last() + 1 == period.start => run.span += period.span,
                _ => runs.push(period),
            },
            _ => self.runs_by_table.push((data.name(), vec![period])),
        }
    }

    /// As in "BEL female (1914-1918), BEL male (1914-1918)".
    fn list(&self) -> String {
        let name_of = |(name, runs): &(String, Vec<Period>)| {
            let runs = first_few(runs.iter().map(Period::to_string).collect());
            format!("{name} ({runs})")
        };
        first_few(self.runs_by_table.iter().map(name_of).collect())
    }
}

fn first_few(names: Vec<String>) -> String {
    if names.len() <= MOST_NAMED {
        return names.join(", ");
    }
    let rest = names.len() - MOST_NAMED;
    format!("{} and {rest} more", names[..MOST_NAMED].join(", "))
}
