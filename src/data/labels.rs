//! The labels of a table's rows and columns.

use serde::{Deserialize, Serialize};
use std::fmt;

/// Ages from `start`, for `width` years or without end. Prints as `0`, `1-4` or `100+`.
///
/// Its methods take any values. A table refuses a group of no width, or one that passes
/// [`limits::AGE`](crate::limits::AGE).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AgeGroup {
    /// The youngest age.
    pub start: u32,
    /// The number of single ages; `None` for an open group.
    pub width: Option<u32>,
}

impl AgeGroup {
    /// `width` single ages from `start`.
    pub fn new(start: u32, width: u32) -> Self {
        Self {
            start,
            width: Some(width),
        }
    }

    /// All ages from `start`.
    pub fn open(start: u32) -> Self {
        Self { start, width: None }
    }

    /// Groups that begin at these rising ages, the last of them open. An age that the next
    /// doesn't exceed begins a group of no width.
    pub fn from_starts(starts: &[u32]) -> Vec<Self> {
        let mut groups = Vec::with_capacity(starts.len());
        for &[start, next] in starts.array_windows() {
            groups.push(Self::new(start, next.saturating_sub(start)));
        }
        if let Some(&last) = starts.last() {
            groups.push(Self::open(last));
        }
        groups
    }

    /// The first age after the group, if it is closed. It stops at `u32::MAX`.
    pub fn end(self) -> Option<u32> {
        self.width.map(|width| self.start.saturating_add(width))
    }

    /// The middle of the ages last birthday: 2.5 for `1-4`. For an open group, its start.
    pub fn middle(self) -> f64 {
        let width = f64::from(self.width.unwrap_or(1));
        f64::from(self.start) + (width - 1.0) / 2.0
    }

    pub(crate) fn contains(self, age: u32) -> bool {
        age >= self.start && self.end().is_none_or(|end| age < end)
    }

    /// Whether it is one age, or is open: the rows of a table by single ages.
    pub(crate) fn is_single_or_open(self) -> bool {
        self.width.is_none_or(|width| width == 1)
    }
}

impl fmt::Display for AgeGroup {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.end() {
            None => write!(f, "{}+", self.start),
            Some(_) if self.width == Some(1) => write!(f, "{}", self.start),
            Some(end) => write!(f, "{}-{}", self.start, i64::from(end) - 1),
        }
    }
}

/// Whole calendar years (or years of birth) from `start`. Prints as `1950` or `1960-1964`.
///
/// Its methods take any values. A table needs a span from 1 to 1,000, and a start of at most five
/// digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Period {
    /// The first year.
    pub start: i32,
    /// The number of years.
    pub span: u32,
}

impl Period {
    /// The period of a table that gives none. It prints as `unknown`.
    pub const UNKNOWN: Self = Self {
        start: -99_999,
        span: 1,
    };

    /// `span` years from `start`.
    pub fn new(start: i32, span: u32) -> Self {
        Self { start, span }
    }

    /// One year.
    pub fn year(year: i32) -> Self {
        Self::new(year, 1)
    }

    /// Whether it is not [`Self::UNKNOWN`].
    pub fn is_known(self) -> bool {
        self != Self::UNKNOWN
    }

    /// The last year. It saturates at the ends of `i32`.
    pub fn last(self) -> i32 {
        let year_after = self.start.saturating_add_unsigned(self.span);
        year_after.saturating_sub(1)
    }

    pub(crate) fn contains(self, year: i32) -> bool {
        (self.start..=self.last()).contains(&year)
    }

    /// " in 2020", to follow a place in a message. It is empty for a table with no date.
    pub(crate) fn when(self) -> String {
        if self.is_known() {
            format!(" in {self}")
        } else {
            String::new()
        }
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if !self.is_known() {
            f.write_str("unknown")
        } else if self.span == 1 {
            write!(f, "{}", self.start)
        } else {
            write!(f, "{}-{}", self.start, self.last())
        }
    }
}

/// Whom a table covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Sex {
    /// Females.
    Female,
    /// Males.
    Male,
    /// Both together.
    Total,
}

impl fmt::Display for Sex {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Female => "female",
            Self::Male => "male",
            Self::Total => "total",
        })
    }
}

/// What a table's columns are.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Basis {
    /// Calendar years.
    #[default]
    Period,
    /// Years of birth. Such tables give life tables, and the forecasters refuse them.
    Cohort,
}

impl Basis {
    /// Follows a population's name wherever a table leaves the library, so that it reads back.
    pub(crate) fn suffix(self) -> &'static str {
        match self {
            Self::Period => "",
            Self::Cohort => " (cohort)",
        }
    }
}
