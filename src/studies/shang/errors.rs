//! The paper's Tables 2 and 3: forecast errors, summarised over the countries.

use super::design::{PAPER, SEXES};
use super::published::{Block, FORECAST_ERRORS, Method};
use crate::evaluate::{BacktestResults, Measure};
use crate::message::Noted;
use crate::numeric::{quantile, summary::mean};
use crate::show::Table;
use crate::studies::course::Course;
use crate::studies::item::Item;
use crate::studies::recorded;
use crate::studies::scorecard::Scorecard;

/// The kinds of components, in the order of the paper's columns.
const KINDS: [&str; 2] = ["dynamic", "static"];

/// The summaries over the countries and their names, in the order of the paper's rows.
const STATISTICS: [(Statistic, &str); 6] = [
    (Statistic::Quantile(0.0), "min"),
    (Statistic::Quantile(0.25), "q1"),
    (Statistic::Quantile(0.5), "median"),
    (Statistic::Mean, "mean"),
    (Statistic::Quantile(0.75), "q3"),
    (Statistic::Quantile(1.0), "max"),
];

/// The paper prints its errors times this.
const SCALE: f64 = 100.0;
/// It prints this many decimals.
const DECIMALS: usize = 3;
/// It forecasts one year ahead.
const HORIZON: usize = 1;

#[derive(Clone, Copy, PartialEq)]
enum Statistic {
    Quantile(f64),
    Mean,
}

/// One statistic of one model's errors by one measure. It has a number for each sex.
#[derive(Clone, Copy)]
struct Line {
    block: &'static Block,
    /// A position in [`STATISTICS`].
    row: usize,
    /// A position in [`KINDS`].
    kind: usize,
}

impl Line {
    fn statistic(self) -> Statistic {
        let (statistic, _) = STATISTICS[self.row];
        statistic
    }

    fn statistic_name(self) -> &'static str {
        let (_, name) = STATISTICS[self.row];
        name
    }

    /// The model's name in a backtest.
    fn model(self) -> String {
        let method = match self.block.method {
            Method::LeeCarter => "improvement",
            Method::Uncentred => "uncentred",
            Method::Functional => "functional",
        };
        format!("{}-{method}", KINDS[self.kind])
    }

    /// The paper's number for the sex at position `sex` of [`SEXES`].
    fn published(self, sex: usize) -> f64 {
        self.block.rows[self.row][sex * KINDS.len() + self.kind]
    }

    /// Our number, if the model was scored on every table of that sex.
    fn computed(self, sex: usize, results: &BacktestResults) -> Option<f64> {
        let of_sex = results.filter(&|outcome| outcome.sex == SEXES[sex]);
        let values = of_sex
            .values(&self.model(), HORIZON, self.block.measure)
            .ok()?;
        let summary = match self.statistic() {
            Statistic::Quantile(probability) => quantile(&values, probability)?,
            Statistic::Mean => mean(&values),
        };
        Some(SCALE * summary)
    }

    /// "Ours (paper's)".
    fn comparison(self, sex: usize, results: &BacktestResults) -> String {
        let published = self.published(sex);
        match self.computed(sex, results) {
            Some(ours) => format!("{ours:.3} ({published:.3})"),
            None => format!("none ({published:.3})"),
        }
    }

    fn item(self, sex: usize, results: Option<&BacktestResults>) -> Item {
        let (measure, tolerated_share) = match self.block.measure {
            Measure::Mafe => ("mafe", Some(0.06)),
            Measure::Rmsfe => ("rmsfe", Some(0.08)),
            Measure::IntervalScore => ("score", Some(0.10)),
            Measure::CoverageDeviance => ("cpd", None),
            Measure::LogError => ("log_error", None),
        };
        let method = match self.block.method {
            Method::LeeCarter => "lc",
            Method::Uncentred => "lc_uncentred",
            Method::Functional => "fts",
        };
        let name = format!(
            "{measure}.{method}.{}.{}.{}",
            KINDS[self.kind],
            SEXES[sex],
            self.statistic_name()
        );
        let published = self.published(sex);
        let computed = results.and_then(|results| self.computed(sex, results));
        let item = Item::new(PAPER, name, published).ours(computed);
        // A quantile rests on one or two countries, so only the means have a pass mark.
        match tolerated_share {
            Some(share) if self.statistic() == Statistic::Mean => item.within(share * published),
            _ => item,
        }
    }
}

/// The part of Table 2 or 3 for some measures, as "ours (paper's)": the means alone, or every row.
/// Ours is "none" where `results` lack the model, or it went unscored on a table. The two are
/// comparable only if the backtest was on the paper's data.
pub fn table(
    results: &BacktestResults,
    measures: &[Measure],
    means_only: bool,
    caption: &str,
) -> Table {
    let (lines, mut table) = outline(measures, means_only, caption);
    for (position, sex) in SEXES.iter().enumerate() {
        let cells = lines.iter().map(|line| line.comparison(position, results));
        table = table.text(&sex.to_string(), cells);
    }
    table
}

/// A backtest's errors times 100, laid out as the part of Table 2 or 3 for some measures: the means
/// alone, or every row. A cell is empty where `results` lack the model, or it went unscored on a
/// table. The data may not be the paper's, so its numbers are left to [`recorded_table`].
pub fn computed_table(
    results: &BacktestResults,
    measures: &[Measure],
    means_only: bool,
    caption: &str,
) -> Table {
    let (lines, mut table) = outline(measures, means_only, caption);
    for (position, sex) in SEXES.iter().enumerate() {
        let computed = lines.iter().map(|line| line.computed(position, results));
        let cells = computed.map(|value| value.unwrap_or(f64::NAN));
        table = table.numbers(&sex.to_string(), cells);
    }
    table
}

/// The part of Table 2 or 3 for some measures, beside the numbers recorded on the HMD: the means
/// alone, or every row. All are times 100.
pub fn recorded_table(measures: &[Measure], means_only: bool, caption: &str) -> Table {
    let (lines, mut table) = outline(measures, means_only, caption);
    for (position, sex) in SEXES.iter().enumerate() {
        let items: Vec<Item> = lines.iter().map(|line| line.item(position, None)).collect();
        let published = items.iter().map(|item| item.published);
        let recorded = items.iter().map(|item| item.recorded.unwrap_or(f64::NAN));
        table = table
            .numbers(&format!("Paper, {sex}"), published)
            .numbers(&format!("Recorded, {sex}"), recorded);
    }
    table.notes(&[recorded::note()])
}

/// The lines to show, and a table with the columns that name them.
fn outline(measures: &[Measure], means_only: bool, caption: &str) -> (Vec<Line>, Table) {
    let mut lines = Vec::new();
    for block in &FORECAST_ERRORS {
        for (row, kind) in ndarray::indices((STATISTICS.len(), KINDS.len())) {
            lines.push(Line { block, row, kind });
        }
    }
    lines.retain(|line| measures.contains(&line.block.measure));
    if means_only {
        lines.retain(|line| line.statistic() == Statistic::Mean);
    }

    let mut table = Table::new(caption)
        .text("Measure", lines.iter().map(|line| line.block.measure))
        .text("Model", lines.iter().map(|line| line.model()))
        .decimals(DECIMALS)
        .max_rows(lines.len());
    if !means_only {
        table = table.text("Statistic", lines.iter().map(|line| line.statistic_name()));
    }
    (lines, table)
}

/// The scorecard's rows for Tables 2 and 3, from [`backtest`](super::backtest) run on
/// [`tables`](super::tables).
pub fn scorecard(course: &Course, results: &BacktestResults) -> Scorecard {
    Scorecard::new(course, error_items(Some(results)), results.messages())
}

pub(in crate::studies) fn error_items(results: Option<&BacktestResults>) -> Vec<Item> {
    let mut items = Vec::new();
    for block in &FORECAST_ERRORS {
        for (row, sex, kind) in ndarray::indices((STATISTICS.len(), SEXES.len(), KINDS.len())) {
            items.push(Line { block, row, kind }.item(sex, results));
        }
    }
    items
}
