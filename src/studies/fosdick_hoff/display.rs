//! The mean and the rank tests, as tables. Only numbers from the paper's data go beside the
//! paper's: the recorded ones, and this run's if it used the Human Mortality Database (HMD).

use super::published::STEPS;
use super::replication::Replication;
use super::scores::{mean_items, rank_items, test_items};
use crate::data::PanelArray;
use crate::models::separable::RankStep;
use crate::show::Table;
use crate::studies::item::Item;
use crate::studies::recorded;

/// In the order of [`mean_items`].
pub(super) const MEAN_QUANTITIES: [&str; 10] = [
    "R² of the polynomial mean",
    "Its parameters",
    "Its BIC",
    "BIC of Heligman-Pollard",
    "Correlation, periods 1 apart",
    "Correlation, periods 2 apart",
    "Correlation, periods 3 apart",
    "Share of population pairs correlated",
    "Share of period pairs correlated",
    "Share of age pairs correlated",
];

/// The level of the modes' tests.
const ALPHA: f64 = 0.05;
/// Stands for a test that wasn't made.
const NONE: &str = "none";

impl Replication {
    /// The figures in the paper's text about the mean and its residuals, beside the recorded ones,
    /// and beside this run's if it used the HMD.
    pub fn recorded_mean_table(&self) -> Table {
        let items = mean_items(Some(&self.mean));
        let mut table = Table::new("The mean and its residuals, on the HMD.")
            .text("Quantity", MEAN_QUANTITIES)
            .numbers("Paper", items.iter().map(|item| item.published))
            .numbers("Recorded", items.iter().map(recorded_value));
        if self.course.uses_hmd() {
            table = table.numbers("This run", items.iter().map(computed_value));
        }
        table.notes(&[recorded::note()])
    }

    /// This run's figures about the mean and its residuals, whatever data it used.
    pub fn computed_mean_table(&self) -> Table {
        let items = mean_items(Some(&self.mean));
        Table::new("The mean and its residuals, in this run.")
            .text("Quantity", MEAN_QUANTITIES)
            .numbers("This run", items.iter().map(computed_value))
    }

    /// This run's search: each mode's statistic at each step, then its degrees of freedom and
    /// critical value. A test that `path` lacks shows as "none". For the paper's statistics, see
    /// [`recorded_tests_table`].
    pub fn search_table(&self) -> Table {
        let steps = &self.path.steps;
        let mut labels: Vec<String> = steps.iter().map(|step| label(&step.ranks)).collect();
        labels.extend(["Degrees of freedom".into(), "5% critical value".into()]);
        let mut table =
            Table::new("This run's rank search: each mode's test statistic.").text("Ranks", labels);
        for (mode, name) in PanelArray::MODES.into_iter().enumerate() {
            let mut cells: Vec<String> = steps.iter().map(|step| statistic(step, mode)).collect();
            cells.extend([degrees(steps, mode), critical_value(steps, mode)]);
            table = table.text(name, cells);
        }
        table.notes(self.path.cut_short.as_slice())
    }
}

/// The paper's Table 1 beside the recorded statistics at the same ranks, and then the ranks that
/// each search chose.
pub fn recorded_tests_table() -> Table {
    let mut labels: Vec<String> = STEPS.iter().map(|step| label(&step.ranks)).collect();
    labels.push("Rank chosen".into());
    // Row by row, with an item for each mode.
    let items = [test_items(None), rank_items(None)].concat();
    let mut table = Table::new("The paper's Table 1, beside the statistics recorded on the HMD.")
        .text("Ranks", labels);
    for (mode, name) in PanelArray::MODES.into_iter().enumerate() {
        let column = || items.iter().skip(mode).step_by(PanelArray::MODES.len());
        table = table
            .numbers(
                &format!("{name}, paper"),
                column().map(|item| item.published),
            )
            .numbers(&format!("{name}, recorded"), column().map(recorded_value));
    }
    table.decimals(0).notes(&[recorded::note()])
}

fn recorded_value(item: &Item) -> f64 {
    item.recorded.unwrap_or(f64::NAN)
}

fn computed_value(item: &Item) -> f64 {
    item.computed.unwrap_or(f64::NAN)
}

/// Such as "(9, 4, 2, 10)", with spaces at which a narrow column can't break it.
fn label(ranks: &[usize]) -> String {
    let ranks: Vec<String> = ranks.iter().map(usize::to_string).collect();
    format!("({})", ranks.join(",\u{a0}"))
}

pub(super) fn statistic(step: &RankStep, mode: usize) -> String {
    match step.tests.get(mode).and_then(|test| test.statistic) {
        Some(statistic) => format!("{statistic:.0}"),
        None => NONE.into(),
    }
}

/// These depend only on the mode's number of levels, so any step gives them.
fn degrees(steps: &[RankStep], mode: usize) -> String {
    match steps.first().and_then(|step| step.tests.get(mode)) {
        Some(test) => test.degrees.to_string(),
        None => NONE.into(),
    }
}

/// It too is the same at every step.
pub(super) fn critical_value(steps: &[RankStep], mode: usize) -> String {
    match steps.first().and_then(|step| step.tests.get(mode)) {
        Some(test) => format!("{:.1}", test.critical_value(ALPHA)),
        None => NONE.into(),
    }
}
