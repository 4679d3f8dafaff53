//! The absolute-loss smoother: a linear programme, solved by a banded interior-point method.

use crate::Result;
use crate::numeric::banded::{Banded, Row};

/// One piece of the objective: with r = target - row · curve, it costs `above` r when r is
/// positive and `below` |r| when it is negative.
struct Term {
    row: Row,
    target: f64,
    above: f64,
    below: f64,
}

/// Minimises Σ w |y - f| + λ Σ |change of slope|, for the λ that Schwarz's criterion prefers.
pub(super) fn fit(
    ages: &[f64],
    values: &[f64],
    weights: &[f64],
    used: usize,
    first_rising: usize,
) -> Result<Vec<f64>> {
    let mut best = (f64::INFINITY, Vec::new());
    for penalty in (-16..=3).rev().map(|i| 2_f64.powi(i)) {
        let curve = minimise(
            &terms(ages, values, weights, penalty, first_rising),
            ages.len(),
        )?;
        let errors = || {
            curve
                .iter()
                .zip(values)
                .zip(weights)
                .filter(|(_, w)| **w > 0.0)
                .map(|((f, y), w)| ((y - f).abs(), w))
        };
        // A fit's dimension is the number of points that it passes through.
        let dimension = errors().filter(|(error, _)| *error < 1e-5).count();
        if 2 * dimension > used && !best.1.is_empty() {
            break;
        }
        // The criterion's Laplace errors scale with the root of the weight.
        let loss: f64 = errors().map(|(error, weight)| weight.sqrt() * error).sum();
        // Points that the fit passes through have no error, so they don't count in the mean.
        let criterion = (loss / (used - dimension).max(1) as f64 + 1e-12).ln()
            + dimension as f64 * (used as f64).ln() / (2 * used) as f64;
        if criterion < best.0 {
            best = (criterion, curve);
        }
    }
    Ok(best.1)
}

fn terms(
    ages: &[f64],
    values: &[f64],
    weights: &[f64],
    penalty: f64,
    first_rising: usize,
) -> Vec<Term> {
    let term = |first, values, target, above, below| Term {
        row: Row { first, values },
        target,
        above,
        below,
    };
    let errors = (0..ages.len())
        .filter(|&x| weights[x] > 0.0)
        .map(|x| term(x, [1.0, 0.0, 0.0, 0.0], values[x], weights[x], weights[x]));
    let bends = ages.windows(3).enumerate().map(|(x, three)| {
        let (left, right) = (1.0 / (three[1] - three[0]), 1.0 / (three[2] - three[1]));
        term(x, [left, -left - right, right, 0.0], 0.0, penalty, penalty)
    });
    // A fall costs more than it could ever save, which makes this penalty an exact constraint.
    let closest = ages
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .fold(1.0, f64::min);
    let prohibitive = weights.iter().sum::<f64>() + 8.0 * penalty / closest;
    let falls = (first_rising..ages.len() - 1)
        .map(|x| term(x, [-1.0, 1.0, 0.0, 0.0], 0.0, prohibitive, 0.0));
    errors.chain(bends).chain(falls).collect()
}

/// A term's residual split into two positive parts, and its multiplier's room to each bound.
#[derive(Clone, Copy)]
struct Slack {
    positive: f64,
    negative: f64,
    to_upper: f64,
    to_lower: f64,
}

/// Follows the central path of the primal and dual programmes.
fn minimise(terms: &[Term], size: usize) -> Result<Vec<f64>> {
    let mut curve = vec![0.0; size];
    let start = |term: &Term| {
        let room = 0.5 * (term.above + term.below);
        Slack {
            positive: term.target.max(0.0) + 1.0,
            negative: (-term.target).max(0.0) + 1.0,
            to_upper: room,
            to_lower: room,
        }
    };
    let mut slacks: Vec<Slack> = terms.iter().map(start).collect();
    let mut centring = 0.3;
    for iteration in 0..200 {
        let gap = slacks
            .iter()
            .map(|s| s.positive * s.to_upper + s.negative * s.to_lower)
            .sum::<f64>()
            / (2 * terms.len()) as f64;
        if gap < 1e-12 {
            break;
        }
        let aim = centring * gap;
        let (mut normal, mut right) = (Banded::zeros(size), vec![0.0; size]);
        let linearise = |(term, s): (&Term, &Slack)| {
            let weight = 1.0 / (s.positive / s.to_upper + s.negative / s.to_lower);
            let excess = term.target - term.row.dot(&curve) - aim / s.to_upper + aim / s.to_lower;
            normal.add_outer(&term.row, weight);
            term.row
                .add_to(&mut right, weight * excess + term.above - s.to_upper);
            (weight, excess)
        };
        let linear: Vec<(f64, f64)> = terms.iter().zip(&slacks).map(linearise).collect();
        let step = match normal.factor() {
            Ok(factor) => factor.solve(right),
            // Close to the solution the weights span more digits than a double holds.
            Err(_) if iteration > 0 && gap < 1e-6 => break,
            Err(error) => return Err(error),
        };
        let change = |((term, s), (weight, excess)): ((&Term, &Slack), (f64, f64))| {
            let multiplier = weight * (excess - term.row.dot(&step));
            let positive = (aim + s.positive * multiplier) / s.to_upper - s.positive;
            Slack {
                positive,
                negative: (aim - s.negative * multiplier) / s.to_lower - s.negative,
                to_upper: -multiplier,
                to_lower: multiplier,
            }
        };
        let changes: Vec<Slack> = terms.iter().zip(&slacks).zip(linear).map(change).collect();
        let reach = |parts: fn(&Slack) -> [f64; 2]| {
            let shrinkage = slacks
                .iter()
                .zip(&changes)
                .flat_map(|(s, c)| [0, 1].map(|i| -parts(c)[i] / parts(s)[i]))
                .fold(0.0, f64::max);
            (0.99 / shrinkage).min(1.0)
        };
        let (primal, dual) = (
            reach(|s| [s.positive, s.negative]),
            reach(|s| [s.to_upper, s.to_lower]),
        );
        crate::numeric::linalg::add_scaled(&mut curve, primal, &step);
        for (s, c) in slacks.iter_mut().zip(changes) {
            *s = Slack {
                positive: s.positive + primal * c.positive,
                negative: s.negative + primal * c.negative,
                to_upper: s.to_upper + dual * c.to_upper,
                to_lower: s.to_lower + dual * c.to_lower,
            };
        }
        centring = (1.0 - primal.min(dual)).powi(2).clamp(0.03, 0.5);
    }
    Ok(curve)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Stream;

    #[test]
    fn no_nearby_curve_costs_less() {
        let mut stream = Stream::new(3, 0);
        let ages: Vec<f64> = (0..30).map(f64::from).collect();
        let values: Vec<f64> = ages
            .iter()
            .map(|x| (x / 9.0).sin() + 0.1 * stream.normal())
            .collect();
        let terms = terms(
            &ages,
            &values,
            &ages.iter().map(|x| 0.2 + x / 10.0).collect::<Vec<_>>(),
            2.0,
            20,
        );
        let cost = |curve: &[f64]| {
            terms
                .iter()
                .map(|t| (t, t.target - t.row.dot(curve)))
                .map(|(t, r)| (t.above * r).max(-t.below * r))
                .sum::<f64>()
        };
        let curve = minimise(&terms, 30).unwrap();
        assert!(curve[20..].windows(2).all(|pair| pair[1] > pair[0] - 1e-8));
        // A kink at each age, in each direction, spans the moves that could help.
        for (kink, side, size) in (0..30).flat_map(|k| {
            [
                (k, 1.0, 1e-3),
                (k, 1.0, -1e-3),
                (k, -1.0, 1e-3),
                (k, -1.0, -1e-3),
            ]
        }) {
            let moved: Vec<f64> = curve
                .iter()
                .zip(&ages)
                .map(|(f, x)| f + size * f64::max(side * (x - f64::from(kink)), 0.0))
                .collect();
            assert!(cost(&moved) > cost(&curve) - 1e-6);
        }
    }
}
