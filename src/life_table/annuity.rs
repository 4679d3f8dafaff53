//! An annuity's terms, and its value on one schedule of rates.

use crate::data::AgeGroup;
use crate::data::separation::Separation;
use crate::{Error, Result};
use std::ops::Range;

/// Beyond these, a rate of interest is nearly always a percentage passed by mistake.
const INTEREST_RATES: Range<f64> = -0.2..1.0;

/// When in each year an annuity pays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Payments {
    /// At the start: an annuity-due.
    #[default]
    InAdvance,
    /// At the end: an immediate annuity.
    InArrears,
}

/// A payment of 1 a year while its holder lives. [`Cohort::annuity`] gives its expected present
/// value:
///
/// ```text
/// Σ p(k) / (1 + i)^k     over k = f, ..., f + n - 1
/// p(k) = (1 - q(x)) (1 - q(x + 1)) ... (1 - q(x + k - 1))
/// ```
///
/// Here i is the rate of interest, x the holder's age, q the chance of dying within a year, and n
/// the term. The first payment is at time f: the years deferred, plus 1 if it pays in arrears.
/// The open group's rate gives q at all its ages.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | `interest`, in [`new`](Self::new) | none | -0.2 to below 1 |
/// | [`payments`](Self::payments) | in advance | any [`Payments`] |
/// | [`deferred`](Self::deferred) | 0 years | any |
/// | [`term`](Self::term) | for life | any |
///
/// # Errors
/// The interest is checked when the annuity is valued: see [`Cohort::annuity`].
///
/// # References
/// Dickson, Hardy and Waters (2020). *Actuarial Mathematics for Life Contingent Risks*, third
/// edition, chapter 5. Cambridge University Press.
///
/// [`Cohort::annuity`]: crate::life_table::Cohort::annuity
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Annuity {
    interest: f64,
    payments: Payments,
    deferral: usize,
    term: Option<usize>,
}

impl Annuity {
    /// For life, in advance, from now, discounted at `interest` a year (0.03 for 3%).
    pub fn new(interest: f64) -> Self {
        Self {
            interest,
            payments: Payments::InAdvance,
            deferral: 0,
            term: None,
        }
    }

    /// Sets when in the year it pays.
    pub fn payments(self, payments: Payments) -> Self {
        Self { payments, ..self }
    }

    /// Starts after this many years.
    pub fn deferred(self, deferral: usize) -> Self {
        Self { deferral, ..self }
    }

    /// Makes at most this many payments.
    pub fn term(self, years: usize) -> Self {
        Self {
            term: Some(years),
            ..self
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        if INTEREST_RATES.contains(&self.interest) {
            return Ok(());
        }
        let Range { start, end } = INTEREST_RATES;
        Err(Error::setting(
            "The interest rate",
            self.interest,
            format!("Give a fraction from {start} to below {end}, such as 0.03 for 3%"),
        ))
    }

    /// The expected present value, from the rates at single ages from the holder's on.
    pub(super) fn value(&self, separation: Separation, ages: &[AgeGroup], rates: &[f64]) -> f64 {
        let times = self.payment_times();
        // The open group is taken a year at a time, like the rest.
        let single_ages: Vec<_> = ages.iter().map(|age| AgeGroup::new(age.start, 1)).collect();

        let mut total = 0.0;
        // p(k) / (1 + i)^k, and the factor that takes it one year on.
        let mut worth = 1.0;
        let mut factor = 1.0;
        for (k, passage) in separation.passages(&single_ages, rates).iter().enumerate() {
            if times.contains(&k) {
                total += worth;
            }
            factor = (1.0 - passage.probability) / (1.0 + self.interest);
            worth *= factor;
        }

        // The last factor holds for ever, so the later payments are a geometric series.
        let from = times.start.saturating_sub(ages.len());
        let to = times.end.saturating_sub(ages.len());
        total + worth * geometric_sum(factor, from as f64, to as f64)
    }

    /// The years from now at which it pays, if the holder lives.
    fn payment_times(&self) -> Range<usize> {
        let first = match self.payments {
            Payments::InAdvance => self.deferral,
            Payments::InArrears => self.deferral.saturating_add(1),
        };
        match self.term {
            Some(term) => first..first.saturating_add(term),
            None => first..usize::MAX,
        }
    }
}

/// Σ ratio^k over k = from, ..., to - 1.
fn geometric_sum(ratio: f64, from: f64, to: f64) -> f64 {
    if ratio == 1.0 {
        to - from
    } else {
        (ratio.powf(from) - ratio.powf(to)) / (1.0 - ratio)
    }
}
