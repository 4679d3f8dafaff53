//! Periods that are moving windows, such as 2016-2018 and 2017-2019. A table's periods can't
//! overlap, so they are dealt into runs that don't.

use crate::data::{Period, first_overlap};
use crate::message::Message;
use crate::read::options::Reader;
use crate::read::series::Series;
use std::collections::BTreeSet;

/// The runs, that with the latest period first. There is one, and it is empty, if no periods overlap.
pub(super) struct Runs(Vec<BTreeSet<Period>>);

impl Runs {
    pub(super) fn of(all: &[Series]) -> Self {
        let rolling = all.iter().filter(|series| is_rolling(series));
        let periods: BTreeSet<Period> = rolling.flat_map(|series| series.periods.clone()).collect();
        let mut runs = vec![BTreeSet::new()];
        for period in periods.into_iter().rev() {
            let has_room =
                |run: &BTreeSet<Period>| run.first().is_none_or(|next| period.last() < next.start);
            match runs.iter().position(has_room) {
                Some(position) => _ = runs[position].insert(period),
                None => runs.push(BTreeSet::from([period])),
            }
        }
        Self(runs)
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    /// The position of the run that the caller asked for, or else of the first.
    pub(super) fn chosen(&self, reader: &Reader) -> usize {
        let year = reader.last_year.or(reader.period.map(Period::last));
        let ends_then =
            |run: &BTreeSet<Period>| run.iter().any(|period| Some(period.last()) == year);
        self.0.iter().position(ends_then).unwrap_or(0)
    }

    /// The series with only the periods of one run. Those that have no overlap are all there, if
    /// `with_others`.
    pub(super) fn series(&self, position: usize, all: &[Series], with_others: bool) -> Vec<Series> {
        let mut kept = Vec::new();
        for series in all {
            let mut periods = series.periods.clone();
            periods.retain(|period| self.0[position].contains(period));
            if is_rolling(series) && !periods.is_empty() {
                kept.push(series.on_axes(&series.ages, &periods));
            } else if !is_rolling(series) && with_others {
                kept.push(series.clone());
            }
        }
        kept
    }

    /// Says what taking only this run leaves out.
    pub(super) fn note(&self, position: usize) -> Option<Message> {
        let run = &self.0[position];
        let all: usize = self.0.iter().map(BTreeSet::len).sum();
        let note = Message::note(format!(
            "The {all} periods overlap, so {} that don't were kept, from {} to {}.",
            run.len(),
            run.first()?,
            run.last()?
        ));
        Some(note.with_remedy(
            "For others, ask for years that end as one of them does, with `Reader::ending_in`.",
        ))
    }
}

fn is_rolling(series: &Series) -> bool {
    first_overlap(&series.periods).is_some()
}
