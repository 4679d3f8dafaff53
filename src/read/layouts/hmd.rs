//! The Human Mortality Database (HMD) and its sisters. Their columns are headed only by sex, so the
//! title or the file's name must say what the numbers are, and whose:
//!
//! ```text
//! Belgium, Death rates (period 1x1),  Last modified: 02 Jun 2022
//!
//!   Year   Age   Female   Male   Total
//! ```

use super::layout::Layout;
use super::meaning::{Margins, Meaning};
use crate::data::{Basis, Sex};
use crate::read::bytes::{HmdName, Origin};
use crate::read::options::Quantity;
use crate::read::sheets::Sheet;
use crate::read::vocabulary::{Said, words};

/// A title in the HMD's style has one of these, from the brackets after its statistic.
const TITLE_MARKS: [&str; 9] = [
    "(Lexis",
    "(period",
    "(cohort",
    "(abridged",
    "(1-year",
    "(5-year",
    "x1)",
    "x5)",
    "x10)",
];
const STATISTICS: [(&str, Quantity); 5] = [
    ("Death rates", Quantity::Rates),
    ("Life table", Quantity::Rates),
    ("Deaths", Quantity::Deaths),
    ("Exposure to risk", Quantity::Exposure),
    ("Population size", Quantity::JanuaryPopulation),
];

/// Bytes in a country's name, which every series copies.
const LONGEST_COUNTRY: usize = 500;

pub(super) struct Hmd;

impl Layout for Hmd {
    /// A copy that has lost its title is still known by its name, or by its country's folder.
    fn recognises(&self, sheet: &Sheet) -> bool {
        HmdName::parse(&sheet.origin.name).is_some()
            || sheet.origin.folder_code.is_some()
            || TITLE_MARKS.iter().any(|mark| sheet.contains(mark))
    }

    fn explain(&self, margins: &Margins, meaning: &mut Meaning) {
        // The path first, so that a country's code comes before its name.
        explain_path(margins.origin, meaning);
        explain_title(&margins.title, meaning);
    }
}

fn explain_path(origin: &Origin, meaning: &mut Meaning) {
    if let Some(name) = HmdName::parse(&origin.name) {
        meaning.file_name.quantity = Some(name.quantity);
        if name.is_life_table() {
            meaning.file_name.sex = name.sex;
        }
        if name.basis == Basis::Cohort {
            meaning.basis = Basis::Cohort;
        }
        if let Some(code) = name.code {
            meaning.names.push(code);
        }
    }
    if let Some(code) = &origin.folder_code {
        meaning.names.push(code.clone());
    }
}

fn explain_title(text: &str, meaning: &mut Meaning) {
    let Some(title) = Title::parse(text) else {
        return;
    };
    meaning.declared.quantity = Some(title.quantity);
    // The country's name must not be searched for a sex: there is an Isle of Man.
    meaning.title = Said::by(title.description);
    if words(text).iter().any(|word| word == "total") {
        meaning.last_resort.sex = Some(Sex::Total);
    }
    if (1..=LONGEST_COUNTRY).contains(&title.country.len()) {
        meaning.names.push(title.country);
    }
}

struct Title<'a> {
    /// What comes before the statistic, without commas. A pooled file has nothing there.
    country: String,
    quantity: Quantity,
    /// The statistic, and all that follows it.
    description: &'a str,
}

impl<'a> Title<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        if !TITLE_MARKS.iter().any(|mark| text.contains(mark)) {
            return None;
        }
        for (statistic, quantity) in STATISTICS {
            if let Some(start) = text.find(statistic) {
                let country = text[..start].replace(',', " ");
                return Some(Self {
                    country: country.split_whitespace().collect::<Vec<_>>().join(" "),
                    quantity,
                    description: &text[start..],
                });
            }
        }
        None
    }
}
