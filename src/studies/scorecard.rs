//! Published numbers beside computed ones, and how they are shown.

use super::course::Course;
use super::item::{Item, Verdict};
use crate::Result;
use crate::integrity::Parts;
use crate::message::{Carried, Message, Noted};
use crate::show::{Table, emit};
use crate::write::{self, Columns, Tidy};
use polars::frame::DataFrame;
use serde::{Deserialize, Serialize};

/// In the order of the summary's columns.
const VERDICTS: [Verdict; 4] = [
    Verdict::Agrees,
    Verdict::Differs,
    Verdict::Shown,
    Verdict::NotRun,
];

/// Published numbers with their verdicts. The report gathers those that its notebooks display.
///
/// A paper's scorecard repeats the messages of the results that it was computed from, and has a
/// note if they were not on the paper's data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scorecard {
    /// The numbers.
    pub items: Vec<Item>,
    #[serde(default, skip_serializing_if = "Carried::is_empty")]
    pub(super) messages: Carried,
}

impl Scorecard {
    /// The scorecard of one run, with that run's messages.
    pub(super) fn new(course: &Course, mut items: Vec<Item>, mut messages: Vec<Message>) -> Self {
        if !course.uses_hmd() {
            for item in &mut items {
                item.computed = None;
            }
            messages.push(Message::note(
                "The data are not the paper's, so no result is compared with a published number.",
            ));
        }
        Self {
            items,
            messages: Carried::new(messages),
        }
    }

    /// The count of each verdict by paper, with a line for each number that differs.
    pub fn summary(&self) -> Table {
        let papers: Vec<&[Item]> = self.items.chunk_by(|a, b| a.paper == b.paper).collect();
        let mut table = Table::new("Published numbers, by verdict.")
            .text("Paper", papers.iter().map(|items| &items[0].paper));
        for verdict in VERDICTS {
            let counts = papers.iter().map(|items| count(items, verdict) as f64);
            table = table.numbers(&verdict.to_string(), counts);
        }
        let mut differences = Vec::new();
        for item in &self.items {
            if let (Verdict::Differs, Some(computed)) = (item.verdict(), item.computed) {
                differences.push(format!(
                    "Differs: {} is {computed:.4}, against {} in the paper.",
                    item.item, item.published
                ));
            }
        }
        table.notes(&differences).messages_of(self)
    }

    /// Shows the summary in a notebook, and hands the rows to the report.
    pub fn evcxr_display(&self) {
        self.summary().evcxr_display();
        match self.to_frame().and_then(|frame| write::csv(&frame)) {
            Ok(rows) => emit("application/x-graunt-scorecard", rows.trim_end()),
            Err(error) => eprintln!("{error}"),
        }
    }

    /// Checks the published numbers and the tolerances. A computed number is whatever a run gave.
    pub(crate) fn check(&self) -> Result<()> {
        let parts = Parts::of("the scorecard");
        for item in &self.items {
            parts.finite(&item.item, [&item.published])?;
            let has_sound_tolerance = item.tolerance.is_none_or(|tolerance| tolerance >= 0.0);
            parts.require(has_sound_tolerance, "a tolerance is negative or NaN")?;
        }
        Ok(())
    }
}

fn count(items: &[Item], verdict: Verdict) -> usize {
    items
        .iter()
        .filter(|item| item.verdict() == verdict)
        .count()
}

impl Noted for Scorecard {
    fn messages(&self) -> Vec<Message> {
        self.messages.to_vec()
    }
}

/// `paper,item,published,computed,verdict`
impl Tidy for Scorecard {
    fn to_frame(&self) -> Result<DataFrame> {
        self.check()?;
        let items = || self.items.iter();
        let computed = items().map(|item| item.computed.unwrap_or(f64::NAN));
        Columns::default()
            .text("paper", items().map(|item| &item.paper))
            .text("item", items().map(|item| &item.item))
            .numbers("published", items().map(|item| item.published))
            .numbers("computed", computed)
            .text("verdict", items().map(Item::verdict))
            .frame()
    }
}
