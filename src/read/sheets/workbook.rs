//! An Excel workbook's worksheets as sheets.

use super::sheet::Sheet;
use crate::read::bytes::{Document, Origin, damaged};
use crate::read::options::Decimal;
use crate::{Result, limits};
use calamine::{DataRef, Reader as _, Xlsx, XlsxError};
use std::io::Cursor;
use std::panic::catch_unwind;

// Excel's own limits.
const MOST_COLUMNS: usize = 16_384;
const MOST_ROWS: usize = 1_048_576;

/// A cell that is not empty. Its row and column count from 0.
struct Cell {
    row: usize,
    column: usize,
    text: String,
}

/// The worksheets that are not empty.
pub(super) fn worksheets(document: &Document) -> Result<Vec<Sheet>> {
    let origin = &document.origin;
    // calamine panics on some damaged files.
    let mut sheets = match catch_unwind(|| all_worksheets(document)) {
        Ok(Ok(sheets)) => sheets,
        Ok(Err(error)) => return Err(damaged(&origin.name, error)),
        Err(_) => return Err(damaged(&origin.name, "not a valid workbook")),
    };
    sheets.retain(|sheet| !sheet.is_empty());
    if sheets.is_empty() {
        return Err(origin.error("it is empty", "Save the table in it again"));
    }
    Ok(sheets)
}

/// Streams the cells: one stray cell far away must not allocate the rectangle up to it.
fn all_worksheets(document: &Document) -> Result<Vec<Sheet>, XlsxError> {
    let mut workbook = Xlsx::new(Cursor::new(document.bytes.as_slice()))?;
    let mut sheets = Vec::new();
    for tab in workbook.sheet_names() {
        let mut stream = match workbook.worksheet_cells_reader(&tab) {
            // A chart has a tab too.
            Err(XlsxError::NotAWorksheet(_)) => continue,
            other => other?,
        };
        let mut cells = Vec::new();
        while let Some(cell) = stream.next_cell()? {
            if let Some(text) = cell_text(cell.get_value()) {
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
        sheets.push(sheet_of(origin, &cells)?);
    }
    Ok(sheets)
}

/// Lays the cells out in rows of one width.
fn sheet_of(origin: Origin, cells: &[Cell]) -> Result<Sheet, XlsxError> {
    let width = cells.iter().map(|cell| cell.column + 1).max().unwrap_or(0);
    let rows: Vec<&[Cell]> = cells.chunk_by(|a, b| a.row == b.row).collect();
    if width > MOST_COLUMNS
        || width * rows.len() > limits::CELLS
        || cells.iter().any(|cell| cell.row >= MOST_ROWS)
    {
        let problem = "a worksheet passes the limit on cells";
        return Err(XlsxError::Unexpected(problem));
    }
    let mut sheet = Sheet::new(origin);
    sheet.usual_decimal = Some(Decimal::Point);
    for row in rows {
        let mut texts = vec![""; width];
        for cell in row {
            texts[cell.column] = &cell.text;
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
