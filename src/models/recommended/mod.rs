//! The recommended forecaster: a state-space model for death counts.

mod constants;
mod design;
mod estimate;
mod evidence;
mod exposure;
mod filter;
mod fitted;
mod old_ages;
mod options;
mod prior;
mod projection;
mod state;
mod stored;
mod tuning;
mod variation;

pub use fitted::RecommendedFit;
pub use options::Recommended;
pub use variation::Variation;

pub(super) use estimate::entries;
