//! Our tables and power curves beside the paper's. Only numbers from the paper's own data stand
//! beside it: the recorded ones, and this run's if it used the Human Mortality Database (HMD).

use super::published::{DISTANCES, Estimates, GROUPS, LENGTHS, LEVELS};
use super::replication::Replication;
use super::scores::{FURTHEST_COMPARED, rate_name};
use crate::show::{Chart, Table};
use crate::studies::item::Item;
use crate::studies::recorded;
use std::ops::Range;

/// The position of 5% in [`LEVELS`].
pub(super) const FIVE_PER_CENT: usize = 0;
/// Rates are shown with the decimals that 10,000 series can support.
const DECIMALS: usize = 3;

/// One simulated process, as positions in the lists of labels.
#[derive(Clone, Copy)]
struct Design {
    group: usize,
    length: usize,
    distance: usize,
}

impl Design {
    /// Every design at these positions of [`DISTANCES`], by group, length and distance.
    fn all(distances: Range<usize>) -> Vec<Self> {
        let mut designs = Vec::new();
        for (group, length) in ndarray::indices((GROUPS.len(), LENGTHS.len())) {
            for distance in distances.clone() {
                designs.push(Self {
                    group,
                    length,
                    distance,
                });
            }
        }
        designs
    }

    /// Its rejection rate's item, at this position of [`LEVELS`].
    fn item(self, level: usize, items: &[Item]) -> &Item {
        let name = rate_name(
            GROUPS[self.group],
            DISTANCES[self.distance],
            LEVELS[level],
            LENGTHS[self.length],
        );
        let item = items.iter().find(|item| item.item == name);
        item.expect("the scorecard has an item for every design and level")
    }
}

impl Replication {
    /// Table 1 beside the recorded numbers, and beside this run's if it used the HMD.
    pub fn recorded_estimates_table(&self) -> Table {
        let items = self.scorecard().items;
        let is_estimate = |item: &&Item| item.item.starts_with("table1.");
        let estimates: Vec<&Item> = items.iter().filter(is_estimate).collect();
        let groups = GROUPS.map(|group| [group; Estimates::LABELS.len()]);
        let table = Table::new("The paper's Table 1 beside the published form on the HMD.")
            .text("Group", groups.concat())
            .text("Quantity", Estimates::LABELS.repeat(GROUPS.len()));
        self.add_comparison(table, "", &estimates)
            .notes(&[recorded::note()])
    }

    /// Table 2, the rejection rates when the null is true, beside the recorded ones and beside this
    /// run's if it used the HMD.
    pub fn recorded_size_table(&self) -> Table {
        let caption = "Size at the 5% and 10% levels: the paper's Table 2 beside ours on the HMD.";
        self.recorded_rates_table(0..1, caption)
    }

    /// Tables 3 and 4, the rejection rates when it is false, in the same way.
    pub fn recorded_power_table(&self) -> Table {
        let caption =
            "Power at the 5% and 10% levels: the paper's Tables 3 and 4 beside ours on the HMD.";
        self.recorded_rates_table(1..DISTANCES.len(), caption)
    }

    /// This run's rejection rates alone, whichever data it used.
    pub fn simulation_table(&self) -> Table {
        let designs = Design::all(0..DISTANCES.len());
        let caption = "Shares rejected, in series simulated from this run's estimates.";
        let mut table = design_table(&designs, caption);
        for (level, alpha) in LEVELS.iter().enumerate() {
            let rate = |at: &Design| self.rates[at.group][at.distance][level][at.length];
            let name = format!("At {:.0}%", 100.0 * alpha);
            table = table.numbers(&name, designs.iter().map(rate));
        }
        table
    }

    /// Power curves at 5% for each length. The paper's are points. Ours are lines: this run's if it
    /// used the HMD, and otherwise the recorded ones. A vertical line marks d / √T = 0.45, past
    /// which the two part.
    pub fn recorded_power_charts(&self) -> Vec<Chart> {
        let items = self.scorecard().items;
        let chart = |length| self.recorded_power_chart(length, &items);
        (0..LENGTHS.len()).map(chart).collect()
    }

    /// The rejection rates at these positions of [`DISTANCES`], with columns for each level.
    fn recorded_rates_table(&self, distances: Range<usize>, caption: &str) -> Table {
        let items = self.scorecard().items;
        let designs = Design::all(distances);
        let mut table = design_table(&designs, caption);
        for (level, alpha) in LEVELS.iter().enumerate() {
            let rates: Vec<&Item> = designs.iter().map(|at| at.item(level, &items)).collect();
            table = self.add_comparison(table, &format!(", {:.0}%", 100.0 * alpha), &rates);
        }
        table.notes(&[recorded::note()])
    }

    /// Adds a column for each source of these items' numbers, with `suffix` after its name.
    fn add_comparison(&self, table: Table, suffix: &str, items: &[&Item]) -> Table {
        let column = |value: fn(&Item) -> Option<f64>| {
            let items = items.iter();
            items.map(move |item| value(item).unwrap_or(f64::NAN))
        };
        let published = column(|item| Some(item.published));
        let table = table
            .numbers(&format!("Paper{suffix}"), published)
            .numbers(&format!("Recorded{suffix}"), column(|item| item.recorded));
        if !self.course.uses_hmd() {
            return table;
        }
        table.numbers(&format!("This run{suffix}"), column(|item| item.computed))
    }

    fn recorded_power_chart(&self, length: usize, items: &[Item]) -> Chart {
        let source = if self.course.uses_hmd() {
            "this run"
        } else {
            "recorded"
        };
        let mut chart = Chart::new("Distance d from the null", "Share rejected")
            .title(&format!("T = {}", LENGTHS[length]))
            .y_covers(0.0, 1.0);
        for (group, name) in GROUPS.iter().enumerate() {
            let mut ours = Vec::new();
            let mut published = Vec::new();
            for distance in 0..DISTANCES.len() {
                let design = Design {
                    group,
                    length,
                    distance,
                };
                let item = design.item(FIVE_PER_CENT, items);
                ours.push(item.computed.or(item.recorded).unwrap_or(f64::NAN));
                published.push(item.published);
            }
            chart = chart
                .line(&format!("Group {name}, {source}"), DISTANCES, ours)
                .points("", DISTANCES, published);
        }
        let parting = FURTHEST_COMPARED * (LENGTHS[length] as f64).sqrt();
        if parting < DISTANCES[DISTANCES.len() - 1] {
            chart = chart.mark("", parting);
        }
        chart
    }
}

/// A row for each design, with its labels. The distance is left out if it is zero throughout.
fn design_table(designs: &[Design], caption: &str) -> Table {
    let table = Table::new(caption)
        .decimals(DECIMALS)
        .max_rows(designs.len())
        .text("Group", designs.iter().map(|at| GROUPS[at.group]))
        .text("T", designs.iter().map(|at| LENGTHS[at.length]));
    if designs.iter().all(|at| at.distance == 0) {
        return table;
    }
    table.text("d", designs.iter().map(|at| DISTANCES[at.distance]))
}
