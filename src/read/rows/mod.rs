//! From a sheet's rows to series of cells.

mod body;
mod groups;

use super::assemble::Parsed;
use super::columns::{self, Header, Role, Value};
use super::grid::{Entry, Gathered, SeriesKey};
use super::hints::Hints;
use super::labels::{self, AgeLabel, PeriodLabel};
use super::numbers::{self, Evidence};
use super::sheet::{Row, Sheet};
use super::source::Document;
use super::{Decimal, Quantity, Reader};
use crate::data::{Basis, Sex};
use crate::message::abbreviated;
use crate::{Error, Result};
use body::Body;
use groups::Groups;
use std::collections::{BTreeSet, HashMap};

pub(super) fn read(reader: &Reader, document: &Document, sheet: &Sheet) -> Result<Parsed> {
    let header =
        columns::find_header(reader, sheet).ok_or_else(|| body::no_header(document, sheet))?;
    let body = Body::new(document, sheet, &header)?;
    let hints = Hints::new(document, &body.title, &body.footer);
    let values = value_columns(reader, document, &header, &body)?;
    let groups = Groups::new(reader, document, &header, &body, &hints)?;
    let decimal = decimal_mark(reader, document, sheet, &body, &values)?;
    let mut table = Table {
        reader,
        document,
        header: &header,
        hints: &hints,
        decimal,
        ages: HashMap::new(),
        periods: HashMap::new(),
        notes: BTreeSet::new(),
    };
    let mut gathered = Gathered::default();
    let (mut sums, mut ageless) = (0, 0);
    for (row, &group) in body.rows.iter().zip(&groups.of_row) {
        let is_sum = |column: Option<usize>| {
            column.is_some_and(|c| row.cell(c).eq_ignore_ascii_case("total"))
        };
        if is_sum(body.notes_column) || is_sum(header.period()) || groups.list[group].is_sum {
            sums += 1;
            continue;
        }
        let age = header
            .find(Role::Age)
            .map(|c| table.age(*row, c))
            .transpose()?;
        let period = header.period().map(|c| table.period(*row, c)).transpose()?;
        match age {
            Some(AgeLabel::All) => sums += 1,
            Some(AgeLabel::Unknown) => ageless += 1,
            _ => {
                let (sex, measure) = (table.sex(*row)?, table.measure(*row)?);
                for &(column, own) in &values {
                    let age = age.map_or_else(|| table.age(body.heading, column), Ok)?;
                    let period = period.map_or_else(|| table.period(body.heading, column), Ok)?;
                    let (key, scale) = table.describe(
                        body.heading,
                        group,
                        Value {
                            sex: own.sex.or(sex),
                            ..measure.filter(|_| own.quantity.is_none()).unwrap_or(own)
                        },
                    )?;
                    gathered.push(
                        key,
                        Entry {
                            age,
                            period,
                            line: row.line,
                            value: scale.apply(table.number(*row, column, body.heading)?),
                        },
                    );
                }
            }
        }
    }
    let place = document.place();
    let mut notes: Vec<String> = table
        .notes
        .iter()
        .map(|note| format!("{place}: {note}."))
        .chain(groups.notes.iter().cloned())
        .collect();
    for (count, what) in [(sums, "give totals"), (ageless, "give no age")] {
        notes.extend(
            (count > 0).then(|| format!("{place}: {count} row(s) that {what} were left out.")),
        );
    }
    let basis = if header.find(Role::Year).is_none() && header.find(Role::Cohort).is_some() {
        Basis::Cohort
    } else {
        hints.basis
    };
    let series =
        gathered.into_series(document, &groups.list, basis, body.may_be_cut, &mut notes)?;
    Ok(Parsed { series, notes })
}

fn value_columns(
    reader: &Reader,
    document: &Document,
    header: &Header,
    body: &Body,
) -> Result<Vec<(usize, Value)>> {
    let headings = || abbreviated(body.heading.cells().filter(|cell| !cell.is_empty()), 12);
    let mut named = reader
        .columns
        .iter()
        .filter(|(part, _)| !matches!(part, super::Column::Value(_)))
        .map(|(_, name)| name)
        .chain(&reader.sum_over);
    if let Some(absent) = named.find(|name| {
        !body
            .heading
            .cells()
            .any(|cell| columns::same_name(name, cell))
    }) {
        return Err(document.error(
            Some(body.heading.line),
            format!("no column is headed \"{absent}\""),
            format!("Choose among {}", headings()),
        ));
    }
    let value = |(column, role): (usize, &Role)| match role {
        Role::Value(value) => Some((column, *value)),
        Role::OneYear | Role::OneAge => Some((column, Value::default())),
        _ => None,
    };
    let values: Vec<_> = header.roles.iter().enumerate().filter_map(value).collect();
    if values.is_empty() {
        let remedy =
            "Name one, as in --column rate=NAME, or --column deaths=NAME --column exposure=NAME";
        return Err(document.error(
            Some(body.heading.line),
            format!(
                "none of the columns ({}) is known to hold mortality",
                headings()
            ),
            remedy,
        ));
    }
    Ok(values)
}

fn decimal_mark(
    reader: &Reader,
    document: &Document,
    sheet: &Sheet,
    body: &Body,
    values: &[(usize, Value)],
) -> Result<Decimal> {
    if let Some(mark) = reader.decimal {
        return Ok(mark);
    }
    let evidence = |columns: &[(usize, Value)]| {
        numbers::evidence(
            body.rows
                .iter()
                .flat_map(|row| columns.iter().map(|(c, _)| (row.line, row.cell(*c)))),
        )
    };
    let doubt = |line, cell| {
        document.error(
            Some(line),
            format!("the mark in \"{cell}\" could be a decimal mark or a thousands separator"),
            "Say which mark is decimal: --decimal point or --decimal comma",
        )
    };
    let mark = match evidence(values) {
        Evidence::Clear(mark) => mark,
        Evidence::Unclear(line, cell) => sheet.usual_decimal.ok_or_else(|| doubt(line, cell))?,
    };
    // Counts like 5.653 among whole numbers under 1,000 are in doubt, whatever the other columns use.
    for counts in values.iter().filter(|(_, value)| {
        mark == Decimal::Point
            && matches!(value.quantity, Some(Quantity::Deaths | Quantity::Exposure))
    }) {
        let cells = || body.rows.iter().map(|row| row.cell(counts.0));
        if let Evidence::Unclear(line, cell) = evidence(&[*counts])
            && cells().filter(|cell| cell.contains('.')).count() >= 5
            && cells().all(|cell| {
                cell.contains('.')
                    || cell.parse().is_ok_and(|n: u32| n < 1000)
                    || numbers::is_missing(cell)
            })
            && cells().any(|cell| cell.parse().is_ok_and(|n: u32| n > 0))
        {
            return Err(doubt(line, cell));
        }
    }
    Ok(mark)
}

/// Dividing, rather than multiplying by a reciprocal, keeps 12.3 per 1,000 as near 0.0123 as can be.
#[derive(Clone, Copy)]
struct Scale {
    times: f64,
    per: f64,
}

impl Scale {
    fn apply(self, number: f64) -> f64 {
        number * self.times / self.per
    }
}

/// Reads single cells. Each distinct label is parsed once.
struct Table<'a> {
    reader: &'a Reader,
    document: &'a Document,
    header: &'a Header,
    hints: &'a Hints,
    decimal: Decimal,
    ages: HashMap<&'a str, AgeLabel>,
    periods: HashMap<&'a str, PeriodLabel>,
    notes: BTreeSet<&'static str>,
}

impl<'a> Table<'a> {
    fn age(&mut self, row: Row<'a>, column: usize) -> Result<AgeLabel> {
        let cell = row.cell(column);
        if let Some(&known) = self.ages.get(cell) {
            return Ok(known);
        }
        let label =
            labels::age(cell).ok_or_else(|| body::not_an_age(self.document, row.line, cell))?;
        Ok(*self.ages.entry(cell).or_insert(label))
    }

    fn period(&mut self, row: Row<'a>, column: usize) -> Result<PeriodLabel> {
        let cell = row.cell(column);
        if let Some(&known) = self.periods.get(cell) {
            return Ok(known);
        }
        let label = labels::period(cell).ok_or_else(|| {
            self.error(
                row,
                format!("\"{cell}\" is not a year"),
                "Write years as 1950 or 1950-1954, on every row",
            )
        })?;
        Ok(*self.periods.entry(cell).or_insert(label))
    }

    fn sex(&mut self, row: Row) -> Result<Option<Sex>> {
        let Some(cell) = self.header.find(Role::Sex).map(|column| row.cell(column)) else {
            return Ok(None);
        };
        if let "1" | "2" = cell {
            self.notes.insert("sex 1 was read as male and 2 as female");
            return Ok(Some(if cell == "1" { Sex::Male } else { Sex::Female }));
        }
        labels::sex(cell).map(Some).ok_or_else(|| {
            self.error(
                row,
                format!("\"{cell}\" is not a sex"),
                "Write female, male or total, on every row",
            )
        })
    }

    fn measure(&self, row: Row) -> Result<Option<Value>> {
        let Some(cell) = self
            .header
            .find(Role::Measure)
            .map(|column| row.cell(column))
        else {
            return Ok(None);
        };
        let unknown = || {
            self.error(
                row,
                format!("the measure \"{cell}\" is not one that can be read"),
                "Keep the rows for deaths, exposure, rate or qx",
            )
        };
        columns::value_named(cell)
            .map(|(value, _)| Some(value))
            .ok_or_else(unknown)
    }

    /// Fills in what the column and row leave unsaid: from the options, then the title and name.
    fn describe(&mut self, heading: Row, group: usize, value: Value) -> Result<(SeriesKey, Scale)> {
        let said = self.hints.said;
        let stated = value.quantity.or(self.document.holds);
        let remedy = "Pass --holds rates or --holds probabilities; for counts, give both files and --holds deaths,exposure";
        let quantity = stated.or(said.quantity).ok_or_else(|| {
            self.error(
                heading,
                "the table doesn't say what its numbers are".into(),
                remedy,
            )
        })?;
        if stated.is_none() && self.hints.quantity_from_name {
            self.notes
                .insert("only the file's name says what its numbers are (--holds overrides it)");
        }
        let sex = value
            .sex
            .or(said.sex)
            .or(self.reader.sex)
            .unwrap_or_else(|| {
                self.notes
                    .insert("no sex is given, so it is labelled total (--sex overrides this)");
                Sex::Total
            });
        let scale = match quantity {
            Quantity::Rates | Quantity::Probabilities => Scale {
                times: 1.0,
                per: self.reader.per.or(value.per).or(said.per).unwrap_or(1.0),
            },
            _ => Scale {
                times: if value.in_thousands || (value.quantity.is_none() && said.in_thousands) {
                    1e3
                } else {
                    1.0
                },
                per: 1.0,
            },
        };
        Ok((
            SeriesKey {
                group,
                sex,
                quantity,
            },
            scale,
        ))
    }

    fn number(&self, row: Row, column: usize, heading: Row) -> Result<f64> {
        let cell = row.cell(column);
        match numbers::parse(cell, self.decimal) {
            Some(number) if number < 0.0 => Err(self.error(
                row,
                format!("{cell} under \"{}\" is negative", heading.cell(column)),
                "Counts and rates can't be: correct it, or leave the cell empty",
            )),
            Some(number) => Ok(number.abs()),
            None => Err(self.error(
                row,
                format!(
                    "\"{cell}\" under \"{}\" is not a number like the others",
                    heading.cell(column)
                ),
                "Correct it, leave the cell empty, or set the mark with --decimal",
            )),
        }
    }

    fn error(&self, row: Row, problem: String, remedy: &str) -> Error {
        self.document.error(Some(row.line), problem, remedy)
    }
}
