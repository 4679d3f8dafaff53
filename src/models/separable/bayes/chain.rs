//! One chain's state, and a sweep.

use super::cells::Cells;
use super::modes::Prior;
use super::plan::{MissingDraw, Plan};
use crate::models::separable::mean::LinearMean;
use crate::models::separable::mode_covariance::ModeCovariance;
use crate::models::separable::whitening::Roots;
use crate::numeric::linalg::difference;
use crate::numeric::random::Stream;
use crate::{Error, Result};
use ndarray::{Array2, ArrayD};

/// For the first mean. It only matters where a level lacks a whole stretch of the basis.
const RIDGE: f64 = 1e-6;
/// Residuals with less than this share of the values' mean square count as an exact fit.
const EXACT_FIT: f64 = 1e-10;

#[derive(Clone)]
pub(super) struct Chain<'a> {
    shape: Vec<usize>,
    ranks: Vec<usize>,
    design: Option<&'a LinearMean>,
    pub(super) prior: Prior,
    /// The missing cells' places in the flat array.
    pub(super) missing: Vec<usize>,
    /// The array, with the latest draws in its missing cells.
    pub(super) values: Vec<f64>,
    /// Each missing cell's mean at its last draw. These average to the same as the draws, with less
    /// noise.
    pub(super) centres: Vec<f64>,
    pub(super) mean: Vec<f64>,
    pub(super) modes: Vec<ModeCovariance>,
    pub(super) roots: Roots,
    pub(super) log_likelihood: f64,
    plan: Plan,
}

impl<'a> Chain<'a> {
    /// At the least-squares mean, with covariances at their prior means and no loadings.
    pub(super) fn new(
        array: &ArrayD<f64>,
        ranks: &[usize],
        design: Option<&'a LinearMean>,
    ) -> Result<Self> {
        let shape = array.shape();
        let mut values: Vec<f64> = array.iter().copied().collect();
        let mean = match design {
            Some(design) => design.least_squares(&values, RIDGE)?,
            None => vec![0.0; values.len()],
        };
        let mut missing = Vec::new();
        for (cell, value) in values.iter_mut().enumerate() {
            if value.is_nan() {
                missing.push(cell);
                *value = mean[cell];
            }
        }
        let observed = values.len() - missing.len();
        let variance = sum_of_squares(&difference(&values, &mean)) / observed as f64;
        if variance <= EXACT_FIT * sum_of_squares(&values) / values.len() as f64 {
            return Err(Error::data(
                "array",
                "the mean fits the observed cells exactly, which leaves no covariance to estimate",
                "Add populations, periods or ages",
            ));
        }
        let prior = Prior::centred_on(variance, shape, ranks);
        let mut modes = Vec::new();
        for (&size, &rank) in shape.iter().zip(ranks) {
            modes.push(prior.first_mode(size, rank));
        }
        Ok(Self {
            shape: shape.to_vec(),
            ranks: ranks.to_vec(),
            design,
            prior,
            centres: vec![0.0; missing.len()],
            missing,
            values,
            mean,
            roots: Roots::new(&modes)?,
            modes,
            log_likelihood: 0.0,
            plan: Plan::Joint,
        })
    }

    /// Gives it random loadings, so that chains start apart.
    pub(super) fn disperse(&mut self, stream: &mut Stream) -> Result<()> {
        for mode in &mut self.modes {
            if let ModeCovariance::Factor(loadings, _) = mode {
                let (size, rank) = loadings.dim();
                *loadings = stream.normals(size, rank) * self.prior.scale.sqrt();
            }
        }
        self.roots = Roots::new(&self.modes)?;
        Ok(())
    }

    /// Draws each mode's covariance, the mean, and the missing cells, by a new plan if `replan`
    /// asks.
    pub(super) fn sweep(&mut self, stream: &mut Stream, replan: Option<MissingDraw>) -> Result<()> {
        self.draw_modes(stream)?;
        let precisions = self.roots.precisions();
        if let Some(design) = self.design {
            self.mean = design.generalised(&self.values, &precisions, Some(stream))?;
        }
        if self.missing.is_empty() {
            return Ok(());
        }
        if let Some(wanted) = replan {
            self.plan = Plan::choose(wanted, &self.shape, &self.ranks, &self.missing, &precisions);
        }
        self.draw_missing(&precisions, stream)
    }

    fn draw_modes(&mut self, stream: &mut Stream) -> Result<()> {
        let residuals = difference(&self.values, &self.mean);
        let white = self.roots.sweep(&residuals, |i, unfolded| {
            self.modes[i] = self.prior.draw_mode(&self.modes[i], &unfolded, stream)?;
            Ok(self.modes[i].matrix())
        })?;
        self.log_likelihood = self.roots.log_likelihood(&white);
        Ok(())
    }

    fn draw_missing(&mut self, precisions: &[Array2<f64>], stream: &mut Stream) -> Result<()> {
        let mut residuals = difference(&self.values, &self.mean);
        let cells = Cells {
            residuals: &mut residuals,
            mean: &mut self.mean,
            basis: self.design.map(|design| &design.basis),
            centres: &mut self.centres,
        };
        self.plan
            .draw(cells, &self.missing, &self.roots, precisions, stream)?;
        // The plan works on residuals, so the mean goes back on.
        for (&cell, centre) in self.missing.iter().zip(&mut self.centres) {
            self.values[cell] = self.mean[cell] + residuals[cell];
            *centre += self.mean[cell];
        }
        Ok(())
    }
}

fn sum_of_squares(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum()
}
