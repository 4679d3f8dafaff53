//! The smoother's options, and its pass through a table's periods.

use super::observations::Observations;
use super::poisson::{self, Doubt};
use super::spline::Spline;
use super::{absolute, excess, squares};
use crate::Result;
use crate::data::{AgeGroup, Mortality};
use ndarray::{Array1, Array2};
use serde::{Deserialize, Serialize};

/// The smoothers work in age to this power. It stretches childhood, where the curve bends most.
const AGE_POWER: f64 = 0.4;
/// Fewer ages would leave a cubic nothing to smooth.
const LEAST_AGES: usize = 5;
/// Zero counts tell the Poisson loss the rest, so it needs only enough to fix a straight line.
const LEAST_AGES_WITH_POISSON_DEATHS: usize = 2;
const USUAL_RISING_FROM: u32 = 65;

/// The loss that a [`Smoother`] minimises.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Loss {
    // Saved files use the variants' names.
    /// Weighted least squares on a cubic spline in age^0.4, with the penalty on curvature chosen by
    /// generalised cross-validation. It runs high where deaths are few.
    #[default]
    Squares,
    /// Weighted absolute error, as in Shang's text, with the penalty on the total variation of the
    /// slope in age^0.4 chosen by Schwarz's criterion. It runs high where deaths are few, and can
    /// cut the corner after infancy by a factor of several.
    Absolute,
    /// The Poisson deviance of the deaths, on a cubic spline in age^0.4. It needs counts, and is
    /// the one to use unless you are replicating Shang.
    Poisson,
}

/// Smooths each period's rates over age, on their own.
///
/// Use [`Smoother::poisson`] if the table has counts. [`Smoother::new`] is the smoother of Shang's
/// paper, which **runs high where deaths are few**, as does [`Loss::Absolute`]. Both fit log rates
/// and weight each age by its deaths (or equally, without counts), so an age that had more deaths
/// by chance counts for more, and one that had none counts for nothing.
///
/// The curve f of log rates minimises one of these, and may not fall at old ages:
///
/// ```text
/// Loss::Squares    Σ w(i) (y(i) - f(u(i)))²  +  λ ∫ f''(u)² du
/// Loss::Absolute   Σ w(i) |y(i) - f(u(i))|   +  λ Σ |change in the slope of f at u(i)|
/// Loss::Poisson    2 Σ (E(i) exp f(u(i)) - D(i) f(u(i)))  +  λ ∫ f''(u)² du
/// ```
///
/// For age group i, D(i) is the deaths, E(i) the exposure, y(i) the log rate, u(i) its middle age
/// to the power 0.4, and w(i) its weight, scaled so that the positive ones average 1. An age with
/// no data takes the curve's value. The penalty λ is chosen for each period.
///
/// - With squares, f is a cubic spline on up to 30 knots. λ minimises the generalised
///   cross-validation score of the unconstrained fit, from e⁻¹⁴ to e⁸.
/// - With absolute errors, f is straight between ages. λ is the power of two, from 2⁻¹⁶ to 2³, that
///   minimises Schwarz's criterion.
/// - With the Poisson loss, f is the same spline, and the fitted deaths add up to the observed.
///   λ is half of the power of two, from 2⁻¹² to 2, that maximises the restricted likelihood of
///   the unconstrained fit. An open group stands at an age typical of its members: 91 for 85+.
///   Like any smoother it rounds off sharp features: in a population of 150,000, a steep accident
///   hump can be a fifth too low, and the ages beside it as much too high.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | [`loss`](Self::loss) | [`Loss::Squares`] | any [`Loss`] |
/// | [`rising_from`](Self::rising_from) | 65 | any age; past the last, the curve is free |
///
/// [`smooth`](Self::smooth) gives the errors.
///
/// ```
/// use graunt::prelude::*;
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// let smooth = Smoother::poisson().smooth(&women)?;
/// assert!(smooth.rates().iter().all(|&rate| rate > 0.0));
/// assert!(!smooth.has_warning());
/// assert!(Smoother::new().smooth(&women)?.has_warning());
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
    /// The paper's least squares, rising from 65. It runs high where deaths are few.
    pub fn new() -> Self {
        Self::default()
    }

    /// Poisson likelihood, rising from 65. It needs deaths and exposures.
    pub fn poisson() -> Self {
        Self::new().loss(Loss::Poisson)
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
    /// They gain a warning too:
    /// - with squares or absolute errors, if the table has counts, and in some band of ages the
    ///   curves imply more deaths than occurred, by over 5% and beyond sampling error;
    /// - with the Poisson loss, if deaths are so few that a rate could be out by a factor of 30.
    ///   An excess of deaths where its curve may not fall gets a note.
    ///
    /// # Errors
    /// - If the table has fewer than five ages, or the loss is Poisson and it has no counts.
    /// - If a period has no data, or has deaths at fewer than five ages (two, for Poisson).
    /// - If a period's values are so extreme that its equations are singular, or that its curve
    ///   overflows.
    pub fn smooth(&self, data: &Mortality) -> Result<Mortality> {
        data.check_no_empty_period()?;
        let points = self.points(data)?;
        self.check_counts(data)?;
        let ages = data.ages();
        let first_rising = ages.partition_point(|age| age.start < self.rising_from);
        let spline = Spline::new(&points, first_rising);

        let mut smoothed = Array2::zeros(data.rates().dim());
        let mut doubt = Doubt::default();
        for (t, period) in data.periods().iter().enumerate() {
            let observed = Observations::of(data, t);
            let least = self.least_ages_with_deaths();
            if observed.used < least {
                let problem = format!(
                    "{} age(s) have deaths{}, and smoothing needs {least}",
                    observed.used,
                    period.when()
                );
                return Err(data.error(
                    problem,
                    "Use more ages, or pool periods with `pool_periods`",
                ));
            }
            let fitted = match self.loss {
                Loss::Squares => squares::fit(&spline, &observed),
                Loss::Absolute => absolute::fit(&points, &observed, first_rising),
                Loss::Poisson => poisson::fit(&spline, data, t, &mut doubt),
            };
            let mut curve = fitted.map_err(|error| error.within(data.column_name(t)))?;
            // The solvers meet the constraint only to rounding.
            for age in first_rising + 1..curve.len() {
                curve[age] = curve[age].max(curve[age - 1]);
            }
            let rates = Array1::from(curve).mapv_into(f64::exp);
            if rates.iter().any(|&rate| !rate.is_finite() || rate == 0.0) {
                let problem = format!("the smooth curve for {period} overflows");
                return Err(
                    data.error(problem, "Keep the ages that have deaths with `select_ages`")
                );
            }
            smoothed.column_mut(t).assign(&rates);
        }
        let messages = match self.loss {
            Loss::Squares | Loss::Absolute => {
                [None, excess::warning(data, &smoothed, self.rising_from)]
            }
            Loss::Poisson => [
                excess::note(data, &smoothed, self.rising_from),
                doubt.warning(data),
            ],
        };
        let table = data.with_rates(smoothed);
        let table = table.noting("Rates were smoothed over age.");
        Ok(table.with_messages(messages.into_iter().flatten().collect()))
    }

    /// Whether it fits log rates, and so runs high where deaths are few.
    pub(crate) fn runs_high(&self) -> bool {
        self.loss != Loss::Poisson
    }

    /// Where each of a table's ages stands on the curve's axis, if there are enough to smooth.
    pub(super) fn points(&self, data: &Mortality) -> Result<Vec<f64>> {
        if data.ages().len() < LEAST_AGES {
            let count = data.ages().len();
            let problem = format!("{count} age(s) have deaths, and smoothing needs {LEAST_AGES}");
            return Err(data.error(problem, "Use more ages"));
        }
        Ok(data.ages().iter().map(|&age| self.point(age)).collect())
    }

    fn check_counts(&self, data: &Mortality) -> Result<()> {
        if self.loss == Loss::Poisson && data.deaths().is_none() {
            return Err(data.error(
                "it has only rates, and the Poisson smoother needs deaths and exposures",
                "Read the counts too, or use `loss(Loss::Squares)`",
            ));
        }
        Ok(())
    }

    fn least_ages_with_deaths(&self) -> usize {
        match self.loss {
            Loss::Squares | Loss::Absolute => LEAST_AGES,
            Loss::Poisson => LEAST_AGES_WITH_POISSON_DEATHS,
        }
    }

    /// Where an age group stands on the curve's axis.
    fn point(&self, group: AgeGroup) -> f64 {
        let age = match self.loss {
            Loss::Squares | Loss::Absolute => group.middle(),
            Loss::Poisson => poisson::typical_age(group),
        };
        age.powf(AGE_POWER)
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
