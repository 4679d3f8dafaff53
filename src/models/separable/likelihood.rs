//! Maximum likelihood: its options, its starts, and whether there is a maximum.

use super::ascent::{Ascent, MOST_PASSES, Problem};
use super::checks::{check_ranks, check_values, complete_values, rank_warnings};
use super::chi_squared::ChiSquaredTest;
use super::covariance::Separable;
use super::fitted::SeparableFit;
use super::mean::LinearMean;
use crate::message::{Details, Message};
use crate::numeric::linalg::singular;
use crate::numeric::random::Stream;
use crate::numeric::tensor::{shaped, unfold};
use crate::{Error, Result, limits};
use ndarray::ArrayD;
use rayon::prelude::*;

const MOST_STARTS: usize = 1000;
/// Each start gets this many passes, and the best goes on.
const TRIAL_PASSES: usize = 80;

/// Options for maximum likelihood on a complete array.
///
/// For an array y of N cells, whose mode i has mᵢ levels and the covariance Σᵢ, it maximises
///
/// ```text
/// -(N/2) log 2π - sum over i of (N / 2mᵢ) log |Σᵢ| - r' (Σ₀ ⊗ Σ₁ ⊗ ...)⁻¹ r / 2
/// ```
///
/// where r is y less its mean, in row-major order. Each pass fits the mean by generalised least
/// squares, and then each mode to the sample covariance of the residuals whitened in the other
/// modes, with divisor N / mᵢ. A mode with factors takes one step of Zhao, Yu and Jiang's method.
///
/// With factors the likelihood has local maxima, so several starts get 80 passes each and the best
/// goes on. No unique variance is taken below a millionth of its level's variance.
///
/// # Options
///
/// | Option | Default | Range |
/// |---|---|---|
/// | the ranks, in [`new`](Self::new) | none | for each mode, 0 to its size |
/// | [`mean`](Self::mean) | zero | a [`LinearMean`] of the array's shape |
/// | [`starts`](Self::starts) | 6 | 1 to 1,000 |
/// | [`seed`](Self::seed) | 1 | any |
/// | [`warm_start`](Self::warm_start) | none | a [`Separable`] of the array's shape |
///
/// # Errors
///
/// The array must be complete, and the likelihood must have a maximum: see [`fit`](Self::fit). The
/// fit has a warning if a rank wastes parameters, a unique variance ends at zero, or the likelihood
/// is still rising after 5,000 passes.
///
/// # References
///
/// - Fosdick and Hoff (2012). Separable factor analysis with applications to mortality data.
///   Working Paper 124, University of Washington, Section 3.1.
/// - Zhao, Yu and Jiang (2008). ML estimation for factor analysis: EM or non-EM? *Statistics and
///   Computing* 18.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MaximumLikelihood {
    ranks: Vec<usize>,
    mean: Option<LinearMean>,
    starts: usize,
    seed: u64,
    warm: Option<Separable>,
}

impl MaximumLikelihood {
    /// With mean zero, six starts and seed 1.
    pub fn new(ranks: &[usize]) -> Self {
        Self {
            ranks: ranks.to_vec(),
            mean: None,
            starts: 6,
            seed: 1,
            warm: None,
        }
    }

    /// Estimates this mean along with the covariance.
    pub fn mean(self, mean: &LinearMean) -> Self {
        Self {
            mean: Some(mean.clone()),
            ..self
        }
    }

    /// Sets the number of starts. If no mode has factors, only one is made.
    pub fn starts(self, starts: usize) -> Self {
        Self { starts, ..self }
    }

    /// Sets the seed of the random starts.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Makes the first start from this covariance, such as a fit at lower ranks. Every second start
    /// after it is a random change of the same.
    pub fn warm_start(self, covariance: &Separable) -> Self {
        Self {
            warm: Some(covariance.clone()),
            ..self
        }
    }

    pub(super) fn with_ranks(&self, ranks: &[usize]) -> Self {
        Self {
            ranks: ranks.to_vec(),
            ..self.clone()
        }
    }

    /// Fits the array.
    ///
    /// # Errors
    /// - If the array is empty, has a missing or infinite cell, or is too large for the [`limits`].
    /// - If an option is out of its range.
    /// - If the likelihood has no maximum, because a mode has too few replicates for its rank or a
    ///   covariance becomes singular.
    pub fn fit(&self, array: &ArrayD<f64>) -> Result<SeparableFit> {
        check_values(array)?;
        check_ranks(array.shape(), &self.ranks)?;
        let values = complete_values(array)?;
        self.check_options(array)?;
        self.check_replicates(array)?;
        let problem = Problem {
            values: &values,
            shape: array.shape(),
            ranks: &self.ranks,
            design: self.mean.as_ref(),
        };
        let Ok(mut ascent) = self.climb_from_best_start(problem) else {
            return Err(self.no_maximum("it rises without end as a covariance becomes singular"));
        };
        let (white, boundary) = ascent.inspect(problem)?;
        if boundary.is_unbounded {
            return Err(self.no_maximum("it keeps rising as a variance falls to zero"));
        }
        let mut fit = self.summarise(ascent, &shaped(array.shape(), white))?;
        for warning in rank_warnings(array.shape(), &self.ranks) {
            fit.warn(warning);
        }
        if boundary.floored > 0 {
            fit.warn(Message::warning(format!(
                "{} unique variance(s) are at zero: the factors explain those levels wholly.",
                boundary.floored
            )));
        }
        if !fit.converged {
            let text = format!(
                "The likelihood was still rising after {MOST_PASSES} passes. \
                 It may have no maximum:"
            );
            fit.warn(Message::warning(text).with_remedy("try lower ranks."));
        }
        Ok(fit)
    }

    fn check_options(&self, array: &ArrayD<f64>) -> Result<()> {
        limits::check_count("The number of starts", self.starts, 1, MOST_STARTS)?;
        if let Some(mean) = &self.mean {
            mean.check_suits(array)?;
        }
        if let Some(warm) = &self.warm
            && warm.shape() != array.shape()
        {
            return Err(Error::data(
                "warm start",
                format!("its shape is {:?}", warm.shape()),
                format!("The array's is {:?}", array.shape()),
            ));
        }
        Ok(())
    }

    /// An unstructured mode needs as many replicates as levels, and any other needs more replicates
    /// than factors.
    fn check_replicates(&self, array: &ArrayD<f64>) -> Result<()> {
        for (mode, (&size, &rank)) in array.shape().iter().zip(&self.ranks).enumerate() {
            let replicates = array.len() / size;
            let needed = if rank == size { size } else { rank + 1 };
            if replicates < needed {
                let cause = format!("mode {mode} has only {replicates} replicates");
                return Err(self.no_maximum(&cause));
            }
        }
        Ok(())
    }

    fn no_maximum(&self, cause: &str) -> Error {
        let ranks = &self.ranks;
        Error::data(
            "array",
            format!("the likelihood has no maximum at ranks {ranks:?}: {cause}"),
            "Lower the ranks, drop constant or repeated slices, or use the `Sampler`",
        )
    }

    /// Fails only if a matrix becomes singular.
    fn climb_from_best_start(&self, problem: Problem) -> Result<Ascent> {
        let mut modes = problem.shape.iter().zip(&self.ranks);
        let has_factors = modes.any(|(&size, &rank)| 0 < rank && rank < size);
        let starts = if has_factors { self.starts } else { 1 };
        let trials: Vec<Ascent> = (0..starts)
            .into_par_iter()
            .map(|start| self.trial(problem, start))
            .collect::<Result<_>>()?;
        let mut best = trials
            .into_iter()
            .max_by(|a, b| a.height().total_cmp(&b.height()))
            .ok_or_else(singular)?;
        best.climb_with_leaps(problem)?;
        Ok(best)
    }

    /// A short climb from start number `start`. Only the first is not random.
    fn trial(&self, problem: Problem, start: usize) -> Result<Ascent> {
        let mut ascent = match &self.warm {
            Some(warm) if start.is_multiple_of(2) => {
                Ascent::from_modes(problem, warm.modes().to_vec())?
            }
            _ => Ascent::from_diagonal_fit(problem)?,
        };
        if start > 0 {
            ascent.scatter(&mut Stream::new(self.seed, start));
        }
        ascent.climb(problem, TRIAL_PASSES)?;
        Ok(ascent)
    }

    /// The fit where the climb ended, as yet without warnings.
    fn summarise(&self, ascent: Ascent, white: &ArrayD<f64>) -> Result<SeparableFit> {
        let mut mode_tests = Vec::new();
        for mode in 0..white.ndim() {
            mode_tests.push(ChiSquaredTest::of_whiteness(&unfold(white, mode)?));
        }
        let log_likelihood = ascent.height();
        let covariance = Separable::new(ascent.modes)?;
        let mean_parameters = self.mean.as_ref().map_or(0, LinearMean::parameters);
        Ok(SeparableFit {
            parameters: covariance.parameters() + mean_parameters,
            covariance,
            mean: shaped(white.shape(), ascent.mean),
            log_likelihood,
            trace: ascent.trace,
            converged: ascent.converged,
            mode_tests,
            warnings: Vec::new(),
            details: Details::default(),
        })
    }
}
