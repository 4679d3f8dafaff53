//! The scorecard of all three papers.

use super::scorecard::Scorecard;
use super::{fosdick_hoff, leng_peng, shang};
use crate::message::Carried;
use crate::{Error, Result};
use std::path::{Path, PathBuf};

/// The start of a line of `scorecard.csv`: the paper, item, published number, computed number and
/// verdict. Any further columns are passed over.
type Row = (String, String, f64, Option<f64>, String);

impl Scorecard {
    /// Every published number, with its recorded one and none computed.
    pub fn published() -> Self {
        let parts = [
            leng_peng::items(None),
            shang::bandwidth_items(None),
            shang::error_items(None),
            fosdick_hoff::model_items(None),
            fosdick_hoff::imputation_items(None),
        ];
        Self {
            items: parts.concat(),
            messages: Carried::default(),
        }
    }

    /// The scorecard of the report being built, or of the last one, as the environment variable
    /// `GRAUNT_SCORECARD` names it. Before any report, nothing is computed.
    ///
    /// # Errors
    /// If that file exists, and [`Self::read`] fails on it.
    pub fn from_env() -> Result<Self> {
        match std::env::var_os("GRAUNT_SCORECARD").map(PathBuf::from) {
            Some(path) if path.exists() => Self::read(&path),
            _ => Ok(Self::published()),
        }
    }

    /// Reads the computed numbers from a `scorecard.csv`. Rows of unknown items are passed over.
    /// The recorded numbers and the tolerances are the library's, whether the file has them or not.
    ///
    /// # Errors
    /// If the file can't be read, or a row doesn't start `paper,item,published,computed,verdict`.
    pub fn read(path: &Path) -> Result<Self> {
        let unreadable = |error: csv::Error| {
            let line = error.position().map(|position| position.line() as usize);
            Error::input(path.display(), line, error, "Run `make report` again")
        };
        let mut card = Self::published();
        let mut reader = csv::Reader::from_path(path).map_err(unreadable)?;
        for row in reader.deserialize::<Row>() {
            let (paper, name, _, computed, _) = row.map_err(unreadable)?;
            for item in &mut card.items {
                if item.paper == paper && item.item == name {
                    item.computed = computed;
                }
            }
        }
        Ok(card)
    }
}
