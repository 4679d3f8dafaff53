//! Noticing a table that was cut off at the end of a row.

use super::matrix::{Cell, NO_LINE, Series};
use crate::Result;

/// Where a series' rows end in its file.
struct Ending<'a> {
    series: &'a Series,
    line: u32,
    /// The last cell on that line.
    cell: Cell,
}

impl<'a> Ending<'a> {
    fn of(series: &'a Series) -> Option<Self> {
        let (cell, &line) = series.lines.indexed_iter().max_by_key(|&(_, line)| line)?;
        Some(Self { series, line, cell })
    }

    /// Whether the cells with no row are all later ages of the last period read, or all later
    /// periods of the last age read.
    fn lacks_only_what_would_follow(&self) -> bool {
        let (last_x, last_t) = self.cell;
        let mut absent = Vec::new();
        for (cell, &line) in self.series.lines.indexed_iter() {
            if line == NO_LINE && !self.series.before_change.contains_key(&cell) {
                absent.push(cell);
            }
        }
        let are_later_ages = absent.iter().all(|&(x, t)| t == last_t && x > last_x);
        let are_later_periods = absent.iter().all(|&(x, t)| x == last_x && t > last_t);
        !absent.is_empty() && (are_later_ages || are_later_periods)
    }

    /// Whether every series that ends earlier in the file goes on to older ages.
    fn lacks_ages_of_earlier(&self, endings: &[Ending]) -> bool {
        let ages = &self.series.ages;
        let earlier: Vec<&Series> = endings
            .iter()
            .filter(|other| other.line < self.line)
            .map(|other| other.series)
            .collect();
        let goes_on =
            |other: &&Series| other.ages.len() > ages.len() && other.ages.starts_with(ages);
        !earlier.is_empty() && earlier.iter().all(goes_on)
    }
}

/// A file that is whole but for the cells that would follow its last row was cut short.
pub(super) fn check_not_cut(all: &[Series]) -> Result<()> {
    let endings: Vec<Ending> = all.iter().filter_map(Ending::of).collect();
    let Some(last) = endings.iter().max_by_key(|ending| ending.line) else {
        return Ok(());
    };
    if !last.lacks_only_what_would_follow() && !last.lacks_ages_of_earlier(&endings) {
        return Ok(());
    }
    let series = last.series;
    let (x, t) = last.cell;
    let problem = format!(
        "the table stops at age {} in {}, before the rest of {}, so the file seems truncated",
        series.ages[x],
        series.periods[t],
        series.name()
    );
    let remedy = "Download it again; if it is whole, add the remaining rows with empty values";
    Err(series.error_at(last.cell, problem, remedy))
}
