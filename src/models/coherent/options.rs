//! The Li-Lee model's options.

use crate::data::{Mortality, Zeros};
use crate::models::lee_carter::JumpOff;

pub(super) const NAME: &str = "li-lee";

/// Li and Lee's model for a group of populations or sexes.
///
/// ```text
/// log m(i, x, t) = a(i, x) + B(x) K(t) + b(i, x) k(i, t) + error
/// ```
///
/// m is member i's death rate at age x in period t, and a(i, x) the mean of its logarithm. B and K
/// are the Lee-Carter component of the whole group, and K is a random walk with drift. b and k are
/// the first component of what that leaves in each member. Each k is a stationary AR(1), so the
/// ratios between members settle instead of growing without end.
///
/// | Option | Default |
/// |---|---|
/// | [`jump_off`](Self::jump_off) | [`JumpOff::Fitted`] |
/// | [`zeros`](Self::zeros) | [`Zeros::Refuse`] |
/// | [`alongside`](Self::alongside) | No other tables |
///
/// # Errors
/// See [`fit`](Self::fit).
///
/// # Reference
/// Li and Lee (2005), "Coherent mortality forecasts for a group of populations: an extension of the
/// Lee-Carter method", *Demography* 42.
///
/// # Example
/// ```
/// use graunt::prelude::*;
/// let denmark = graunt::read::bundled("denmark")?.map(&|table| table.abridge(95))?;
/// let fit = LiLee::new().fit(denmark.tables())?;
/// assert_eq!(fit.forecast(Outlook::new(20))?.len(), 2);
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LiLee {
    pub(super) zeros: Zeros,
    pub(super) jump_off: JumpOff,
    pub(super) companions: Vec<Mortality>,
}

impl LiLee {
    /// From the fitted rates; zeros are refused.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets what is done with zero and missing rates.
    pub fn zeros(self, zeros: Zeros) -> Self {
        Self { zeros, ..self }
    }

    /// Sets the rates that a forecast starts from.
    pub fn jump_off(self, jump_off: JumpOff) -> Self {
        Self { jump_off, ..self }
    }

    /// The group, for use as a [`Forecaster`](crate::forecast::Forecaster) of any one member. The others are cut to that one's
    /// years before the fit, so a backtest's future can't reach it through them.
    pub fn alongside(self, group: &[Mortality]) -> Self {
        Self {
            companions: group.to_vec(),
            ..self
        }
    }
}
