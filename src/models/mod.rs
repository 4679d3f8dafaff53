//! The estimators. Each is a set of options whose `fit` returns an owned fitted type, and each
//! that forecasts implements [`Forecaster`](crate::forecast::Forecaster).

pub mod coherent;
pub mod counts;
pub mod functional;
pub mod lee_carter;
pub mod no_change;
pub mod recommended;
pub mod separable;
pub mod unit_root;

/// Implements `Forecaster` for options with `fit` and `label`, whose fitted type has `forecast`.
macro_rules! forecast_by_fitting {
    ($options:ty) => {
        impl $crate::forecast::Forecaster for $options {
            fn name(&self) -> String {
                self.label()
            }

            fn forecast(
                &self,
                data: &$crate::data::Mortality,
                outlook: $crate::forecast::Outlook,
            ) -> $crate::Result<$crate::forecast::Forecast> {
                outlook.check(data)?;
                self.fit(data)?.forecast(outlook)
            }
        }
    };
}
use forecast_by_fitting;
