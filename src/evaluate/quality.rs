//! A first look at a table: its zeros, gaps and outliers.

use super::outliers::{Outlier, find_outliers};
use crate::Result;
use crate::data::{Mortality, Period};
use crate::integrity::Parts;
use crate::message::{Carried, Message, Noted};
use serde::{Deserialize, Serialize};

/// No older age is suggested for an open group.
const OLDEST_SAFE_AGE: u32 = 100;

/// What might trouble a model in one table. It repeats the table's messages.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Quality {
    /// The population and sex.
    pub name: String,
    /// The number of cells.
    pub cells: usize,
    /// Cells with no deaths.
    pub zeros: usize,
    /// Cells with no rate.
    pub missing: usize,
    /// Periods that are absent or hold no data.
    pub gaps: Vec<Period>,
    /// Cells whose log rate is over six robust deviations from its neighbours', the furthest first.
    pub outliers: Vec<Outlier>,
    /// The first and last years of the latest run of evenly spaced periods that all have data.
    pub latest_run: Option<(i32, i32)>,
    /// The oldest age, up to 100, from which an open group has deaths in every period of that run.
    pub safe_top_age: Option<u32>,
    #[serde(default, skip_serializing_if = "Carried::is_empty")]
    messages: Carried,
}

impl Quality {
    /// Looks through a table.
    pub fn of(data: &Mortality) -> Self {
        let rates = data.rates();
        let periods = data.periods();
        let with_data: Vec<usize> = (0..periods.len())
            .filter(|&t| data.has_data_in(t))
            .collect();
        let run = latest_run(data, &with_data);
        let latest_run = match (run.first(), run.last()) {
            (Some(&first), Some(&last)) => Some((periods[first].start, periods[last].last())),
            _ => None,
        };
        Self {
            name: data.name(),
            cells: rates.len(),
            zeros: rates.iter().filter(|&&rate| rate == 0.0).count(),
            missing: rates.iter().filter(|rate| rate.is_nan()).count(),
            gaps: gaps(data, &with_data),
            outliers: find_outliers(data),
            latest_run,
            safe_top_age: safe_top_age(data, run),
            messages: Carried::new(data.messages()),
        }
    }

    /// Checks that the counts of cells could be one table's.
    pub(crate) fn check(&self) -> Result<()> {
        Parts::of("the table's quality").require(
            self.zeros.saturating_add(self.missing) <= self.cells,
            "it has more zero and missing cells than cells",
        )
    }
}

impl Noted for Quality {
    fn messages(&self) -> Vec<Message> {
        self.messages.to_vec()
    }
}

/// The latest two or more columns that follow each other evenly, or failing that the last column.
fn latest_run<'a>(data: &Mortality, columns: &'a [usize]) -> &'a [usize] {
    // A short first period, such as 1751-1754 before 1755-1759, would pass for the table's step.
    let whole_periods = match data.periods() {
        [first, second, _, ..] if first.span < second.span => &data.periods()[1..],
        periods => periods,
    };
    let steps = whole_periods
        .windows(2)
        .map(|pair| pair[1].start - pair[0].start);
    let step = steps.min().unwrap_or(data.step());
    let follows = |&earlier: &usize, &later: &usize| {
        let (earlier, later) = (data.periods()[earlier], data.periods()[later]);
        later.start - earlier.start == step && later.span == earlier.span
    };
    let last_alone = &columns[columns.len().saturating_sub(1)..];
    let mut runs = columns.chunk_by(follows);
    runs.rfind(|run| run.len() > 1).unwrap_or(last_alone)
}

/// The periods, at the table's step from its first, that start in none of these columns.
fn gaps(data: &Mortality, columns: &[usize]) -> Vec<Period> {
    let periods = data.periods();
    let (first, last) = (periods[0], periods[periods.len() - 1]);
    let mut gaps = Vec::new();
    for year in (first.start..=last.start).step_by(data.step() as usize) {
        if !columns.iter().any(|&t| periods[t].contains(year)) {
            gaps.push(Period::new(year, first.span));
        }
    }
    gaps
}

/// The oldest age from which an open group has deaths in each of these columns.
fn safe_top_age(data: &Mortality, columns: &[usize]) -> Option<u32> {
    for (x, age) in data.ages().iter().enumerate().rev() {
        if age.start <= OLDEST_SAFE_AGE
            && let Ok(pooled) = data.pool_top(age.start)
            && columns.iter().all(|&t| pooled.rates()[[x, t]] > 0.0)
        {
            return Some(age.start);
        }
    }
    None
}
