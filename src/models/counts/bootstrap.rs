//! The parameters' uncertainty, by refitting simulated deaths.

use super::problem::Problem;
use super::projection::Projection;
use super::{CountFit, Deaths, Parameters, starts};
use crate::forecast::{Forecast, LogNormal, Outlook};
use crate::numeric::random::Stream;
use crate::progress::Progress;
use crate::{Result, limits};
use ndarray::{Array2, Zip};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// A model refitted to deaths simulated from its own fitted rates.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CountBootstrap {
    /// The fit to the real deaths.
    pub fit: CountFit,
    /// The refits that converged.
    pub replicates: Vec<Parameters>,
    /// The number that didn't, and are left out.
    pub failed: usize,
}

impl CountFit {
    /// The parametric bootstrap, in parallel.
    pub fn bootstrap(&self, replications: usize, seed: u64) -> Result<CountBootstrap> {
        limits::check_count(
            "The number of replications",
            replications,
            2,
            limits::REPLICATIONS,
        )?;
        limits::check_cells(
            "the bootstrap",
            &[
                replications,
                self.terms.b.len() + self.terms.k.len() + self.terms.g.len(),
            ],
        )?;
        let problem = Problem::new(&self.options, &self.data)?;
        let (expected, progress) = (
            problem.expected(&self.terms.links()),
            Progress::new("bootstrap", replications),
        );
        let replicate = |i: usize| {
            let mut stream = Stream::new(seed, i);
            let draw = |&mean: &f64, &size: &f64| {
                if problem.law == Deaths::Poisson {
                    stream.poisson(mean)
                } else {
                    stream.binomial(size, mean / size.floor().max(mean))
                }
            };
            let mut simulated = Problem {
                deaths: Zip::from(&expected).and(&problem.size).map_collect(draw),
                ..problem.clone()
            };
            simulated.drop_deathless();
            progress.step();
            let usable = simulated.active().0 == self.active_periods
                && simulated.cells() >= problem.free_parameters();
            usable
                .then(|| starts::refit(&simulated, &self.terms).ok())
                .flatten()
                .filter(|s| s.converged)
                .map(|s| s.parameters)
        };
        let replicates: Vec<_> = (0..replications)
            .into_par_iter()
            .filter_map(replicate)
            .collect();
        if replicates.len() < 2 {
            return Err(self.data.error(
                "the bootstrap's refits don't converge",
                "Use ages with more deaths, or a simpler model",
            ));
        }
        Ok(CountBootstrap {
            fit: self.clone(),
            failed: replications - replicates.len(),
            replicates,
        })
    }
}

impl CountBootstrap {
    /// The fit's point forecast, with intervals and paths that mix the replicates' forecasts.
    pub fn forecast(&self, outlook: Outlook) -> Result<Forecast> {
        let fit = &self.fit;
        outlook.check(&fit.data)?;
        let centre = Projection::new(fit, &fit.terms, outlook.horizon)?
            .moments()
            .0;
        let projections = self
            .replicates
            .iter()
            .map(|terms| Projection::new(fit, terms, outlook.horizon))
            .collect::<Result<Vec<_>>>()?;
        let squares = projections
            .iter()
            .map(Projection::moments)
            .fold(Array2::zeros(centre.dim()), |sum, (mean, variance)| {
                sum + variance + (mean - &centre).pow2()
            });
        let law = LogNormal::new(&fit.data, centre, squares / projections.len() as f64);
        let mut forecast = Forecast::log_normal(&fit.name(), &fit.data, outlook, law, &|stream| {
            projections[stream.below(projections.len())].path(stream)
        })?;
        forecast.notes.extend((self.failed > 0).then(|| {
            format!(
                "{} bootstrap refit(s) did not converge and were left out.",
                self.failed
            )
        }));
        Ok(forecast)
    }
}

impl crate::stored::Stored for CountBootstrap {
    const KIND: &'static str = "count-bootstrap";

    fn validate(&self) -> crate::Result<()> {
        Ok(())
    }
}
