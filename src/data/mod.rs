//! Age groups, periods, one population's table and the four-way panel.
//!
//! Matrices have a row for each age group and a column for each period. A missing cell is NaN,
//! never zero.

mod array;
mod construct;
mod counts;
mod label_checks;
mod labels;
mod mortality;
mod panel;
mod regroup;
mod select;
pub(crate) mod separation;
mod series;
mod sexes;
mod stored;
mod zeros;

pub use array::PanelArray;
pub use labels::{AgeGroup, Basis, Period, Sex};
pub use mortality::Mortality;
pub use panel::Panel;
pub use separation::InfantRule;
pub use zeros::Zeros;

pub(crate) use label_checks::check_labels;
