//! Fitted models in files: JSON with a format version and a checksum.

use super::atomic;
use crate::contract::AnyFit;
use crate::models::catalogue;
use crate::stored::{self, Stored};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use std::fmt::Display;
use std::path::Path;

/// The version that [`save`] writes. Every later release opens every earlier version.
pub const FORMAT_VERSION: u32 = 1;
const FORMAT: &str = "graunt";
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Serialize, Deserialize)]
struct Envelope {
    format: String,
    version: u32,
    // A later version may lack these, and must still be told to be one.
    #[serde(default)]
    kind: String,
    #[serde(default)]
    checksum: u32,
    model: Option<Box<RawValue>>,
}

/// Saves a fitted model, with the data that it needs to forecast.
///
/// # Errors
/// If the file can't be written, or the model could not be loaded again. Any earlier file is then
/// left as it was.
///
/// # Example
/// ```
/// use graunt::prelude::*;
/// let men = graunt::read::bundled("usa")?.table("USA", Sex::Male)?;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("men.json");
/// graunt::write::save(&path, &LeeCarter::new().fit(&men)?)?;
/// let fit: LeeCarterFit = graunt::write::load(&path)?;
/// assert_eq!(fit.k().len(), 108);
/// # Ok::<(), graunt::Error>(())
/// ```
pub fn save<T: Stored>(path: impl AsRef<Path>, model: &T) -> Result<()> {
    seal(path.as_ref(), T::KIND, stored::encode(model)?)
}

/// As [`save`], for a fit of a model that was chosen by name.
///
/// # Errors
/// As for [`save`].
pub fn save_fit(path: impl AsRef<Path>, fit: &dyn AnyFit) -> Result<()> {
    seal(path.as_ref(), fit.kind(), fit.stored_form()?)
}

/// Loads what [`save`] wrote.
///
/// # Errors
/// If the file can't be read, is of another kind or a later version, was changed after it was
/// saved, or holds parts that don't fit together.
pub fn load<T: Stored>(path: impl AsRef<Path>) -> Result<T> {
    let path = path.as_ref();
    let (kind, model) = open(path)?;
    if kind != T::KIND {
        let problem = format!("it holds a model of kind {kind}, not {}", T::KIND);
        return Err(refusal(path, problem, "Load it as that kind"));
    }
    stored::decode(model.get()).map_err(|error| unreadable(path, error))
}

/// Loads a fit of any model in the [`catalogue`].
///
/// # Errors
/// As for [`load`], or if the file holds something that doesn't forecast.
pub fn load_fit(path: impl AsRef<Path>) -> Result<Box<dyn AnyFit>> {
    let path = path.as_ref();
    let (kind, model) = open(path)?;
    let Some(decode) = catalogue().iter().find_map(|entry| entry.loader(&kind)) else {
        let problem =
            format!("it holds a {kind}, which is not a model that this release forecasts from");
        return Err(refusal(
            path,
            problem,
            "Open it with the library's `write::load`, or fit the data again",
        ));
    };
    decode(model.get()).map_err(|error| unreadable(path, error))
}

/// The [`Stored::KIND`] of a saved file.
///
/// # Errors
/// If the file can't be read, is of a later version, or was changed after it was saved.
pub fn stored_kind(path: impl AsRef<Path>) -> Result<String> {
    Ok(open(path.as_ref())?.0)
}

fn seal(path: &Path, kind: &str, model: String) -> Result<()> {
    let unwritable = |error: serde_json::Error| Error::io(path, error.into());
    let model = RawValue::from_string(model).map_err(unwritable)?;
    let envelope = Envelope {
        format: FORMAT.into(),
        version: FORMAT_VERSION,
        kind: kind.into(),
        checksum: checksum(&model),
        model: Some(model),
    };
    let text = serde_json::to_string(&envelope).map_err(unwritable)?;
    atomic::file(path, &(text + "\n"))
}

/// The file's kind and its stored form.
fn open(path: &Path) -> Result<(String, Box<RawValue>)> {
    let bytes = std::fs::read(path).map_err(|error| Error::io(path, error))?;
    let bytes = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&bytes);
    let envelope: Envelope = serde_json::from_slice(bytes).map_err(|error| {
        let problem = format!("it is not a saved model, or is truncated ({error})");
        Error::input(
            path.display(),
            Some(error.line()),
            problem,
            "Give a file from `write::save`",
        )
    })?;
    if envelope.format != FORMAT || !(1..=FORMAT_VERSION).contains(&envelope.version) {
        let problem = format!(
            "its format is {} version {}, and this release reads {FORMAT} up to version \
             {FORMAT_VERSION}",
            envelope.format, envelope.version
        );
        return Err(refusal(path, problem, "Upgrade graunt"));
    }
    match envelope.model {
        Some(model) if checksum(&model) == envelope.checksum => Ok((envelope.kind, model)),
        _ => Err(refusal(
            path,
            "it was changed or damaged after it was saved",
            "Use the original, or fit and save it again",
        )),
    }
}

/// Over the text without its white space, so that indenting the file does no harm.
fn checksum(model: &RawValue) -> u32 {
    let mut bytes = model.get().as_bytes().to_vec();
    bytes.retain(|byte| !byte.is_ascii_whitespace());
    crc32fast::hash(&bytes)
}

fn unreadable(path: &Path, cause: Error) -> Error {
    let cause = cause.to_warning();
    let problem = format!(
        "its model can't be read ({})",
        cause.text().trim_end_matches('.')
    );
    refusal(path, problem, "Fit and save it again")
}

fn refusal(path: &Path, problem: impl Display, remedy: &str) -> Error {
    Error::input(path.display(), None, problem, remedy)
}
