//! The likelihood of a problem's counts, and its derivatives in each cell's link.

use super::law::{Deaths, binomial_deviance, poisson_deviance};
use super::problem::{Method, Problem};
use crate::numeric::cellwise::map_cells;
use crate::numeric::elementary::{exp, ln};
use ndarray::Array2;

impl Problem {
    /// The deaths that these links lead one to expect.
    pub(super) fn expected(&self, links: &Array2<f64>) -> Array2<f64> {
        let cells = [links, &self.size];
        match (self.method, self.law) {
            (Method::Iterative, Deaths::Poisson) => map_cells(
                cells,
                #[inline(always)]
                |[link, size]| if size > 0.0 { size * exp(link) } else { 0.0 },
            ),
            (_, law) => map_cells(cells, |[link, size]| {
                if size > 0.0 {
                    size * law.chance(link)
                } else {
                    0.0
                }
            }),
        }
    }

    /// The log-likelihood's slope in each cell's link.
    pub(super) fn score(&self, expected: &Array2<f64>) -> Array2<f64> {
        map_cells(
            [&self.weight, &self.deaths, expected],
            |[weight, deaths, expected]| (deaths - expected) * weight,
        )
    }

    /// The log-likelihood's curvature in each cell's link, as a positive number.
    pub(super) fn information(&self, expected: &Array2<f64>) -> Array2<f64> {
        let law = self.law;
        map_cells(
            [&self.weight, &self.size, expected],
            move |[weight, size, expected]| law.variance(size, expected) * weight,
        )
    }

    pub(super) fn deviance(&self, expected: &Array2<f64>) -> f64 {
        self.cell_deviances(expected).sum()
    }

    /// The signed root of each cell's part of the deviance; NaN where it has no weight.
    pub(super) fn deviance_residuals(&self, expected: &Array2<f64>) -> Array2<f64> {
        let deviances = self.cell_deviances(expected);
        map_cells(
            [&self.weight, &self.deaths, expected, &deviances],
            |[weight, deaths, expected, deviance]| {
                if weight == 0.0 {
                    return f64::NAN;
                }
                deviance.max(0.0).sqrt().copysign(deaths - expected)
            },
        )
    }

    fn cell_deviances(&self, expected: &Array2<f64>) -> Array2<f64> {
        let cells = [&self.weight, &self.deaths, &self.size, expected];
        match self.law {
            // Vector code takes both sides of a branch, so each law has a loop of its own.
            Deaths::Poisson => map_cells(
                cells,
                #[inline(always)]
                |[weight, deaths, _, expected]| weight * poisson_deviance(deaths, expected),
            ),
            Deaths::Binomial => map_cells(
                cells,
                #[inline(always)]
                |[weight, deaths, size, expected]| {
                    weight * binomial_deviance(deaths, size, expected)
                },
            ),
        }
    }

    /// The link of each cell's own rate. Half a death is added, so that every cell has one.
    pub(super) fn crude_links(&self) -> Array2<f64> {
        let chances = map_cells([&self.deaths, &self.size], |[deaths, size]| {
            (deaths + 0.5) / (size + 1.0)
        });
        match (self.method, self.law) {
            (Method::Iterative, Deaths::Poisson) => map_cells(
                [&chances],
                #[inline(always)]
                |[chance]| ln(chance),
            ),
            (_, law) => chances.mapv_into(|chance| law.link(chance)),
        }
    }

    /// The log-likelihood of a perfect fit.
    pub(super) fn saturated_log_likelihood(&self) -> f64 {
        let cells = self.law.saturated_log_likelihoods(&self.deaths, &self.size);
        (cells * &self.weight).sum()
    }
}
