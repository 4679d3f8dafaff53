//! The years lived in an age group by those who die in it, which link rates to probabilities.

use super::{AgeGroup, Sex};
use serde::{Deserialize, Serialize};

/// The rule for the part of their first year that infants who die have lived.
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
    pub(crate) lived_by_dying: f64,
    pub(crate) probability: f64,
    pub(crate) lived: f64,
}

impl Separation {
    pub(crate) fn usual(sex: Sex) -> Self {
        Self {
            rule: InfantRule::default(),
            sex,
        }
    }

    fn by_sex(self, female: f64, male: f64) -> f64 {
        match self.sex {
            Sex::Female => female,
            Sex::Male => male,
            Sex::Total => 0.5 * (female + male),
        }
    }

    fn infant(self, m: f64) -> f64 {
        let pieces = |limits: [f64; 2], values: [f64; 3]| {
            values[limits.iter().filter(|&&limit| m >= limit).count()]
        };
        match self.rule {
            InfantRule::AndreevKingkade => self.by_sex(
                pieces(
                    [0.01724, 0.06891],
                    [0.14903 - 2.05527 * m, 0.04667 + 3.88089 * m, 0.31411],
                ),
                pieces(
                    [0.02300, 0.08307],
                    [0.14929 - 1.99545 * m, 0.02832 + 3.26021 * m, 0.29915],
                ),
            ),
            InfantRule::CoaleDemeny if m < 0.107 => self.by_sex(0.053 + 2.8 * m, 0.045 + 2.684 * m),
            InfantRule::CoaleDemeny => self.by_sex(0.35, 0.33),
        }
    }

    /// For a closed group. `infant_rate` is the rate at age 0, or zero if the table lacks it.
    fn lived_by_dying(self, start: u32, width: u32, infant_rate: f64) -> f64 {
        match (start, width) {
            (0, 1) => self.infant(infant_rate),
            (1, 4) if infant_rate < 0.107 => {
                self.by_sex(1.522 - 1.518 * infant_rate, 1.651 - 2.816 * infant_rate)
            }
            (1, 4) => self.by_sex(1.361, 1.352),
            (_, 1) => 0.5,
            // Most deaths in a wide first group are infants'.
            (0, _) => 0.15 * f64::from(width),
            _ => 0.52 * f64::from(width),
        }
    }

    /// Where q would pass 1 it is capped, and those who die live 1/m, so that m = d/L still holds.
    pub(crate) fn passage(self, age: AgeGroup, rate: f64, infant_rate: f64) -> Passage {
        if let Some(width) = age.width {
            let (n, a) = (
                f64::from(width),
                self.lived_by_dying(age.start, width, infant_rate),
            );
            let lived = n / (1.0 + (n - a) * rate);
            if rate.is_nan() || a * rate < 1.0 {
                return Passage {
                    lived_by_dying: a,
                    probability: lived * rate,
                    lived,
                };
            }
        }
        Passage {
            lived_by_dying: 1.0 / rate,
            probability: 1.0,
            lived: 1.0 / rate,
        }
    }

    pub(crate) fn passages(self, ages: &[AgeGroup], rates: &[f64]) -> Vec<Passage> {
        let infant_rate = infant_rate(ages, rates);
        ages.iter()
            .zip(rates)
            .map(|(&age, &rate)| self.passage(age, rate, infant_rate))
            .collect()
    }

    /// The inverse of [`Self::passages`]. An open group's probability is 1 and gives no rate.
    pub(crate) fn rates(self, ages: &[AgeGroup], probabilities: &[f64]) -> Vec<f64> {
        let rate = |age: AgeGroup, q: f64, infant_rate: f64| {
            age.width.map_or(f64::NAN, |n| {
                q / (f64::from(n)
                    - (f64::from(n) - self.lived_by_dying(age.start, n, infant_rate)) * q)
            })
        };
        let first = infant_rate(ages, probabilities);
        let infant_rate = (0..20).fold(first, |m, _| rate(AgeGroup::new(0, 1), first, m));
        ages.iter()
            .zip(probabilities)
            .map(|(&age, &q)| rate(age, q, infant_rate))
            .collect()
    }

    /// The life table's person-years in each group, for one person entering the first.
    pub(crate) fn person_years(self, ages: &[AgeGroup], rates: &[f64]) -> Vec<f64> {
        let mut alive = 1.0;
        let step = |passage: Passage| {
            let lived = if alive == 0.0 {
                0.0
            } else {
                alive * passage.lived
            };
            alive = if alive == 0.0 {
                0.0
            } else {
                alive * (1.0 - passage.probability)
            };
            lived
        };
        self.passages(ages, rates).into_iter().map(step).collect()
    }
}

fn infant_rate(ages: &[AgeGroup], rates: &[f64]) -> f64 {
    if ages[0] == AgeGroup::new(0, 1) && !rates[0].is_nan() {
        rates[0]
    } else {
        0.0
    }
}
