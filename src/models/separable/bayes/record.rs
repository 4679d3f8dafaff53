//! Summaries of the chains, kept in memory that doesn't grow with sweeps times cells.

use super::{Sampler, chain::Chain, slices::levels};
use crate::numeric::linalg::add_scaled;
use crate::numeric::summary::{central_interval, mean, variance};
use crate::numeric::tensor::shaped;
use ndarray::{Array2, Array3, ArrayD};
use serde::{Deserialize, Serialize};

/// Each chain is cut into at most this many batches, of which only the means are kept.
const BATCHES: usize = 128;
const DRAWS_FOR_INTERVALS: usize = 2000;
/// Very many missing cells get fewer draws each, down to 200.
const KEPT_VALUES: usize = 40_000_000;
const TRACED_CELLS: usize = 4;

/// What the sampler found.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Posterior {
    /// The array, with posterior means in its missing cells.
    pub values: ArrayD<f64>,
    /// Lower bounds; an observed cell's is its value.
    pub lower: ArrayD<f64>,
    /// Upper bounds.
    pub upper: ArrayD<f64>,
    /// The intervals' level, per cent.
    pub level: f64,
    /// The posterior mean of the linear mean.
    pub mean: ArrayD<f64>,
    /// The posterior mean of each mode's correlations.
    pub correlations: Vec<Array2<f64>>,
    /// The missing cells, each as a level of every mode.
    pub missing: Vec<Vec<usize>>,
    /// Each missing cell's effective sample size, over all chains.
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
}

pub(super) struct Record {
    sweeps: usize,
    thinning: usize,
    batch_length: usize,
    centres: Vec<f64>,
    mean: Vec<f64>,
    correlations: Vec<Array2<f64>>,
    /// Each batch's sums by cell, and the sums of squares within each half of the batches.
    batches: Vec<Vec<f64>>,
    squares: [Vec<f64>; 2],
    kept: Vec<Vec<f32>>,
    log_likelihood: Vec<f64>,
    traced: Vec<usize>,
    traces: Vec<Vec<f64>>,
}

impl Record {
    pub(super) fn thinning(options: &Sampler, cells: usize) -> usize {
        let draws = (KEPT_VALUES / cells.max(1)).clamp(200, DRAWS_FOR_INTERVALS);
        if options.keep_draws {
            1
        } else {
            (options.chains * options.sweeps).div_ceil(draws)
        }
    }

    pub(super) fn new(options: &Sampler, chain: &Chain) -> Self {
        let cells = chain.missing.len();
        let (batch_length, traced) = (
            options.sweeps.div_ceil(BATCHES),
            if options.keep_draws {
                cells
            } else {
                cells.min(TRACED_CELLS)
            },
        );
        Self {
            sweeps: 0,
            thinning: Self::thinning(options, cells),
            batch_length,
            centres: vec![0.0; cells],
            mean: vec![0.0; chain.mean.len()],
            correlations: chain
                .modes
                .iter()
                .map(|mode| Array2::zeros((mode.size(), mode.size())))
                .collect(),
            batches: vec![vec![0.0; cells]; options.sweeps / batch_length / 2 * 2],
            squares: [vec![0.0; cells], vec![0.0; cells]],
            kept: Vec::new(),
            log_likelihood: Vec::new(),
            traced: (0..traced)
                .map(|i| (2 * i + 1) * cells / (2 * traced))
                .collect(),
            traces: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, chain: &Chain) {
        let draws: Vec<f64> = chain
            .missing
            .iter()
            .map(|&cell| chain.values[cell])
            .collect();
        add_scaled(&mut self.centres, 1.0, &chain.centres);
        add_scaled(&mut self.mean, 1.0, &chain.mean);
        self.correlations
            .iter_mut()
            .zip(&chain.modes)
            .for_each(|(sum, mode)| *sum += &mode.correlation());
        let (batch, count) = (self.sweeps / self.batch_length, self.batches.len());
        if batch < count {
            add_scaled(&mut self.batches[batch], 1.0, &draws);
            self.squares[2 * batch / count]
                .iter_mut()
                .zip(&draws)
                .for_each(|(sum, draw)| *sum += draw * draw);
        }
        if self.sweeps.is_multiple_of(self.thinning) {
            self.kept
                .push(draws.iter().map(|&draw| draw as f32).collect());
        }
        self.log_likelihood.push(chain.log_likelihood);
        self.traces
            .push(self.traced.iter().map(|&i| draws[i]).collect());
        self.sweeps += 1;
    }
}

/// One cell's split R-hat and effective sample size. The variance of the overall mean comes from
/// the batch means' autocovariances about it, summed while their pairs stay positive (Geyer).
fn convergence(records: &[Record], cell: usize) -> (f64, f64) {
    let (length, count) = (records[0].batch_length as f64, records[0].batches.len());
    let half = length * (count / 2) as f64;
    let series: Vec<Vec<f64>> = records
        .iter()
        .map(|record| {
            record
                .batches
                .iter()
                .map(|sums| sums[cell] / length)
                .collect()
        })
        .collect();
    let means: Vec<f64> = series
        .iter()
        .flat_map(|batches| batches.chunks(count / 2).map(mean))
        .collect();
    let squares = records
        .iter()
        .flat_map(|record| record.squares.iter().map(|sums| sums[cell]));
    let within = squares
        .zip(&means)
        .map(|(squares, mean)| (squares - half * mean * mean) / (half - 1.0))
        .sum::<f64>()
        / means.len() as f64;
    let (total, centre, all) = (
        within * (half - 1.0) / half + variance(&means),
        mean(&means),
        (series.len() * count) as f64,
    );
    let at = |lag: usize| {
        series
            .iter()
            .flat_map(|s| s.iter().zip(&s[lag..]))
            .map(|(a, b)| (a - centre) * (b - centre))
            .sum::<f64>()
            / all
    };
    let pairs = (0..count / 2)
        .map(|pair| at(2 * pair) + at(2 * pair + 1))
        .take_while(|&sum| sum > 0.0);
    let long_run = (2.0 * pairs.sum::<f64>() - at(0)).max(total / length);
    ((total / within).sqrt(), all * total / long_run)
}

impl Posterior {
    pub(super) fn new(
        array: &ArrayD<f64>,
        missing: &[usize],
        records: Vec<Record>,
        options: &Sampler,
        mut warnings: Vec<String>,
    ) -> Self {
        let (shape, sweeps) = (array.shape(), (options.chains * options.sweeps) as f64);
        let average =
            |part: &dyn Fn(&Record) -> f64| records.iter().map(part).sum::<f64>() / sweeps;
        let observed: Vec<f64> = array.iter().copied().collect();
        let (mut values, mut lower, mut upper) = (observed.clone(), observed.clone(), observed);
        for (i, &cell) in missing.iter().enumerate() {
            values[cell] = average(&|record| record.centres[i]);
            let mut draws: Vec<f64> = records
                .iter()
                .flat_map(|record| &record.kept)
                .map(|draws| f64::from(draws[i]))
                .collect();
            (lower[cell], upper[cell]) = central_interval(&mut draws, options.level);
        }
        let (r_hat, effective_size): (Vec<f64>, Vec<f64>) =
            (0..missing.len()).map(|i| convergence(&records, i)).unzip();
        let unmixed = r_hat.iter().filter(|&&r| r > 1.1).count();
        warnings.extend((unmixed > 0).then(|| {
            format!(
                "{unmixed} of {} missing cells have R-hat above 1.1: run more sweeps and a longer burn-in.",
                missing.len()
            )
        }));
        let correlation = |i: usize| {
            Array2::from_shape_fn((shape[i], shape[i]), |pair| {
                average(&|record| record.correlations[i][pair])
            })
        };
        Self {
            mean: shaped(
                shape,
                (0..values.len())
                    .map(|cell| average(&|record| record.mean[cell]))
                    .collect(),
            ),
            values: shaped(shape, values),
            lower: shaped(shape, lower),
            upper: shaped(shape, upper),
            level: options.level,
            correlations: (0..shape.len()).map(correlation).collect(),
            missing: missing.iter().map(|&cell| levels(shape, cell)).collect(),
            effective_size,
            r_hat,
            log_likelihood: Array2::from_shape_fn(
                (options.chains, options.sweeps),
                |(chain, sweep)| records[chain].log_likelihood[sweep],
            ),
            traces: Array3::from_shape_fn(
                (records[0].traced.len(), options.chains, options.sweeps),
                |(i, chain, sweep)| records[chain].traces[sweep][i],
            ),
            traced: records[0].traced.clone(),
            warnings,
        }
    }
}

impl crate::stored::Stored for Posterior {
    const KIND: &'static str = "posterior";

    fn validate(&self) -> crate::Result<()> {
        Ok(())
    }
}
