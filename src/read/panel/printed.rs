//! The l, L and e that a published life table prints beside its rates.

use super::shape::{could_be_expectancies, mostly_falls};
use super::slot::Slot;
use crate::data::{AgeGroup, Mortality, Period};
use crate::life_table::LifeTables;
use crate::message::Message;
use crate::read::options::Quantity;
use crate::read::series::Series;

/// The years by which our life expectancy may differ from the printed one.
const TOLERANCE: f64 = 0.1;
/// The same, where the printed ones are whole numbers.
const TOLERANCE_IF_WHOLE: f64 = 0.6;
/// Ages that fewer of the table's people reach are not compared: their e rests on how it is closed.
const LEAST_SHARE_COMPARED: f64 = 0.1;
/// How far rounding to one decimal can move an e.
const ROUNDING: f64 = 0.051;
/// With so many survivors, L / l has enough digits, and more than a printed e.
const ENOUGH_SURVIVORS: f64 = 1000.0;

#[derive(Default)]
pub(super) struct Printed {
    pub(super) survivors: Option<Series>,
    years_lived: Option<Series>,
    pub(super) expectancies: Option<Series>,
}

impl Printed {
    /// Takes them out of a slot, which may then be empty.
    pub(super) fn take(slot: &mut Slot) -> Self {
        let mut take = |quantity| {
            slot.remove(quantity)
                .filter(|series| !series.is_blank() && !series.group.summed)
        };
        Self {
            survivors: take(Quantity::Survivors),
            years_lived: take(Quantity::YearsLived),
            // Some files repeat life expectancy at birth on every row.
            expectancies: take(Quantity::Expectancies)
                .filter(|series| could_be_expectancies(series) && mostly_falls(series)),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.survivors.is_none() && self.expectancies.is_none()
    }

    /// The years left to those who reach a table's last group. Its L is all of them if nobody
    /// outlives the group, or if that is more than the group could hold.
    pub(super) fn years_left(&self, age: AgeGroup, period: Period, is_final: bool) -> Option<f64> {
        let survivors = at(&self.survivors, age, period).filter(|&alive| alive > 0.0);
        let lived = at(&self.years_lived, age, period)
            .zip(survivors)
            .map(|(years, alive)| years / alive);
        let years = match (at(&self.expectancies, age, period), lived) {
            (Some(printed), Some(lived))
                if (printed - lived).abs() < ROUNDING && survivors >= Some(ENOUGH_SURVIVORS) =>
            {
                lived
            }
            (Some(printed), _) => printed,
            (None, lived) => {
                lived.filter(|&lived| is_final || lived > f64::from(age.width.unwrap_or(0)))?
            }
        };
        (years > 0.0).then_some(years)
    }

    /// m = q l / L, if that L is one that the group's survivors and deaths could have lived.
    pub(super) fn central_rate(
        &self,
        age: AgeGroup,
        period: Period,
        probability: f64,
    ) -> Option<f64> {
        let survivors =
            at(&self.survivors, age, period).filter(|&alive| alive >= ENOUGH_SURVIVORS)?;
        let lived = at(&self.years_lived, age, period)? / survivors;
        let most = f64::from(age.width?);
        (most * (1.0 - probability) < lived && lived < most).then(|| probability / lived)
    }

    /// A warning on the life expectancy that is furthest from the printed one, if it is too far.
    pub(super) fn check(&self, table: &Mortality) -> Option<Message> {
        let printed = self.expectancies.as_ref()?;
        let are_whole = printed
            .values
            .iter()
            .all(|years| years.is_nan() || years.fract() == 0.0);
        let mut widest = if are_whole {
            TOLERANCE_IF_WHOLE
        } else {
            TOLERANCE
        };
        let mut worst = None;
        for &period in table.periods() {
            let Ok(life) = LifeTables::new().for_year(table, period.start) else {
                continue;
            };
            let fewest = LEAST_SHARE_COMPARED * life.survivors[0];
            for x in (0..life.ages.len()).take_while(|&x| life.survivors[x] >= fewest) {
                let (age, ours) = (life.ages[x], life.expectancy[x]);
                if let Some(theirs) = at(&self.expectancies, age, period)
                    && (ours - theirs).abs() > widest
                {
                    widest = (ours - theirs).abs();
                    worst = Some((age.start, period, ours, theirs));
                }
            }
        }
        let (age, period, ours, theirs) = worst?;
        let when = period.when();
        let warning = Message::warning(format!(
            "{}: life expectancy at age {age}{when} is {ours:.2} from the rates as read, but the \
             file prints {theirs:.2}.",
            table.name()
        ));
        Some(warning.with_remedy(
            "Check that the right column was read, in the right unit. Wide age groups can also \
             explain a few tenths of a year.",
        ))
    }
}

/// The number for the group that starts with this one, if there is one.
pub(super) fn at(series: &Option<Series>, age: AgeGroup, period: Period) -> Option<f64> {
    let series = series.as_ref()?;
    let x = series
        .ages
        .binary_search_by_key(&age.start, |own| own.start)
        .ok()?;
    let t = series.periods.binary_search(&period).ok()?;
    Some(series.values[(x, t)]).filter(|value| !value.is_nan())
}
