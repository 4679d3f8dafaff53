//! One chain's state, and a sweep.

use super::missing::{MissingDraw, Plan};
use super::modes::{self, PRIOR_DEGREES};
use super::slices::Cells;
use crate::models::separable::whitening::Roots;
use crate::models::separable::{LinearMean, ModeCovariance};
use crate::numeric::linalg::difference;
use crate::numeric::random::Stream;
use crate::{Error, Result};
use ndarray::{Array1, Array2, ArrayD};

#[derive(Clone)]
pub(super) struct Chain<'a> {
    shape: Vec<usize>,
    ranks: Vec<usize>,
    design: Option<&'a LinearMean>,
    /// The prior's scale for unique variances, d₀².
    pub(super) prior_scale: f64,
    /// The missing cells' places in the flat array.
    pub(super) missing: Vec<usize>,
    /// The array, with the latest draws in its missing cells.
    pub(super) values: Vec<f64>,
    /// Each missing cell's mean at its last draw. These average to the same as the draws, with less noise.
    pub(super) centres: Vec<f64>,
    pub(super) mean: Vec<f64>,
    pub(super) modes: Vec<ModeCovariance>,
    pub(super) roots: Roots,
    pub(super) log_likelihood: f64,
    plan: Plan,
}

impl<'a> Chain<'a> {
    /// At the least-squares mean, with covariances at their prior means.
    pub(super) fn new(
        array: &ArrayD<f64>,
        ranks: &[usize],
        design: Option<&'a LinearMean>,
    ) -> Result<Self> {
        let (shape, mut values): (_, Vec<f64>) =
            (array.shape().to_vec(), array.iter().copied().collect());
        let missing: Vec<usize> = (0..values.len())
            .filter(|&cell| values[cell].is_nan())
            .collect();
        // The ridge only matters where a level lacks a whole stretch of the basis.
        let mean = design.map_or_else(
            || Ok(vec![0.0; values.len()]),
            |design| design.least_squares(&values, 1e-6),
        )?;
        missing.iter().for_each(|&cell| values[cell] = mean[cell]);
        let variance = difference(&values, &mean)
            .iter()
            .map(|r| r * r)
            .sum::<f64>()
            / (values.len() - missing.len()) as f64;
        if variance <= 1e-10 * values.iter().map(|v| v * v).sum::<f64>() / values.len() as f64 {
            return Err(Error::data(
                "array",
                "the mean fits the observed cells exactly, which leaves no covariance to estimate",
                "Add populations, periods or ages",
            ));
        }
        // The paper's equation (15): the prior's expected variance of a cell is this variance.
        let factored: Vec<usize> = (0..shape.len()).filter(|&i| ranks[i] < shape[i]).collect();
        let prior_scale = (variance
            / factored
                .iter()
                .map(|&i| PRIOR_DEGREES * (ranks[i] + 1) as f64)
                .product::<f64>())
        .powf(1.0 / factored.len().max(1) as f64);
        let start = |(&size, &rank): (&usize, &usize)| match Array1::from_elem(
            size,
            PRIOR_DEGREES * prior_scale,
        ) {
            _ if rank == size => ModeCovariance::Unstructured(Array2::eye(size)),
            unique if rank == 0 => ModeCovariance::Diagonal(unique),
            unique => ModeCovariance::Factor(Array2::zeros((size, rank)), unique),
        };
        let modes: Vec<_> = shape.iter().zip(ranks).map(start).collect();
        let (roots, centres) = (Roots::new(&modes)?, vec![0.0; missing.len()]);
        Ok(Self {
            shape,
            ranks: ranks.to_vec(),
            design,
            prior_scale,
            missing,
            values,
            centres,
            mean,
            modes,
            roots,
            log_likelihood: 0.0,
            plan: Plan::Joint,
        })
    }

    /// With random loadings, so that chains start apart.
    pub(super) fn dispersed(mut self, stream: &mut Stream) -> Result<Self> {
        for mode in &mut self.modes {
            if let ModeCovariance::Factor(loadings, _) = mode {
                *loadings =
                    stream.normals(loadings.nrows(), loadings.ncols()) * self.prior_scale.sqrt();
            }
        }
        Ok(Self {
            roots: Roots::new(&self.modes)?,
            ..self
        })
    }

    /// Draws each mode's covariance, the mean, and the missing cells, by a new plan if `replan` asks.
    pub(super) fn sweep(&mut self, stream: &mut Stream, replan: Option<MissingDraw>) -> Result<()> {
        let white = self
            .roots
            .sweep(&difference(&self.values, &self.mean), |i, unfolded| {
                self.modes[i] = modes::draw(&self.modes[i], &unfolded, self.prior_scale, stream)?;
                Ok(self.modes[i].matrix())
            })?;
        self.log_likelihood = self.roots.log_likelihood(&white);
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
        let mut residuals = difference(&self.values, &self.mean);
        let cells = Cells {
            residuals: &mut residuals,
            mean: &mut self.mean,
            basis: self.design.map(|design| &design.basis),
            centres: &mut self.centres,
        };
        self.plan
            .draw(cells, &self.missing, &self.roots, &precisions, stream)?;
        for (&cell, centre) in self.missing.iter().zip(&mut self.centres) {
            self.values[cell] = self.mean[cell] + residuals[cell];
            *centre += self.mean[cell];
        }
        Ok(())
    }
}
