//! Shang's forecasts of mortality improvement by static or dynamic principal components.

mod bootstrap;
mod covariance;
mod fitted;
mod improvement;

pub use covariance::{Bandwidth, LongRun};
pub use fitted::ImprovementFit;
pub use improvement::{apply_improvement, improvement_rates};

use crate::data::{Mortality, Zeros};
use crate::numeric::linalg::{eigen, row_means};
use crate::series::AutoArima;
use crate::smooth::Smoother;
use crate::{Error, Result, limits};
use ndarray::{Array1, Array2, Axis, s};
use serde::{Deserialize, Serialize};

/// The matrix whose eigenvectors are the components.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Components {
    /// The covariance within a year.
    Static,
    /// The long-run covariance, which adds that between nearby years.
    #[default]
    Dynamic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Method {
    LeeCarter,
    Uncentred,
    Functional,
}

/// Options for the paper's forecasters: three methods, each static or dynamic. All forecast the
/// scores by [`AutoArima`], start from the last observed rates, and bootstrap their intervals.
///
/// ```
/// use graunt::prelude::*;
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// let fit = Improvement::functional().zeros(Zeros::NearestYears).fit(&women)?;
/// assert_eq!(fit.forecast(Outlook::new(5))?.rates.dim(), (100, 5));
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Improvement {
    method: Method,
    components: Components,
    bandwidth: Bandwidth,
    smoother: Smoother,
    share: f64,
    zeros: Zeros,
    replications: usize,
}

impl Improvement {
    /// The mean and one component of the raw improvements.
    pub fn lee_carter() -> Self {
        Self {
            method: Method::LeeCarter,
            components: Components::Dynamic,
            bandwidth: Bandwidth::default(),
            smoother: Smoother::new(),
            share: 0.85,
            zeros: Zeros::Refuse,
            replications: 1000,
        }
    }

    /// No mean, and one component of the raw improvements' uncentred second moments.
    pub fn uncentred() -> Self {
        Self {
            method: Method::Uncentred,
            ..Self::lee_carter()
        }
    }

    /// The mean and enough components of the smoothed improvements to explain 85%.
    pub fn functional() -> Self {
        Self {
            method: Method::Functional,
            ..Self::lee_carter()
        }
    }

    /// Static or, by default, dynamic.
    pub fn components(self, components: Components) -> Self {
        Self { components, ..self }
    }

    /// Sets the long-run covariance's bandwidth.
    pub fn bandwidth(self, bandwidth: Bandwidth) -> Self {
        Self { bandwidth, ..self }
    }

    /// Sets the functional method's smoother.
    pub fn smoother(self, smoother: Smoother) -> Self {
        Self { smoother, ..self }
    }

    /// Sets the share, from 0 to 1, that the functional method's components must explain.
    pub fn share(self, share: f64) -> Self {
        Self { share, ..self }
    }

    /// Sets what is done with zero and missing rates.
    pub fn zeros(self, zeros: Zeros) -> Self {
        Self { zeros, ..self }
    }

    /// Sets the number of bootstrap draws behind the intervals: 1,000 by default.
    pub fn replications(self, replications: usize) -> Self {
        Self {
            replications,
            ..self
        }
    }

    /// Fits six or more evenly spaced periods.
    pub fn fit(&self, data: &Mortality) -> Result<ImprovementFit> {
        data.check_series(6)?;
        limits::check_count(
            "The number of replications",
            self.replications,
            20,
            limits::REPLICATIONS,
        )?;
        limits::check_cells("the bootstrap", &[self.replications, data.ages().len()])?;
        if !(0.0..=1.0).contains(&self.share) {
            return Err(Error::setting(
                "The share explained",
                self.share,
                "Give a fraction such as 0.85",
            ));
        }
        let filled = data.fill_zeros(self.zeros)?;
        let raw = improvement_rates(&filled)?;
        let curves = if self.method == Method::Functional {
            improvement_rates(&self.smoother.smooth(data)?)?
        } else {
            raw.clone()
        };
        let mean = if self.method == Method::Uncentred {
            Array1::zeros(raw.nrows())
        } else {
            row_means(curves.view())
        };
        let centred = &curves - &mean.view().insert_axis(Axis(1));
        let rule = if self.components == Components::Dynamic {
            self.bandwidth
        } else {
            Bandwidth::Fixed(1.0)
        };
        let LongRun {
            covariance,
            bandwidth,
        } = LongRun::about_zero(&centred, rule)?;
        let (eigenvalues, vectors) = eigen(&covariance)?;
        let count = if self.method == Method::Functional {
            enough(&eigenvalues, self.share).min(raw.ncols() - 1)
        } else {
            1
        };
        let components: Array2<f64> = vectors.slice(s![.., ..count]).to_owned();
        let scores = components.t().dot(&centred);
        let models = scores
            .rows()
            .into_iter()
            .map(|scores| AutoArima::new().fit(&scores.to_vec()))
            .collect::<Result<_>>()?;
        // Against the raw improvements: those of the smoothed curves cover about half the outcomes.
        let residuals = raw - mean.view().insert_axis(Axis(1)) - components.dot(&scores);
        Ok(ImprovementFit {
            options: self.clone(),
            data: filled,
            mean,
            components,
            scores,
            eigenvalues,
            bandwidth,
            models,
            residuals,
        })
    }

    fn label(&self) -> String {
        let method = match self.method {
            Method::LeeCarter => "improvement",
            Method::Uncentred => "uncentred",
            Method::Functional => "functional",
        };
        format!(
            "{}-{method}",
            if self.components == Components::Dynamic {
                "dynamic"
            } else {
                "static"
            }
        )
    }
}

super::forecast_by_fitting!(Improvement);

/// The fewest leading eigenvalues that make up `share` of the positive ones.
fn enough(eigenvalues: &Array1<f64>, share: f64) -> usize {
    let mut owed = share
        * eigenvalues
            .iter()
            .filter(|&&value| value > 0.0)
            .sum::<f64>();
    let pays_off = |value: &f64| {
        owed -= value;
        owed <= 0.0 || *value <= 0.0
    };
    eigenvalues
        .iter()
        .position(pays_off)
        .map_or(eigenvalues.len(), |last| last + 1)
}
