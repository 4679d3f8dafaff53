//! The recommended model after filtering, and its forecasts.

use super::design::Design;
use super::old_ages::OldAges;
use super::options::NAME;
use super::projection::Projection;
use super::state::State;
use super::variation::Variation;
use crate::Result;
use crate::contract::{Fitted, FrameLayout, Term};
use crate::data::Mortality;
use crate::forecast::{Forecast, LogNormal, Outlook};
use crate::integrity::Parts;
use crate::numeric::linalg::outer;
use ndarray::{Array1, Array2, s};
use serde_json::{Value, json};

/// The recommended model, filtered to the last year.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RecommendedFit {
    /// The table that was fitted. Its messages record what was assumed.
    pub data: Mortality,
    /// The tuning that the training years chose.
    pub variation: Variation,
    pub(super) design: Design,
    pub(super) state: State,
    /// The curve that replaces the state where deaths run out, if they do.
    pub(super) old_ages: Option<OldAges>,
    /// For a table of rates alone, the exposure inferred for each age.
    pub(super) implied_exposure: Option<Array1<f64>>,
}

impl RecommendedFit {
    /// The last year's rates with the noise and that year's shock taken out.
    pub fn jump_off(&self) -> Array1<f64> {
        self.closed(self.state.log_rates(&self.design)).exp()
    }

    /// The current change in log rate per period, by age. Negative means improvement.
    pub fn slope(&self) -> Array1<f64> {
        let mut slopes = self.state.slopes(&self.design);
        if let Some(curve) = &self.old_ages {
            let now = self.state.log_rates(&self.design);
            let change = self.closed(&now + &slopes) - self.closed(now);
            let above = s![curve.anchor + 1..];
            slopes.slice_mut(above).assign(&change.slice(above));
        }
        slopes
    }

    fn closed(&self, mut log_rates: Array1<f64>) -> Array1<f64> {
        if let Some(curve) = &self.old_ages {
            curve.close(log_rates.view_mut());
        }
        log_rates
    }

    /// Forecasts the rates.
    ///
    /// # Errors
    /// If the outlook is impossible, a rate overflows, or the fields were changed so that they no
    /// longer agree.
    pub fn forecast(&self, outlook: Outlook) -> Result<Forecast> {
        outlook.check(&self.data)?;
        self.check()?;
        let projection = Projection {
            design: &self.design,
            dynamics: self.design.dynamics(self.variation),
            state: &self.state,
            horizon: outlook.horizon,
        };
        let (mut mean, mut variance) = projection.moments();
        let levelling = projection.levelling(&mean);
        mean += &levelling;
        if let Some(curve) = &self.old_ages {
            curve.close_moments(&mut mean, &mut variance);
        }
        let mut law = LogNormal::new(mean.clone(), variance).dispersion(self.variation.dispersion);
        if let Some(exposure) = &self.implied_exposure {
            law = law.exposure(outer(exposure, &vec![1.0; outlook.horizon]));
        }
        if outlook.paths == 0 {
            // The roots cost more than all the rest, and only paths need them.
            return Forecast::log_normal(NAME, &self.data, outlook, law, |_| {
                Array2::default((0, 0))
            });
        }
        let roots = projection.roots()?;
        Forecast::log_normal(NAME, &self.data, outlook, law, |stream| {
            let mut path = projection.path(&roots, stream) + &levelling;
            if let Some(curve) = &self.old_ages {
                curve.close_path(&mut path, &mean, stream);
            }
            path
        })
    }

    /// Checks the public fields against the rest.
    pub(super) fn check(&self) -> Result<()> {
        let parts = Parts::of("the recommended model's fit");
        let same_grid =
            self.data.ages() == self.design.ages && f64::from(self.data.step()) == self.design.step;
        parts.require(
            same_grid,
            "its table has other ages or periods than were fitted",
        )?;
        let Variation {
            level,
            slope,
            shock,
            cohort,
            roughness,
            dispersion,
        } = self.variation;
        parts.finite(
            "variation",
            &[level, slope, shock, cohort, roughness, dispersion],
        )?;
        parts.require(dispersion > 0.0, "its dispersion is not positive")
    }
}

impl Fitted for RecommendedFit {
    type Forecasts = Forecast;

    fn name(&self) -> String {
        NAME.into()
    }

    fn tables(&self) -> Vec<&Mortality> {
        vec![&self.data]
    }

    fn terms(&self) -> Result<Vec<Term>> {
        self.check()?;
        let jump_off = Term::by_age("jump_off", &self.data, self.jump_off());
        let slope = Term::by_age("slope", &self.data, self.slope());
        Ok(vec![
            jump_off.titled("Starting rate").on_log_scale(),
            slope.titled("Change in log rate per period"),
        ])
    }

    fn forecast(&self, outlook: Outlook) -> Result<Forecast> {
        RecommendedFit::forecast(self, outlook)
    }

    fn frame_layout(&self) -> FrameLayout {
        FrameLayout::RowPerAge
    }

    fn estimates(&self) -> Result<Value> {
        self.check()?;
        Ok(json!({
            "variation": self.variation,
            "jump_off": self.jump_off().to_vec(),
            "slope": self.slope().to_vec(),
        }))
    }
}
