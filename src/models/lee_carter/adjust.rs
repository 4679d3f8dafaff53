//! Refitting the first index, year by year.

use super::{Adjust, Component, LeeCarter};
use crate::Result;
use crate::data::{Mortality, separation::Separation};
use crate::life_table::expectancy;
use crate::numeric::optimise::root_near;
use ndarray::Array1;

pub(super) fn index(
    options: &LeeCarter,
    data: &Mortality,
    a: &Array1<f64>,
    components: &[Component],
) -> Result<Array1<f64>> {
    let Component { b, k, .. } = &components[0];
    let first_step = 0.01 / b.iter().fold(0.0, |most: f64, b| most.max(b.abs()));
    let solve = |t: usize| {
        let rest = components[1..]
            .iter()
            .fold(a.clone(), |sum, other| sum + &other.b * other.k[t]);
        let rates = |k: f64| (&rest + &(b * k)).mapv_into(f64::exp);
        let root = match options.adjust {
            Adjust::None => Some(k[t]),
            Adjust::Deaths | Adjust::DeathsByAge => {
                let (deaths, exposure) = data.counts()?;
                // Weighting each age's excess deaths by b gives the Poisson score.
                let weight = |x: usize| {
                    if options.adjust == Adjust::Deaths {
                        1.0
                    } else {
                        b[x]
                    }
                };
                let excess = |(x, rate): (usize, f64)| {
                    weight(x) * (exposure[[x, t]] * rate - deaths[[x, t]])
                };
                root_near(
                    |k| {
                        rates(k)
                            .into_iter()
                            .enumerate()
                            .map(excess)
                            .filter(|e| !e.is_nan())
                            .sum()
                    },
                    k[t],
                    first_step,
                )
            }
            Adjust::LifeExpectancy => {
                let years = |rates: Vec<f64>| {
                    expectancy(
                        Separation {
                            rule: options.infant_rule,
                            sex: data.sex(),
                        },
                        data.ages(),
                        &rates,
                    )
                };
                let observed = years(data.rates().column(t).to_vec());
                root_near(|k| years(rates(k).to_vec()) - observed, k[t], first_step)
            }
        };
        root.ok_or_else(|| {
            data.error(
                format!("no index for {} meets the adjustment", data.periods()[t]),
                "Use --adjust dxt or none",
            )
        })
    };
    (0..k.len()).map(solve).collect()
}
