//! A run's tables beside the paper's, whatever data it used. They compare like with like only on
//! the Human Mortality Database, so the lessons use the tables of `display` instead.

use super::display::FIVE_PER_CENT;
use super::published::{DISTANCES, ESTIMATES, Estimates, GROUPS, LENGTHS, LEVELS, REJECTION_RATES};
use super::replication::Replication;
use crate::show::{Chart, Table};
use std::ops::Range;

/// A row of a table of rejection rates, as positions in the lists of labels.
struct Row {
    group: usize,
    level: usize,
    distance: usize,
}

impl Replication {
    /// Table 1, ours beside the paper's.
    pub fn estimates_table(&self) -> Table {
        let mut table = Table::new("The paper's Table 1 beside ours, in the published form.")
            .text("Quantity", Estimates::LABELS);
        for (group, name) in GROUPS.iter().enumerate() {
            let published = ESTIMATES[group].column();
            let ours = self.estimates(group).column();
            table = table
                .numbers(&format!("Group {name}, paper"), published)
                .numbers(&format!("Group {name}, ours"), ours);
        }
        table
    }

    /// Table 2: the rejection rates when the null is true.
    pub fn size_table(&self) -> Table {
        self.rates_table(0..1, "Size: the paper's Table 2, as ours (paper's).")
    }

    /// Tables 3 and 4: the rejection rates when it is false.
    pub fn power_table(&self) -> Table {
        let caption = "Power: the paper's Tables 3 and 4, as ours (paper's).";
        self.rates_table(1..DISTANCES.len(), caption)
    }

    /// Power curves at 5% for each length: ours as lines, the paper's as points.
    pub fn power_charts(&self) -> Vec<Chart> {
        (0..LENGTHS.len()).map(|t| self.power_chart(t)).collect()
    }

    /// The rejection rates at these positions of [`DISTANCES`], with a column for each length.
    fn rates_table(&self, distances: Range<usize>, caption: &str) -> Table {
        let mut rows = Vec::new();
        for (group, level) in ndarray::indices((GROUPS.len(), LEVELS.len())) {
            for distance in distances.clone() {
                rows.push(Row {
                    group,
                    level,
                    distance,
                });
            }
        }
        let mut table = Table::new(caption)
            .text("Group", rows.iter().map(|row| GROUPS[row.group]))
            .numbers("Level", rows.iter().map(|row| LEVELS[row.level]))
            .numbers("d", rows.iter().map(|row| DISTANCES[row.distance]));
        for (t, years) in LENGTHS.iter().enumerate() {
            let cells = rows.iter().map(|row| self.comparison(row, t));
            table = table.text(&format!("T = {years}"), cells);
        }
        table
    }

    /// "Ours (paper's)".
    fn comparison(&self, row: &Row, t: usize) -> String {
        let ours = self.rates[row.group][row.distance][row.level][t];
        let published = REJECTION_RATES[row.group][row.distance][row.level][t];
        format!("{ours:.3} ({published:.3})")
    }

    fn power_chart(&self, t: usize) -> Chart {
        let mut chart = Chart::new("Distance d from the null", "Share rejected")
            .title(&format!("T = {}", LENGTHS[t]))
            .y_covers(0.0, 1.0);
        for (group, name) in GROUPS.iter().enumerate() {
            let ours = self.rates[group].map(|rates| rates[FIVE_PER_CENT][t]);
            let published = REJECTION_RATES[group].map(|rates| rates[FIVE_PER_CENT][t]);
            chart = chart
                .line(&format!("Group {name}"), DISTANCES, ours)
                .points("", DISTANCES, published);
        }
        chart
    }
}
