//! Smooth curves of log rate against age that never fall from 65 on.

mod absolute;
mod active_set;
mod basis;
mod excess;
mod interior_point;
mod likelihood;
mod matrices;
mod observations;
mod poisson;
mod smoother;
mod spline;
mod squares;

pub use matrices::SplineMatrices;
pub use smoother::{Loss, Smoother};
