//! The recommended forecaster: a state-space model for death counts.
//!
//! log m(x, t) = level(x, t) + shock(x, t) + age(x) + cohort(t - x) + roughness(x, t)
//!
//! The level is smooth in age and wanders in time, along a slope that itself drifts about a
//! long-run value. The shock is a year's passing event, such as a hard winter. Deaths are Poisson
//! about the whole. A Kalman filter weighs each year against the past by its counts, so a large
//! population's forecast starts near its last rates and a small one's from an average of many
//! ages and years. How much each part varies is set by how well the training years predict one another.

mod design;
mod evidence;
mod filter;
mod projection;
mod tuning;

pub use tuning::Variation;

use crate::Result;
use crate::data::Mortality;
use crate::forecast::{Forecast, LogNormal, Outlook};
use design::Design;
use evidence::Evidence;
use filter::State;
use ndarray::Array1;
use projection::Projection;
use serde::{Deserialize, Serialize};

const NAME: &str = "recommended";

/// Options for the recommended forecaster. It takes zeros, gaps and grouped ages as they are. With
/// rates alone it infers each age's noise from the rates' jitter, and is somewhat less accurate.
///
/// ```
/// use graunt::prelude::*;
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// let forecast = Recommended::new().forecast(&women, Outlook::new(10).target(Target::Observed))?;
/// assert!(forecast.lower[[80, 0]] < forecast.rates[[80, 0]]);
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Recommended {
    shock_years: Vec<i32>,
}

impl Recommended {
    /// With every year weighted.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives no weight to these years, such as those of a pandemic or a war.
    pub fn shock_years(self, years: &[i32]) -> Self {
        Self {
            shock_years: years.to_vec(),
        }
    }

    /// Fits three or more evenly spaced periods, of which it uses the last 50.
    pub fn fit(&self, data: &Mortality) -> Result<RecommendedFit> {
        data.check_series(3)?;
        let (evidence, notes) = Evidence::new(data, &self.shock_years)?;
        let (variation, state) = tuning::tune(&Design::new(data), &evidence)
            .map_err(|error| error.within(data.name()))?;
        Ok(RecommendedFit {
            data: notes.into_iter().fold(data.clone(), Mortality::noting),
            variation,
            state,
            implied_exposure: evidence.implied_exposure,
        })
    }

    fn label(&self) -> String {
        NAME.into()
    }
}

super::forecast_by_fitting!(Recommended);

/// The recommended model, filtered to the last year.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RecommendedFit {
    /// The table that was fitted. Its notes record what was assumed.
    pub data: Mortality,
    /// The tuning that the training years chose.
    pub variation: Variation,
    state: State,
    implied_exposure: Option<Array1<f64>>,
}

impl RecommendedFit {
    /// The last year's rates with the noise and that year's shock taken out.
    pub fn jump_off(&self) -> Array1<f64> {
        self.state.log_rates(&Design::new(&self.data)).exp()
    }

    /// The current change in log rate per period, by age. Negative means improvement.
    pub fn slope(&self) -> Array1<f64> {
        self.state.slopes(&Design::new(&self.data))
    }

    /// Forecasts the rates.
    pub fn forecast(&self, outlook: Outlook) -> Result<Forecast> {
        outlook.check(&self.data)?;
        let design = Design::new(&self.data);
        let projection = Projection::new(&design, self.variation, &self.state, outlook)?;
        let (mean, variance) = projection.moments();
        let mut law = LogNormal::new(&self.data, mean, variance);
        if let Some(exposure) = &self.implied_exposure {
            law.exposure = Some(crate::numeric::linalg::outer(
                exposure,
                &vec![1.0; outlook.horizon],
            ));
        }
        law.exposure = law
            .exposure
            .map(|exposure| exposure / self.variation.dispersion);
        Forecast::log_normal(NAME, &self.data, outlook, law, &|stream| {
            projection.path(stream)
        })
    }
}

impl crate::stored::Stored for RecommendedFit {
    const KIND: &'static str = "recommended";

    fn validate(&self) -> crate::Result<()> {
        Ok(())
    }
}
