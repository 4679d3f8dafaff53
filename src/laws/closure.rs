//! Closing a table: a law's rates in place of the oldest ages', and beyond them.

use super::family::Family;
use super::law::Law;
use super::sample::Sample;
use crate::data::short_top::{covered_ages, is_note};
use crate::data::{AgeGroup, Mortality};
use crate::message::{Message, Noted, abbreviated};
use crate::{Error, Result, limits};
use ndarray::Array2;

/// Between these ages, the law takes over at the first with few deaths.
const EARLIEST_REPLACED_AGE: u32 = 80;
pub(crate) const LATEST_REPLACED_AGE: u32 = 95;
pub(crate) const FEW_DEATHS: f64 = 100.0;
const USUAL_TOP: u32 = 110;
const OLDEST_TOP: u32 = 150;
/// A law of adult ages is fitted to at least this many years below the open group, and Makeham's
/// to more, for its constant to show.
const FITTED_YEARS: u32 = 20;
const MAKEHAM_YEARS: u32 = 50;
/// The width of new groups, in a table that is not by single ages.
const WIDE: u32 = 5;
/// Data that stop before this age say too little of the ages after.
const LEAST_TRUSTED_END: u32 = 75;
/// Fitted to fewer deaths than this, a law's slope is mostly chance.
const LEAST_TRUSTED_DEATHS: f64 = 50.0;
/// There is a warning if the law's deaths, at the ages that it replaces, differ from those seen by
/// more than this share and this many standard errors.
const TRUSTED_GAP: f64 = 0.1;
const STANDARD_ERRORS: f64 = 4.0;
const PERIODS_NAMED: usize = 3;

/// Closes a table with a law: fits it to each period, as [`LawModel`](super::LawModel) does, and
/// gives its [rates](Law::rate) to the oldest ages, up to a new open group.
///
/// The result has rates alone. Its new ages are single if the table's last closed group is, and
/// otherwise in fives. A period with no data stays missing.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | [`fitted_ages`](Self::fitted_ages) | Gompertz, Kannisto: from 80, or from 20 years before the closed groups end if that is younger. Makeham: from 50 years before then, or before 100. Siler, Heligman-Pollard: all. | whole groups |
/// | [`from_age`](Self::from_age) | the first age from 80 with at most 100 deaths, or a zero or missing rate; at the latest 95, or where the closed groups end | a group's first age, or that end |
/// | [`top`](Self::top) | 110, or that end if it is later | the same, or any later age to 150 |
///
/// There is a warning if a fit hasn't converged, is on a boundary or rests on under 50 deaths; if
/// the data stop before 75; or if the law misses the deaths at the ages it replaces by over 10%
/// and four standard errors.
///
/// ```
/// use graunt::prelude::*;
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// let short = women.select_years(2012, 2012)?.pool_top(90)?;
/// let closed = Closure::new(Family::Kannisto).top(120).close(&short)?;
/// assert_eq!(closed.ages().len(), 121);
/// # Ok::<(), graunt::Error>(())
/// ```
///
/// # References
/// Thatcher, Kannisto and Vaupel (1998). *The Force of Mortality at Ages 80 to 120*. Odense
/// University Press.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Closure {
    family: Family,
    fitted_ages: Option<(u32, u32)>,
    from_age: Option<u32>,
    top: Option<u32>,
}

impl Closure {
    /// With this law, and the default ages.
    pub fn new(family: Family) -> Self {
        Self {
            family,
            fitted_ages: None,
            from_age: None,
            top: None,
        }
    }

    /// Fits the groups from `first` to `last`, as [`Mortality::select_ages`] keeps them.
    pub fn fitted_ages(mut self, first: u32, last: u32) -> Self {
        self.fitted_ages = Some((first, last));
        self
    }

    /// Uses the law's rates from this age on.
    pub fn from_age(mut self, age: u32) -> Self {
        self.from_age = Some(age);
        self
    }

    /// Begins the new open group at this age.
    pub fn top(mut self, age: u32) -> Self {
        self.top = Some(age);
        self
    }

    /// The closed table.
    ///
    /// # Errors
    /// If an option is out of its range, or the law [can't be fitted](super::LawModel#errors) to a
    /// period that has data.
    pub fn close(&self, data: &Mortality) -> Result<Mortality> {
        let covered = covered_ages(data.ages(), &data.messages());
        let ages = self.closed_ages(data)?;
        let fitted = self.fitted_part(data)?;
        let mut rates = Array2::from_elem((ages.len(), data.periods().len()), f64::NAN);
        let mut first_ages = Vec::new();
        let mut found = Findings::default();
        for (t, period) in data.periods().iter().enumerate() {
            if data.rates().column(t).iter().all(|rate| rate.is_nan()) {
                continue;
            }
            let sample = Sample::new(self.family, &fitted, t).map_err(with_own_remedy)?;
            let best = sample.maximum()?;
            let law = Law::new(self.family, &best.parameters[..self.family.size()])?;
            let first_row = self.first_replaced_row(data, &ages, t)?;
            for (x, &age) in ages.iter().enumerate() {
                rates[[x, t]] = if x < first_row {
                    data.rates()[[x, t]]
                } else {
                    law.finite_rate(age)?
                };
            }
            first_ages.push(ages[first_row].start);
            let mut messages = [sample.notes.clone(), sample.warnings(&best)].concat();
            messages.extend(thin_data(&sample, data.deaths().is_some()));
            messages.extend(missed_deaths(&law, data, &covered, first_row, t));
            found.add(period.to_string(), messages);
        }

        let mut messages = data.messages();
        // The new open group is of all later ages, whatever the old one was.
        messages.retain(|message| !is_note(message));
        messages.extend(self.note(&fitted, &first_ages));
        messages.extend(found.messages(data));
        let (population, periods) = (data.population(), data.periods().to_vec());
        let closed = Mortality::from_rates(population, data.sex(), ages, periods, rates)?;
        Ok(closed.with_basis(data.basis()).with_messages(messages))
    }

    /// The table's closed groups below the top, then new ones, and the open group.
    fn closed_ages(&self, data: &Mortality) -> Result<Vec<AgeGroup>> {
        let end = end_of_closed_groups(data);
        let top = self.top.unwrap_or(USUAL_TOP.max(end));
        let youngest = data.ages()[0].start as usize;
        let oldest = OLDEST_TOP.max(end) as usize;
        limits::check_count("The top age", top as usize, youngest, oldest)?;
        if top < end && data.row_starting_at(top).is_none() {
            return Err(no_group_at(data, top));
        }
        let closed = data.ages().iter().filter(|age| age.width.is_some());
        let is_single = closed
            .clone()
            .next_back()
            .is_none_or(|age| age.width == Some(1));
        let mut starts: Vec<u32> = closed.map(|age| age.start).collect();
        starts.extend((end..top).step_by(if is_single { 1 } else { WIDE as usize }));
        starts.retain(|&start| start < top);
        starts.push(top);
        Ok(AgeGroup::from_starts(&starts))
    }

    fn fitted_part(&self, data: &Mortality) -> Result<Mortality> {
        if let Some((first, last)) = self.fitted_ages {
            return data.select_ages(first, last);
        }
        let end = end_of_closed_groups(data).min(EARLIEST_REPLACED_AGE + FITTED_YEARS);
        let youngest = match self.family {
            Family::Gompertz | Family::Kannisto => end.saturating_sub(FITTED_YEARS),
            Family::Makeham => end.saturating_sub(MAKEHAM_YEARS),
            Family::Siler | Family::HeligmanPollard => 0,
        };
        let later = data.ages().partition_point(|age| age.start <= youngest);
        let rows: Vec<usize> = (later.saturating_sub(1)..data.ages().len()).collect();
        Ok(data.take(ndarray::Axis(0), &rows))
    }

    /// The first of the new `ages` to take the law's rate in column `t`.
    fn first_replaced_row(&self, data: &Mortality, ages: &[AgeGroup], t: usize) -> Result<usize> {
        let end = end_of_closed_groups(data);
        let top_row = ages.len() - 1;
        let last_row = ages.partition_point(|age| age.start < end).min(top_row);
        let Some(first) = self.from_age else {
            let is_thin = |&x: &usize| {
                let has_many = data.deaths().is_none_or(|all| all[[x, t]] > FEW_DEATHS);
                let is_trusted = has_many && data.rates()[[x, t]] > 0.0;
                let age = ages[x].start;
                age >= LATEST_REPLACED_AGE || (age >= EARLIEST_REPLACED_AGE && !is_trusted)
            };
            return Ok((0..last_row).find(is_thin).unwrap_or(last_row));
        };
        let row = ages[..=last_row].iter().position(|age| age.start == first);
        row.ok_or_else(|| {
            let (youngest, oldest) = (ages[0].start, ages[last_row].start);
            data.error(
                format!("the law can't take over at age {first}"),
                format!(
                    "Give `Closure::from_age` an age from {youngest} to {oldest} at which a group \
                     begins"
                ),
            )
        })
    }

    /// Says what was replaced, and by what.
    fn note(&self, fitted: &Mortality, first_ages: &[u32]) -> Option<Message> {
        let (least, most) = (first_ages.iter().min()?, first_ages.iter().max()?);
        let from = if least == most {
            format!("from age {least}")
        } else {
            format!("from an age between {least} and {most}, by period,")
        };
        Some(Message::note(format!(
            "Rates {from} follow a {} law fitted to ages {} to {}. The closed table has rates alone.",
            self.family,
            fitted.ages()[0],
            fitted.oldest_group()
        )))
    }
}

/// The age at which the open group begins, or would.
fn end_of_closed_groups(data: &Mortality) -> u32 {
    let oldest = data.oldest_group();
    oldest.end().unwrap_or(oldest.start)
}

fn no_group_at(data: &Mortality, age: u32) -> Error {
    data.error(
        format!("no age group begins at {age}"),
        format!("Choose among {}, or a later age", data.age_summary()),
    )
}

/// Says how a closure's fitted ages are chosen.
fn with_own_remedy(error: Error) -> Error {
    match error {
        Error::Data {
            place,
            problem,
            remedy,
        } => {
            let remedy = format!("{remedy}. `Closure::fitted_ages` sets the ages");
            Error::data(place, problem, remedy)
        }
        other => other,
    }
}

fn thin_data(sample: &Sample, has_counts: bool) -> Vec<Message> {
    let mut warnings = Vec::new();
    let oldest = sample.cells[sample.cells.len() - 1].age;
    if oldest.end().unwrap_or(oldest.start) < LEAST_TRUSTED_END {
        warnings.push(Message::warning(format!(
            "The law is carried on from data that stop at {oldest}, so life expectancy may be out \
             by a year or more."
        )));
    }
    let deaths: f64 = sample.cells.iter().map(|cell| cell.deaths).sum();
    if has_counts && deaths < LEAST_TRUSTED_DEATHS {
        let warning = Message::warning(format!(
            "The law rests on under {LEAST_TRUSTED_DEATHS} deaths, so the oldest rates may be far out."
        ));
        let remedy =
            "Fit more ages with `Closure::fitted_ages`, or pool years with `pool_periods`.";
        warnings.push(warning.with_remedy(remedy));
    }
    warnings
}

/// Warns if the law is far from the deaths that were seen in column `t`, from `first_row` on.
fn missed_deaths(
    law: &Law,
    data: &Mortality,
    ages: &[AgeGroup],
    first_row: usize,
    t: usize,
) -> Option<Message> {
    let (deaths, exposure) = data.counts().ok()?;
    let (mut seen, mut expected) = (0.0, 0.0);
    for (x, &age) in ages.iter().enumerate().skip(first_row) {
        if !data.rates()[[x, t]].is_nan() {
            seen += deaths[[x, t]];
            expected += exposure[[x, t]] * law.rate(age);
        }
    }
    let allowed = (TRUSTED_GAP * seen).max(STANDARD_ERRORS * expected.sqrt());
    ((seen - expected).abs() > allowed).then(|| {
        let warning = Message::warning(format!(
            "The {} law misses the deaths at the ages that it replaces by over {}%.",
            law.family(),
            100.0 * TRUSTED_GAP
        ));
        warning.with_remedy(
            "Unless those data are at fault, choose another law, or older ages with \
             `Closure::fitted_ages`.",
        )
    })
}

/// Each message of the periods' fits, with the periods that gave it.
#[derive(Default)]
struct Findings(Vec<(Message, Vec<String>)>);

impl Findings {
    fn add(&mut self, period: String, messages: Vec<Message>) {
        for message in messages {
            match self.0.iter_mut().find(|(known, _)| *known == message) {
                Some((_, periods)) => periods.push(period.clone()),
                None => self.0.push((message, vec![period.clone()])),
            }
        }
    }

    /// A warning names its table and its periods.
    fn messages(self, data: &Mortality) -> impl Iterator<Item = Message> {
        self.0.into_iter().map(|(message, periods)| {
            if !message.is_warning() {
                return message;
            }
            if !data.periods()[0].is_known() {
                return message.about(&data.name());
            }
            let periods = abbreviated(periods, PERIODS_NAMED);
            message.about(&format!("{} in {periods}", data.name()))
        })
    }
}
