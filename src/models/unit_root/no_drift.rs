//! The case with no drift, for which the paper's Theorem 1(i) gives a limit but no test.

use super::options::UnitRoot;
use super::outcome::UnitRootTest;
use crate::integrity::Parts;
use crate::message::{Message, Noted};
use crate::numeric::random::Stream;
use crate::numeric::summary::{central_interval, chi_squared_tail, normal_half_width};
use crate::{Error, Result};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// Draws of the second statistic's limit.
const DRAWS: usize = 2000;
/// Steps in each draw's Brownian motion.
const STEPS: usize = 200;
/// Each statistic is accepted in a central interval of this level, for a joint test at 5%.
const LEVEL_OF_EACH: f64 = 97.5;

/// Two statistics, each tested two-sided at half the level against its limit under the null.
///
/// It repeats the messages about the tested data, but neither serialises nor compares them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NoDriftTest {
    /// √n (φ₁ - 1) and n (φ₁ + φ₂ - 1), where the [`Form`](super::Form) gives n.
    pub statistics: [f64; 2],
    /// Each one's lower and upper critical values, for a joint test at 5%.
    pub critical_values: [(f64, f64); 2],
    /// Twice the smaller of the two p-values, at most 1.
    pub p_value: f64,
    // The command prints the serde form, whose fields are fixed.
    #[serde(skip)]
    inherited: Vec<Message>,
}

impl PartialEq for NoDriftTest {
    fn eq(&self, other: &Self) -> bool {
        self.statistics == other.statistics
            && self.critical_values == other.critical_values
            && self.p_value == other.p_value
    }
}

impl NoDriftTest {
    pub(crate) fn check(&self) -> Result<()> {
        let parts = Parts::of("the test without drift");
        parts.finite("list of statistics", &self.statistics)?;
        for (lower, upper) in &self.critical_values {
            parts.finite("list of critical values", [lower, upper])?;
        }
        let is_chance = (0.0..=1.0).contains(&self.p_value);
        parts.require(is_chance, "its p-value is not between 0 and 1")
    }
}

impl Noted for NoDriftTest {
    fn messages(&self) -> Vec<Message> {
        let mut messages = self.inherited.clone();
        if let Err(error) = self.check() {
            messages.push(error.to_warning());
        }
        messages
    }
}

impl UnitRoot {
    /// Tests the same estimates on the assumption that δ = 0.
    ///
    /// In the symbols of [`UnitRoot`], with V = Δ₁ + 2 Δ₂ and J a Brownian motion from time 0 to 1
    /// less its mean, Theorem 1(i) gives these limits under the null:
    ///
    /// ```text
    /// √n (φ₁ - 1)      →  N(0, Δ₃ / V²)
    /// n (φ₁ + φ₂ - 1)  →  (Z₂ Δ₂ / V + Z₂ + Δ₂) / Z₃
    ///
    /// Z₂ = (Δ₁ (J(1)² - J(0)²) - V) / 2,   Z₃ = Δ₁ ∫ J²
    /// ```
    ///
    /// One motion is enough because the model's Σ has rank one. The second limit is simulated 2,000
    /// times, with the estimated variances plugged in.
    ///
    /// # Errors
    /// If Δ₁ is not positive, or the test's fields were changed so that they don't fit together.
    pub fn without_drift(&self, test: &UnitRootTest) -> Result<NoDriftTest> {
        test.check()?;
        let limits = Limits::new(test)?;
        let n = test.form.divisor(test.years);
        let phi1_statistic = n.sqrt() * (test.phi1 - 1.0);
        let sum_statistic = n * (test.phi_sum - 1.0);

        let phi1_p_value = chi_squared_tail((phi1_statistic / limits.phi1_deviation).powi(2), 1.0);
        let phi1_bound = limits.phi1_deviation * normal_half_width(LEVEL_OF_EACH);

        let mut draws: Vec<f64> = (0..DRAWS)
            .into_par_iter()
            .map(|index| limits.draw_for_sum(&mut Stream::new(self.seed, index)))
            .collect();
        let below = draws.iter().filter(|&&draw| draw <= sum_statistic).count();
        let in_nearer_tail = below.min(DRAWS - below);
        let sum_p_value = 2.0 * (in_nearer_tail + 1) as f64 / (DRAWS + 1) as f64;
        let sum_bounds = central_interval(&mut draws, LEVEL_OF_EACH);

        let result = NoDriftTest {
            statistics: [phi1_statistic, sum_statistic],
            critical_values: [(-phi1_bound, phi1_bound), sum_bounds],
            // Bonferroni's bound for two tests.
            p_value: (2.0 * phi1_p_value.min(sum_p_value)).min(1.0),
            inherited: test.data_messages(),
        };
        // Finite fields can still overflow on the way here.
        result.check()?;
        Ok(result)
    }
}

/// The variances that the two limits depend on.
struct Limits {
    /// Δ₁.
    shock: f64,
    /// Δ₂.
    noise: f64,
    /// Δ₁ + 2 Δ₂.
    variance: f64,
    /// The standard deviation of the first limit.
    phi1_deviation: f64,
}

impl Limits {
    fn new(test: &UnitRootTest) -> Result<Self> {
        let shock = test.sigma.diag().sum();
        let noise = test.sigma_noise.diag().sum();
        let variance = shock + 2.0 * noise;
        if shock <= 0.0 || variance <= 0.0 {
            return Err(Error::data(
                "log rates",
                "the index's estimated variance is not positive",
                "Use more years, or wider age groups with less noise",
            ));
        }
        let lag0 = &test.sigma + &(&test.sigma_noise * 2.0);
        let squares = lag0.pow2().sum() + 2.0 * test.sigma_noise.pow2().sum();
        Ok(Self {
            shock,
            noise,
            variance,
            phi1_deviation: squares.sqrt() / variance,
        })
    }

    /// One draw from the limit of n (φ₁ + φ₂ - 1).
    fn draw_for_sum(&self, stream: &mut Stream) -> f64 {
        let motion = DemeanedMotion::draw(stream);
        let z2 = 0.5 * (self.shock * motion.change_in_square - self.variance);
        let z3 = self.shock * motion.integral_of_square;
        (z2 * self.noise / self.variance + z2 + self.noise) / z3
    }
}

/// What the limit needs of J, a Brownian motion from time 0 to 1 less its mean.
struct DemeanedMotion {
    /// J(1)² - J(0)².
    change_in_square: f64,
    integral_of_square: f64,
}

impl DemeanedMotion {
    fn draw(stream: &mut Stream) -> Self {
        let step = 1.0 / STEPS as f64;
        let mut position = 0.0;
        let mut mean = 0.0;
        let mut mean_square = 0.0;
        // Both integrals are by the trapezium rule.
        for _ in 0..STEPS {
            let before = position;
            position += step.sqrt() * stream.normal();
            mean += 0.5 * step * (before + position);
            mean_square += 0.5 * step * (before * before + position * position);
        }
        Self {
            change_in_square: (position - mean).powi(2) - mean * mean,
            integral_of_square: mean_square - mean * mean,
        }
    }
}
