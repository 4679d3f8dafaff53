//! Fitting the recommended model.

use super::constants::Constants;
use super::design::Design;
use super::evidence::{Evidence, LEAST_PERIODS};
use super::fitted::RecommendedFit;
use super::options::{NAME, Recommended};
use super::tuning::tune;
use crate::Result;
use crate::contract::{Entry, Model};
use crate::data::Mortality;

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::new(NAME, |settings| {
        let years = settings.years("shock-years", "give these years no weight, as in 2020,2021")?;
        Ok(Recommended::new().shock_years(&years))
    })]
}

impl Recommended {
    /// Fits a table's last 50 periods.
    ///
    /// # Errors
    /// If its periods aren't evenly spaced calendar years, or fewer than three of the last 50 have
    /// deaths and are not shock years.
    pub fn fit(&self, data: &Mortality) -> Result<RecommendedFit> {
        self.fit_with(data, Constants::CURRENT)
    }

    pub(super) fn fit_with(
        &self,
        data: &Mortality,
        constants: Constants,
    ) -> Result<RecommendedFit> {
        data.check_series(LEAST_PERIODS)?;
        let (evidence, notes) = Evidence::new(data, &self.shock_years)?;
        let design = Design::new(data, constants);
        let (variation, state) =
            tune(&design, &evidence).map_err(|error| error.within(data.name()))?;
        Ok(RecommendedFit {
            data: notes
                .into_iter()
                .fold(data.clone(), Mortality::with_message),
            variation,
            design,
            state,
            implied_exposure: evidence.implied_exposure,
        })
    }
}

impl Model for Recommended {
    type Fit = RecommendedFit;

    fn label(&self) -> String {
        NAME.into()
    }

    fn fit(&self, data: &Mortality) -> Result<RecommendedFit> {
        Recommended::fit(self, data)
    }
}
