//! Carrying the period and cohort terms forward.

use super::problem::cohort;
use super::{CountFit, Deaths, Parameters};
use crate::numeric::linalg::{outer, positive_root};
use crate::numeric::random::Stream;
use crate::series::{Arima, ArimaFit, SeriesForecast};
use crate::{Result, limits};
use ndarray::{Array1, Array2, s};

pub(super) struct Projection<'a> {
    terms: &'a Parameters,
    law: Deaths,
    horizon: usize,
    /// The last period with weight, and the periods since the first.
    origin: usize,
    elapsed: f64,
    drift: Array1<f64>,
    /// A root of the steps' covariance.
    root: Array2<f64>,
    /// The number of cohorts up to the last with weight.
    known_cohorts: usize,
    pub(super) cohorts: Option<(ArimaFit, SeriesForecast)>,
}

impl<'a> Projection<'a> {
    pub(super) fn new(fit: &CountFit, terms: &'a Parameters, horizon: usize) -> Result<Self> {
        limits::check_count("The horizon", horizon, 1, limits::HORIZON)?;
        let active = |flags: &[bool]| (0..flags.len()).filter(|&i| flags[i]).collect::<Vec<_>>();
        let (periods, cohorts) = (active(&fit.active_periods), active(&fit.active_cohorts));
        let (first, origin) = (periods[0], periods[periods.len() - 1]);
        let elapsed = (origin - first) as f64;
        let drift = (&terms.k.column(origin) - &terms.k.column(first)) / elapsed;
        let mut covariance = Array2::zeros((drift.len(), drift.len()));
        for pair in periods.windows(2) {
            let gap = (pair[1] - pair[0]) as f64;
            let surprise = &terms.k.column(pair[1]) - &terms.k.column(pair[0]) - &drift * gap;
            covariance +=
                &(outer(&surprise, &surprise.to_vec()) / (gap * (periods.len() - 2) as f64));
        }
        let known_cohorts = cohorts[cohorts.len() - 1] + 1;
        let project_cohorts = || -> Result<_> {
            let differences = usize::from(fit.options.kind.cohort_constraints() < 3);
            let model = Arima::new(1, differences, 0)
                .fit(&terms.g.slice(s![cohorts[0]..known_cohorts]).to_vec())?;
            let forecast = model.ahead(terms.g.len() + horizon - known_cohorts);
            Ok((model, forecast))
        };
        let cohorts = fit
            .options
            .kind
            .has_cohort()
            .then(project_cohorts)
            .transpose()
            .map_err(|error| error.within(format!("{}, cohort effects", fit.data.name())))?;
        Ok(Self {
            terms,
            law: fit.options.deaths,
            horizon,
            origin,
            elapsed,
            drift,
            root: positive_root(&covariance)?,
            known_cohorts,
            cohorts,
        })
    }

    /// The steps from the last weighted period to the forecast's column `h`.
    fn steps(&self, h: usize) -> f64 {
        (self.terms.k.ncols() + h - self.origin) as f64
    }

    /// The variance there, in units of one step's, with the drift's own error.
    fn growth(&self, h: usize) -> f64 {
        self.steps(h) * (1.0 + self.steps(h) / self.elapsed)
    }

    fn central_indices(&self) -> Array2<f64> {
        Array2::from_shape_fn((self.drift.len(), self.horizon), |(i, h)| {
            self.terms.k[[i, self.origin]] + self.steps(h) * self.drift[i]
        })
    }

    pub(super) fn indices(&self) -> Vec<SeriesForecast> {
        let central = self.central_indices();
        let index = |i: usize| SeriesForecast {
            mean: central.row(i).to_vec(),
            variance: (0..self.horizon)
                .map(|h| self.growth(h) * self.root.row(i).pow2().sum())
                .collect(),
        };
        (0..self.drift.len()).map(index).collect()
    }

    fn links(&self, indices: &Array2<f64>, new_cohorts: Option<&[f64]>) -> Array2<f64> {
        let mut effects = self.terms.g.slice(s![..self.known_cohorts]).to_vec();
        effects.extend(new_cohorts.unwrap_or(&[]));
        effects.resize(self.terms.g.len() + self.horizon, 0.0);
        self.terms
            .links_for(indices, &effects[self.terms.k.ncols()..])
    }

    /// The mean and variance of the log rates; for the logit link, to first order.
    pub(super) fn moments(&self) -> (Array2<f64>, Array2<f64>) {
        let ahead = self.cohorts.as_ref().map(|(_, forecast)| forecast);
        let links = self.links(
            &self.central_indices(),
            ahead.map(|forecast| forecast.mean.as_slice()),
        );
        let per_step = self
            .terms
            .b
            .dot(&self.root)
            .pow2()
            .sum_axis(ndarray::Axis(1));
        let variance = Array2::from_shape_fn(links.dim(), |(x, h)| {
            let new =
                cohort(links.nrows(), x, self.terms.k.ncols() + h).checked_sub(self.known_cohorts);
            (per_step[x] * self.growth(h)
                + ahead
                    .zip(new)
                    .map_or(0.0, |(forecast, c)| forecast.variance[c]))
                * self.law.log_rate(links[[x, h]]).1.powi(2)
        });
        (links.mapv_into(|link| self.law.log_rate(link).0), variance)
    }

    pub(super) fn path(&self, stream: &mut Stream) -> Array2<f64> {
        let mut shock = |scale: f64| {
            self.root
                .dot(&stream.normals(self.drift.len(), 1).column(0))
                * scale
        };
        let drift_error = shock(self.elapsed.sqrt().recip());
        let mut walked = shock((self.steps(0) - 1.0).sqrt());
        let mut indices = self.central_indices();
        for (h, mut column) in indices.columns_mut().into_iter().enumerate() {
            walked += &shock(1.0);
            column += &(&walked + &drift_error * self.steps(h));
        }
        let effects = self
            .cohorts
            .as_ref()
            .map(|(model, forecast)| model.path(forecast.mean.len(), stream));
        self.links(&indices, effects.as_deref())
            .mapv_into(|link| self.law.log_rate(link).0)
    }
}
