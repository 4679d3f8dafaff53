//! Splitting text into words, and comparing it loosely.

use crate::data::Sex;

#[derive(PartialEq)]
enum Kind {
    Letter,
    Digit,
    Other,
}

impl Kind {
    fn of(c: char) -> Self {
        if c.is_alphabetic() {
            Self::Letter
        } else if c.is_ascii_digit() {
            Self::Digit
        } else {
            Self::Other
        }
    }
}

/// Lower-case runs of letters and of digits: `Deaths_1x1` gives deaths, 1, x, 1.
pub(crate) fn words(text: &str) -> Vec<String> {
    let characters: Vec<char> = text.to_lowercase().chars().collect();
    characters
        .chunk_by(|&a, &b| Kind::of(a) == Kind::of(b))
        .filter(|run| Kind::of(run[0]) != Kind::Other)
        .map(String::from_iter)
        .collect()
}

/// Whether two headings differ only in case and punctuation.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    if a == b {
        return true;
    }
    let words_of_a = words(a);
    !words_of_a.is_empty() && words_of_a == words(b)
}

/// Whether the text, in any case, contains one of these lower-case parts.
pub(crate) fn contains_any(text: &str, parts: &[&str]) -> bool {
    let lower = text.to_lowercase();
    parts.iter().any(|part| lower.contains(part))
}

pub(crate) fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// A label in lower case, with one kind of dash, no text guard, and no `.0` after a whole number.
pub(super) fn plain_label(text: &str) -> String {
    let mut label = text
        .trim_start_matches('\'')
        .to_lowercase()
        .replace(['‐', '‑', '–', '—', '−'], "-");
    // Three zeros would be a group of thousands.
    if let Some((whole, "0" | "00")) = label.split_once(['.', ','])
        && whole.parse::<u32>().is_ok()
    {
        label.truncate(whole.len());
    }
    label
}

/// The sex that a whole cell or word names.
pub(crate) fn sex_named(text: &str) -> Option<Sex> {
    match words(text).concat().as_str() {
        "female" | "females" | "f" | "women" | "woman" | "w" | "mujeres" => Some(Sex::Female),
        "male" | "males" | "m" | "men" | "man" | "hombres" => Some(Sex::Male),
        "total" | "t" | "both" | "b" | "bothsexes" | "all" | "persons" | "btsx" | "combined"
        | "ambossexos" => Some(Sex::Total),
        _ => None,
    }
}
