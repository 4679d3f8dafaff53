//! Entries laid out as a matrix of ages by periods.

use super::axes::{Axes, Remarks};
use super::entry::{Entry, SeriesKey};
use super::groups::Group;
use crate::data::{AgeGroup, Period, Sex};
use crate::message::Message;
use crate::read::bytes::{Origin, Precedence};
use crate::read::options::Quantity;
use crate::read::vocabulary::Naming;
use crate::{Error, Result};
use ndarray::Array2;
use std::collections::BTreeMap;
use std::fmt::Display;

/// Stands for the line of a cell that the file has no row for.
pub(super) const NO_LINE: u32 = 0;

/// A position in a series: its age's, and then its period's.
pub(super) type Cell = (usize, usize);

/// One quantity for one population and sex.
#[derive(Clone)]
pub(crate) struct Series {
    pub(crate) group: Group,
    pub(crate) sex: Sex,
    pub(crate) quantity: Quantity,
    /// The file and worksheet that it came from.
    pub(crate) file: String,
    pub(crate) precedence: Precedence,
    pub(crate) naming: Naming,
    /// The words for what gave its period, if the text around the table did.
    pub(crate) dated_by: Option<&'static str>,
    /// What must stay with any table that is made from it.
    pub(crate) messages: Vec<Message>,
    pub(crate) ages: Vec<AgeGroup>,
    pub(crate) periods: Vec<Period>,
    /// Ages by periods. NaN where missing.
    pub(crate) values: Array2<f64>,
    /// Each cell's line, or [`NO_LINE`].
    pub(super) lines: Array2<u32>,
    /// Values on the territory before a change.
    pub(super) before_change: BTreeMap<Cell, f64>,
}

impl Series {
    /// A series in which every cell is missing.
    pub(super) fn blank(origin: &Origin, group: Group, key: SeriesKey, axes: Axes) -> Self {
        let shape = (axes.ages.len(), axes.periods.len());
        Self {
            group,
            sex: key.sex,
            quantity: key.quantity,
            file: origin.place(),
            precedence: origin.precedence,
            naming: Naming::Plain,
            dated_by: None,
            messages: Vec::new(),
            ages: axes.ages,
            periods: axes.periods,
            values: Array2::from_elem(shape, f64::NAN),
            lines: Array2::from_elem(shape, NO_LINE),
            before_change: BTreeMap::new(),
        }
    }

    /// Takes the entries that its axes were made from.
    pub(super) fn fill(&mut self, entries: &[Entry], remarks: &mut Remarks) -> Result<()> {
        for entry in entries {
            self.place(entry)?;
        }
        self.settle_territories(remarks);
        Ok(())
    }

    fn place(&mut self, entry: &Entry) -> Result<()> {
        let x = self
            .ages
            .partition_point(|age| age.start < entry.age.start());
        let t = self
            .periods
            .partition_point(|p| p.start < entry.period.first);
        let cell = (x, t);
        if entry.period.before_change {
            let earlier = self.before_change.insert(cell, entry.value);
            if earlier.is_none() {
                return Ok(());
            }
        }
        if let Some(earlier) = self.line_of(cell) {
            let problem = format!(
                "a duplicate of line {earlier}: {}, age {}{} is given twice",
                self.name(),
                self.ages[x],
                self.periods[t].when()
            );
            let remedy = "Remove one; if a column tells them apart, name it with \
                          `Reader::column(Column::Population, NAME)` or `Reader::sum_over`";
            return Err(Error::input(&self.file, Some(entry.line), problem, remedy));
        }
        self.values[cell] = entry.value;
        self.lines[cell] = entry.line as u32;
        Ok(())
    }

    /// Of a year's two territories, the later is used if it is given. January populations need no
    /// remark, since exposures are made from both.
    fn settle_territories(&mut self, remarks: &mut Remarks) {
        for (&(x, t), &value) in &self.before_change {
            if self.lines[(x, t)] == NO_LINE {
                self.values[(x, t)] = value;
            } else if self.quantity != Quantity::JanuaryPopulation {
                let year = self.periods[t];
                remarks.insert(format!(
                    "the territory changed in {year}, and the rows for {year}+ were used"
                ));
            }
        }
    }

    /// The population and the sex.
    pub(crate) fn name(&self) -> String {
        format!("{} {}", self.group.population, self.sex)
    }

    /// Whether every value is missing.
    pub(crate) fn is_blank(&self) -> bool {
        self.values.iter().all(|value| value.is_nan())
    }

    /// A cell's value on the territory before any change in its year.
    pub(crate) fn value_before_change(&self, cell: Cell) -> f64 {
        match self.before_change.get(&cell) {
            Some(&value) => value,
            None => self.values[cell],
        }
    }

    pub(super) fn has_cell_with_no_row(&self) -> bool {
        self.lines.iter().any(|&line| line == NO_LINE)
    }

    fn line_of(&self, cell: Cell) -> Option<usize> {
        match self.lines[cell] {
            NO_LINE => None,
            line => Some(line as usize),
        }
    }

    /// An error at a cell's line, if it has one.
    pub(crate) fn error_at(&self, cell: Cell, problem: impl Display, remedy: &str) -> Error {
        Error::input(&self.file, self.line_of(cell), problem, remedy)
    }

    /// An error at the line of the cell with these labels, if it has one.
    pub(crate) fn error_in(
        &self,
        age: AgeGroup,
        period: Period,
        problem: impl Display,
        remedy: &str,
    ) -> Error {
        let x = self.ages.iter().position(|own| own.start == age.start);
        let t = self.periods.iter().position(|&own| own == period);
        let line = x.zip(t).and_then(|cell| self.line_of(cell));
        Error::input(&self.file, line, problem, remedy)
    }

    /// An error at the line of the first cell that has one.
    pub(crate) fn error_at_start(&self, problem: impl Display, remedy: &str) -> Error {
        let first = self.lines.iter().find(|&&line| line != NO_LINE);
        let line = first.map(|&line| line as usize);
        Error::input(&self.file, line, problem, remedy)
    }
}
