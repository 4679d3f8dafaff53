//! The test's options, and running it on a table.

use super::estimates::Workspace;
use super::form::Form;
use super::outcome::UnitRootTest;
use super::process::Process;
use super::series::{LEAST_YEARS, Series, check_log_rates};
use super::study::Study;
use crate::data::{Mortality, Zeros};
use crate::{Error, Result, limits};
use ndarray::Array2;

/// Options for Leng and Peng's test that φ₁ = 1 and φ₂ = 0.
///
/// The log rates y(t), a vector over ages, follow the paper's equations (2) and (3):
///
/// ```text
/// y(t) = δ + φ₁ y(t - 1) + φ₂ y(t - 2) + u(t)
/// u(t) = β e(t) + ε(t) - φ₁ ε(t - 1) - φ₂ ε(t - 2)
/// ```
///
/// Here δ is the drift, β the Lee-Carter loadings, e the index's shock and ε the noise. The noise
/// biases least squares, so φ₁ is corrected. With yᵢ the centred log rates at lag i, and sums over
/// ages and years:
///
/// ```text
/// Dᵢⱼ     = sum of yᵢ yⱼ,   D = D₁₁ D₂₂ - D₁₂²,   C = sum of (y₀ - y₁)(y₁ - y₃)
/// φ₁      = (D₀₁ D₂₂ - D₀₂ D₁₂ - D₁₂ C) / D
/// φ₁ + φ₂ = (D₀₁ D₂₂ - D₀₂ D₁₂ + D₁₁ D₀₂ - D₀₁ D₁₂) / D
/// ```
///
/// Let G₀ and G₁ be the centred residuals' autocovariances at lags 0 and 1, with divisor n. The
/// statistic is equation (6):
///
/// ```text
/// Σ  = G₀ + 2 G₁,   Σᵋ = -G₁
/// Δ₁ = tr Σ,   Δ₂ = tr Σᵋ,   Δ₃ = sum over entries of (Σ + 2 Σᵋ)² + 2 (Σᵋ)²
///
///     n (φ₁ - 1)² (Δ₁ + 2 Δ₂)²     n³ (φ₁ + φ₂ - 1)² (δ'δ)² (Δ₁ + 2 Δ₂)²
/// Z = ------------------------  +  -------------------------------------
///                Δ₃                        12 δ'Σδ (Δ₁ + 3 Δ₂)²
/// ```
///
/// The [`Form`] fixes n, the years in the sums and the estimate of δ. Under the null, with a drift,
/// Z tends to chi-squared with two degrees of freedom. That limit is poor for a century or less of
/// noisy rates, so prefer the bootstrap's p-value there.
///
/// # Options
///
/// | Option | Default | Range |
/// |---|---|---|
/// | [`form`](Self::form) | [`Form::Invariant`] | either [`Form`] |
/// | [`bootstrap`](Self::bootstrap) | 0, for none | 0 to [`limits::REPLICATIONS`] |
/// | [`seed`](Self::seed) | 1 | any |
/// | [`zeros`](Self::zeros) | [`Zeros::Refuse`] | any [`Zeros`] |
///
/// # Errors
///
/// The test needs ten or more evenly spaced periods of positive rates that vary about their trend:
/// see [`test`](Self::test). If δ'Σδ is not positive, the result has a warning and no p-value.
///
/// # Example
///
/// ```
/// use graunt::prelude::*;
/// let men = graunt::read::bundled("usa")?.table("USA", Sex::Male)?.abridge(100)?;
/// let test = UnitRoot::new().bootstrap(199).test(&men.select_years(1950, 2007)?)?;
/// assert!(test.bootstrap_p_value.is_some() || test.warning.is_some());
/// # Ok::<(), graunt::Error>(())
/// ```
///
/// # References
///
/// - Leng and Peng (undated manuscript). Testing for a unit root in Lee-Carter mortality model.
/// - Lee and Carter (1992). Modeling and forecasting U.S. mortality. *Journal of the American
///   Statistical Association* 87.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UnitRoot {
    form: Form,
    replications: usize,
    pub(super) seed: u64,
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

impl UnitRoot {
    /// The invariant form, with no bootstrap; zeros are refused.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the form.
    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// Adds a bootstrap p-value from this many series of [`Process::under_null`]. If k of the B
    /// series with a finite Z reach the observed one, it is (k + 1) / (B + 1).
    pub fn bootstrap(self, replications: usize) -> Self {
        Self {
            replications,
            ..self
        }
    }

    /// Sets the seed of the bootstrap and of [`without_drift`](Self::without_drift).
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets what is done with zero and missing rates.
    pub fn zeros(self, zeros: Zeros) -> Self {
        Self { zeros, ..self }
    }

    /// Tests a table.
    ///
    /// # Errors
    /// If there are fewer than ten periods, they are unevenly spaced, one has no data, or a zero or
    /// missing rate is left unfilled; and as [`test_log_rates`](Self::test_log_rates).
    pub fn test(&self, data: &Mortality) -> Result<UnitRootTest> {
        data.check_series(LEAST_YEARS)?;
        let data = data.fill_zeros(self.zeros)?;
        let mut test = self
            .test_log_rates(&data.rates().mapv(f64::ln))
            .map_err(|error| error.within(data.name()))?;
        test.inherit(&data);
        Ok(test)
    }

    /// Tests log rates, ages by years.
    ///
    /// # Errors
    /// If there are no ages or fewer than ten years, a value is not finite, or Z is undefined
    /// because the log rates are constant, lie on an exact trend or have no drift at all. Also if
    /// the replications or the array's size pass the [`limits`].
    pub fn test_log_rates(&self, log_rates: &Array2<f64>) -> Result<UnitRootTest> {
        limits::check_count(
            "The number of replications",
            self.replications,
            0,
            limits::REPLICATIONS,
        )?;
        check_log_rates(log_rates)?;
        let (ages, years) = log_rates.dim();
        let mut workspace = Workspace::new(ages, years);
        let estimates = workspace.estimate(&Series::from_matrix(log_rates), self.form);
        if !estimates.statistic().is_finite() {
            return Err(Error::data(
                "log rates",
                "they are constant, or an exact trend, or end where they began",
                "The test needs log rates that vary at random from year to year: use observed \
                 rates, not constant or exactly linear ones",
            ));
        }
        let mut test = UnitRootTest::new(self.form, years, &estimates, &workspace);
        if estimates.is_valid() && self.replications > 0 {
            test.bootstrap_p_value = Some(self.bootstrap_p_value(log_rates, test.statistic)?);
        }
        Ok(test)
    }

    fn bootstrap_p_value(&self, log_rates: &Array2<f64>, observed: f64) -> Result<f64> {
        let study = Study::new()
            .years(log_rates.ncols())
            .form(self.form)
            .replications(self.replications)
            .seed(self.seed);
        let simulated = study.run(&Process::under_null(log_rates)?)?.statistics;
        let as_large = simulated.iter().filter(|&&z| z >= observed).count();
        // The observed series counts as one more draw, so the p-value is never zero.
        Ok((as_large + 1) as f64 / (simulated.len() + 1) as f64)
    }
}
