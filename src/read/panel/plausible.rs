//! Catching rates per 1,000 that don't say so, and swapped or rescaled counts.

use crate::Result;
use crate::data::Mortality;
use crate::read::series::Series;
use std::ops::Range;

/// A rate that is absurd at some ages.
struct Ceiling {
    ages: Range<u32>,
    rate: f64,
    /// The share of cells that may pass it by chance, in a small population.
    tolerated_share: f64,
}

const CEILINGS: [Ceiling; 3] = [
    Ceiling {
        ages: 0..85,
        rate: 1.5,
        tolerated_share: 0.05,
    },
    Ceiling {
        ages: 5..45,
        rate: 0.1,
        tolerated_share: 0.5,
    },
    Ceiling {
        ages: 85..200,
        rate: 10.0,
        tolerated_share: 0.5,
    },
];

impl Ceiling {
    /// The first cell above the ceiling, if too many are. Open age groups don't count.
    fn first_breach(&self, table: &Mortality) -> Option<(usize, usize)> {
        let ages = table.ages();
        let mut first = None;
        let mut known = 0_usize;
        let mut above = 0_usize;
        for ((x, t), &rate) in table.rates().indexed_iter() {
            if rate.is_nan() || ages[x].width.is_none() || !self.ages.contains(&ages[x].start) {
                continue;
            }
            known += 1;
            if rate > self.rate {
                above += 1;
                first.get_or_insert((x, t));
            }
        }
        let are_too_many = above as f64 > self.tolerated_share * known as f64;
        if are_too_many { first } else { None }
    }
}

/// `source` is the series that the table was made from, and gives the line at fault.
pub(super) fn check_plausible(source: &Series, table: &Mortality) -> Result<()> {
    for ceiling in &CEILINGS {
        if let Some((x, t)) = ceiling.first_breach(table) {
            let problem = format!(
                "a death rate of {:.3} at age {} is too high to be per person, like many others",
                table.rates()[(x, t)],
                table.ages()[x]
            );
            let remedy = "For rates per 1,000 or 100,000 use `Reader::per`; for counts, check the \
                          exposures' units; `Reader::per(1.0)` accepts them as they are";
            return Err(source.error_at((x, t), problem, remedy));
        }
    }
    Ok(())
}
