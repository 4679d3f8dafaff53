//! Reading a table's rows, cell by cell, into entries.

use super::entry::{Entry, Listed, SeriesKey};
use super::groups::Groups;
use super::measures::Measures;
use super::triangles::TriangleColumns;
use crate::data::Sex;
use crate::message::{Message, abbreviated};
use crate::read::bytes::Origin;
use crate::read::options::{Decimal, Quantity, Reader};
use crate::read::sheets::Row;
use crate::read::tables::{Role, Table, ValueColumn, a_month, not_an_age};
use crate::read::vocabulary::{AgeLabel, AgeSpan, PeriodLabel, Value, numbers, sex_named};
use crate::{Error, Result};
use std::collections::{BTreeMap, BTreeSet, HashMap};

const MOST_SUBJECTS_SHOWN: usize = 5;

/// A table's numbers, by series.
#[derive(Default)]
pub(super) struct Entries {
    pub(super) by_series: BTreeMap<SeriesKey, Listed>,
    pub(super) assumed: Assumed,
    pub(super) left_out: LeftOut,
}

/// What was taken for granted, for one cell or more.
#[derive(Default)]
pub(super) struct Assumed {
    sex_is_total: bool,
    quantity_from_name: bool,
    sex_codes: bool,
}

impl Assumed {
    pub(super) fn notes(&self, origin: &Origin) -> Vec<Message> {
        let mut notes = Vec::new();
        if self.sex_is_total {
            let note = origin.note("no sex is given, so it is labelled total");
            notes.push(note.with_remedy("To override this, use `Reader::assume_sex`."));
        }
        if self.quantity_from_name {
            let note = origin.note("only the file's name says what its numbers are");
            notes.push(note.with_remedy("To override it, use `Reader::holds`."));
        }
        if self.sex_codes {
            notes.push(origin.note("sex 1 was read as male and 2 as female"));
        }
        notes
    }
}

/// Counts of the rows that gave no entry.
#[derive(Default)]
pub(super) struct LeftOut {
    totals: usize,
    ageless: usize,
    /// What the rows that are not about mortality say that they hold.
    subjects: BTreeSet<String>,
}

impl LeftOut {
    fn subjects(&self) -> String {
        let quoted = self.subjects.iter().map(|name| format!("\"{name}\""));
        abbreviated(quoted, MOST_SUBJECTS_SHOWN)
    }

    pub(super) fn notes(&self, origin: &Origin) -> Vec<Message> {
        let mut notes = Vec::new();
        for (count, what) in [(self.totals, "totals"), (self.ageless, "no age")] {
            if count > 0 {
                notes.push(origin.note(format!("{count} row(s) that give {what} were left out")));
            }
        }
        if !self.subjects.is_empty() {
            let subjects = self.subjects();
            notes.push(origin.note(format!(
                "the rows of {subjects} give no death rates, and were left out"
            )));
        }
        notes
    }
}

pub(super) fn entries(
    reader: &Reader,
    table: &Table,
    groups: &Groups,
    decimal: Decimal,
) -> Result<Entries> {
    let mut cells = Cells::new(reader, table, decimal);
    for (position, &row) in table.body.rows.iter().enumerate() {
        let group = groups.of_row[position];
        let sums_years = cells.period_column.is_some_and(|c| row.says_total(c));
        if table.body.is_subtotal[position] || sums_years || groups.list[group].is_sum {
            cells.entries.left_out.totals += 1;
        } else if let Some(subject) = cells.measures.other_subject(row) {
            cells.entries.left_out.subjects.insert(subject.into());
        } else {
            cells.read_row(row, group)?;
        }
    }
    let left_out = &cells.entries.left_out;
    if cells.entries.by_series.is_empty() && !left_out.subjects.is_empty() {
        return Err(table.origin.error(
            format!("it holds {}, and no death rates", left_out.subjects()),
            "Give death rates, probabilities of dying, or deaths with exposures",
        ));
    }
    Ok(cells.entries)
}

/// What a row's labels say of all its numbers. `None` where the table has no such column.
struct RowLabels {
    group: usize,
    age: Option<AgeSpan>,
    period: Option<PeriodLabel>,
    sex: Option<Sex>,
    measure: Value,
}

impl RowLabels {
    /// What the row and a column's heading say together. The heading comes first.
    fn with_heading(&self, heading: Value) -> Value {
        let (first, second) = match heading.quantity {
            Some(_) => (heading, self.measure),
            None => (self.measure, heading),
        };
        // A column headed "Total" may be a total of anything, so one sex comes before both.
        let sexes = [heading.sex, self.sex, self.measure.sex];
        Value {
            sex: sexes
                .into_iter()
                .flatten()
                .min_by_key(|&sex| sex == Sex::Total),
            per: first.per.or(second.per),
            in_thousands: first.in_thousands || second.in_thousands,
            ..first
        }
    }
}

/// Reads single cells. Each distinct age, period and sex is parsed once.
struct Cells<'a> {
    reader: &'a Reader,
    table: &'a Table<'a>,
    decimal: Decimal,
    age_column: Option<usize>,
    period_column: Option<usize>,
    sex_column: Option<usize>,
    measures: Measures<'a>,
    triangles: TriangleColumns,
    known_ages: HashMap<&'a str, AgeLabel>,
    known_periods: HashMap<&'a str, PeriodLabel>,
    known_sexes: HashMap<&'a str, Sex>,
    entries: Entries,
}

impl<'a> Cells<'a> {
    fn new(reader: &'a Reader, table: &'a Table<'a>, decimal: Decimal) -> Self {
        Self {
            reader,
            table,
            decimal,
            age_column: table.header.column(Role::Age),
            period_column: table.header.period_column(),
            sex_column: table.header.column(Role::Sex),
            measures: Measures::of(table),
            triangles: TriangleColumns::of(table),
            known_ages: HashMap::new(),
            known_periods: HashMap::new(),
            known_sexes: HashMap::new(),
            entries: Entries::default(),
        }
    }

    fn read_row(&mut self, row: Row<'a>, group: usize) -> Result<()> {
        let age = self.age_column.map(|c| self.age(row, c)).transpose()?;
        let period = self
            .period_column
            .map(|c| self.period(row, c))
            .transpose()?;
        let age = match age {
            Some(AgeLabel::All) => {
                self.entries.left_out.totals += 1;
                return Ok(());
            }
            Some(AgeLabel::Unknown) => {
                self.entries.left_out.ageless += 1;
                return Ok(());
            }
            Some(AgeLabel::Span(span)) => Some(span),
            None => None,
        };
        let labels = RowLabels {
            group,
            age,
            period,
            sex: self.sex_column.map(|c| self.sex(row, c)).transpose()?,
            measure: self.measures.value(row)?,
        };
        for &values in &self.table.values {
            self.read_number(row, &labels, values)?;
        }
        Ok(())
    }

    fn read_number(&mut self, row: Row, labels: &RowLabels, values: ValueColumn) -> Result<()> {
        // In a wide table, the heading gives the label that the row lacks.
        let age = match labels.age {
            Some(age) => age,
            None => self.age_in_heading(values.column)?,
        };
        let period = match labels.period {
            Some(period) => period,
            None => self.period(self.table.heading, values.column)?,
        };
        let value = labels.with_heading(values.value);
        let key = SeriesKey {
            group: labels.group,
            quantity: self.quantity_of(value)?,
            sex: self.sex_of(value),
        };
        let number = self.number(row, values.column)?;
        let entry = Entry {
            age,
            period,
            triangle: self.triangles.triangle(row, age, period),
            line: row.line,
            value: self.in_plain_units(number, key.quantity, value),
        };
        let listed = self.entries.by_series.entry(key).or_insert(Listed {
            value,
            entries: Vec::new(),
        });
        listed.entries.push(entry);
        Ok(())
    }

    /// As the column or row says, or else the caller, or else the text around the table.
    fn quantity_of(&mut self, value: Value) -> Result<Quantity> {
        if let Some(stated) = value.quantity.or(self.table.origin.holds) {
            return Ok(stated);
        }
        let hints = &self.table.hints;
        let Some(hinted) = hints.said.quantity else {
            return Err(self.table.origin.error_at(
                self.table.heading.line,
                "the table doesn't say what its numbers are",
                "Use `Reader::holds(&[Quantity::Rates])` or \
                 `Reader::holds(&[Quantity::Probabilities])`; for counts, give both files and \
                 `Reader::holds(&[Quantity::Deaths, Quantity::Exposure])`",
            ));
        };
        self.entries.assumed.quantity_from_name |= hints.quantity_from_name;
        Ok(hinted)
    }

    /// As the column or row says, or else the text around the table, or else the caller.
    fn sex_of(&mut self, value: Value) -> Sex {
        if let Some(sex) = value.sex.or(self.table.hints.said.sex).or(self.reader.sex) {
            return sex;
        }
        self.entries.assumed.sex_is_total = true;
        Sex::Total
    }

    /// A ratio per person, or a count in persons.
    fn in_plain_units(&self, number: f64, quantity: Quantity, value: Value) -> f64 {
        let said = &self.table.hints.said;
        if quantity.is_ratio() {
            // Dividing, not multiplying by a reciprocal, keeps 12.3 per 1,000 nearest to 0.0123.
            return number / self.reader.per.or(value.per).or(said.per).unwrap_or(1.0);
        }
        // A title's "thousands" may be about only one of the columns that name their quantities.
        let in_thousands = value.in_thousands || (value.quantity.is_none() && said.in_thousands);
        if in_thousands { number * 1e3 } else { number }
    }

    fn age(&mut self, row: Row<'a>, column: usize) -> Result<AgeLabel> {
        let cell = row.cell(column);
        if let Some(&known) = self.known_ages.get(cell) {
            return Ok(known);
        }
        let Some(label) = AgeLabel::parse(cell) else {
            return Err(not_an_age(self.table.origin, row.line, cell));
        };
        self.known_ages.insert(cell, label);
        Ok(label)
    }

    fn age_in_heading(&mut self, column: usize) -> Result<AgeSpan> {
        let heading = self.table.heading;
        if let AgeLabel::Span(span) = self.age(heading, column)? {
            return Ok(span);
        }
        let cell = heading.cell(column);
        Err(not_an_age(self.table.origin, heading.line, cell))
    }

    fn period(&mut self, row: Row<'a>, column: usize) -> Result<PeriodLabel> {
        let cell = row.cell(column);
        if let Some(&known) = self.known_periods.get(cell) {
            return Ok(known);
        }
        let Some(label) = PeriodLabel::parse(cell) else {
            if PeriodLabel::is_month(cell) {
                return Err(a_month(self.table.origin, row.line, cell));
            }
            let remedy = "Write years as 1950 or 1950-1954, on every row";
            return Err(self.error(row, format!("\"{cell}\" is not a year"), remedy));
        };
        self.known_periods.insert(cell, label);
        Ok(label)
    }

    fn sex(&mut self, row: Row<'a>, column: usize) -> Result<Sex> {
        let cell = row.cell(column);
        if cell == "1" || cell == "2" {
            self.entries.assumed.sex_codes = true;
            return Ok(if cell == "1" { Sex::Male } else { Sex::Female });
        }
        if let Some(&known) = self.known_sexes.get(cell) {
            return Ok(known);
        }
        let Some(sex) = sex_named(cell) else {
            let remedy = "Write female, male or total, on every row";
            return Err(self.error(row, format!("\"{cell}\" is not a sex"), remedy));
        };
        self.known_sexes.insert(cell, sex);
        Ok(sex)
    }

    fn number(&self, row: Row, column: usize) -> Result<f64> {
        let cell = row.cell(column);
        let heading = || self.table.heading.cell(column);
        let Some(number) = numbers::parse(cell, self.decimal) else {
            return Err(self.error(
                row,
                format!(
                    "\"{cell}\" under \"{}\" is not a number like the others",
                    heading()
                ),
                "Correct it, leave the cell empty, or set the mark with `Reader::decimal`",
            ));
        };
        if number < 0.0 {
            return Err(self.error(
                row,
                format!("{cell} under \"{}\" is negative", heading()),
                "Counts and rates can't be: correct it, or leave the cell empty",
            ));
        }
        // Minus zero becomes zero.
        Ok(number.abs())
    }

    fn error(&self, row: Row, problem: String, remedy: &str) -> Error {
        self.table.origin.error_at(row.line, problem, remedy)
    }
}
