//! From one sheet's cells to matrices of ages by periods.

use super::labels::{AgeLabel, PeriodLabel};
use super::{Quantity, source::Document};
use crate::data::{AgeGroup, Basis, Period, Sex};
use crate::{Error, Result, limits};
use ndarray::Array2;
use std::collections::{BTreeMap, BTreeSet};

/// The rows that share their population columns.
#[derive(Clone)]
pub(super) struct Group {
    pub(super) population: String,
    pub(super) aliases: Vec<String>,
    /// Named after its file, for want of better.
    pub(super) unnamed: bool,
    pub(super) cohort: bool,
    /// One level of a column that is to be summed.
    pub(super) summed: bool,
    /// Causes of death share one population at risk.
    pub(super) shared_exposure: bool,
    /// The summed column's own total.
    pub(super) is_sum: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SeriesKey {
    pub(super) group: usize,
    pub(super) sex: Sex,
    pub(super) quantity: Quantity,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) age: AgeLabel,
    pub(super) period: PeriodLabel,
    pub(super) line: usize,
    pub(super) value: f64,
}

/// One quantity for one population and sex.
pub(super) struct Series {
    pub(super) group: Group,
    pub(super) sex: Sex,
    pub(super) basis: Basis,
    pub(super) quantity: Quantity,
    pub(super) file: String,
    pub(super) ages: Vec<AgeGroup>,
    pub(super) periods: Vec<Period>,
    pub(super) values: Array2<f64>,
    /// Each cell's line; zero where the file has no row for it.
    pub(super) lines: Array2<u32>,
    /// Values on the territory before a change, by row and column.
    pub(super) before_change: BTreeMap<(usize, usize), f64>,
}

#[derive(Default)]
pub(super) struct Gathered(BTreeMap<SeriesKey, Vec<Entry>>);

impl Gathered {
    pub(super) fn push(&mut self, key: SeriesKey, entry: Entry) {
        self.0.entry(key).or_default().push(entry);
    }

    pub(super) fn into_series(
        self,
        document: &Document,
        groups: &[Group],
        basis: Basis,
        may_be_cut: bool,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Series>> {
        let mut remarks = BTreeSet::new();
        let (mut all, mut room) = (Vec::new(), limits::CELLS);
        for (key, entries) in &self.0 {
            let (ages, rows) = age_groups(document, entries, &mut remarks)?;
            let (periods, columns) = periods(document, entries, &mut remarks)?;
            let too_many = || {
                document.error(
                    None,
                    format!("its tables pass the limit of {} cells", limits::CELLS),
                    "Split the file",
                )
            };
            room = room
                .checked_sub(ages.len() * periods.len())
                .ok_or_else(too_many)?;
            let (shape, group) = ((ages.len(), periods.len()), groups[key.group].clone());
            let mut series = Series {
                basis: if group.cohort { Basis::Cohort } else { basis },
                group,
                sex: key.sex,
                quantity: key.quantity,
                file: document.place(),
                ages,
                periods,
                values: Array2::from_elem(shape, f64::NAN),
                lines: Array2::zeros(shape),
                before_change: BTreeMap::new(),
            };
            for (entry, cell) in entries.iter().zip(rows.into_iter().zip(columns)) {
                series.place(entry, cell)?;
            }
            series.settle_territories(&mut remarks);
            all.push(series);
        }
        if may_be_cut {
            check_not_cut(&all)?;
        }
        if all
            .iter()
            .any(|series| series.lines.iter().any(|&line| line == 0))
        {
            remarks.insert("some cells have no row, and are missing".into());
        }
        notes.extend(
            remarks
                .into_iter()
                .map(|remark| format!("{}: {remark}.", document.place())),
        );
        Ok(all)
    }
}

impl Series {
    pub(super) fn error(&self, line: u32, problem: impl std::fmt::Display, remedy: &str) -> Error {
        Error::input(
            &self.file,
            (line > 0).then_some(line as usize),
            problem,
            remedy,
        )
    }

    pub(super) fn name(&self) -> String {
        format!("{} {}", self.group.population, self.sex)
    }

    fn place(&mut self, entry: &Entry, cell: (usize, usize)) -> Result<()> {
        let (line, earlier) = (entry.line as u32, self.lines[cell]);
        if entry.period.before_change && self.before_change.insert(cell, entry.value).is_none() {
            return Ok(());
        }
        if earlier > 0 {
            let problem = format!(
                "a duplicate of line {earlier}: {}, age {} in {} is given twice",
                self.name(),
                self.ages[cell.0],
                self.periods[cell.1]
            );
            return Err(self.error(line, problem, "Remove one; if a column tells them apart, name it with --column population=NAME or --sum-over NAME"));
        }
        (self.values[cell], self.lines[cell]) = (entry.value, line);
        Ok(())
    }

    fn settle_territories(&mut self, remarks: &mut BTreeSet<String>) {
        for (&cell, &value) in &self.before_change {
            if self.lines[cell] == 0 {
                self.values[cell] = value;
            } else if self.quantity != Quantity::JanuaryPopulation {
                remarks.insert(format!(
                    "the territory changed in {0}, and the rows for {0}+ were used",
                    self.periods[cell.1]
                ));
            }
        }
    }
}

/// The groups in order, and each entry's row. Bare numbers are single ages unless they step like
/// the starts of groups (0, 1, 5, 10, …).
fn age_groups(
    document: &Document,
    entries: &[Entry],
    remarks: &mut BTreeSet<String>,
) -> Result<(Vec<AgeGroup>, Vec<usize>)> {
    let start = |label: AgeLabel| match label {
        AgeLabel::Bare(age) | AgeLabel::Range(age, _) | AgeLabel::Open(age) => age,
        AgeLabel::All | AgeLabel::Unknown => 0,
    };
    let starts: Vec<u32> = entries
        .iter()
        .map(|entry| start(entry.age))
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    let steps: Vec<u32> = starts.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let grouped = steps.last().is_some_and(|&step| step > 1)
        && steps.iter().filter(|&&step| step == 1).count()
            <= if steps.is_sorted() && steps[steps.len() - 1] >= 5 {
                5
            } else {
                1
            };
    let ranges = entries
        .iter()
        .any(|entry| matches!(entry.age, AgeLabel::Range(first, last) if first < last));
    let last_start = starts[starts.len() - 1];
    let group = |label: AgeLabel| match label {
        AgeLabel::Bare(age) if grouped && age == last_start => AgeGroup::open(age),
        AgeLabel::Bare(age) if grouped && !ranges => {
            AgeGroup::new(age, steps[starts.partition_point(|&other| other < age)])
        }
        AgeLabel::Range(first, last) => AgeGroup::new(first, last - first + 1),
        AgeLabel::Open(age) => AgeGroup::open(age),
        other => AgeGroup::new(start(other), 1),
    };
    if grouped
        && entries
            .iter()
            .any(|entry| entry.age == AgeLabel::Bare(last_start))
    {
        remarks.insert(format!(
            "ages were read as the starts of groups, the last being {last_start}+"
        ));
    }
    let mut first_lines = BTreeMap::new();
    entries
        .iter()
        .for_each(|entry| _ = first_lines.entry(group(entry.age)).or_insert(entry.line));
    let mut ages: Vec<AgeGroup> = Vec::new();
    for (&age, &line) in &first_lines {
        if let Some(&before) = ages.last() {
            let Some(end) = before.end().filter(|&end| end <= age.start) else {
                let problem = format!(
                    "the ages {before} (line {}) and {age} (line {line}) overlap",
                    first_lines[&before]
                );
                return Err(document.error(
                    Some(line.max(first_lines[&before])),
                    problem,
                    "Keep one set of age groups, the same in every year",
                ));
            };
            let width = if before.width == Some(1) && !grouped {
                1
            } else {
                (age.start - end).max(1)
            };
            ages.extend(
                (end..age.start)
                    .step_by(width as usize)
                    .map(|start| AgeGroup::new(start, width)),
            );
        }
        ages.push(age);
    }
    let rows = entries
        .iter()
        .map(|entry| ages.partition_point(|age| age.start < start(entry.age)))
        .collect();
    Ok((ages, rows))
}

/// The periods in order, and each entry's column. In the UN's layout, 1950-1955 is followed by
/// 1955-1960, and means the five years to 1954.
fn periods(
    document: &Document,
    entries: &[Entry],
    remarks: &mut BTreeSet<String>,
) -> Result<(Vec<Period>, Vec<usize>)> {
    let mut first_lines = BTreeMap::new();
    entries.iter().for_each(|entry| {
        _ = first_lines
            .entry((entry.period.first, entry.period.last))
            .or_insert(entry.line)
    });
    let labels: Vec<(i32, i32)> = first_lines.keys().copied().collect();
    let shared = labels.iter().all(|(first, last)| first < last)
        && labels.windows(2).any(|pair| pair[0].1 == pair[1].0);
    let periods: Vec<Period> = labels
        .iter()
        .map(|(first, last)| Period::new(*first, (last - first) as u32 + u32::from(!shared)))
        .collect();
    if shared {
        remarks.insert(format!(
            "periods share their end years, so {}-{} was read as {}",
            labels[0].0, labels[0].1, periods[0]
        ));
    }
    if let Some(t) = (1..periods.len()).find(|&t| periods[t - 1].last() >= periods[t].start) {
        let problem = format!("the periods {} and {} overlap", periods[t - 1], periods[t]);
        return Err(document.error(
            Some(first_lines[&labels[t]]),
            problem,
            "Keep periods that give each year once",
        ));
    }
    Ok((
        periods,
        entries
            .iter()
            .map(|entry| labels.partition_point(|label| label.0 < entry.period.first))
            .collect(),
    ))
}

/// A file that is whole but for the cells that would follow its last row was cut short.
fn check_not_cut(all: &[Series]) -> Result<()> {
    let last_line = |series: &Series| series.lines.iter().copied().max().unwrap_or(0);
    let Some(series) = all.iter().max_by_key(|series| last_line(series)) else {
        return Ok(());
    };
    let line = last_line(series);
    let Some(((x, t), _)) = series
        .lines
        .indexed_iter()
        .filter(|(_, other)| **other == line)
        .last()
    else {
        return Ok(());
    };
    let absent: Vec<_> = series
        .lines
        .indexed_iter()
        .filter(|(cell, line)| **line == 0 && !series.before_change.contains_key(cell))
        .map(|(cell, _)| cell)
        .collect();
    let ends_early = !absent.is_empty()
        && (absent.iter().all(|&(a, p)| p == t && a > x)
            || absent.iter().all(|&(a, p)| a == x && p > t));
    let mut others = all
        .iter()
        .filter(|other| last_line(other) < line)
        .peekable();
    let lacks_ages = others.peek().is_some()
        && others.all(|other| {
            other.ages.len() > series.ages.len() && other.ages.starts_with(&series.ages)
        });
    if ends_early || lacks_ages {
        let problem = format!(
            "the table stops at age {} in {}, before the rest of {}, so the file seems truncated",
            series.ages[x],
            series.periods[t],
            series.name()
        );
        return Err(series.error(
            line,
            problem,
            "Download it again; if it is whole, add the remaining rows with empty values",
        ));
    }
    Ok(())
}
