//! Life-table rates, with a curve in place of the oldest ages' thin counts.

use crate::Result;
use crate::data::{Mortality, Panel, Sex, short_top};
use crate::laws::closure::{FEW_DEATHS, LATEST_REPLACED_AGE};
use crate::laws::kannisto::{FIRST_FITTED_AGE, Kannisto};
use crate::message::Noted;
use ndarray::{Array2, s};

/// Abridged life-table rates, made as the Human Mortality Database makes them, to an open group
/// from `top`.
///
/// In each period a [`Kannisto`] curve replaces the rates from age 95, or from the first age from
/// 80 at which either sex has 100 deaths or fewer. Each group's rate is then Σd / ΣL, the deaths
/// over the person-years of the life table by single ages. A period with no data stays missing.
///
/// # Errors
/// If a table has no counts, isn't by single ages that include 80, or has no group that begins at
/// `top`; or if a period's curve can't be fitted.
pub fn abridged_life_table_rates(panel: &Panel, top: u32) -> Result<Panel> {
    abridged_life_table_rates_within(panel, panel, top)
}

/// As [`abridged_life_table_rates`], for tables `selected` from a `whole` panel. The age at which
/// the curve takes over depends on both sexes, which are looked for there, with the same ages and
/// periods.
///
/// # Errors
/// As [`abridged_life_table_rates`], for the selected tables.
pub fn abridged_life_table_rates_within(
    selected: &Panel,
    whole: &Panel,
    top: u32,
) -> Result<Panel> {
    selected.map(&|table| abridged_table(table, whole, top))
}

fn abridged_table(table: &Mortality, panel: &Panel, top: u32) -> Result<Mortality> {
    let rates = rates_with_curves(table, panel)?;
    let abridged = table.with_rates(rates).abridge(top)?;
    // Built afresh, to leave out the note from `abridge` that there are no exposures.
    let rebuilt = Mortality::from_rates(
        table.population(),
        table.sex(),
        abridged.ages().to_vec(),
        table.periods().to_vec(),
        abridged.rates().clone(),
    )?;
    let mut messages = table.messages();
    messages.extend(table.oldest_group().end().map(short_top::note));
    Ok(rebuilt
        .with_basis(table.basis())
        .with_messages(messages)
        .noting(
            "Old-age rates come from a Kannisto curve, and ages were pooled with life-table \
             weights.",
        ))
}

/// The rates by single ages, with each period's curve at the oldest.
fn rates_with_curves(table: &Mortality, panel: &Panel) -> Result<Array2<f64>> {
    let (deaths, exposure) = table.counts()?;
    let first_fitted = first_fitted_row(table)?;
    let ages = table.ages();
    let mut deaths_by_sex = deaths_of_each_sex(table, panel);
    deaths_by_sex.push(deaths);

    let mut rates = table.rates().clone();
    for t in 0..table.periods().len() {
        if deaths.column(t).iter().all(|count| count.is_nan()) {
            continue;
        }
        let old_deaths = deaths.slice(s![first_fitted.., t]).to_vec();
        let old_exposure = exposure.slice(s![first_fitted.., t]).to_vec();
        let curve = Kannisto::fit(&old_deaths, &old_exposure)
            .map_err(|error| error.within(table.column_name(t)))?;
        let is_trusted = |&x: &usize| {
            let has_many = deaths_by_sex.iter().all(|sex| sex[[x, t]] > FEW_DEATHS);
            has_many && ages[x].start < LATEST_REPLACED_AGE
        };
        for x in (first_fitted..ages.len()).skip_while(is_trusted) {
            rates[[x, t]] = curve.rate(ages[x].start);
        }
    }
    Ok(rates)
}

fn first_fitted_row(table: &Mortality) -> Result<usize> {
    let by_single_age = table.ages().iter().all(|age| age.is_single_or_open());
    match table.row_starting_at(FIRST_FITTED_AGE) {
        Some(row) if by_single_age => Ok(row),
        _ => Err(table.error(
            "old-age closure needs single ages past 80",
            "Read the 1x1 deaths and exposures, or split age groups with `single_ages`",
        )),
    }
}

/// The female and male deaths of the table's population, where they have the same cells.
fn deaths_of_each_sex<'a>(table: &Mortality, panel: &'a Panel) -> Vec<&'a Array2<f64>> {
    let is_sibling = |other: &&Mortality| {
        other.population() == table.population()
            && other.sex() != Sex::Total
            && other.ages() == table.ages()
            && other.periods() == table.periods()
    };
    let siblings = panel.tables().iter().filter(is_sibling);
    siblings.filter_map(Mortality::deaths).collect()
}
