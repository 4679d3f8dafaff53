//! One start's climb up the likelihood, a mode at a time: the paper's Section 3.1.

use super::factor::{self, Boundary};
use super::mean::LinearMean;
use super::mode_covariance::ModeCovariance;
use super::whitening::Roots;
use crate::Result;
use crate::numeric::linalg::{difference, eigen};
use crate::numeric::quantile;
use crate::numeric::random::Stream;
use ndarray::Array1;

/// The gain per cell below which a pass over the modes counts as converged.
const TOLERANCE: f64 = 1e-10;
/// With factors, the last tenths of a unit come too slowly to wait for, and matter to no test.
const TOLERANCE_WITH_FACTORS: f64 = 1e-8;
pub(super) const MOST_PASSES: usize = 5000;

/// Passes with diagonal modes, which bring a fresh start to the data's scale.
const SCALING_PASSES: usize = 3;
/// A random start lowers each log variance by up to this much.
const WIDEST_SCATTER: f64 = 3.0;

const PASSES_BETWEEN_LEAPS: usize = 25;
/// A leap is judged after this many passes.
const SETTLING_PASSES: usize = 8;
/// A leap's *reach* is its length, as a multiple of the change since the last one.
const FIRST_REACH: f64 = 4.0;
const LEAST_REACH: f64 = 1.0;
const GROWTH_OF_REACH: f64 = 2.0;
const CUT_IN_REACH: f64 = 4.0;
/// No leap moves a log variance further than this.
const LONGEST_LEAP: f64 = 3.0;

/// A mode is singular but for rounding if its correlations have a smaller eigenvalue than this, or
/// a level has a smaller share of its variance than that.
const LEAST_EIGENVALUE: f64 = 1e-11;
const LEAST_VARIANCE_SHARE: f64 = 1e-22;

/// What is being fitted.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) values: &'a [f64],
    pub(super) shape: &'a [usize],
    pub(super) ranks: &'a [usize],
    pub(super) design: Option<&'a LinearMean>,
}

/// Where a climb has got to.
#[derive(Clone)]
pub(super) struct Ascent {
    pub(super) modes: Vec<ModeCovariance>,
    /// As the last pass left them. Between passes `modes` may be moved, as a new starting point for
    /// each mode's own update.
    roots: Roots,
    pub(super) mean: Vec<f64>,
    /// The log-likelihood after each pass.
    pub(super) trace: Vec<f64>,
    pub(super) converged: bool,
}

impl Ascent {
    /// At these covariances and a mean of zero.
    pub(super) fn from_modes(problem: Problem, modes: Vec<ModeCovariance>) -> Result<Self> {
        Ok(Self {
            roots: Roots::new(&modes)?,
            modes,
            mean: vec![0.0; problem.values.len()],
            trace: Vec::new(),
            converged: false,
        })
    }

    /// At a rough fit with every mode diagonal.
    pub(super) fn from_diagonal_fit(problem: Problem) -> Result<Self> {
        let identity = |&size: &usize| ModeCovariance::Diagonal(Array1::ones(size));
        let mut ascent = Self::from_modes(problem, problem.shape.iter().map(identity).collect())?;
        let diagonal_problem = Problem {
            ranks: &vec![0; problem.shape.len()],
            ..problem
        };
        ascent.climb(diagonal_problem, SCALING_PASSES)?;
        ascent.trace.clear();
        ascent.converged = false;
        Ok(ascent)
    }

    /// Starts each unique variance at a random share of its level's variance. The loadings follow
    /// from those, and need no start.
    pub(super) fn scatter(&mut self, stream: &mut Stream) {
        for mode in &mut self.modes {
            let shrink = |variance: f64| variance * (-WIDEST_SCATTER * stream.uniform()).exp();
            *mode = ModeCovariance::Diagonal(mode.variances().mapv(shrink));
        }
    }

    /// The latest log-likelihood.
    pub(super) fn height(&self) -> f64 {
        self.trace.last().copied().unwrap_or(f64::NEG_INFINITY)
    }

    /// Makes up to `passes` more passes, stopping if it converges.
    pub(super) fn climb(&mut self, problem: Problem, passes: usize) -> Result<()> {
        for _ in 0..passes {
            if self.converged {
                break;
            }
            let height = self.pass(problem)?;
            let least_gain = self.tolerance() * problem.values.len() as f64;
            self.converged = height - self.height() < least_gain;
            self.trace.push(height);
        }
        Ok(())
    }

    /// Improves the mean and then each mode, and returns the log-likelihood.
    fn pass(&mut self, problem: Problem) -> Result<f64> {
        if let Some(design) = problem.design {
            self.mean = design.generalised(problem.values, &self.roots.precisions(), None)?;
        }
        let residuals = difference(problem.values, &self.mean);
        let white = self.roots.sweep(&residuals, |i, unfolded| {
            let sample = unfolded.sample_covariance();
            self.modes[i] = factor::improve(&sample, problem.ranks[i], &self.modes[i])?;
            Ok(self.modes[i].matrix())
        })?;
        Ok(self.roots.log_likelihood(&white))
    }

    fn tolerance(&self) -> f64 {
        let has_factors = |mode: &ModeCovariance| matches!(mode, ModeCovariance::Factor(..));
        if self.modes.iter().any(has_factors) {
            TOLERANCE_WITH_FACTORS
        } else {
            TOLERANCE
        }
    }

    /// Climbs to the top, or for about [`MOST_PASSES`] in all.
    ///
    /// A unique variance on its way to zero crawls. So from time to time its recent fall is carried
    /// further, and the leap is kept if it lands higher.
    pub(super) fn climb_with_leaps(&mut self, problem: Problem) -> Result<()> {
        let mut reach = FIRST_REACH;
        while !self.converged && self.trace.len() < MOST_PASSES {
            let before = self.modes.clone();
            self.climb(problem, PASSES_BETWEEN_LEAPS)?;
            if self.converged {
                break;
            }
            let mut leap = self.extrapolated(&before, reach);
            let has_landed = leap.climb(problem, SETTLING_PASSES).is_ok();
            if has_landed && leap.height() > self.height() {
                self.move_to(leap);
                reach *= GROWTH_OF_REACH;
            } else {
                reach = f64::max(reach / CUT_IN_REACH, LEAST_REACH);
            }
        }
        Ok(())
    }

    /// A new climb, whose log unique variances have moved on by `reach` times their change since
    /// `before`.
    fn extrapolated(&self, before: &[ModeCovariance], reach: f64) -> Self {
        let mut leap = self.clone();
        leap.trace.clear();
        for pair in leap.modes.iter_mut().zip(before) {
            if let (ModeCovariance::Factor(_, now), ModeCovariance::Factor(_, then)) = pair {
                let change = (&*now / then).ln();
                // The modes' shared scale may drift too, which is no reason to leap.
                let Some(drift) = quantile(&change.to_vec(), 0.5) else {
                    continue;
                };
                let step = ((change - drift) * reach).clamp(-LONGEST_LEAP, LONGEST_LEAP);
                *now *= &step.exp();
            }
        }
        leap
    }

    /// The whole leap counts as one pass, so that the trace never falls.
    fn move_to(&mut self, leap: Self) {
        let mut trace = std::mem::take(&mut self.trace);
        trace.push(leap.height());
        *self = Self { trace, ..leap };
    }

    /// One more pass that changes no mode. It gives the whitened residuals, and how the modes
    /// together stand against the boundary.
    pub(super) fn inspect(&mut self, problem: Problem) -> Result<(Vec<f64>, Boundary)> {
        let mut overall = Boundary::default();
        let residuals = difference(problem.values, &self.mean);
        let white = self.roots.sweep(&residuals, |i, unfolded| {
            let mode = &self.modes[i];
            let boundary = Boundary::of_mode(&unfolded.sample_covariance(), mode)?;
            overall.floored += boundary.floored;
            if !overall.is_unbounded {
                overall.is_unbounded = boundary.is_unbounded || is_degenerate(mode)?;
            }
            Ok(mode.matrix())
        })?;
        Ok((white, overall))
    }
}

/// Singular but for rounding, which is all that stopped the climb.
fn is_degenerate(mode: &ModeCovariance) -> Result<bool> {
    let (eigenvalues, _) = eigen(&mode.correlation())?;
    let variances = mode.variances();
    let least_variance = LEAST_VARIANCE_SHARE * variances.sum();
    let has_constant_level = variances.iter().any(|&variance| variance < least_variance);
    Ok(eigenvalues[mode.size() - 1] < LEAST_EIGENVALUE || has_constant_level)
}
