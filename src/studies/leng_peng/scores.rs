//! The paper's rows of the scorecard, and their tolerances.

use super::published::{DISTANCES, ESTIMATES, GROUPS, LENGTHS, LEVELS, REJECTION_RATES};
use super::replication::Replication;
use crate::message::Noted;
use crate::studies::item::Item;
use crate::studies::scorecard::Scorecard;

const PAPER: &str = "leng-peng";

const SIZE_TOLERANCE: f64 = 0.035;
const SHORTEST_SIZE_TOLERANCE: f64 = 0.06;
const POWER_TOLERANCE: f64 = 0.12;
/// Past this d / √T the published powers dip, which no reading of the design gives.
pub(super) const FURTHEST_COMPARED: f64 = 0.45;

impl Replication {
    /// This paper's part of the scorecard.
    pub fn scorecard(&self) -> Scorecard {
        Scorecard::new(&self.course, items(Some(self)), self.messages())
    }
}

pub(in crate::studies) fn items(ours: Option<&Replication>) -> Vec<Item> {
    let mut items = Vec::new();
    for group in 0..GROUPS.len() {
        items.extend(estimate_items(group, ours));
    }
    let shape = (GROUPS.len(), DISTANCES.len(), LEVELS.len(), LENGTHS.len());
    for (group, d, level, t) in ndarray::indices(shape) {
        let (distance, years) = (DISTANCES[d], LENGTHS[t]);
        let name = rate_name(GROUPS[group], distance, LEVELS[level], years);
        let mut item = Item::new(PAPER, name, REJECTION_RATES[group][d][level][t]);
        item.tolerance = rate_tolerance(distance, years);
        item.computed = ours.map(|ours| ours.rates[group][d][level][t]);
        items.push(item);
    }
    items
}

/// One group's column of Table 1.
fn estimate_items(group: usize, ours: Option<&Replication>) -> [Item; 4] {
    let paper = ESTIMATES[group];
    let ours = ours.map(|ours| ours.estimates(group));
    let item = |name: &str, published: f64| {
        Item::new(PAPER, format!("table1.{}.{name}", GROUPS[group]), published)
    };
    [
        item("phi1", paper.phi1)
            .within(0.015)
            .ours(ours.map(|ours| ours.phi1)),
        item("phi_sum", paper.phi_sum)
            .within(0.002)
            .ours(ours.map(|ours| ours.phi_sum)),
        item("drift_norm", paper.drift_norm)
            .within(0.001)
            .ours(ours.map(|ours| ours.drift_norm)),
        item("statistic", paper.statistic)
            .within(0.05 * paper.statistic)
            .ours(ours.map(|ours| ours.statistic)),
    ]
}

/// Such as `size.I.T50.alpha05` or `power.II.d4.T200.alpha10`.
pub(super) fn rate_name(group: &str, distance: f64, level: f64, years: usize) -> String {
    let design = format!("T{years}.alpha{:02.0}", 100.0 * level);
    if distance == 0.0 {
        format!("size.{group}.{design}")
    } else {
        format!("power.{group}.d{distance}.{design}")
    }
}

fn rate_tolerance(distance: f64, years: usize) -> Option<f64> {
    if distance == 0.0 && years == LENGTHS[0] {
        Some(SHORTEST_SIZE_TOLERANCE)
    } else if distance == 0.0 {
        Some(SIZE_TOLERANCE)
    } else if distance / (years as f64).sqrt() <= FURTHEST_COMPARED {
        Some(POWER_TOLERANCE)
    } else {
        None
    }
}
