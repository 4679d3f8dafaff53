//! The sampler's result, pooled from its chains' records.

use super::cells::levels;
use super::convergence::{Batches, Convergence};
use super::record::Record;
use crate::integrity::Parts;
use crate::message::{Carried, Details, Message, Noted, Severity, distinct};
use crate::numeric::summary::central_interval;
use crate::numeric::tensor::shaped;
use crate::stored::Stored;
use crate::{Result, limits};
use ndarray::{Array2, Array3, ArrayD};
use serde::{Deserialize, Serialize};

/// A higher R-hat is taken to show that the chains haven't mixed.
const HIGHEST_R_HAT: f64 = 1.1;

/// What the [`Sampler`](super::Sampler) found.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Posterior {
    /// The array, with posterior means in its missing cells.
    pub values: ArrayD<f64>,
    /// Lower bounds of central intervals; an observed cell's is its value.
    pub lower: ArrayD<f64>,
    /// Upper bounds.
    pub upper: ArrayD<f64>,
    /// The intervals' level, per cent.
    pub level: f64,
    /// The posterior mean of the linear mean.
    pub mean: ArrayD<f64>,
    /// The posterior mean of each mode's correlations, levels by levels.
    pub correlations: Vec<Array2<f64>>,
    /// The missing cells, each as a level of every mode.
    pub missing: Vec<Vec<usize>>,
    /// Each missing cell's effective sample size, over all chains, from up to 128 batch means a
    /// chain.
    pub effective_size: Vec<f64>,
    /// Each missing cell's split R-hat.
    pub r_hat: Vec<f64>,
    /// The complete-data log-likelihood, chains by sweeps.
    pub log_likelihood: Array2<f64>,
    /// The positions in `missing` of the cells in `traces`: all if draws were kept, or else four.
    pub traced: Vec<usize>,
    /// Draws by traced cell, chain and sweep.
    pub traces: Array3<f64>,
    /// Anything unwise in the ranks, and any sign that the chains haven't mixed.
    pub warnings: Vec<String>,
    #[serde(default, skip_serializing_if = "Details::is_empty")]
    details: Details,
    /// The messages of the data that were imputed.
    #[serde(default, skip_serializing_if = "Carried::is_empty")]
    inherited: Carried,
}

impl Posterior {
    /// From one record for each chain, as yet without warnings.
    pub(super) fn new(
        array: &ArrayD<f64>,
        missing: &[usize],
        records: &[Record],
        level: f64,
        inherited: Vec<Message>,
    ) -> Self {
        let shape = array.shape();
        let mut values: Vec<f64> = array.iter().copied().collect();
        let mut lower = values.clone();
        let mut upper = values.clone();
        let mut r_hat = Vec::new();
        let mut effective_size = Vec::new();
        let batches: Vec<&Batches> = records.iter().map(|record| &record.batches).collect();
        for (i, &cell) in missing.iter().enumerate() {
            values[cell] = average(records, |record| record.centre_sums[i]);
            (lower[cell], upper[cell]) = central_interval(&mut thinned_draws(records, i), level);
            let convergence = Convergence::of_cell(&batches, i);
            r_hat.push(convergence.r_hat);
            effective_size.push(convergence.effective_size);
        }

        let mean: Vec<f64> = (0..array.len())
            .map(|cell| average(records, |record| record.mean_sums[cell]))
            .collect();
        let mut correlations = Vec::new();
        for (mode, &size) in shape.iter().enumerate() {
            correlations.push(Array2::from_shape_fn((size, size), |pair| {
                average(records, |record| record.correlation_sums[mode][pair])
            }));
        }

        let chains = records.len();
        let sweeps = records[0].keeping.sweeps;
        let traced = records[0].keeping.traced.clone();
        let log_likelihood = Array2::from_shape_fn((chains, sweeps), |(chain, sweep)| {
            records[chain].log_likelihood[sweep]
        });
        let traces = Array3::from_shape_fn((traced.len(), chains, sweeps), |(i, chain, sweep)| {
            records[chain].traces[sweep][i]
        });
        Self {
            values: shaped(shape, values),
            lower: shaped(shape, lower),
            upper: shaped(shape, upper),
            level,
            mean: shaped(shape, mean),
            correlations,
            missing: missing.iter().map(|&cell| levels(shape, cell)).collect(),
            effective_size,
            r_hat,
            log_likelihood,
            traced,
            traces,
            warnings: Vec::new(),
            details: Details::default(),
            inherited: Carried::new(inherited),
        }
    }

    pub(super) fn warn(&mut self, warning: Message) {
        self.details.add(&mut self.warnings, warning);
    }

    pub(super) fn warn_if_unmixed(&mut self) {
        let unmixed = self.r_hat.iter().filter(|&&r| r > HIGHEST_R_HAT).count();
        if unmixed > 0 {
            let cells = self.missing.len();
            let text =
                format!("{unmixed} of {cells} missing cells have R-hat above {HIGHEST_R_HAT}:");
            self.warn(Message::warning(text).with_remedy("run more sweeps and a longer burn-in."));
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let parts = Parts::of("the posterior");
        self.check_arrays(parts)?;
        self.check_missing_cells(parts)
    }

    fn check_arrays(&self, parts: Parts) -> Result<()> {
        let shape = self.values.shape();
        let has_cells = !shape.is_empty() && !self.values.is_empty();
        parts.require(has_cells, "it has no cells")?;
        parts.finite("array of values", &self.values)?;
        parts.array("lower bound", &self.lower, shape)?;
        parts.array("upper bound", &self.upper, shape)?;
        parts.array("mean", &self.mean, shape)?;
        let is_level = limits::check_level(self.level).is_ok();
        parts.require(is_level, "its level is not from 1 to below 100")?;
        let modes = self.correlations.len();
        parts.shape("list of correlations", &[modes], &[shape.len()])?;
        for (matrix, &size) in self.correlations.iter().zip(shape) {
            parts.array("correlation matrix", matrix, &[size, size])?;
        }
        parts.finite("log-likelihood", &self.log_likelihood)
    }

    fn check_missing_cells(&self, parts: Parts) -> Result<()> {
        let shape = self.values.shape();
        for cell in &self.missing {
            let is_inside = cell.len() == shape.len()
                && cell.iter().zip(shape).all(|(level, size)| level < size);
            parts.require(is_inside, "a missing cell is outside the array")?;
        }
        // A diagnostic is undefined for a cell whose draws hardly vary, so NaN is allowed in these.
        let cells = self.missing.len();
        let sizes = self.effective_size.len();
        parts.shape("list of effective sizes", &[sizes], &[cells])?;
        parts.shape("list of R-hats", &[self.r_hat.len()], &[cells])?;

        let are_missing = self.traced.iter().all(|&position| position < cells);
        parts.require(are_missing, "a traced cell is not among the missing")?;
        let (chains, sweeps) = self.log_likelihood.dim();
        let needed = [self.traced.len(), chains, sweeps];
        parts.array("array of traces", &self.traces, &needed)
    }
}

impl Noted for Posterior {
    fn messages(&self) -> Vec<Message> {
        let mut messages = self.inherited.to_vec();
        messages.extend(self.details.explain(&self.warnings, Severity::Warning));
        distinct(messages)
    }
}

impl Stored for Posterior {
    const KIND: &'static str = "posterior";

    fn validate(&self) -> Result<()> {
        self.check()
    }
}

/// The mean over all chains' sweeps, given how to find one chain's sum.
fn average(records: &[Record], sum_of: impl Fn(&Record) -> f64) -> f64 {
    let sweeps = records.len() * records[0].keeping.sweeps;
    records.iter().map(sum_of).sum::<f64>() / sweeps as f64
}

/// All chains' kept draws of one missing cell.
fn thinned_draws(records: &[Record], cell: usize) -> Vec<f64> {
    let mut draws = Vec::new();
    for record in records {
        for sweep in &record.thinned_draws {
            draws.push(f64::from(sweep[cell]));
        }
    }
    draws
}
