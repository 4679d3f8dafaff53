//! Leng and Peng's test that the Lee-Carter index is a random walk.
//!
//! With an AR(2) index, log rates follow y(t) = δ + φ₁ y(t - 1) + φ₂ y(t - 2) + u(t), and the null
//! hypothesis is φ₁ = 1 and φ₂ = 0.

mod estimates;
mod no_drift;
mod process;
mod study;

pub use no_drift::NoDriftTest;
pub use process::Process;
pub use study::{Rejections, Study};

use crate::data::{Mortality, Zeros};
use crate::numeric::summary::chi_squared_tail;
use crate::{Error, Result, limits};
use estimates::{Series, Workspace};
use ndarray::{Array1, Array2};
use serde::{Deserialize, Serialize};

const LEAST_YEARS: usize = 10;

/// How the sums are taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Form {
    /// Over years 4 to T with no padding, so that the rates' units and levels don't matter.
    #[default]
    Invariant,
    /// The reading that gives the paper's Table 1. It takes log rates to be zero before the data
    /// begin, and so nearly always rejects on real ones.
    Published,
}

/// Options for the test.
///
/// ```
/// use graunt::prelude::*;
/// let men = graunt::read::bundled("usa")?.table("USA", Sex::Male)?.abridge(100)?;
/// let test = UnitRoot::new().bootstrap(199).test(&men.select_years(1950, 2007)?)?;
/// assert!(test.bootstrap_p_value.is_some() || test.warning.is_some());
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UnitRoot {
    form: Form,
    replications: usize,
    seed: u64,
    zeros: Zeros,
}

impl Default for UnitRoot {
    fn default() -> Self {
        Self {
            form: Form::Invariant,
            replications: 0,
            seed: 1,
            zeros: Zeros::Refuse,
        }
    }
}

/// The estimates, the statistic and its p-values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UnitRootTest {
    /// The form used.
    pub form: Form,
    /// The number of years, T.
    pub years: usize,
    /// φ₁ by plain least squares, which the noise biases downwards.
    pub phi1_least_squares: f64,
    /// φ₁ with the paper's first correction, which removes the signal along with the bias.
    pub phi1_over_corrected: f64,
    /// φ₁ with the paper's final correction.
    pub phi1: f64,
    /// φ₁ + φ₂ by least squares.
    pub phi_sum: f64,
    /// δ, by age.
    pub drift: Array1<f64>,
    /// Σ: the long-run covariance of u, which is that of the index's shocks. Not symmetrised.
    pub sigma: Array2<f64>,
    /// Σᵋ: the noise's covariance. Not symmetrised.
    pub sigma_noise: Array2<f64>,
    /// The parts of Z for φ₁ and for φ₁ + φ₂.
    pub parts: [f64; 2],
    /// Z, their sum.
    pub statistic: f64,
    /// From the chi-squared limit with two degrees of freedom; `None` if there is a warning.
    pub p_value: Option<f64>,
    /// From the parametric bootstrap, if it was asked for and there is no warning.
    pub bootstrap_p_value: Option<f64>,
    /// Why the statistic can't be referred to a distribution, if it can't.
    pub warning: Option<String>,
    /// What was assumed or changed in the data.
    pub notes: Vec<String>,
}

impl UnitRoot {
    /// The invariant form, with no bootstrap; zeros are refused.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the form.
    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// Adds a bootstrap p-value from this many series simulated under the null.
    pub fn bootstrap(self, replications: usize) -> Self {
        Self {
            replications,
            ..self
        }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets what is done with zero and missing rates.
    pub fn zeros(self, zeros: Zeros) -> Self {
        Self { zeros, ..self }
    }

    /// Tests a table of ten or more evenly spaced periods.
    pub fn test(&self, data: &Mortality) -> Result<UnitRootTest> {
        data.check_series(LEAST_YEARS)?;
        let data = data.fill_zeros(self.zeros)?;
        let test = self
            .test_log_rates(&data.rates().mapv(f64::ln))
            .map_err(|error| error.within(data.name()))?;
        Ok(UnitRootTest {
            notes: data.notes().to_vec(),
            ..test
        })
    }

    /// Tests log rates, ages by years.
    pub fn test_log_rates(&self, log_rates: &Array2<f64>) -> Result<UnitRootTest> {
        limits::check_count(
            "The number of replications",
            self.replications,
            0,
            limits::REPLICATIONS,
        )?;
        check(log_rates)?;
        let (ages, years) = log_rates.dim();
        let mut workspace = Workspace::new(ages, years);
        let estimates = workspace.estimate(&Series::from_matrix(log_rates), self.form);
        let statistic = estimates.statistic();
        if !statistic.is_finite() {
            let remedy = "The test needs log rates that vary at random from year to year: use observed rates, not constant or exactly linear ones";
            return Err(Error::data(
                "log rates",
                "they are constant, or an exact trend, or end where they began",
                remedy,
            ));
        }
        let valid = estimates.is_valid();
        let mut bootstrap_p_value = None;
        if valid && self.replications > 0 {
            let simulated = Study::new()
                .years(years)
                .form(self.form)
                .replications(self.replications)
                .seed(self.seed)
                .run(&Process::under_null(log_rates)?)?;
            let as_large = simulated
                .statistics
                .iter()
                .filter(|&&z| z >= statistic)
                .count();
            bootstrap_p_value =
                Some((as_large + 1) as f64 / (simulated.statistics.len() + 1) as f64);
        }
        let (sigma, sigma_noise) = workspace.covariances();
        Ok(UnitRootTest {
            form: self.form,
            years,
            phi1_least_squares: estimates.phi1_least_squares,
            phi1_over_corrected: estimates.phi1_over_corrected,
            phi1: estimates.phi1,
            phi_sum: estimates.phi_sum,
            drift: workspace.drift.iter().take(ages).copied().collect(),
            sigma,
            sigma_noise,
            parts: estimates.parts,
            statistic,
            p_value: valid.then(|| chi_squared_tail(statistic, 2.0)),
            bootstrap_p_value,
            warning: (!valid).then(|| "The estimated variance along the drift is not positive, so Z has no p-value. Use more years, or wider age groups with less noise.".into()),
            notes: Vec::new(),
        })
    }
}

fn check(log_rates: &Array2<f64>) -> Result<()> {
    let (ages, years) = log_rates.dim();
    if ages == 0 || years < LEAST_YEARS {
        return Err(Error::data(
            "log rates",
            format!("there are {ages} ages and {years} years"),
            format!("Give at least one age and {LEAST_YEARS} years"),
        ));
    }
    limits::check_cells("the covariance", &[ages, ages])?;
    match log_rates
        .indexed_iter()
        .find(|(_, value)| !value.is_finite())
    {
        Some(((x, t), value)) => Err(Error::data(
            "log rates",
            format!("row {x}, column {t} is {value}"),
            "Fill or drop missing and zero rates",
        )),
        None => Ok(()),
    }
}

impl crate::stored::Stored for UnitRootTest {
    const KIND: &'static str = "unit-root";

    fn validate(&self) -> crate::Result<()> {
        Ok(())
    }
}
