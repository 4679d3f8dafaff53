//! The one trait that every forecaster implements, and the one type that they return.

mod forecaster;
mod log_normal;
mod noise;
mod outlook;
mod result;

pub use forecaster::Forecaster;
pub use log_normal::LogNormal;
pub use outlook::{Outlook, Target};
pub use result::Forecast;

pub(crate) use noise::observed_quantile;
