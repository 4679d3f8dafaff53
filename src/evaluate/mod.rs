//! Backtests of forecasts, cross-validation of imputations, and checks of the data themselves.

mod backtest;
mod cross_validation;
mod paired;
mod quality;
mod scores;

pub use backtest::{Backtest, BacktestResults, Failure, Outcome};
pub use cross_validation::{CrossValidation, HeldOut};
pub use paired::PairedTest;
pub use quality::{Outlier, Quality};
pub use scores::{Measure, Scores};
