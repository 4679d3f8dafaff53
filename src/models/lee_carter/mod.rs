//! Lee and Carter's model by singular value decomposition: log m(x, t) = a(x) + b(x) k(t).

mod adjust;
mod fitted;

pub use fitted::{Component, LeeCarterFit};

use crate::data::{InfantRule, Mortality, Zeros};
use crate::numeric::linalg::{self, centre_rows, row_means};
use crate::series::IndexModel;
use crate::{Result, limits};
use ndarray::{Array1, Array2};
use ndarray_linalg::{JobSvd, SVDDC};
use serde::{Deserialize, Serialize};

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

/// Options for the Lee-Carter model.
///
/// ```
/// use graunt::prelude::*;
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// let fit = LeeCarter::new().adjust(Adjust::Deaths).zeros(Zeros::HalfDeath).fit(&women)?;
/// assert!((fit.b().sum() - 1.0).abs() < 1e-12);
/// let forecast = fit.forecast(Outlook::new(10))?;
/// assert_eq!(forecast.periods[9].start, 2022);
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LeeCarter {
    adjust: Adjust,
    jump_off: JumpOff,
    components: usize,
    zeros: Zeros,
    index_model: IndexModel,
    infant_rule: InfantRule,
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

    /// Fits three or more evenly spaced periods.
    pub fn fit(&self, data: &Mortality) -> Result<LeeCarterFit> {
        data.check_series(3)?;
        limits::check_count(
            "The number of components",
            self.components,
            1,
            data.ages().len().min(data.periods().len() - 1),
        )?;
        let data = data.fill_zeros(self.zeros)?;
        let log_rates = data.rates().mapv(f64::ln);
        let a = row_means(log_rates.view());
        let mut components = decompose(&centre_rows(log_rates.view()), self.components)
            .map_err(|error| error.within(data.name()))?;
        components[0].k = adjust::index(self, &data, &a, &components)?;
        LeeCarterFit::new(self.clone(), data, a, components)
    }

    fn label(&self) -> String {
        "lee-carter".into()
    }
}

super::forecast_by_fitting!(LeeCarter);

/// The leading components of a matrix. The first's loadings sum to 1, unless they nearly cancel;
/// the others' have length 1.
pub(crate) fn decompose(matrix: &Array2<f64>, count: usize) -> Result<Vec<Component>> {
    linalg::single_threaded();
    let Ok((Some(left), values, Some(right))) = matrix.svddc(JobSvd::Some) else {
        return Err(linalg::singular());
    };
    let total = values.dot(&values);
    let component = |i: usize| {
        let sum = left.column(i).sum();
        let scale = if i == 0 && sum.abs() > 1e-6 {
            sum
        } else {
            sum.signum()
        };
        let (b, k): (Array1<f64>, Array1<f64>) =
            (&left.column(i) / scale, &right.row(i) * (values[i] * scale));
        Component {
            b,
            k,
            share: if total > 0.0 {
                values[i].powi(2) / total
            } else {
                0.0
            },
        }
    };
    Ok((0..count).map(component).collect())
}
