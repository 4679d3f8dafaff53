//! The smoother's options, and its pass through a table's periods.

use super::absolute;
use super::observations::Observations;
use super::squares::Spline;
use crate::Result;
use crate::data::Mortality;
use ndarray::{Array1, Array2};
use serde::{Deserialize, Serialize};

/// Both smoothers work in age to this power. It stretches childhood, where the curve bends most.
const AGE_POWER: f64 = 0.4;
/// Fewer ages would leave a cubic nothing to smooth.
const LEAST_AGES: usize = 5;
const USUAL_RISING_FROM: u32 = 65;

/// The loss that a [`Smoother`] minimises.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Loss {
    // Saved files use the variants' names.
    /// Weighted least squares on a cubic spline in age^0.4, with the penalty on curvature chosen by
    /// generalised cross-validation.
    #[default]
    Squares,
    /// Weighted absolute error, as in Shang's text, with the penalty on the total variation of the
    /// slope in age^0.4 chosen by Schwarz's criterion.
    Absolute,
}

/// Smooths each period's log rates on their own, weighting each age by its deaths (or equally,
/// without counts). Zero and missing rates get no weight, and take the curve's value.
///
/// The curve f minimises one of these, and may not fall at old ages:
///
/// ```text
/// Loss::Squares    Σ w(i) (y(i) - f(u(i)))²  +  λ ∫ f''(u)² du
/// Loss::Absolute   Σ w(i) |y(i) - f(u(i))|   +  λ Σ |change in the slope of f at u(i)|
/// ```
///
/// For age group i, y(i) is the log rate, u(i) is its middle age to the power 0.4, and w(i) is its
/// weight, scaled so that the positive ones average 1. The penalty λ is chosen for each period.
///
/// - With squares, f is a cubic spline on up to 30 knots. λ minimises the generalised
///   cross-validation score of the unconstrained fit, from e⁻¹⁴ to e⁸.
/// - With absolute errors, f is straight between ages. λ is the power of two, from 2⁻¹⁶ to 2³, that
///   minimises Schwarz's criterion.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | [`loss`](Self::loss) | [`Loss::Squares`] | either [`Loss`] |
/// | [`rising_from`](Self::rising_from) | 65 | any age; past the last, the curve is free |
///
/// [`smooth`](Self::smooth) gives the errors.
///
/// ```
/// use graunt::prelude::*;
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// let smooth = Smoother::new().smooth(&women)?;
/// assert!(smooth.rates().iter().all(|&rate| rate > 0.0));
/// # Ok::<(), graunt::Error>(())
/// ```
///
/// # References
/// - Hyndman and Ullah (2007). Robust forecasting of mortality and fertility rates: a functional
///   data approach. *Computational Statistics & Data Analysis* 51, 4942-4956.
/// - Shang (2019). Dynamic principal component regression: application to age-specific mortality
///   forecasting. Manuscript, Australian National University.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "StoredSmoother", from = "StoredSmoother")]
#[non_exhaustive]
pub struct Smoother {
    loss: Loss,
    rising_from: u32,
}

impl Default for Smoother {
    fn default() -> Self {
        Self {
            loss: Loss::Squares,
            rising_from: USUAL_RISING_FROM,
        }
    }
}

impl Smoother {
    /// Least squares, rising from 65.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the loss.
    pub fn loss(self, loss: Loss) -> Self {
        Self { loss, ..self }
    }

    /// Sets the age from which the curve may not fall.
    pub fn rising_from(self, age: u32) -> Self {
        Self {
            rising_from: age,
            ..self
        }
    }

    /// The smoothed rates, without counts. They keep the table's messages, and gain a note.
    ///
    /// # Errors
    /// - If a period has no data, or has deaths at fewer than five ages.
    /// - If a period's values are so extreme that its equations are singular, or that its curve
    ///   overflows.
    pub fn smooth(&self, data: &Mortality) -> Result<Mortality> {
        data.check_no_empty_period()?;
        let ages = data.ages();
        if ages.len() < LEAST_AGES {
            let count = ages.len();
            let problem = format!("{count} age(s) have deaths, and smoothing needs {LEAST_AGES}");
            return Err(data.error(problem, "Use more ages"));
        }
        let points: Vec<f64> = ages
            .iter()
            .map(|age| age.middle().powf(AGE_POWER))
            .collect();
        let first_rising = ages.partition_point(|age| age.start < self.rising_from);
        let spline = Spline::new(&points, first_rising);

        let mut smoothed = Array2::zeros(data.rates().dim());
        for (t, period) in data.periods().iter().enumerate() {
            let observed = Observations::of(data, t);
            if observed.used < LEAST_AGES {
                let problem = format!(
                    "{} age(s) have deaths in {period}, and smoothing needs {LEAST_AGES}",
                    observed.used
                );
                return Err(data.error(
                    problem,
                    "Use more ages, or pool periods with `pool_periods`",
                ));
            }
            let fitted = match self.loss {
                Loss::Squares => spline.fit(&observed),
                Loss::Absolute => absolute::fit(&points, &observed, first_rising),
            };
            let mut curve =
                fitted.map_err(|error| error.within(format!("{} in {period}", data.name())))?;
            // The solvers meet the constraint only to rounding.
            for age in first_rising + 1..curve.len() {
                curve[age] = curve[age].max(curve[age - 1]);
            }
            let rates = Array1::from(curve).mapv_into(f64::exp);
            if rates.iter().any(|rate| !rate.is_finite()) {
                let problem = format!("the smooth curve for {period} overflows");
                return Err(
                    data.error(problem, "Keep the ages that have deaths with `select_ages`")
                );
            }
            smoothed.column_mut(t).assign(&rates);
        }
        let table = data.with_rates(smoothed);
        Ok(table.noting("Rates were smoothed over age."))
    }
}

/// A [`Smoother`] as saved files hold it. Its names and their order must not change.
///
/// Every loss and every age can be used, so the fields' types are all the validation that it needs.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Smoother")]
struct StoredSmoother {
    loss: Loss,
    rising_from: u32,
}

impl From<Smoother> for StoredSmoother {
    fn from(smoother: Smoother) -> Self {
        Self {
            loss: smoother.loss,
            rising_from: smoother.rising_from,
        }
    }
}

impl From<StoredSmoother> for Smoother {
    fn from(stored: StoredSmoother) -> Self {
        Self {
            loss: stored.loss,
            rising_from: stored.rising_from,
        }
    }
}
