//! The two readings of the paper's sums.

use serde::{Deserialize, Serialize};

/// How the sums are taken.
///
/// | | `Invariant` | `Published` |
/// |---|---|---|
/// | Years in the sums | 4 to T | 3 to T; the final correction's from 4 |
/// | A lag is centred by | its mean over those years | its mean over all T, padded with zeros |
/// | The divisor n | T - 3 | T |
/// | The drift δ | (y(T) - y(1)) / (T - 1) | y(T) / T |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Form {
    /// Over years 4 to T with no padding, so that the rates' units and levels don't matter.
    #[default]
    Invariant,
    /// The reading that gives the paper's Table 1. It takes log rates to be zero before the data
    /// begin, and so nearly always rejects on real ones.
    Published,
}

/// The model looks two years back, and the final correction one more.
pub(super) const LONGEST_LAG: usize = 3;

impl Form {
    /// The first year in the sums, counted from zero.
    pub(super) fn first_year(self) -> usize {
        match self {
            Self::Invariant => LONGEST_LAG,
            Self::Published => LONGEST_LAG - 1,
        }
    }

    /// What stands for the paper's T in means, covariances and the statistic.
    pub(super) fn divisor(self, years: usize) -> f64 {
        match self {
            Self::Invariant => (years - LONGEST_LAG) as f64,
            Self::Published => years as f64,
        }
    }
}
