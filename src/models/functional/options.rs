//! The options of Shang's forecasters.

use super::covariance::Bandwidth;
use crate::data::Zeros;
use crate::smooth::Smoother;
use crate::{Error, Result, limits};
use serde::{Deserialize, Serialize};

const LEAST_REPLICATIONS: usize = 20;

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

/// Saved files use these names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Method {
    LeeCarter,
    Uncentred,
    Functional,
}

/// Shang's forecasters of year-on-year improvement: three methods, each static or dynamic.
///
/// ```text
/// z(x, t) = 2 (m(x, t - 1) - m(x, t)) / (m(x, t - 1) + m(x, t))
/// z(x, t) = mean(x) + Σ component(i, x) score(i, t) + residual(x, t)
/// m(x, t) = m(x, t - 1) (2 - z(x, t)) / (2 + z(x, t))
/// ```
///
/// m is the death rate at age x in period t, and z its improvement. The components are the leading
/// eigenvectors of z's covariance (static) or of its [`LongRun`](crate::models::functional::LongRun)
/// covariance (dynamic). Each score is forecast by [`AutoArima`](crate::series::AutoArima), and the
/// third line carries the last observed rates forward. The intervals resample the scores' errors
/// and the residuals, and are always for the observed rate.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | [`components`](Self::components) | [`Components::Dynamic`] | |
/// | [`bandwidth`](Self::bandwidth) | [`Bandwidth::PlugIn`] | Positive, if fixed |
/// | [`smoother`](Self::smoother) | [`Smoother::new`] | |
/// | [`share`](Self::share) | 0.85 | 0 to 1 |
/// | [`zeros`](Self::zeros) | [`Zeros::Refuse`] | |
/// | [`replications`](Self::replications) | 1,000 | 20 to a million |
///
/// # Errors
/// See [`fit`](Self::fit).
///
/// # Reference
/// Shang (2019), "Dynamic principal component regression: application to age-specific mortality
/// forecasting".
///
/// # Example
/// ```
/// use graunt::prelude::*;
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// let fit = Improvement::functional().zeros(Zeros::NearestYears).fit(&women)?;
/// assert_eq!(fit.forecast(Outlook::new(5))?.rates.dim(), (100, 5));
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Improvement {
    pub(super) method: Method,
    pub(super) components: Components,
    pub(super) bandwidth: Bandwidth,
    pub(super) smoother: Smoother,
    pub(super) share: f64,
    pub(super) zeros: Zeros,
    pub(super) replications: usize,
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
    ///
    /// It uses the paper's [`Smoother::new`], whose rates run high where deaths are few. Little of
    /// that reaches the forecast, which starts from observed rates and uses only ratios of smoothed
    /// ones, so the fit doesn't repeat the smoother's warning. [`Smoother::poisson`] forecasts
    /// about as well, except for the children of a very small population, where it is worse.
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

    pub(super) fn model_name(&self) -> &'static str {
        match (self.components, self.method) {
            (Components::Dynamic, Method::LeeCarter) => "dynamic-improvement",
            (Components::Static, Method::LeeCarter) => "static-improvement",
            (Components::Dynamic, Method::Uncentred) => "dynamic-uncentred",
            (Components::Static, Method::Uncentred) => "static-uncentred",
            (Components::Dynamic, Method::Functional) => "dynamic-functional",
            (Components::Static, Method::Functional) => "static-functional",
        }
    }

    /// Checks the options for a table of this many ages.
    pub(super) fn check(&self, ages: usize) -> Result<()> {
        let name = "The number of replications";
        limits::check_count(
            name,
            self.replications,
            LEAST_REPLICATIONS,
            limits::REPLICATIONS,
        )?;
        limits::check_cells("the bootstrap", &[self.replications, ages])?;
        if !(0.0..=1.0).contains(&self.share) {
            return Err(Error::setting(
                "The share explained",
                self.share,
                "Give a fraction such as 0.85",
            ));
        }
        Ok(())
    }
}
