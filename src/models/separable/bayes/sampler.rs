//! The sampler's options, and running its chains.

use super::chain::Chain;
use super::plan::MissingDraw;
use super::posterior::Posterior;
use super::record::{Keeping, Record};
use crate::data::PanelArray;
use crate::message::{Message, Noted};
use crate::models::separable::checks::{check_ranks, check_values, rank_warnings};
use crate::models::separable::mean::LinearMean;
use crate::numeric::random::Stream;
use crate::progress::Progress;
use crate::{Error, Result, limits};
use ndarray::{ArrayD, Axis};
use rayon::prelude::*;

const MOST_CHAINS: usize = 64;
/// Fewer would leave too little in each half of a chain for R-hat.
const LEAST_SWEEPS: usize = 8;
/// The plan for the missing cells depends on the correlations, so it is chosen again at these
/// sweeps, once they have taken shape.
const REPLANNING_SWEEPS: [usize; 2] = [4, 20];

/// Options for the Gibbs sampler of a [`Separable`](crate::models::separable::Separable) array
/// with a linear mean and missing cells.
///
/// The priors are the paper's defaults. For a mode with m levels and k factors, and an array of N
/// cells:
///
/// ```text
/// 1 / D²[j]  ~  gamma(3/2, rate 3 d₀²/2)     each unique variance, equation (11)
/// Λ[j, .]    ~  N(0, D²[j] I)                each level's loadings, equation (10)
/// Σ⁻¹        ~  Wishart(m + 2, I)            an unstructured mode
/// b          ~  N(0, N (X'X)⁻¹)              the mean's coefficients, with design X
/// ```
///
/// The scale d₀² makes a cell's expected variance equal the mean squared residual of least squares
/// (equation (15)). Each sweep draws every mode's covariance, then the mean, then the missing
/// cells.
///
/// # Options
///
/// | Option | Default | Range |
/// |---|---|---|
/// | the ranks, in [`new`](Self::new) | none | for each mode, 0 to its size |
/// | [`mean`](Self::mean) | the paper's in `impute`, zero in `run` | of the array's shape |
/// | [`chains`](Self::chains) | 2 | 1 to 64 |
/// | [`sweeps`](Self::sweeps) | 1,000 | 8 to [`limits::REPLICATIONS`] |
/// | [`burn_in`](Self::burn_in) | 300 | 0 to [`limits::REPLICATIONS`] |
/// | [`seed`](Self::seed) | 1 | any |
/// | [`level`](Self::level) | 95 | 1 to below 100 |
/// | [`missing_draw`](Self::missing_draw) | [`MissingDraw::Fastest`] | any [`MissingDraw`] |
/// | [`keep_draws`](Self::keep_draws) | `false` | either |
///
/// # Errors
///
/// Every level of every mode needs an observed cell: see [`run`](Self::run). The posterior has a
/// warning if a rank wastes parameters, or a missing cell's R-hat is above 1.1.
///
/// # Example
///
/// ```
/// use graunt::prelude::*;
/// let world = graunt::read::bundled("world")?;
/// let array = world.select_populations(&["DNK", "FIN", "NOR", "SWE"])?.log_array()?;
/// let hidden = array.hide("NOR", 1950, 1950)?;
/// let posterior = Sampler::new(&[1, 2, 2, 3]).sweeps(100).burn_in(50).impute(&hidden)?;
/// assert_eq!(posterior.missing.len(), 44);
/// # Ok::<(), graunt::Error>(())
/// ```
///
/// # References
///
/// Fosdick and Hoff (2012). Separable factor analysis with applications to mortality data. Working
/// Paper 124, University of Washington, Sections 3.2 and 4.3.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sampler {
    ranks: Vec<usize>,
    mean: Option<LinearMean>,
    chains: usize,
    sweeps: usize,
    burn_in: usize,
    seed: u64,
    level: f64,
    missing_draw: MissingDraw,
    keep_draws: bool,
}

impl Sampler {
    /// Two chains of 1,000 sweeps after 300 of burn-in, with 95% intervals and seed 1.
    pub fn new(ranks: &[usize]) -> Self {
        Self {
            ranks: ranks.to_vec(),
            mean: None,
            chains: 2,
            sweeps: 1000,
            burn_in: 300,
            seed: 1,
            level: 95.0,
            missing_draw: MissingDraw::Fastest,
            keep_draws: false,
        }
    }

    /// Estimates this mean too.
    pub fn mean(self, mean: &LinearMean) -> Self {
        Self {
            mean: Some(mean.clone()),
            ..self
        }
    }

    /// Sets the number of chains, which run in parallel.
    pub fn chains(self, chains: usize) -> Self {
        Self { chains, ..self }
    }

    /// Sets the sweeps that each chain makes after its burn-in.
    pub fn sweeps(self, sweeps: usize) -> Self {
        Self { sweeps, ..self }
    }

    /// Sets the sweeps that each chain makes first, and discards.
    pub fn burn_in(self, burn_in: usize) -> Self {
        Self { burn_in, ..self }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the intervals' level, per cent.
    pub fn level(self, level: f64) -> Self {
        Self { level, ..self }
    }

    /// Sets how missing cells are drawn.
    pub fn missing_draw(self, missing_draw: MissingDraw) -> Self {
        Self {
            missing_draw,
            ..self
        }
    }

    /// Keeps every draw of every missing cell. Otherwise memory doesn't grow with sweeps × cells,
    /// and the intervals come from about 2,000 evenly spaced draws at most.
    pub fn keep_draws(self, keep_draws: bool) -> Self {
        Self { keep_draws, ..self }
    }

    /// Imputes a panel's log rates, with [`LinearMean::piecewise_polynomial`] unless another mean
    /// is set. The ranks are for population, period, sex and age.
    ///
    /// # Errors
    /// If the array's labels don't match its values, and as [`run`](Self::run).
    pub fn impute(&self, array: &PanelArray) -> Result<Posterior> {
        array.check()?;
        if let Some((mode, level)) = empty_level(&array.values) {
            let label = &array.labels(mode)[level];
            let place = format!("{} {label}", PanelArray::MODES[mode]);
            return Err(nothing_observed(place));
        }
        let mut sampler = self.clone();
        if sampler.mean.is_none() {
            sampler.mean = Some(LinearMean::piecewise_polynomial(array)?);
        }
        sampler.sample(&array.values, array.messages())
    }

    /// Samples for any array, with mean zero unless one is set.
    ///
    /// # Errors
    /// - If the array is empty or has an infinite cell, or some level has no observed cell.
    /// - If an option is out of its range, or a matrix or the kept draws would pass the [`limits`].
    /// - If the mean fits the observed cells exactly.
    /// - If a drawn covariance is singular, or the joint draw of missing cells does not converge.
    pub fn run(&self, array: &ArrayD<f64>) -> Result<Posterior> {
        self.sample(array, Vec::new())
    }

    /// `inherited` is the messages of the data, for the posterior to repeat.
    fn sample(&self, array: &ArrayD<f64>, inherited: Vec<Message>) -> Result<Posterior> {
        self.check_suits(array)?;
        let start = Chain::new(array, &self.ranks, self.mean.as_ref())?;
        let missing = &start.missing;
        let keeping = if self.keep_draws {
            Keeping::everything(self.sweeps, missing.len())
        } else {
            Keeping::enough(self.chains, self.sweeps, missing.len())
        };
        let kept_shape = [self.chains, self.sweeps / keeping.thinning, missing.len()];
        limits::check_cells("the kept draws", &kept_shape)?;

        let progress = Progress::new("sampling", self.chains * (self.burn_in + self.sweeps));
        let records: Vec<Record> = (0..self.chains)
            .into_par_iter()
            .map(|index| self.run_chain(index, start.clone(), &keeping, &progress))
            .collect::<Result<_>>()?;

        let mut posterior = Posterior::new(array, missing, &records, self.level, inherited);
        for warning in rank_warnings(array.shape(), &self.ranks) {
            posterior.warn(warning);
        }
        posterior.warn_if_unmixed();
        Ok(posterior)
    }

    fn check_suits(&self, array: &ArrayD<f64>) -> Result<()> {
        const MOST: usize = limits::REPLICATIONS;
        check_values(array)?;
        check_ranks(array.shape(), &self.ranks)?;
        limits::check_count("The number of chains", self.chains, 1, MOST_CHAINS)?;
        limits::check_count("The number of sweeps", self.sweeps, LEAST_SWEEPS, MOST)?;
        limits::check_count("The burn-in", self.burn_in, 0, MOST)?;
        limits::check_level(self.level)?;
        if let Some(mean) = &self.mean {
            mean.check_suits(array)?;
        }
        if let Some((mode, level)) = empty_level(array) {
            return Err(nothing_observed(format!("level {level} of mode {mode}")));
        }
        Ok(())
    }

    fn run_chain(
        &self,
        index: usize,
        mut chain: Chain,
        keeping: &Keeping,
        progress: &Progress,
    ) -> Result<Record> {
        let mut stream = Stream::new(self.seed, index);
        chain.disperse(&mut stream)?;
        let mut record = Record::new(keeping, &chain);
        for sweep in 0..self.burn_in + self.sweeps {
            let is_burn_in = sweep < self.burn_in;
            // A plan that went on changing with the state would change the stationary law.
            if sweep == 0 || (is_burn_in && REPLANNING_SWEEPS.contains(&sweep)) {
                chain.sweep(&mut stream, Some(self.missing_draw))?;
            } else {
                chain.sweep(&mut stream, None)?;
            }
            if !is_burn_in {
                record.add(&chain);
            }
            progress.step();
        }
        Ok(record)
    }
}

/// The first mode and level whose cells are all missing.
fn empty_level(array: &ArrayD<f64>) -> Option<(usize, usize)> {
    for mode in 0..array.ndim() {
        for (level, cells) in array.axis_iter(Axis(mode)).enumerate() {
            if cells.iter().all(|value| value.is_nan()) {
                return Some((mode, level));
            }
        }
    }
    None
}

fn nothing_observed(place: String) -> Error {
    Error::data(
        place,
        "every cell is missing, so nothing ties it to the others",
        "Drop it, or give it at least one observed curve",
    )
}
