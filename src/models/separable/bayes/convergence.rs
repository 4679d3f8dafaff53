//! Whether the chains have mixed, judged from sums over batches of sweeps.

use crate::numeric::linalg::add_scaled;
use crate::numeric::summary::{mean, variance};

/// Each chain is cut into at most this many batches.
const MOST_BATCHES: usize = 128;

/// One chain's draws of the missing cells, summed in an even number of equal batches. Sweeps past
/// the last batch are left out.
pub(super) struct Batches {
    /// Sweeps in a batch.
    length: usize,
    /// For each batch, each cell's sum.
    sums: Vec<Vec<f64>>,
    /// For each half of the chain, each cell's sum of squares.
    squares: [Vec<f64>; 2],
}

impl Batches {
    pub(super) fn new(sweeps: usize, cells: usize) -> Self {
        let length = sweeps.div_ceil(MOST_BATCHES);
        let in_each_half = sweeps / length / 2;
        Self {
            length,
            sums: vec![vec![0.0; cells]; 2 * in_each_half],
            squares: [vec![0.0; cells], vec![0.0; cells]],
        }
    }

    pub(super) fn add(&mut self, sweep: usize, draws: &[f64]) {
        let batch = sweep / self.length;
        if batch >= self.sums.len() {
            return;
        }
        add_scaled(&mut self.sums[batch], 1.0, draws);
        let half = batch / self.in_each_half();
        for (sum, draw) in self.squares[half].iter_mut().zip(draws) {
            *sum += draw * draw;
        }
    }

    fn in_each_half(&self) -> usize {
        self.sums.len() / 2
    }

    /// One cell's mean in each batch.
    fn means(&self, cell: usize) -> Vec<f64> {
        let length = self.length as f64;
        self.sums.iter().map(|sums| sums[cell] / length).collect()
    }
}

/// One missing cell's diagnostics, over all chains.
pub(super) struct Convergence {
    pub(super) r_hat: f64,
    pub(super) effective_size: f64,
}

impl Convergence {
    pub(super) fn of_cell(chains: &[&Batches], cell: usize) -> Self {
        let batch_length = chains[0].length as f64;
        let batches_in_half = chains[0].in_each_half();
        let half_length = batch_length * batches_in_half as f64;
        let batch_means: Vec<Vec<f64>> = chains.iter().map(|chain| chain.means(cell)).collect();

        // Split R-hat takes each half of each chain for a chain of its own.
        let mut half_means = Vec::new();
        let mut half_variances = Vec::new();
        for (chain, means) in chains.iter().zip(&batch_means) {
            for (squares, half) in chain.squares.iter().zip(means.chunks(batches_in_half)) {
                let centre = mean(half);
                let about_centre = squares[cell] - half_length * centre * centre;
                half_means.push(centre);
                half_variances.push(about_centre / (half_length - 1.0));
            }
        }
        let within = mean(&half_variances);
        let total = within * (half_length - 1.0) / half_length + variance(&half_means);

        // No chain is credited with being better than independent draws.
        let if_independent = total / batch_length;
        let long_run = long_run_variance(&batch_means, mean(&half_means)).max(if_independent);
        let all_batches = (chains.len() * 2 * batches_in_half) as f64;
        Self {
            r_hat: (total / within).sqrt(),
            effective_size: all_batches * total / long_run,
        }
    }
}

/// The sum of the batch means' autocovariances over lags of either sign. They are taken in pairs
/// while those stay positive, which is Geyer's initial positive sequence.
fn long_run_variance(chains: &[Vec<f64>], centre: f64) -> f64 {
    let mut sum = 0.0;
    for lag in (0..chains[0].len()).step_by(2) {
        let pair = autocovariance(chains, centre, lag) + autocovariance(chains, centre, lag + 1);
        if pair > 0.0 {
            sum += pair;
        } else {
            break;
        }
    }
    2.0 * sum - autocovariance(chains, centre, 0)
}

/// Within chains but about their common centre, with the number of all batches as divisor.
fn autocovariance(chains: &[Vec<f64>], centre: f64, lag: usize) -> f64 {
    let mut sum = 0.0;
    for chain in chains {
        for (earlier, later) in chain.iter().zip(&chain[lag..]) {
            sum += (earlier - centre) * (later - centre);
        }
    }
    sum / (chains.len() * chains[0].len()) as f64
}
