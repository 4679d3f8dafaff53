//! One number of a table, and the series that it belongs to.

use crate::data::Sex;
use crate::read::options::Quantity;
use crate::read::vocabulary::{AgeSpan, PeriodLabel};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SeriesKey {
    /// A position among the table's groups.
    pub(super) group: usize,
    pub(super) sex: Sex,
    pub(super) quantity: Quantity,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) age: AgeSpan,
    pub(super) period: PeriodLabel,
    pub(super) line: usize,
    /// Per person, or in persons. NaN if it is missing.
    pub(super) value: f64,
}
