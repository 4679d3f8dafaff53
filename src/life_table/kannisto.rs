//! Kannisto's logistic curve for the rates at the oldest ages.

use crate::message::{Message, Noted};
use crate::numeric::summary::logistic;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

/// The age from which the curve is fitted and measured.
pub(super) const FIRST_FITTED_AGE: u32 = 80;

/// A typical curve, from which the fit starts.
const START: Kannisto = Kannisto {
    intercept: -2.5,
    slope: 0.1,
};
const MOST_STEPS: usize = 200;
/// The fit has converged when a step is smaller than this.
const TOLERANCE: f64 = 1e-10;
/// A step's size is the most that it moves the logit within this many years of age.
const YEARS_IN_SIZE: f64 = 10.0;

/// Kannisto's curve for the death rate at the oldest ages.
///
/// ```text
/// logit m(x) = intercept + slope (x + ½ - 80)
/// D(x) ~ Poisson(E(x) m(x))
/// ```
///
/// Here m is the rate at the single age x, D the deaths and E the exposure. It has no options.
///
/// # References
/// Thatcher, Kannisto and Vaupel (1998). *The Force of Mortality at Ages 80 to 120*. Odense
/// University Press.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Kannisto {
    /// The logit of the hazard at exactly 80.
    pub intercept: f64,
    /// Its rise per year of age.
    pub slope: f64,
}

impl Kannisto {
    /// Fits deaths and exposures at ages 80, 81, … by maximum likelihood, with Fisher scoring.
    /// An age that either list lacks, or gives as NaN, is passed over.
    ///
    /// # Errors
    /// If the fit hasn't converged in 200 steps, as when fewer than two ages have deaths.
    pub fn fit(deaths: &[f64], exposure: &[f64]) -> Result<Self> {
        let mut curve = START;
        for _ in 0..MOST_STEPS {
            let step = curve.scoring_step(deaths, exposure);
            let size = step.intercept.abs() + YEARS_IN_SIZE * step.slope.abs();
            // Far from the optimum a whole step overshoots, so none is larger than 1.
            let damping = size.max(1.0);
            curve.intercept += step.intercept / damping;
            curve.slope += step.slope / damping;
            if size < TOLERANCE {
                return Ok(curve);
            }
        }
        Err(Error::data(
            "ages 80 and over",
            "the Kannisto curve has no best fit",
            "Pool more years with `pool_periods`, so that several ages have deaths",
        ))
    }

    /// The rate at a single age. It is from 0 to 1 whenever both fields are finite, as a fit's are.
    /// A field that has been set to NaN gives NaN, a missing rate.
    pub fn rate(&self, age: u32) -> f64 {
        logistic(self.intercept + self.slope * years_past_80(age))
    }

    /// The change in each parameter: the inverse of the information, times the score.
    fn scoring_step(&self, deaths: &[f64], exposure: &[f64]) -> Self {
        let mut intercept_score = 0.0;
        let mut slope_score = 0.0;
        // The information matrix is [[a, b], [b, c]].
        let (mut a, mut b, mut c) = (0.0, 0.0, 0.0);
        for (age, (&deaths, &exposure)) in (FIRST_FITTED_AGE..).zip(deaths.iter().zip(exposure)) {
            if (deaths + exposure).is_nan() {
                continue;
            }
            let x = years_past_80(age);
            let rate = self.rate(age);
            let expected = exposure * rate;
            // The log rate's derivative in the logit is 1 - m.
            let score = (deaths - expected) * (1.0 - rate);
            let weight = expected * (1.0 - rate).powi(2);
            intercept_score += score;
            slope_score += score * x;
            a += weight;
            b += weight * x;
            c += weight * x * x;
        }
        let determinant = a * c - b * b;
        Self {
            intercept: (c * intercept_score - b * slope_score) / determinant,
            slope: (a * slope_score - b * intercept_score) / determinant,
        }
    }
}

/// The curve is fitted to plain numbers, which have no messages to pass on.
impl Noted for Kannisto {
    fn messages(&self) -> Vec<Message> {
        Vec::new()
    }
}

/// From exactly 80 to the middle of a single age.
fn years_past_80(age: u32) -> f64 {
    f64::from(age) + 0.5 - f64::from(FIRST_FITTED_AGE)
}
