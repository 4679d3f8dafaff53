//! The steps from a table to its series.

use super::axes::{Axes, Remarks};
use super::cells::{Entries, entries};
use super::decimal::decimal_mark;
use super::dimensions::Dimensions;
use super::groups::Groups;
use super::matrix::Series;
use super::truncation::check_not_cut;
use crate::message::Message;
use crate::read::bytes::Origin;
use crate::read::options::Reader;
use crate::read::tables::Table;
use crate::{Result, limits};

/// What this stage gives.
#[derive(Default)]
pub(crate) struct Extracted {
    pub(crate) series: Vec<Series>,
    pub(crate) notes: Vec<Message>,
}

impl Extracted {
    pub(crate) fn append(&mut self, more: Self) {
        self.series.extend(more.series);
        self.notes.extend(more.notes);
    }
}

pub(crate) fn extract(reader: &Reader, table: &Table) -> Result<Extracted> {
    let origin = table.origin;
    let dimensions = Dimensions::of(reader, table);
    let groups = Groups::of(table, &dimensions)?;
    let decimal = decimal_mark(reader, table)?;
    let entries = entries(reader, table, &groups, decimal)?;

    let mut remarks = Remarks::new();
    let series = lay_out(origin, &entries, &groups, &mut remarks)?;
    if table.body.may_be_cut {
        check_not_cut(&series)?;
    }
    if series.iter().any(Series::has_cell_with_no_row) {
        remarks.insert("some cells have no row, and are missing".into());
    }

    let mut notes = entries.assumed.notes(origin);
    notes.extend(dimensions.notes(table));
    notes.extend(entries.left_out.notes(origin));
    notes.extend(remarks.iter().map(|remark| origin.note(remark)));
    Ok(Extracted { series, notes })
}

/// A few scattered rows can span a huge matrix, so each one's size is checked before it is made.
fn lay_out(
    origin: &Origin,
    entries: &Entries,
    groups: &Groups,
    remarks: &mut Remarks,
) -> Result<Vec<Series>> {
    let mut all = Vec::new();
    let mut cells = 0;
    for (&key, own_entries) in &entries.by_series {
        let axes = Axes::of(origin, own_entries, remarks)?;
        cells += axes.ages.len() * axes.periods.len();
        if cells > limits::CELLS {
            let problem = format!("its tables pass the limit of {} cells", limits::CELLS);
            return Err(origin.error(problem, "Split the file"));
        }
        let mut series = Series::blank(origin, groups.list[key.group].clone(), key, axes);
        series.fill(own_entries, remarks)?;
        all.push(series);
    }
    Ok(all)
}
