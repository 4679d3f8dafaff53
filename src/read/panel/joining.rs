//! Joining the sheets or files that give one population's different periods.

use super::sharing::extent;
use crate::data::{AgeGroup, Basis, Period, Sex, first_overlap};
use crate::message::{Message, abbreviated};
use crate::read::options::Quantity;
use crate::read::series::{Series, share_end_years};
use crate::{Result, limits};
use std::collections::{BTreeSet, HashMap};

const MOST_NAMED: usize = 4;
/// Sheets of up to so many years that share one are moving windows, as 2016-2018 and 2018-2020 are.
const LONGEST_WINDOW: u32 = 3;

/// Parts that can't be joined are named after their periods, and parts that repeat a period are
/// left to be refused.
pub(super) fn join_periods(all: Vec<Series>, notes: &mut Vec<Message>) -> Result<Vec<Series>> {
    let mut positions: HashMap<(String, Basis, Sex, Quantity), usize> = HashMap::new();
    let mut alike: Vec<Vec<Series>> = Vec::new();
    for series in all {
        let key = (
            series.group.population.clone(),
            series.group.basis,
            series.sex,
            series.quantity,
        );
        let position = *positions.entry(key).or_insert(alike.len());
        alike.resize_with(alike.len().max(position + 1), Vec::new);
        alike[position].push(series);
    }
    let misfits = alike
        .iter()
        .filter(|parts| are_parts(parts) && axes_of(parts).is_none());
    let apart: BTreeSet<String> = misfits
        .map(|parts| parts[0].group.population.clone())
        .collect();

    let mut joined = Vec::new();
    for mut parts in alike {
        if apart.contains(&parts[0].group.population) {
            parts.iter_mut().for_each(name_after_periods);
        } else if are_parts(&parts)
            && let Some((ages, periods)) = axes_of(&parts)
        {
            limits::check_cells(&parts[0].name(), &[ages.len(), periods.len()])?;
            parts = vec![join(&parts, &ages, &periods, notes)];
        }
        joined.extend(parts);
    }
    if !apart.is_empty() {
        notes.push(Message::note(format!(
            "The tables of {} differ in their ages or overlap in their years, so each is kept as a \
             population of its own.",
            abbreviated(apart, MOST_NAMED)
        )));
    }
    Ok(joined)
}

fn periods_of(parts: &[Series]) -> Vec<Period> {
    let mut periods: Vec<Period> = parts.iter().flat_map(|part| part.periods.clone()).collect();
    periods.sort();
    periods
}

fn are_parts(parts: &[Series]) -> bool {
    let is_repeated = || periods_of(parts).array_windows().any(|[a, b]| a == b);
    parts.len() > 1 && !parts[0].group.summed && !is_repeated()
}

/// Axes that hold all the parts, if there are any.
fn axes_of(parts: &[Series]) -> Option<(Vec<AgeGroup>, Vec<Period>)> {
    let longest = &parts.iter().max_by_key(|part| part.ages.len())?.ages;
    let periods = periods_of(parts);
    let overlap = first_overlap(&periods).is_some();
    let is_rolling = periods.iter().all(|period| period.span == periods[0].span);
    let ages_fit = parts.iter().all(|part| longest.starts_with(&part.ages));
    (ages_fit && periods[0].is_known() && (is_rolling || !overlap))
        .then(|| (longest.clone(), periods))
}

fn join(
    parts: &[Series],
    ages: &[AgeGroup],
    periods: &[Period],
    notes: &mut Vec<Message>,
) -> Series {
    let mut whole = parts[0].on_axes(ages, periods);
    for part in &parts[1..] {
        whole.copy_from(part);
        whole.messages.extend_from_slice(&part.messages);
    }
    whole.forget_lines();
    whole.file = abbreviated(parts.iter().map(|part| &part.file), 1);
    if periods[0].span > LONGEST_WINDOW && share_end_years(periods) {
        whole.periods.iter_mut().for_each(|period| period.span -= 1);
        let (written, read) = (periods[0], whole.periods[0]);
        notes.push(Message::note(format!(
            "Periods share their end years, so {written} was read as {read}."
        )));
    }
    whole
}

fn name_after_periods(series: &mut Series) {
    let all = extent(&series.periods);
    series.group.population = format!("{} {all}", series.group.population);
}
