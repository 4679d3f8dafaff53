//! Sorting series by population and sex, and making the panel.

use super::overlap::settle_overlaps;
use super::pairing::{Outcome, mortality};
use super::requests::{check_basis, no_cohorts, unmet_requests, unused_unit};
use super::slot::Slot;
use super::unexposed::mind_unexposed;
use crate::data::{Basis, Mortality, Panel, Sex};
use crate::message::Message;
use crate::read::options::{Quantity, Reader};
use crate::read::series::{Extracted, Series};
use crate::{Error, Result};
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Tables are in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct TableKey {
    /// Populations are numbered as they first appear.
    population: usize,
    basis: Basis,
    sex: Sex,
}

pub(crate) fn assemble(reader: &Reader, mut extracted: Extracted) -> Result<Panel> {
    for message in unmet_requests(reader, &extracted) {
        extracted.add_message(message);
    }
    let Extracted {
        mut series,
        mut notes,
        ..
    } = extracted;
    pair_unnamed(&mut series);
    let aliases = aliases(&series);
    notes.extend(settle_overlaps(&mut series));
    if series.is_empty() && reader.basis == Basis::Cohort {
        return Err(no_cohorts("input"));
    }
    if series.is_empty() {
        return Err(Error::data(
            "input",
            "it has no rows of mortality by age",
            "Give a table with a row for each age and year",
        ));
    }
    let tables = mind_unexposed(tables(reader, series, &mut notes)?)?;

    let mut panel = Panel::new(tables)?.annotated(aliases, notes);
    if !reader.populations.is_empty() {
        let wanted: Vec<&str> = reader.populations.iter().map(String::as_str).collect();
        panel = panel.select_populations(&wanted)?;
    }
    check_basis(reader, &panel)?;
    Ok(panel)
}

/// A table for each population and sex whose numbers can be mortality. There is at least one.
fn tables(
    reader: &Reader,
    series: Vec<Series>,
    notes: &mut Vec<Message>,
) -> Result<Vec<Mortality>> {
    let mut tables = Vec::new();
    let mut sources = Vec::new();
    let mut refusals = Vec::new();
    for slot in slots(series)?.into_values() {
        let population = &slot.first().group.population;
        let mut wanted = reader.populations.iter();
        let is_wanted = wanted.any(|name| name.eq_ignore_ascii_case(population));
        match mortality(reader, slot)? {
            Outcome::Table(table, source) => {
                tables.push(*table);
                sources.push(source);
            }
            Outcome::NotMortality(refusal) if is_wanted => return Err(refusal),
            Outcome::NotMortality(refusal) => refusals.push(refusal),
        }
    }
    if tables.is_empty() {
        return Err(refusals.swap_remove(0));
    }
    for refusal in refusals {
        notes.push(refusal.to_warning().about("Left out"));
    }
    notes.extend(unused_unit(reader, &sources));
    Ok(tables)
}

/// One unnamed file of deaths and one of exposures belong together, whatever the files are called.
fn pair_unnamed(all: &mut [Series]) {
    let kinds: BTreeSet<(Quantity, String)> = all
        .iter()
        .filter(|series| series.group.unnamed)
        .map(|series| (series.quantity, series.group.population.clone()))
        .collect();
    let kinds = Vec::from_iter(kinds);
    let [(Quantity::Deaths, name), (other, _)] = kinds.as_slice() else {
        return;
    };
    if !matches!(other, Quantity::Exposure | Quantity::JanuaryPopulation) {
        return;
    }
    for series in all {
        if series.group.unnamed {
            series.group.population = name.clone();
        }
    }
}

/// Each population's other names, in lower case.
fn aliases(all: &[Series]) -> BTreeMap<String, String> {
    let mut aliases = BTreeMap::new();
    for series in all {
        for alias in &series.group.aliases {
            aliases.insert(alias.to_lowercase(), series.group.population.clone());
        }
    }
    aliases
}

fn slots(all: Vec<Series>) -> Result<BTreeMap<TableKey, Slot>> {
    let mut numbers: HashMap<String, usize> = HashMap::new();
    let mut slots = BTreeMap::new();
    for series in all {
        let name = series.group.population.clone();
        let next_number = numbers.len();
        let key = TableKey {
            population: *numbers.entry(name).or_insert(next_number),
            basis: series.group.basis,
            sex: series.sex,
        };
        match slots.entry(key) {
            Entry::Vacant(place) => {
                place.insert(Slot::new(series));
            }
            Entry::Occupied(slot) => slot.into_mut().add(series)?,
        }
    }
    Ok(slots)
}
