//! The exact ARMA likelihood of a series with missing values.
//!
//! Each missing value holds a guess, whose error is the coefficient of a regressor. Integrating the
//! coefficients out leaves the likelihood of the known values, whatever the guesses were: see Gómez,
//! Maravall and Peña (1999), *Journal of Econometrics* 88.

use super::likelihood::{in_every_lane, whiten};
use crate::numeric::lanes::Lanes;
use crate::numeric::linalg::add_scaled;
use crate::numeric::summary::differences;

/// The missing values of a series.
#[derive(Clone)]
pub(super) struct Gaps {
    /// Where they are, before differencing.
    pub(super) places: Vec<usize>,
    /// The effect of a unit error in each on the differenced series.
    effects: Vec<Vec<f64>>,
}

/// Generalised least squares on the effects, for one ARMA model in each lane.
struct Regression {
    /// The error in each guess.
    errors: Vec<Lanes>,
    /// The sum of squared standardised innovations that is left.
    squares: Lanes,
    /// Of the series' covariance, plus that of the errors' information.
    log_determinant: Lanes,
}

impl Gaps {
    /// Those of a series that is differenced this many times.
    pub(super) fn new(known: &[bool], times_differenced: usize) -> Self {
        let places: Vec<usize> = (0..known.len()).filter(|&t| !known[t]).collect();
        let effect = |&place: &usize| {
            let mut effect = vec![0.0; known.len()];
            effect[place] = 1.0;
            for _ in 0..times_differenced {
                effect = differences(&effect);
            }
            effect
        };
        Self {
            effects: places.iter().map(effect).collect(),
            places,
        }
    }

    /// As [`likelihood::exact`](super::likelihood::exact), per known value.
    pub(super) fn exact(
        &self,
        differenced: &[f64],
        partials: &[Lanes],
        theta: &[Lanes],
        mean: Lanes,
    ) -> Lanes {
        let fit = self.regress(differenced, partials, theta, mean);
        let n = Lanes::all((differenced.len() - self.places.len()) as f64);
        Lanes::all(0.5) * ((fit.squares / n).map(f64::ln) + fit.log_determinant / n)
    }

    /// Replaces each guess with its mean given the known values, before and after differencing.
    pub(super) fn correct(
        &self,
        series: &mut [f64],
        differenced: &mut [f64],
        partials: &[f64],
        theta: &[f64],
        mean: f64,
    ) {
        let [partials, theta] = [partials, theta].map(in_every_lane);
        let fit = self.regress(differenced, &partials, &theta, Lanes::all(mean));
        for ((&place, effect), error) in self.places.iter().zip(&self.effects).zip(fit.errors) {
            series[place] -= error.first();
            add_scaled(differenced, -error.first(), effect);
        }
    }

    /// By modified Gram-Schmidt on the whitened effects.
    fn regress(
        &self,
        differenced: &[f64],
        partials: &[Lanes],
        theta: &[Lanes],
        mean: Lanes,
    ) -> Regression {
        let (mut left, mut log_determinant) = whiten(differenced, partials, theta, mean);
        let mut basis: Vec<Vec<Lanes>> = Vec::new();
        // How much of each earlier vector of the basis each effect holds.
        let mut shares: Vec<Vec<Lanes>> = Vec::new();
        let mut errors = Vec::new();
        for effect in &self.effects {
            let (mut vector, _) = whiten(effect, partials, theta, Lanes::ZERO);
            shares.push(basis.iter().map(|b| project_out(&mut vector, b)).collect());
            log_determinant = log_determinant + inner(&vector, &vector).map(f64::ln);
            errors.push(project_out(&mut left, &vector));
            basis.push(vector);
        }
        // From coefficients of the basis to those of the effects.
        for later in (0..errors.len()).rev() {
            for earlier in 0..later {
                errors[earlier] = errors[earlier] - shares[later][earlier] * errors[later];
            }
        }
        Regression {
            errors,
            squares: inner(&left, &left),
            log_determinant,
        }
    }
}

fn inner(a: &[Lanes], b: &[Lanes]) -> Lanes {
    a.iter()
        .zip(b)
        .fold(Lanes::ZERO, |sum, (&a, &b)| sum + a * b)
}

/// Takes from `vector` its part along `direction`, and returns that multiple of it.
fn project_out(vector: &mut [Lanes], direction: &[Lanes]) -> Lanes {
    let multiple = inner(vector, direction) / inner(direction, direction);
    for (value, &along) in vector.iter_mut().zip(direction) {
        *value = *value - multiple * along;
    }
    multiple
}
