//! One number of a table, and the series that it belongs to.

use crate::data::Sex;
use crate::read::options::Quantity;
use crate::read::vocabulary::{AgeSpan, PeriodLabel, Value};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SeriesKey {
    /// A position among the table's groups.
    pub(super) group: usize,
    pub(super) sex: Sex,
    pub(super) quantity: Quantity,
}

/// Half of the square that an age and a year make in the Lexis diagram.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Triangle {
    /// Those who reached the age during the year.
    Lower,
    /// Those who were of the age on 1 January.
    Upper,
}

/// The numbers of one series.
pub(super) struct Listed {
    /// What the first one's heading and row said of it.
    pub(super) value: Value,
    pub(super) entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) age: AgeSpan,
    pub(super) period: PeriodLabel,
    pub(super) triangle: Option<Triangle>,
    pub(super) line: usize,
    /// Per person, or in persons. NaN if it is missing.
    pub(super) value: f64,
}
