//! Reading flags' values.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use graunt::prelude::*;
use std::str::FromStr;

const ROLES: &[(&str, Column)] = &[
    ("age", Column::Age),
    ("year", Column::Year),
    ("sex", Column::Sex),
    ("population", Column::Population),
    ("deaths", Column::Value(Quantity::Deaths)),
    ("exposure", Column::Value(Quantity::Exposure)),
    ("rate", Column::Value(Quantity::Rates)),
    ("probability", Column::Value(Quantity::Probabilities)),
];

fn meaning<T: Copy>(choices: &[(&str, T)], given: &str) -> Option<T> {
    let found = choices.iter().find(|(word, _)| *word == given);
    found.map(|(_, value)| *value)
}

/// One of a few words, which `--help` lists.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(word, _)| *word))
        .try_map(|given| meaning(choices, &given).ok_or("unknown choice"))
}

/// A name in the catalogue.
pub fn model_name() -> PossibleValuesParser {
    PossibleValuesParser::new(graunt::models::catalogue().iter().map(|entry| entry.name()))
}

/// `A-B`, or one number for both.
pub fn range<T: FromStr + PartialOrd>(text: &str) -> Result<(T, T), &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.parse(), last.trim_end_matches('+').parse()) {
        (Ok(first), Ok(last)) if first <= last => Ok((first, last)),
        _ => Err("give one number, or the first and last as in 1950-2000 or 55-89"),
    }
}

/// The ages to keep.
#[derive(Clone, Copy)]
pub enum Ages {
    /// `55-89`: later ages are dropped.
    Between(u32, u32),
    /// `0-85+`: later ages are pooled with the last.
    ToOpenGroup(u32, u32),
    /// `65+`: every group from there on.
    From(u32),
}

/// `A-B`, `A-B+`, `A+` or one age.
pub fn ages(text: &str) -> Result<Ages, &'static str> {
    let numbers = text.trim_end_matches('+');
    let (first, last) =
        range(numbers).or(Err("give one age, or ages as in 55-89, 0-85+ or 65+"))?;
    Ok(match (text.ends_with('+'), text.contains('-')) {
        (false, _) => Ages::Between(first, last),
        (true, true) => Ages::ToOpenGroup(first, last),
        (true, false) => Ages::From(first),
    })
}

/// `ROLE=NAME`.
pub fn column(text: &str) -> Result<(Column, String), String> {
    let (role, name) = text
        .split_once('=')
        .ok_or("write it as ROLE=NAME, such as age=Alter")?;
    match meaning(ROLES, role) {
        Some(part) => Ok((part, name.into())),
        None => {
            let roles: Vec<_> = ROLES.iter().map(|(role, _)| *role).collect();
            Err(format!("the roles are {}", roles.join(", ")))
        }
    }
}
