//! The forecast that any other must beat.

use crate::Result;
use crate::data::Mortality;
use crate::forecast::{Forecast, Forecaster, Outlook};
use crate::numeric::summary::{mean, normal_half_width};
use ndarray::Array2;

const RECENT_CHANGES: usize = 15;

/// Repeats each age's latest observed rate. The intervals are normal, with the root mean square of
/// that age's last 15 changes over the same number of years, and are cut at zero.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct NoChange;

impl NoChange {
    /// It has no options.
    pub fn new() -> Self {
        Self
    }
}

impl Forecaster for NoChange {
    fn name(&self) -> String {
        "no-change".into()
    }

    fn forecast(&self, data: &Mortality, outlook: Outlook) -> Result<Forecast> {
        outlook.check(data)?;
        data.check_series(2)?;
        let shape = (data.ages().len(), outlook.horizon);
        let (mut rates, mut spread) = (Array2::zeros(shape), Array2::zeros(shape));
        for (x, row) in data.rates().rows().into_iter().enumerate() {
            let seen: Vec<f64> = row.iter().copied().filter(|rate| !rate.is_nan()).collect();
            if seen.len() < 2 {
                return Err(data.error(
                    format!("age {} has fewer than two rates", data.ages()[x]),
                    "Pool or drop it (--max-age, --ages)",
                ));
            }
            rates.row_mut(x).fill(seen[seen.len() - 1]);
            for h in 1..=outlook.horizon {
                let lag = h.min(seen.len() / 2);
                let squares: Vec<f64> = seen
                    .windows(lag + 1)
                    .rev()
                    .take(RECENT_CHANGES)
                    .map(|run| (run[lag] - run[0]).powi(2))
                    .collect();
                spread[[x, h - 1]] = (mean(&squares) * h as f64 / lag as f64).sqrt();
            }
        }
        let at = |z: f64| (&rates + &(&spread * z)).mapv_into(|rate: f64| rate.max(0.0));
        let z = normal_half_width(outlook.level);
        let mut forecast =
            Forecast::new(&self.name(), data, outlook, rates.clone(), at(-z), at(z))?
                .only_observed();
        if data
            .rates()
            .column(data.periods().len() - 1)
            .iter()
            .any(|rate| rate.is_nan())
        {
            forecast
                .notes
                .push("Where the last rate is missing, the latest before it is repeated.".into());
        }

        forecast.with_paths(outlook, &|stream| at(stream.normal()))
    }
}
