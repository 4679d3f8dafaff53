//! The reader and what it can be told.

use super::source::{self, Document};
use super::{assemble, rows, sheet::Sheet};
use crate::data::{Basis, Panel, Sex};
use crate::{Error, Result};
use polars::frame::DataFrame;
use rayon::prelude::*;
use std::path::Path;

/// What a table's numbers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Quantity {
    /// Central death rates, m.
    Rates,
    /// Probabilities of dying, q.
    Probabilities,
    /// Numbers of deaths.
    Deaths,
    /// Person-years, or mid-year populations.
    Exposure,
    /// Populations on 1 January, which are averaged in pairs into exposures.
    JanuaryPopulation,
}

/// A part that a column can play.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// Ages or age groups.
    Age,
    /// Years or periods.
    Year,
    /// The sex.
    Sex,
    /// The population's name. Several columns may share this part.
    Population,
    /// Numbers.
    Value(Quantity),
}

/// The decimal mark. The other of the two, a space or an apostrophe may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// Reads mortality tables. The options are for what a file doesn't say for itself.
///
/// ```
/// use graunt::prelude::*;
/// let text = "Jahr;Alter;Tote;Personen\n2020;0;3;1000,5\n2020;1+;90;9000\n";
/// let panel = Reader::new()
///     .column(Column::Year, "Jahr")
///     .column(Column::Age, "Alter")
///     .column(Column::Value(Quantity::Deaths), "Tote")
///     .column(Column::Value(Quantity::Exposure), "Personen")
///     .read_bytes("town.csv", text.as_bytes())?;
/// assert_eq!(panel.table("town", Sex::Total)?.rates()[[1, 0]], 0.01);
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reader {
    pub(super) populations: Vec<String>,
    pub(super) holds: Vec<Quantity>,
    pub(super) sex: Option<Sex>,
    pub(super) per: Option<f64>,
    pub(super) decimal: Option<Decimal>,
    pub(super) encoding: Option<String>,
    pub(super) columns: Vec<(Column, String)>,
    pub(super) sum_over: Vec<String>,
    pub(super) basis: Basis,
}

impl Reader {
    /// A reader that works everything out from the files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps only these populations. In an HMD folder, the others' files aren't opened.
    pub fn populations(self, names: &[&str]) -> Self {
        Self {
            populations: names.iter().map(|name| name.to_string()).collect(),
            ..self
        }
    }

    /// What unlabelled numbers are: one quantity for all inputs, or one for each in order.
    pub fn holds(self, quantities: &[Quantity]) -> Self {
        Self {
            holds: quantities.to_vec(),
            ..self
        }
    }

    /// The sex of a table that doesn't give one.
    pub fn assume_sex(self, sex: Sex) -> Self {
        Self {
            sex: Some(sex),
            ..self
        }
    }

    /// Rates or probabilities are per this many people.
    pub fn per(self, people: f64) -> Self {
        Self {
            per: Some(people),
            ..self
        }
    }

    /// The decimal mark.
    pub fn decimal(self, decimal: Decimal) -> Self {
        Self {
            decimal: Some(decimal),
            ..self
        }
    }

    /// The encoding of text with no byte-order mark, such as `windows-1250` or `shift_jis`.
    pub fn encoding(self, label: &str) -> Self {
        Self {
            encoding: Some(label.into()),
            ..self
        }
    }

    /// Gives the column headed `name` a part.
    pub fn column(mut self, part: Column, name: &str) -> Self {
        self.columns.push((part, name.into()));
        self
    }

    /// Adds deaths and exposures over a column such as race, instead of keeping its levels apart.
    pub fn sum_over(mut self, name: &str) -> Self {
        self.sum_over.push(name.into());
        self
    }

    /// Whether to take the period or the cohort files from a folder or zip that has both.
    pub fn basis(self, basis: Basis) -> Self {
        Self { basis, ..self }
    }

    /// Reads files, folders, zips and bundled sets' names together.
    pub fn read(&self, inputs: &[impl AsRef<Path>]) -> Result<Panel> {
        self.read_paths(&inputs.iter().map(AsRef::as_ref).collect::<Vec<_>>())
    }

    /// Reads one file's contents. `name` appears in messages, and may say what the file holds.
    pub fn read_bytes(&self, name: &str, bytes: &[u8]) -> Result<Panel> {
        self.check(1)?;
        let mut found = source::Found::default();
        found.add_bytes(self, name, bytes.to_vec(), self.holds.first().copied())?;
        self.parse(found)
    }

    /// Reads a polars data frame laid out like any of the files. Its first row counts as line 2.
    pub fn read_frame(&self, frame: &DataFrame) -> Result<Panel> {
        self.check(1)?;
        let document = Document::new("frame", Vec::new(), self.holds.first().copied());
        assemble::panel(
            self,
            vec![rows::read(self, &document, &Sheet::from_frame(frame)?)?],
            Vec::new(),
        )
    }

    fn read_paths(&self, inputs: &[&Path]) -> Result<Panel> {
        self.check(inputs.len())?;
        let mut found = source::Found::default();
        for (i, input) in inputs.iter().enumerate() {
            found.add_path(
                self,
                input,
                self.holds.get(i).or(self.holds.first()).copied(),
            )?;
        }
        self.parse(found)
    }

    fn parse(&self, found: source::Found) -> Result<Panel> {
        // Collected in order first, so that the error reported doesn't depend on the threads.
        let parsed: Vec<_> = found
            .documents
            .into_par_iter()
            .map(|document| document.parse(self))
            .collect();
        assemble::panel(
            self,
            parsed.into_iter().collect::<Result<_>>()?,
            found.notes,
        )
    }

    fn check(&self, inputs: usize) -> Result<()> {
        if self.holds.len() > 1 && self.holds.len() != inputs {
            return Err(Error::setting(
                "--holds",
                format!("{:?} for {inputs} input(s)", self.holds),
                "Give one quantity, or one for each input",
            ));
        }
        match self.per {
            Some(per) if !(1.0..=1e9).contains(&per) => Err(Error::setting(
                "--per",
                per,
                "Give a number such as 1000 or 100000",
            )),
            _ => Ok(()),
        }
    }
}
