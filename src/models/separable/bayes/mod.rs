//! The Gibbs sampler, which estimates the covariance, the mean and the missing cells together.

mod chain;
#[cfg(test)]
mod joint_distribution;
mod missing;
mod modes;
mod record;
mod slices;

pub use missing::MissingDraw;
pub use record::Posterior;

use super::LinearMean;
use crate::data::PanelArray;
use crate::numeric::random::Stream;
use crate::progress::Progress;
use crate::{Error, Result, limits};
use chain::Chain;
use ndarray::{ArrayD, Axis};
use rayon::prelude::*;
use record::Record;

/// Options for the sampler. The priors are the paper's defaults, centred on the variance that
/// least squares leaves.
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
    /// and the intervals come from up to 2,000 evenly spaced draws.
    pub fn keep_draws(self, keep_draws: bool) -> Self {
        Self { keep_draws, ..self }
    }

    /// Imputes a panel's log rates, with the paper's piecewise-polynomial mean unless another is set.
    pub fn impute(&self, array: &PanelArray) -> Result<Posterior> {
        if let Some((mode, level)) =
            empty_level(&array.values).filter(|(mode, _)| *mode < PanelArray::MODES.len())
        {
            return Err(nothing_observed(format!(
                "{} {}",
                PanelArray::MODES[mode],
                array.labels(mode).get(level).map_or("", String::as_str)
            )));
        }
        let mean = self
            .mean
            .clone()
            .map_or_else(|| LinearMean::piecewise_polynomial(array), Ok)?;
        self.clone().mean(&mean).run(&array.values)
    }

    /// Samples for any array, with mean zero unless one is set.
    pub fn run(&self, array: &ArrayD<f64>) -> Result<Posterior> {
        let warnings = super::check(array, &self.ranks)?;
        limits::check_count("The number of chains", self.chains, 1, 64)?;
        limits::check_count("The number of sweeps", self.sweeps, 8, limits::REPLICATIONS)?;
        limits::check_count("The burn-in", self.burn_in, 0, limits::REPLICATIONS)?;
        limits::check_level(self.level)?;
        self.mean.iter().try_for_each(|mean| mean.check(array))?;
        if let Some((mode, level)) = empty_level(array) {
            return Err(nothing_observed(format!("level {level} of mode {mode}")));
        }
        let first = Chain::new(array, &self.ranks, self.mean.as_ref())?;
        limits::check_cells(
            "the kept draws",
            &[
                self.chains,
                self.sweeps / Record::thinning(self, first.missing.len()),
                first.missing.len(),
            ],
        )?;
        let progress = Progress::new("sampling", self.chains * (self.burn_in + self.sweeps));
        let run_chain = |index: usize| {
            let mut stream = Stream::new(self.seed, index);
            let mut chain = first.clone().dispersed(&mut stream)?;
            let mut record = Record::new(self, &chain);
            for sweep in 0..self.burn_in + self.sweeps {
                // The plan depends on the correlations, so it may change only during the burn-in.
                chain.sweep(
                    &mut stream,
                    (sweep == 0 || (sweep < self.burn_in && [4, 20].contains(&sweep)))
                        .then_some(self.missing_draw),
                )?;
                if sweep >= self.burn_in {
                    record.add(&chain);
                }
                progress.step();
            }
            Ok(record)
        };
        let records: Vec<Record> = (0..self.chains)
            .into_par_iter()
            .map(run_chain)
            .collect::<Result<_>>()?;
        Ok(Posterior::new(
            array,
            &first.missing,
            records,
            self,
            warnings,
        ))
    }
}

fn empty_level(array: &ArrayD<f64>) -> Option<(usize, usize)> {
    (0..array.ndim()).find_map(|mode| {
        Some((
            mode,
            array
                .axis_iter(Axis(mode))
                .position(|slice| slice.iter().all(|value| value.is_nan()))?,
        ))
    })
}

fn nothing_observed(place: String) -> Error {
    Error::data(
        place,
        "every cell is missing, so nothing ties it to the others",
        "Drop it, or give it at least one observed curve",
    )
}
