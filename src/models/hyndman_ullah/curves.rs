//! A series of curves as a level, components and forecast scores.

use super::basis::{Basis, departures};
use super::scores::{ScoreModel, bridged};
use crate::Result;
use crate::contract::{Term, bilinear_terms};
use crate::data::Mortality;
use crate::integrity::Parts;
use crate::message::{Message, Noted};
use crate::numeric::Stream;
use crate::numeric::linalg::{outer, row_means};
use crate::numeric::products::GuardedDot;
use ndarray::{Array1, Array2, ArrayView2, Axis};
use serde::{Deserialize, Serialize};

/// A fit's figure has room for this many components.
const COMPONENTS_DRAWN: usize = 2;

/// This is part of saved files, so its fields must not change.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct CurveModel {
    pub(crate) level: Array1<f64>,
    /// Ages by components.
    pub(crate) components: Array2<f64>,
    /// Components by periods. Each row has mean zero.
    pub(crate) scores: Array2<f64>,
    /// For each period, whether it was left out.
    pub(super) outlying: Vec<bool>,
    /// One for each component. Their series end at the last ordinary period.
    models: Vec<ScoreModel>,
    /// What the components leave of the curves, as ages by ordinary periods.
    residuals: Array2<f64>,
    /// For each age, the factor on the standard deviation of a forecast.
    calibration: Array1<f64>,
}

impl CurveModel {
    /// Fits `model` to each of the curves' scores, passing over the outlying periods.
    pub(crate) fn fit(
        curves: ArrayView2<f64>,
        basis: Basis,
        outlying: Vec<bool>,
        model: fn(&[f64]) -> Result<ScoreModel>,
    ) -> Result<Self> {
        // A model with no constant returns to zero, so that must be the scores' mean.
        let uncentred = basis.scores(curves);
        let means = row_means(uncentred.view());
        let scores = departures(uncentred.view(), &means);
        let level = basis.components.dot(&means) + basis.centre;

        let ordinary: Vec<usize> = (0..outlying.len()).filter(|&t| !outlying[t]).collect();
        let mut models = Vec::new();
        for series in scores.rows() {
            models.push(model(&bridged(&series.to_vec(), &ordinary))?);
        }
        let residuals = departures(curves, &level) - basis.components.dot(&scores);
        let residuals = residuals.select(Axis(1), &ordinary);
        let mut fit = Self {
            calibration: Array1::ones(level.len()),
            // Row by row, as a saved fit is loaded: sums round differently in another layout.
            residuals: residuals.as_standard_layout().into_owned(),
            components: basis.components,
            level,
            scores,
            outlying,
            models,
        };
        fit.calibration = fit.calibrate(&ordinary);
        Ok(fit)
    }

    /// The sum of variances takes the scores' errors as independent, which they aren't. These
    /// factors make it equal, one step ahead, to the mean squared error within the sample.
    fn calibrate(&self, ordinary: &[usize]) -> Array1<f64> {
        let shocks = || self.models.iter().map(ScoreModel::shocks);
        let score_errors: Vec<Vec<f64>> = shocks().map(|model| model.errors(1)).collect();
        let last = ordinary[ordinary.len() - 1];
        let mut squares = Array1::<f64>::zeros(self.level.len());
        let mut count = 0.0;
        for (&t, residual) in ordinary.iter().zip(self.residuals.columns()) {
            // The first periods have no forecasts.
            let error_then = |errors: &Vec<f64>| errors.iter().rev().nth(last - t).copied();
            let errors: Option<Array1<f64>> = score_errors.iter().map(error_then).collect();
            if let Some(errors) = errors {
                squares += &(self.components.dot(&errors) + residual).pow2();
                count += 1.0;
            }
        }
        let variances: Array1<f64> = shocks().map(|model| model.variance).collect();
        let summed = self.components.pow2().dot(&variances) + self.residual_variance();
        // Curves with no noise have no errors to compare.
        let ratios = squares / count / summed;
        ratios.mapv(|ratio| if ratio.is_finite() { ratio.sqrt() } else { 1.0 })
    }

    fn residual_variance(&self) -> Array1<f64> {
        row_means(self.residuals.pow2().view())
    }

    /// How many of the last periods are outliers. The scores' forecasts must first cross them.
    pub(super) fn final_outliers(&self) -> usize {
        self.outlying.iter().rev().take_while(|&&out| out).count()
    }

    /// The mean and variance of future curves, each ages by steps ahead.
    pub(crate) fn forecast(&self, horizon: usize) -> (Array2<f64>, Array2<f64>) {
        let crossed = self.final_outliers();
        let mut mean = outer(&self.level, &vec![1.0; horizon]);
        let mut variance = outer(&self.residual_variance(), &vec![1.0; horizon]);
        for (model, component) in self.models.iter().zip(self.components.columns()) {
            let ahead = model.ahead(crossed + horizon);
            mean += &outer(&component.to_owned(), &ahead.mean[crossed..]);
            variance += &outer(&component.pow2(), &ahead.variance[crossed..]);
        }
        (
            mean,
            variance * self.calibration.pow2().insert_axis(Axis(1)),
        )
    }

    /// One random future, less the mean of the [`forecast`](Self::forecast).
    pub(crate) fn surprise(&self, horizon: usize, stream: &mut Stream) -> Array2<f64> {
        let crossed = self.final_outliers();
        let mut scores = Array2::zeros((self.models.len(), horizon));
        for (model, mut row) in self.models.iter().zip(scores.rows_mut()) {
            let path = model.path(crossed + horizon, stream);
            let mean = model.ahead(crossed + horizon).mean;
            let surprises = path.iter().zip(mean).map(|(value, mean)| value - mean);
            for (score, surprise) in row.iter_mut().zip(surprises.skip(crossed)) {
                *score = surprise;
            }
        }
        // A normal mixture of the residual curves has their covariance between ages.
        let count = self.residuals.ncols();
        let mixture = stream.normals(count, horizon) / (count as f64).sqrt();
        let surprise = self.components.dot(&scores) + self.residuals.dot(&mixture);
        surprise * self.calibration.view().insert_axis(Axis(1))
    }

    /// The terms `a`, `b1`, `k1`, `b2` and so on.
    pub(crate) fn terms(&self, data: &Mortality) -> Vec<Term> {
        let components = self.components.columns().into_iter();
        let pairs: Vec<_> = components.zip(self.scores.rows()).collect();
        let mut terms = bilinear_terms(data, self.level.view(), &pairs);
        for term in terms.iter_mut().skip(1 + 2 * COMPONENTS_DRAWN) {
            term.title = None;
        }
        terms
    }

    /// The warnings of the scores' models.
    pub(crate) fn warnings(&self) -> Vec<Message> {
        let shocks = self.models.iter().map(ScoreModel::shocks);
        shocks.flat_map(Noted::messages).collect()
    }

    /// Checks that it has the table's ages and periods.
    pub(crate) fn check(&self, parts: Parts, data: &Mortality) -> Result<()> {
        let (ages, periods) = data.rates().dim();
        let order = self.models.len();
        let ordinary = self.outlying.iter().filter(|&&out| !out).count();
        parts.shape("list of outliers", &[self.outlying.len()], &[periods])?;
        parts.require(2 * ordinary >= periods, "most of its periods are outliers")?;
        parts.array("level", &self.level, &[ages])?;
        parts.array("matrix of components", &self.components, &[ages, order])?;
        parts.array("matrix of scores", &self.scores, &[order, periods])?;
        parts.array("matrix of residuals", &self.residuals, &[ages, ordinary])?;
        parts.array("calibration", &self.calibration, &[ages])?;
        self.models.iter().try_for_each(|model| model.check(parts))
    }
}
