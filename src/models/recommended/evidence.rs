//! The counts that the filter sees.

use crate::Result;
use crate::data::Mortality;
use crate::message::abbreviated;
use ndarray::{Array1, Array2, Zip, s};

const LATEST_PERIODS: usize = 50;

/// A cell with no weight has no deaths and no exposure.
pub(super) struct Evidence {
    pub(super) deaths: Array2<f64>,
    pub(super) exposure: Array2<f64>,
    pub(super) implied_exposure: Option<Array1<f64>>,
}

impl Evidence {
    /// With notes on what was assumed.
    pub(super) fn new(data: &Mortality, shock_years: &[i32]) -> Result<(Self, Vec<String>)> {
        let first = data.periods().len().saturating_sub(LATEST_PERIODS);
        let mut rates = data.rates().slice(s![.., first..]).to_owned();
        let (mut shocks, mut empty) = (Vec::new(), Vec::new());
        for (mut column, period) in rates
            .columns_mut()
            .into_iter()
            .zip(&data.periods()[first..])
        {
            if shock_years.iter().any(|&year| period.contains(year)) {
                column.fill(f64::NAN);
                shocks.push(period);
            } else if column.iter().all(|rate| rate.is_nan()) {
                empty.push(period);
            }
        }
        if rates
            .columns()
            .into_iter()
            .filter(|column| column.iter().any(|&rate| rate > 0.0))
            .count()
            < 3
        {
            return Err(data.error(
                "fewer than three of its latest periods have deaths and weight",
                "Use other years, or name fewer shock years",
            ));
        }
        let mut notes: Vec<String> = [
            ("Given no weight", shocks),
            ("No data, so passed over", empty),
        ]
        .into_iter()
        .filter(|(_, periods)| !periods.is_empty())
        .map(|(what, periods)| format!("{what}: {}.", abbreviated(periods, 8)))
        .collect();
        let unseen = abbreviated(
            data.ages()
                .iter()
                .zip(rates.rows())
                .filter(|(_, row)| !row.iter().any(|&rate| rate > 0.0))
                .map(|(age, _)| age),
            4,
        );
        notes.extend((!unseen.is_empty()).then(|| {
            format!("No deaths were seen at age {unseen}: the forecast there leans on neighbouring ages.")
        }));
        let implied_exposure = data.exposure().is_none().then(|| implied_exposure(&rates));
        notes.extend(implied_exposure.as_ref().map(|_| {
            "There are no exposures, so each age's noise was inferred from its year-to-year jitter."
                .to_string()
        }));
        let exposure = Array2::from_shape_fn(rates.dim(), |(x, t)| {
            match (data.exposure(), &implied_exposure) {
                (Some(exposure), _) if !rates[[x, t]].is_nan() => exposure[[x, first + t]].max(0.0),
                (_, Some(implied)) if !rates[[x, t]].is_nan() => implied[x],
                _ => 0.0,
            }
        });
        let deaths = Zip::from(&rates)
            .and(&exposure)
            .map_collect(|rate, &exposure| if exposure > 0.0 { rate * exposure } else { 0.0 });
        Ok((
            Self {
                deaths,
                exposure,
                implied_exposure,
            },
            notes,
        ))
    }

    /// A crude log rate around each of these ages, from the first periods that have deaths there.
    pub(super) fn opening_log_rates(&self, rows: &[usize]) -> Array1<f64> {
        let (ages, periods) = self.deaths.dim();
        let around = |x: usize| {
            let mut windows = (0..ages).flat_map(|reach| {
                [3, 10, periods].map(|span| {
                    s![
                        x.saturating_sub(reach)..(x + reach + 1).min(ages),
                        ..span.min(periods)
                    ]
                })
            });
            let window = windows
                .find(|window| self.deaths.slice(window).sum() >= 3.0)
                .unwrap_or(s![0..ages, ..periods]);
            (self.deaths.slice(window).sum() / self.exposure.slice(window).sum()).ln()
        };
        rows.iter().map(|&x| around(x)).collect()
    }
}

/// The exposures at which Poisson noise would make the recent rates jitter as they do: a rate less
/// the mean of its neighbours in time has variance 1.5 m / E.
fn implied_exposure(rates: &Array2<f64>) -> Array1<f64> {
    const RECENT: usize = 20;
    const MOST_DEATHS: f64 = 1e6;
    const FALLBACK_DEATHS: f64 = 1e3;
    let at_age = |row: ndarray::ArrayView1<f64>| {
        let seen: Vec<f64> = row.iter().copied().filter(|rate| !rate.is_nan()).collect();
        let (level, jitter) = seen
            .windows(3)
            .rev()
            .take(RECENT)
            .fold((0.0, 0.0), |(level, jitter), m| {
                (level + m[1], jitter + (m[1] - 0.5 * (m[0] + m[2])).powi(2))
            });
        match row.iter().copied().rfind(|&rate| rate > 0.0) {
            Some(latest) if level > 0.0 => f64::min(1.5 * level / jitter, MOST_DEATHS / latest),
            Some(latest) => FALLBACK_DEATHS / latest,
            None => 0.0,
        }
    };
    rates.rows().into_iter().map(at_age).collect()
}
