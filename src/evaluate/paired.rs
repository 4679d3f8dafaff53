//! Whether one method's gain over another is larger than chance.

use crate::message::{Message, Noted};
use crate::numeric::linalg::difference;
use crate::numeric::summary::{mean, variance};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The paired t-test.
///
/// ```text
/// t = mean(d) / √(s² / n),     s² = Σ (d - mean(d))² / (n - 1)
/// ```
///
/// Here d is the first value less the second in each of n pairs, and t is referred to Student's
/// distribution with n - 1 degrees of freedom. The test has no options.
///
/// It takes the pairs as independent. Countries that share their winters aren't quite, so its
/// p-value errs on the small side.
///
/// # References
/// Student (1908). The probable error of a mean. *Biometrika* 6.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PairedTest {
    /// The mean of first less second.
    pub mean_difference: f64,
    /// The pairs in which the first is lower.
    pub wins: usize,
    /// The number of pairs.
    pub pairs: usize,
    /// The two-sided p-value; 1 if every pair is a tie.
    pub p_value: f64,
}

impl PairedTest {
    /// Compares two methods' errors on the same populations.
    ///
    /// # Errors
    /// If the lists differ in length, have fewer than two values, or have one that isn't finite.
    pub fn new(first: &[f64], second: &[f64]) -> Result<Self> {
        let unusable = || {
            Error::data(
                "paired test",
                "the two lists differ in length, are too short or aren't finite",
                "Give two or more pairs of numbers",
            )
        };
        let gaps = difference(first, second);
        if first.len() != second.len() || gaps.iter().any(|gap| !gap.is_finite()) {
            return Err(unusable());
        }
        let n = gaps.len() as f64;
        // With fewer than two pairs there are no degrees of freedom, and so no distribution.
        let law = StudentsT::new(0.0, 1.0, n - 1.0).map_err(|_| unusable())?;

        let mean_difference = mean(&gaps);
        let t = mean_difference.abs() / (variance(&gaps) / n).sqrt();
        // All ties give 0 / 0.
        let p_value = if t.is_nan() { 1.0 } else { 2.0 * law.sf(t) };
        Ok(Self {
            mean_difference,
            wins: gaps.iter().filter(|&&gap| gap < 0.0).count(),
            pairs: gaps.len(),
            p_value,
        })
    }
}

/// The test is of plain numbers, which have no messages to pass on.
impl Noted for PairedTest {
    fn messages(&self) -> Vec<Message> {
        Vec::new()
    }
}
