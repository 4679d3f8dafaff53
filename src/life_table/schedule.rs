//! Life expectancy from one schedule of rates by age.

use crate::data::AgeGroup;
use crate::data::separation::{Passage, Separation};

/// Life expectancy at the first age. The last rate holds at all later ages.
pub(crate) fn expectancy(separation: Separation, ages: &[AgeGroup], rates: &[f64]) -> f64 {
    let passages = separation.passages(&with_open_top(ages), rates);
    expectancies(&passages)[0]
}

/// The same groups, the last of them open.
pub(super) fn with_open_top(ages: &[AgeGroup]) -> Vec<AgeGroup> {
    let starts: Vec<u32> = ages.iter().map(|age| age.start).collect();
    AgeGroup::from_starts(&starts)
}

/// e(x) = L(x) / l(x) + (1 - q(x)) e(x + n). Unlike T / l, this gives an expectancy at ages that
/// nobody reaches.
pub(super) fn expectancies(passages: &[Passage]) -> Vec<f64> {
    let mut years = vec![0.0; passages.len()];
    let mut at_next_age = 0.0;
    for (x, passage) in passages.iter().enumerate().rev() {
        years[x] = passage.lived + (1.0 - passage.probability) * at_next_age;
        at_next_age = years[x];
    }
    years
}
