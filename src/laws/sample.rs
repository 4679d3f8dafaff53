//! The cells of one period that a law is fitted to.

use super::family::Family;
use super::likelihood::{Likelihood, Point};
use super::ranges::ranges;
use crate::data::law::Observation;
use crate::data::separation::Separation;
use crate::data::short_top::covered_ages;
use crate::data::{AgeGroup, Mortality};
use crate::message::{Message, Noted, abbreviated};
use crate::{Error, Result};

/// Without counts, the weights are the person-years of a life table of this many.
const RADIX: f64 = 100_000.0;
/// A law of all ages needs some below the first of these, and some from the second.
const END_OF_CHILDHOOD: u32 = 5;
const START_OF_AGEING: u32 = 40;
/// An open group with a smaller share of the deaths hardly moves a fit.
const NOTED_OPEN_SHARE: f64 = 0.01;
const AGES_NAMED: usize = 4;
pub(super) const MORE_DATA: &str =
    "Fit more ages, pool years with `pool_periods`, or choose a simpler law";

pub(super) struct Sample {
    pub(super) family: Family,
    pub(super) cells: Vec<Observation>,
    /// What was assumed or left out.
    pub(super) notes: Vec<Message>,
    place: String,
}

impl Sample {
    /// The usable cells of column `t`.
    pub(super) fn new(family: Family, data: &Mortality, t: usize) -> Result<Self> {
        let mut sample = Self {
            family,
            cells: Vec::new(),
            notes: Vec::new(),
            place: data.column_name(t),
        };
        let ages = covered_ages(data.ages(), &data.messages());
        let (deaths, exposure) = match data.counts() {
            Ok((deaths, exposure)) => (deaths.column(t).to_vec(), exposure.column(t).to_vec()),
            Err(_) => {
                sample.notes.push(Message::note(
                    "There are no deaths and exposures, so the law is fitted with the life \
                     table's person-years as weights, and has no standard errors or intervals.",
                ));
                life_table_counts(data, &ages, t)
            }
        };
        let mut left_out = Vec::new();
        for ((age, deaths), exposure) in ages.into_iter().zip(deaths).zip(exposure) {
            if exposure > 0.0 && (deaths + exposure).is_finite() {
                sample.cells.push(Observation {
                    age,
                    deaths,
                    exposure,
                });
            } else if deaths != 0.0 || exposure != 0.0 {
                left_out.push(age);
            }
        }
        if !left_out.is_empty() {
            let ages = abbreviated(left_out, AGES_NAMED);
            let note = format!("The law's fit leaves out ages that have no rate: {ages}.");
            sample.notes.push(Message::note(note));
        }
        sample.check()?;
        sample.note_open_group();
        Ok(sample)
    }

    pub(super) fn likelihood(&self) -> Likelihood<'_> {
        Likelihood {
            family: self.family,
            cells: &self.cells,
        }
    }

    pub(super) fn maximum(&self) -> Result<Point> {
        let best = self.likelihood().maximum();
        if best.deviance.is_finite() {
            return Ok(best);
        }
        Err(self.error(
            format!("the {} law overflows at these ages", self.family),
            "Give ages in years, and keep those of people with `select_ages`",
        ))
    }

    /// Warns of a search that didn't converge, and of parameters at an end of their ranges.
    pub(super) fn warnings(&self, best: &Point) -> Vec<Message> {
        let family = self.family;
        let mut warnings = Vec::new();
        if !best.converged {
            let warning = Message::warning(format!(
                "The search for the {family} law had not converged, so its parameters may be far \
                 from the best."
            ));
            warnings.push(warning.with_remedy(format!("{MORE_DATA}.")));
        }
        let mut at_ends = Vec::new();
        let named = family.parameter_names().iter().zip(best.parameters);
        for ((name, value), range) in named.zip(ranges(family)) {
            if range.is_end(value) {
                at_ends.push(format!("{name} = {value:?}"));
            }
        }
        if !at_ends.is_empty() {
            let warning = Message::warning(format!(
                "The best {family} law is on the boundary of the range searched, with {}. The \
                 data lack a shape that the law describes, or are too few to show it.",
                at_ends.join(", ")
            ));
            warnings.push(warning.with_remedy(format!("{MORE_DATA}.")));
        }
        warnings
    }

    fn check(&self) -> Result<()> {
        let (family, size, count) = (self.family, self.family.size(), self.cells.len());
        if count < size {
            let problem = format!(
                "the {family} law has {size} parameters, and only {count} age group(s) have data"
            );
            return Err(self.error(problem, "Fit more ages, or choose a simpler law"));
        }
        if self.cells.iter().filter(|cell| cell.deaths > 0.0).count() < 2 {
            return Err(self.error(
                "fewer than two of the fitted age groups have deaths",
                "Fit more ages, or pool years with `pool_periods`",
            ));
        }
        let (youngest, oldest) = (self.cells[0].age, self.cells[count - 1].age);
        let spans_life = youngest.start < END_OF_CHILDHOOD && oldest.start >= START_OF_AGEING;
        if matches!(family, Family::Siler | Family::HeligmanPollard) && !spans_life {
            return Err(self.error(
                format!(
                    "the {family} law needs ages from under {END_OF_CHILDHOOD} to \
                     {START_OF_AGEING} or more, and the data run from {youngest} to {oldest}"
                ),
                "Fit all ages, or choose the Gompertz, Makeham or Kannisto law",
            ));
        }
        Ok(())
    }

    fn note_open_group(&mut self) {
        let deaths: f64 = self.cells.iter().map(|cell| cell.deaths).sum();
        let last = &self.cells[self.cells.len() - 1];
        if last.age.width.is_none() && last.deaths >= NOTED_OPEN_SHARE * deaths {
            self.notes.push(Message::note(format!(
                "The law's fit takes those aged {} to be spread over ages as in its own life table.",
                last.age
            )));
        }
    }

    fn error(&self, problem: impl std::fmt::Display, remedy: &str) -> Error {
        Error::data(&self.place, problem, remedy)
    }
}

/// The deaths and person-years of column `t`'s life table. Nobody dies where a rate is missing.
fn life_table_counts(data: &Mortality, ages: &[AgeGroup], t: usize) -> (Vec<f64>, Vec<f64>) {
    let rates = data.rates().column(t);
    let known: Vec<f64> = rates.iter().map(|rate| rate.max(0.0)).collect();
    let shares = Separation::usual(data.sex()).person_years(ages, &known);
    let years: Vec<f64> = shares.iter().map(|share| RADIX * share).collect();
    let deaths = rates.iter().zip(&years).map(|(rate, years)| rate * years);
    (deaths.collect(), years)
}
