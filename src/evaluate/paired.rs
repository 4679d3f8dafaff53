//! Whether one method's gain over another is larger than chance.

use crate::numeric::summary::{mean, variance};
use crate::{Error, Result, numeric::linalg::difference};
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The paired t-test. It takes the pairs as independent; countries that share their winters aren't
/// quite, so its p-value errs on the small side.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PairedTest {
    /// The mean of first less second.
    pub mean_difference: f64,
    /// The pairs in which the first is lower.
    pub wins: usize,
    /// The number of pairs.
    pub pairs: usize,
    /// The two-sided p-value.
    pub p_value: f64,
}

impl PairedTest {
    /// Compares two methods' errors on the same two or more populations.
    pub fn new(first: &[f64], second: &[f64]) -> Result<Self> {
        let gaps = difference(first, second);
        let usable = first.len() == second.len() && gaps.iter().all(|gap| gap.is_finite());
        let law = StudentsT::new(0.0, 1.0, gaps.len() as f64 - 1.0)
            .ok()
            .filter(|_| usable);
        let law = law.ok_or_else(|| {
            Error::data(
                "paired test",
                "the two lists differ in length, are too short or aren't finite",
                "Give two or more pairs of numbers",
            )
        })?;
        let t = mean(&gaps).abs() / (variance(&gaps) / gaps.len() as f64).sqrt();
        let p_value = if t.is_nan() { 1.0 } else { 2.0 * law.sf(t) };
        Ok(Self {
            mean_difference: mean(&gaps),
            wins: gaps.iter().filter(|&&gap| gap < 0.0).count(),
            pairs: gaps.len(),
            p_value,
        })
    }
}
