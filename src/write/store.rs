//! Fitted models in files: JSON with a format version and a checksum.

use crate::stored::Stored;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use std::path::Path;

/// The version that [`save`] writes. Every later release opens every earlier version.
pub const FORMAT_VERSION: u32 = 1;
const FORMAT: &str = "graunt";

#[derive(Serialize, Deserialize)]
struct Envelope {
    format: String,
    version: u32,
    #[serde(default)]
    kind: String,
    #[serde(default)]
    checksum: u32,
    model: Option<Box<RawValue>>,
}

/// Over the text without its white space, so that indenting the file does no harm.
fn checksum(model: &RawValue) -> u32 {
    crc32fast::hash(
        &model
            .get()
            .bytes()
            .filter(|byte| !byte.is_ascii_whitespace())
            .collect::<Vec<_>>(),
    )
}

/// Saves a fitted model, with the data that it needs to forecast.
///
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
    let unwritable = |error: serde_json::Error| Error::io(path.as_ref(), error.into());
    let model = serde_json::value::to_raw_value(model).map_err(unwritable)?;
    // What couldn't be read back must not replace a good file.
    serde_json::from_str::<T>(model.get()).map_err(unwritable)?;
    let envelope = Envelope {
        format: FORMAT.into(),
        version: FORMAT_VERSION,
        kind: T::KIND.into(),
        checksum: checksum(&model),
        model: Some(model),
    };
    super::file(
        &path,
        &(serde_json::to_string(&envelope).map_err(unwritable)? + "\n"),
    )
}

/// Loads what [`save`] wrote.
pub fn load<T: Stored>(path: impl AsRef<Path>) -> Result<T> {
    let (path, (kind, model)) = (path.as_ref().display(), open(path.as_ref())?);
    if kind != T::KIND {
        return Err(Error::input(
            path,
            None,
            format!("it holds a model of kind {kind}, not {}", T::KIND),
            "Load it as that kind",
        ));
    }
    serde_json::from_str(model.get()).map_err(|error| {
        Error::input(
            path,
            None,
            format!("its model can't be read ({error})"),
            "Fit and save it again",
        )
    })
}

/// The [`Stored::KIND`] of a saved file.
pub fn stored_kind(path: impl AsRef<Path>) -> Result<String> {
    Ok(open(path.as_ref())?.0)
}

fn open(path: &Path) -> Result<(String, Box<RawValue>)> {
    let bytes = std::fs::read(path).map_err(|error| Error::io(path, error))?;
    let refuse =
        |line, problem: String, remedy| Error::input(path.display(), line, problem, remedy);
    let envelope: Envelope = serde_json::from_slice(
        bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes),
    )
    .map_err(|error| {
        refuse(
            Some(error.line()),
            format!("it is not a saved model, or is truncated ({error})"),
            "Give a file from `graunt fit --save` or `write::save`",
        )
    })?;
    if envelope.format != FORMAT || !(1..=FORMAT_VERSION).contains(&envelope.version) {
        return Err(refuse(
            None,
            format!(
                "its format is {} version {}, and this release reads {FORMAT} up to version {FORMAT_VERSION}",
                envelope.format, envelope.version
            ),
            "Upgrade graunt",
        ));
    }
    match envelope
        .model
        .filter(|model| checksum(model) == envelope.checksum)
    {
        Some(model) => Ok((envelope.kind, model)),
        None => Err(refuse(
            None,
            "it was changed or damaged after it was saved".into(),
            "Use the original, or fit and save it again",
        )),
    }
}
