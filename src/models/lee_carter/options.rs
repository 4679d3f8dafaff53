//! The Lee-Carter model's options.

use crate::data::{InfantRule, Zeros};
use crate::series::IndexModel;
use serde::{Deserialize, Serialize};

pub(super) const NAME: &str = "lee-carter";

/// What each year's index is refitted to match, after the decomposition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Adjust {
    /// Nothing.
    #[default]
    None,
    /// Total deaths (R's `dt`).
    Deaths,
    /// Deaths by age, by Poisson likelihood (R's `dxt`).
    DeathsByAge,
    /// Life expectancy at the first age (R's `e0`).
    LifeExpectancy,
}

/// The rates that a forecast starts from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum JumpOff {
    /// The last year's fitted rates.
    #[default]
    Fitted,
    /// The last year's observed rates.
    Observed,
}

/// Lee and Carter's model, fitted by singular value decomposition.
///
/// ```text
/// log m(x, t) = a(x) + b(x) k(t) + error,      k(t) = k(t - 1) + drift + step(t)
/// ```
///
/// m is the death rate at age x in period t, and a(x) the mean of its logarithm. The loadings b and
/// the index k are the first singular vectors of what is left, scaled so that Σb = 1. Further
/// components add terms like b(x) k(t), each with loadings of length 1.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | [`components`](Self::components) | 1 | To the number of ages, or of periods less one |
/// | [`adjust`](Self::adjust) | [`Adjust::None`] | Matching deaths needs counts |
/// | [`jump_off`](Self::jump_off) | [`JumpOff::Fitted`] | |
/// | [`index_model`](Self::index_model) | [`IndexModel::RandomWalk`] | |
/// | [`zeros`](Self::zeros) | [`Zeros::Refuse`] | |
/// | [`infant_rule`](Self::infant_rule) | [`InfantRule::AndreevKingkade`] | |
///
/// # Errors
/// See [`fit`](Self::fit).
///
/// # Reference
/// Lee and Carter (1992), "Modeling and forecasting U.S. mortality", *Journal of the American
/// Statistical Association* 87.
///
/// # Example
/// ```
/// use graunt::prelude::*;
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// let fit = LeeCarter::new().adjust(Adjust::Deaths).zeros(Zeros::HalfDeath).fit(&women)?;
/// assert!((fit.b().sum() - 1.0).abs() < 1e-12);
/// let forecast = fit.forecast(Outlook::new(10))?;
/// assert_eq!(forecast.periods[9].start, 2022);
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LeeCarter {
    pub(super) adjust: Adjust,
    pub(super) jump_off: JumpOff,
    pub(super) components: usize,
    pub(super) zeros: Zeros,
    pub(super) index_model: IndexModel,
    pub(super) infant_rule: InfantRule,
}

impl Default for LeeCarter {
    fn default() -> Self {
        Self {
            adjust: Adjust::None,
            jump_off: JumpOff::Fitted,
            components: 1,
            zeros: Zeros::Refuse,
            index_model: IndexModel::RandomWalk,
            infant_rule: InfantRule::default(),
        }
    }
}

impl LeeCarter {
    /// One component, unadjusted, a random walk from the fitted rates; zeros are refused.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets what the first index is refitted to match.
    pub fn adjust(self, adjust: Adjust) -> Self {
        Self { adjust, ..self }
    }

    /// Sets the rates that a forecast starts from.
    pub fn jump_off(self, jump_off: JumpOff) -> Self {
        Self { jump_off, ..self }
    }

    /// Sets the number of components, whose indices are forecast independently.
    pub fn components(self, components: usize) -> Self {
        Self { components, ..self }
    }

    /// Sets what is done with zero and missing rates.
    pub fn zeros(self, zeros: Zeros) -> Self {
        Self { zeros, ..self }
    }

    /// Sets the time-series model of the indices.
    pub fn index_model(self, index_model: IndexModel) -> Self {
        Self {
            index_model,
            ..self
        }
    }

    /// Sets the life tables' rule for [`Adjust::LifeExpectancy`].
    pub fn infant_rule(self, infant_rule: InfantRule) -> Self {
        Self {
            infant_rule,
            ..self
        }
    }
}
