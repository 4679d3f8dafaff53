//! The law of the deaths, with its link and its likelihood.

use crate::numeric::Stream;
use crate::numeric::cellwise::map_cells;
use crate::numeric::elementary::ln;
use crate::numeric::summary::{logistic, logit};
use ndarray::Array2;
use serde::{Deserialize, Serialize};
use statrs::function::gamma::ln_gamma;
use std::f64::consts::TAU;

/// The law of the deaths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Deaths {
    /// Poisson on the person-years, with a log link to the rate.
    #[default]
    Poisson,
    /// Binomial on the person-years plus half the deaths, with a logit link to the probability.
    Binomial,
}

/// In these methods a cell's `size` is its person-years, or for binomial deaths the number alive at
/// the start of the year. Those that are inlined call nothing, so that a loop over the cells
/// becomes vector code.
impl Deaths {
    /// The rate or probability.
    pub(super) fn chance(self, link: f64) -> f64 {
        match self {
            Self::Poisson => link.exp(),
            Self::Binomial => logistic(link),
        }
    }

    pub(super) fn link(self, chance: f64) -> f64 {
        match self {
            Self::Poisson => chance.ln(),
            Self::Binomial => logit(chance),
        }
    }

    /// The log of the central rate.
    pub(super) fn log_rate(self, link: f64) -> f64 {
        match self {
            Self::Poisson => link,
            Self::Binomial => {
                let q = logistic(link);
                (q / (1.0 - q / 2.0)).ln()
            }
        }
    }

    /// The derivative of [`Self::log_rate`].
    pub(super) fn log_rate_slope(self, link: f64) -> f64 {
        match self {
            Self::Poisson => 1.0,
            Self::Binomial => {
                let q = logistic(link);
                (1.0 - q) / (1.0 - q / 2.0)
            }
        }
    }

    /// The deaths' variance, which under these links is also the cell's information.
    #[inline(always)]
    pub(super) fn variance(self, size: f64, expected: f64) -> f64 {
        match self {
            Self::Poisson => expected,
            Self::Binomial if size > 0.0 => expected * (1.0 - expected / size),
            Self::Binomial => 0.0,
        }
    }

    /// Each cell's log-likelihood under a perfect fit. Gamma functions allow for fractional counts.
    pub(super) fn saturated_log_likelihoods(
        self,
        deaths: &Array2<f64>,
        size: &Array2<f64>,
    ) -> Array2<f64> {
        let part = log_chances_of_means;
        match self {
            Self::Poisson => part(deaths),
            Self::Binomial => part(deaths) + (part(&(size - deaths)) - part(size)),
        }
    }

    /// Simulates one cell's deaths.
    pub(super) fn draw(self, size: f64, expected: f64, stream: &mut Stream) -> f64 {
        match self {
            Self::Poisson => stream.poisson_or_mean(expected),
            // Only whole people are drawn, so the chance is raised to keep the mean.
            Self::Binomial => stream.binomial(size, expected / size.floor().max(expected)),
        }
    }
}

/// Twice one cell's shortfall in Poisson log-likelihood from a perfect fit.
#[inline(always)]
pub(super) fn poisson_deviance(deaths: f64, expected: f64) -> f64 {
    2.0 * (log_ratio_term(deaths, expected) + (expected - deaths))
}

/// The same for binomial deaths, out of `size` people.
#[inline(always)]
pub(super) fn binomial_deviance(deaths: f64, size: f64, expected: f64) -> f64 {
    2.0 * (log_ratio_term(deaths, expected) + log_ratio_term(size - deaths, size - expected))
}

/// seen × ln(seen / expected), which tends to zero as `seen` does.
#[inline(always)]
fn log_ratio_term(seen: f64, expected: f64) -> f64 {
    if seen > 0.0 {
        seen * ln(seen / expected)
    } else {
        0.0
    }
}

/// For each count n, n ln n - n - ln n!: the log of the chance that a Poisson count with mean n is n.
fn log_chances_of_means(counts: &Array2<f64>) -> Array2<f64> {
    /// The coefficients of 1/n, 1/n³ and so on in Stirling's series for ln n!.
    const STIRLING: [f64; 5] = [
        1.0 / 12.0,
        -1.0 / 360.0,
        1.0 / 1260.0,
        -1.0 / 1680.0,
        1.0 / 1188.0,
    ];
    /// From here the series is exact to rounding, and spares the cancellation of large terms.
    const LARGE: f64 = 15.0;
    let mut logs = map_cells(
        [counts],
        #[inline(always)]
        |[n]| {
            let inverse = n.recip();
            let series = STIRLING
                .iter()
                .rfold(0.0, |sum, term| sum * inverse.powi(2) + term);
            -0.5 * ln(TAU * n) - series * inverse
        },
    );
    logs.zip_mut_with(counts, |log, &n| {
        if n <= 0.0 {
            *log = 0.0;
        } else if n < LARGE {
            *log = n * n.ln() - n - ln_gamma(n + 1.0);
        }
    });
    logs
}
