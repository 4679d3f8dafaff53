//! What free text, such as a title or a file's name, says about the numbers.

use super::words::{sex_named, words};
use crate::data::Sex;
use crate::read::options::Quantity;

/// A smaller number after "per" is something else, as in "per 5 years".
const FEWEST_PEOPLE: u32 = 100;

/// What some words say. Words that name two quantities or two sexes say neither.
#[derive(Clone, Copy, Default)]
pub(crate) struct Said {
    pub(crate) quantity: Option<Quantity>,
    pub(crate) sex: Option<Sex>,
    /// Ratios are per this many people.
    pub(crate) per: Option<f64>,
    /// Counts are in thousands.
    pub(crate) in_thousands: bool,
}

impl Said {
    pub(crate) fn by(text: &str) -> Self {
        let words = words(text);
        let mut per = per_in(&words);
        if per.is_none() && text.contains('‰') {
            per = Some(1e3);
        }
        let quantities = words
            .iter()
            .filter_map(|word| quantity_of_word(word))
            .map(|quantity| given_per(quantity, per));
        let sexes = words.iter().filter_map(|word| sex_of_word(word));
        Self {
            quantity: sole(quantities),
            sex: sole(sexes),
            per,
            in_thousands: per.is_none() && words.iter().any(|word| word == "thousands"),
        }
    }

    /// Fills what this leaves unsaid from a weaker source.
    pub(crate) fn or(self, weaker: Self) -> Self {
        Self {
            quantity: self.quantity.or(weaker.quantity),
            sex: self.sex.or(weaker.sex),
            per: self.per.or(weaker.per),
            in_thousands: self.in_thousands || weaker.in_thousands,
        }
    }
}

/// Deaths per so many people are rates.
pub(super) fn given_per(quantity: Quantity, per: Option<f64>) -> Quantity {
    if quantity == Quantity::Deaths && per.is_some() {
        Quantity::Rates
    } else {
        quantity
    }
}

/// The one value, if there is any and all are the same.
fn sole<T: PartialEq + Copy>(mut values: impl Iterator<Item = T>) -> Option<T> {
    let first = values.next()?;
    values.all(|other| other == first).then_some(first)
}

// `mxF` and `mxM` are the United Nations' names for women's and men's rates.
fn quantity_of_word(word: &str) -> Option<Quantity> {
    match word {
        "rate" | "rates" | "mx" | "mxf" | "mxm" => Some(Quantity::Rates),
        "qx" | "probability" | "probabilities" => Some(Quantity::Probabilities),
        "deaths" => Some(Quantity::Deaths),
        "exposure" | "exposures" => Some(Quantity::Exposure),
        _ => None,
    }
}

/// In free text, a single letter or a word such as "all" seldom means a sex.
fn sex_of_word(word: &str) -> Option<Sex> {
    match word {
        "mxf" => Some(Sex::Female),
        "mxm" => Some(Sex::Male),
        _ if word.len() == 1 => None,
        _ => sex_named(word).filter(|&sex| sex != Sex::Total),
    }
}

/// The number after "per", as in "per 100,000", "Per: 1 000" or "per 100k".
pub(crate) fn per_in(words: &[String]) -> Option<f64> {
    for (position, word) in words.iter().enumerate() {
        if word == "per"
            && let Some(people) = leading_number(&words[position + 1..])
        {
            return Some(people);
        }
    }
    None
}

fn leading_number(words: &[String]) -> Option<f64> {
    let (first, rest) = words.split_first()?;
    // Marks between thousands have split the number into several words.
    let mut number = first.clone();
    for word in rest {
        if !word.bytes().all(|byte| byte == b'0') {
            break;
        }
        number += word;
    }
    match number.as_str() {
        "thousand" | "mille" => Some(1e3),
        "million" => Some(1e6),
        "100" if rest.first().is_some_and(|word| word == "k") => Some(1e5),
        digits => {
            let people: u32 = digits.parse().ok()?;
            (people >= FEWEST_PEOPLE).then_some(f64::from(people))
        }
    }
}

/// A file's or worksheet's name without the words for its quantity and sex.
pub(crate) fn name_within(text: &str) -> String {
    const JOINERS: [char; 4] = ['_', '-', '.', ' '];
    let mut kept = String::new();
    for part in text.split_inclusive(JOINERS) {
        let word = part.trim_end_matches(JOINERS).to_lowercase();
        let describes_numbers =
            quantity_of_word(&word).is_some() || sex_of_word(&word).is_some() || word == "total";
        if !describes_numbers {
            kept += part;
        }
    }
    kept.trim_matches(JOINERS).into()
}
