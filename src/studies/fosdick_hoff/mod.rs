//! Fosdick and Hoff (2012), "Separable factor analysis with applications to mortality data": its
//! arrays, and its mean, rank search and imputation errors beside ours.

mod arrays;
mod display;
mod errors;
mod paired;
mod published;
mod replication;
mod scores;

pub use arrays::{complete_array, incomplete_array};
pub use display::recorded_tests_table;
pub use errors::held_out_table;
pub use paired::errors_table;
pub use published::RANKS;
pub use replication::Replication;
pub use scores::imputation_scorecard;

pub(super) use scores::{imputation_items, model_items};
