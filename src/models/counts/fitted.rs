//! A fitted count model.

use super::newton::Solution;
use super::problem::Problem;
use super::projection::Projection;
use super::{CountModel, Kind, Parameters};
use crate::Result;
use crate::data::Mortality;
use crate::forecast::{Forecast, LogNormal, Outlook};
use crate::numeric::nullable;
use crate::series::SeriesForecast;
use ndarray::{Array2, Zip};
use serde::{Deserialize, Serialize};

/// A fitted count model.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CountFit {
    pub(super) options: CountModel,
    /// The table that was fitted. Its notes record any cells dropped and any failure to converge.
    pub data: Mortality,
    /// The estimates, under the model's constraints.
    pub terms: Parameters,
    /// Twice the log-likelihood's shortfall from a perfect fit.
    pub deviance: f64,
    /// The log-likelihood.
    pub log_likelihood: f64,
    /// The number of free parameters.
    pub parameters: usize,
    /// The number of cells with weight.
    pub cells: usize,
    /// Whether a further step would lower the deviance by less than a billionth.
    pub converged: bool,
    /// The steps taken.
    pub iterations: usize,
    /// Deviance residuals, ages by periods; NaN where a cell has no weight.
    #[serde(with = "nullable")]
    pub residuals: Array2<f64>,
    pub(super) active_periods: Vec<bool>,
    pub(super) active_cohorts: Vec<bool>,
}

/// Whether the two terms' trends have opposite signs, and the smaller is larger than their sum.
fn has_opposed_trends(problem: &Problem, terms: &Parameters) -> bool {
    let times = ndarray::Array1::from(problem.cohort_times());
    let cohort = times.dot(&terms.g) / times.dot(&times);
    let period = (terms.k[[0, terms.k.ncols() - 1]] - terms.k[[0, 0]])
        / (terms.k.ncols() - 1) as f64
        / terms.a.len() as f64;
    problem.kind == Kind::RenshawHaberman
        && cohort.abs().min(period.abs()) > (cohort + period).abs()
}

impl CountFit {
    pub(super) fn new(
        options: &CountModel,
        data: &Mortality,
        problem: &Problem,
        solution: Solution,
    ) -> Self {
        let residual = |&w: &f64, &d: &f64, &n: &f64, &e: &f64| {
            if w > 0.0 {
                (w * problem.law.unit_deviance(d, n, e).max(0.0))
                    .sqrt()
                    .copysign(d - e)
            } else {
                f64::NAN
            }
        };
        let warning = (!solution.converged).then(|| format!("{} did not converge; its likelihood may have no maximum. Try fewer ages, or a simpler model.", options.label()));
        let opposed = has_opposed_trends(problem, &solution.parameters).then(|| {
            "The period and cohort terms have large opposed trends, so forecasts may be wild. For those, use --trendless-cohorts (`trendless_cohorts`).".to_string()
        });
        let (active_periods, active_cohorts) = problem.active();
        Self {
            options: options.clone(),
            data: problem
                .notes
                .iter()
                .chain(&warning)
                .chain(&opposed)
                .fold(data.clone(), Mortality::noting),
            residuals: Zip::from(&problem.weight)
                .and(&problem.deaths)
                .and(&problem.size)
                .and(&solution.expected)
                .map_collect(residual),
            terms: solution.parameters,
            deviance: solution.deviance,
            log_likelihood: problem.saturated_log_likelihood() - solution.deviance / 2.0,
            parameters: problem.free_parameters(),
            cells: problem.cells(),
            converged: solution.converged,
            iterations: solution.iterations,
            active_periods,
            active_cohorts,
        }
    }

    /// The model's name.
    pub fn name(&self) -> String {
        self.options.label()
    }

    /// Akaike's criterion.
    pub fn aic(&self) -> f64 {
        2.0 * (self.parameters as f64 - self.log_likelihood)
    }

    /// Schwarz's criterion, with the weighted cells as the sample.
    pub fn bic(&self) -> f64 {
        self.parameters as f64 * (self.cells as f64).ln() - 2.0 * self.log_likelihood
    }

    /// The fitted central rates.
    pub fn fitted(&self) -> Mortality {
        self.data.with_rates(
            self.terms
                .links()
                .mapv_into(|link| self.options.deaths.log_rate(link).0.exp()),
        )
    }

    /// The birth year and effect of each cohort that has weight; none if the model has no such term.
    pub fn cohort_effects(&self) -> (Vec<f64>, Vec<f64>) {
        let oldest = self.data.first_year() - self.data.ages()[self.terms.a.len() - 1].start as i32;
        let active = (0..self.terms.g.len())
            .filter(|&c| self.options.kind.has_cohort() && self.active_cohorts[c]);
        active
            .map(|c| {
                (
                    f64::from(oldest + c as i32 * self.data.step()),
                    self.terms.g[c],
                )
            })
            .unzip()
    }

    /// Each period index's forecast, from a random walk with drift and correlated steps.
    pub fn forecast_indices(&self, horizon: usize) -> Result<Vec<SeriesForecast>> {
        Ok(Projection::new(self, &self.terms, horizon)?.indices())
    }

    /// The effects of the cohorts after the last with weight, as far as a forecast to `horizon`
    /// needs them: ARIMA(1,1,0) with drift, or AR(1) for M7 and Plat, whose effects have no trend.
    pub fn forecast_cohorts(&self, horizon: usize) -> Result<Option<SeriesForecast>> {
        Ok(Projection::new(self, &self.terms, horizon)?
            .cohorts
            .map(|(_, forecast)| forecast))
    }

    /// Forecasts the rates. For the parameters' own uncertainty too, see [`Self::bootstrap`].
    pub fn forecast(&self, outlook: Outlook) -> Result<Forecast> {
        outlook.check(&self.data)?;
        let projection = Projection::new(self, &self.terms, outlook.horizon)?;
        let (mean, variance) = projection.moments();
        Forecast::log_normal(
            &self.name(),
            &self.data,
            outlook,
            LogNormal::new(&self.data, mean, variance),
            &|stream| projection.path(stream),
        )
    }
}

impl crate::stored::Stored for CountFit {
    const KIND: &'static str = "counts";

    fn validate(&self) -> crate::Result<()> {
        Ok(())
    }
}
