//! Writing a file whole or not at all.

use crate::{Error, Result};
use std::io::Write;
use std::path::Path;

/// Writes beside `path` and then renames, so that a failure leaves any earlier file as it was.
///
/// # Errors
/// If the system refuses: the folder is absent or read-only, or the disk is full.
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
    // Through a link, it is the file linked to that is replaced.
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    let folder = match target.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    let mut draft =
        tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
    draft.write_all(contents.as_bytes())?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(target)?;
    Ok(())
}
