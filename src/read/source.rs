//! From paths to the bytes of the files worth reading.

use super::assemble::Parsed;
use super::{Quantity, Reader, bundled, collection, decode, rows, sheet::Sheet, workbook};
use crate::{Error, Result, limits};
use std::io::{Cursor, Read, Seek};
use std::path::Path;

const ZIP_MARK: &[u8] = b"PK\x03\x04";

/// One file, or one member of an archive.
pub(super) struct Document {
    /// The path that messages show.
    pub(super) name: String,
    pub(super) bytes: Vec<u8>,
    pub(super) holds: Option<Quantity>,
    /// The country code of the folder that holds it.
    pub(super) folder_code: Option<String>,
    /// The worksheet's name, in a workbook.
    pub(super) tab: Option<String>,
}

impl Document {
    pub(super) fn new(name: &str, bytes: Vec<u8>, holds: Option<Quantity>) -> Self {
        Self {
            name: name.into(),
            bytes,
            holds,
            folder_code: None,
            tab: None,
        }
    }

    pub(super) fn parse(self, reader: &Reader) -> Result<Parsed> {
        if self.bytes.starts_with(ZIP_MARK) {
            return workbook::read(reader, self);
        }
        let (text, note) = decode::text(&self, reader.encoding.as_deref())?;
        let mut parsed = rows::read(reader, &self, &Sheet::from_text(reader, &text))?;
        parsed.notes.extend(note);
        Ok(parsed)
    }

    pub(super) fn place(&self) -> String {
        self.tab.as_ref().map_or_else(
            || self.name.clone(),
            |tab| format!("{}, sheet {tab}", self.name),
        )
    }

    pub(super) fn error(
        &self,
        line: Option<usize>,
        problem: impl std::fmt::Display,
        remedy: impl std::fmt::Display,
    ) -> Error {
        Error::input(self.place(), line, problem, remedy)
    }
}

#[derive(Default)]
pub(super) struct Found {
    pub(super) documents: Vec<Document>,
    pub(super) notes: Vec<String>,
    bytes: u64,
}

impl Found {
    pub(super) fn add_path(
        &mut self,
        reader: &Reader,
        path: &Path,
        holds: Option<Quantity>,
    ) -> Result<()> {
        let name = path.display().to_string();
        if path.is_dir() {
            return self.add_folder(reader, path, holds);
        }
        if !path.exists() {
            let remedy = format!(
                "Check the path, or name a bundled set: {}",
                bundled::BUNDLED.join(", ")
            );
            let (bytes, quantity) = bundled::contents(&name).ok_or_else(|| {
                Error::input(&name, None, "there is no such file or folder", remedy)
            })?;
            return self.add_bytes(reader, &name, bytes.to_vec(), Some(quantity));
        }
        let bytes = self.load_file(path)?;
        self.add_bytes(reader, &name, bytes, holds)
    }

    pub(super) fn add_bytes(
        &mut self,
        reader: &Reader,
        name: &str,
        bytes: Vec<u8>,
        holds: Option<Quantity>,
    ) -> Result<()> {
        self.add(
            reader,
            Document {
                folder_code: collection::stats_folder_code(name),
                ..Document::new(name, bytes, holds)
            },
        )
    }

    fn add(&mut self, reader: &Reader, document: Document) -> Result<()> {
        let Document {
            name, bytes, holds, ..
        } = &document;
        if bytes.starts_with(ZIP_MARK) {
            let mut archive =
                zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(name, error))?;
            if archive.index_for_name("xl/workbook.xml").is_none() {
                return self.add_archive(reader, name, archive, *holds);
            }
            // The workbook's reader trusts the sizes that the archive declares, so measure them.
            for index in 0..archive.len() {
                self.load_member(name, &mut archive, index)?;
            }
        }
        self.documents.push(document);
        Ok(())
    }

    fn add_folder(
        &mut self,
        reader: &Reader,
        folder: &Path,
        holds: Option<Quantity>,
    ) -> Result<()> {
        let mut members = Vec::new();
        for entry in walkdir::WalkDir::new(folder)
            .follow_links(true)
            .max_depth(6)
            .sort_by_file_name()
        {
            let entry = entry.map_err(|error| Error::io(folder, error.into()))?;
            if entry.file_type().is_file() {
                members.push(
                    entry
                        .path()
                        .strip_prefix(folder)
                        .unwrap_or(entry.path())
                        .display()
                        .to_string(),
                );
            }
        }
        for (index, folder_code) in collection::choose(
            reader,
            &folder.display().to_string(),
            &members,
            &mut self.notes,
        )? {
            let path = folder.join(&members[index]);
            let bytes = self.load_file(&path)?;
            self.add(
                reader,
                Document {
                    folder_code,
                    ..Document::new(&path.display().to_string(), bytes, holds)
                },
            )?;
        }
        Ok(())
    }

    fn add_archive(
        &mut self,
        reader: &Reader,
        name: &str,
        mut archive: zip::ZipArchive<impl Read + Seek>,
        holds: Option<Quantity>,
    ) -> Result<()> {
        let members = archive
            .file_names()
            .map(|member| member.map(String::from))
            .collect::<Result<Vec<_>, _>>()
            .map_err(|error| damaged(name, error))?;
        for (index, folder_code) in collection::choose(reader, name, &members, &mut self.notes)? {
            let member = format!("{name}/{}", members[index]);
            let bytes = self.load_member(&member, &mut archive, index)?;
            if bytes.starts_with(ZIP_MARK) {
                return Err(Error::input(
                    member,
                    None,
                    "it is an archive or workbook inside an archive",
                    "Unzip the outer one",
                ));
            }
            self.documents.push(Document {
                folder_code,
                ..Document::new(&member, bytes, holds)
            });
        }
        Ok(())
    }

    fn load_file(&mut self, path: &Path) -> Result<Vec<u8>> {
        let file = std::fs::File::open(path).map_err(|error| Error::io(path, error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        self.load(&path.display().to_string(), size, file)
    }

    fn load_member(
        &mut self,
        name: &str,
        archive: &mut zip::ZipArchive<impl Read + Seek>,
        index: usize,
    ) -> Result<Vec<u8>> {
        let member = archive
            .by_index(index)
            .map_err(|error| damaged(name, error))?;
        self.load(name, member.size(), member)
    }

    fn load(&mut self, name: &str, declared: u64, source: impl Read) -> Result<Vec<u8>> {
        let room = limits::FILE_BYTES.min(limits::TOTAL_BYTES - self.bytes);
        let mut bytes = Vec::new();
        if declared <= room {
            source
                .take(room + 1)
                .read_to_end(&mut bytes)
                .map_err(|error| damaged(name, error))?;
        }
        if declared.max(bytes.len() as u64) > room {
            let problem = format!(
                "it passes the limit of {} MB a file, or {} MB in all, once unzipped",
                limits::FILE_BYTES / 1_000_000,
                limits::TOTAL_BYTES / 1_000_000
            );
            return Err(Error::input(
                name,
                None,
                problem,
                "Split it, or read fewer populations",
            ));
        }
        self.bytes += bytes.len() as u64;
        Ok(bytes)
    }
}

pub(super) fn damaged(name: &str, cause: impl std::fmt::Display) -> Error {
    Error::input(
        name,
        None,
        format!("it is damaged or truncated ({cause})"),
        "Download or save it again",
    )
}
