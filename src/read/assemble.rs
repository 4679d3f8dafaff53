//! Pairing series, from one file or several, into tables.

use super::grid::Series;
use super::{Quantity, Reader};
use crate::data::{Basis, Mortality, Panel, Period, Sex};
use crate::{Error, Result};
use ndarray::{Array2, Zip};
use std::collections::{BTreeMap, BTreeSet, HashMap};

#[derive(Default)]
pub(super) struct Parsed {
    pub(super) series: Vec<Series>,
    pub(super) notes: Vec<String>,
}

pub(super) fn panel(reader: &Reader, files: Vec<Parsed>, mut notes: Vec<String>) -> Result<Panel> {
    let mut all = Vec::new();
    for file in files {
        all.extend(file.series);
        notes.extend(file.notes);
    }
    pair_unnamed(&mut all);
    let mut aliases = BTreeMap::new();
    let mut order = HashMap::new();
    let mut slots: BTreeMap<(usize, Basis, Sex), BTreeMap<Quantity, Series>> = BTreeMap::new();
    for series in all {
        aliases.extend(
            series
                .group
                .aliases
                .iter()
                .map(|alias| (alias.to_lowercase(), series.group.population.clone())),
        );
        let next = order.len();
        let slot = slots
            .entry((
                *order.entry(series.group.population.clone()).or_insert(next),
                series.basis,
                series.sex,
            ))
            .or_default();
        match slot.get_mut(&series.quantity) {
            Some(earlier) => add(earlier, &series)?,
            None => _ = slot.insert(series.quantity, series),
        }
    }
    if slots.is_empty() {
        return Err(Error::data(
            "input",
            "it has no rows of mortality by age",
            "Give a table with a row for each age and year",
        ));
    }
    let tables = slots
        .into_values()
        .map(|slot| table(reader, slot))
        .collect::<Result<_>>()?;
    let panel = Panel::new(tables)?.annotated(
        aliases,
        notes
            .into_iter()
            .map(crate::message::Message::note)
            .collect(),
    );
    match reader.populations.as_slice() {
        [] => Ok(panel),
        names => panel.select_populations(&names.iter().map(String::as_str).collect::<Vec<_>>()),
    }
}

/// One unnamed file of deaths and one of exposures belong together, whatever the files are called.
fn pair_unnamed(all: &mut [Series]) {
    let kinds: BTreeSet<_> = all
        .iter()
        .filter(|s| s.group.unnamed)
        .map(|s| (s.quantity, s.group.population.clone()))
        .collect();
    if let [
        (Quantity::Deaths, name),
        (Quantity::Exposure | Quantity::JanuaryPopulation, _),
    ] = Vec::from_iter(kinds).as_slice()
    {
        all.iter_mut()
            .filter(|s| s.group.unnamed)
            .for_each(|s| s.group.population = name.clone());
    }
}

fn first_line(series: &Series) -> u32 {
    series
        .lines
        .iter()
        .copied()
        .find(|&line| line > 0)
        .unwrap_or(0)
}

/// Adds one level of a summed column to the others.
fn add(total: &mut Series, part: &Series) -> Result<()> {
    if !(total.group.summed && part.group.summed && total.file == part.file) {
        let problem = format!(
            "a duplicate of {}: both give {:?} for {}",
            total.file,
            part.quantity,
            part.name()
        );
        return Err(part.error(
            first_line(part),
            problem,
            "Read one of them, or add a population column that tells them apart",
        ));
    }
    if matches!(part.quantity, Quantity::Rates | Quantity::Probabilities) {
        // Rates can't be added; `table` needs counts for a summed series.
        return Ok(());
    }
    check_aligned(total, part, "the levels to be summed")?;
    if !(part.group.shared_exposure && part.quantity != Quantity::Deaths) {
        total.values += &part.values;
    } else if let Some((cell, _)) = part
        .values
        .indexed_iter()
        .find(|(cell, value)| (**value - total.values[*cell]).abs() > 0.0)
    {
        return Err(part.error(
            part.lines[cell],
            "causes of death have different populations at risk",
            "Sum over the cause alone, with one population for all causes",
        ));
    }
    Ok(())
}

fn check_aligned(a: &Series, b: &Series, what: &str) -> Result<()> {
    for (has, lacks) in [(a, b), (b, a)] {
        let age = has
            .ages
            .iter()
            .position(|age| !lacks.ages.contains(age))
            .map(|x| (format!("age {}", has.ages[x]), has.lines[[x, 0]]));
        let period = || {
            has.periods
                .iter()
                .position(|period| lacks.periods.binary_search(period).is_err())
                .map(|t| (has.periods[t].to_string(), has.lines[[0, t]]))
        };
        if let Some((label, line)) = age.or_else(period) {
            let problem = format!(
                "{what} don't line up for {}: {label} is here, but not in the other ({})",
                has.name(),
                lacks.file
            );
            return Err(has.error(
                line,
                problem,
                "Use files with the same ages and years, from one download; one may be truncated",
            ));
        }
    }
    Ok(())
}

/// Counts come before rates, and rates before probabilities.
fn table(reader: &Reader, mut slot: BTreeMap<Quantity, Series>) -> Result<Mortality> {
    let is_blank = |series: &Series| series.values.iter().all(|value| value.is_nan());
    if slot.values().any(|series| !is_blank(series)) {
        slot.retain(|_, series| !is_blank(series));
    }
    let [deaths, exposure, january, rates, chances] = [
        Quantity::Deaths,
        Quantity::Exposure,
        Quantity::JanuaryPopulation,
        Quantity::Rates,
        Quantity::Probabilities,
    ]
    .map(|q| slot.get(&q));
    let counts = |s: &Series, deaths, exposure| {
        Mortality::from_counts(
            &s.group.population,
            s.sex,
            s.ages.clone(),
            s.periods.clone(),
            deaths,
            exposure,
        )
    };
    let (source, table) = match (deaths, exposure, january, rates, chances) {
        (Some(d), Some(e), ..) => {
            check_aligned(d, e, "deaths and exposures")?;
            (d, counts(d, d.values.clone(), e.values.clone())?)
        }
        (.., Some(s), _) | (.., Some(s)) if s.group.summed => {
            return Err(s.error(
                first_line(s),
                "rates can't be summed over a column",
                "Give deaths and exposures, or drop --sum-over",
            ));
        }
        (_, Some(e), _, Some(m), _) => {
            check_aligned(m, e, "rates and exposures")?;
            let deaths =
                Zip::from(&m.values).and(&e.values).map_collect(|m, &e| if e == 0.0 { 0.0 } else { m * e });
            (m, counts(m, deaths, e.values.clone())?.noting("Deaths were computed as rates times exposures."))
        }
        (.., Some(m), _) => (
            m,
            Mortality::from_rates(
                &m.group.population,
                m.sex,
                m.ages.clone(),
                m.periods.clone(),
                m.values.clone(),
            )?,
        ),
        (.., Some(q)) => {
            if let Some((cell, value)) = q.values.indexed_iter().find(|(_, q)| **q > 1.0) {
                return Err(q.error(
                    q.lines[cell],
                    format!("the probability {value} exceeds 1"),
                    "If they are per 1,000 or per 100,000, say so with --per",
                ));
            }
            (
                q,
                Mortality::from_probabilities(
                    &q.group.population,
                    q.sex,
                    q.ages.clone(),
                    q.periods.clone(),
                    q.values.clone(),
                )?,
            )
        }
        (Some(d), _, Some(p), ..) => (
            d,
            counts(d, d.values.clone(), mean_population(d, p)?)?
                .noting("Exposures are the means of the populations on 1 January of each year and the next."),
        ),
        (Some(d), ..) => {
            return Err(d.error(
                0,
                format!("it holds deaths for {}, with no exposures to go with them", d.name()),
                "Pass the exposures too, or the folder that has both",
            ));
        }
        (_, e, p, ..) => {
            let (file, name) = e.or(p).map(|s| (s.file.clone(), s.name())).unwrap_or_default();
            return Err(Error::input(
                file,
                None,
                format!("it holds only the population at risk for {name}, and no mortality"),
                "Pass the deaths too, or a file of death rates",
            ));
        }
    };
    if reader.per.is_none() {
        check_plausible(source, &table)?;
    }
    Ok(table.with_basis(source.basis))
}

/// A year starts on the territory after any change, and ends on the one before the next.
fn mean_population(deaths: &Series, january: &Series) -> Result<Array2<f64>> {
    let mut exposure = deaths.values.clone();
    for (t, period) in deaths.periods.iter().enumerate() {
        let column = |year: i32| {
            january
                .periods
                .binary_search(&Period::year(year))
                .ok()
                .filter(|_| period.span == 1 && deaths.ages == january.ages)
        };
        let Some((start, end)) = column(period.start).zip(column(period.start + 1)) else {
            let problem = format!(
                "deaths and populations don't line up: {} lacks these ages on 1 January of {period} or the year after",
                january.file
            );
            return Err(deaths.error(
                deaths.lines[[0, t]],
                problem,
                "Use the Exposures file, or populations for every year and the next",
            ));
        };
        for x in 0..deaths.ages.len() {
            exposure[[x, t]] = 0.5
                * (january.values[[x, start]]
                    + january
                        .before_change
                        .get(&(x, end))
                        .unwrap_or(&january.values[[x, end]]));
        }
    }
    Ok(exposure)
}

/// Catches rates per 1,000 that don't say so, and swapped or rescaled counts.
fn check_plausible(source: &Series, table: &Mortality) -> Result<()> {
    // Ages, a rate that is absurd at them, and the share of cells that may pass it by chance.
    for (ages, ceiling, share) in [(0..85, 1.5, 0.05), (5..45, 0.1, 0.5), (85..200, 10.0, 0.5)] {
        let within = table.rates().indexed_iter().filter(|((x, _), rate)| {
            ages.contains(&table.ages()[*x].start)
                && table.ages()[*x].width.is_some()
                && !rate.is_nan()
        });
        let (high, low): (Vec<_>, Vec<_>) = within.partition(|(_, rate)| **rate > ceiling);
        if let Some(&(cell, rate)) = high
            .first()
            .filter(|_| high.len() as f64 > share * (high.len() + low.len()) as f64)
        {
            let problem = format!(
                "a death rate of {rate:.3} at age {} is too high to be per person, like many others",
                table.ages()[cell.0]
            );
            return Err(source.error(source.lines[cell], problem, "For rates per 1,000 or 100,000 pass --per; for counts, check the exposures' units; --per 1 accepts them as they are"));
        }
    }
    Ok(())
}
