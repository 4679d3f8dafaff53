//! Resampling score errors and residual curves.
//!
//! Noise makes one year's improvement undo the last one's, so a path takes runs of consecutive
//! years. A run starts at any year with equal chance, and heads for the farther end of the sample,
//! backwards if need be. One-step score errors pass through the ARIMA model's responses, which
//! makes them the paper's h-step errors and serves horizons longer than the sample too.

use super::ImprovementFit;
use crate::numeric::random::Stream;
use crate::{Result, limits};
use ndarray::{Array2, Axis};

pub(super) struct Bootstrap<'a> {
    fit: &'a ImprovementFit,
    /// Components by steps ahead.
    pub(super) central_scores: Array2<f64>,
    errors: Vec<Vec<f64>>,
    responses: Vec<Vec<f64>>,
}

/// The years that each draw uses.
pub(super) struct Walks<'a> {
    bootstrap: &'a Bootstrap<'a>,
    /// For each component and then the residuals: draws by steps ahead.
    years: Vec<Array2<u32>>,
}

impl<'a> Bootstrap<'a> {
    pub(super) fn new(fit: &'a ImprovementFit, horizon: usize) -> Result<Self> {
        let means = fit
            .models
            .iter()
            .map(|model| Ok(model.forecast(horizon)?.mean))
            .collect::<Result<Vec<_>>>()?;
        Ok(Self {
            fit,
            central_scores: Array2::from_shape_fn((means.len(), horizon), |(k, h)| means[k][h]),
            errors: fit.models.iter().map(|model| model.errors(1)).collect(),
            responses: fit
                .models
                .iter()
                .map(|model| model.responses(horizon))
                .collect(),
        })
    }

    pub(super) fn start(&'a self, draws: usize, stream: &mut Stream) -> Result<Walks<'a>> {
        limits::check_cells(
            "the bootstrap",
            &[draws, self.central_scores.ncols(), self.errors.len() + 1],
        )?;
        Ok(self.walks(draws, stream))
    }

    /// One path of improvements, ages by steps ahead.
    pub(super) fn path(&'a self, stream: &mut Stream) -> Array2<f64> {
        let walk = self.walks(1, stream);
        let mut path = Array2::zeros((self.fit.mean.len(), self.central_scores.ncols()));
        for (h, mut column) in path.columns_mut().into_iter().enumerate() {
            column.assign(&walk.improvements(h).column(0));
        }
        path
    }

    fn walks(&'a self, draws: usize, stream: &mut Stream) -> Walks<'a> {
        let lengths = self
            .errors
            .iter()
            .map(Vec::len)
            .chain([self.fit.residuals.ncols()]);
        Walks {
            bootstrap: self,
            years: lengths
                .map(|length| runs(length, draws, self.central_scores.ncols(), stream.seed()))
                .collect(),
        }
    }
}

/// Step by step across the draws, so that a longer horizon leaves the earlier steps as they were.
fn runs(length: usize, draws: usize, horizon: usize, seed: u64) -> Array2<u32> {
    let (mut stream, run) = (Stream::new(seed, 0), length.div_ceil(2));
    let mut years = Array2::zeros((draws, horizon));
    for h in 0..horizon {
        let into_run = h % run;
        for mut draw in years.rows_mut() {
            let start = if into_run == 0 {
                stream.below(length)
            } else {
                draw[h - into_run] as usize
            };
            draw[h] = (if start < length / 2 {
                start + into_run
            } else {
                start - into_run
            }) as u32;
        }
    }
    years
}

impl Walks<'_> {
    /// The improvements `h + 1` steps ahead, ages by draws.
    pub(super) fn improvements(&self, h: usize) -> Array2<f64> {
        let Bootstrap {
            fit,
            central_scores,
            errors,
            responses,
        } = self.bootstrap;
        let residual_years: Vec<usize> = self.years[errors.len()]
            .column(h)
            .iter()
            .map(|&year| year as usize)
            .collect();
        let scores = Array2::from_shape_fn((errors.len(), residual_years.len()), |(k, draw)| {
            central_scores[[k, h]]
                + (0..=h)
                    .map(|j| responses[k][h - j] * errors[k][self.years[k][[draw, j]] as usize])
                    .sum::<f64>()
        });
        let mut improvements = fit.components.dot(&scores);
        for ((row, residuals), mean) in improvements
            .axis_iter_mut(Axis(0))
            .zip(fit.residuals.rows())
            .zip(&fit.mean)
        {
            row.into_iter()
                .zip(&residual_years)
                .for_each(|(z, &year)| *z += mean + residuals[year]);
        }
        improvements
    }
}
