//! The Gibbs sampler, which estimates the covariance, the mean and the missing cells together.

mod cells;
mod chain;
mod convergence;
mod joint;
#[cfg(test)]
mod joint_distribution;
mod modes;
mod plan;
mod posterior;
mod record;
mod sampler;
mod slice;
mod slices;

pub use plan::MissingDraw;
pub use posterior::Posterior;
pub use sampler::Sampler;
