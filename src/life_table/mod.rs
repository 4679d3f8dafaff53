//! Period and cohort life tables, old-age closure, and annuities.

mod closure;
mod cohort;
mod period;

pub use closure::{Kannisto, abridged_life_table_rates};
pub use cohort::{Annuity, Cohort, Payments, Valuation};
pub use period::{LifeExpectancy, LifeTable, LifeTables};

pub(crate) use period::expectancy;
