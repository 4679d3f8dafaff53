//! The paper's rows of the scorecard, and their tolerances.

use super::published::{HELD_OUT_ERRORS, IMPUTED_CELLS, RANKS, STEPS};
use super::replication::{MeanFigures, Replication};
use crate::data::PanelArray;
use crate::evaluate::HeldOut;
use crate::message::Noted;
use crate::studies::course::Course;
use crate::studies::item::Item;
use crate::studies::scorecard::Scorecard;

const CORRELATION_TOLERANCE: f64 = 0.02;
/// As a share of the published statistic.
const TEST_TOLERANCE: f64 = 0.05;
/// By mode: the search may choose one factor more or fewer for populations and ages.
const RANK_TOLERANCES: [f64; 4] = [1.0, 0.0, 0.0, 1.0];
/// As a share of the published error.
const ERROR_TOLERANCE: f64 = 0.1;

/// What the imputation study gave.
#[derive(Clone, Copy)]
pub(in crate::studies) struct Imputation<'a> {
    errors: &'a [HeldOut; 3],
    cells: usize,
}

impl Replication {
    /// These sections' part of the scorecard. A rank that `path` no longer has counts as not run.
    pub fn scorecard(&self) -> Scorecard {
        Scorecard::new(&self.course, model_items(Some(self)), self.messages())
    }
}

/// The scorecard's rows for Table 2 and the number of cells imputed.
pub fn imputation_scorecard(
    course: &Course,
    errors: &[HeldOut; 3],
    imputed_cells: usize,
) -> Scorecard {
    let ours = Imputation {
        errors,
        cells: imputed_cells,
    };
    Scorecard::new(course, imputation_items(Some(ours)), errors.messages())
}

fn item(name: impl Into<String>, published: f64) -> Item {
    Item::new("fosdick-hoff", name, published)
}

pub(in crate::studies) fn model_items(ours: Option<&Replication>) -> Vec<Item> {
    let mean = mean_items(ours.map(|ours| &ours.mean));
    [mean.to_vec(), test_items(ours), rank_items(ours)].concat()
}

/// The figures in the text of Section 4.1.
pub(super) fn mean_items(ours: Option<&MeanFigures>) -> [Item; 10] {
    let period_correlation = |lag: usize, published: f64| {
        item(format!("period_correlation.lag{lag}"), published)
            .within(CORRELATION_TOLERANCE)
            .ours(ours.and_then(|ours| ours.periods.at_lag(lag)))
    };
    [
        item("mean.r_squared", 0.995)
            .within(0.001)
            .ours(ours.map(|ours| ours.r_squared)),
        item("mean.parameters", 376.0)
            .within(0.0)
            .ours(ours.map(|ours| ours.parameters as f64)),
        item("mean.bic", -52436.0)
            .within(150.0)
            .ours(ours.map(|ours| ours.bic)),
        item("heligman_pollard.bic", -17288.0).ours(ours.map(|ours| ours.heligman_pollard_bic)),
        period_correlation(1, 0.79),
        period_correlation(2, 0.54),
        period_correlation(3, 0.26),
        item("share_correlated.population", 0.59)
            .ours(ours.map(|ours| ours.populations.share_above_chance)),
        item("share_correlated.period", 0.61)
            .ours(ours.map(|ours| ours.periods.share_above_chance)),
        item("share_correlated.age", 0.98).ours(ours.map(|ours| ours.ages.share_above_chance)),
    ]
}

/// Table 1.
pub(super) fn test_items(ours: Option<&Replication>) -> Vec<Item> {
    let mut items = Vec::new();
    for (row, step) in STEPS.iter().enumerate() {
        let ranks = step.ranks.map(|rank| rank.to_string()).join("-");
        for (mode, name) in PanelArray::MODES.iter().enumerate() {
            let published = step.statistics[mode];
            let computed = ours.and_then(|ours| ours.tests[row].get(mode)?.statistic);
            let mut item = item(format!("table1.{ranks}.{name}"), published).ours(computed);
            // With factors the likelihood has local maxima, so only the first row has a pass mark.
            if row == 0 {
                item = item.within(TEST_TOLERANCE * published);
            }
            items.push(item);
        }
    }
    items
}

/// The ranks that the search chose.
pub(super) fn rank_items(ours: Option<&Replication>) -> Vec<Item> {
    let chosen = match ours {
        Some(ours) => ours.path.fit.covariance.ranks(),
        None => Vec::new(),
    };
    let mut items = Vec::new();
    for (mode, name) in PanelArray::MODES.iter().enumerate() {
        let computed = chosen.get(mode).map(|&rank| rank as f64);
        let published = item(format!("rank.{name}"), RANKS[mode] as f64);
        items.push(published.within(RANK_TOLERANCES[mode]).ours(computed));
    }
    items
}

/// Table 2, and the number of cells imputed.
pub(in crate::studies) fn imputation_items(ours: Option<Imputation>) -> Vec<Item> {
    let mut items = Vec::new();
    for (position, published) in HELD_OUT_ERRORS.iter().enumerate() {
        let model = format!("table2.M{}", position + 1);
        let errors = ours.map(|ours| &ours.errors[position]);
        let mean = item(format!("{model}.mean"), published.mean)
            .within(ERROR_TOLERANCE * published.mean)
            .ours(errors.map(|errors| errors.mean));
        let deviation = item(format!("{model}.sd"), published.deviation)
            .ours(errors.map(|errors| errors.deviation));
        items.extend([mean, deviation]);
    }
    let cells = item("imputed_cells", IMPUTED_CELLS).within(0.0);
    items.push(cells.ours(ours.map(|ours| ours.cells as f64)));
    items
}
