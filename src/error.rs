//! The one error type. Every error names a place, a problem and a remedy.

use std::fmt::Display;

/// The result of anything that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, where, and what to do about it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or data frame could not be understood.
    #[error("{file}{}: {problem}. {remedy}.", .line.map(|n| format!(", line {n}")).unwrap_or_default())]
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
    #[error("{place}: {problem}. {remedy}.")]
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
    #[error("{name} cannot be {value}. {remedy}.")]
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
    #[error("{path}: {source}. Check the path and its permissions.")]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: String,
        /// The system's reason.
        source: std::io::Error,
    },
}

impl Error {
    /// An error about data, for models written outside this crate too.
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

    /// Names the population when a routine on plain arrays failed.
    pub(crate) fn within(self, outer: impl Display) -> Self {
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

impl From<polars::error::PolarsError> for Error {
    fn from(error: polars::error::PolarsError) -> Self {
        Self::data(
            "data frame",
            error,
            "Check the columns' names, types and lengths",
        )
    }
}

/// The first few items, and a count of the rest.
pub(crate) fn abbreviated<T: Display>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items
        .by_ref()
        .take(most)
        .map(|item| item.to_string())
        .collect();
    match items.count() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}
