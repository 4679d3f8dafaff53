//! Results out: CSV, JSON, and fitted models that load again. Files are written whole or not at all.

mod atomic;
mod frames;
mod store;
mod text;

pub use crate::stored::Stored;
pub use atomic::file;
pub use frames::Tidy;
pub use store::{FORMAT_VERSION, load, load_fit, save, save_fit, stored_kind};
pub use text::{csv, json};

pub(crate) use frames::{Columns, cells, terms_frame};
