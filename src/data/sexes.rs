//! Making one table of the two sexes.

use super::counts::Counts;
use super::labels::Sex;
use super::mortality::Mortality;
use super::separation::Separation;
use crate::Result;
use crate::message::Noted;
use ndarray::{Array1, Array2, Zip};

const BOYS_PER_GIRL: f64 = 1.05;
/// Stands for a zero or missing rate in a weight, so that an open group's 1 / m is finite.
const LEAST_RATE: f64 = 1e-9;

impl Mortality {
    /// Both sexes together, with the messages of both.
    ///
    /// Deaths and exposures are added. Without them, a note says that each cell's rate is
    ///
    /// ```text
    /// (L_f m_f + 1.05 L_m m_m) / (L_f + 1.05 L_m)
    /// ```
    ///
    /// where m is each sex's rate and L the person-years of its life table for that period, with
    /// 105 boys born to 100 girls.
    ///
    /// # Errors
    /// If the tables are not a female and a male one with the same ages, periods and basis, or
    /// only one of them has counts.
    pub fn combine_sexes(female: &Self, male: &Self) -> Result<Self> {
        if female.sex != Sex::Female || male.sex != Sex::Male || !female.is_laid_out_like(male) {
            return Err(female.error(
                format!("it can't be combined with {}", male.name()),
                "Pass a female and a male table with the same ages and periods",
            ));
        }
        let mut both = match (&female.counts, &male.counts) {
            (Some(women), Some(men)) => female.with_counts(Counts {
                deaths: &women.deaths + &men.deaths,
                exposure: &women.exposure + &men.exposure,
            }),
            _ => female.with_rates(weighted_rates(female, male)),
        };
        both.sex = Sex::Total;
        both = both.with_messages(male.messages());
        if both.counts.is_none() {
            both = both.noting(
                "The sexes were combined with life-table weights, as there are no exposures.",
            );
        }
        Ok(both)
    }

    fn is_laid_out_like(&self, other: &Self) -> bool {
        self.ages == other.ages
            && self.periods == other.periods
            && self.basis == other.basis
            && self.counts.is_some() == other.counts.is_some()
    }

    /// Each period's life-table person-years, with missing rates counted as no deaths.
    pub(crate) fn stationary_population(&self) -> Array2<f64> {
        let mut lived = self.rates.mapv(|rate| rate.max(LEAST_RATE));
        for mut column in lived.columns_mut() {
            let years = Separation::usual(self.sex).person_years(&self.ages, &column.to_vec());
            column.assign(&Array1::from(years));
        }
        lived
    }
}

fn weighted_rates(female: &Mortality, male: &Mortality) -> Array2<f64> {
    let women = female.stationary_population();
    let men = male.stationary_population() * BOYS_PER_GIRL;
    Zip::from(&female.rates)
        .and(&male.rates)
        .and(&women)
        .and(&men)
        .map_collect(|&female_rate, &male_rate, &women, &men| {
            if women + men > 0.0 {
                (female_rate * women + male_rate * men) / (women + men)
            } else {
                // Neither life table reaches this age.
                0.5 * (female_rate + male_rate)
            }
        })
}
