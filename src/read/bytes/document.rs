//! A file's bytes, and where they came from.

use crate::Error;
use crate::message::Message;
use crate::read::options::Quantity;
use std::fmt::Display;

/// One file, or one member of an archive.
pub(crate) struct Document {
    pub(crate) origin: Origin,
    pub(crate) bytes: Vec<u8>,
}

impl Document {
    /// Whether it is a zip archive, as an Excel workbook also is.
    pub(crate) fn is_zip(&self) -> bool {
        self.bytes.starts_with(b"PK\x03\x04")
    }
}

/// Which of a folder's files is read for a population and sex that several give. The first wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    /// Any file but the following.
    Own,
    /// An HMD file that names no country, beside some that do.
    Pooled,
    /// The same two kinds in a zip that lies beside HMD files.
    ZippedOwn,
    ZippedPooled,
}

/// What is known of some data from outside them. It goes with them through the stages.
#[derive(Clone)]
pub(crate) struct Origin {
    /// The path that messages show.
    pub(crate) name: String,
    /// What the caller says that its unlabelled numbers are.
    pub(crate) holds: Option<Quantity>,
    /// The country code of the folder that holds it.
    pub(crate) folder_code: Option<String>,
    /// The worksheet's name, in a workbook.
    pub(crate) tab: Option<String>,
    pub(crate) precedence: Precedence,
}

impl Origin {
    pub(crate) fn new(name: &str, holds: Option<Quantity>) -> Self {
        Self {
            name: name.into(),
            holds,
            folder_code: None,
            tab: None,
            precedence: Precedence::Own,
        }
    }

    /// The file's name, without its folders and extension.
    pub(crate) fn stem(&self) -> &str {
        stem(&self.name)
    }

    /// The file, and the worksheet if there is one.
    pub(crate) fn place(&self) -> String {
        match &self.tab {
            Some(tab) => format!("{}, sheet {tab}", self.name),
            None => self.name.clone(),
        }
    }

    /// A note that starts with the place. Give the remark without a full stop.
    pub(crate) fn note(&self, remark: impl Display) -> Message {
        Message::note(format!("{}: {remark}.", self.place()))
    }

    /// An error about the whole file or worksheet.
    pub(crate) fn error(&self, problem: impl Display, remedy: impl Display) -> Error {
        Error::input(self.place(), None, problem, remedy)
    }

    /// An error about one line.
    pub(crate) fn error_at(
        &self,
        line: usize,
        problem: impl Display,
        remedy: impl Display,
    ) -> Error {
        Error::input(self.place(), Some(line), problem, remedy)
    }
}

pub(super) fn stem(path: &str) -> &str {
    let name = path.rsplit_once(['/', '\\']).map_or(path, |(_, name)| name);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

pub(crate) fn damaged(name: &str, cause: impl Display) -> Error {
    let problem = format!("it is damaged or truncated ({cause})");
    Error::input(name, None, problem, "Download or save it again")
}
