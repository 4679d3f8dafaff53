//! Loading the files worth reading, within the limits on size.

use super::bundled::{BUNDLED, bundled_set};
use super::choice::{choose, folder_code};
use super::document::{Document, Origin, damaged};
use super::hmd_name::stats_folder_code;
use crate::message::Message;
use crate::read::options::{Quantity, Reader};
use crate::{Error, Result, limits};
use std::io::{Cursor, Read};
use std::path::Path;

/// How far below a folder to look for files.
const DEEPEST_LEVEL: usize = 6;
/// The member that makes a zip archive an Excel workbook.
const WORKBOOK_MEMBER: &str = "xl/workbook.xml";
const MEGABYTE: u64 = 1_000_000;

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

/// What this stage gives. The only zips among the documents are workbooks.
#[derive(Default)]
pub(crate) struct Loaded {
    pub(crate) documents: Vec<Document>,
    pub(crate) notes: Vec<Message>,
}

/// Gathers the documents of one call.
pub(crate) struct Loader<'a> {
    reader: &'a Reader,
    loaded: Loaded,
    bytes_read: u64,
}

impl<'a> Loader<'a> {
    pub(crate) fn new(reader: &'a Reader) -> Self {
        Self {
            reader,
            loaded: Loaded::default(),
            bytes_read: 0,
        }
    }

    pub(crate) fn finish(self) -> Loaded {
        self.loaded
    }

    /// Adds a folder or a file or, if there is none at this path, the bundled set of that name.
    pub(crate) fn add_path(&mut self, path: &Path, holds: Option<Quantity>) -> Result<()> {
        if path.is_dir() {
            return self.add_folder(path, holds);
        }
        let name = path.display().to_string();
        if path.exists() {
            let bytes = self.load_file(path)?;
            return self.add_bytes(&name, bytes, holds);
        }
        if let Some(set) = bundled_set(&name) {
            return self.add_bytes(&name, set.bytes.to_vec(), Some(set.holds));
        }
        let problem = "there is no such file or folder";
        let sets = BUNDLED.join(", ");
        let remedy = format!("Check the path, or name a bundled set: {sets}");
        Err(Error::input(name, None, problem, remedy))
    }

    pub(crate) fn add_bytes(
        &mut self,
        name: &str,
        bytes: Vec<u8>,
        holds: Option<Quantity>,
    ) -> Result<()> {
        let mut origin = Origin::new(name, holds);
        origin.folder_code = stats_folder_code(name);
        self.add_document(Document { origin, bytes })
    }

    /// Adds the document or, if it is an archive, its members.
    fn add_document(&mut self, document: Document) -> Result<()> {
        if document.is_zip() {
            let name = &document.origin.name;
            let cursor = Cursor::new(document.bytes.as_slice());
            let mut archive = Archive::new(cursor).map_err(|error| damaged(name, error))?;
            if archive.index_for_name(WORKBOOK_MEMBER).is_none() {
                return self.add_archive(name, archive, document.origin.holds);
            }
            // The workbook's reader trusts the sizes that the archive declares, so measure them.
            for member in 0..archive.len() {
                self.load_member(name, &mut archive, member)?;
            }
        }
        self.loaded.documents.push(document);
        Ok(())
    }

    fn add_folder(&mut self, folder: &Path, holds: Option<Quantity>) -> Result<()> {
        let root = folder.display().to_string();
        let members = files_within(folder)?;
        for member in self.choose_among(&root, &members)? {
            let path = folder.join(&members[member]);
            let bytes = self.load_file(&path)?;
            let mut origin = Origin::new(&path.display().to_string(), holds);
            origin.folder_code = folder_code(&root, &members[member]);
            self.add_document(Document { origin, bytes })?;
        }
        Ok(())
    }

    fn add_archive(
        &mut self,
        root: &str,
        mut archive: Archive,
        holds: Option<Quantity>,
    ) -> Result<()> {
        let mut members = Vec::new();
        for path in archive.file_names() {
            let path = path.map_err(|error| damaged(root, error))?;
            members.push(String::from(path));
        }
        for member in self.choose_among(root, &members)? {
            let name = format!("{root}/{}", members[member]);
            let bytes = self.load_member(&name, &mut archive, member)?;
            let mut origin = Origin::new(&name, holds);
            origin.folder_code = folder_code(root, &members[member]);
            let document = Document { origin, bytes };
            if document.is_zip() {
                let problem = "it is an archive or workbook inside an archive";
                return Err(document.origin.error(problem, "Unzip the outer one"));
            }
            self.loaded.documents.push(document);
        }
        Ok(())
    }

    fn choose_among(&mut self, root: &str, members: &[String]) -> Result<Vec<usize>> {
        let choice = choose(self.reader, root, members)?;
        if let Some(note) = choice.note {
            self.loaded.notes.push(note);
        }
        Ok(choice.members)
    }

    fn load_file(&mut self, path: &Path) -> Result<Vec<u8>> {
        let file = std::fs::File::open(path).map_err(|error| Error::io(path, error))?;
        // A file of unknown size is still measured as it is read.
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        self.load(&path.display().to_string(), size, file)
    }

    fn load_member(&mut self, name: &str, archive: &mut Archive, member: usize) -> Result<Vec<u8>> {
        let source = archive
            .by_index(member)
            .map_err(|error| damaged(name, error))?;
        self.load(name, source.size(), source)
    }

    /// Reads a source to its end, unless its declared or its true size passes the limits.
    fn load(&mut self, name: &str, declared_size: u64, source: impl Read) -> Result<Vec<u8>> {
        let room = limits::FILE_BYTES.min(limits::TOTAL_BYTES - self.bytes_read);
        if declared_size > room {
            return Err(too_large(name));
        }
        let mut bytes = Vec::new();
        source
            .take(room + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| damaged(name, error))?;
        let size = bytes.len() as u64;
        if size > room {
            return Err(too_large(name));
        }
        self.bytes_read += size;
        Ok(bytes)
    }
}

/// The paths of a folder's files, relative to it and in order of name.
fn files_within(folder: &Path) -> Result<Vec<String>> {
    let walk = walkdir::WalkDir::new(folder)
        .follow_links(true)
        .max_depth(DEEPEST_LEVEL)
        .sort_by_file_name();
    let mut files = Vec::new();
    for entry in walk {
        let entry = entry.map_err(|error| Error::io(folder, error.into()))?;
        if entry.file_type().is_file() {
            let path = entry.path();
            let relative = path.strip_prefix(folder).unwrap_or(path);
            files.push(relative.display().to_string());
        }
    }
    Ok(files)
}

fn too_large(name: &str) -> Error {
    let problem = format!(
        "it passes the limit of {} MB a file, or {} MB in all, once unzipped",
        limits::FILE_BYTES / MEGABYTE,
        limits::TOTAL_BYTES / MEGABYTE
    );
    Error::input(name, None, problem, "Split it, or read fewer populations")
}
