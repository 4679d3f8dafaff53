//! Published numbers beside computed ones.

use super::{Course, fosdick_hoff, leng_peng, shang};
use crate::show::{Table, emit};
use crate::write::{self, Columns, Tidy};
use crate::{Error, Result};
use polars::frame::DataFrame;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// How a computed number compares with the published one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Verdict {
    /// Within the tolerance.
    Agrees,
    /// Beyond it.
    Differs,
    /// Computed, with no tolerance to meet.
    Shown,
    /// Not computed on the paper's data.
    NotRun,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            Self::Agrees => "agrees",
            Self::Differs => "differs",
            Self::Shown => "shown",
            Self::NotRun => "not run",
        })
    }
}

/// One published number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Item {
    /// `leng-peng`, `shang` or `fosdick-hoff`.
    pub paper: String,
    /// Its name within the paper.
    pub item: String,
    /// What the paper prints.
    pub published: f64,
    /// The largest absolute difference that counts as agreement, if one is set.
    pub tolerance: Option<f64>,
    /// What this run gave on the paper's data.
    pub computed: Option<f64>,
}

impl Item {
    pub(super) fn new(
        paper: &str,
        item: impl Into<String>,
        published: f64,
        tolerance: Option<f64>,
        computed: Option<f64>,
    ) -> Self {
        Self {
            paper: paper.into(),
            item: item.into(),
            published,
            tolerance,
            computed,
        }
    }

    /// The comparison.
    pub fn verdict(&self) -> Verdict {
        match (self.computed, self.tolerance) {
            (None, _) => Verdict::NotRun,
            (_, None) => Verdict::Shown,
            (Some(computed), Some(tolerance)) if (computed - self.published).abs() <= tolerance => {
                Verdict::Agrees
            }
            _ => Verdict::Differs,
        }
    }
}

/// Published numbers with their verdicts. The report gathers those that its notebooks display.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scorecard {
    /// The numbers.
    pub items: Vec<Item>,
}

impl Scorecard {
    /// Results on other data than the paper's don't count.
    pub(super) fn new(course: &Course, items: Vec<Item>) -> Self {
        Self {
            items: items
                .into_iter()
                .map(|item| Item {
                    computed: item.computed.filter(|_| course.uses_hmd()),
                    ..item
                })
                .collect(),
        }
    }

    /// Every published number, with none computed.
    pub fn published() -> Self {
        Self {
            items: [
                leng_peng::items(None),
                shang::bandwidth_items(None),
                shang::error_items(None),
                fosdick_hoff::model_items(None),
                fosdick_hoff::imputation_items(None),
            ]
            .concat(),
        }
    }

    /// The scorecard of the report being built, or of the last one, as the environment variable
    /// `GRAUNT_SCORECARD` names it. Before any report, nothing is computed.
    pub fn from_env() -> Result<Self> {
        std::env::var_os("GRAUNT_SCORECARD")
            .filter(|path| Path::new(path).exists())
            .map_or(Ok(Self::published()), |path| Self::read(Path::new(&path)))
    }

    /// Reads the computed numbers from a `scorecard.csv`.
    pub fn read(path: &Path) -> Result<Self> {
        let unreadable = |error: csv::Error| {
            Error::input(
                path.display(),
                error.position().map(|at| at.line() as usize),
                error,
                "Run `make report` again",
            )
        };
        let mut card = Self::published();
        for row in csv::Reader::from_path(path)
            .map_err(unreadable)?
            .deserialize()
        {
            let (paper, name, _, computed, _): (String, String, f64, Option<f64>, String) =
                row.map_err(unreadable)?;
            card.items
                .iter_mut()
                .filter(|item| item.paper == paper && item.item == name)
                .for_each(|item| item.computed = computed);
        }
        Ok(card)
    }

    /// The count of each verdict, by paper.
    pub fn summary(&self) -> Table {
        let papers: Vec<&[Item]> = self.items.chunk_by(|a, b| a.paper == b.paper).collect();
        let table = Table::new("Published numbers, by verdict.")
            .text("Paper", papers.iter().map(|items| &items[0].paper));
        let count = |table: Table, verdict: Verdict| {
            table.numbers(
                &verdict.to_string(),
                papers.iter().map(|items| {
                    items
                        .iter()
                        .filter(|item| item.verdict() == verdict)
                        .count() as f64
                }),
            )
        };
        let misses: Vec<String> = self
            .items
            .iter()
            .filter(|item| item.verdict() == Verdict::Differs)
            .map(|i| {
                format!(
                    "Differs: {} is {:.4}, against {} in the paper.",
                    i.item,
                    i.computed.unwrap_or(f64::NAN),
                    i.published
                )
            })
            .collect();
        [
            Verdict::Agrees,
            Verdict::Differs,
            Verdict::Shown,
            Verdict::NotRun,
        ]
        .into_iter()
        .fold(table, count)
        .notes(&misses)
    }

    /// Shows the summary in a notebook, and hands the rows to the report.
    pub fn evcxr_display(&self) {
        self.summary().evcxr_display();
        match self.to_frame().and_then(|frame| write::csv(&frame)) {
            Ok(rows) => emit("application/x-graunt-scorecard", rows.trim_end()),
            Err(error) => eprintln!("{error}"),
        }
    }
}

/// `paper,item,published,computed,verdict`
impl Tidy for Scorecard {
    fn to_frame(&self) -> Result<DataFrame> {
        let items = || self.items.iter();
        let named = Columns::default()
            .text("paper", items().map(|item| &item.paper))
            .text("item", items().map(|item| &item.item));
        named
            .numbers("published", items().map(|item| item.published))
            .numbers(
                "computed",
                items().map(|item| item.computed.unwrap_or(f64::NAN)),
            )
            .text("verdict", items().map(Item::verdict))
            .frame()
    }
}
