//! Deaths with no population at risk, which give no rate.

use crate::Result;
use crate::data::Mortality;
use crate::message::{Message, abbreviated};
use std::collections::BTreeSet;

/// From this age, a count of the living can miss...
const SPARSE_AGE: u32 = 85;
/// ...up to so many who die in the year.
const FEW_DEATHS: f64 = 5.0;
const MOST_CELLS_NAMED: usize = 3;

/// Leaves out the oldest ages where they have deaths but never a population, so that no method can
/// invent their rates. Warns of that, and of any other deaths with none.
pub(super) fn mind_unexposed(tables: Vec<Mortality>) -> Result<Vec<Mortality>> {
    // A table whose deaths are hidden at those ages is cut too, so that it matches the rest.
    let mut cuts = BTreeSet::new();
    for table in &tables {
        if let Some(top) = unexposed_top(table)
            && unexposed_cells(table).iter().any(|&(x, _)| x >= top)
        {
            cuts.insert(table.ages()[top].start);
        }
    }
    let mut minded = Vec::new();
    for mut table in tables {
        if let Some(age) = unexposed_top(&table).map(|top| table.ages()[top].start)
            && cuts.contains(&age)
        {
            let below = table.select_ages(table.ages()[0].start, age - 1)?;
            table = below.with_message(top_left_out(age));
        }
        if let Some(warning) = warning_on_cells(&table) {
            table = table.with_message(warning);
        }
        minded.push(table);
    }
    Ok(minded)
}

/// The row from which no age has any exposure in any period, if some younger age has.
fn unexposed_top(table: &Mortality) -> Option<usize> {
    let exposure = table.exposure()?;
    let is_exposed = |&x: &usize| exposure.row(x).iter().any(|&years| years > 0.0);
    let last_exposed = (0..exposure.nrows()).rfind(is_exposed)?;
    Some(last_exposed + 1).filter(|&top| top < exposure.nrows())
}

fn unexposed_cells(table: &Mortality) -> Vec<(usize, usize)> {
    let (Some(deaths), Some(exposure)) = (table.deaths(), table.exposure()) else {
        return Vec::new();
    };
    let mut cells = Vec::new();
    for ((x, t), &died) in deaths.indexed_iter() {
        let is_sparse = table.ages()[x].start >= SPARSE_AGE;
        let tolerated = if is_sparse { FEW_DEATHS } else { 0.0 };
        let years = exposure[(x, t)];
        if died > tolerated && (years == 0.0 || years.is_nan()) {
            cells.push((x, t));
        }
    }
    cells
}

fn top_left_out(age: u32) -> Message {
    let text = format!(
        "From age {age} there are deaths but no population at risk, so those ages have no rates \
         and were left out. Nothing that depends on them, such as life expectancy, rests on data."
    );
    let remedy = format!("Give their populations, or a table whose last age group is {age}+.");
    Message::warning(text).with_remedy(remedy)
}

fn warning_on_cells(table: &Mortality) -> Option<Message> {
    let cells = unexposed_cells(table);
    if cells.is_empty() {
        return None;
    }
    let name = |&(x, t): &(usize, usize)| table.cell_name(x, t);
    let text = format!(
        "{} has deaths but no population at risk at {}, so there are no rates there, and any that \
         pool those cells are missing or too high.",
        table.name(),
        abbreviated(cells.iter().map(name), MOST_CELLS_NAMED)
    );
    Some(Message::warning(text).with_remedy("Give the populations, or remove those rows."))
}
