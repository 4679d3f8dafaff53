//! Steps for a table that nobody has looked at yet, as in the lesson "Your own data". Such a table
//! may be too short or too sparse for a model, so the displays here take an attempt that may have
//! failed, and show the reason in place of the result.
//!
//! ```
//! use graunt::{prelude::*, studies::own_data};
//! let panel = Reader::new().read(&["denmark"])?;
//! let whole = own_data::choose(&panel, None, Some(Sex::Male))?;
//! let one_year = own_data::usable_part(&whole, 1)?;
//! let table = own_data::table(&UnitRoot::new().test(&one_year), "The test.")?;
//! assert!(table.to_html()?.contains("No result"));
//! # Ok::<(), graunt::Error>(())
//! ```

use crate::data::{Mortality, Panel, Sex};
use crate::evaluate::Quality;
use crate::forecast::Forecast;
use crate::life_table::LifeTable;
use crate::message::{Message, Noted};
use crate::show::{self, Figure, Table};
use crate::write::Tidy;
use crate::{Error, Result};
use std::path::Path;

/// The width of the age groups that [`Mortality::abridge`] makes.
const ABRIDGED_WIDTH: u32 = 5;

/// The path in an environment variable, or `otherwise` if it is unset or empty.
pub fn path_from(variable: &str, otherwise: &str) -> String {
    match std::env::var_os(variable) {
        Some(path) if !path.is_empty() => path.to_string_lossy().into_owned(),
        _ => otherwise.into(),
    }
}

/// The last part of a path, which names the file without telling where it is kept.
pub fn file_name(path: &str) -> String {
    match Path::new(path).file_name() {
        Some(name) => name.to_string_lossy().into_owned(),
        None => path.into(),
    }
}

/// One table of a panel. With no population it is the panel's first, and with no sex it is that
/// population's first.
///
/// # Errors
/// As [`Panel::table`].
pub fn choose(panel: &Panel, population: Option<&str>, sex: Option<Sex>) -> Result<Mortality> {
    let population = population.unwrap_or(panel.tables()[0].population());
    let own = panel.select_populations(&[population])?;
    own.table(population, sex.unwrap_or(own.tables()[0].sex()))
}

/// The part of a table that the models can use: its latest run of evenly spaced periods with data,
/// cut to the last `most_periods`, and pooled from [`Quality::safe_top_age`] if it has one.
///
/// # Errors
/// If `most_periods` is zero.
pub fn usable_part(whole: &Mortality, most_periods: usize) -> Result<Mortality> {
    if most_periods == 0 {
        return Err(whole.error("no period would be kept", "Keep at least one"));
    }
    let all = (whole.first_year(), whole.last_year());
    let (first, last) = Quality::of(whole).latest_run.unwrap_or(all);
    let run = whole.select_years(first, last)?;
    let dropped = run.periods().len().saturating_sub(most_periods);
    let recent = run.select_years(run.periods()[dropped].start, last)?;
    match Quality::of(&recent).safe_top_age {
        Some(top) => recent.pool_top(top),
        None => Ok(recent),
    }
}

/// The table in the groups 0, 1-4, 5-9 and so on, or as it is if its own groups don't allow that.
pub fn abridged_if_possible(data: &Mortality) -> Mortality {
    let top = data.oldest_group().start / ABRIDGED_WIDTH * ABRIDGED_WIDTH;
    data.abridge(top).unwrap_or_else(|_| data.clone())
}

/// A result as a table with its messages, or a table that says why there is no result.
///
/// # Errors
/// If the result's fields were changed so that they no longer agree.
pub fn table<T: Tidy + Noted>(attempt: &Result<T>, caption: &str) -> Result<Table> {
    match attempt {
        Ok(result) => show::result_table(result, caption),
        Err(reason) => Ok(no_result(caption, reason)),
    }
}

/// As [`table`], for a life table. Its population, sex and period go in the caption, and not in
/// every row.
///
/// # Errors
/// As [`table`].
pub fn life_table(attempt: &Result<LifeTable>) -> Result<Table> {
    match attempt {
        Ok(life) => show::life_table_columns(life),
        Err(reason) => Ok(no_result("The life table.", reason)),
    }
}

fn no_result(caption: &str, reason: &Error) -> Table {
    let table = Table::new(caption).text("Outcome", ["No result"]);
    table.notes(&[reason.to_string()])
}

/// [`show::fan`] at up to four ages, spread evenly over the table's. If there is no forecast, the
/// figure has the observed rates, and says why.
///
/// # Errors
/// If the forecast is not of the table's ages.
pub fn fans(data: &Mortality, attempt: &Result<Forecast>, caption: &str) -> Result<Figure> {
    let forecast = match attempt {
        Ok(forecast) => forecast,
        Err(reason) => {
            let caption = "There is no forecast, so these are the observed rates.";
            let why = [Message::note(reason.to_string())];
            return Ok(show::rainbow(data).figure(caption)?.messages_of(&why[..]));
        }
    };
    let ages = data.ages();
    // The middle of each quarter of the groups.
    let mut rows = Vec::from([1, 3, 5, 7].map(|eighths| ages.len() * eighths / 8));
    rows.dedup();
    let mut charts = Vec::new();
    for row in rows {
        charts.push(show::fan(data, forecast, ages[row].start)?);
    }
    Ok(Figure::new(charts, caption)?.messages_of(forecast))
}
