//! Results out: CSV, JSON, and fitted models that load again. Files are written whole or not at all.

mod frames;
mod store;

pub use crate::stored::Stored;
pub use frames::Tidy;
pub use store::{FORMAT_VERSION, load, save, stored_kind};

pub(crate) use frames::{Columns, cells};

use crate::{Error, Result};
use polars::frame::DataFrame;
use std::io::Write;
use std::path::Path;

/// A frame as CSV. Missing values are empty. Text that a spreadsheet would run as a formula gets a
/// leading apostrophe, which the reader takes off again.
pub fn csv(frame: &DataFrame) -> Result<String> {
    let guarded = |text: &str| {
        if text
            .trim_start_matches('\'')
            .starts_with(['=', '+', '-', '@', '\t', '\r'])
        {
            format!("'{text}")
        } else {
            text.into()
        }
    };
    let mut columns = frame
        .columns()
        .iter()
        .map(|column| cells(column, &guarded, &|number| number.to_string()))
        .collect::<Result<Vec<_>>>()?;
    let mut writer = csv::Writer::from_writer(Vec::new());
    let failed = |error: csv::Error| Error::io(Path::new("CSV"), error.into());
    writer
        .write_record(frame.get_column_names().iter().map(|name| guarded(name)))
        .map_err(failed)?;
    for _ in 0..frame.height() {
        writer
            .write_record(
                columns
                    .iter_mut()
                    .map(|cells| cells.next().unwrap_or_default()),
            )
            .map_err(failed)?;
    }
    let bytes = writer
        .into_inner()
        .map_err(|error| Error::io(Path::new("CSV"), error.into_error()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// A frame as a JSON array with an object for each row. Missing values are `null`.
pub fn json(frame: &DataFrame) -> Result<String> {
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    let mut columns = frame
        .columns()
        .iter()
        .map(|column| {
            Ok((
                quoted(column.name()),
                cells(column, &quoted, &|number| {
                    serde_json::Value::from(number).to_string()
                })?,
            ))
        })
        .collect::<Result<Vec<_>>>()?;
    let mut row = |_| {
        let fields = columns.iter_mut().map(|(name, cells)| {
            format!(
                "{name}:{}",
                cells
                    .next()
                    .filter(|cell| !cell.is_empty())
                    .as_deref()
                    .unwrap_or("null")
            )
        });
        format!("{{{}}}", fields.collect::<Vec<_>>().join(","))
    };
    Ok(format!(
        "[\n{}\n]\n",
        (0..frame.height())
            .map(&mut row)
            .collect::<Vec<_>>()
            .join(",\n")
    ))
}

/// Writes beside `path` and then renames, so that a failure leaves any earlier file as it was.
pub fn file(path: impl AsRef<Path>, contents: &str) -> Result<()> {
    let path = path.as_ref();
    replace(path, contents).map_err(|error| Error::io(path, error))
}

fn replace(path: &Path, contents: &str) -> std::io::Result<()> {
    let existing = std::fs::metadata(path).ok();
    // Renaming over a device or a pipe would destroy it.
    if existing
        .as_ref()
        .is_some_and(|metadata| !metadata.is_file())
    {
        return std::fs::write(path, contents);
    }
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let mut draft =
        tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
    draft.write_all(contents.as_bytes())?;
    existing
        .into_iter()
        .try_for_each(|metadata| draft.as_file().set_permissions(metadata.permissions()))?;
    draft.as_file().sync_all()?;
    draft.persist(target).map(drop).map_err(|error| error.error)
}
