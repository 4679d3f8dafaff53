//! The logistic law of mortality at old ages, and its fit to deaths and exposures.

use super::labels::AgeGroup;
use crate::numeric::summary::logistic;

/// The age from which the law is measured.
const ORIGIN: f64 = 80.0;
/// A typical law, from which the fit starts.
const START: Law = Law {
    intercept: -2.5,
    slope: 0.1,
};
const MOST_STEPS: usize = 200;
/// The fit has converged when a step is smaller than this.
const TOLERANCE: f64 = 1e-10;
/// A step's size is the most that it moves the logit within this many years of age.
const YEARS_IN_SIZE: f64 = 10.0;
/// An open group is followed until this share of its entrants is left, or for this many years.
const LAST_SURVIVORS: f64 = 1e-6;
const MOST_YEARS: u32 = 150;

/// logit m(x) = intercept + slope (x - 80), where m is the hazard at the exact age x.
#[derive(Clone, Copy)]
pub(crate) struct Law {
    pub(crate) intercept: f64,
    pub(crate) slope: f64,
}

/// What was seen in one closed age group.
pub(crate) struct Observation {
    pub(crate) age: AgeGroup,
    pub(crate) deaths: f64,
    pub(crate) exposure: f64,
}

impl Law {
    /// The law of greatest Poisson likelihood, by Fisher scoring, if that converges.
    pub(crate) fn fit(observations: &[Observation]) -> Option<Self> {
        let mut law = START;
        for _ in 0..MOST_STEPS {
            let step = law.scoring_step(observations);
            let size = step.intercept.abs() + YEARS_IN_SIZE * step.slope.abs();
            if !size.is_finite() {
                return None;
            }
            // Far from the optimum a whole step overshoots, so none is larger than 1.
            let damping = size.max(1.0);
            law.intercept += step.intercept / damping;
            law.slope += step.slope / damping;
            if size < TOLERANCE {
                return Some(law);
            }
        }
        None
    }

    /// A closed group's hazard at its middle, or one over the years left on entering an open one.
    pub(crate) fn rate(self, age: AgeGroup) -> f64 {
        match age.width {
            Some(_) => logistic(self.intercept + self.slope * years_past_origin(age)),
            None => 1.0 / self.years_left(age.start),
        }
    }

    fn years_left(self, from: u32) -> f64 {
        let mut years = 0.0;
        let mut alive = 1.0;
        for age in from..from + MOST_YEARS {
            let rate = self.rate(AgeGroup::new(age, 1));
            let lived = alive / (1.0 + 0.5 * rate);
            years += lived;
            alive -= lived * rate;
            if alive < LAST_SURVIVORS {
                break;
            }
        }
        years
    }

    /// The change in each parameter: the inverse of the information, times the score.
    fn scoring_step(self, observations: &[Observation]) -> Self {
        let mut intercept_score = 0.0;
        let mut slope_score = 0.0;
        // The information matrix is [[a, b], [b, c]].
        let (mut a, mut b, mut c) = (0.0, 0.0, 0.0);
        for seen in observations {
            let x = years_past_origin(seen.age);
            let rate = self.rate(seen.age);
            let expected = seen.exposure * rate;
            // The log rate's derivative in the logit is 1 - m.
            let score = (seen.deaths - expected) * (1.0 - rate);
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

/// From exactly 80 to the middle of a closed group.
fn years_past_origin(age: AgeGroup) -> f64 {
    age.middle() + 0.5 - ORIGIN
}
