//! Numbers with either decimal mark, and the spellings of a missing one.

use super::Decimal;

const MISSING: [&str; 22] = [
    "",
    ".",
    "..",
    "...",
    "…",
    "-",
    "--",
    "–",
    "—",
    ":",
    "*",
    "?",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "nan",
    "null",
    "none",
    "missing",
    "suppressed",
    "unreliable",
];
const GROUPERS: [char; 6] = [' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];

pub(super) fn is_missing(cell: &str) -> bool {
    !cell.starts_with(|c: char| c.is_ascii_digit())
        && MISSING
            .iter()
            .chain(&["not applicable", "not available", "<na>", "\\n"])
            .any(|word| cell.eq_ignore_ascii_case(word))
}

fn bare(cell: &str) -> &str {
    cell.trim_end_matches("(Unreliable)")
        .trim_end()
        .trim_start_matches('\'')
}

/// The number, NaN if the cell says it is missing, or `None` if it is neither.
pub(super) fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    if decimal == Decimal::Point
        && let Some(number) = cell.parse::<f64>().ok().filter(|number| number.is_finite())
    {
        return Some(number);
    }
    if is_missing(cell) {
        return Some(f64::NAN);
    }
    let (mark, other) = if decimal == Decimal::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let (whole, fraction) = bare(cell).split_once(mark).unwrap_or((bare(cell), ""));
    let groups: Vec<&str> = whole
        .split(|c| c == other || GROUPERS.contains(&c))
        .collect();
    let leading = groups[0].trim_start_matches('-');
    if groups.len() > 1
        && (!(1..=3).contains(&leading.len())
            || leading.starts_with('0')
            || groups[1..].iter().any(|group| group.len() != 3))
    {
        return None;
    }
    let point = if fraction.is_empty() { "" } else { "." };
    format!("{}{point}{fraction}", groups.concat())
        .replace('−', "-")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
}

/// What a table's cells show of its decimal mark.
pub(super) enum Evidence<'a> {
    Clear(Decimal),
    /// Every marked number is like `1,234`. Holds the first, with its line.
    Unclear(usize, &'a str),
}

/// The first cell that only one mark explains settles it; any that disagree then fail to parse.
pub(super) fn evidence<'a>(cells: impl Iterator<Item = (usize, &'a str)>) -> Evidence<'a> {
    let (mut unclear, mut all_have_points) = (None, true);
    for (line, cell) in cells.filter(|(_, cell)| !is_missing(cell)) {
        all_have_points &= cell.contains('.');
        if cell.contains(['.', ',']) {
            match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
                (Some(_), None) => return Evidence::Clear(Decimal::Point),
                (None, Some(_)) => return Evidence::Clear(Decimal::Comma),
                (Some(_), Some(_)) => unclear = unclear.or(Some((line, cell))),
                (None, None) => {}
            }
        }
    }
    match unclear {
        Some((line, cell)) if !all_have_points => Evidence::Unclear(line, cell),
        _ => Evidence::Clear(Decimal::Point),
    }
}
