//! Sizes beyond which a request is refused before any work is done.

use crate::{Error, Result};

pub(crate) const MEGABYTE: u64 = 1_000_000;

/// Bytes in one file, or one member of an archive. The largest HMD file is about 60 MB.
pub const FILE_BYTES: u64 = 500_000_000;
/// Bytes read in one call, after unzipping.
pub const TOTAL_BYTES: u64 = 4_000_000_000;
/// Bytes that a zip or a workbook may expand to, for each of its own. Tables seldom pass 30.
const EXPANSION: u64 = 100;
/// Bytes that a zip or a workbook may expand to, however small it is.
const LEAST_EXPANDED_BYTES: u64 = 5_000_000;
/// Cells in a panel, an array or a set of simulated paths. The whole HMD has about 2 million.
pub const CELLS: usize = 200_000_000;
/// The oldest age in a table built in code. In a file, an age above 150 is taken for a mistake.
pub const AGE: u32 = 1500;
/// Periods that a forecast looks ahead.
pub const HORIZON: usize = 500;
/// Replications, paths or sweeps.
pub const REPLICATIONS: usize = 1_000_000;

/// The bytes that a zip or a workbook of this size may expand to.
pub(crate) fn expanded_bytes(packed: usize) -> u64 {
    (packed as u64 * EXPANSION).max(LEAST_EXPANDED_BYTES)
}

pub(crate) fn check_count(name: &str, value: usize, least: usize, most: usize) -> Result<()> {
    if (least..=most).contains(&value) {
        return Ok(());
    }
    Err(Error::setting(
        name,
        value,
        format!("Choose a number from {least} to {most}"),
    ))
}

pub(crate) fn check_cells(what: &str, shape: &[usize]) -> Result<()> {
    let cells = shape
        .iter()
        .fold(1_usize, |cells, &n| cells.saturating_mul(n));
    if cells <= CELLS {
        return Ok(());
    }
    Err(Error::setting(
        format!("The size of {what}"),
        format!("{shape:?}"),
        format!("Keep it to {CELLS} cells"),
    ))
}

/// Levels are percentages. One below 1 is nearly always a proportion passed by mistake.
pub(crate) fn check_level(level: f64) -> Result<()> {
    if (1.0..100.0).contains(&level) {
        return Ok(());
    }
    Err(Error::setting(
        "The level",
        level,
        "Give a percentage from 1 to below 100, such as 80",
    ))
}
