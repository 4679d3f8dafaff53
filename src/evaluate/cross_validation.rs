//! Hiding cells at random and imputing them.

use crate::integrity::Parts;
use crate::message::{Carried, Message, Noted};
use crate::models::separable::{LinearMean, Sampler};
use crate::numeric::random::Stream;
use crate::numeric::summary::{mean, variance};
use crate::progress::Progress;
use crate::{Error, Result, limits};
use ndarray::{ArrayD, IxDyn};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// A standard deviation needs two.
const LEAST_SPLITS: usize = 2;
const MOST_SPLITS: usize = 10_000;

/// Repeatedly hides a share of an array's cells, and scores a model's guesses at them. The same
/// seed hides the same cells from every model.
///
/// ```text
/// error of a split = mean over its hidden cells of (imputed - observed)²
/// ```
///
/// Each cell is hidden independently. Cells that were missing already are not scored.
///
/// # Options
///
/// | Option | Default | Range |
/// |---|---|---|
/// | the splits, in [`new`](Self::new) | none | 2 to 10,000 |
/// | [`share`](Self::share) | 0.25 | strictly between 0 and 1 |
/// | [`seed`](Self::seed) | 1 | any |
///
/// # Errors
///
/// Every split must hide a cell, and the model must succeed on every split.
///
/// # References
///
/// Fosdick and Hoff (2012). Separable factor analysis with applications to mortality data. Working
/// Paper 124, University of Washington, Section 4.3.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CrossValidation {
    splits: usize,
    share: f64,
    seed: u64,
}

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

    /// The array as split number `split` leaves it, with NaN in the hidden cells.
    pub fn hide(&self, array: &ArrayD<f64>, split: usize) -> ArrayD<f64> {
        let mut stream = Stream::new(self.seed, split);
        // In row-major order, so that the same cells are hidden however the array is stored.
        array.as_standard_layout().mapv(|value| {
            if stream.uniform() < self.share {
                f64::NAN
            } else {
                value
            }
        })
    }

    /// Scores the least-squares mean, which is the model with independent errors.
    ///
    /// # Errors
    /// If an option is out of its range, a split hides no cell, or [`LinearMean::fit`] fails on a
    /// split.
    pub fn least_squares(&self, array: &ArrayD<f64>, mean: &LinearMean) -> Result<HeldOut> {
        self.run(array, &|hidden, _| {
            Ok(Imputed {
                values: mean.fit(hidden)?,
                bounds: None,
                messages: Vec::new(),
            })
        })
    }

    /// Scores a sampler's posterior means and intervals. Each split seeds it afresh.
    ///
    /// # Errors
    /// If an option is out of its range, a split hides no cell, or [`Sampler::run`] fails on a
    /// split.
    pub fn sampler(&self, array: &ArrayD<f64>, sampler: &Sampler) -> Result<HeldOut> {
        self.run(array, &|hidden, seed| {
            let posterior = sampler.clone().seed(seed).run(hidden)?;
            Ok(Imputed {
                messages: posterior.messages(),
                values: posterior.values,
                bounds: Some((posterior.lower, posterior.upper)),
            })
        })
    }

    fn run(&self, array: &ArrayD<f64>, impute: &Imputer) -> Result<HeldOut> {
        let splits = self.splits;
        limits::check_count("The number of splits", splits, LEAST_SPLITS, MOST_SPLITS)?;
        let progress = Progress::new("cross-validation", splits);
        let scores: Vec<Score> = (0..splits)
            .into_par_iter()
            .with_max_len(1)
            .map(|split| {
                let score = self.score_split(array, split, impute)?;
                progress.step();
                Ok(score)
            })
            .collect::<Result<_>>()?;
        Ok(HeldOut::new(&scores))
    }

    fn score_split(&self, array: &ArrayD<f64>, split: usize, impute: &Imputer) -> Result<Score> {
        let hidden = self.hide(array, split);
        let mut cells = Vec::new();
        for (cell, value) in hidden.indexed_iter() {
            if value.is_nan() && !array[&cell].is_nan() {
                cells.push(cell);
            }
        }
        if cells.is_empty() || self.share >= 1.0 {
            return Err(Error::setting(
                "The share hidden",
                self.share,
                "Give a fraction that hides some cells and leaves most, such as 0.25",
            ));
        }
        // The streams numbered below `splits` are the ones that hide cells.
        let seed = Stream::new(self.seed, self.splits + split).seed();
        Ok(impute(&hidden, seed)?.score(array, &cells))
    }
}

/// A model, which takes an array with hidden cells and a seed.
type Imputer<'a> = dyn Fn(&ArrayD<f64>, u64) -> Result<Imputed> + Sync + 'a;

/// A model's guess at every cell.
struct Imputed {
    values: ArrayD<f64>,
    /// Lower and upper, if it has intervals.
    bounds: Option<(ArrayD<f64>, ArrayD<f64>)>,
    messages: Vec<Message>,
}

impl Imputed {
    fn score(self, truth: &ArrayD<f64>, cells: &[IxDyn]) -> Score {
        let mut squares = 0.0;
        for cell in cells {
            squares += (self.values[cell] - truth[cell]).powi(2);
        }
        let coverage = self.bounds.map(|(lower, upper)| {
            let is_covered = |&cell: &&IxDyn| (lower[cell]..=upper[cell]).contains(&truth[cell]);
            cells.iter().filter(is_covered).count() as f64 / cells.len() as f64
        });
        Score {
            error: squares / cells.len() as f64,
            coverage,
            messages: self.messages,
        }
    }
}

/// How a model did on one split.
struct Score {
    error: f64,
    coverage: Option<f64>,
    messages: Vec<Message>,
}

/// One model's errors on the hidden cells.
///
/// It repeats a message that the model gave in every split, and sums up the other warnings in one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HeldOut {
    /// The mean squared error in each split.
    pub errors: Vec<f64>,
    /// Their mean.
    pub mean: f64,
    /// Their standard deviation, with divisor one less than the number of splits.
    pub deviation: f64,
    /// The share of hidden cells inside their intervals, averaged over the splits, for a model that
    /// has them.
    pub coverage: Option<f64>,
    #[serde(default, skip_serializing_if = "Carried::is_empty")]
    messages: Carried,
}

impl HeldOut {
    fn new(scores: &[Score]) -> Self {
        let errors: Vec<f64> = scores.iter().map(|score| score.error).collect();
        let coverages: Option<Vec<f64>> = scores.iter().map(|score| score.coverage).collect();
        Self {
            mean: mean(&errors),
            deviation: variance(&errors).sqrt(),
            errors,
            coverage: coverages.map(|shares| mean(&shares)),
            messages: Carried::new(summarise_messages(scores)),
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let parts = Parts::of("the cross-validation's result");
        parts.finite("list of errors", &self.errors)?;
        parts.finite("mean", [&self.mean])?;
        parts.finite("deviation", [&self.deviation])?;
        let is_share = self.coverage.is_none_or(|c| (0.0..=1.0).contains(&c));
        parts.require(is_share, "its coverage is not between 0 and 1")
    }
}

impl Noted for HeldOut {
    fn messages(&self) -> Vec<Message> {
        self.messages.to_vec()
    }
}

/// The messages that all splits share, and then one warning for the splits that had others.
fn summarise_messages(scores: &[Score]) -> Vec<Message> {
    let mut shared = scores[0].messages.clone();
    shared.retain(|message| scores.iter().all(|score| score.messages.contains(message)));

    let is_particular = |message: &&Message| message.is_warning() && !shared.contains(message);
    let one_for_each_split: Vec<&Message> = scores
        .iter()
        .filter_map(|score| score.messages.iter().find(is_particular))
        .collect();
    let mut summary = shared.clone();
    if let Some(&first) = one_for_each_split.first() {
        let subject = format!(
            "In {} of {} splits the sampler gave a warning such as this",
            one_for_each_split.len(),
            scores.len()
        );
        summary.push(first.clone().about(&subject));
    }
    summary
}
