//! Fitting a model of improvements.

use super::covariance::{Bandwidth, LongRun};
use super::fitted::ImprovementFit;
use super::improvement::improvement_rates;
use super::options::{Components, Improvement, Method};
use crate::Result;
use crate::contract::Model;
use crate::data::Mortality;
use crate::message::{Message, Noted};
use crate::numeric::linalg::{eigen, row_means};
use crate::numeric::products::GuardedDot;
use crate::series::AutoArima;
use ndarray::{Array1, Axis, s};

const LEAST_PERIODS: usize = 6;

impl Improvement {
    /// Fits a table.
    ///
    /// # Errors
    /// - It has fewer than six periods, or they aren't evenly spaced calendar years.
    /// - A rate is zero or missing, and [`zeros`](Self::zeros) doesn't fill it.
    /// - For the functional method, the [smoother](crate::smooth::Smoother::smooth) fails: some
    ///   period has deaths at too few ages, or the Poisson loss has no counts.
    /// - An option is out of its range.
    pub fn fit(&self, data: &Mortality) -> Result<ImprovementFit> {
        data.check_series(LEAST_PERIODS)?;
        self.check(data.ages().len())?;
        let mut filled = data.fill_zeros(self.zeros)?;
        let raw = improvement_rates(&filled)?;
        let curves = match self.method {
            Method::Functional => {
                let smoothed = self.smoother.smooth(data)?;
                // Curves that run high do so in every year, which all but cancels in their ratios.
                // Curves that are barely determined make wild ratios, so that warning is kept.
                if !self.smoother.runs_high() {
                    let mut warnings = smoothed.messages();
                    warnings.retain(Message::is_warning);
                    filled = filled.with_messages(warnings);
                }
                improvement_rates(&smoothed)?
            }
            Method::LeeCarter | Method::Uncentred => raw.clone(),
        };
        let mean = match self.method {
            Method::Uncentred => Array1::zeros(raw.nrows()),
            Method::LeeCarter | Method::Functional => row_means(curves.view()),
        };
        let centred = &curves - &mean.view().insert_axis(Axis(1));

        let rule = match self.components {
            Components::Dynamic => self.bandwidth,
            Components::Static => Bandwidth::Fixed(1.0),
        };
        let long_run = LongRun::about_zero(&centred, rule)?;
        let (eigenvalues, vectors) = eigen(&long_run.covariance)?;
        let count = match self.method {
            Method::Functional => enough(&eigenvalues, self.share).min(raw.ncols() - 1),
            Method::LeeCarter | Method::Uncentred => 1,
        };
        let components = vectors.slice(s![.., ..count]).to_owned();
        let scores = components.t().dot(&centred);

        let mut models = Vec::new();
        for series in scores.rows() {
            models.push(AutoArima::new().fit(&series.to_vec())?);
        }
        // Against the raw improvements: those of the smoothed curves cover about half the outcomes.
        let residuals = raw - mean.view().insert_axis(Axis(1)) - components.dot(&scores);
        Ok(ImprovementFit {
            options: self.clone(),
            data: filled,
            mean,
            components,
            scores,
            eigenvalues,
            bandwidth: long_run.bandwidth,
            models,
            residuals,
        })
    }
}

impl Model for Improvement {
    type Fit = ImprovementFit;

    fn label(&self) -> String {
        self.model_name().into()
    }

    fn fit(&self, data: &Mortality) -> Result<ImprovementFit> {
        Improvement::fit(self, data)
    }
}

/// The fewest leading eigenvalues that make up `share` of the positive ones.
fn enough(eigenvalues: &Array1<f64>, share: f64) -> usize {
    let total: f64 = eigenvalues.iter().filter(|&&value| value > 0.0).sum();
    let mut unexplained = share * total;
    for (count, &value) in (1..).zip(eigenvalues) {
        unexplained -= value;
        if unexplained <= 0.0 || value <= 0.0 {
            return count;
        }
    }
    eigenvalues.len()
}
