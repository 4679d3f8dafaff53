//! Resampling score errors and residual curves.
//!
//! Noise makes one year's improvement undo the last one's, so a path takes runs of consecutive
//! years. A run starts at any year with equal chance, and heads for the farther end of the sample,
//! backwards if need be. One-step score errors pass through the ARIMA model's responses, which
//! makes them the paper's h-step errors and serves horizons longer than the sample too.

use super::fitted::ImprovementFit;
use crate::integrity::Parts;
use crate::numeric::Stream;
use crate::numeric::products::GuardedDot;
use crate::{Result, limits};
use ndarray::{Array1, Array2};

pub(super) struct Bootstrap<'a> {
    fit: &'a ImprovementFit,
    /// The scores' point forecasts, components by steps ahead.
    pub(super) central_scores: Array2<f64>,
    /// Each score's one-step errors.
    errors: Vec<Vec<f64>>,
    /// Each score's response to one error, by the steps since.
    responses: Vec<Vec<f64>>,
}

/// The years that each draw uses. Each matrix is draws by steps ahead.
pub(super) struct Walks<'a> {
    bootstrap: &'a Bootstrap<'a>,
    error_years: Vec<Array2<u32>>,
    residual_years: Array2<u32>,
}

impl<'a> Bootstrap<'a> {
    pub(super) fn new(fit: &'a ImprovementFit, horizon: usize) -> Result<Self> {
        let mut central_scores = Array2::zeros((fit.models.len(), horizon));
        for (model, mut scores) in fit.models.iter().zip(central_scores.rows_mut()) {
            scores.assign(&Array1::from(model.forecast(horizon)?.mean));
        }
        let errors: Vec<_> = fit.models.iter().map(|model| model.errors(1)).collect();
        Parts::of("the fit of improvements").require(
            errors.iter().all(|errors| !errors.is_empty()),
            "a score's series is too short to have errors",
        )?;
        let responses = fit.models.iter().map(|model| model.responses(horizon));
        Ok(Self {
            fit,
            central_scores,
            errors,
            responses: responses.collect(),
        })
    }

    /// Chooses the years of this many draws.
    pub(super) fn start(&'a self, draws: usize, stream: &mut Stream) -> Result<Walks<'a>> {
        limits::check_cells(
            "the bootstrap",
            &[draws, self.horizon(), self.errors.len() + 1],
        )?;
        Ok(self.walks(draws, stream))
    }

    /// One path of improvements, ages by steps ahead.
    pub(super) fn path(&'a self, stream: &mut Stream) -> Array2<f64> {
        let walk = self.walks(1, stream);
        let mut path = Array2::zeros((self.fit.mean.len(), self.horizon()));
        for (h, mut column) in path.columns_mut().into_iter().enumerate() {
            column.assign(&walk.improvements(h).column(0));
        }
        path
    }

    fn horizon(&self) -> usize {
        self.central_scores.ncols()
    }

    fn walks(&'a self, draws: usize, stream: &mut Stream) -> Walks<'a> {
        let mut years_among = |length: usize| runs(length, draws, self.horizon(), stream.seed());
        let error_years = self
            .errors
            .iter()
            .map(|errors| years_among(errors.len()))
            .collect();
        Walks {
            bootstrap: self,
            error_years,
            residual_years: years_among(self.fit.residuals.ncols()),
        }
    }
}

/// Runs of consecutive years in a sample of this length, draws by steps ahead. They are made step
/// by step across the draws, so that a longer horizon leaves the earlier steps as they were.
fn runs(length: usize, draws: usize, horizon: usize, seed: u64) -> Array2<u32> {
    let mut stream = Stream::new(seed, 0);
    let run_length = length.div_ceil(2);
    let mut years = Array2::zeros((draws, horizon));
    for h in 0..horizon {
        let into_run = h % run_length;
        for mut draw in years.rows_mut() {
            let start = if into_run == 0 {
                stream.below(length)
            } else {
                draw[h - into_run] as usize
            };
            let year = if start < length / 2 {
                start + into_run
            } else {
                start - into_run
            };
            draw[h] = year as u32;
        }
    }
    years
}

impl Walks<'_> {
    /// The improvements `h + 1` steps ahead, ages by draws.
    pub(super) fn improvements(&self, h: usize) -> Array2<f64> {
        let fit = self.bootstrap.fit;
        let years = self.residual_years.column(h).to_vec();
        let shape = (self.error_years.len(), years.len());
        let scores =
            Array2::from_shape_fn(shape, |(component, draw)| self.score(component, draw, h));
        let mut improvements = fit.components.dot(&scores);
        for (x, row) in improvements.rows_mut().into_iter().enumerate() {
            let (mean, residuals) = (fit.mean[x], fit.residuals.row(x));
            for (z, &year) in row.into_iter().zip(&years) {
                *z += mean + residuals[year as usize];
            }
        }
        improvements
    }

    /// The point forecast of a score, plus the lasting effect of each error drawn so far.
    fn score(&self, component: usize, draw: usize, h: usize) -> f64 {
        let errors = &self.bootstrap.errors[component];
        let responses = &self.bootstrap.responses[component];
        let years = &self.error_years[component];
        let effects =
            (0..=h).map(|step| responses[h - step] * errors[years[[draw, step]] as usize]);
        self.bootstrap.central_scores[[component, h]] + effects.sum::<f64>()
    }
}
