//! Frames as CSV and JSON.

use super::frames::cells;
use crate::{Error, Result};
use polars::frame::DataFrame;
use serde_json::Value;
use std::path::Path;

/// A spreadsheet runs text that starts with one of these as a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// A frame as CSV. Missing values are empty. Text that a spreadsheet would run as a formula gets a
/// leading apostrophe, which the reader takes off again.
///
/// # Errors
/// If a column holds something other than text or numbers.
pub fn csv(frame: &DataFrame) -> Result<String> {
    let mut columns = Vec::new();
    for column in frame.columns() {
        columns.push(cells(column, &guarded, &|number| number.to_string())?);
    }
    let failed = |error: std::io::Error| Error::io(Path::new("CSV"), error);
    let mut writer = csv::Writer::from_writer(Vec::new());
    let names = frame
        .get_column_names()
        .into_iter()
        .map(|name| guarded(name));
    writer
        .write_record(names)
        .map_err(|error| failed(error.into()))?;
    for row in 0..frame.height() {
        let record = columns
            .iter()
            .map(|cells| cells[row].as_deref().unwrap_or(""));
        writer
            .write_record(record)
            .map_err(|error| failed(error.into()))?;
    }
    let bytes = writer
        .into_inner()
        .map_err(|error| failed(error.into_error()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn guarded(text: &str) -> String {
    if text.trim_start_matches('\'').starts_with(FORMULA_STARTS) {
        format!("'{text}")
    } else {
        text.into()
    }
}

/// A frame as a JSON array with an object for each row. Missing values are `null`.
///
/// # Errors
/// If a column holds something other than text or numbers.
pub fn json(frame: &DataFrame) -> Result<String> {
    let quoted = |text: &str| Value::from(text).to_string();
    let mut columns = Vec::new();
    for column in frame.columns() {
        let cells = cells(column, &quoted, &|number| Value::from(number).to_string())?;
        columns.push((quoted(column.name()), cells));
    }
    // Written by hand, since a JSON map would sort the columns by name.
    let mut rows = Vec::new();
    for row in 0..frame.height() {
        let fields: Vec<String> = columns
            .iter()
            .map(|(name, cells)| format!("{name}:{}", cells[row].as_deref().unwrap_or("null")))
            .collect();
        rows.push(format!("{{{}}}", fields.join(",")));
    }
    Ok(format!("[\n{}\n]\n", rows.join(",\n")))
}
