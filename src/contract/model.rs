//! The trait of a model of one table.

use super::fitted::Fitted;
use crate::Result;
use crate::data::Mortality;
use crate::forecast::{Forecast, Forecaster, Outlook};

/// A model's options, which fit one table. Every `Model` is a [`Forecaster`].
pub trait Model: Send + Sync {
    /// What fitting gives.
    type Fit: Fitted<Forecasts = Forecast>;

    /// The name that tables and legends show.
    fn label(&self) -> String;

    /// Fits `data`, and nothing else.
    ///
    /// # Errors
    /// If the table doesn't suit the model. Begin with [`Mortality::check_series`].
    fn fit(&self, data: &Mortality) -> Result<Self::Fit>;
}

impl<M: Model> Forecaster for M {
    fn name(&self) -> String {
        self.label()
    }

    fn forecast(&self, data: &Mortality, outlook: Outlook) -> Result<Forecast> {
        outlook.check(data)?;
        let fit = self.fit(data)?;
        Ok(fit.forecast(outlook)?.with_messages(fit.notes()))
    }
}
