//! The errors of imputing hidden cells, as tables.

use super::published::HELD_OUT_ERRORS;
use crate::evaluate::HeldOut;
use crate::show::Table;

const MODELS: [&str; 3] = [
    "M1: independent",
    "M2: period covariance",
    "M3: separable factors",
];

/// Table 2, from the errors of M1, M2 and M3.
pub fn errors_table(errors: &[HeldOut; 3]) -> Table {
    let coverage = errors
        .iter()
        .map(|model| model.coverage.unwrap_or(f64::NAN));
    Table::new("Mean squared error of the hidden log rates: the paper's Table 2 beside ours.")
        .text("Model", MODELS)
        .numbers("Mean, paper", HELD_OUT_ERRORS.map(|model| model.mean))
        .numbers("Mean, ours", errors.iter().map(|model| model.mean))
        .numbers("SD, paper", HELD_OUT_ERRORS.map(|model| model.deviation))
        .numbers("SD, ours", errors.iter().map(|model| model.deviation))
        .numbers("Coverage", coverage)
        .decimals(5)
}
