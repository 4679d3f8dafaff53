//! Deciding a table's decimal mark.

use crate::read::options::{Decimal, Quantity, Reader};
use crate::read::tables::{Table, ValueColumn};
use crate::read::vocabulary::numbers;
use crate::{Error, Result};

/// So many counts like `5.653` suggest that the point groups thousands.
const FEWEST_DOUBTFUL_COUNTS: usize = 5;

/// What some cells show of their decimal mark.
enum Evidence<'a> {
    Clear(Decimal),
    /// Every marked number is like `1,234`. This is the first.
    Unclear(Doubt<'a>),
}

struct Doubt<'a> {
    line: usize,
    cell: &'a str,
}

impl Doubt<'_> {
    fn error(&self, table: &Table) -> Error {
        let cell = self.cell;
        table.origin.error_at(
            self.line,
            format!("the mark in \"{cell}\" could be a decimal mark or a thousands separator"),
            "Say which mark is decimal: `Reader::decimal(Decimal::Point)` or \
             `Reader::decimal(Decimal::Comma)`",
        )
    }
}

/// The caller's mark, or else the one that the numbers show, or else the source's usual one.
pub(super) fn decimal_mark(reader: &Reader, table: &Table) -> Result<Decimal> {
    if let Some(mark) = reader.decimal {
        return Ok(mark);
    }
    let mark = match evidence(table, &table.values) {
        Evidence::Clear(mark) => mark,
        Evidence::Unclear(doubt) => table.usual_decimal.ok_or_else(|| doubt.error(table))?,
    };
    if mark == Decimal::Point {
        for &column in &table.values {
            check_counts(table, column)?;
        }
    }
    Ok(mark)
}

/// The first cell that only one mark explains settles it; any that disagree then fail to parse.
fn evidence<'a>(table: &Table<'a>, columns: &[ValueColumn]) -> Evidence<'a> {
    let mut first_doubt = None;
    let mut all_have_points = true;
    for row in &table.body.rows {
        for values in columns {
            let cell = row.cell(values.column);
            if numbers::is_missing(cell) {
                continue;
            }
            all_have_points &= cell.contains('.');
            if !cell.contains(['.', ',']) {
                continue;
            }
            let fits_point = numbers::parse(cell, Decimal::Point).is_some();
            let fits_comma = numbers::parse(cell, Decimal::Comma).is_some();
            if fits_point && fits_comma {
                let line = row.line;
                first_doubt.get_or_insert(Doubt { line, cell });
            } else if fits_point {
                return Evidence::Clear(Decimal::Point);
            } else if fits_comma {
                return Evidence::Clear(Decimal::Comma);
            }
        }
    }
    match first_doubt {
        // A point in every number is a fixed three decimals, since some would be under 1,000.
        Some(doubt) if !all_have_points => Evidence::Unclear(doubt),
        _ => Evidence::Clear(Decimal::Point),
    }
}

/// Counts like 5.653 among whole numbers under 1,000 are in doubt, whatever other columns use.
fn check_counts(table: &Table, counts: ValueColumn) -> Result<()> {
    let quantity = counts.value.quantity;
    if !matches!(quantity, Some(Quantity::Deaths | Quantity::Exposure)) {
        return Ok(());
    }
    let Evidence::Unclear(doubt) = evidence(table, &[counts]) else {
        return Ok(());
    };
    let mut with_points = 0;
    let mut has_small_count = false;
    for row in &table.body.rows {
        let cell = row.cell(counts.column);
        if cell.contains('.') {
            with_points += 1;
        } else if let Ok(count @ 0..1000) = cell.parse::<u32>() {
            has_small_count |= count > 0;
        } else if !numbers::is_missing(cell) {
            // A large number with no point shows that points don't group thousands.
            return Ok(());
        }
    }
    if with_points >= FEWEST_DOUBTFUL_COUNTS && has_small_count {
        return Err(doubt.error(table));
    }
    Ok(())
}
