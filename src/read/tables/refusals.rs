//! Saying why a sheet has no table, or why a row or a cell doesn't fit it.

use super::labels::label_claim;
use super::role::Role;
use crate::Error;
use crate::message::abbreviated;
use crate::read::bytes::Origin;
use crate::read::options::Reader;
use crate::read::sheets::{Row, Sheet};
use crate::read::vocabulary::{
    AgeLabel, looks_like_date, mentions_survival_probability, numbers, same_name, starts_with_digit,
};

/// What people download by mistake, in place of mortality by age.
const OTHER_SUBJECTS: [&str; 2] = ["life expectancy", "births"];
/// The characters of the first row in which a subject is looked for.
const SUBJECT_SEARCH: usize = 120;
/// The rows among which one is quoted as the likeliest header.
const ROWS_CONSIDERED: usize = 20;
const MOST_CELLS_QUOTED: usize = 8;
const MOST_CHARACTERS_QUOTED: usize = 30;

pub(super) fn no_header(reader: &Reader, sheet: &Sheet) -> Error {
    let origin = &sheet.origin;
    if sheet.is_markup && sheet.row(0).cell(0).starts_with("<?xml") && !sheet.contains("<html") {
        let problem =
            "it is XML, and the only kind that is read is the Society of Actuaries' XTbML";
        return origin.error(problem, "Download the table again as CSV");
    }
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

    if let Some(error) = unreadable_first_row(reader, sheet) {
        return error;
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
        format!("no column or row of ages was found (this line has: {quoted})"),
        "If a column holds ages, name it with `Reader::column(Column::Age, NAME)`; if the columns \
         have no headings, name them all with `Reader::header`",
    )
}

/// Where a heading does name the ages, the fault is in the cells under it.
fn unreadable_first_row(reader: &Reader, sheet: &Sheet) -> Option<Error> {
    let is_of_ages = |cell| label_claim(reader, cell).is_some_and(|claim| claim.role == Role::Age);
    let rows: Vec<Row> = sheet.rows().take(ROWS_CONSIDERED).collect();
    rows.array_windows().find_map(|[headings, row]| {
        let ages = headings.cells().position(is_of_ages)?;
        let age = row.cell(ages);
        if age.is_empty() || row.width() != headings.width() || sheet.is_split_at_spaces {
            return None;
        }
        if AgeLabel::parse(age).is_none() {
            let is_data = row.cells().any(numbers::is_given_number);
            return is_data.then(|| not_an_age(&sheet.origin, row.line, age));
        }
        let cell = row
            .cells()
            .skip(ages + 1)
            .find(|cell| starts_with_digit(cell))?;
        (!numbers::is_number(cell)).then(|| {
            sheet.origin.error_at(
                row.line,
                format!("\"{cell}\" is not a number"),
                "Save the cells as plain numbers, with no unit or mark; give a unit such as per \
                 100 with `Reader::per`",
            )
        })
    })
}

/// For rows of ages and numbers with nothing above them to say what the numbers are.
pub(super) fn no_headings(origin: &Origin, row: Row) -> Error {
    let cells = abbreviated(row.cells(), MOST_CELLS_QUOTED);
    origin.error_at(
        row.line,
        format!(
            "its {} columns ({cells}) have no headings that line up with them",
            row.width()
        ),
        "Name each in order with `Reader::header`, as in year,age,female,male,total or \
         age,deaths,exposure or age,qx,lx",
    )
}

pub(super) fn no_known_values(origin: &Origin, line: usize, headings: &str) -> Error {
    let problem =
        format!("it has ages, but none of the columns ({headings}) is known to hold mortality");
    let mut remedy = String::from(
        "Name one, as in `Reader::column(Column::Value(Quantity::Rates), NAME)` or \
         `Reader::column(Column::Value(Quantity::Probabilities), NAME)`; or \
         `Reader::column(Column::Value(Quantity::Deaths), NAME)` with \
         `Reader::column(Column::Value(Quantity::Exposure), NAME)`",
    );
    // P(x) is also written for a population, so the usual advice stays.
    if mentions_survival_probability(headings) {
        remedy += ". If px is the probability of surviving, add a column qx that holds 1 - px";
    }
    origin.error_at(line, problem, remedy)
}

/// Only a short row that ends the file is a sign of truncation.
pub(super) fn wrong_width(sheet: &Sheet, row: Row, expected: usize) -> Error {
    let problem = format!(
        "the row has {} cell(s) and the header {expected}",
        row.width()
    );
    let remedy = if row.width() > expected {
        "Quote cells that hold the separator, and give every column a heading"
    } else if row.line == sheet.row(sheet.len() - 1).line {
        "If the file is truncated, download it again; otherwise complete the row"
    } else {
        "Complete the row, with empty cells where there are no values"
    };
    sheet.origin.error_at(row.line, problem, remedy)
}

/// The true reason for refusing a table with a column of weeks, whatever else is wrong with it.
pub(crate) fn weekly(sheet: &Sheet) -> Option<Error> {
    let has = |row: &Row, name| row.cells().any(|cell| same_name(name, cell));
    let mut rows = sheet.rows().take(ROWS_CONSIDERED);
    let heading = rows.find(|row| has(row, "week") && has(row, "year"))?;
    Some(sheet.origin.error_at(
        heading.line,
        "the data are weekly, and only whole years can be read",
        "Give deaths and exposures by year, such as the HMD's Deaths_1x1 and Exposures_1x1",
    ))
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
