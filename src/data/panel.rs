//! Tables for several populations and sexes.

use super::{Mortality, Sex};
use crate::message::{Details, Message, Noted, Severity, abbreviated, distinct};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// Tables by population and sex, each with its own years. [`Panel::log_array`] lines them up.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Panel {
    tables: Vec<Mortality>,
    /// Other names, in lower case, such as a country's code.
    aliases: BTreeMap<String, String>,
    notes: Vec<String>,
    #[serde(default, skip_serializing_if = "Details::is_empty")]
    details: Details,
}

impl Panel {
    /// Gathers tables, at most one for each population and sex.
    pub fn new(tables: Vec<Mortality>) -> Result<Self> {
        let mut seen = BTreeSet::new();
        if let Some(twice) = tables
            .iter()
            .find(|table| !seen.insert((&table.population, table.sex)))
        {
            return Err(twice.error(
                "it is given twice",
                "Keep one table for each population and sex, and read cohort and period files separately",
            ));
        }
        if tables.is_empty() {
            return Err(Error::data(
                "panel",
                "it has no tables",
                "Give at least one",
            ));
        }
        Ok(Self {
            tables,
            aliases: BTreeMap::new(),
            notes: Vec::new(),
            details: Details::default(),
        })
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

    /// Every table.
    pub fn tables(&self) -> &[Mortality] {
        &self.tables
    }

    /// The populations, in order of first appearance.
    pub fn populations(&self) -> Vec<String> {
        let mut seen = BTreeSet::new();
        self.tables
            .iter()
            .map(|table| &table.population)
            .filter(|name| seen.insert(*name))
            .cloned()
            .collect()
    }

    /// What was assumed, skipped or changed, in reading and since.
    pub fn notes(&self) -> Vec<String> {
        let mut seen = BTreeSet::new();
        self.notes
            .iter()
            .chain(self.tables.iter().flat_map(|table| &table.notes))
            .filter(|note| seen.insert(*note))
            .cloned()
            .collect()
    }

    /// One population's table. The total is made from the two sexes if the data lack it.
    pub fn table(&self, population: &str, sex: Sex) -> Result<Mortality> {
        let name = self.resolve(population)?;
        let own = || self.tables.iter().filter(|table| table.population == name);
        let find = |sex: Sex| own().find(|table| table.sex == sex);
        match (find(sex), sex, find(Sex::Female), find(Sex::Male)) {
            (Some(table), ..) => Ok(table.clone()),
            (None, Sex::Total, Some(female), Some(male)) => Mortality::combine_sexes(female, male),
            _ => Err(Error::data(
                name,
                format!("there are no {sex} data"),
                format!(
                    "Choose {} with --sex",
                    abbreviated(own().map(|table| table.sex), 3)
                ),
            )),
        }
    }

    /// These populations, in this order.
    pub fn select_populations(&self, populations: &[&str]) -> Result<Self> {
        let names = populations
            .iter()
            .map(|name| self.resolve(name))
            .collect::<Result<Vec<_>>>()?;
        self.with_tables(
            names
                .iter()
                .flat_map(|&name| {
                    self.tables
                        .iter()
                        .filter(move |table| table.population == name)
                })
                .cloned()
                .collect(),
        )
    }

    /// These sexes of every population.
    pub fn select_sexes(&self, sexes: &[Sex]) -> Result<Self> {
        let populations = self.populations();
        self.with_tables(
            populations
                .iter()
                .flat_map(|name| sexes.iter().map(|&sex| self.table(name, sex)))
                .collect::<Result<_>>()?,
        )
    }

    /// Each table's periods within these years. Tables that have none are left out, with a note.
    pub fn select_years(&self, first: i32, last: i32) -> Result<Self> {
        let (inside, outside): (Vec<_>, Vec<_>) = self
            .tables
            .iter()
            .partition(|table| table.first_year() <= last && table.last_year() >= first);
        let clipped = inside.iter().map(|table| {
            table.select_years(first.max(table.first_year()), last.min(table.last_year()))
        });
        if inside.is_empty() {
            return Err(Error::data(
                "panel",
                format!("no table has any of the years {first}-{last}"),
                "Choose years that the data cover",
            ));
        }
        let mut panel = self.with_tables(clipped.collect::<Result<_>>()?)?;
        if !outside.is_empty() {
            panel.notes.push(format!(
                "No data in {first}-{last}: {}.",
                abbreviated(outside.iter().map(|table| table.name()), 6)
            ));
        }
        Ok(panel)
    }

    /// Changes every table in the same way, as in `panel.map(&|table| table.pool_top(100))`.
    pub fn map(&self, change: &dyn Fn(&Mortality) -> Result<Mortality>) -> Result<Self> {
        self.with_tables(self.tables.iter().map(change).collect::<Result<_>>()?)
    }

    pub(crate) fn with_tables(&self, tables: Vec<Mortality>) -> Result<Self> {
        Ok(Self::new(tables)?.annotated(
            self.aliases.clone(),
            self.details.explain(&self.notes, Severity::Note),
        ))
    }

    fn resolve(&self, wanted: &str) -> Result<&str> {
        let names = || self.tables.iter().map(|table| table.population.as_str());
        let lower = wanted.to_lowercase();
        let alias = self.aliases.get(&lower).map(String::as_str);
        let found = names()
            .find(|&name| name == wanted)
            .or_else(|| names().find(|&name| name.to_lowercase() == lower || Some(name) == alias));
        found.ok_or_else(|| {
            Error::data(
                wanted,
                "there is no such population in the data",
                format!("Choose one of {}", abbreviated(self.populations(), 60)),
            )
        })
    }
}

impl Noted for Panel {
    fn messages(&self) -> Vec<Message> {
        let own = self.details.explain(&self.notes, Severity::Note);
        distinct(
            own.into_iter()
                .chain(self.tables.iter().flat_map(Noted::messages)),
        )
    }
}
