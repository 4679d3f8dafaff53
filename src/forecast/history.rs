//! What a table's recent years say, in a form that noise and gaps don't upset.

use crate::data::{AgeGroup, Mortality};
use ndarray::{Array1, ArrayView1};
use std::ops::Range;

/// The present is this many years, and a trend is taken over this many.
const RECENT_YEARS: i32 = 5;
const TREND_YEARS: i32 = 30;
const BAND_WIDTH: u32 = 10;

pub(super) struct History<'a> {
    data: &'a Mortality,
    /// The columns of the present: the last five years that have data, and at least two periods.
    recent: Vec<usize>,
    /// As many columns, from the start of the trend.
    early: Vec<usize>,
    /// Each age's mean rate in the present; NaN if it has none.
    pub(super) rates: Array1<f64>,
}

/// One band of ages in the present.
pub(super) struct Band {
    pub(super) rows: Range<usize>,
    /// The least and the greatest of its mean rates in the recent periods.
    pub(super) lowest: f64,
    pub(super) highest: f64,
    /// The change in its log rate per year; zero if it had no deaths to show one.
    pub(super) trend: f64,
}

impl<'a> History<'a> {
    /// None if the table has no rate.
    pub(super) fn of(data: &'a Mortality) -> Option<Self> {
        let has_data = |&t: &usize| data.rates().column(t).iter().any(|rate| !rate.is_nan());
        let periods_in = |years: i32| (years / data.step()).max(2) as usize;
        let latest_first = (0..data.periods().len()).rev().filter(has_data);
        let trend: Vec<usize> = latest_first.take(periods_in(TREND_YEARS) + 1).collect();
        if trend.is_empty() {
            return None;
        }
        let count = periods_in(RECENT_YEARS).min(trend.len());
        let recent = trend[..count].to_vec();
        let mean_at = |x: usize| mean_present(recent.iter().map(|&t| data.rates()[[x, t]]));
        Some(Self {
            data,
            rates: Array1::from_shape_fn(data.ages().len(), mean_at),
            early: trend[trend.len() - count..].to_vec(),
            recent,
        })
    }

    /// The recent periods' rates.
    pub(super) fn schedules(&self) -> impl Iterator<Item = ArrayView1<'a, f64>> {
        self.recent.iter().map(|&t| self.data.rates().column(t))
    }

    /// Infants, and then each ten years of age, for as long as every recent period has every rate.
    pub(super) fn bands(&self) -> Vec<Band> {
        let band_of = |age: &AgeGroup| {
            if age.start == 0 {
                0
            } else {
                1 + age.start / BAND_WIDTH
            }
        };
        let mut bands = Vec::new();
        let mut first = 0;
        for ages in self.data.ages().chunk_by(|a, b| band_of(a) == band_of(b)) {
            let rows = first..first + ages.len();
            first = rows.end;
            let levels = self.levels(&rows, &self.recent);
            if levels.iter().all(|level| !level.is_nan()) {
                bands.push(Band {
                    lowest: levels.iter().copied().fold(f64::INFINITY, f64::min),
                    highest: levels.iter().copied().fold(0.0, f64::max),
                    trend: self.trend(&rows),
                    rows,
                });
            }
        }
        bands
    }

    fn levels(&self, rows: &Range<usize>, periods: &[usize]) -> Vec<f64> {
        periods
            .iter()
            .map(|&t| band_rate(self.data.rates().column(t), rows))
            .collect()
    }

    fn trend(&self, rows: &Range<usize>) -> f64 {
        let level = |periods: &[usize]| mean_present(self.levels(rows, periods).into_iter());
        let start = |periods: &[usize]| self.data.periods()[periods[0]].start;
        let years = f64::from(start(&self.recent) - start(&self.early));
        let trend = (level(&self.recent) / level(&self.early)).ln() / years;
        if trend.is_finite() { trend } else { 0.0 }
    }
}

/// The plain mean of a schedule's rates in these rows.
pub(super) fn band_rate(rates: ArrayView1<f64>, rows: &Range<usize>) -> f64 {
    rows.clone().map(|x| rates[x]).sum::<f64>() / rows.len() as f64
}

/// NaN if all are missing.
fn mean_present(values: impl Iterator<Item = f64>) -> f64 {
    let (mut sum, mut count) = (0.0, 0.0);
    for value in values.filter(|value| !value.is_nan()) {
        sum += value;
        count += 1.0;
    }
    sum / count
}
