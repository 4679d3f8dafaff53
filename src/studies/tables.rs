//! How a scorecard is shown.

use super::item::{Item, Verdict};
use super::recorded;
use super::scorecard::{Closeness, Scorecard};
use super::select::{fits, no_item};
use crate::Result;
use crate::show::{Table, emit};
use crate::write::{self, Tidy};

/// In the order of the summary's columns.
const VERDICTS: [Verdict; 4] = [
    Verdict::Agrees,
    Verdict::Differs,
    Verdict::Shown,
    Verdict::NotRun,
];
const PASS_MARKS: &str = "A pass mark is a tolerance that we set for some of the numbers only. The \
                          course's scorecard prints each.";

/// One of the two sources of our numbers.
#[derive(Clone, Copy)]
struct Run {
    name: &'static str,
    value: fn(&Item) -> Option<f64>,
}

const RECORDED: Run = Run {
    name: "Recorded",
    value: |item| item.recorded,
};
const THIS_RUN: Run = Run {
    name: "This run",
    value: |item| item.computed,
};

impl Scorecard {
    /// By paper, how many of our numbers are within 5% and 10% of the published ones, and then how
    /// many meet their pass marks, with a line for each that doesn't. The recorded run has rows of
    /// its own, and so has this run if it used the papers' data.
    pub fn closeness_table(&self) -> Table {
        let papers = self.items.chunk_by(|a, b| a.paper == b.paper);
        let mut groups: Vec<(&str, &[Item])> = papers
            .map(|items| (authors(&items[0].paper), items))
            .collect();
        if groups.len() > 1 {
            groups.push(("All", &self.items));
        }
        let mut rows = Vec::new();
        for run in runs(&self.items) {
            for &(paper, items) in &groups {
                rows.push((paper, run.name, Closeness::of(items, run.value)));
            }
        }
        let column = |count: fn(&Closeness) -> usize| {
            let rows = rows.iter();
            rows.map(move |(_, _, counts)| count(counts) as f64)
        };
        let passes = rows.iter().map(|(_, _, counts)| {
            format!("{} of {}", counts.within_tolerance, counts.with_tolerance)
        });
        Table::new("How many of our numbers are near the published ones.")
            .text("Paper", rows.iter().map(|(paper, _, _)| paper))
            .text("Run", rows.iter().map(|(_, run, _)| run))
            .numbers("Numbers", column(|counts| counts.numbers))
            .numbers("Within 5%", column(|counts| counts.within_5_percent))
            .numbers("Within 10%", column(|counts| counts.within_10_percent))
            .text("Pass marks met", passes)
            .notes(&[PASS_MARKS.into(), recorded::note()])
            .notes(&self.failures())
            .messages_of(self)
    }

    /// The count of each of this run's verdicts by paper, with a line for each number that differs.
    /// Most numbers have no tolerance, so [`Self::closeness_table`] is the fairer summary.
    pub fn summary(&self) -> Table {
        let papers: Vec<&[Item]> = self.items.chunk_by(|a, b| a.paper == b.paper).collect();
        let mut table = Table::new("Published numbers, by verdict.")
            .text("Paper", papers.iter().map(|items| &items[0].paper));
        for verdict in VERDICTS {
            let count = |items: &&[Item]| {
                let with_verdict = items.iter().filter(|item| item.verdict() == verdict);
                with_verdict.count() as f64
            };
            table = table.numbers(&verdict.to_string(), papers.iter().map(count));
        }
        table.notes(&self.failures()).messages_of(self)
    }

    /// The published numbers beside the recorded ones, and beside this run's if it used the papers'
    /// data. It has the items whose names start with each of `prefixes` in turn, or fit it as a
    /// pattern of [`Self::select`].
    ///
    /// # Errors
    /// If a prefix picks no item.
    pub fn beside(&self, prefixes: &[&str], caption: &str) -> Result<Table> {
        let mut items: Vec<Item> = Vec::new();
        for prefix in prefixes {
            let is_picked =
                |item: &&Item| item.item.starts_with(prefix) || fits(&item.item, prefix);
            let before = items.len();
            items.extend(self.items.iter().filter(is_picked).cloned());
            if items.len() == before {
                return Err(no_item(prefix));
            }
        }
        Ok(side_by_side(&items, caption))
    }

    /// Every item, with its tolerance if it has one, and each run's verdict.
    pub fn details(&self, caption: &str) -> Table {
        let items = || self.items.iter();
        let tolerances = items().map(|item| item.tolerance.unwrap_or(f64::NAN));
        let mut table = side_by_side(&self.items, caption).numbers("Tolerance", tolerances);
        for run in runs(&self.items) {
            let verdicts = items().map(|item| item.verdict_on((run.value)(item)));
            table = table.text(&format!("Verdict ({})", run.name.to_lowercase()), verdicts);
        }
        table
    }

    /// Shows [`Self::closeness_table`] in a notebook, and hands the rows to the report.
    pub fn evcxr_display(&self) {
        self.closeness_table().evcxr_display();
        match self.to_frame().and_then(|frame| write::csv(&frame)) {
            Ok(rows) => emit("application/x-graunt-scorecard", rows.trim_end()),
            Err(error) => eprintln!("{error}"),
        }
    }

    /// A line for each number beyond its tolerance: this run's, or else the recorded one.
    fn failures(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for item in &self.items {
            let (ours, source) = match item.computed {
                Some(_) => (item.computed, "in this run"),
                None => (item.recorded, "as recorded"),
            };
            if let (Verdict::Differs, Some(ours), Some(tolerance)) =
                (item.verdict_on(ours), ours, item.tolerance)
            {
                lines.push(format!(
                    "Differs: {} is {ours:.4} {source}, against {} in the paper. Its tolerance is \
                     {tolerance:.4}.",
                    item.item, item.published
                ));
            }
        }
        lines
    }
}

/// The recorded run, and this one if it computed any of the items.
fn runs(items: &[Item]) -> Vec<Run> {
    if items.iter().any(|item| item.computed.is_some()) {
        vec![RECORDED, THIS_RUN]
    } else {
        vec![RECORDED]
    }
}

fn side_by_side(items: &[Item], caption: &str) -> Table {
    let mut table = Table::new(caption)
        .text("Item", items.iter().map(|item| &item.item))
        .numbers("Paper", items.iter().map(|item| item.published));
    for run in runs(items) {
        let values = items.iter().map(run.value);
        table = table.numbers(run.name, values.map(|value| value.unwrap_or(f64::NAN)));
    }
    table.max_rows(items.len()).notes(&[recorded::note()])
}

fn authors(paper: &str) -> &str {
    match paper {
        "leng-peng" => "Leng and Peng",
        "shang" => "Shang",
        "fosdick-hoff" => "Fosdick and Hoff",
        other => other,
    }
}
