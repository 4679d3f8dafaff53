//! The case with no drift, for which the paper's Theorem 1(i) gives a limit but no test.

use super::{UnitRoot, UnitRootTest};
use crate::numeric::random::Stream;
use crate::numeric::summary::{central_interval, chi_squared_tail, normal_half_width};
use crate::{Error, Result};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

const DRAWS: usize = 2000;
const STEPS: usize = 200;

/// Two statistics, each tested two-sided at half the level against its limit under the null.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NoDriftTest {
    /// √T (φ₁ - 1) and T (φ₁ + φ₂ - 1).
    pub statistics: [f64; 2],
    /// Each one's lower and upper critical values, for a joint test at 5%.
    pub critical_values: [(f64, f64); 2],
    /// Twice the smaller of the two p-values, at most 1.
    pub p_value: f64,
}

impl UnitRoot {
    /// Tests the same estimates on the assumption that δ = 0. The second statistic's limit is
    /// simulated 2,000 times with the estimated variances plugged in, and Σ of rank one as the
    /// model has it.
    pub fn without_drift(&self, test: &UnitRootTest) -> Result<NoDriftTest> {
        let (shock, noise) = (test.sigma.diag().sum(), test.sigma_noise.diag().sum());
        if shock.is_nan() || shock <= 0.0 {
            return Err(Error::data(
                "log rates",
                "the index's estimated variance is not positive",
                "Use more years, or wider age groups with less noise",
            ));
        }
        let variance = shock + 2.0 * noise;
        let spread = ((&test.sigma + &(&test.sigma_noise * 2.0)).pow2().sum()
            + 2.0 * test.sigma_noise.pow2().sum())
        .sqrt()
            / variance;
        let limit = |i: usize| {
            let (ends, area) = demeaned_motion(&mut Stream::new(self.seed, i));
            let (z2, z3) = (0.5 * (shock * ends - variance), shock * area);
            (z2 * noise / variance + z2 + noise) / z3
        };
        let mut draws: Vec<f64> = (0..DRAWS).into_par_iter().map(limit).collect();
        let n = test.form.divisor(test.years);
        let statistics = [n.sqrt() * (test.phi1 - 1.0), n * (test.phi_sum - 1.0)];
        let below = draws.iter().filter(|&&draw| draw <= statistics[1]).count();
        let second = 2.0 * (below.min(DRAWS - below) + 1) as f64 / (DRAWS + 1) as f64;
        let (first, bound) = (
            chi_squared_tail((statistics[0] / spread).powi(2), 1.0),
            spread * normal_half_width(97.5),
        );
        Ok(NoDriftTest {
            statistics,
            critical_values: [(-bound, bound), central_interval(&mut draws, 97.5)],
            p_value: (2.0 * first.min(second)).min(1.0),
        })
    }
}

/// For a Brownian motion J less its mean: J(1)² - J(0)², and the integral of J².
fn demeaned_motion(stream: &mut Stream) -> (f64, f64) {
    let step = 1.0 / STEPS as f64;
    let (mut position, mut mean, mut squares) = (0.0, 0.0, 0.0);
    for _ in 0..STEPS {
        let before = position;
        position += step.sqrt() * stream.normal();
        mean += 0.5 * step * (before + position);
        squares += 0.5 * step * (before * before + position * position);
    }
    (
        (position - mean).powi(2) - mean * mean,
        squares - mean * mean,
    )
}
