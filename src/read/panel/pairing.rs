//! Making one table of mortality from the best series of a population and sex.

use super::alignment::check_aligned;
use super::life_table::set_aside_life_table;
use super::plausible::{check_level, doubtful_shape, impossible_shape};
use super::requests::unused_columns;
use super::slot::Slot;
use crate::data::{Mortality, Period};
use crate::read::options::{Quantity, Reader};
use crate::read::series::Series;
use crate::{Error, Result};
use ndarray::{Array2, Zip};

/// What one population and sex comes to.
pub(super) enum Outcome {
    /// With the quantity that gave its mortality.
    Table(Box<Mortality>, Quantity),
    /// Its numbers are something else. That is an error only if no other table is left.
    NotMortality(Error),
}

pub(super) fn mortality(reader: &Reader, mut slot: Slot) -> Result<Outcome> {
    let mut messages = Vec::from_iter(set_aside_life_table(&mut slot)?);
    let has_counts = slot.get(Quantity::Deaths).is_some() && slot.get(Quantity::Exposure).is_some();
    if !has_counts && let Some(ratios) = slot.ratios() {
        if let Some(refusal) = impossible_shape(ratios) {
            return Ok(Outcome::NotMortality(refusal));
        }
        messages.extend(doubtful_shape(ratios));
    }
    let (source, table) = best_table(&slot)?;
    messages.extend(check_level(source, &table, reader.per)?);
    messages.extend(unused_columns(slot.all(), source));
    for series in slot.all() {
        messages.extend_from_slice(&series.messages);
    }
    let table = table.with_basis(source.group.basis).with_messages(messages);
    Ok(Outcome::Table(Box::new(table), source.quantity))
}

/// The series that gives the mortality, and the table made from it. Deaths with exposures come
/// first, then rates, then probabilities, then deaths with January populations.
fn best_table(slot: &Slot) -> Result<(&Series, Mortality)> {
    let deaths = slot.get(Quantity::Deaths);
    let exposure = slot.get(Quantity::Exposure);
    let january = slot.get(Quantity::JanuaryPopulation);
    let rates = slot.get(Quantity::Rates);
    let probabilities = slot.get(Quantity::Probabilities);

    if let (Some(deaths), Some(exposure)) = (deaths, exposure) {
        check_aligned(deaths, exposure, "deaths and exposures")?;
        let table = from_counts(deaths, deaths.values.clone(), exposure.values.clone())?;
        return Ok((deaths, table));
    }
    for ratios in [rates, probabilities].into_iter().flatten() {
        if ratios.group.summed {
            return Err(ratios.error_at_start(
                "rates can't be summed over a column",
                "Give deaths and exposures, or drop `Reader::sum_over`",
            ));
        }
    }
    if let (Some(rates), Some(exposure)) = (rates, exposure) {
        return Ok((rates, from_rates_and_exposure(rates, exposure)?));
    }
    if let Some(rates) = rates {
        return Ok((rates, from_rates(rates)?));
    }
    if let Some(probabilities) = probabilities {
        return Ok((probabilities, from_probabilities(probabilities)?));
    }
    if let (Some(deaths), Some(january)) = (deaths, january) {
        return Ok((deaths, from_january_populations(deaths, january)?));
    }
    Err(half_a_pair(
        deaths.or(exposure).or(january).unwrap_or(slot.first()),
    ))
}

/// The error for deaths with no population at risk, or the reverse.
fn half_a_pair(series: &Series) -> Error {
    let name = series.name();
    if series.quantity == Quantity::Deaths {
        let problem = format!("it holds deaths for {name}, with no exposures to go with them");
        let remedy = "Pass the exposures too, or the folder that has both";
        return Error::input(&series.file, None, problem, remedy);
    }
    let problem = format!("it holds only the population at risk for {name}, and no mortality");
    let remedy = "Pass the deaths too, or a file of death rates";
    Error::input(&series.file, None, problem, remedy)
}

/// A table of these counts, labelled as the series is.
fn from_counts(labels: &Series, deaths: Array2<f64>, exposure: Array2<f64>) -> Result<Mortality> {
    Mortality::from_counts(
        &labels.group.population,
        labels.sex,
        labels.ages.clone(),
        labels.periods.clone(),
        deaths,
        exposure,
    )
}

fn from_rates(rates: &Series) -> Result<Mortality> {
    Mortality::from_rates(
        &rates.group.population,
        rates.sex,
        rates.ages.clone(),
        rates.periods.clone(),
        rates.values.clone(),
    )
}

fn from_rates_and_exposure(rates: &Series, exposure: &Series) -> Result<Mortality> {
    check_aligned(rates, exposure, "rates and exposures")?;
    // Where nobody was at risk nobody died, though the rate is missing.
    let expected = |&rate: &f64, &at_risk: &f64| if at_risk == 0.0 { 0.0 } else { rate * at_risk };
    let deaths = Zip::from(&rates.values)
        .and(&exposure.values)
        .map_collect(expected);
    let table = from_counts(rates, deaths, exposure.values.clone())?;
    Ok(table.noting("Deaths were computed as rates times exposures."))
}

fn from_probabilities(probabilities: &Series) -> Result<Mortality> {
    for (cell, &value) in probabilities.values.indexed_iter() {
        if value > 1.0 {
            return Err(probabilities.error_at(
                cell,
                format!("the probability {value} exceeds 1"),
                "If they are per 1,000 or per 100,000, say so with `Reader::per`",
            ));
        }
    }
    Mortality::from_probabilities(
        &probabilities.group.population,
        probabilities.sex,
        probabilities.ages.clone(),
        probabilities.periods.clone(),
        probabilities.values.clone(),
    )
}

fn from_january_populations(deaths: &Series, january: &Series) -> Result<Mortality> {
    let column_of = |year: i32| january.periods.binary_search(&Period::year(year)).ok();
    let mut exposure = Array2::zeros(deaths.values.raw_dim());
    for (t, period) in deaths.periods.iter().enumerate() {
        let is_comparable = period.span == 1 && deaths.ages == january.ages;
        let columns = column_of(period.start).zip(column_of(period.start + 1));
        let Some((this_year, next_year)) = columns.filter(|_| is_comparable) else {
            let problem = format!(
                "deaths and populations don't line up: {} lacks these ages on 1 January of \
                 {period} or the year after",
                january.file
            );
            let remedy = "Use the Exposures file, or populations for every year and the next";
            return Err(deaths.error_at((0, t), problem, remedy));
        };
        for x in 0..deaths.ages.len() {
            // A year starts on the territory after any change, and ends on the one before the next.
            let at_start = january.values[(x, this_year)];
            let at_end = january.value_before_change((x, next_year));
            exposure[(x, t)] = 0.5 * (at_start + at_end);
        }
    }
    let table = from_counts(deaths, deaths.values.clone(), exposure)?;
    Ok(table.noting(
        "Exposures are the means of the populations on 1 January of each year and the next.",
    ))
}
