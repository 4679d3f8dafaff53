//! From the underlying rate to the one that will be observed.

use crate::data::Mortality;
use ndarray::{Array1, Array2};

/// The years over which a cohort's change in size from one age to the next is averaged.
const RECENT: usize = 5;

/// Future exposures from the training years alone. Single ages move up their cohorts at recent
/// ratios; grouped ones stay as they last were.
pub(super) fn project_exposure(data: &Mortality, horizon: usize) -> Option<Array2<f64>> {
    let exposure = data.exposure()?;
    let (ages, periods) = exposure.dim();
    let latest = |x: usize| {
        exposure
            .row(x)
            .iter()
            .rev()
            .copied()
            .find(|&e| e > 0.0)
            .unwrap_or(0.0)
    };
    let mut current: Array1<f64> = (0..ages).map(latest).collect();
    let by_cohort = data.step() == 1
        && data
            .ages()
            .iter()
            .all(|age| age.width.is_none_or(|width| width == 1));
    // An open group is fed by its own survivors too.
    let feeding = |column: ndarray::ArrayView1<f64>, x: usize| {
        column[x - 1]
            + if data.ages()[x].width.is_none() {
                column[x]
            } else {
                0.0
            }
    };
    let ratio = |x: usize| {
        let pairs = (periods.saturating_sub(RECENT).max(1)..periods)
            .map(|t| (exposure[[x, t]], feeding(exposure.column(t - 1), x)));
        let (after, before) = pairs
            .filter(|(a, b)| (a + b).is_finite())
            .fold((0.0, 0.0), |sum, (a, b)| (sum.0 + a, sum.1 + b));
        (by_cohort && after > 0.0 && before > 0.0).then(|| after / before)
    };
    let ratios: Vec<Option<f64>> = (0..ages)
        .map(|x| if x == 0 { None } else { ratio(x) })
        .collect();
    let mut projected = Array2::zeros((ages, horizon));
    for mut column in projected.columns_mut() {
        current = (0..ages)
            .map(|x| ratios[x].map_or(current[x], |ratio| ratio * feeding(current.view(), x)))
            .collect();
        column.assign(&current);
    }
    Some(projected)
}

/// The quantile, at normal score `z`, of deaths over exposure when the log rate is normal and
/// deaths are Poisson. The score is shared between the two sources by their variances, and the
/// Poisson part takes a Cornish-Fisher term for its skew.
pub(crate) fn observed_quantile(log_rate: f64, variance: f64, exposure: f64, z: f64) -> f64 {
    let expected = exposure * log_rate.exp();
    if expected.is_nan() || expected <= 0.0 {
        return (log_rate + z * variance.sqrt()).exp();
    }
    let count_share = 1.0 / (1.0 + variance * expected);
    let mean = expected * (z * (variance * (1.0 - count_share)).sqrt()).exp();
    let score = z * count_share.sqrt();
    let deaths = mean + score * mean.sqrt() + (score * score - count_share) / 6.0;
    let bound = match z < 0.0 {
        true if mean.sqrt() < -score / 2.0 => 0.0,
        true => deaths.clamp(0.0, expected),
        false => deaths.max(expected),
    };
    bound / exposure
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::{random::Stream, summary::central_interval};

    #[test]
    fn quantiles_match_a_simulated_poisson_log_normal() {
        let mut stream = Stream::new(1, 0);
        for (expected, spread) in [(8.0, 0.05), (30.0, 0.2), (500.0, 0.04), (5000.0, 0.4)] {
            let mut draw = |_| {
                let mean = expected * f64::exp(spread * stream.normal());
                stream.poisson(mean) + stream.uniform() - 0.5
            };
            let (low, high) =
                central_interval(&mut (0..40_000).map(&mut draw).collect::<Vec<_>>(), 80.0);
            for (z, simulated) in [(-1.2816, low), (1.2816, high)] {
                assert!(
                    (observed_quantile(f64::ln(expected), spread * spread, 1.0, z) - simulated)
                        .abs()
                        < 0.03 * (high - low)
                );
            }
        }
    }
}
