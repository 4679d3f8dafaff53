//! Smooth curves of log rate against age that never fall from 65 on.

mod absolute;
mod active_set;
mod basis;
mod interior_point;
mod observations;
mod smoother;
mod squares;

pub use smoother::{Loss, Smoother};
