//! Fitting the recommended model.

use super::constants::Constants;
use super::design::Design;
use super::evidence::{Evidence, LEAST_PERIODS};
use super::fitted::RecommendedFit;
use super::old_ages::OldAges;
use super::options::{NAME, Recommended};
use super::tuning::tune;
use crate::Result;
use crate::contract::{Entry, Model};
use crate::data::Mortality;
use crate::message::Message;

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
    /// - Its periods aren't evenly spaced calendar years.
    /// - Fewer than three of the last 50 have deaths and are not shock years.
    /// - A shock year is centuries from the table's years.
    pub fn fit(&self, data: &Mortality) -> Result<RecommendedFit> {
        self.fit_with(data, Constants::CURRENT)
    }

    pub(super) fn fit_with(
        &self,
        data: &Mortality,
        constants: Constants,
    ) -> Result<RecommendedFit> {
        data.check_series(LEAST_PERIODS)?;
        let (evidence, mut notes) = Evidence::new(data, &self.shock_years)?;
        let design = Design::new(data, constants);
        let tuned = tune(&design, &evidence).map_err(|error| error.within(data.name()))?;
        let log_rates = tuned.state.log_rates(&design);
        let old_ages = OldAges::fit(data.ages(), &log_rates, &evidence, &tuned.predictions);
        if let Some(curve) = &old_ages {
            notes.push(Message::note(format!(
                "From age {}, where the rates are too sparse or too irregular to rely on, the \
                 forecast follows a logistic curve.",
                data.ages()[curve.anchor + 1].start
            )));
        }
        Ok(RecommendedFit {
            data: notes
                .into_iter()
                .fold(data.clone(), Mortality::with_message),
            variation: tuned.variation,
            design,
            state: tuned.state,
            old_ages,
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
