//! The rates of a table of probabilities that ends with q = 1.
//!
//! Everyone dies in an open group at any rate, so that row marks the group and gives no rate.

use super::labels::AgeGroup;
use super::mortality::Mortality;
use super::schedule::Schedule;
use crate::message::Message;
use ndarray::{Array1, Array2, ArrayView1};

/// Probabilities that climb past this rate reach 1 by themselves.
const EXTREME_RATE: f64 = 1.0;

impl Mortality {
    /// Mends the rates that were derived from these probabilities, wherever a period's end with 1.
    /// If the last row has no other value, it becomes the open group.
    pub(super) fn with_certain_deaths(mut self, probabilities: &Array2<f64>) -> Self {
        let last = self.ages.len() - 1;
        let given = || probabilities.row(last).into_iter().filter(|q| !q.is_nan());
        if self.ages[last].width.is_some() && given().count() > 0 && given().all(|&q| q == 1.0) {
            let open = AgeGroup::open(self.ages[last].start);
            self.ages[last] = open;
            self = self.noting(format!(
                "The last probability is 1, so its row is taken as the open group {open}."
            ));
        }
        for (t, column) in probabilities.columns().into_iter().enumerate() {
            let Some(row) = first_certain_row(column) else {
                continue;
            };
            let mut schedule = self.schedule(t);
            let messages = mend(&mut schedule, row);
            let rates = Array1::from(schedule.rates);
            self.rates.column_mut(t).assign(&rates);
            self = self.with_messages(messages);
        }
        self
    }
}

/// The first 1 after which there is no other value.
fn first_certain_row(probabilities: ArrayView1<f64>) -> Option<usize> {
    let last_uncertain = probabilities.iter().rposition(|&q| q < 1.0);
    let after = last_uncertain.map_or(0, |row| row + 1);
    (after..probabilities.len()).find(|&row| probabilities[row] == 1.0)
}

/// Sets the rates from `row` on, and says how if they are not what the probabilities gave.
fn mend(schedule: &mut Schedule, row: usize) -> Vec<Message> {
    let note = |outcome| {
        Message::note(format!(
            "A final probability of 1 gives no rate, {outcome}."
        ))
    };
    let before = schedule.rates[..row].last().copied().unwrap_or(f64::NAN);
    let is_extreme = before >= EXTREME_RATE;
    if !is_extreme && let Some(mut messages) = schedule.extend_from(row) {
        let outcome = "so that rate comes from a logistic curve fitted to the ages before";
        messages.insert(0, note(outcome));
        return messages;
    }
    if !is_extreme && !schedule.few_outlive(row) {
        schedule.rates[row..].fill(f64::NAN);
        return vec![note(
            "and no curve fits the ages before, so that rate is missing",
        )];
    }
    if schedule.rates[row].is_nan() {
        schedule.rates[row] = before;
        return vec![note("so the rate before it is repeated")];
    }
    Vec::new()
}
