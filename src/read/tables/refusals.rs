//! Saying why a sheet has no table, or why a cell is no age.

use crate::Error;
use crate::message::abbreviated;
use crate::read::bytes::Origin;
use crate::read::sheets::{Row, Sheet};
use crate::read::vocabulary::looks_like_date;

/// What people download by mistake, in place of mortality by age.
const OTHER_SUBJECTS: [&str; 2] = ["life expectancy", "births"];
/// The characters of the first row in which a subject is looked for.
const SUBJECT_SEARCH: usize = 120;
/// The rows among which one is quoted as the likeliest header.
const ROWS_CONSIDERED: usize = 20;
const MOST_CELLS_QUOTED: usize = 8;
const MOST_CHARACTERS_QUOTED: usize = 30;

pub(super) fn no_header(sheet: &Sheet) -> Error {
    let origin = &sheet.origin;
    if sheet.is_markup {
        return origin.error_at(
            1,
            "it is a web page (HTML), probably a saved login page, and not data",
            "Log in to the site, then download the file again",
        );
    }
    let Some(first) = sheet.rows().next() else {
        return origin.error("it is empty", "Download or save it again");
    };
    if let Some(subject) = other_subject(first) {
        return origin.error_at(
            first.line,
            format!("it holds {subject}, not mortality by age"),
            "Pass a file of death rates (Mx), a life table (fltper, mltper, bltper), or Deaths \
             with Exposures",
        );
    }

    let mut fullest = first;
    for row in sheet.rows().take(ROWS_CONSIDERED) {
        if row.filled_cells().count() > fullest.filled_cells().count() {
            fullest = row;
        }
    }
    let cells = fullest
        .cells()
        .map(|cell| start_of(cell, MOST_CHARACTERS_QUOTED));
    let quoted = abbreviated(cells, MOST_CELLS_QUOTED);
    origin.error_at(
        fullest.line,
        format!("no header gives both ages and years (this line has: {quoted})"),
        "The table needs a header with an age and a year column; if they have other names, use \
         `Reader::column(Column::Age, NAME)` and `Reader::column(Column::Year, NAME)`",
    )
}

fn other_subject(first: Row) -> Option<&'static str> {
    let start = start_of(&first.joined(), SUBJECT_SEARCH).to_lowercase();
    OTHER_SUBJECTS
        .into_iter()
        .find(|subject| start.contains(subject))
}

fn start_of(text: &str, characters: usize) -> String {
    text.chars().take(characters).collect()
}

pub(crate) fn a_month(origin: &Origin, line: usize, label: &str) -> Error {
    origin.error_at(
        line,
        format!("\"{label}\" looks like a month, and only whole years can be read"),
        "Add months up into years; if a span of years is meant, write it in full, as 1999-2003",
    )
}

pub(crate) fn not_an_age(origin: &Origin, line: usize, cell: &str) -> Error {
    if looks_like_date(cell) {
        return origin.error_at(
            line,
            format!("the age \"{cell}\" is a date: Excel turns age groups such as 1-4 into dates"),
            "Use the original file, or format the column as text and retype the group",
        );
    }
    origin.error_at(
        line,
        format!("\"{cell}\" is not an age"),
        "Write ages as 0, 1-4, <1 or 85+, on every row",
    )
}
