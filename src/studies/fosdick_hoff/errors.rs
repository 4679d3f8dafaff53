//! The errors of imputing hidden cells, as a table.

use crate::evaluate::HeldOut;
use crate::show::Table;

pub(super) const MODELS: [&str; 3] = [
    "M1: independent",
    "M2: period covariance",
    "M3: separable factors",
];

/// The errors of M1, M2 and M3, as in Table 2, and their intervals' coverage.
///
/// The errors may come from any data, so the paper's are not shown. For those, see
/// [`imputation_scorecard`](super::imputation_scorecard).
pub fn held_out_table(errors: &[HeldOut; 3]) -> Table {
    let coverage = errors
        .iter()
        .map(|model| model.coverage.unwrap_or(f64::NAN));
    let caption = "This run's mean squared error (MSE) of the hidden log rates, over the splits, \
                   and the share of them inside their intervals.";
    Table::new(caption)
        .text("Model", MODELS)
        .numbers("Mean MSE", errors.iter().map(|model| model.mean))
        .numbers("SD of MSE", errors.iter().map(|model| model.deviation))
        .numbers("Coverage", coverage)
        .decimals(5)
}
