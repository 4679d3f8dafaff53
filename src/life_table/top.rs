//! Giving a schedule of rates the open group that a life table needs.

use super::schedule::{expectancies, with_open_top};
use super::table::LEAST_OPEN_RATE;
use crate::data::AgeGroup;
use crate::data::schedule::{Schedule, WIDEST_FITTED_GROUP, extrapolation_warning};
use crate::data::separation::Separation;
use crate::message::Message;

/// From this age a gap in the rates means that the data have run out.
const OLD_AGE: u32 = 80;
/// The last ages, with fewer deaths than this in all, are left to the law.
const FEW_DEATHS: f64 = 10.0;
/// Without counts, so are those from a rate of 0, or of 1 or more, at this age or later.
const VERY_OLD_AGE: u32 = 90;
/// A last rate is taken for an open group's if it is this many times the law's for its own ages,
/// and at least this share of the law's for all later ages.
const JUMP: f64 = 1.2;
const SHARE_OF_OPEN_RATE: f64 = 0.85;
/// With counts, its deaths must also exceed the law's by this many standard errors.
const STANDARD_ERRORS: f64 = 4.0;
/// An open group from these ages has a true rate several times these.
const CENTENARIAN_AGE: u32 = 100;
const LEAST_CENTENARIAN_RATE: f64 = 0.1;
const EXTREME_AGE: u32 = 105;
const LEAST_EXTREME_RATE: f64 = 0.2;
/// The share of an expectancy that may rest on a held rate without a warning.
const TRUSTED_SHARE_IF_HELD: f64 = 0.005;
const REMEDY: &str =
    "If the data have older ages, pool them with `pool_top` instead of dropping them.";

/// Rates from some age on, whose last group is open, and what was assumed to make it so.
pub(super) struct Completed {
    pub(super) ages: Vec<AgeGroup>,
    pub(super) rates: Vec<f64>,
    pub(super) messages: Vec<Message>,
}

impl Completed {
    /// The schedule from the age of `row`. A missing rate that can't be mended is left in place,
    /// and so is a zero in the last group.
    pub(super) fn new(separation: Separation, schedule: &Schedule, row: usize) -> Self {
        let given = Self {
            ages: with_open_top(&schedule.ages[row..]),
            rates: schedule.rates[row..].to_vec(),
            messages: Vec::new(),
        };
        let last = schedule.ages.len() - 1;
        let has_gap = given.rates.iter().any(|rate| rate.is_nan());
        if has_gap || schedule.rates[last] < LEAST_OPEN_RATE {
            return given.closed_where_data_run_out(separation, schedule, row);
        }
        match schedule.ages[last].end() {
            Some(end) => given.carried_past(end, separation, schedule),
            None => given.with_credible_open_rate(schedule),
        }
    }

    /// Replaces, or warns of, an open group's rate that is too low for anyone so old.
    fn with_credible_open_rate(mut self, schedule: &Schedule) -> Self {
        let last = schedule.ages.len() - 1;
        let (open, rate) = (schedule.ages[last], schedule.rates[last]);
        if open.start >= EXTREME_AGE
            && rate < LEAST_EXTREME_RATE
            && let Some(law) = schedule.law(open.start, last)
        {
            self.rates.pop();
            self.rates.push(law.rate(open));
            self.messages.push(Message::note(format!(
                "Where the rate at {open} is under {LEAST_EXTREME_RATE}, too low to be believed, \
                 a logistic curve fitted to the ages before replaces it."
            )));
        } else if open.start >= CENTENARIAN_AGE && rate < LEAST_CENTENARIAN_RATE {
            let warning = Message::warning(format!(
                "The rate at {open} is under {LEAST_CENTENARIAN_RATE}, so the oldest live too long."
            ));
            let remedy = "Pool from a younger age with `pool_top`.";
            self.messages.push(warning.with_remedy(remedy));
        }
        self
    }

    /// Replaces the ages with missing or scant data by an open group at the law's rate.
    fn closed_where_data_run_out(
        mut self,
        separation: Separation,
        schedule: &Schedule,
        row: usize,
    ) -> Self {
        let Some(open_row) = first_unusable_row(schedule, row) else {
            return self;
        };
        let open = AgeGroup::open(schedule.ages[open_row].start);
        let Some(law) = schedule.law(open.start, schedule.rows_with_deaths()) else {
            return self;
        };
        self.ages.truncate(open_row - row);
        self.rates.truncate(open_row - row);
        self.ages.push(open);
        self.rates.push(law.rate(open));
        self.messages.push(Message::note(
            "Where a period's oldest rates are missing or zero, its life table is closed at the \
             age where the data run out, by a logistic curve fitted to the oldest ages.",
        ));
        self.warned_of_curve(separation, 1.0, open.start)
    }

    /// Adds the ages from `end` to a last group that stops there.
    fn carried_past(mut self, end: u32, separation: Separation, schedule: &Schedule) -> Self {
        let last = schedule.ages.len() - 1;
        let (oldest, rate) = (schedule.ages[last], schedule.rates[last]);
        if looks_open(schedule) {
            self.messages.push(Message::note(format!(
                "Where the rate at age {oldest} is as high as an open group's, it is taken to \
                 hold at all later ages."
            )));
            return self;
        }
        let own = separation.passages(schedule.ages, &schedule.rates)[last];
        let outliving = 1.0 - own.probability;
        let Some(law) = schedule.law(end, last + 1) else {
            let is_doubtful =
                outliving * self.share_in_open_group(separation) > TRUSTED_SHARE_IF_HELD;
            self.messages.push(held_rate(oldest, is_doubtful));
            return self;
        };
        let years_after = outliving / law.rate(AgeGroup::open(end));
        let years = own.lived + years_after;
        // An infinite fitted rate leaves no years.
        let open_rate = if years > 0.0 { 1.0 / years } else { rate };
        self.rates.pop();
        self.rates.push(open_rate);
        self.messages.push(Message::note(format!(
            "The data stop at age {}. The life table's last group, {}+, takes later rates from a \
             logistic curve fitted to the oldest ages.",
            end - 1,
            oldest.start
        )));
        if end - oldest.start > WIDEST_FITTED_GROUP {
            // The law saw none of this group, and the group's rate says little of who outlives it.
            return self.warned_of_curve(separation, 1.0, oldest.start);
        }
        self.warned_of_curve(separation, years_after / years, end)
    }

    /// Warns if too much rests on a law fitted below the age `end`, which gave this `part` of the
    /// open group's years.
    fn warned_of_curve(mut self, separation: Separation, part: f64, end: u32) -> Self {
        let share = part * self.share_in_open_group(separation);
        let warning = extrapolation_warning(self.ages[0].start, share, end);
        self.messages
            .extend(warning.map(|each| each.with_remedy(REMEDY)));
        self
    }

    /// The share of the first age's expectancy that is lived in the last group.
    fn share_in_open_group(&self, separation: Separation) -> f64 {
        let passages = separation.passages(&self.ages, &self.rates);
        let years = expectancies(&passages);
        let last = passages.len() - 1;
        let chances = passages[..last].iter().map(|each| 1.0 - each.probability);
        chances.product::<f64>() * years[last] / years[0]
    }
}

fn held_rate(oldest: AgeGroup, is_doubtful: bool) -> Message {
    if !is_doubtful {
        return Message::note(format!(
            "The rate at age {oldest} is taken to hold at all later ages."
        ));
    }
    Message::warning(format!(
        "The rate at age {oldest} is taken to hold at all later ages, since the ages are too \
         young, few or irregular to fit a curve. Life expectancy may be far too high."
    ))
    .with_remedy(REMEDY)
}

/// Whether the last rate is that of all later ages, as when a file writes 85 for 85+.
fn looks_open(schedule: &Schedule) -> bool {
    let last = schedule.ages.len() - 1;
    let (oldest, rate) = (schedule.ages[last], schedule.rates[last]);
    schedule.law(oldest.start, last).is_some_and(|law| {
        let open_rate = law.rate(AgeGroup::open(oldest.start));
        let own_rate = law.rate(oldest);
        let is_chance = schedule.exposure.as_ref().is_some_and(|exposure| {
            rate - own_rate < STANDARD_ERRORS * (own_rate / exposure[last]).sqrt()
        });
        !is_chance && rate > JUMP * own_rate && rate > SHARE_OF_OPEN_RATE * open_rate
    })
}

/// The row at which the open group must begin, from `row` on. There is none if a young age is
/// missing between others that have deaths.
fn first_unusable_row(schedule: &Schedule, row: usize) -> Option<usize> {
    let rows_with_deaths = schedule.rows_with_deaths();
    for x in row..rows_with_deaths {
        let is_old = schedule.ages[x].start >= OLD_AGE;
        if schedule.rates[x].is_nan() {
            return is_old.then_some(x);
        }
        if is_old && is_scant(schedule, x) {
            return Some(x);
        }
    }
    Some(rows_with_deaths.clamp(row, schedule.ages.len() - 1))
}

/// Whether too few are at risk from row `x` on for its rate to mean much.
fn is_scant(schedule: &Schedule, x: usize) -> bool {
    let rates = &schedule.rates[x..];
    match &schedule.exposure {
        Some(exposure) => {
            let deaths = rates.iter().zip(&exposure[x..]).map(|(m, e)| m * e);
            deaths.filter(|deaths| !deaths.is_nan()).sum::<f64>() < FEW_DEATHS
        }
        None => schedule.ages[x].start >= VERY_OLD_AGE && (rates[0] == 0.0 || rates[0] >= 1.0),
    }
}
