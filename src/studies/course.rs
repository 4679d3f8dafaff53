//! Which data the lessons use.

use crate::data::{Mortality, Panel, Sex};
use crate::read::{Reader, bundled};
use crate::show::{emit, escape};
use crate::{Error, Result};
use std::path::PathBuf;

const FIRST_YEAR: i32 = 1950;
/// The last year before COVID-19.
pub(super) const LAST_YEAR: i32 = 2019;
const TOP_AGE: u32 = 100;

/// The lessons' source of data: the Human Mortality Database if one is given, or the bundled sets.
#[derive(Clone, Debug)]
pub struct Course {
    hmd: Option<PathBuf>,
}

impl Course {
    /// The folder or zip in the environment variable `GRAUNT_HMD`, which `make report HMD=...` and
    /// `make lab HMD=...` set; without it, the bundled sets.
    ///
    /// # Errors
    /// If the variable names a path that can't be reached.
    pub fn from_env() -> Result<Self> {
        match std::env::var_os("GRAUNT_HMD") {
            Some(path) if !path.is_empty() => Self::with_hmd(path),
            _ => Ok(Self::bundled()),
        }
    }

    /// The bundled sets.
    pub fn bundled() -> Self {
        Self { hmd: None }
    }

    /// A folder or zip of HMD files. Nothing is read from it yet.
    ///
    /// # Errors
    /// If the path can't be reached.
    pub fn with_hmd(path: impl Into<PathBuf>) -> Result<Self> {
        let path: PathBuf = path.into();
        std::fs::metadata(&path).map_err(|error| Error::io(&path, error))?;
        Ok(Self { hmd: Some(path) })
    }

    /// Whether the papers' own data are in use.
    pub fn uses_hmd(&self) -> bool {
        self.hmd.is_some()
    }

    /// These populations, whole; all of them for an empty list. The bundled ones are `DNK` and
    /// `USA`.
    ///
    /// # Errors
    /// If a population is absent, or the HMD's files can't be read.
    pub fn populations(&self, codes: &[&str]) -> Result<Panel> {
        if let Some(path) = &self.hmd {
            return Reader::new().populations(codes).read(&[path]);
        }
        let both = Panel::new([bundled("denmark")?.tables(), bundled("usa")?.tables()].concat())?;
        if codes.is_empty() {
            Ok(both)
        } else {
            both.select_populations(codes)
        }
    }

    /// One table as the lessons use it: within 1950-2019, and pooled from age 100.
    ///
    /// # Errors
    /// As [`Self::populations`], and if the population lacks that sex or all of those years.
    pub fn table(&self, code: &str, sex: Sex) -> Result<Mortality> {
        let whole = self.populations(&[code])?.table(code, sex)?;
        trimmed(&whole, LAST_YEAR)
    }

    /// Such a table for every population at hand.
    ///
    /// # Errors
    /// If [`Self::table`] would fail for any of them.
    pub fn every_table(&self, sex: Sex) -> Result<Vec<Mortality>> {
        let panel = self.populations(&[])?.select_sexes(&[sex])?;
        let tables = panel.tables().iter();
        tables.map(|table| trimmed(table, LAST_YEAR)).collect()
    }

    /// Says in a notebook which data are in use.
    pub fn evcxr_display(&self) {
        let source = escape(if self.uses_hmd() {
            "the Human Mortality Database, as the papers used"
        } else {
            "the bundled sets (Statistics Denmark, US Social Security Administration, United \
             Nations), not the papers' own"
        });
        let html = format!("<p class=\"graunt-data\"><b>Data on this page:</b> {source}.</p>");
        emit("text/html", &html);
    }
}

/// As much of a table as lies from 1950 to `last_year`, with an open group from 100 at the latest.
pub(super) fn trimmed(table: &Mortality, last_year: i32) -> Result<Mortality> {
    let first = table.first_year().max(FIRST_YEAR);
    let last = table.last_year().min(last_year);
    let top = table.oldest_group().start.min(TOP_AGE);
    table.select_years(first, last)?.pool_top(top)
}
