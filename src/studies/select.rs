//! Picking numbers out of a scorecard.

use super::item::Item;
use super::scorecard::Scorecard;
use crate::{Error, Result};

impl Scorecard {
    /// The items whose names fit a pattern, in the scorecard's order. A name is words joined by
    /// dots, and `*` stands for any one word: `mafe.lc.*.female.mean` fits two. A pattern may stop
    /// early, so `power.I` fits all that start with those two words. A paper's name, such as
    /// `shang`, fits all of its items.
    ///
    /// # Errors
    /// If no item fits.
    pub fn select(&self, pattern: &str) -> Result<Self> {
        let mut selected = self.clone();
        let items = &mut selected.items;
        items.retain(|item| item.paper == pattern || fits(&item.item, pattern));
        if items.is_empty() {
            return Err(no_item(pattern));
        }
        Ok(selected)
    }

    /// The item of this name.
    ///
    /// # Errors
    /// If there is none.
    pub fn item(&self, name: &str) -> Result<Item> {
        let found = self.items.iter().find(|item| item.item == name);
        found.cloned().ok_or_else(|| no_item(name))
    }

    /// The recorded number of the item of this name.
    ///
    /// # Errors
    /// If there is no such item, or it has no recorded number.
    pub fn recorded(&self, name: &str) -> Result<f64> {
        recorded_value(&self.item(name)?)
    }

    /// Each item's published number.
    pub fn published_values(&self) -> Vec<f64> {
        self.items.iter().map(|item| item.published).collect()
    }

    /// Each item's recorded number.
    ///
    /// # Errors
    /// If an item has none.
    pub fn recorded_values(&self) -> Result<Vec<f64>> {
        self.items.iter().map(recorded_value).collect()
    }
}

/// Whether the name's first words are the pattern's.
pub(super) fn fits(name: &str, pattern: &str) -> bool {
    let mut words = name.split('.');
    pattern.split('.').all(|wanted| {
        let word = words.next();
        word.is_some_and(|word| wanted == "*" || wanted == word)
    })
}

pub(super) fn no_item(pattern: &str) -> Error {
    Error::data(
        "the scorecard",
        format!("it has no item that fits \"{pattern}\""),
        "Take a name from the item column of its frame",
    )
}

fn recorded_value(item: &Item) -> Result<f64> {
    item.recorded.ok_or_else(|| {
        let problem = format!("{} has no recorded number", item.item);
        Error::data("the scorecard", problem, "Run `make record` on the HMD")
    })
}
