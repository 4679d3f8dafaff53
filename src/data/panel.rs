//! Tables for several populations and sexes.

use super::labels::Sex;
use super::mortality::Mortality;
use crate::message::{Details, Message, Noted, Severity, abbreviated, distinct};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// How many populations an error offers to choose from.
pub(super) const POPULATIONS_NAMED: usize = 60;
/// How many of the tables that were left out a note names.
const TABLES_NAMED: usize = 6;

/// Tables by population and sex, each with its own years. [`Panel::log_array`] lines them up.
///
/// A panel has at least one table, and at most one for each population and sex. Deserialising
/// checks this. A population may be named in any case, or by a code that its file gave.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "StoredPanel", try_from = "StoredPanel")]
pub struct Panel {
    tables: Vec<Mortality>,
    /// Other names, in lower case, such as a country's code.
    aliases: BTreeMap<String, String>,
    /// The panel's own messages. Each table keeps its own.
    notes: Vec<String>,
    details: Details,
}

impl Panel {
    /// Gathers tables.
    ///
    /// # Errors
    /// If there are none, or two have the same population and sex.
    pub fn new(tables: Vec<Mortality>) -> Result<Self> {
        if tables.is_empty() {
            return Err(Error::data(
                "panel",
                "it has no tables",
                "Give at least one",
            ));
        }
        let mut seen = BTreeSet::new();
        for table in &tables {
            if !seen.insert((table.population(), table.sex())) {
                return Err(table.error(
                    "it is given twice",
                    "Keep one table for each population and sex, and read cohort and period files \
                     separately",
                ));
            }
        }
        Ok(Self {
            tables,
            aliases: BTreeMap::new(),
            notes: Vec::new(),
            details: Details::default(),
        })
    }

    /// Every table.
    pub fn tables(&self) -> &[Mortality] {
        &self.tables
    }

    /// The populations, in order of first appearance.
    pub fn populations(&self) -> Vec<String> {
        without_repeats(self.tables.iter().map(Mortality::population))
    }

    /// What was assumed, skipped or changed, in reading and since. [`Noted::messages`] tells the
    /// notes from the warnings.
    pub fn notes(&self) -> Vec<String> {
        let of_tables = self.tables.iter().flat_map(Mortality::notes);
        without_repeats(self.notes.iter().chain(of_tables).map(String::as_str))
    }

    /// One population's table. If the data lack the total, [`Mortality::combine_sexes`] makes it.
    ///
    /// # Errors
    /// If there is no such population or sex, or the two sexes can't be combined.
    pub fn table(&self, population: &str, sex: Sex) -> Result<Mortality> {
        let name = self.resolve(population)?;
        let find = |sex: Sex| self.tables_of(name).find(|table| table.sex() == sex);
        if let Some(table) = find(sex) {
            return Ok(table.clone());
        }
        // With both of these at hand, it is the total that was asked for.
        if let (Some(female), Some(male)) = (find(Sex::Female), find(Sex::Male)) {
            return Mortality::combine_sexes(female, male);
        }
        let sexes: Vec<String> = self
            .tables_of(name)
            .map(|table| table.sex().to_string())
            .collect();
        let choice = sexes.join(" or ");
        Err(Error::data(
            name,
            format!("there are no {sex} data"),
            format!("Ask only for {choice}, for instance with `select_sexes`"),
        ))
    }

    /// These populations, in this order.
    ///
    /// # Errors
    /// If the list is empty, or a population is absent or is named twice.
    pub fn select_populations(&self, populations: &[&str]) -> Result<Self> {
        let mut tables = Vec::new();
        for population in populations {
            let name = self.resolve(population)?;
            tables.extend(self.tables_of(name).cloned());
        }
        self.with_tables(tables)
    }

    /// These sexes of every population.
    ///
    /// # Errors
    /// If the list is empty or names a sex twice, or [`Self::table`] fails for some population.
    pub fn select_sexes(&self, sexes: &[Sex]) -> Result<Self> {
        let mut tables = Vec::new();
        for population in self.populations() {
            for &sex in sexes {
                tables.push(self.table(&population, sex)?);
            }
        }
        self.with_tables(tables)
    }

    /// Each table's periods within these years. Notes name the tables that have only some of them,
    /// and those that have none, which are left out.
    ///
    /// # Errors
    /// If no table has any of the years, or they cut a table's period in two or lie in its gap.
    pub fn select_years(&self, first: i32, last: i32) -> Result<Self> {
        let mut kept = Vec::new();
        let mut clipped = Vec::new();
        let mut left_out = Vec::new();
        for table in &self.tables {
            if table.first_year() <= last && table.last_year() >= first {
                let from = first.max(table.first_year());
                let to = last.min(table.last_year());
                kept.push(table.select_years(from, to)?);
                if (from, to) != (first, last) {
                    clipped.push(format!("{} ({from}-{to})", table.name()));
                }
            } else {
                left_out.push(table.name());
            }
        }
        if kept.is_empty() {
            return Err(Error::data(
                "panel",
                format!("no table has any of the years {first}-{last}"),
                "Choose years that the data cover",
            ));
        }
        let mut panel = self.with_tables(kept)?;
        if !clipped.is_empty() {
            let names = abbreviated(clipped, TABLES_NAMED);
            let note = Message::note(format!("Data for only part of {first}-{last}: {names}."));
            panel.details.add(&mut panel.notes, note);
        }
        if !left_out.is_empty() {
            let names = abbreviated(left_out, TABLES_NAMED);
            let note = Message::note(format!("No data in {first}-{last}: {names}."));
            panel.details.add(&mut panel.notes, note);
        }
        Ok(panel)
    }

    /// Changes every table in the same way, as in `panel.map(&|table| table.pool_top(100))`.
    ///
    /// # Errors
    /// If `change` fails, or gives two tables the same population and sex.
    pub fn map(&self, change: &dyn Fn(&Mortality) -> Result<Mortality>) -> Result<Self> {
        let tables = self.tables.iter().map(change).collect::<Result<_>>()?;
        self.with_tables(tables)
    }

    /// Adds what the reader learnt: other names for the populations, and its messages.
    pub(crate) fn annotated(
        mut self,
        aliases: BTreeMap<String, String>,
        messages: Vec<Message>,
    ) -> Self {
        for message in messages {
            self.details.add(&mut self.notes, message);
        }
        Self { aliases, ..self }
    }

    /// Other tables, under this panel's aliases and its own messages.
    pub(crate) fn with_tables(&self, tables: Vec<Mortality>) -> Result<Self> {
        Ok(Self::new(tables)?.annotated(self.aliases.clone(), self.own_messages()))
    }

    fn own_messages(&self) -> Vec<Message> {
        self.details.explain(&self.notes, Severity::Note)
    }

    fn tables_of(&self, name: &str) -> impl Iterator<Item = &Mortality> {
        let tables = self.tables.iter();
        tables.filter(move |table| table.population() == name)
    }

    /// A population's name as its tables spell it. An exact match comes first.
    fn resolve(&self, wanted: &str) -> Result<&str> {
        let names = || self.tables.iter().map(Mortality::population);
        if let Some(name) = names().find(|&name| name == wanted) {
            return Ok(name);
        }
        let lower_case = wanted.to_lowercase();
        let aliased = self.aliases.get(&lower_case).map(String::as_str);
        for name in names() {
            if name.to_lowercase() == lower_case || Some(name) == aliased {
                return Ok(name);
            }
        }
        let choice = abbreviated(self.populations(), POPULATIONS_NAMED);
        Err(Error::data(
            wanted,
            "there is no such population in the data",
            format!("Choose one of {choice}"),
        ))
    }
}

fn without_repeats<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut seen = BTreeSet::new();
    let firsts = texts.filter(|&text| seen.insert(text));
    firsts.map(String::from).collect()
}

impl Noted for Panel {
    fn messages(&self) -> Vec<Message> {
        let mut messages = self.own_messages();
        for table in &self.tables {
            messages.extend(table.messages());
        }
        distinct(messages)
    }
}

/// A panel's serde form. Saved files use these names, so they never change.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Panel")]
struct StoredPanel {
    tables: Vec<Mortality>,
    aliases: BTreeMap<String, String>,
    notes: Vec<String>,
    #[serde(default, skip_serializing_if = "Details::is_empty")]
    details: Details,
}

impl From<Panel> for StoredPanel {
    fn from(panel: Panel) -> Self {
        Self {
            tables: panel.tables,
            aliases: panel.aliases,
            notes: panel.notes,
            details: panel.details,
        }
    }
}

impl TryFrom<StoredPanel> for Panel {
    type Error = Error;

    fn try_from(stored: StoredPanel) -> Result<Self> {
        Ok(Self {
            aliases: stored.aliases,
            notes: stored.notes,
            details: stored.details,
            ..Self::new(stored.tables)?
        })
    }
}
