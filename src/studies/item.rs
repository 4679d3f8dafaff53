//! One published number beside the computed and the recorded one.

use super::recorded;
use serde::{Deserialize, Serialize};
use std::fmt;

/// The papers print their zeros with three decimals or fewer.
const ROUNDS_TO_ZERO: f64 = 0.0005;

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

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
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
#[serde(from = "SavedItem")]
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
    /// What the recorded run gave on the paper's data, to six significant digits. It belongs to
    /// the library, like [its date](super::Scorecard::recorded_date), so it is not saved with the
    /// item but looked up on loading.
    #[serde(skip_serializing)]
    pub recorded: Option<f64>,
}

/// The fields of an [`Item`] that are saved.
#[derive(Deserialize)]
#[serde(rename = "Item")]
struct SavedItem {
    paper: String,
    item: String,
    published: f64,
    tolerance: Option<f64>,
    computed: Option<f64>,
}

impl From<SavedItem> for Item {
    fn from(saved: SavedItem) -> Self {
        Self {
            tolerance: saved.tolerance,
            computed: saved.computed,
            ..Self::new(&saved.paper, saved.item, saved.published)
        }
    }
}

impl Item {
    /// A number with no tolerance, and not yet computed.
    pub(super) fn new(paper: &str, item: impl Into<String>, published: f64) -> Self {
        let item: String = item.into();
        Self {
            paper: paper.into(),
            recorded: recorded::value(paper, &item),
            item,
            published,
            tolerance: None,
            computed: None,
        }
    }

    /// Sets the tolerance.
    pub(super) fn within(self, tolerance: f64) -> Self {
        Self {
            tolerance: Some(tolerance),
            ..self
        }
    }

    /// Sets the computed number, if there is one.
    pub(super) fn ours(self, computed: Option<f64>) -> Self {
        Self { computed, ..self }
    }

    /// This run's number against the tolerance. NaN agrees with nothing.
    pub fn verdict(&self) -> Verdict {
        self.verdict_on(self.computed)
    }

    /// The recorded number against the tolerance.
    pub fn recorded_verdict(&self) -> Verdict {
        self.verdict_on(self.recorded)
    }

    /// Our number minus the published one. Ours is this run's if there is one, and otherwise the
    /// recorded one.
    pub fn difference(&self) -> Option<f64> {
        Some(self.computed.or(self.recorded)? - self.published)
    }

    /// Whether `ours` is within a share of the published number, such as 0.05 for 5%. A published
    /// zero has no shares, so there ours must round to 0.000.
    pub fn is_within(&self, ours: f64, share: f64) -> bool {
        if self.published == 0.0 {
            return ours.abs() < ROUNDS_TO_ZERO;
        }
        (ours - self.published).abs() <= share * self.published.abs()
    }

    pub(super) fn verdict_on(&self, ours: Option<f64>) -> Verdict {
        let Some(ours) = ours else {
            return Verdict::NotRun;
        };
        match self.tolerance {
            None => Verdict::Shown,
            Some(tolerance) if (ours - self.published).abs() <= tolerance => Verdict::Agrees,
            Some(_) => Verdict::Differs,
        }
    }
}
