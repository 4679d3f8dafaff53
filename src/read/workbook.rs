//! Excel workbooks. Every worksheet that has a table is read, and its name may say what it holds.

use super::assemble::Parsed;
use super::source::{Document, damaged};
use super::{Decimal, Reader, columns, rows, sheet::Sheet};
use crate::{Result, limits};
use calamine::{DataRef, Reader as _, Xlsx, XlsxError};
use std::io::Cursor;

pub(super) fn read(reader: &Reader, mut document: Document) -> Result<Parsed> {
    let bytes = std::mem::take(&mut document.bytes);
    let sheets = std::panic::catch_unwind(|| worksheets(&bytes))
        .map_err(|_| damaged(&document.name, "not a valid workbook"))?;
    let sheets = sheets.map_err(|error| damaged(&document.name, error))?;
    let has_table = |sheet: &Sheet| columns::find_header(reader, sheet).is_some();
    let sheets: Vec<_> = sheets
        .into_iter()
        .filter(|(_, sheet)| sheet.len() > 0)
        .map(|(tab, sheet)| {
            (
                tab,
                if has_table(&sheet) {
                    sheet
                } else {
                    Sheet::from_text(reader, &sheet.to_text())
                },
            )
        })
        .collect();
    if sheets.is_empty() {
        return Err(document.error(None, "it is empty", "Save the table in it again"));
    }
    let any_table = sheets.iter().any(|(_, sheet)| has_table(sheet));
    let mut parsed = Parsed::default();
    for (tab, sheet) in sheets {
        document.tab = Some(tab);
        if any_table && !has_table(&sheet) {
            parsed.notes.push(format!(
                "{} has no table of ages and years, and was passed over.",
                document.place()
            ));
            continue;
        }
        let more = rows::read(reader, &document, &sheet)?;
        parsed.series.extend(more.series);
        parsed.notes.extend(more.notes);
    }
    Ok(parsed)
}

/// Streams the cells: one stray cell far away must not allocate the rectangle up to it.
fn worksheets(bytes: &[u8]) -> Result<Vec<(String, Sheet)>, XlsxError> {
    const MOST_COLUMNS: usize = 16_384;
    const MOST_ROWS: u32 = 1_048_576;
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    let mut sheets = Vec::new();
    for tab in workbook.sheet_names() {
        let mut cells = match workbook.worksheet_cells_reader(&tab) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            other => other?,
        };
        let mut filled = Vec::new();
        while let Some(cell) = cells.next_cell()? {
            filled.extend(cell_text(cell.get_value()).map(|text| (cell.get_position(), text)));
        }
        let width = filled
            .iter()
            .map(|((_, column), _)| *column as usize + 1)
            .max()
            .unwrap_or(0);
        let rows: Vec<_> = filled.chunk_by(|a, b| a.0.0 == b.0.0).collect();
        if width > MOST_COLUMNS
            || width * rows.len() > limits::CELLS
            || rows.iter().any(|row| row[0].0.0 >= MOST_ROWS)
        {
            return Err(XlsxError::Unexpected(
                "a worksheet passes the limit on cells",
            ));
        }
        let mut sheet = Sheet::default();
        sheet.usual_decimal = Some(Decimal::Point);
        for row in rows {
            let mut texts = vec![""; width];
            row.iter()
                .for_each(|((_, column), text)| texts[*column as usize] = text);
            sheet.push_row(row[0].0.0 as usize + 1, texts.into_iter());
        }
        sheets.push((tab, sheet));
    }
    Ok(sheets)
}

fn cell_text(value: &DataRef) -> Option<String> {
    Some(match value {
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
    })
}
