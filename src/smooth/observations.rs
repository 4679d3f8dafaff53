//! One period's log rates, with their weights.

use crate::data::Mortality;

/// A value and a weight for each age. An age with no usable rate has zero for both.
pub(super) struct Observations {
    pub(super) values: Vec<f64>,
    /// The positive ones average 1, so that a penalty means the same in any size of population.
    pub(super) weights: Vec<f64>,
    /// The number of ages with a usable rate.
    pub(super) used: usize,
}

impl Observations {
    /// The table's column `period`. A log rate's variance is about 1 / deaths, so deaths are the
    /// weights.
    pub(super) fn of(data: &Mortality, period: usize) -> Self {
        let mut values = vec![0.0; data.ages().len()];
        let mut weights = vec![0.0; data.ages().len()];
        let mut used = 0;
        for (age, &rate) in data.rates().column(period).iter().enumerate() {
            let weight = data.deaths().map_or(1.0, |deaths| deaths[[age, period]]);
            if rate > 0.0 && weight > 0.0 {
                values[age] = rate.ln();
                weights[age] = weight;
                used += 1;
            }
        }
        if used > 0 {
            let typical = weights.iter().sum::<f64>() / used as f64;
            for weight in &mut weights {
                *weight /= typical;
            }
        }
        Self {
            values,
            weights,
            used,
        }
    }
}
