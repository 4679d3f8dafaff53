//! Noticing a table that was cut off at the end of a row.

use super::matrix::{Cell, NO_LINE, Series};
use crate::Result;
use crate::message::Message;
use crate::read::options::Quantity;

/// From this age, publishers leave out the rows with nobody in them.
const SPARSE_AGE: u32 = 100;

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

    /// The series that end earlier in the file, if every one goes on to older ages.
    fn longer_earlier<'b>(&self, endings: &[Ending<'b>]) -> Option<Vec<&'b Series>> {
        let ages = &self.series.ages;
        let earlier: Vec<&Series> = endings
            .iter()
            .filter(|other| other.line < self.line)
            .map(|other| other.series)
            .collect();
        let goes_on =
            |other: &&Series| other.ages.len() > ages.len() && other.ages.starts_with(ages);
        (!earlier.is_empty() && earlier.iter().all(goes_on)).then_some(earlier)
    }

    /// Whether a table may well end here: on a probability of 1, or on no survivors.
    fn is_natural(&self) -> bool {
        let last = (self.series.quantity, self.series.values[self.cell]);
        matches!(
            last,
            (Quantity::Probabilities, 1.0) | (Quantity::Survivors, 0.0)
        )
    }
}

/// A file that is whole but for the cells that would follow its last row was cut short. Where
/// tables may simply differ in their last age, that is only a note.
pub(super) fn check_not_cut(all: &[Series]) -> Result<Option<Message>> {
    let endings: Vec<Ending> = all.iter().filter_map(Ending::of).collect();
    let Some(last) = endings.iter().max_by_key(|ending| ending.line) else {
        return Ok(None);
    };
    if endings
        .iter()
        .any(|ending| ending.line == last.line && ending.is_natural())
    {
        return Ok(None);
    }
    let series = last.series;
    let (x, t) = last.cell;
    let is_open = |one: &Series| one.ages.last().is_some_and(|age| age.width.is_none());
    let is_sure = if last.lacks_only_what_would_follow() {
        is_open(series) || series.ages[x].start < SPARSE_AGE || x + 1 == series.ages.len()
    } else if let Some(earlier) = last.longer_earlier(&endings) {
        earlier.into_iter().all(is_open)
    } else {
        return Ok(None);
    };
    let stop = format!(
        "the table stops at age {}{}",
        series.ages[x],
        series.periods[t].when()
    );
    if !is_sure {
        let text = format!(
            "{}: {stop} for {}, sooner than elsewhere.",
            series.file,
            series.name()
        );
        return Ok(Some(
            Message::note(text).with_remedy("If it should go on, download it again."),
        ));
    }
    let problem = format!(
        "{stop}, before the rest of {}, so the file seems truncated",
        series.name()
    );
    let remedy = "Download it again; if it is whole, add the remaining rows with empty values";
    Err(series.error_at(last.cell, problem, remedy))
}
