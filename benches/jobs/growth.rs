//! Time and peak memory on simulated data of any size.

use super::{Outcome, timed};
use graunt::numeric::standard_normals;
use graunt::prelude::*;
use serde_json::json;

/// The same range of rates at any size, with Poisson-like noise.
fn table(name: &str, ages: usize, years: usize) -> graunt::Result<Mortality> {
    let rate = |(x, t): (usize, usize)| {
        (-7.0 + 6.0 * x as f64 / ages as f64 - t as f64 / years as f64).exp()
    };
    let expected = Array2::from_shape_fn((ages, years), rate) * 1e6;
    let deaths = (&expected + expected.sqrt() * standard_normals(ages, years, 1)).round();
    let (groups, periods) = (
        AgeGroup::from_starts(&(0..ages as u32).collect::<Vec<_>>()),
        (1400..).take(years).map(Period::year).collect(),
    );
    Mortality::from_counts(
        name,
        Sex::Female,
        groups,
        periods,
        deaths,
        Array2::from_elem((ages, years), 1e6),
    )
}

fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(
        status
            .split("VmHWM:")
            .nth(1)?
            .split_whitespace()
            .next()?
            .parse::<f64>()
            .ok()?
            / 1024.0,
    )
}

pub fn measure(method: &str, ages: usize, years: usize, populations: usize) -> Outcome {
    let tables = (0..populations)
        .map(|i| table(&format!("P{i}"), ages, years))
        .collect::<graunt::Result<Vec<_>>>()?;
    let each = |model: &dyn Forecaster| {
        timed(|| {
            tables
                .iter()
                .try_for_each(|table| model.forecast(table, Outlook::new(10)).map(drop))
        })
    };
    let (seconds, ()) = match method {
        "lee-carter" => each(&LeeCarter::new())?,
        "poisson-lee-carter" => each(&CountModel::lee_carter())?,
        "dynamic-functional" => each(&Improvement::functional())?,
        "recommended" => each(&Recommended::new())?,
        "unit-root" => timed(|| {
            tables
                .iter()
                .try_for_each(|table| UnitRoot::new().test(table).map(drop))
        })?,
        "reading" => {
            // The reader takes ages to 150, so more ages become more populations.
            let split = (0..populations * ages / 100)
                .map(|i| table(&format!("P{i}"), 100, years))
                .collect::<graunt::Result<Vec<_>>>()?;
            let text = split
                .iter()
                .map(|table| graunt::write::csv(&table.to_frame()?))
                .collect::<graunt::Result<String>>()?;
            timed(|| {
                Reader::new()
                    .read_bytes("growth.csv", text.as_bytes())
                    .map(drop)
            })?
        }
        _ => {
            // The paper's array, with the same factors on its modes.
            let shape = [38 * populations, 9 * years / 60, 2, 23 * ages / 100];
            let array = standard_normals(1, shape.iter().product(), 1)
                .into_shape_with_order(shape.to_vec())?;
            let hidden = CrossValidation::new(2).hide(&array, 0);
            timed(|| {
                Sampler::new(&[9, 4, 2, 10])
                    .chains(1)
                    .burn_in(0)
                    .sweeps(20)
                    .run(&hidden)
                    .map(drop)
            })?
        }
    };
    Ok(json!({"seconds": seconds, "megabytes": peak_megabytes()}))
}
