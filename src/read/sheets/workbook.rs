//! An Excel workbook's worksheets as sheets.

use super::sheet::Sheet;
use crate::read::bytes::{Document, Origin, damaged};
use crate::read::options::Decimal;
use crate::{Error, Result, limits};
use calamine::{DataRef, Reader as _, Xlsx, XlsxError};
use std::collections::BTreeSet;
use std::io::Cursor;
use std::panic::catch_unwind;

// Excel's own limits.
const MOST_COLUMNS: usize = 16_384;
const MOST_ROWS: usize = 1_048_576;
const MOST_CHARACTERS: usize = 32_767;
/// Excel allows only 31, but other programs write more.
const MOST_TAB_CHARACTERS: usize = 255;

/// Beyond so many columns, the empty ones are closed up.
const COLUMNS_KEPT_IN_PLACE: usize = 256;
/// What a sheet spends on a cell, besides its text.
const BYTES_PER_CELL: usize = size_of::<usize>();

/// A cell that is not empty. Its row and column count from 0.
struct Cell {
    row: usize,
    column: usize,
    text: String,
}

/// Why a workbook can't be read.
enum Fault {
    Damaged(XlsxError),
    /// What passes a limit.
    TooLarge(String),
}

impl From<XlsxError> for Fault {
    fn from(error: XlsxError) -> Self {
        Self::Damaged(error)
    }
}

impl Fault {
    fn error(self, origin: &Origin) -> Error {
        match self {
            Self::Damaged(cause) => damaged(&origin.name, cause),
            Self::TooLarge(problem) => origin.error(problem, "Save the table alone, as CSV"),
        }
    }
}

/// The memory that a workbook's sheets may take. The file's size doesn't bound it, since any number
/// of cells can share one text, and any number of tabs one worksheet.
struct Allowance {
    limit: u64,
    spent: u64,
}

impl Allowance {
    fn spend(&mut self, bytes: usize) -> Result<(), Fault> {
        self.spent += bytes as u64;
        if self.spent <= self.limit {
            return Ok(());
        }
        Err(Fault::TooLarge(format!(
            "its cells expand past {} MB, the limit for a workbook of its size",
            self.limit / limits::MEGABYTE
        )))
    }
}

/// The worksheets that are not empty.
pub(super) fn worksheets(document: &Document) -> Result<Vec<Sheet>> {
    let origin = &document.origin;
    // calamine panics on some damaged files.
    let mut sheets = match catch_unwind(|| all_worksheets(document)) {
        Ok(Ok(sheets)) => sheets,
        Ok(Err(fault)) => return Err(fault.error(origin)),
        Err(_) => return Err(damaged(&origin.name, "not a valid workbook")),
    };
    sheets.retain(|sheet| !sheet.is_empty());
    if sheets.is_empty() {
        return Err(origin.error("it is empty", "Save the table in it again"));
    }
    Ok(sheets)
}

/// Streams the cells: one stray cell far away must not allocate the rectangle up to it.
fn all_worksheets(document: &Document) -> Result<Vec<Sheet>, Fault> {
    let mut workbook = Xlsx::new(Cursor::new(document.bytes.as_slice()))?;
    let mut allowance = Allowance {
        limit: limits::expanded_bytes(document.bytes.len()).min(limits::FILE_BYTES),
        spent: 0,
    };
    let mut sheets = Vec::new();
    for tab in workbook.sheet_names() {
        check_length("a worksheet's name", &tab, MOST_TAB_CHARACTERS)?;
        let mut stream = match workbook.worksheet_cells_reader(&tab) {
            // A chart has a tab too.
            Err(XlsxError::NotAWorksheet(_)) => continue,
            other => other?,
        };
        let mut cells = Vec::new();
        while let Some(cell) = stream.next_cell()? {
            allowance.spend(BYTES_PER_CELL)?;
            if let Some(text) = cell_text(cell.get_value()) {
                check_length("a cell", &text, MOST_CHARACTERS)?;
                allowance.spend(text.len())?;
                let (row, column) = cell.get_position();
                cells.push(Cell {
                    row: row as usize,
                    column: column as usize,
                    text,
                });
            }
        }
        let mut origin = document.origin.clone();
        origin.tab = Some(tab);
        sheets.push(sheet_of(origin, &cells, &mut allowance)?);
    }
    Ok(sheets)
}

fn check_length(what: &str, text: &str, most: usize) -> Result<(), Fault> {
    if text.len() <= most || text.chars().count() <= most {
        return Ok(());
    }
    let problem = format!("{what} is too long: it passes the limit of {most} characters");
    Err(Fault::TooLarge(problem))
}

/// Lays the cells out in rows of one width.
fn sheet_of(origin: Origin, cells: &[Cell], allowance: &mut Allowance) -> Result<Sheet, Fault> {
    let is_outside = |cell: &Cell| cell.row >= MOST_ROWS || cell.column >= MOST_COLUMNS;
    if cells.iter().any(is_outside) {
        return Err(XlsxError::Unexpected("a worksheet passes the limit on cells").into());
    }
    let mut columns: BTreeSet<usize> = cells.iter().map(|cell| cell.column).collect();
    let last = columns.last().copied().unwrap_or(0);
    columns.extend(0..last.min(COLUMNS_KEPT_IN_PLACE));
    let columns = Vec::from_iter(columns);

    let mut sheet = Sheet::new(origin);
    sheet.usual_decimal = Some(Decimal::Point);
    for row in cells.chunk_by(|a, b| a.row == b.row) {
        allowance.spend(BYTES_PER_CELL * columns.len().saturating_sub(row.len()))?;
        let mut texts = vec![""; columns.len()];
        for cell in row {
            texts[columns.partition_point(|&column| column < cell.column)] = &cell.text;
        }
        sheet.push_row(row[0].row + 1, texts);
    }
    Ok(sheet)
}

fn cell_text(value: &DataRef) -> Option<String> {
    let text = match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::SharedString(text) => text.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
    };
    Some(text)
}
