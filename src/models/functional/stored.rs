//! A model of improvements as files hold it. These names and meanings can't change.

use super::covariance::Bandwidth;
use super::fitted::ImprovementFit;
use super::options::{Components, Improvement, Method};
use crate::data::{Mortality, Zeros};
use crate::series::ArimaFit;
use crate::smooth::Smoother;
use crate::stored::{Stored, stored_as};
use crate::{Error, Result};
use ndarray::{Array1, Array2};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct StoredOptions {
    method: Method,
    components: Components,
    bandwidth: Bandwidth,
    smoother: Smoother,
    share: f64,
    zeros: Zeros,
    replications: usize,
}

stored_as!(Improvement, StoredOptions);

impl From<Improvement> for StoredOptions {
    fn from(options: Improvement) -> Self {
        Self {
            method: options.method,
            components: options.components,
            bandwidth: options.bandwidth,
            smoother: options.smoother,
            share: options.share,
            zeros: options.zeros,
            replications: options.replications,
        }
    }
}

impl From<StoredOptions> for Improvement {
    fn from(stored: StoredOptions) -> Self {
        Self {
            method: stored.method,
            components: stored.components,
            bandwidth: stored.bandwidth,
            smoother: stored.smoother,
            share: stored.share,
            zeros: stored.zeros,
            replications: stored.replications,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct StoredFit {
    options: Improvement,
    data: Mortality,
    mean: Array1<f64>,
    components: Array2<f64>,
    scores: Array2<f64>,
    eigenvalues: Array1<f64>,
    bandwidth: f64,
    models: Vec<ArimaFit>,
    residuals: Array2<f64>,
}

stored_as!(ImprovementFit, StoredFit);

impl From<ImprovementFit> for StoredFit {
    fn from(fit: ImprovementFit) -> Self {
        Self {
            options: fit.options,
            data: fit.data,
            mean: fit.mean,
            components: fit.components,
            scores: fit.scores,
            eigenvalues: fit.eigenvalues,
            bandwidth: fit.bandwidth,
            models: fit.models,
            residuals: fit.residuals,
        }
    }
}

impl TryFrom<StoredFit> for ImprovementFit {
    type Error = Error;

    fn try_from(stored: StoredFit) -> Result<Self> {
        let fit = Self {
            options: stored.options,
            data: stored.data,
            mean: stored.mean,
            components: stored.components,
            scores: stored.scores,
            eigenvalues: stored.eigenvalues,
            bandwidth: stored.bandwidth,
            models: stored.models,
            residuals: stored.residuals,
        };
        fit.validate()?;
        Ok(fit)
    }
}

impl Stored for ImprovementFit {
    const KIND: &'static str = "improvement";

    fn validate(&self) -> Result<()> {
        self.check()
    }
}
