//! Age groups, periods, one population's table and the four-way panel.
//!
//! Matrices have a row for each age group and a column for each period. A missing cell is NaN,
//! never zero.

mod array;
mod labels;
mod mortality;
mod panel;
mod regroup;
pub(crate) mod separation;
mod zeros;

pub use array::PanelArray;
pub use labels::{AgeGroup, Basis, Period, Sex};
pub use mortality::Mortality;
pub use panel::Panel;
pub use separation::InfantRule;
pub use zeros::Zeros;
