//! A fitted model of improvements, and its forecasts.

use super::Improvement;
use super::bootstrap::Bootstrap;
use super::improvement::{LARGEST, apply_improvement};
use crate::Result;
use crate::data::Mortality;
use crate::forecast::{Forecast, Outlook};
use crate::numeric::{random::Stream, summary::central_interval};
use crate::series::ArimaFit;
use ndarray::{Array1, Array2, Axis};
use serde::{Deserialize, Serialize};

/// z(x, t) = mean(x) + Σ component(x) score(t) + residual(x, t).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ImprovementFit {
    pub(super) options: Improvement,
    /// The table that was fitted. Its notes record any zeros filled.
    pub data: Mortality,
    /// The mean improvement of each age.
    pub mean: Array1<f64>,
    /// Ages by components, each of length 1.
    pub components: Array2<f64>,
    /// Components by years.
    pub scores: Array2<f64>,
    /// All eigenvalues, largest first.
    pub eigenvalues: Array1<f64>,
    /// The bandwidth; 1 for static components.
    pub bandwidth: f64,
    /// Each score's time-series model.
    pub models: Vec<ArimaFit>,
    /// Raw improvements less fitted ones, ages by years.
    pub residuals: Array2<f64>,
}

impl ImprovementFit {
    /// Forecasts the rates. The intervals are always for the rate that will be observed.
    pub fn forecast(&self, outlook: Outlook) -> Result<Forecast> {
        outlook.check(&self.data)?;
        let bootstrap = Bootstrap::new(self, outlook.horizon)?;
        let central =
            self.components.dot(&bootstrap.central_scores) + self.mean.view().insert_axis(Axis(1));
        let mut clamped = central.iter().filter(|z| z.abs() > LARGEST).count();
        let rates = self.compound(central);

        let (mut lower, mut upper) = (rates.clone(), rates.clone());
        let draws = self.options.replications;
        let walks = bootstrap.start(draws, &mut Stream::new(outlook.seed, usize::MAX))?;
        let mut current: Vec<f64> = self
            .last_rates()
            .flat_map(|rate| std::iter::repeat_n(rate, draws))
            .collect();
        let mut sorted = vec![0.0; draws];
        for h in 0..outlook.horizon {
            for (x, (drawn, z)) in current
                .chunks_mut(draws)
                .zip(walks.improvements(h).rows())
                .enumerate()
            {
                clamped += z.iter().filter(|z| z.abs() > LARGEST).count();
                drawn
                    .iter_mut()
                    .zip(z)
                    .for_each(|(rate, &z)| *rate = apply_improvement(*rate, z));
                sorted.copy_from_slice(drawn);
                let (low, high) = central_interval(&mut sorted, outlook.level);
                (lower[[x, h]], upper[[x, h]]) = (low.min(rates[[x, h]]), high.max(rates[[x, h]]));
            }
        }
        let mut forecast = Forecast::new(
            &self.options.label(),
            &self.data,
            outlook,
            rates,
            lower,
            upper,
        )?
        .only_observed();
        if clamped > 0 {
            forecast.notes.push(format!(
                "{clamped} of {} simulated improvements were clamped to ±{LARGEST}.",
                current.len() * outlook.horizon
            ));
        }
        forecast.with_paths(outlook, &|stream| self.compound(bootstrap.path(stream)))
    }

    fn last_rates(&self) -> impl Iterator<Item = f64> {
        self.data
            .rates()
            .column(self.data.periods().len() - 1)
            .into_iter()
            .copied()
    }

    /// Turns a path of improvements into rates.
    fn compound(&self, mut path: Array2<f64>) -> Array2<f64> {
        for (row, mut rate) in path.rows_mut().into_iter().zip(self.last_rates()) {
            for cell in row {
                rate = apply_improvement(rate, *cell);
                *cell = rate;
            }
        }
        path
    }
}

impl crate::stored::Stored for ImprovementFit {
    const KIND: &'static str = "improvement";

    fn validate(&self) -> crate::Result<()> {
        Ok(())
    }
}
