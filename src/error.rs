//! The one error type. Every error names a place, a problem and a remedy.

use crate::message::{Audience, Message};
use std::fmt::{self, Display};

/// The result of anything that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, where, and what to do about it. It prints in the library's wording.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A file or data frame could not be understood.
    #[non_exhaustive]
    Input {
        /// The file's name.
        file: String,
        /// The line, counted from 1, if one is at fault.
        line: Option<usize>,
        /// What is wrong.
        problem: String,
        /// What to do.
        remedy: String,
    },
    /// The data don't suit the method.
    #[non_exhaustive]
    Data {
        /// The population, series or array.
        place: String,
        /// What is wrong.
        problem: String,
        /// What to do.
        remedy: String,
    },
    /// An option has a value that can't be used.
    #[non_exhaustive]
    Setting {
        /// The option.
        name: String,
        /// Its value.
        value: String,
        /// What to do.
        remedy: String,
    },
    /// The system refused to read or write.
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: String,
        /// The system's reason.
        source: std::io::Error,
    },
}

impl Error {
    /// An error about data. Give each part without a full stop, and put the library's methods in
    /// backticks, as for [`Message::with_remedy`].
    pub fn data(place: impl Display, problem: impl Display, remedy: impl Display) -> Self {
        Self::Data {
            place: place.to_string(),
            problem: problem.to_string(),
            remedy: remedy.to_string(),
        }
    }

    /// An error about an option's value.
    pub fn setting(name: impl Display, value: impl Display, remedy: impl Display) -> Self {
        Self::Setting {
            name: name.to_string(),
            value: value.to_string(),
            remedy: remedy.to_string(),
        }
    }

    pub(crate) fn input(
        file: impl Display,
        line: Option<usize>,
        problem: impl Display,
        remedy: impl Display,
    ) -> Self {
        Self::Input {
            file: file.to_string(),
            line,
            problem: problem.to_string(),
            remedy: remedy.to_string(),
        }
    }

    pub(crate) fn io(path: &std::path::Path, source: std::io::Error) -> Self {
        Self::Io {
            path: path.display().to_string(),
            source,
        }
    }

    /// The whole error, naming the methods or the flags that this reader has.
    pub fn worded_for(&self, audience: Audience) -> String {
        let (statement, remedy) = self.sentences(audience);
        format!("{statement} {}", audience.word(&remedy))
    }

    /// The error as a warning, for work that goes on without the part that failed.
    pub fn to_warning(&self) -> Message {
        let (statement, remedy) = self.sentences(Audience::Library);
        Message::warning(statement).with_remedy(remedy)
    }

    /// What is wrong and where, and then what to do.
    fn sentences(&self, audience: Audience) -> (String, String) {
        let (statement, remedy) = match self {
            Self::Input {
                file,
                line,
                problem,
                remedy,
            } => {
                let line = line.map_or(String::new(), |line| format!(", line {line}"));
                (format!("{file}{line}: {problem}"), remedy.as_str())
            }
            Self::Data {
                place,
                problem,
                remedy,
            } => (format!("{place}: {problem}"), remedy.as_str()),
            Self::Setting {
                name,
                value,
                remedy,
            } => (
                format!("{} cannot be {value}", audience.word(name)),
                remedy.as_str(),
            ),
            Self::Io { path, source } => (
                format!("{path}: {source}"),
                "Check the path and its permissions",
            ),
        };
        (format!("{statement}."), format!("{remedy}."))
    }

    /// Puts a wider place, such as a table's name, before that of an error about data.
    pub fn within(self, outer: impl Display) -> Self {
        match self {
            Self::Data {
                place,
                problem,
                remedy,
            } => Self::data(format!("{outer}, {place}"), problem, remedy),
            other => other,
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.worded_for(Audience::Library))
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Io { source, .. } => Some(source),
            _ => None,
        }
    }
}

impl From<polars::error::PolarsError> for Error {
    fn from(error: polars::error::PolarsError) -> Self {
        Self::data(
            "data frame",
            error,
            "Check the columns' names, types and lengths",
        )
    }
}
