//! Smooth curves of log rate against age that never fall from 65 on.

mod absolute;
mod basis;
mod squares;

use crate::Result;
use crate::data::Mortality;
use ndarray::{Array1, Array2};
use serde::{Deserialize, Serialize};

/// Both smoothers work in age to this power. It stretches childhood, where the curve bends most.
const AGE_POWER: f64 = 0.4;

/// The loss that a [`Smoother`] minimises.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Loss {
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
/// ```
/// use graunt::prelude::*;
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// let smooth = Smoother::new().smooth(&women)?;
/// assert!(smooth.rates().iter().all(|&rate| rate > 0.0));
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Smoother {
    loss: Loss,
    rising_from: u32,
}

impl Default for Smoother {
    fn default() -> Self {
        Self {
            loss: Loss::Squares,
            rising_from: 65,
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

    /// The smoothed rates, without counts.
    pub fn smooth(&self, data: &Mortality) -> Result<Mortality> {
        const LEAST_AGES: usize = 5;
        data.check_no_empty_period()?;
        let too_few = |count: usize, when: String| {
            data.error(
                format!("{count} age(s) have deaths{when}, and smoothing needs {LEAST_AGES}"),
                "Use more ages, or pool periods",
            )
        };
        let ages: Vec<f64> = data
            .ages()
            .iter()
            .map(|age| age.middle().powf(AGE_POWER))
            .collect();
        if ages.len() < LEAST_AGES {
            return Err(too_few(ages.len(), String::new()));
        }
        let first_rising = data
            .ages()
            .partition_point(|age| age.start < self.rising_from);
        let spline = squares::Spline::new(&ages, first_rising);
        let mut smoothed = Array2::zeros(data.rates().dim());
        for (t, mut column) in smoothed.columns_mut().into_iter().enumerate() {
            let cell = |(x, &rate): (usize, &f64)| match data
                .deaths()
                .map_or(1.0, |deaths| deaths[[x, t]])
            {
                weight if rate > 0.0 && weight > 0.0 => (rate.ln(), weight),
                _ => (0.0, 0.0),
            };
            let (values, mut weights): (Vec<f64>, Vec<f64>) =
                data.rates().column(t).iter().enumerate().map(cell).unzip();
            let used = weights.iter().filter(|&&weight| weight > 0.0).count();
            if used < LEAST_AGES {
                return Err(too_few(used, format!(" in {}", data.periods()[t])));
            }
            let typical = weights.iter().sum::<f64>() / used as f64;
            weights.iter_mut().for_each(|weight| *weight /= typical);
            let curve = match self.loss {
                Loss::Squares => spline.fit(&values, &weights, used),
                Loss::Absolute => absolute::fit(&ages, &values, &weights, used, first_rising),
            };
            let mut curve = curve.map_err(|error| {
                error.within(format!("{} in {}", data.name(), data.periods()[t]))
            })?;
            // The solvers meet the constraint only to rounding.
            (first_rising + 1..curve.len()).for_each(|x| curve[x] = curve[x].max(curve[x - 1]));
            column.assign(&Array1::from(curve).mapv_into(f64::exp));
        }
        Ok(data
            .with_rates(smoothed)
            .noting("Rates were smoothed over age."))
    }
}
