//! Simulating the model.

use super::outcome::UnitRootTest;
use super::series::{LEAST_YEARS, Series, check_log_rates};
use crate::message::Message;
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::linalg::{centre_rows, eigen, outer, positive_root, row_means};
use crate::numeric::products::GuardedDot;
use crate::numeric::random::Stream;
use crate::numeric::tensor::as_matrix;
use crate::{Error, Result, limits};
use multiversion::multiversion;
use ndarray::{Array1, Array2, s};

/// φ₁ and φ₂ under the null.
const UNIT_ROOT: [f64; 2] = [1.0, 0.0];
const MOST_YEARS: usize = 100_000;
/// The first year's u(t) needs the noise of this many years before it.
const EARLIER_YEARS: usize = 2;

/// A law for log rates: equations (2) and (3) of Leng and Peng.
///
/// ```text
/// y(t) = δ + φ₁ y(t - 1) + φ₂ y(t - 2) + β e(t) + ε(t) - φ₁ ε(t - 1) - φ₂ ε(t - 2)
/// ```
///
/// The drift δ, the loadings β and the normal noise ε are vectors over ages, and the shock e is one
/// standard normal draw a year. The series runs from zero, and is then moved to its starting level.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | [`coefficients`](Self::coefficients) | φ₁ = 1, φ₂ = 0 | any that keep the series finite |
/// | [`starting_at`](Self::starting_at) | zero, or the data's first year | finite, by age |
#[derive(Clone, Debug)]
pub struct Process {
    drift: Array1<f64>,
    loading: Array1<f64>,
    noise: Noise,
    start: Array1<f64>,
    phi: [f64; 2],
    /// The messages of the data that it was estimated from.
    pub(super) inherited: Vec<Message>,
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
    ///
    /// # Errors
    /// If the vectors are empty, differ in length, or hold a value that is not finite.
    pub fn new(drift: Array1<f64>, loading: Array1<f64>, noise: Array1<f64>) -> Result<Self> {
        let ages = drift.len();
        for values in [&drift, &loading, &noise] {
            check_vector(values, ages)?;
        }
        Ok(Self {
            drift,
            loading,
            noise: Noise::Independent(noise),
            start: Array1::zeros(ages),
            phi: UNIT_ROOT,
            inherited: Vec::new(),
        })
    }

    /// The design of the paper's Section 3: a test's drift, with β = √|diag Σ| and independent
    /// noise of variance |diag Σᵋ|.
    ///
    /// # Errors
    /// If the test's fields were changed so that they don't fit together.
    pub fn from_test(test: &UnitRootTest) -> Result<Self> {
        test.check()?;
        let loading = test.sigma.diag().abs().sqrt();
        let noise = test.sigma_noise.diag().abs().sqrt();
        Ok(Self {
            inherited: test.data_messages(),
            ..Self::new(test.drift.clone(), loading, noise)?
        })
    }

    /// The unit root that best mimics these log rates, ages by years, from their first year's
    /// level.
    ///
    /// Let G₀ and G₁ be the autocovariances of their centred differences, with divisor T - 1. Then
    /// β comes from the leading eigenpair of G₀ + G₁ + G₁', and the noise's covariance is the
    /// positive part of (G₀ - ββ') / 2.
    ///
    /// # Errors
    /// If there are no ages or fewer than ten years, a value or a covariance is not finite, or the
    /// covariance would pass [`limits::CELLS`].
    pub fn under_null(log_rates: &Array2<f64>) -> Result<Self> {
        check_log_rates(log_rates)?;
        let steps = &log_rates.slice(s![.., 1..]) - &log_rates.slice(s![.., ..-1]);
        let n = steps.ncols() as f64;
        let centred = centre_rows(steps.view());
        let later = centred.slice(s![.., 1..]);
        let earlier = centred.slice(s![.., ..-1]);
        let lag0 = centred.dot(&centred.t()) / n;
        let lag1 = later.dot(&earlier.t()) / n;

        // Differenced noise cancels in the long-run covariance, which leaves ββ'.
        let (values, vectors) = eigen(&(&lag0 + &lag1 + lag1.t()))?;
        let loading = &vectors.column(0) * values[0].max(0.0).sqrt();
        let noise_covariance = (lag0 - outer(&loading, &loading.to_vec())) / 2.0;
        Ok(Self {
            drift: row_means(steps.view()),
            loading,
            noise: Noise::Correlated(positive_root(&noise_covariance)?),
            start: log_rates.column(0).to_owned(),
            phi: UNIT_ROOT,
            inherited: Vec::new(),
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
    ///
    /// # Errors
    /// Unless there is one finite value for each age.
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
    ///
    /// # Errors
    /// If `years` is not from 10 to 100,000, the series would pass [`limits::CELLS`], or the
    /// coefficients make it overflow.
    pub fn simulate(&self, years: usize, seed: u64) -> Result<Array2<f64>> {
        self.check_years(years)?;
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

    pub(super) fn check_years(&self, years: usize) -> Result<()> {
        limits::check_count("The number of years", years, LEAST_YEARS, MOST_YEARS)?;
        limits::check_cells("the series", &[self.ages(), years.max(self.ages())])
    }

    /// Overwrites `series` with a new one. `draws` is scratch space.
    pub(super) fn fill(&self, series: &mut Series, draws: &mut Vec<f64>, stream: &mut Stream) {
        let years = series.years;
        let noisy_years = years + EARLIER_YEARS;
        let noisy_cells = noisy_years * self.ages();
        // The shocks, the noise year by year, and spare room for the last block's lanes.
        draws.resize(years + noisy_cells + LANES, 0.0);
        stream.fill_normal(&mut draws[..years + noisy_cells]);
        let (shocks, noise) = draws.split_at_mut(years);
        if let Noise::Correlated(root) = &self.noise {
            let correlated = as_matrix(&noise[..noisy_cells], noisy_years).dot(&root.t());
            for (draw, &value) in noise.iter_mut().zip(&correlated) {
                *draw = value;
            }
        }
        recur(self, series, shocks, noise);
    }
}

/// Runs the recursion, eight ages at a time. `draws` holds the noise, years by ages.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn recur(process: &Process, series: &mut Series, shocks: &[f64], draws: &[f64]) {
    let ages = process.ages();
    let [phi1, phi2] = process.phi.map(Lanes::all);
    for (block, log_rates) in series.values.chunks_mut(series.years).enumerate() {
        let first_age = block * LANES;
        let drift = block_of(&process.drift, first_age);
        let loading = block_of(&process.loading, first_age);
        let start = block_of(&process.start, first_age);
        // Spare lanes read the next year's draws, which a scale of zero wipes out.
        let scale = match &process.noise {
            Noise::Independent(deviations) => block_of(deviations, first_age),
            Noise::Correlated(_) => Lanes(std::array::from_fn(|i| f64::from(first_age + i < ages))),
        };
        let noise = |year: usize| {
            let lanes = draws[year * ages + first_age..].first_chunk();
            scale * Lanes(*lanes.expect("the draws end with a spare block"))
        };
        // The series less its noise is a plain autoregression.
        let mut earlier = Lanes::ZERO - noise(0);
        let mut latest = Lanes::ZERO - noise(1);
        for (t, log_rate) in log_rates.iter_mut().enumerate() {
            let next = drift + loading * Lanes::all(shocks[t]) + phi2 * earlier + phi1 * latest;
            *log_rate = start + next + noise(t + EARLIER_YEARS);
            earlier = latest;
            latest = next;
        }
    }
}

/// Eight ages' values, with zeros past the last age.
#[inline(always)]
fn block_of(values: &Array1<f64>, first_age: usize) -> Lanes {
    Lanes(std::array::from_fn(|lane| {
        values.get(first_age + lane).copied().unwrap_or(0.0)
    }))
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
