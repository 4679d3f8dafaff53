//! Age groups, periods, one population's table and the four-way panel.
//!
//! Matrices have a row for each age group and a column for each period. A missing cell is NaN,
//! never zero.

mod array;
mod certain_death;
mod construct;
mod counts;
mod improvement_scale;
mod label_checks;
mod labels;
pub(crate) mod law;
mod mortality;
mod panel;
mod regroup;
pub(crate) mod schedule;
mod select;
pub(crate) mod separation;
mod series;
mod sexes;
pub(crate) mod short_top;
mod stored;
mod zeros;

pub use array::PanelArray;
pub use improvement_scale::ImprovementScale;
pub use labels::{AgeGroup, Basis, Period, Sex};
pub use mortality::Mortality;
pub use panel::Panel;
pub use separation::InfantRule;
pub use zeros::Zeros;

pub(crate) use label_checks::{check_labels, first_overlap};
