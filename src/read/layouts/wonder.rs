//! Exports from CDC WONDER. A column of notes marks the subtotals, rates from few deaths are
//! flagged, and a rule starts the footer:
//!
//! ```text
//! Notes   Year   Age Group   Deaths   Population   Crude Rate
//!         1979   1-4 years   12       48000        25.0 (Unreliable)
//! Total   1979               9000     950000       947.4
//! ---
//! Dataset: Compressed Mortality, 1979-1998
//! ```

use super::layout::Layout;
use crate::Result;
use crate::read::sheets::{Row, Sheet};

const FOOTER_RULE: &str = "---";
const UNRELIABLE_FLAG: &str = "(Unreliable)";

pub(super) struct Wonder;

impl Layout for Wonder {
    /// Any one sign is enough, since people delete the footer or the notes.
    fn recognises(&self, sheet: &Sheet) -> bool {
        sheet.opening_rows().any(|row| notes_column(row).is_some())
            || sheet.contains(FOOTER_RULE)
            || sheet.contains(UNRELIABLE_FLAG)
    }

    fn rewrite(&self, sheet: Sheet) -> Result<Sheet> {
        if !sheet.contains(UNRELIABLE_FLAG) {
            return Ok(sheet);
        }
        let mut plain = sheet.without_rows();
        for row in sheet.rows() {
            plain.push_row(row.line, row.cells().map(without_flag));
        }
        Ok(plain)
    }

    fn footer_start(&self, sheet: &Sheet, header_row: usize) -> Option<usize> {
        let is_rule = |row: Row| row.filled_cells().eq([FOOTER_RULE]);
        (header_row + 1..sheet.len()).find(|&index| is_rule(sheet.row(index)))
    }

    fn subtotals(&self, heading: Row, rows: &[Row]) -> Vec<usize> {
        let Some(notes) = notes_column(heading) else {
            return Vec::new();
        };
        (0..rows.len())
            .filter(|&position| rows[position].says_total(notes))
            .collect()
    }
}

fn notes_column(heading: Row) -> Option<usize> {
    heading
        .cells()
        .position(|cell| cell.eq_ignore_ascii_case("notes"))
}

/// Takes the flag off a number, and leaves any other cell as it is.
fn without_flag(cell: &str) -> &str {
    match cell.strip_suffix(UNRELIABLE_FLAG) {
        Some(number) if number.contains(|c: char| c.is_ascii_digit()) => number,
        _ => cell,
    }
}
