//! One published number beside the computed one.

use serde::{Deserialize, Serialize};
use std::fmt;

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
    /// A number with no tolerance, and not yet computed.
    pub(super) fn new(paper: &str, item: impl Into<String>, published: f64) -> Self {
        Self {
            paper: paper.into(),
            item: item.into(),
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

    /// The comparison. NaN agrees with nothing.
    pub fn verdict(&self) -> Verdict {
        let Some(computed) = self.computed else {
            return Verdict::NotRun;
        };
        match self.tolerance {
            None => Verdict::Shown,
            Some(tolerance) if (computed - self.published).abs() <= tolerance => Verdict::Agrees,
            Some(_) => Verdict::Differs,
        }
    }
}
