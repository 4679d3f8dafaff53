//! What is kept of a chain, in memory that need not grow with sweeps times cells.

use super::chain::Chain;
use super::convergence::Batches;
use crate::numeric::linalg::{add_scaled, correlation};
use ndarray::Array2;

/// The draws of each cell that its interval comes from, over all chains.
const MOST_DRAWS: usize = 2000;
const LEAST_DRAWS: usize = 200;
/// Very many missing cells get fewer draws each, to keep near this many values in all.
const KEPT_VALUES: usize = 40_000_000;
const TRACED_CELLS: usize = 4;

/// Which draws a chain keeps.
#[derive(Clone)]
pub(super) struct Keeping {
    /// The sweeps after the burn-in.
    pub(super) sweeps: usize,
    /// One sweep in this many is kept for the intervals.
    pub(super) thinning: usize,
    /// The missing cells whose every draw is kept, by their places in the list of them.
    pub(super) traced: Vec<usize>,
}

impl Keeping {
    pub(super) fn everything(sweeps: usize, cells: usize) -> Self {
        Self {
            sweeps,
            thinning: 1,
            traced: (0..cells).collect(),
        }
    }

    /// Enough for the intervals, and a few cells' traces.
    pub(super) fn enough(chains: usize, sweeps: usize, cells: usize) -> Self {
        let draws = (KEPT_VALUES / cells.max(1)).clamp(LEAST_DRAWS, MOST_DRAWS);
        let traces = cells.min(TRACED_CELLS);
        let middle_of_part = |part: usize| (2 * part + 1) * cells / (2 * traces);
        Self {
            sweeps,
            thinning: (chains * sweeps).div_ceil(draws),
            traced: (0..traces).map(middle_of_part).collect(),
        }
    }
}

/// One chain's sweeps after the burn-in.
pub(super) struct Record {
    pub(super) keeping: Keeping,
    /// Sums over the sweeps: by missing cell, by cell, and by mode.
    pub(super) centre_sums: Vec<f64>,
    pub(super) mean_sums: Vec<f64>,
    pub(super) correlation_sums: Vec<Array2<f64>>,
    pub(super) batches: Batches,
    /// By kept sweep and missing cell. Single precision is ample for a quantile.
    pub(super) thinned_draws: Vec<Vec<f32>>,
    /// By sweep.
    pub(super) log_likelihood: Vec<f64>,
    /// By sweep and traced cell.
    pub(super) traces: Vec<Vec<f64>>,
}

impl Record {
    pub(super) fn new(keeping: &Keeping, chain: &Chain) -> Self {
        let cells = chain.missing.len();
        let mut correlation_sums = Vec::new();
        for mode in &chain.modes {
            correlation_sums.push(Array2::zeros((mode.size(), mode.size())));
        }
        Self {
            keeping: keeping.clone(),
            centre_sums: vec![0.0; cells],
            mean_sums: vec![0.0; chain.mean.len()],
            correlation_sums,
            batches: Batches::new(keeping.sweeps, cells),
            thinned_draws: Vec::new(),
            log_likelihood: Vec::new(),
            traces: Vec::new(),
        }
    }

    /// Records the sweep that the chain has just made.
    pub(super) fn add(&mut self, chain: &Chain) {
        let sweep = self.log_likelihood.len();
        self.log_likelihood.push(chain.log_likelihood);
        add_scaled(&mut self.centre_sums, 1.0, &chain.centres);
        add_scaled(&mut self.mean_sums, 1.0, &chain.mean);
        for (sum, mode) in self.correlation_sums.iter_mut().zip(&chain.modes) {
            *sum += &correlation(&mode.matrix());
        }

        let value_of = |&cell: &usize| chain.values[cell];
        let draws: Vec<f64> = chain.missing.iter().map(value_of).collect();
        self.batches.add(sweep, &draws);
        if sweep.is_multiple_of(self.keeping.thinning) {
            let rounded = draws.iter().map(|&draw| draw as f32).collect();
            self.thinned_draws.push(rounded);
        }
        let traced = self.keeping.traced.iter().map(|&i| draws[i]).collect();
        self.traces.push(traced);
    }
}
