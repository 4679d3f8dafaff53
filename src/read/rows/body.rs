//! Telling a table's rows from its title and footer, and noticing when it is cut short.

use crate::message::abbreviated;
use crate::read::columns::{Header, Role};
use crate::read::labels;
use crate::read::sheet::{Row, Sheet};
use crate::read::source::Document;
use crate::{Error, Result};

pub(super) struct Body<'a> {
    pub(super) title: String,
    pub(super) heading: Row<'a>,
    pub(super) rows: Vec<Row<'a>>,
    pub(super) footer: String,
    /// CDC WONDER marks its subtotals here.
    pub(super) notes_column: Option<usize>,
    /// False when a WONDER footer shows that the table ended as it should.
    pub(super) may_be_cut: bool,
}

impl<'a> Body<'a> {
    pub(super) fn new(document: &Document, sheet: &'a Sheet, header: &Header) -> Result<Self> {
        let heading = sheet.row(header.row);
        let text = |rows: std::ops::Range<usize>| {
            rows.map(|i| sheet.row(i).joined())
                .collect::<Vec<_>>()
                .join("\n")
        };
        let is_prose = |row: Row| {
            let labelled = header
                .find(Role::Age)
                .is_some_and(|c| labels::age(row.cell(c)).is_some())
                || header
                    .period()
                    .is_some_and(|c| labels::period(row.cell(c)).is_some());
            let is_value = |(cell, role): (&str, &Role)| {
                matches!(role, Role::Value(_) | Role::OneYear | Role::OneAge)
                    && cell.starts_with(|c: char| c.is_ascii_digit())
            };
            let has_values =
                row.len() == heading.len() && row.cells().zip(&header.roles).any(is_value);
            !labelled && !has_values && !row.joined().starts_with(|c: char| c.is_ascii_digit())
        };
        let rule = (header.row + 1..sheet.len()).find(|&i| {
            sheet
                .row(i)
                .cells()
                .filter(|cell| !cell.is_empty())
                .eq(["---"])
        });
        let end = rule.unwrap_or_else(|| {
            (header.row + 1..sheet.len())
                .rfind(|&i| !is_prose(sheet.row(i)))
                .map_or(header.row + 1, |last| last + 1)
        });
        // A spreadsheet's closing row of sums.
        let (last, first_column) = (sheet.row(end - 1), header.roles[0]);
        let is_total = |row: Row| row.cell(0).eq_ignore_ascii_case("total");
        let closing_total = first_column != Role::Sex
            && end > header.row + 2
            && is_total(last)
            && !is_total(sheet.row(end - 2));
        let end = end
            - usize::from(
                closing_total
                    && header
                        .find(Role::Age)
                        .is_none_or(|c| c == 0 || labels::age(last.cell(c)).is_none()),
            );
        let is_aside = |row: &Row| {
            (row.cell(0).starts_with('#') && is_prose(*row)) || row.cells().eq(heading.cells())
        };
        let rows: Vec<Row> = (header.row + 1..end)
            .map(|i| sheet.row(i))
            .filter(|row| !is_aside(row))
            .collect();
        if rows.is_empty() {
            return Err(document.error(
                Some(heading.line),
                "there are no rows of data under the header",
                "If the file is truncated, download or save it again",
            ));
        }
        let needed = (0..heading.len())
            .rfind(|&c| {
                !matches!(header.roles[c], Role::Unknown | Role::Redundant)
                    || (!heading.cell(c).is_empty() && rows[0].len() > c)
            })
            .map_or(0, |c| c + 1);
        if let Some(row) = rows.iter().find(|row| {
            row.len() < needed || row.cells().skip(heading.len()).any(|cell| !cell.is_empty())
        }) {
            let problem = format!(
                "the row has {} cell(s) and the header {}",
                row.len(),
                heading.len()
            );
            let remedy = if row.len() < needed {
                "If the file is truncated, download it again; otherwise complete the row"
            } else {
                "Quote cells that hold the separator, and give every column a heading"
            };
            return Err(document.error(Some(row.line), problem, remedy));
        }
        if header.find(Role::OneAge).is_some()
            && let Some(cell) = heading.cells().find(|cell| labels::looks_like_date(cell))
        {
            return Err(not_an_age(document, heading.line, cell));
        }
        if sheet.unterminated && end == sheet.len() {
            check_last_number(document, &rows)?;
        }
        let notes_column = heading
            .cells()
            .position(|cell| cell.eq_ignore_ascii_case("notes"));
        Ok(Self {
            title: text(0..header.row),
            heading,
            rows,
            footer: text(end..sheet.len()),
            notes_column,
            may_be_cut: rule.is_none(),
        })
    }
}

/// Where a column has a fixed number of decimals, a last number with fewer was cut off.
fn check_last_number(document: &Document, rows: &[Row]) -> Result<()> {
    let (last, earlier) = (rows[rows.len() - 1], &rows[..rows.len() - 1]);
    let decimals = |row: &Row| {
        Some(row.cell(last.len() - 1))
            .filter(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
            .map(|cell| {
                cell.rsplit_once(['.', ','])
                    .map_or(0, |(_, rest)| rest.len())
            })
    };
    let usual: Vec<usize> = earlier.iter().filter_map(decimals).collect();
    if usual.len() >= 10
        && usual.iter().all(|&count| count == usual[0])
        && decimals(&last).is_some_and(|count| count < usual[0])
    {
        return Err(document.error(
            Some(last.line),
            "the file stops in the middle of a number, so it seems truncated",
            "Download it again; if it is whole, end it with a line break",
        ));
    }
    Ok(())
}

pub(super) fn not_an_age(document: &Document, line: usize, cell: &str) -> Error {
    if labels::looks_like_date(cell) {
        let problem =
            format!("the age \"{cell}\" is a date: Excel turns age groups such as 1-4 into dates");
        return document.error(
            Some(line),
            problem,
            "Use the original file, or format the column as text and retype the group",
        );
    }
    document.error(
        Some(line),
        format!("\"{cell}\" is not an age"),
        "Write ages as 0, 1-4, <1 or 85+, on every row",
    )
}

pub(super) fn no_header(document: &Document, sheet: &Sheet) -> Error {
    let Some(first) = (sheet.len() > 0).then(|| sheet.row(0)) else {
        return document.error(None, "it is empty", "Download or save it again");
    };
    let opening: String = first.joined().chars().take(120).collect();
    if let Some(subject) = ["life expectancy", "births"]
        .into_iter()
        .find(|subject| opening.to_lowercase().contains(subject))
    {
        let remedy = "Pass a file of death rates (Mx), a life table (fltper, mltper, bltper), or Deaths with Exposures";
        return document.error(
            Some(first.line),
            format!("it holds {subject}, not mortality by age"),
            remedy,
        );
    }
    let widest = (0..sheet.len().min(20))
        .rev()
        .map(|i| sheet.row(i))
        .max_by_key(|row| row.cells().filter(|cell| !cell.is_empty()).count())
        .unwrap_or(first);
    let cells = abbreviated(
        widest
            .cells()
            .map(|cell| cell.chars().take(30).collect::<String>()),
        8,
    );
    let remedy = "The table needs a header with an age and a year column; if they have other names, pass --column age=NAME --column year=NAME";
    document.error(
        Some(widest.line),
        format!("no header gives both ages and years (this line has: {cells})"),
        remedy,
    )
}
