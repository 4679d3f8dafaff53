//! What a file's name, title and footer say about its numbers.

use super::labels::{self, words};
use super::{Quantity, source::Document};
use crate::data::{Basis, Sex};

/// Whether text is like `AUS`, `GBR_NP` or `CA`.
pub(super) fn is_code(text: &str) -> bool {
    (2..=8).contains(&text.len())
        && !["STATS", "HMD"].contains(&text)
        && text.bytes().all(|b| b.is_ascii_uppercase() || b == b'_')
}

fn stem(path: &str) -> &str {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// A name in the style of the HMD and its sisters, such as `AUS.Mx_1x1.txt`.
pub(super) struct HmdName {
    pub(super) code: Option<String>,
    pub(super) quantity: Quantity,
    /// Only life tables have one.
    pub(super) sex: Option<Sex>,
    pub(super) basis: Basis,
    /// Age width and period span; none for Lexis triangles.
    pub(super) grouping: Option<(u32, u32)>,
}

impl HmdName {
    pub(super) fn parse(path: &str) -> Option<Self> {
        use {Basis::*, Quantity::*};
        let stem = stem(path);
        let (front, grouping) = match stem.rsplit_once('_') {
            Some((front, "lexis")) => (front, None),
            _ if stem.ends_with("Population") => (stem, Some((1, 1))),
            _ if stem.ends_with("Population5") => (&stem[..stem.len() - 1], Some((5, 1))),
            other => {
                // Browsers number a second download: `Mx_1x1 (1).txt`.
                let (age, period) = other?.1.split(' ').next()?.split_once('x')?;
                (other?.0, Some((age.parse().ok()?, period.parse().ok()?)))
            }
        };
        let (code, statistic) = front
            .rsplit_once(['.', '_'])
            .map_or((None, front), |(code, statistic)| (Some(code), statistic));
        let (quantity, sex, basis) = match statistic.to_lowercase().as_str() {
            "deaths" => (Deaths, None, Period),
            "exposures" => (Exposure, None, Period),
            "mx" => (Rates, None, Period),
            "cexposures" => (Exposure, None, Cohort),
            "cmx" => (Rates, None, Cohort),
            "population" if path.ends_with(".txt") => (JanuaryPopulation, None, Period),
            table => match table.split_once("lt")? {
                (sex, "per") => (Rates, Some(labels::sex(sex)?), Period),
                (sex, "coh") => (Rates, Some(labels::sex(sex)?), Cohort),
                _ => return None,
            },
        };
        Some(Self {
            code: code.map(String::from),
            quantity,
            sex,
            basis,
            grouping,
        })
    }
}

/// What some words say. Words that name two quantities or two sexes say neither.
#[derive(Clone, Copy, Default)]
pub(super) struct Said {
    pub(super) quantity: Option<Quantity>,
    pub(super) sex: Option<Sex>,
    pub(super) per: Option<f64>,
    pub(super) in_thousands: bool,
}

fn sole<T: PartialEq + Copy>(mut found: impl Iterator<Item = T>) -> Option<T> {
    found
        .next()
        .filter(|first| found.all(|other| other == *first))
}

fn quantity_of_word(word: &str) -> Option<Quantity> {
    match word {
        "rate" | "rates" | "mx" | "mxf" | "mxm" => Some(Quantity::Rates),
        "qx" | "probability" | "probabilities" => Some(Quantity::Probabilities),
        "deaths" => Some(Quantity::Deaths),
        "exposure" | "exposures" => Some(Quantity::Exposure),
        _ => None,
    }
}

fn sex_of_word(word: &str) -> Option<Sex> {
    match word {
        "mxf" => Some(Sex::Female),
        "mxm" => Some(Sex::Male),
        _ => labels::sex(word).filter(|&sex| word.len() > 1 && sex != Sex::Total),
    }
}

/// The number after "per", as in "per 100,000", "Per: 1 000" or "per 100k".
pub(super) fn per(words: &[String]) -> Option<f64> {
    let after = |at: usize| {
        let rest = &words[at + 1..];
        let digits: String = rest
            .iter()
            .enumerate()
            .take_while(|(i, word)| *i == 0 || word.bytes().all(|b| b == b'0'))
            .map(|(_, word)| word.as_str())
            .collect();
        match digits.as_str() {
            "thousand" | "mille" => Some(1e3),
            "million" => Some(1e6),
            "100" if rest.get(1).is_some_and(|word| word == "k") => Some(1e5),
            _ => digits
                .parse::<u32>()
                .ok()
                .filter(|&people| people >= 100)
                .map(f64::from),
        }
    };
    (0..words.len())
        .filter(|&at| words[at] == "per")
        .find_map(after)
}

impl Said {
    pub(super) fn by(text: &str) -> Self {
        let words = words(text);
        let per = per(&words).or(text.contains('‰').then_some(1e3));
        let quantity = sole(
            words
                .iter()
                .filter_map(|word| quantity_of_word(word))
                .map(|q| {
                    if q == Quantity::Deaths && per.is_some() {
                        Quantity::Rates
                    } else {
                        q
                    }
                }),
        );
        let in_thousands = per.is_none() && words.iter().any(|word| word == "thousands");
        Self {
            quantity,
            sex: sole(words.iter().filter_map(|word| sex_of_word(word))),
            per,
            in_thousands,
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            quantity: self.quantity.or(other.quantity),
            sex: self.sex.or(other.sex),
            per: self.per.or(other.per),
            in_thousands: self.in_thousands || other.in_thousands,
        }
    }
}

pub(super) struct Hints {
    pub(super) said: Said,
    /// Whether only the file's name gave the quantity.
    pub(super) quantity_from_name: bool,
    pub(super) basis: Basis,
    /// The population's names, best first.
    pub(super) names: Vec<String>,
    /// Whether the population is named after the file, for want of better.
    pub(super) unnamed: bool,
}

impl Hints {
    pub(super) fn new(document: &Document, title: &str, footer: &str) -> Self {
        let file = HmdName::parse(&document.name);
        let heading = hmd_heading(title);
        let from_title = Said::by(&title[heading.map_or(0, |(at, _)| at)..]);
        let inside = Said {
            quantity: heading.map(|(_, quantity)| quantity),
            ..Said::default()
        }
        .or(Said::by(document.tab.as_deref().unwrap_or("")))
        .or(from_title);
        let from_name = Said {
            quantity: file.as_ref().map(|f| f.quantity),
            sex: file.as_ref().and_then(|f| f.sex),
            ..Said::default()
        }
        .or(Said::by(stem(&document.name)));
        let whole_table = heading.is_some() && words(title).contains(&"total".into());
        let last_resort = Said {
            per: per(&words(footer)),
            sex: whole_table.then_some(Sex::Total),
            ..Said::default()
        };
        let cohort = title.to_lowercase().contains("(cohort")
            || file.as_ref().is_some_and(|f| f.basis == Basis::Cohort);
        let country = heading
            .map(|(at, _)| {
                title[..at]
                    .replace(',', " ")
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" ")
            })
            .filter(|name| !name.is_empty());
        let mut names: Vec<String> = [
            file.and_then(|f| f.code),
            document.folder_code.clone(),
            country,
        ]
        .into_iter()
        .flatten()
        .collect();
        let unnamed = names.is_empty();
        if unnamed {
            let tab = document
                .tab
                .as_deref()
                .map(name_within)
                .filter(|tab| !tab.is_empty() && !is_default_tab(tab));
            names.push(
                tab.or(Some(name_within(stem(&document.name))))
                    .filter(|name| !name.is_empty())
                    .unwrap_or("data".into()),
            );
        }
        Self {
            said: inside.or(from_name).or(last_resort),
            quantity_from_name: inside.quantity.is_none(),
            basis: if cohort { Basis::Cohort } else { Basis::Period },
            names,
            unnamed,
        }
    }
}

/// Where the statistic begins in a title like `Belgium, Death rates (period 1x1)`.
fn hmd_heading(title: &str) -> Option<(usize, Quantity)> {
    use Quantity::*;
    let statistics = [
        ("Death rates", Rates),
        ("Life table", Rates),
        ("Deaths", Deaths),
        ("Exposure to risk", Exposure),
        ("Population size", JanuaryPopulation),
    ];
    let styled = [
        "(period",
        "(cohort",
        "(abridged",
        "(1-year",
        "(5-year",
        "x1)",
        "x5)",
        "x10)",
    ]
    .iter()
    .any(|mark| title.contains(mark));
    statistics
        .into_iter()
        .filter(|_| styled)
        .find_map(|(words, quantity)| Some((title.find(words)?, quantity)))
}

/// A file's or worksheet's name without the words for its quantity and sex.
fn name_within(text: &str) -> String {
    let describes = |part: &str| {
        quantity_of_word(&part.to_lowercase()).is_some()
            || sex_of_word(&part.to_lowercase()).is_some()
            || part.eq_ignore_ascii_case("total")
    };
    let kept: String = text
        .split_inclusive(['_', '-', '.', ' '])
        .filter(|part| !describes(part.trim_end_matches(['_', '-', '.', ' '])))
        .collect();
    kept.trim_matches(['_', '-', '.', ' ']).into()
}

fn is_default_tab(tab: &str) -> bool {
    words(tab).first().is_some_and(|word| {
        ["sheet", "data", "table", "tabelle", "feuil", "hoja"].contains(&word.as_str())
    })
}
