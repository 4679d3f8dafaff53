//! Maximum likelihood by block ascent.

use super::whitening::Roots;
use super::{ChiSquaredTest, LinearMean, ModeCovariance, Separable, factor};
use crate::numeric::linalg::{difference, eigen};
use crate::numeric::random::Stream;
use crate::numeric::tensor::{shaped, unfold};
use crate::{Error, Result, limits};
use ndarray::{Array1, ArrayD};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The gain per cell below which a pass over the modes counts as converged. With factors, the last
/// tenths of a unit come too slowly to wait for, and matter to no test.
const TOLERANCE: f64 = 1e-10;
const TOLERANCE_WITH_FACTORS: f64 = 1e-8;
/// Each start gets this many passes, and the best goes on.
const TRIAL_PASSES: usize = 80;
const PASSES: usize = 5000;

/// Options for maximum likelihood on a complete array.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MaximumLikelihood {
    pub(super) ranks: Vec<usize>,
    mean: Option<LinearMean>,
    starts: usize,
    seed: u64,
    warm: Option<Separable>,
}

/// A maximum-likelihood fit.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SeparableFit {
    /// The covariance.
    pub covariance: Separable,
    /// The fitted mean of every cell.
    pub mean: ArrayD<f64>,
    /// The maximised log-likelihood.
    pub log_likelihood: f64,
    /// The log-likelihood after each pass, from the start that won.
    pub trace: Vec<f64>,
    /// Whether it had stopped rising.
    pub converged: bool,
    /// The free parameters of the covariance and the mean.
    pub parameters: usize,
    /// For each mode, the test that the whitened residuals are uncorrelated along it with variance 1.
    pub mode_tests: Vec<ChiSquaredTest>,
    /// Anything unwise in the ranks or odd in the fit.
    pub warnings: Vec<String>,
}

/// One start's climb.
#[derive(Clone)]
struct Ascent {
    modes: Vec<ModeCovariance>,
    roots: Roots,
    mean: Vec<f64>,
    trace: Vec<f64>,
    converged: bool,
}

impl Ascent {
    fn height(&self) -> f64 {
        self.trace.last().copied().unwrap_or(f64::NEG_INFINITY)
    }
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

    /// Sets the number of starts. The likelihood has local maxima.
    pub fn starts(self, starts: usize) -> Self {
        Self { starts, ..self }
    }

    /// Sets the seed of the random starts.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Makes the first start from this covariance, such as a fit at lower ranks.
    pub fn warm_start(self, covariance: &Separable) -> Self {
        Self {
            warm: Some(covariance.clone()),
            ..self
        }
    }

    /// Fits the array. Where the likelihood has no maximum, that is the error.
    pub fn fit(&self, array: &ArrayD<f64>) -> Result<SeparableFit> {
        let mut warnings = super::check(array, &self.ranks)?;
        let (values, shape) = (super::complete(array)?, array.shape());
        limits::check_count("The number of starts", self.starts, 1, 1000)?;
        self.mean.iter().try_for_each(|mean| mean.check(array))?;
        if let Some(warm) = self.warm.as_ref().filter(|warm| warm.shape() != shape) {
            return Err(Error::data(
                "warm start",
                format!("its shape is {:?}", warm.shape()),
                format!("The array's is {shape:?}"),
            ));
        }
        if let Some(i) = (0..shape.len()).find(|&i| {
            self.ranks[i] + usize::from(self.ranks[i] < shape[i]) > values.len() / shape[i]
        }) {
            return Err(self.no_maximum(format!(
                "mode {i} has only {} replicates",
                values.len() / shape[i]
            )));
        }
        let diverged =
            |_| self.no_maximum("it rises without end as a covariance becomes singular".into());
        let has_factors = (0..shape.len()).any(|i| (1..shape[i]).contains(&self.ranks[i]));
        let trial =
            |start: usize| self.climb(&values, self.start(&values, shape, start)?, TRIAL_PASSES);
        let trials: Result<Vec<Ascent>> = (0..if has_factors { self.starts } else { 1 })
            .into_par_iter()
            .map(trial)
            .collect();

        let best = trials
            .map_err(diverged)?
            .into_iter()
            .max_by(|a, b| a.height().total_cmp(&b.height()));
        let mut best = self
            .climb_with_leaps(&values, best.ok_or_else(crate::numeric::linalg::singular)?)
            .map_err(diverged)?;

        let (mut floored, mut unbounded) = (0, false);
        let white = best
            .roots
            .sweep(&difference(&values, &best.mean), |i, unfolded| {
                let (count, steep) = factor::boundary(
                    &(unfolded.scatter() / unfolded.columns() as f64),
                    &best.modes[i],
                )?;
                (floored, unbounded) = (
                    floored + count,
                    unbounded || steep || is_degenerate(&best.modes[i])?,
                );
                Ok(best.modes[i].matrix())
            })?;
        if unbounded {
            return Err(self.no_maximum("it keeps rising as a variance falls to zero".into()));
        }
        warnings.extend((floored > 0).then(|| {
            format!(
                "{floored} unique variance(s) are at zero: the factors explain those levels wholly."
            )
        }));
        warnings.extend((!best.converged).then(|| format!("The likelihood was still rising after {PASSES} passes. It may have no maximum: try lower ranks.")));
        let (white, log_likelihood, covariance) = (
            shaped(shape, white),
            best.height(),
            Separable { modes: best.modes },
        );
        Ok(SeparableFit {
            parameters: covariance.parameters()
                + self.mean.as_ref().map_or(0, LinearMean::parameters),
            mode_tests: (0..shape.len())
                .map(|i| ChiSquaredTest::of_whiteness(&unfold(&white, i)?))
                .collect::<Result<_>>()?,
            covariance,
            mean: shaped(shape, best.mean),
            log_likelihood,
            trace: best.trace,
            converged: best.converged,
            warnings,
        })
    }

    fn no_maximum(&self, cause: String) -> Error {
        Error::data(
            "array",
            format!(
                "the likelihood has no maximum at ranks {:?}: {cause}",
                self.ranks
            ),
            "Lower the ranks, drop constant or repeated slices, or use the `Sampler`",
        )
    }

    /// The loadings follow from the unique variances, so only those need a start.
    fn start(&self, values: &[f64], shape: &[usize], start: usize) -> Result<Ascent> {
        let mut stream = Stream::new(self.seed, start);
        let unit: Vec<_> = shape
            .iter()
            .map(|&size| ModeCovariance::Diagonal(Array1::ones(size)))
            .collect();
        let mut ascent = Ascent {
            roots: Roots::new(&unit)?,
            modes: unit,
            mean: vec![0.0; values.len()],
            trace: Vec::new(),
            converged: false,
        };
        match &self.warm {
            Some(warm) if start.is_multiple_of(2) => {
                (ascent.modes, ascent.roots) = (warm.modes.clone(), Roots::new(&warm.modes)?)
            }
            _ => {
                ascent = Self {
                    ranks: vec![0; shape.len()],
                    ..self.clone()
                }
                .climb(values, ascent, 3)?
            }
        }
        for mode in ascent.modes.iter_mut().filter(|_| start > 0) {
            *mode = ModeCovariance::Diagonal(
                mode.matrix()
                    .diag()
                    .mapv(|variance| variance * (-3.0 * stream.uniform()).exp()),
            );
        }
        Ok(Ascent {
            trace: Vec::new(),
            converged: false,
            ..ascent
        })
    }

    /// A unique variance on its way to zero crawls. So from time to time its recent fall is carried
    /// further, and the leap is kept if it lands higher.
    fn climb_with_leaps(&self, values: &[f64], mut ascent: Ascent) -> Result<Ascent> {
        const BETWEEN_LEAPS: usize = 25;
        const SETTLING: usize = 8;
        let mut reach = 4.0;
        while !ascent.converged && ascent.trace.len() < PASSES {
            let (before, passes) = (ascent.modes.clone(), ascent.trace.len() + BETWEEN_LEAPS);
            ascent = self.climb(values, ascent, passes)?;
            let mut leap = Ascent {
                trace: Vec::new(),
                ..ascent.clone()
            };
            for pair in leap.modes.iter_mut().zip(&before) {
                if let (ModeCovariance::Factor(_, now), ModeCovariance::Factor(_, then)) = pair {
                    // The modes' shared scale may drift too, which is no reason to leap.
                    let change = (&*now / then).ln();
                    let typical = crate::numeric::quantile(&change.to_vec(), 0.5).unwrap_or(0.0);
                    *now *= &((change - typical) * reach).clamp(-3.0, 3.0).exp();
                }
            }
            match self.climb(values, leap, SETTLING) {
                Ok(landed) if landed.height() > ascent.height() => {
                    ascent.trace.push(landed.height());
                    (ascent, reach) = (
                        Ascent {
                            trace: ascent.trace,
                            ..landed
                        },
                        2.0 * reach,
                    );
                }
                _ => reach = f64::max(reach / 4.0, 1.0),
            }
        }
        Ok(ascent)
    }

    fn climb(&self, values: &[f64], mut ascent: Ascent, passes: usize) -> Result<Ascent> {
        while !ascent.converged && ascent.trace.len() < passes {
            if let Some(mean) = &self.mean {
                ascent.mean = mean.generalised(values, &ascent.roots.precisions(), None)?;
            }
            let white = ascent
                .roots
                .sweep(&difference(values, &ascent.mean), |i, unfolded| {
                    ascent.modes[i] = factor::improve(
                        &(unfolded.scatter() / unfolded.columns() as f64),
                        self.ranks[i],
                        &ascent.modes[i],
                    )?;
                    Ok(ascent.modes[i].matrix())
                })?;
            let height = ascent.roots.log_likelihood(&white);
            let has_factors = ascent
                .modes
                .iter()
                .any(|mode| matches!(mode, ModeCovariance::Factor(..)));
            let tolerance = if has_factors {
                TOLERANCE_WITH_FACTORS
            } else {
                TOLERANCE
            };
            ascent.converged = ascent
                .trace
                .last()
                .is_some_and(|before| height - before < tolerance * values.len() as f64);
            ascent.trace.push(height);
        }
        Ok(ascent)
    }
}

/// Singular but for rounding, which is all that stopped the climb.
fn is_degenerate(mode: &ModeCovariance) -> Result<bool> {
    let (variances, least) = (
        mode.matrix().diag().to_owned(),
        eigen(&mode.correlation())?.0[mode.size() - 1],
    );
    Ok(least < 1e-11
        || variances
            .iter()
            .any(|&variance| variance < 1e-22 * variances.sum()))
}

impl crate::stored::Stored for SeparableFit {
    const KIND: &'static str = "separable";

    fn validate(&self) -> crate::Result<()> {
        Ok(())
    }
}
