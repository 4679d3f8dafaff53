//! A data frame as a sheet.

use super::sheet::Sheet;
use crate::Result;
use crate::read::bytes::Origin;
use crate::read::options::Decimal;
use polars::prelude::{DataFrame, DataType};

/// Lines are numbered as in the frame's CSV, where the names are line 1. A null is an empty cell.
pub(crate) fn of_frame(origin: Origin, frame: &DataFrame) -> Result<Sheet> {
    let mut text_columns = Vec::new();
    for column in frame.columns() {
        text_columns.push(column.cast(&DataType::String)?);
    }
    let mut cursors = Vec::new();
    for column in &text_columns {
        cursors.push(column.str()?.iter());
    }

    let mut sheet = Sheet::new(origin);
    sheet.usual_decimal = Some(Decimal::Point);
    let names = frame.get_column_names();
    sheet.push_row(1, names.into_iter().map(|name| name.as_str()));
    for row in 0..frame.height() {
        let cells = cursors
            .iter_mut()
            .map(|cursor| cursor.next().flatten().unwrap_or(""));
        sheet.push_row(row + 2, cells);
    }
    Ok(sheet)
}
