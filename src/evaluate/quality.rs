//! A first look at a table: its zeros, gaps and outliers.

use crate::data::{AgeGroup, Mortality, Period};
use crate::numeric::quantile;
use serde::{Deserialize, Serialize};

const NEIGHBOURS: usize = 3;
const THRESHOLD: f64 = 6.0;
/// However steady an age is, a departure under about 30% isn't reported.
const LEAST_SPREAD: f64 = 0.05;

/// A rate far from those of the three periods on each side.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outlier {
    /// The age.
    pub age: AgeGroup,
    /// The period.
    pub period: Period,
    /// The rate.
    pub rate: f64,
    /// The median of its neighbours.
    pub usual: f64,
}

/// What might trouble a model in one table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Quality {
    /// The population and sex.
    pub name: String,
    /// The number of cells.
    pub cells: usize,
    /// Cells with no deaths.
    pub zeros: usize,
    /// Cells with no rate.
    pub missing: usize,
    /// Periods that are absent or hold no data.
    pub gaps: Vec<Period>,
    /// Cells whose log rate is over six robust deviations from its neighbours', the furthest first.
    pub outliers: Vec<Outlier>,
    /// The first and last years of the latest run of evenly spaced periods that all have data.
    pub latest_run: Option<(i32, i32)>,
    /// The oldest age, up to 100, from which an open group has deaths in every period of that run.
    pub safe_top_age: Option<u32>,
}

impl Quality {
    /// Looks through a table.
    pub fn of(data: &Mortality) -> Self {
        let (rates, periods, step) = (data.rates(), data.periods(), data.step());
        let filled: Vec<usize> = (0..periods.len())
            .filter(|&t| rates.column(t).iter().any(|rate| !rate.is_nan()))
            .collect();
        let runs = filled.chunk_by(|&a, &b| {
            periods[b].start - periods[a].start == step && periods[a].span == periods[b].span
        });
        let run = runs
            .rev()
            .find(|run| run.len() > 1)
            .unwrap_or(&filled[filled.len().saturating_sub(1)..]);
        let starts = (periods[0].start..=periods[periods.len() - 1].start).step_by(step as usize);
        let gaps = starts
            .filter(|&year| !filled.iter().any(|&t| periods[t].contains(year)))
            .map(|year| Period::new(year, periods[0].span))
            .collect();
        let is_safe = |age: &u32| {
            data.pool_top(*age).is_ok_and(|pooled| {
                run.iter()
                    .all(|&t| pooled.rates()[[pooled.ages().len() - 1, t]] > 0.0)
            })
        };
        let mut outliers: Vec<Outlier> = (0..rates.nrows())
            .flat_map(|x| outliers_at(data, x))
            .collect();
        outliers.sort_by(|a, b| {
            (b.rate / b.usual)
                .ln()
                .abs()
                .total_cmp(&(a.rate / a.usual).ln().abs())
        });
        Self {
            name: data.name(),
            cells: rates.len(),
            zeros: rates.iter().filter(|&&rate| rate == 0.0).count(),
            missing: rates.iter().filter(|rate| rate.is_nan()).count(),
            gaps,
            outliers,
            latest_run: run
                .first()
                .zip(run.last())
                .map(|(&a, &b)| (periods[a].start, periods[b].last())),
            safe_top_age: data
                .ages()
                .iter()
                .rev()
                .map(|age| age.start)
                .filter(|&age| age <= 100)
                .find(is_safe),
        }
    }
}

fn outliers_at(data: &Mortality, x: usize) -> Vec<Outlier> {
    let logs: Vec<f64> = data
        .rates()
        .row(x)
        .iter()
        .map(|&rate| if rate > 0.0 { rate.ln() } else { f64::NAN })
        .collect();
    let departure = |t: usize| {
        let around: Vec<f64> = (t.saturating_sub(NEIGHBOURS)..logs.len().min(t + NEIGHBOURS + 1))
            .filter(|&other| other != t)
            .map(|other| logs[other])
            .collect();
        logs[t] - quantile(&around, 0.5).unwrap_or(f64::NAN)
    };
    let departures: Vec<f64> = (0..logs.len()).map(departure).collect();
    let spread = (1.4826
        * quantile(&departures.iter().map(|d| d.abs()).collect::<Vec<_>>(), 0.5).unwrap_or(0.0))
    .max(LEAST_SPREAD);
    let outlier = |t: usize| {
        let (rate, usual) = (data.rates()[[x, t]], (logs[t] - departures[t]).exp());
        let count_noise = data
            .exposure()
            .map_or(0.0, |exposure| (exposure[[x, t]] * usual).sqrt().recip());
        (departures[t].abs() > THRESHOLD * spread.max(count_noise)).then(|| Outlier {
            age: data.ages()[x],
            period: data.periods()[t],
            rate,
            usual,
        })
    };
    (0..logs.len()).filter_map(outlier).collect()
}
