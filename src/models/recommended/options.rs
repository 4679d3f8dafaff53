//! The recommended forecaster's options.

pub(super) const NAME: &str = "recommended";

/// The recommended forecaster. It takes zeros, gaps and grouped ages as they are.
///
/// ```text
/// deaths(x, t) ~ Poisson(exposure(x, t) m(x, t))
/// log m(x, t) = level(x, t) + shock(x, t) + age(x) + cohort(t - x) + roughness(x, t)
/// level(x, t + 1) = level(x, t) + slope(x, t) + step(x, t)
/// ```
///
/// m is the death rate at age x in period t. The level is smooth in age, and wanders along a slope
/// that itself drifts about a long-run value. The shock is a year's passing event, such as a hard
/// winter. The last three terms belong to one age, one cohort and one cell.
///
/// A Kalman filter weighs each year against the past by its counts, so a large population's
/// forecast starts near its last rates, and a small one's from an average of many ages and years.
/// How much each part varies is set by how well the training years predict one another: see
/// [`Variation`](crate::models::recommended::Variation). With rates alone it infers each age's noise
/// from the rates' jitter, and is somewhat less accurate. Where deaths run out at the oldest ages,
/// the forecast follows a logistic curve from the last age that has enough, with wider intervals.
///
/// | Option | Default |
/// |---|---|
/// | [`shock_years`](Self::shock_years) | None |
///
/// # Errors
/// See [`fit`](Self::fit).
///
/// # Reference
/// The model is this library's own. For filters of counts, see Durbin and Koopman (2012), *Time
/// Series Analysis by State Space Methods*, 2nd edition.
///
/// # Example
/// ```
/// use graunt::prelude::*;
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// let forecast = Recommended::new().forecast(&women, Outlook::new(10).target(Target::Observed))?;
/// assert!(forecast.lower[[80, 0]] < forecast.rates[[80, 0]]);
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Recommended {
    pub(super) shock_years: Vec<i32>,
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
}
