//! Heligman and Pollard's eight-parameter curve, the paper's rival for its mean.

use crate::data::{AgeGroup, PanelArray};
use crate::numeric::optimise::least_squares;
use crate::numeric::summary::logistic;
use crate::numeric::tensor::shaped;
use crate::{Error, Result};
use ndarray::ArrayD;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The odds of dying within a year at age x: A^((x + B)^C) + D exp(-E (log x - log F)²) + G Hˣ.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HeligmanPollard {
    /// A to H.
    pub parameters: [f64; 8],
    /// Whether the search had stopped gaining.
    pub converged: bool,
}

impl HeligmanPollard {
    /// Least squares on log rates, at each group's middle age, from a typical modern curve.
    pub fn fit(ages: &[AgeGroup], log_rates: &[f64]) -> Result<Self> {
        if ages.len() != log_rates.len()
            || ages.len() <= 8
            || log_rates.iter().any(|value| !value.is_finite())
        {
            return Err(Error::data(
                "Heligman-Pollard",
                "the curve is short or has gaps",
                "Give one finite log rate for each of nine or more ages",
            ));
        }
        // Free coordinates keep A to C in (0, 1), the hump between 10 and 40, and the rest positive.
        let from_free = |z: &[f64]| {
            [
                logistic(z[0]),
                logistic(z[1]),
                logistic(z[2]),
                z[3].exp(),
                z[4].exp(),
                10.0 + 30.0 * logistic(z[5]),
                z[6].exp(),
                1.0 + z[7].exp(),
            ]
        };
        let errors = |z: &[f64]| {
            let curve = Self {
                parameters: from_free(z),
                converged: false,
            };
            ages.iter()
                .zip(log_rates)
                .map(|(age, seen)| curve.log_rate(age.middle()) - seen)
                .collect()
        };
        let (free, _, converged) =
            least_squares(errors, &[-6.5, -3.5, -2.0, -7.5, 2.0, -0.6, -10.0, -2.3]);
        Ok(Self {
            parameters: from_free(&free),
            converged,
        })
    }

    /// The fitted log rates of a complete array, each curve on its own.
    pub fn fit_curves(array: &PanelArray) -> Result<ArrayD<f64>> {
        let fit = |curve: &[f64]| {
            Self::fit(&array.ages, curve).map(|fit| {
                array
                    .ages
                    .iter()
                    .map(|age| fit.log_rate(age.middle()))
                    .collect::<Vec<_>>()
            })
        };
        let curves: Vec<Vec<f64>> = super::complete(&array.values)?
            .par_chunks(array.ages.len().max(1))
            .map(fit)
            .collect::<Result<_>>()?;
        Ok(shaped(array.values.shape(), curves.concat()))
    }

    /// The log of the constant hazard that gives those odds.
    pub fn log_rate(&self, age: f64) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.parameters;
        let hump = if age > 0.0 {
            d * (-e * (age / f).ln().powi(2)).exp()
        } else {
            0.0
        };
        (a.powf((age + b).powf(c)) + hump + g * h.powf(age))
            .ln_1p()
            .ln()
    }
}
