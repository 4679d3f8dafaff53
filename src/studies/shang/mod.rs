//! Shang (2019), "Dynamic principal component regression: application to age-specific mortality
//! forecasting": its countries, its backtest, and its Tables 2 and 3 beside ours.

mod bandwidths;
mod design;
mod errors;
mod published;

pub use bandwidths::bandwidth_scorecard;
pub use design::{COUNTRIES, backtest, example, holdout, other_tables, tables};
pub use errors::{computed_table, recorded_table, scorecard, table};

pub(super) use bandwidths::bandwidth_items;
pub(super) use errors::error_items;
