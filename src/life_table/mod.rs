//! Period and cohort life tables, old-age closure, and annuities.
//!
//! Each result repeats the notes and warnings of the table or forecast that it came from.

mod annuity;
mod closure;
mod cohort;
mod extension;
mod kannisto;
mod life_expectancy;
mod period;
mod schedule;
mod table;
mod top;
mod valuation;

pub use annuity::{Annuity, Payments};
pub use closure::{abridged_life_table_rates, abridged_life_table_rates_within};
pub use cohort::Cohort;
pub use kannisto::Kannisto;
pub use life_expectancy::LifeExpectancy;
pub use period::LifeTables;
pub use table::LifeTable;
pub use valuation::Valuation;

pub(crate) use schedule::expectancy;
