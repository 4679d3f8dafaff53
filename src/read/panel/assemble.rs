//! Sorting series by population and sex, and making the panel.

use super::pairing::mortality;
use super::slot::Slot;
use crate::data::{Basis, Panel, Sex};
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

pub(crate) fn assemble(reader: &Reader, extracted: Extracted) -> Result<Panel> {
    let Extracted { mut series, notes } = extracted;
    if series.is_empty() {
        return Err(Error::data(
            "input",
            "it has no rows of mortality by age",
            "Give a table with a row for each age and year",
        ));
    }
    pair_unnamed(&mut series);
    let aliases = aliases(&series);
    let mut tables = Vec::new();
    for slot in slots(series)?.into_values() {
        tables.push(mortality(reader, &slot)?);
    }

    let panel = Panel::new(tables)?.annotated(aliases, notes);
    if reader.populations.is_empty() {
        return Ok(panel);
    }
    let wanted: Vec<&str> = reader.populations.iter().map(String::as_str).collect();
    panel.select_populations(&wanted)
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
