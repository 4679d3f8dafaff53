//! Ages as people write them.

use super::words::{plain_label, starts_with_digit, words};
use std::ops::Range;

/// A larger number is taken for a mistake.
const OLDEST: u32 = 150;
/// Stands for no upper end, as in `100-999`.
const ENDLESS: u32 = 999;

/// Words that add nothing to a label.
const FILLERS: [&str; 14] = [
    "year", "years", "yr", "yrs", "y", "age", "ages", "aged", "old", "of", "and", "or", "than", "x",
];
/// Words that make a group open.
const AND_OVER: [&str; 9] = [
    "over", "older", "above", "plus", "more", "up", "ge", "open", "p",
];

/// The ages that a label gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AgeSpan {
    /// One number: a single age, or the start of a group.
    Bare(u32),
    /// The first and last ages.
    Range(u32, u32),
    /// This age and all above it.
    Open(u32),
}

impl AgeSpan {
    pub(crate) fn start(self) -> u32 {
        match self {
            Self::Bare(start) | Self::Range(start, _) | Self::Open(start) => start,
        }
    }
}

/// What a cell in a column of ages can say.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AgeLabel {
    Span(AgeSpan),
    /// A sum over ages.
    All,
    /// People whose age was not recorded.
    Unknown,
}

impl AgeLabel {
    /// Sorts a label into numbers, words and signs, and reads it by how many numbers it has.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let label = plain_label(text);
        let all_words = words(&label);
        let mut numbers = Vec::new();
        let mut terms = Vec::new();
        for word in &all_words {
            if starts_with_digit(word) {
                let number: u32 = word.parse().ok()?;
                if number > OLDEST && number != ENDLESS {
                    return None;
                }
                numbers.push(number);
            } else if !FILLERS.contains(&word.as_str()) {
                terms.push(word.as_str());
            }
        }
        let signs: String = label.chars().filter(|&c| is_sign(c)).collect();
        match numbers[..] {
            [] if signs.is_empty() => with_no_number(&terms),
            [ENDLESS, ..] => None,
            [age] => with_one_number(age, &terms, &signs, &label).map(Self::Span),
            [first, last] => with_two_numbers(first, last, &terms, &signs).map(Self::Span),
            _ => None,
        }
    }
}

fn is_sign(c: char) -> bool {
    !c.is_alphanumeric() && !c.is_whitespace() && !"_&()".contains(c)
}

fn with_no_number(terms: &[&str]) -> Option<AgeLabel> {
    match terms {
        ["total" | "all" | "tot" | "overall"] => Some(AgeLabel::All),
        ["unknown" | "unk" | "ns" | "unspecified"] => Some(AgeLabel::Unknown),
        ["not", "stated" | "specified" | "known"] => Some(AgeLabel::Unknown),
        ["infant" | "infants"] => Some(AgeLabel::Span(AgeSpan::Range(0, 0))),
        _ => None,
    }
}

fn with_one_number(age: u32, terms: &[&str], signs: &str, label: &str) -> Option<AgeSpan> {
    // "Over 85", "more than 85" and "above 85" leave it unclear whether 85 is in the group.
    let may_exclude_age = label.starts_with(['o', 'm']) || label.starts_with("above");
    match (terms, signs) {
        ([], "") => Some(AgeSpan::Bare(age)),
        ([], "+" | ">=" | "≥" | "＋") => Some(AgeSpan::Open(age)),
        ([], "-") if label.ends_with('-') => Some(AgeSpan::Open(age)),
        ([word], "" | "+") if AND_OVER.contains(word) && !may_exclude_age => {
            Some(AgeSpan::Open(age))
        }
        ([], "<") | (["under" | "less" | "lt" | "below"], "") if age > 0 => {
            Some(AgeSpan::Range(0, age - 1))
        }
        _ => None,
    }
}

fn with_two_numbers(first: u32, last: u32, terms: &[&str], signs: &str) -> Option<AgeSpan> {
    match (terms, signs) {
        ([], "-") if last == ENDLESS => Some(AgeSpan::Open(first)),
        ([], "-" | ".." | "") | (["to" | "t"], "") if first <= last => {
            Some(AgeSpan::Range(first, last))
        }
        _ => None,
    }
}

/// Excel turns `1-4` into `04-Jan`, `1/4/2020` or the day's serial number.
pub(crate) fn looks_like_date(text: &str) -> bool {
    const MONTHS: [&str; 15] = [
        "jan", "feb", "mar", "apr", "may", "mai", "jun", "jul", "aug", "sep", "oct", "okt", "nov",
        "dec", "avr",
    ];
    /// Days from 1900: about the years 1908 to 2119.
    const SERIAL_NUMBERS: Range<f64> = 3000.0..80_000.0;

    let words = words(text);
    let is_number = |word: &&String| word.parse::<u32>().is_ok();
    let is_month = |word: &String| MONTHS.iter().any(|month| word.starts_with(month));
    let numbers = words.iter().filter(is_number).count();

    let has_month_name = numbers > 0 && words.iter().any(is_month);
    let is_numeric_date = numbers >= 3 || (numbers == 2 && text.contains('/'));
    let is_serial = text.parse().is_ok_and(|day| SERIAL_NUMBERS.contains(&day));
    has_month_name || is_numeric_date || is_serial
}
