//! Simulating the model.

use super::{UnitRootTest, estimates::Series};
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::linalg::{centre_rows, eigen, outer, positive_root, row_means};
use crate::numeric::{random::Stream, tensor::as_matrix};
use crate::{Error, Result, limits};
use multiversion::multiversion;
use ndarray::{Array1, Array2, s};

/// Log rates that follow y(t) = δ + φ₁ y(t - 1) + φ₂ y(t - 2) + β e(t) + ε(t) - φ₁ ε(t - 1) - φ₂ ε(t - 2)
/// from zero, with normal shocks e and noise ε, and are then moved to their starting level.
#[derive(Clone, Debug)]
pub struct Process {
    drift: Array1<f64>,
    loading: Array1<f64>,
    noise: Noise,
    start: Array1<f64>,
    phi: [f64; 2],
}

#[derive(Clone, Debug)]
enum Noise {
    /// Standard deviations.
    Independent(Array1<f64>),
    /// A root of the covariance.
    Correlated(Array2<f64>),
}

impl Process {
    /// A unit root with these drifts δ, loadings β and noise standard deviations, by age.
    pub fn new(drift: Array1<f64>, loading: Array1<f64>, noise: Array1<f64>) -> Result<Self> {
        [&drift, &loading, &noise]
            .into_iter()
            .try_for_each(|values| check_vector(values, drift.len()))?;
        Ok(Self {
            start: Array1::zeros(drift.len()),
            drift,
            loading,
            noise: Noise::Independent(noise),
            phi: [1.0, 0.0],
        })
    }

    /// The paper's design: a test's drift, and the roots of the sizes of its two variances.
    pub fn from_test(test: &UnitRootTest) -> Result<Self> {
        Self::new(
            test.drift.clone(),
            test.sigma.diag().abs().sqrt(),
            test.sigma_noise.diag().abs().sqrt(),
        )
    }

    /// The unit root that best mimics these log rates, from their first year's level. With G₀ and
    /// G₁ the autocovariances of their differences, β comes from the leading eigenpair of
    /// G₀ + G₁ + G₁', and the noise's covariance is the positive part of (G₀ - ββ') / 2.
    pub fn under_null(log_rates: &Array2<f64>) -> Result<Self> {
        super::check(log_rates)?;
        let steps = &log_rates.slice(s![.., 1..]) - &log_rates.slice(s![.., ..-1]);
        let (centred, n) = (centre_rows(steps.view()), steps.ncols() as f64);
        let lag0 = centred.dot(&centred.t()) / n;
        let lag1 = centred
            .slice(s![.., 1..])
            .dot(&centred.slice(s![.., ..-1]).t())
            / n;
        let (values, vectors) = eigen(&(&lag0 + &lag1 + lag1.t()))?;
        let loading = &vectors.column(0) * values[0].max(0.0).sqrt();
        let noise = Noise::Correlated(positive_root(
            &((lag0 - outer(&loading, &loading.to_vec())) / 2.0),
        )?);
        Ok(Self {
            drift: row_means(steps.view()),
            loading,
            noise,
            start: log_rates.column(0).to_owned(),
            phi: [1.0, 0.0],
        })
    }

    /// Sets φ₁ and φ₂.
    pub fn coefficients(self, phi1: f64, phi2: f64) -> Self {
        Self {
            phi: [phi1, phi2],
            ..self
        }
    }

    /// The paper's alternative at distance `d` for T years: φ₁ = 1 - d/√T, φ₁ + φ₂ = 1 - d/T^1.5.
    pub fn alternative(self, d: f64, years: usize) -> Self {
        let root = (years as f64).sqrt();
        self.coefficients(1.0 - d / root, d / root - d / root.powi(3))
    }

    /// Sets each age's starting log rate.
    pub fn starting_at(self, start: Array1<f64>) -> Result<Self> {
        check_vector(&start, self.ages())?;
        Ok(Self { start, ..self })
    }

    /// Sets the drift to zero.
    pub fn without_drift(self) -> Self {
        Self {
            drift: Array1::zeros(self.ages()),
            ..self
        }
    }

    /// One series of log rates, ages by years.
    pub fn simulate(&self, years: usize, seed: u64) -> Result<Array2<f64>> {
        self.check(years)?;
        let mut series = Series::zeros(self.ages(), years);
        self.fill(&mut series, &mut Vec::new(), &mut Stream::new(seed, 0));
        let log_rates = series.to_matrix(self.ages());
        if log_rates.iter().any(|value| !value.is_finite()) {
            return Err(Error::setting(
                "The coefficients",
                format!("{:?}", self.phi),
                "The series explodes: choose milder ones or fewer years",
            ));
        }
        Ok(log_rates)
    }

    pub(super) fn ages(&self) -> usize {
        self.drift.len()
    }

    pub(super) fn check(&self, years: usize) -> Result<()> {
        limits::check_count("The number of years", years, super::LEAST_YEARS, 100_000)?;
        limits::check_cells("the series", &[self.ages(), years.max(self.ages())])
    }

    pub(super) fn fill(&self, series: &mut Series, draws: &mut Vec<f64>, stream: &mut Stream) {
        let (ages, years) = (self.ages(), series.years);
        // The shocks, the noise year by year, and spare room for the last block's lanes.
        draws.resize(years + (years + 2) * ages + LANES, 0.0);
        stream.fill_normal(&mut draws[..years + (years + 2) * ages]);
        let (shocks, noise) = draws.split_at_mut(years);
        if let Noise::Correlated(root) = &self.noise {
            let mixed = as_matrix(&noise[..(years + 2) * ages], years + 2).dot(&root.t());
            noise
                .iter_mut()
                .zip(&mixed)
                .for_each(|(draw, mixed)| *draw = *mixed);
        }
        recur(self, series, shocks, noise);
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn recur(process: &Process, series: &mut Series, shocks: &[f64], noise: &[f64]) {
    let (ages, [phi1, phi2]) = (process.ages(), process.phi.map(Lanes::all));
    for (block, out) in series.values.chunks_mut(series.years).enumerate() {
        let first = block * LANES;
        let lanes = |values: &Array1<f64>| {
            Lanes(std::array::from_fn(|i| {
                values.get(first + i).copied().unwrap_or(0.0)
            }))
        };
        let (drift, loading, start) = (
            lanes(&process.drift),
            lanes(&process.loading),
            lanes(&process.start),
        );
        let scale = match &process.noise {
            Noise::Independent(spread) => lanes(spread),
            Noise::Correlated(_) => Lanes(std::array::from_fn(|i| f64::from(first + i < ages))),
        };
        let noise = |t: usize| {
            scale
                * Lanes(
                    *noise[t * ages + first..]
                        .first_chunk()
                        .unwrap_or(&[0.0; LANES]),
                )
        };
        // The series less its noise is a plain autoregression.
        let (mut earlier, mut latest) = (Lanes::ZERO - noise(0), Lanes::ZERO - noise(1));
        for (t, out) in out.iter_mut().enumerate() {
            (earlier, latest) = (
                latest,
                drift + loading * Lanes::all(shocks[t]) + phi2 * earlier + phi1 * latest,
            );
            *out = start + latest + noise(t + 2);
        }
    }
}

fn check_vector(values: &Array1<f64>, ages: usize) -> Result<()> {
    if ages > 0 && values.len() == ages && values.iter().all(|value| value.is_finite()) {
        return Ok(());
    }
    Err(Error::data(
        "process",
        format!(
            "a vector of {} values was given for {ages} ages, or one is not finite",
            values.len()
        ),
        "Give one number for each age",
    ))
}
