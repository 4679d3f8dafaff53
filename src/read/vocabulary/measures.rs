//! What a cell can say that its row's numbers are.

use super::headings::{Value, ValueHeading, rank_in};
use super::words::words;

// Names are compared in lower case with everything but letters and digits removed.
/// Parts of the names of life expectancy.
const EXPECTANCY: [&str; 4] = [
    "lifeexpectanc",
    "expectationoflife",
    "expectancyoflife",
    "esperanzadevida",
];
/// A life table's other functions that give no rate.
const OTHER_FUNCTIONS: &str = "lx nlx tx ax nax px npx sx nsx ndx lifeexp survivors survivorship \
    numbersurviving numberofsurvivors probabilityofsurviving survivalprobability";

#[derive(Clone, Copy)]
pub(crate) enum Measure {
    Readable(Value),
    /// Something that is known not to be deaths, exposure, a rate or a probability of dying.
    Other,
}

impl Measure {
    pub(crate) fn parse(cell: &str) -> Option<Self> {
        if let Some(named) = ValueHeading::parse(cell) {
            return Some(Self::Readable(named.value));
        }
        let is_function = rank_in(OTHER_FUNCTIONS, &words(cell).concat()).is_some();
        (is_function || names_expectancy(cell)).then_some(Self::Other)
    }
}

pub(crate) fn names_expectancy(text: &str) -> bool {
    let name = words(text).concat();
    EXPECTANCY.iter().any(|part| name.contains(part))
}
