//! The years lived in an age group by those who die in it, which link rates to probabilities.
//!
//! The symbols are a life table's: n is a group's width, m its rate, q the chance of dying in it,
//! and a the years lived in it by those who do.

use super::labels::{AgeGroup, Sex};
use serde::{Deserialize, Serialize};

/// The infant rate from which Coale and Demeny's values of a are constant.
const HIGH_INFANT_RATE: f64 = 0.107;
/// The rise of the log hazard per year of age within a wide group: Reed and Merrell's value.
const SLOPE_WITHIN_GROUP: f64 = 0.096;
/// Greville's correction grows with the width without bound, so it stops at that of 25 years.
const GREATEST_SKEW: f64 = 0.2;
/// Nobody outlives a wide group with this cumulative hazard. Past it, q has too few digits left to
/// give the rate back.
const FATAL_HAZARD: f64 = 18.0;
/// Below this n m, rounding swamps the formula for a, which has all but reached its limit.
const NEGLIGIBLE_HAZARD: f64 = 1e-7;
/// a / n in a wide group from birth, most of whose deaths are infants'.
const SHARE_OF_FIRST_GROUP: f64 = 0.15;
/// Rounds of solving for the infant rate from its probability.
const INFANT_ROUNDS: usize = 20;

/// The rule for the part of their first year that infants who die have lived, a(0).
///
/// Each is piecewise linear in the infant rate m. Both sexes together take the mean of the two.
///
/// | Rule | Sex | a(0) |
/// |---|---|---|
/// | Andreev-Kingkade | female | 0.14903 - 2.05527 m below 0.01724, then |
/// | | | 0.04667 + 3.88089 m below 0.06891, then 0.31411 |
/// | | male | 0.14929 - 1.99545 m below 0.02300, then |
/// | | | 0.02832 + 3.26021 m below 0.08307, then 0.29915 |
/// | Coale-Demeny | female | 0.053 + 2.8 m below 0.107, then 0.35 |
/// | | male | 0.045 + 2.684 m below 0.107, then 0.33 |
///
/// # References
/// - Andreev and Kingkade (2015). Average age at death in infancy and infant mortality level:
///   reconsidering the Coale-Demeny formulas at current levels of low mortality. *Demographic
///   Research* 33.
/// - Coale and Demeny (1966). *Regional Model Life Tables and Stable Populations*.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum InfantRule {
    /// The Human Mortality Database's rule.
    #[default]
    AndreevKingkade,
    /// The older rule, which R's demography uses.
    CoaleDemeny,
}

/// The rule and the sex that together fix every group's years lived.
#[derive(Clone, Copy)]
pub(crate) struct Separation {
    pub(crate) rule: InfantRule,
    pub(crate) sex: Sex,
}

/// One age group of a life table, for each person who enters it.
#[derive(Clone, Copy)]
pub(crate) struct Passage {
    /// a
    pub(crate) lived_by_dying: f64,
    /// q
    pub(crate) probability: f64,
    /// L / l: the years lived in the group.
    pub(crate) lived: f64,
}

impl Passage {
    /// A group that nobody leaves alive. Each lives 1 / m, so that m = d / L still holds.
    fn fatal(rate: f64) -> Self {
        Self {
            lived_by_dying: 1.0 / rate,
            probability: 1.0,
            lived: 1.0 / rate,
        }
    }

    /// A wide group in which the hazard rises exponentially, by Greville's formula:
    /// -log(1 - q) = n m + s (n m)², where s is the [`skew`].
    fn wide(n: f64, rate: f64) -> Self {
        let level = n * rate;
        let hazard = level + skew(n) * level * level;
        if hazard >= FATAL_HAZARD {
            return Self::fatal(rate);
        }
        let probability = -(-hazard).exp_m1();
        let lived_by_dying = if level < NEGLIGIBLE_HAZARD {
            n * (0.5 + skew(n))
        } else {
            n + 1.0 / rate - n / probability
        };
        Self {
            lived_by_dying,
            probability,
            lived: n - (n - lived_by_dying) * probability,
        }
    }
}

impl Separation {
    /// With the default rule for infants.
    pub(crate) fn usual(sex: Sex) -> Self {
        Self {
            rule: InfantRule::default(),
            sex,
        }
    }

    /// q = n m / (1 + (n - a) m), capped at 1. A closed group's missing rate gives missing values.
    pub(crate) fn passage(self, age: AgeGroup, rate: f64, infant_rate: f64) -> Passage {
        let Some(width) = age.width else {
            return Passage::fatal(rate);
        };
        let n = f64::from(width);
        let Some(a) = self.lived_by_dying(age.start, width, infant_rate) else {
            return Passage::wide(n, rate);
        };
        // This is where q would reach 1.
        if a * rate >= 1.0 {
            return Passage::fatal(rate);
        }
        let lived = n / (1.0 + (n - a) * rate);
        Passage {
            lived_by_dying: a,
            probability: lived * rate,
            lived,
        }
    }

    /// A passage for each rate.
    pub(crate) fn passages(self, ages: &[AgeGroup], rates: &[f64]) -> Vec<Passage> {
        let infant_rate = value_for_infants(ages, rates);
        ages.iter()
            .zip(rates)
            .map(|(&age, &rate)| self.passage(age, rate, infant_rate))
            .collect()
    }

    /// The inverse of [`Self::passages`]. An open group's probability is 1 and gives no rate.
    pub(crate) fn rates(self, ages: &[AgeGroup], probabilities: &[f64]) -> Vec<f64> {
        // a(0) depends on the very rate that is sought, so iterate from m = q.
        let infant_probability = value_for_infants(ages, probabilities);
        let mut infant_rate = infant_probability;
        for _ in 0..INFANT_ROUNDS {
            infant_rate = self.rate(AgeGroup::new(0, 1), infant_probability, infant_rate);
        }
        ages.iter()
            .zip(probabilities)
            .map(|(&age, &probability)| self.rate(age, probability, infant_rate))
            .collect()
    }

    /// The life table's person-years in each group, for one person entering the first.
    pub(crate) fn person_years(self, ages: &[AgeGroup], rates: &[f64]) -> Vec<f64> {
        let passages = self.passages(ages, rates);
        let mut years = vec![0.0; passages.len()];
        let mut alive = 1.0;
        for (x, passage) in passages.iter().enumerate() {
            // Ages that nobody reaches have no years, even if their rates are missing.
            if alive == 0.0 {
                break;
            }
            years[x] = alive * passage.lived;
            alive *= 1.0 - passage.probability;
        }
        years
    }

    /// m = q / (n - (n - a) q)
    fn rate(self, age: AgeGroup, probability: f64, infant_rate: f64) -> f64 {
        let Some(width) = age.width else {
            return f64::NAN;
        };
        let n = f64::from(width);
        match self.lived_by_dying(age.start, width, infant_rate) {
            Some(a) => probability / (n - (n - a) * probability),
            None => wide_rate(n, probability),
        }
    }

    /// a, for a closed group where it doesn't follow the group's own rate. `infant_rate` is the
    /// rate at age 0, or zero if the table lacks it.
    fn lived_by_dying(self, start: u32, width: u32, infant_rate: f64) -> Option<f64> {
        match (start, width) {
            (0, 1) => Some(match self.rule {
                InfantRule::AndreevKingkade => self.andreev_kingkade_at_0(infant_rate),
                InfantRule::CoaleDemeny => self.coale_demeny_at_0(infant_rate),
            }),
            (1, 4) => Some(self.coale_demeny_at_1_to_4(infant_rate)),
            (_, 1) => Some(0.5),
            (0, _) => Some(SHARE_OF_FIRST_GROUP * f64::from(width)),
            _ => None,
        }
    }

    fn andreev_kingkade_at_0(self, m: f64) -> f64 {
        let female = if m < 0.01724 {
            0.14903 - 2.05527 * m
        } else if m < 0.06891 {
            0.04667 + 3.88089 * m
        } else {
            0.31411
        };
        let male = if m < 0.02300 {
            0.14929 - 1.99545 * m
        } else if m < 0.08307 {
            0.02832 + 3.26021 * m
        } else {
            0.29915
        };
        self.by_sex(female, male)
    }

    fn coale_demeny_at_0(self, m: f64) -> f64 {
        if m < HIGH_INFANT_RATE {
            self.by_sex(0.053 + 2.8 * m, 0.045 + 2.684 * m)
        } else {
            self.by_sex(0.35, 0.33)
        }
    }

    fn coale_demeny_at_1_to_4(self, infant_rate: f64) -> f64 {
        if infant_rate < HIGH_INFANT_RATE {
            self.by_sex(1.522 - 1.518 * infant_rate, 1.651 - 2.816 * infant_rate)
        } else {
            self.by_sex(1.361, 1.352)
        }
    }

    fn by_sex(self, female: f64, male: f64) -> f64 {
        match self.sex {
            Sex::Female => female,
            Sex::Male => male,
            Sex::Total => 0.5 * (female + male),
        }
    }
}

/// How far past the middle of a wide group its deaths fall while they are few, as a share of n.
fn skew(n: f64) -> f64 {
    (SLOPE_WITHIN_GROUP * n / 12.0).min(GREATEST_SKEW)
}

/// The inverse of [`Passage::wide`]: the positive root of its quadratic.
fn wide_rate(n: f64, probability: f64) -> f64 {
    let hazard = if probability == 1.0 {
        // Clear of the threshold, so that rounding can't bring back survivors.
        FATAL_HAZARD + 1.0
    } else {
        -(-probability).ln_1p()
    };
    2.0 * hazard / (n * (1.0 + (1.0 + 4.0 * skew(n) * hazard).sqrt()))
}

/// The first value if it is for age 0 alone and isn't missing, and otherwise zero.
fn value_for_infants(ages: &[AgeGroup], values: &[f64]) -> f64 {
    if ages[0] == AgeGroup::new(0, 1) && !values[0].is_nan() {
        values[0]
    } else {
        0.0
    }
}
