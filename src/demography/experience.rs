//! Actual against expected deaths, which is also indirect standardisation.

use super::alignment::SharedAges;
use super::gamma;
use crate::data::{AgeGroup, Mortality, Period, Sex};
use crate::message::{Carried, Message, Noted};
use crate::{Result, limits};
use ndarray::{Array2, ArrayView2, Axis};
use serde::{Deserialize, Serialize};

/// Sets a table's deaths against those that a reference's rates would give. Their ratio is the
/// actuary's A/E, and the epidemiologist's standardised mortality ratio.
///
/// ```text
/// actual = Σ D(x, t)      expected = Σ E(x, t) r(x, t)      ratio = actual / expected
/// interval = (χ²(α/2; 2 actual), χ²(1 - α/2; 2 actual + 2)) / (2 expected)
/// ```
///
/// Here D and E are the deaths and exposure in age group x and period t, and r the reference's
/// rate. χ²(p; k) is the chi-squared quantile with k degrees of freedom, and 1 - α the level. The
/// interval is Garwood's exact one for Poisson deaths, and takes the reference as free of error.
///
/// A reference of one period serves for all. Otherwise each period takes the reference's period
/// that holds it. Both tables are pooled into the finest age groups that they share. A cell whose
/// deaths or exposure is missing is left out, with a note.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | [`level`](Self::level) | 95 | from 1 to under 100 |
///
/// ```
/// use graunt::prelude::*;
/// let denmark = graunt::read::bundled("denmark")?;
/// let (men, women) = (denmark.table("DNK", Sex::Male)?, denmark.table("DNK", Sex::Female)?);
/// let experience = ActualToExpected::new().compare(&men, &women)?;
/// assert!(experience.total.lower > 1.4);
/// # Ok::<(), graunt::Error>(())
/// ```
///
/// # References
/// Garwood (1936). Fiducial limits for the Poisson distribution. *Biometrika* 28.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ActualToExpected {
    level: f64,
}

/// Actual and expected deaths in all, by period and by age. A period or an age with no expected
/// deaths has no ratio, and isn't listed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Experience {
    /// The population.
    pub population: String,
    /// The sex.
    pub sex: Sex,
    /// The reference's population and sex.
    pub reference: String,
    /// The intervals' level, per cent.
    pub level: f64,
    /// Over all ages and periods.
    pub total: DeathRatio,
    /// Over all ages.
    pub by_period: Vec<(Period, DeathRatio)>,
    /// Over all periods.
    pub by_age: Vec<(AgeGroup, DeathRatio)>,
    #[serde(default, skip_serializing_if = "Carried::is_empty")]
    messages: Carried,
}

/// Actual deaths over expected ones.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DeathRatio {
    /// The deaths observed.
    pub actual: f64,
    /// The deaths at the reference's rates.
    pub expected: f64,
    /// The first over the second.
    pub ratio: f64,
    /// The ratio's lower bound.
    pub lower: f64,
    /// Its upper bound.
    pub upper: f64,
}

impl Default for ActualToExpected {
    fn default() -> Self {
        Self { level: 95.0 }
    }
}

impl ActualToExpected {
    /// With 95% intervals.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the level, per cent.
    pub fn level(self, level: f64) -> Self {
        Self { level }
    }

    /// Compares `data`'s deaths with those at `reference`'s rates.
    ///
    /// # Errors
    /// - If `data` has no counts, or the level is not a percentage.
    /// - If the reference lacks one of its periods or ages, or a rate where it has exposure.
    /// - If no deaths are expected at all.
    pub fn compare(&self, data: &Mortality, reference: &Mortality) -> Result<Experience> {
        limits::check_level(self.level)?;
        let owner = format!("the reference, {}", reference.name());
        let mut shared = SharedAges::of(data, reference.ages(), &owner)?;
        let pooled = shared.pool(data)?;
        let (Some(deaths), Some(exposure)) = (pooled.deaths(), pooled.exposure()) else {
            let remedy = "Read the counts too, or compare rates with `Standard::standardise`";
            return Err(data.error("it has rates but no deaths and exposures", remedy));
        };
        let columns = matching_columns(data, reference)?;
        let rates = shared.pool(reference)?.rates().select(Axis(1), &columns);

        let mut actual = Array2::zeros(deaths.dim());
        let mut expected = Array2::zeros(deaths.dim());
        let mut missing = 0;
        for ((x, t), &years) in exposure.indexed_iter() {
            if years.is_nan() || deaths[[x, t]].is_nan() {
                missing += 1;
                continue;
            }
            actual[[x, t]] = deaths[[x, t]];
            if years > 0.0 {
                expected[[x, t]] = years * rates[[x, t]];
            }
            if !f64::is_finite(expected[[x, t]]) {
                let (age, period) = (shared.groups[x], reference.periods()[columns[t]]);
                return Err(reference.error(
                    format!("the reference has no rate at age {age}{}", period.when()),
                    "Pool the oldest ages with `pool_top`, or compare other ages or years with \
                     `select_ages` or `select_years`",
                ));
            }
        }
        if missing > 0 {
            shared.messages.push(Message::note(format!(
                "{missing} cell(s) with missing deaths or exposure are left out of both the actual \
                 and the expected deaths."
            )));
        }
        if shared.groups.len() < data.ages().len() {
            shared.messages.push(Message::note(format!(
                "The ages were pooled into the {} groups that the data share with {owner}.",
                shared.groups.len()
            )));
        }
        let Some(total) = self.ratio(actual.sum(), expected.sum()) else {
            let remedy = "Choose ages and years with exposure, and with deaths in the reference";
            return Err(data.error("no deaths are expected", remedy));
        };
        Ok(Experience {
            population: data.population_with_basis(),
            sex: data.sex(),
            reference: reference.name(),
            level: self.level,
            total,
            by_period: self.by_row(data.periods(), actual.t(), expected.t()),
            by_age: self.by_row(&shared.groups, actual.view(), expected.view()),
            messages: Carried::new(shared.messages),
        })
    }

    fn by_row<Label: Copy>(
        &self,
        labels: &[Label],
        actual: ArrayView2<f64>,
        expected: ArrayView2<f64>,
    ) -> Vec<(Label, DeathRatio)> {
        let mut rows = Vec::new();
        for (i, &label) in labels.iter().enumerate() {
            if let Some(ratio) = self.ratio(actual.row(i).sum(), expected.row(i).sum()) {
                rows.push((label, ratio));
            }
        }
        rows
    }

    fn ratio(&self, actual: f64, expected: f64) -> Option<DeathRatio> {
        let (fewest, most) = gamma::interval(actual, actual, 1.0, self.level);
        (expected > 0.0).then(|| DeathRatio {
            actual,
            expected,
            ratio: actual / expected,
            lower: fewest / expected,
            upper: most / expected,
        })
    }
}

/// The reference's column for each of the data's.
fn matching_columns(data: &Mortality, reference: &Mortality) -> Result<Vec<usize>> {
    if reference.periods().len() == 1 {
        return Ok(vec![0; data.periods().len()]);
    }
    let column = |period: &Period| {
        let holds = |own: &Period| own.contains(period.start) && own.contains(period.last());
        let found = reference.periods().iter().position(holds);
        let alike = found.filter(|_| data.basis() == reference.basis());
        alike.ok_or_else(|| {
            reference.error(
                format!(
                    "no period of the reference holds {period} of {}",
                    data.name()
                ),
                "Keep one period of the reference, or the years that both have, with \
                 `select_years`, or match their lengths with `pool_periods`",
            )
        })
    };
    data.periods().iter().map(column).collect()
}

impl Noted for Experience {
    fn messages(&self) -> Vec<Message> {
        self.messages.to_vec()
    }
}
