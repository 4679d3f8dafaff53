//! A zip or a workbook, which may expand only so far.

use super::document::{Document, Origin, damaged};
use crate::{Error, Result, limits};
use std::io::{Cursor, Read};

/// The member that makes a zip archive an Excel workbook.
const WORKBOOK_MEMBER: &str = "xl/workbook.xml";
/// The members that are parsed whole when a workbook is opened.
const SETTINGS_ENDINGS: [&str; 3] = ["styles.xml", "workbook.xml", "workbook.xml.rels"];
/// The memory that one of their tags may take, however short it is.
const BYTES_PER_TAG: u64 = 1000;

pub(super) struct Archive<'a> {
    pub(super) origin: &'a Origin,
    /// The paths within it.
    pub(super) members: Vec<String>,
    zip: zip::ZipArchive<Cursor<&'a [u8]>>,
    /// The bytes that may be unzipped, and those that have been.
    limit: u64,
    unzipped: u64,
    settings: Tags,
}

impl<'a> Archive<'a> {
    pub(super) fn open(document: &'a Document) -> Result<Self> {
        let origin = &document.origin;
        let cursor = Cursor::new(document.bytes.as_slice());
        let zip = zip::ZipArchive::new(cursor).map_err(|error| damaged(&origin.name, error))?;
        let mut members = Vec::new();
        for path in zip.file_names() {
            let path = path.map_err(|error| damaged(&origin.name, error))?;
            members.push(String::from(path));
        }
        Ok(Self {
            origin,
            members,
            zip,
            limit: limits::expanded_bytes(document.bytes.len()),
            unzipped: 0,
            settings: Tags::default(),
        })
    }

    pub(super) fn is_workbook(&self) -> bool {
        self.zip.index_for_name(WORKBOOK_MEMBER).is_some()
    }

    /// A member's path, as messages show it.
    pub(super) fn name_of(&self, member: usize) -> String {
        format!("{}/{}", self.origin.name, self.members[member])
    }

    /// A member's bytes. `load` is given the size that it declares, and reads it.
    pub(super) fn unzip(
        &mut self,
        member: usize,
        load: impl FnOnce(u64, &mut dyn Read) -> Result<Vec<u8>>,
    ) -> Result<Vec<u8>> {
        let name = self.name_of(member);
        let room = self.limit - self.unzipped;
        let bytes = {
            let source = self.zip.by_index(member);
            let source = source.map_err(|error| damaged(&name, error))?;
            load(source.size(), &mut source.take(room + 1))?
        };
        if bytes.len() as u64 > room {
            let megabytes = self.limit / limits::MEGABYTE;
            let problem =
                format!("it expands past {megabytes} MB, the limit for a file of its size");
            return Err(self.too_large(problem));
        }
        self.unzipped += bytes.len() as u64;
        Ok(bytes)
    }

    /// Checks one more of a workbook's members, if it holds styles or the list of tabs.
    pub(super) fn check_settings(&mut self, member: usize, bytes: &[u8]) -> Result<()> {
        let path = self.members[member].to_lowercase();
        if !SETTINGS_ENDINGS.iter().any(|ending| path.ends_with(ending)) {
            return Ok(());
        }
        self.settings.add(bytes);
        let Tags { count, longest } = self.settings;
        // Any tag may refer to the longest, and then gets a copy of its text.
        if count * longest.max(BYTES_PER_TAG) > limits::FILE_BYTES {
            let megabytes = limits::FILE_BYTES / limits::MEGABYTE;
            let problem =
                format!("its styles and tabs could expand past the limit of {megabytes} MB");
            return Err(self.too_large(problem));
        }
        Ok(())
    }

    fn too_large(&self, problem: String) -> Error {
        let remedy = if self.is_workbook() {
            "Save the table alone, as CSV"
        } else {
            "If you trust it, unzip it and give the folder"
        };
        self.origin.error(problem, remedy)
    }
}

/// The tags of some XML.
#[derive(Clone, Copy, Default)]
struct Tags {
    count: u64,
    /// The bytes in the longest.
    longest: u64,
}

impl Tags {
    fn add(&mut self, xml: &[u8]) {
        let mut start = None;
        let mut quote = None;
        for (at, &byte) in xml.iter().enumerate() {
            match (start, quote, byte) {
                (None, _, b'<') => start = Some(at),
                (Some(_), None, b'"' | b'\'') => quote = Some(byte),
                (Some(_), Some(opening), _) if byte == opening => quote = None,
                (Some(from), None, b'>') => {
                    self.count += 1;
                    self.longest = self.longest.max((at - from) as u64);
                    start = None;
                }
                _ => {}
            }
        }
    }
}
