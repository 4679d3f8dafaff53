//! ARIMA models of given orders, and what a fitted one can do.

use super::estimate::{Estimate, Sample, Shape};
use super::likelihood::{self, Arma};
use super::polynomial::{self, MAX_ORDER};
use crate::numeric::{lanes::Lanes, random::Stream, summary};
use crate::{Error, Result, limits};
use ndarray::{Array1, Array2};
use serde::{Deserialize, Serialize};

/// An ARIMA(p, d, q) model, fitted by exact Gaussian likelihood of the differenced series.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Arima {
    order: (usize, usize, usize),
    constant: bool,
}

impl Arima {
    /// The model with a mean if d = 0, a drift if d = 1, and neither if d = 2.
    pub fn new(p: usize, d: usize, q: usize) -> Self {
        Self {
            order: (p, d, q),
            constant: d < 2,
        }
    }

    /// Whether the differenced series has a mean.
    pub fn constant(self, constant: bool) -> Self {
        Self { constant, ..self }
    }

    /// Fits the model. A series that is constant once differenced gets that constant and no noise.
    pub fn fit(&self, series: &[f64]) -> Result<ArimaFit> {
        let (p, d, q) = self.order;
        limits::check_count("An ARIMA order", p.max(q), 0, MAX_ORDER)?;
        limits::check_count("The number of differences", d, 0, 2)?;
        super::check_series(series, d + p + q + 2)?;
        let values = (0..d).fold(series.to_vec(), |values, _| summary::differences(&values));
        if super::kpss::is_constant(&values) {
            return Ok(ArimaFit {
                series: series.to_vec(),
                differences: d,
                ar: Vec::new(),
                ma: Vec::new(),
                constant: Some(values[0]),
                variance: 0.0,
                log_likelihood: None,
                aicc: None,
                converged: true,
                states: vec![vec![0.0]; values.len()],
            });
        }
        let sample = Sample::new(values);
        let estimate = sample
            .estimate(
                Shape {
                    p,
                    q,
                    constant: self.constant,
                },
                false,
            )
            .ok_or_else(no_fit)?;
        ArimaFit::new(series, d, &sample.values, estimate)
    }
}

fn no_fit() -> Error {
    Error::data(
        "series",
        "no stationary ARIMA model of these orders fits it",
        "Lower the orders or difference once more",
    )
}

/// Forecasts of one series, from one step ahead.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SeriesForecast {
    /// The point forecasts.
    pub mean: Vec<f64>,
    /// The variances of their errors.
    pub variance: Vec<f64>,
}

impl SeriesForecast {
    /// The lower and upper normal bounds at `level` per cent.
    pub fn interval(&self, level: f64) -> Result<(Vec<f64>, Vec<f64>)> {
        limits::check_level(level)?;
        let z = summary::normal_half_width(level);
        Ok(self
            .mean
            .iter()
            .zip(&self.variance)
            .map(|(m, v)| (m - z * v.sqrt(), m + z * v.sqrt()))
            .unzip())
    }
}

/// A fitted ARIMA model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ArimaFit {
    /// The autoregressive coefficients.
    pub ar: Vec<f64>,
    /// The moving-average coefficients, with R's sign: e(t) + θ e(t - 1).
    pub ma: Vec<f64>,
    /// The mean of the differenced series, if the model has one.
    pub constant: Option<f64>,
    /// The innovation variance, with the coefficients taken off the divisor.
    pub variance: f64,
    /// The maximised log-likelihood; `None` for a series with no noise.
    pub log_likelihood: Option<f64>,
    /// The corrected Akaike criterion; `None` with no noise or too few values.
    pub aicc: Option<f64>,
    /// Whether the optimiser met its tolerance.
    pub converged: bool,
    series: Vec<f64>,
    differences: usize,
    states: Vec<Vec<f64>>,
}

impl ArimaFit {
    pub(super) fn new(
        series: &[f64],
        differences: usize,
        values: &[f64],
        estimate: Estimate,
    ) -> Result<Self> {
        let partials = polynomial::partials(&estimate.phi, 1.0)
            .ok_or_else(no_fit)?
            .map(Lanes::all);
        let theta: Vec<Lanes> = estimate.theta.iter().copied().map(Lanes::all).collect();
        let model = Arma::from_partials(
            &partials[..estimate.shape.p],
            &theta,
            Lanes::all(estimate.mean),
        );
        let (squares, states) = likelihood::states(values, &model);
        Ok(Self {
            series: series.to_vec(),
            differences,
            constant: estimate.shape.constant.then_some(estimate.mean),
            variance: squares / (values.len() - estimate.shape.coefficients()) as f64,
            log_likelihood: Some(estimate.log_likelihood),
            aicc: Some(estimate.aicc).filter(|aicc| aicc.is_finite()),
            converged: estimate.minimum.converged,
            ar: estimate.phi,
            ma: estimate.theta,
            states,
        })
    }

    /// The orders (p, d, q).
    pub fn order(&self) -> (usize, usize, usize) {
        (self.ar.len(), self.differences, self.ma.len())
    }

    /// The mean and variance from 1 to `horizon` steps ahead.
    pub fn forecast(&self, horizon: usize) -> Result<SeriesForecast> {
        limits::check_count("The horizon", horizon, 1, limits::HORIZON)?;
        Ok(self.ahead(horizon))
    }

    pub(crate) fn ahead(&self, horizon: usize) -> SeriesForecast {
        let mut variance: Vec<f64> = self
            .responses(horizon)
            .iter()
            .map(|psi| self.variance * psi * psi)
            .collect();
        accumulate(&mut variance, 0.0);
        SeriesForecast {
            mean: self.forecast_after(self.series.len(), horizon),
            variance,
        }
    }

    /// The in-sample errors of forecasts `steps` ahead, with the fitted coefficients. The last is
    /// that of the series' last value; there are none if the series is too short.
    pub fn errors(&self, steps: usize) -> Vec<f64> {
        let origins = self.differences.max(1)..(self.series.len() + 1).saturating_sub(steps);
        origins
            .filter_map(|known| {
                Some(self.series[known + steps - 1] - self.forecast_after(known, steps).pop()?)
            })
            .collect()
    }

    /// Future paths with normal shocks, a row each.
    pub fn simulate(&self, horizon: usize, paths: usize, seed: u64) -> Result<Array2<f64>> {
        limits::check_count("The horizon", horizon, 1, limits::HORIZON)?;
        limits::check_cells("the paths", &[paths, horizon])?;
        let mut simulated = Array2::zeros((paths, horizon));
        for (i, mut row) in simulated.rows_mut().into_iter().enumerate() {
            row.assign(&Array1::from(self.path(horizon, &mut Stream::new(seed, i))));
        }
        Ok(simulated)
    }

    pub(crate) fn path(&self, horizon: usize, stream: &mut Stream) -> Vec<f64> {
        let (mut path, responses) = (
            self.forecast_after(self.series.len(), horizon),
            self.responses(horizon),
        );
        for h in 0..horizon {
            crate::numeric::linalg::add_scaled(
                &mut path[h..],
                self.variance.sqrt() * stream.normal(),
                &responses,
            );
        }
        path
    }

    /// The forecasts made when only the first `known` values had been seen.
    fn forecast_after(&self, known: usize, horizon: usize) -> Vec<f64> {
        let state = known
            .checked_sub(self.differences + 1)
            .map(|t| self.states[t].clone());
        let mut path = state.unwrap_or_else(|| vec![0.0; MAX_ORDER]);
        while path.len() < horizon {
            path.push(self.autoregress(&path));
        }
        path.truncate(horizon);
        path.iter_mut()
            .for_each(|value| *value += self.constant.unwrap_or(0.0));
        if self.differences == 2 {
            accumulate(&mut path, self.series[known - 1] - self.series[known - 2]);
        }
        if self.differences >= 1 {
            accumulate(&mut path, self.series[known - 1]);
        }
        path
    }

    /// The effect of one shock, from its own year on.
    pub(crate) fn responses(&self, horizon: usize) -> Vec<f64> {
        let mut psi = vec![1.0];
        while psi.len() < horizon {
            psi.push(self.ma.get(psi.len() - 1).unwrap_or(&0.0) + self.autoregress(&psi));
        }
        (0..self.differences).for_each(|_| accumulate(&mut psi, 0.0));
        psi
    }

    fn autoregress(&self, past: &[f64]) -> f64 {
        self.ar
            .iter()
            .zip(past.iter().rev())
            .map(|(phi, value)| phi * value)
            .sum()
    }
}

fn accumulate(values: &mut [f64], mut total: f64) {
    for value in values {
        total += *value;
        *value = total;
    }
}
