//! The penalised least-squares spline.

use super::basis::Basis;
use crate::Result;
use crate::numeric::banded::{Banded, BandedFactor, Row};
use crate::numeric::{linalg, optimise};
use ndarray::Array2;

const BREAKS: usize = 30;

pub(super) struct Spline {
    rows: Vec<Row>,
    roughness: Banded,
    /// From this coefficient on none may be below the one before, which makes the curve rise.
    first_rising: usize,
}

impl Spline {
    pub(super) fn new(points: &[f64], first_rising_age: usize) -> Self {
        let (count, last) = (BREAKS.min(points.len() - 2), points.len() - 1);
        let breaks: Vec<f64> = (0..count).map(|i| points[i * last / (count - 1)]).collect();
        let basis = Basis::new(&breaks);
        let rows: Vec<Row> = points.iter().map(|&x| basis.row(x, false)).collect();
        let first_rising = rows
            .get(first_rising_age)
            .map_or(basis.len(), |row| row.first + 1);
        Self {
            rows,
            roughness: basis.roughness(),
            first_rising,
        }
    }

    pub(super) fn fit(&self, values: &[f64], weights: &[f64], used: usize) -> Result<Vec<f64>> {
        let size = self.roughness.0.len();
        let (mut gram, mut right) = (Banded::zeros(size), vec![0.0; size]);
        for ((row, value), &weight) in self.rows.iter().zip(values).zip(weights) {
            gram.add_outer(row, weight);
            row.add_to(&mut right, weight * value);
        }
        let factor = |log_penalty: f64| gram.plus(log_penalty.exp(), &self.roughness).factor();
        let cross_validation = |log_penalty: f64| {
            let Ok(factor) = factor(log_penalty) else {
                return f64::INFINITY;
            };
            let coefficients = factor.solve(right.clone());
            let errors = self
                .rows
                .iter()
                .zip(values)
                .zip(weights)
                .map(|((row, value), weight)| weight * (value - row.dot(&coefficients)).powi(2));
            let freedom = used as f64 - factor.inverse_bands().trace_with(&gram);
            if freedom < 1.0 {
                f64::INFINITY
            } else {
                errors.sum::<f64>() / freedom.powi(2)
            }
        };
        let factor = factor(optimise::minimise_on(cross_validation, -14.0, 8.0, 12, 8))?;
        let coefficients = self.constrain(&factor, factor.solve(right))?;
        Ok(self.rows.iter().map(|row| row.dot(&coefficients)).collect())
    }

    /// The nearest coefficients that rise, by Lawson and Hanson's active set on the multipliers.
    fn constrain(&self, factor: &BandedFactor, free: Vec<f64>) -> Result<Vec<f64>> {
        let rise = |coefficients: &[f64], j: usize| coefficients[j] - coefficients[j - 1];
        // Each binding constraint: its coefficient, its multiplier, and the move per unit of that.
        let mut binding: Vec<(usize, f64, Vec<f64>)> = Vec::new();
        let mut current = free.clone();
        for _ in 0..10 * free.len() {
            let worst = (self.first_rising..free.len())
                .min_by(|&a, &b| rise(&current, a).total_cmp(&rise(&current, b)));
            let Some(j) =
                worst.filter(|&j| rise(&current, j) < -1e-9 && binding.iter().all(|b| b.0 != j))
            else {
                break;
            };
            let mut push = vec![0.0; free.len()];
            (push[j], push[j - 1]) = (1.0, -1.0);
            binding.push((j, 0.0, factor.solve(push)));
            while !binding.is_empty() {
                let effects = Array2::from_shape_fn((binding.len(), binding.len()), |(a, b)| {
                    rise(&binding[b].2, binding[a].0)
                });
                let wanted = linalg::solve(
                    &effects,
                    &binding
                        .iter()
                        .map(|b| -rise(&free, b.0))
                        .collect::<Vec<_>>(),
                )?;
                let blocked = binding
                    .iter()
                    .zip(&wanted)
                    .enumerate()
                    .filter(|(_, (_, w))| **w < 0.0)
                    .map(|(i, (b, w))| (b.1 / (b.1 - w), i));
                let first_blocked = blocked.min_by(|a, b| a.0.total_cmp(&b.0));
                let step = first_blocked.map_or(1.0, |(step, _)| step);
                binding
                    .iter_mut()
                    .zip(&wanted)
                    .for_each(|(b, w)| b.1 += step * (w - b.1));
                let Some((_, released)) = first_blocked else {
                    break;
                };
                binding.remove(released);
            }
            current.copy_from_slice(&free);
            binding.iter().for_each(|(_, multiplier, effect)| {
                linalg::add_scaled(&mut current, *multiplier, effect)
            });
        }
        Ok(current)
    }
}
