//! A run's tables beside the paper's, whatever data it used. They compare like with like only on
//! the Human Mortality Database, so the lessons use the tables of `display` instead.

use super::display::{MEAN_QUANTITIES, critical_value, statistic};
use super::errors::MODELS;
use super::published::{HELD_OUT_ERRORS, STEPS};
use super::replication::Replication;
use super::scores::mean_items;
use crate::data::PanelArray;
use crate::evaluate::HeldOut;
use crate::models::separable::RankStep;
use crate::show::Table;

impl Replication {
    /// The figures in the paper's text about the mean and its residuals, beside ours.
    pub fn mean_table(&self) -> Table {
        let items = mean_items(Some(&self.mean));
        let ours = items.iter().map(|item| item.computed.unwrap_or(f64::NAN));
        Table::new("The mean and its residuals.")
            .text("Quantity", MEAN_QUANTITIES)
            .numbers("Paper", items.iter().map(|item| item.published))
            .numbers("Ours", ours)
    }

    /// Table 1: our search's statistics, with the paper's in brackets where it has those ranks.
    /// A test that `path` lacks shows as "none".
    pub fn tests_table(&self) -> Table {
        let steps = &self.path.steps;
        let mut labels: Vec<String> = steps
            .iter()
            .map(|step| format!("{:?}", step.ranks))
            .collect();
        labels.push("5% critical value".into());
        let mut table = Table::new("The rank search: the paper's Table 1, as ours (paper's).")
            .text("Ranks", labels);
        for (mode, name) in PanelArray::MODES.into_iter().enumerate() {
            let mut cells: Vec<String> = steps.iter().map(|step| comparison(step, mode)).collect();
            cells.push(critical_value(steps, mode));
            table = table.text(name, cells);
        }
        table.notes(self.path.cut_short.as_slice())
    }
}

/// One mode's statistic at one step, as "ours (paper's)" or as ours alone.
fn comparison(step: &RankStep, mode: usize) -> String {
    let ours = statistic(step, mode);
    match STEPS.iter().find(|published| step.ranks == published.ranks) {
        Some(published) => format!("{ours} ({})", published.statistics[mode]),
        None => ours,
    }
}

/// Table 2, from the errors of M1, M2 and M3.
pub fn errors_table(errors: &[HeldOut; 3]) -> Table {
    let coverage = errors
        .iter()
        .map(|model| model.coverage.unwrap_or(f64::NAN));
    Table::new("Mean squared error of the hidden log rates: the paper's Table 2 beside ours.")
        .text("Model", MODELS)
        .numbers("Mean, paper", HELD_OUT_ERRORS.map(|model| model.mean))
        .numbers("Mean, ours", errors.iter().map(|model| model.mean))
        .numbers("SD, paper", HELD_OUT_ERRORS.map(|model| model.deviation))
        .numbers("SD, ours", errors.iter().map(|model| model.deviation))
        .numbers("Coverage", coverage)
        .decimals(5)
}
