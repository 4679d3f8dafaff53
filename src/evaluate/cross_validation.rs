//! Hiding cells at random and imputing them.

use crate::models::separable::{LinearMean, Sampler};
use crate::numeric::random::Stream;
use crate::numeric::summary::{mean, variance};
use crate::progress::Progress;
use crate::{Error, Result, limits};
use ndarray::ArrayD;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// Repeatedly hides a share of an array's cells. The same seed hides the same cells from every model.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CrossValidation {
    splits: usize,
    share: f64,
    seed: u64,
}

/// One model's errors on the hidden cells.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HeldOut {
    /// The mean squared error in each split.
    pub errors: Vec<f64>,
    /// Their mean.
    pub mean: f64,
    /// Their standard deviation.
    pub deviation: f64,
    /// The share of hidden cells inside their intervals, for a model that has them.
    pub coverage: Option<f64>,
}

/// Predictions, and their lower and upper bounds if there are any.
type Imputed = (ArrayD<f64>, Option<(ArrayD<f64>, ArrayD<f64>)>);

impl CrossValidation {
    /// This many splits, two or more, each hiding a quarter of the cells.
    pub fn new(splits: usize) -> Self {
        Self {
            splits,
            share: 0.25,
            seed: 1,
        }
    }

    /// Sets each cell's chance of being hidden.
    pub fn share(self, share: f64) -> Self {
        Self { share, ..self }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The array as split number `split` leaves it.
    pub fn hide(&self, array: &ArrayD<f64>, split: usize) -> ArrayD<f64> {
        let mut stream = Stream::new(self.seed, split);
        array.as_standard_layout().mapv(|value| {
            if stream.uniform() < self.share {
                f64::NAN
            } else {
                value
            }
        })
    }

    /// Scores the least-squares mean, which is the model with independent errors.
    pub fn least_squares(&self, array: &ArrayD<f64>, mean: &LinearMean) -> Result<HeldOut> {
        self.run(array, &|hidden, _| Ok((mean.fit(hidden)?, None)))
    }

    /// Scores a sampler's posterior means and intervals. Each split seeds it afresh.
    pub fn sampler(&self, array: &ArrayD<f64>, sampler: &Sampler) -> Result<HeldOut> {
        self.run(array, &|hidden, seed| {
            sampler
                .clone()
                .seed(seed)
                .run(hidden)
                .map(|posterior| (posterior.values, Some((posterior.lower, posterior.upper))))
        })
    }

    fn run(
        &self,
        array: &ArrayD<f64>,
        impute: &(dyn Fn(&ArrayD<f64>, u64) -> Result<Imputed> + Sync),
    ) -> Result<HeldOut> {
        limits::check_count("The number of splits", self.splits, 2, 10_000)?;
        let progress = Progress::new("cross-validation", self.splits);
        let split = |split: usize| {
            let hidden = self.hide(array, split);
            let cells: Vec<_> = hidden
                .indexed_iter()
                .filter(|(cell, value)| value.is_nan() && !array[cell].is_nan())
                .map(|(cell, _)| cell)
                .collect();
            if cells.is_empty() || self.share >= 1.0 {
                return Err(Error::setting(
                    "The share hidden",
                    self.share,
                    "Give a fraction that hides some cells and leaves most, such as 0.25",
                ));
            }
            let (values, bounds) =
                impute(&hidden, Stream::new(self.seed, self.splits + split).seed())?;
            progress.step();
            let average = |of: &dyn Fn(&ndarray::IxDyn) -> f64| {
                cells.iter().map(of).sum::<f64>() / cells.len() as f64
            };
            let coverage = bounds.map(|(lower, upper)| {
                average(&|cell| f64::from((lower[cell]..=upper[cell]).contains(&array[cell])))
            });
            Ok((
                average(&|cell| (values[cell] - array[cell]).powi(2)),
                coverage,
            ))
        };
        let (errors, coverages): (Vec<f64>, Vec<Option<f64>>) = (0..self.splits)
            .into_par_iter()
            .with_max_len(1)
            .map(split)
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .unzip();
        let coverage = coverages
            .into_iter()
            .collect::<Option<Vec<f64>>>()
            .map(|shares| mean(&shares));
        Ok(HeldOut {
            mean: mean(&errors),
            deviation: variance(&errors).sqrt(),
            errors,
            coverage,
        })
    }
}
