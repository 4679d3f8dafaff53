//! Messages that smoothed rates imply more deaths than occurred.

use super::likelihood::deviance;
use crate::data::{AgeGroup, Mortality};
use crate::message::Message;
use crate::numeric::summary::chi_squared_tail;
use ndarray::Array2;
use std::ops::Range;

/// Bands are this many years of age. Infants are apart, since their deaths would hide children's.
const BAND_WIDTH: u32 = 10;
/// The level of each band's one-sided test, which its single periods share. It makes no allowance
/// for the number of bands, because a curve stays far closer to the deaths that it was fitted to
/// than the test assumes.
const LEVEL: f64 = 0.05;
/// Among millions of deaths a harmless excess is significant, so it must also be above this ratio.
const HARMLESS_RATIO: f64 = 1.05;

const FREE_THE_CURVE: &str = "If rates truly fall at those ages, raise `rising_from`.";

/// The deaths in some rows and columns of a table.
struct Block {
    ages: Range<usize>,
    periods: Range<usize>,
    observed: f64,
    implied: f64,
}

impl Block {
    fn is_excessive(&self, level: f64) -> bool {
        // The chance that a Poisson count of the implied mean is no more than the observed.
        let chance = || chi_squared_tail(2.0 * self.implied, 2.0 * (self.observed + 1.0));
        self.implied > HARMLESS_RATIO * self.observed && chance() < level
    }

    fn surprise(&self) -> f64 {
        deviance(self.observed, self.implied)
    }

    fn reaches_past(&self, age: u32, data: &Mortality) -> bool {
        data.ages()[self.ages.end - 1].start > age
    }

    fn describe(&self, data: &Mortality) -> String {
        let start = data.ages()[self.ages.start].start;
        let end = data.ages()[self.ages.end - 1].end();
        let width = end.map(|end| end - start);
        let band = AgeGroup { start, width };
        let when = match &data.periods()[self.periods.clone()] {
            [period] => format!("in {period}"),
            all => format!("over the {} periods", all.len()),
        };
        format!(
            "at age {band} {when} they imply {:.0} deaths, where {:.0} occurred",
            self.implied, self.observed
        )
    }
}

/// For a fit to log rates: names the worst band of ages, in one period or in all together. A table
/// without counts has none.
pub(super) fn warning(
    data: &Mortality,
    smoothed: &Array2<f64>,
    rising_from: u32,
) -> Option<Message> {
    let worst = worst(excessive_blocks(data, smoothed)?)?;
    let mut remedy = "Smooth the counts with `Smoother::poisson`.".to_string();
    if worst.reaches_past(rising_from, data) {
        remedy = format!("{remedy} {FREE_THE_CURVE}");
    }
    let text = format!("The smoothed rates run high: {}.", worst.describe(data));
    Some(Message::warning(text).with_remedy(remedy))
}

/// For a fit to the counts: names the worst band where the curve may not fall. It is only a note,
/// since observed rates that fall at the oldest ages are usually a sign of misreported ages.
pub(super) fn note(data: &Mortality, smoothed: &Array2<f64>, rising_from: u32) -> Option<Message> {
    let mut blocks = excessive_blocks(data, smoothed)?;
    blocks.retain(|block| block.reaches_past(rising_from, data));
    let excess = worst(blocks)?.describe(data);
    let text = format!("The smoothed rates may not fall from age {rising_from}, and {excess}.");
    Some(Message::note(text).with_remedy(FREE_THE_CURVE))
}

fn worst(blocks: Vec<Block>) -> Option<Block> {
    blocks
        .into_iter()
        .max_by(|a, b| a.surprise().total_cmp(&b.surprise()))
}

fn excessive_blocks(data: &Mortality, smoothed: &Array2<f64>) -> Option<Vec<Block>> {
    let (deaths, exposure) = (data.deaths()?, data.exposure()?);
    let block = |ages: Range<usize>, periods: Range<usize>| {
        let (mut observed, mut implied) = (0.0, 0.0);
        for cell in ages
            .clone()
            .flat_map(|x| periods.clone().map(move |t| [x, t]))
        {
            if data.rates()[cell].is_finite() {
                observed += deaths[cell];
                implied += smoothed[cell] * exposure[cell];
            }
        }
        Block {
            ages,
            periods,
            observed,
            implied,
        }
    };
    let count = data.periods().len();
    let mut excessive = Vec::new();
    for band in bands(data.ages()) {
        let pooled = block(band.clone(), 0..count);
        excessive.extend(pooled.is_excessive(LEVEL).then_some(pooled));
        let singles = (0..count).map(|t| block(band.clone(), t..t + 1));
        excessive.extend(singles.filter(|single| single.is_excessive(LEVEL / count as f64)));
    }
    Some(excessive)
}

/// The rows of each band. A group belongs to the band in which it starts.
fn bands(ages: &[AgeGroup]) -> impl Iterator<Item = Range<usize>> {
    let band_of = |age: &AgeGroup| (age.start > 0, age.start / BAND_WIDTH);
    let groups = ages.chunk_by(move |a, b| band_of(a) == band_of(b));
    groups.scan(0, |end, band| {
        *end += band.len();
        Some(*end - band.len()..*end)
    })
}
