//! The text around a table, and what it means.

use crate::data::Basis;
use crate::read::bytes::Origin;
use crate::read::vocabulary::Said;

/// The text around a table. Each row is a line, with spaces between its cells.
pub(crate) struct Margins<'a> {
    pub(crate) origin: &'a Origin,
    /// The rows above the header.
    pub(crate) title: String,
    /// The rows below the data.
    pub(crate) footer: String,
}

/// What each source says of a table's numbers, the most trusted first. The table's own headings
/// and cells come before them all.
pub(crate) struct Meaning {
    /// What a layout knows for certain.
    pub(crate) declared: Said,
    /// The worksheet's name.
    pub(crate) tab: Said,
    pub(crate) title: Said,
    pub(crate) file_name: Said,
    /// The footer's unit, and whatever holds only if nothing else is said.
    pub(crate) last_resort: Said,
    pub(crate) basis: Basis,
    /// Names for the population, best first, if no column gives it.
    pub(crate) names: Vec<String>,
}
