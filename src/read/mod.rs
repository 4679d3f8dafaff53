//! Files, data frames and the bundled sets, read into a [`Panel`].
//!
//! Bytes become a sheet of text cells; its header gives each column a role; its rows become one
//! series for each population, sex and quantity; and series are paired into tables. Whatever is
//! assumed on the way goes into [`Panel::notes`].

mod assemble;
mod bundled;
mod collection;
mod columns;
mod decode;
mod grid;
mod hints;
mod labels;
mod numbers;
mod options;
mod rows;
mod sheet;
mod source;
mod workbook;

pub use bundled::{BUNDLED, bundled};
pub use options::{Column, Decimal, Quantity, Reader};

use crate::{Result, data::Panel};

/// Reads a file, a folder, a zip or a bundled set's name with the default [`Reader`].
pub fn open(input: impl AsRef<std::path::Path>) -> Result<Panel> {
    Reader::new().read(&[input])
}
