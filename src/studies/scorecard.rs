//! Published numbers beside computed and recorded ones.

use super::course::Course;
use super::item::{Item, Verdict};
use super::recorded;
use crate::Result;
use crate::integrity::Parts;
use crate::message::{Carried, Message, Noted};
use crate::write::{Columns, Tidy};
use polars::frame::DataFrame;
use serde::{Deserialize, Serialize};

/// Published numbers with their verdicts. The report gathers those that its notebooks display.
///
/// A paper's scorecard repeats the messages of the results that it was computed from, and has a
/// note if they were not on the paper's data. Whatever the data, each item also has the number that
/// was recorded from an earlier run on the paper's.
///
/// ```
/// use graunt::prelude::*;
/// let card = Scorecard::published();
/// assert_eq!(card.recorded_closeness().numbers, 515);
/// assert_eq!(card.select("table1.*.statistic")?.published_values(), [454.0, 138.0]);
/// # Ok::<(), graunt::Error>(())
/// ```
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
                "The data are not the paper's, so no result of this run is compared with a \
                 published number.",
            ));
        }
        Self {
            items,
            messages: Carried::new(messages),
        }
    }

    /// The date of the recorded run's data, such as "12 June 2022": the latest on which any of its
    /// Human Mortality Database files was modified.
    pub fn recorded_date() -> &'static str {
        recorded::date()
    }

    /// How near the recorded numbers are to the published ones.
    pub fn recorded_closeness(&self) -> Closeness {
        Closeness::of(&self.items, |item| item.recorded)
    }

    /// How near this run's numbers are to the published ones. Every count is zero unless it used
    /// the papers' data.
    pub fn computed_closeness(&self) -> Closeness {
        Closeness::of(&self.items, |item| item.computed)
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

/// How many of our numbers are near the published ones: first by one rule for all of them, which
/// is [`Item::is_within`], and then by the tolerances that some of them have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Closeness {
    /// The published numbers for which we have one of our own.
    pub numbers: usize,
    /// Those of ours within 5% of the published number.
    pub within_5_percent: usize,
    /// Those within 10%, including those within 5%.
    pub within_10_percent: usize,
    /// Those that have a tolerance.
    pub with_tolerance: usize,
    /// Those that are within their tolerance.
    pub within_tolerance: usize,
}

impl Closeness {
    pub(super) fn of(items: &[Item], ours: fn(&Item) -> Option<f64>) -> Self {
        let mut counts = Self::default();
        for item in items {
            let Some(value) = ours(item) else { continue };
            counts.numbers += 1;
            counts.within_5_percent += usize::from(item.is_within(value, 0.05));
            counts.within_10_percent += usize::from(item.is_within(value, 0.10));
            counts.with_tolerance += usize::from(item.tolerance.is_some());
            counts.within_tolerance += usize::from(item.verdict_on(Some(value)) == Verdict::Agrees);
        }
        counts
    }
}

impl Noted for Scorecard {
    fn messages(&self) -> Vec<Message> {
        self.messages.to_vec()
    }
}

/// `paper,item,published,computed,verdict,recorded,tolerance,difference`
///
/// `computed` and `verdict` are this run's: empty and "not run" unless it used the paper's data.
/// `tolerance` is absolute, and empty where none is set. `difference` is `computed` minus
/// `published`, or `recorded` minus `published` where nothing was computed.
impl Tidy for Scorecard {
    fn to_frame(&self) -> Result<DataFrame> {
        self.check()?;
        let items = || self.items.iter();
        let column = |number: fn(&Item) -> Option<f64>| {
            items().map(move |item| number(item).unwrap_or(f64::NAN))
        };
        Columns::default()
            .text("paper", items().map(|item| &item.paper))
            .text("item", items().map(|item| &item.item))
            .numbers("published", items().map(|item| item.published))
            .numbers("computed", column(|item| item.computed))
            .text("verdict", items().map(Item::verdict))
            .numbers("recorded", column(|item| item.recorded))
            .numbers("tolerance", column(|item| item.tolerance))
            .numbers("difference", column(Item::difference))
            .frame()
    }
}
