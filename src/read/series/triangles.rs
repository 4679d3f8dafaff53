//! Tables by Lexis triangle, which have two rows for each age and year.

use super::entry::{Entry, Listed, SeriesKey, Triangle};
use crate::Result;
use crate::message::Message;
use crate::read::bytes::Origin;
use crate::read::options::Quantity;
use crate::read::sheets::Row;
use crate::read::tables::{Role, Table};
use crate::read::vocabulary::{AgeSpan, PeriodLabel};
use std::collections::{BTreeMap, BTreeSet};

type BySeries = BTreeMap<SeriesKey, Listed>;

/// An age, a year, and whether the year is on the territory before a change.
type Square = (u32, i32, bool);

fn square(entry: &Entry) -> Square {
    let period = entry.period;
    (entry.age.start(), period.first, period.before_change)
}

/// The columns that can tell a row's triangle.
#[derive(Clone, Copy)]
pub(super) struct TriangleColumns {
    named: Option<usize>,
    /// The year of birth, beside the calendar year.
    cohort: Option<usize>,
}

impl TriangleColumns {
    pub(super) fn of(table: &Table) -> Self {
        let header = table.header;
        let cohort = header.column(Role::Cohort);
        Self {
            named: header.column(Role::Triangle),
            cohort: cohort.filter(|&column| header.period_column() != Some(column)),
        }
    }

    /// By the year of birth if there is one, since publishers number the triangles differently.
    pub(super) fn triangle(self, row: Row, age: AgeSpan, period: PeriodLabel) -> Option<Triangle> {
        if let Some(born) = self.cohort.and_then(|c| PeriodLabel::parse(row.cell(c))) {
            let later_cohort = period.first - age.start() as i32;
            return match born.first {
                year if year == later_cohort => Some(Triangle::Lower),
                year if year == later_cohort - 1 => Some(Triangle::Upper),
                _ => None,
            };
        }
        match row.cell(self.named?).to_lowercase().as_str() {
            "1" | "l" | "tl" | "lower" => Some(Triangle::Lower),
            "2" | "u" | "tu" | "upper" => Some(Triangle::Upper),
            _ => None,
        }
    }
}

/// If the table is by triangle, leaves one entry for each square, and says what was done.
pub(super) fn join_triangles(table: &Table, all: &mut BySeries) -> Result<Option<Message>> {
    let is_named = table.header.column(Role::Triangle).is_some();
    if !is_named && !all.values().any(has_both_triangles) {
        return Ok(None);
    }
    let origin = table.origin;
    // Rates can't be added, and are not needed beside counts.
    all.retain(|key, _| matches!(key.quantity, Quantity::Deaths | Quantity::Exposure));
    if all.is_empty() {
        return Err(origin.error(
            "its numbers are by Lexis triangle, and only deaths and exposures can be added up",
            "Give those, or a table with one row for each age and year",
        ));
    }

    let mut remark = "the two Lexis triangles of each age and year were added".to_string();
    let keys: Vec<SeriesKey> = all.keys().copied().collect();
    for key in keys {
        if key.quantity == Quantity::Exposure && turn_heads_into_years(origin, all, key)? {
            remark = "the populations were taken as head counts at the start of each Lexis \
                      triangle, and turned into person-years"
                .into();
        }
    }
    for listed in all.values_mut() {
        listed.entries = added(origin, &listed.entries)?;
    }
    Ok(Some(origin.note(remark)))
}

/// A year of birth beside one row for each square says nothing new.
fn has_both_triangles(listed: &Listed) -> bool {
    let squares_of = |triangle| -> BTreeSet<Square> {
        let entries = listed.entries.iter();
        let halves = entries.filter(|entry| entry.triangle == Some(triangle));
        halves.map(square).collect()
    };
    !squares_of(Triangle::Lower).is_disjoint(&squares_of(Triangle::Upper))
}

type Halves = BTreeMap<(Square, Option<Triangle>), f64>;

fn halves(listed: &Listed) -> Halves {
    let entries = listed.entries.iter();
    entries
        .map(|entry| ((square(entry), entry.triangle), entry.value))
        .collect()
}

/// Returns whether the series was of head counts. A square's person-years are then
///
/// ```text
/// (N/2 - D_lower/3) + (P/2 - D_upper/6)
/// ```
///
/// where N reach the age during the year and P have it on 1 January. That is the mean of two
/// Januaries, and a sixth of the difference between the triangles' deaths.
fn turn_heads_into_years(origin: &Origin, all: &mut BySeries, key: SeriesKey) -> Result<bool> {
    let quantity = Quantity::Deaths;
    let deaths = all.get(&SeriesKey { quantity, ..key }).map(halves);
    let Some(at_risk) = all.get_mut(&key) else {
        return Ok(false);
    };
    let deaths = match deaths {
        Some(deaths) if at_risk.value.counts_heads || are_survivors(at_risk, &deaths) => deaths,
        None if at_risk.value.counts_heads => {
            return Err(origin.error(
                "its populations are head counts by Lexis triangle, with no deaths beside them",
                "Put the deaths in the same table, or give exposures",
            ));
        }
        _ => return Ok(false),
    };
    for entry in &mut at_risk.entries {
        let died = deaths.get(&(square(entry), entry.triangle));
        let died = died.copied().unwrap_or(f64::NAN);
        let years = match entry.triangle {
            Some(Triangle::Lower) => entry.value / 2.0 - died / 3.0,
            Some(Triangle::Upper) => entry.value / 2.0 - died / 6.0,
            None => f64::NAN,
        };
        entry.value = if years < 0.0 { f64::NAN } else { years };
    }
    Ok(true)
}

/// Whether most upper triangles' numbers, less their deaths, are the next lower triangles'.
fn are_survivors(at_risk: &Listed, deaths: &Halves) -> bool {
    let heads = halves(at_risk);
    let (mut compared, mut equal) = (0, 0);
    for (&half, &entering) in &heads {
        let ((age, year, territory), Some(Triangle::Upper)) = half else {
            continue;
        };
        if let Some(&leaving) = heads.get(&((age + 1, year, territory), Some(Triangle::Lower)))
            && let Some(&died) = deaths.get(&half).filter(|&&died| died > 0.0)
        {
            compared += 1;
            equal += usize::from(entering - died == leaving);
        }
    }
    2 * equal > compared
}

/// Each square's sum. Only an open age group may come in one piece.
fn added(origin: &Origin, entries: &[Entry]) -> Result<Vec<Entry>> {
    let mut squares: BTreeMap<Square, Vec<Entry>> = BTreeMap::new();
    for entry in entries {
        squares.entry(square(entry)).or_default().push(*entry);
    }
    let mut sums = Vec::new();
    for (&(age, year, _), parts) in &squares {
        match parts[..] {
            [whole] if matches!(whole.age, AgeSpan::Open(_)) => sums.push(whole),
            [a, b] if a.triangle.zip(b.triangle).is_some_and(|(a, b)| a != b) => {
                let value = a.value + b.value;
                sums.push(Entry { value, ..b });
            }
            _ => {
                return Err(origin.error_at(
                    parts[parts.len() - 1].line,
                    format!("age {age} in {year} is not one lower and one upper Lexis triangle"),
                    "Give both, marked lower and upper or by the year of birth",
                ));
            }
        }
    }
    Ok(sums)
}
