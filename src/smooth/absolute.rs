//! The absolute-loss smoother: its linear programme, and the choice of its penalty.

use super::interior_point::{Term, minimise};
use super::observations::Observations;
use crate::Result;
use crate::numeric::banded::Row;
use crate::numeric::linalg::singular;
use std::ops::RangeInclusive;

/// The penalties that are tried are two to these powers.
const PENALTY_POWERS: RangeInclusive<i32> = -16..=3;
/// A curve passes through a point if it misses by less than this.
const THROUGH: f64 = 1e-5;
/// Added to the mean error, so that a perfect fit has a finite logarithm.
const LEAST_ERROR: f64 = 1e-12;

/// Minimises Σ w |y - f| + λ Σ |change of slope|, for the λ that Schwarz's criterion prefers.
pub(super) fn fit(
    points: &[f64],
    observed: &Observations,
    first_rising: usize,
) -> Result<Vec<f64>> {
    let mut best_curve = None;
    let mut best_criterion = f64::INFINITY;
    // From the smoothest curve to the roughest.
    for power in PENALTY_POWERS.rev() {
        let terms = terms(points, observed, 2_f64.powi(power), first_rising);
        let curve = minimise(&terms, points.len())?;
        let errors = Errors::of(&curve, observed);
        // The criterion falls again as the curve comes to join the points, so stop well before.
        if 2 * errors.dimension > observed.used && best_curve.is_some() {
            break;
        }
        let criterion = errors.schwarz(observed.used);
        if criterion < best_criterion {
            best_criterion = criterion;
            best_curve = Some(curve);
        }
    }
    best_curve.ok_or_else(singular)
}

/// How a curve misses the observations.
struct Errors {
    /// Σ √w |y - f|. The criterion's Laplace errors scale with the root of the weight.
    loss: f64,
    /// A fit's dimension is the number of points that it passes through.
    dimension: usize,
}

impl Errors {
    fn of(curve: &[f64], observed: &Observations) -> Self {
        let mut loss = 0.0;
        let mut dimension = 0;
        for (age, &weight) in observed.weights.iter().enumerate() {
            if weight > 0.0 {
                let error = (observed.values[age] - curve[age]).abs();
                loss += weight.sqrt() * error;
                if error < THROUGH {
                    dimension += 1;
                }
            }
        }
        Self { loss, dimension }
    }

    /// log(mean error) + dimension × log(n) / 2n, for the n ages used.
    fn schwarz(&self, used: usize) -> f64 {
        // Points that the fit passes through have no error, so they don't count in the mean.
        let missed = (used - self.dimension).max(1);
        let mean_error = self.loss / missed as f64;
        let complexity = self.dimension as f64 * (used as f64).ln() / (2 * used) as f64;
        (mean_error + LEAST_ERROR).ln() + complexity
    }
}

/// The objective, as a cost for each error, each bend and each fall.
fn terms(points: &[f64], observed: &Observations, penalty: f64, first_rising: usize) -> Vec<Term> {
    let mut terms = Vec::with_capacity(3 * points.len());
    for (age, &weight) in observed.weights.iter().enumerate() {
        if weight > 0.0 {
            terms.push(error_term(age, observed.values[age], weight));
        }
    }
    for age in 0..points.len() - 2 {
        terms.push(bend_term(points, age, penalty));
    }
    let prohibitive = prohibitive_cost(points, &observed.weights, penalty);
    for age in first_rising..points.len() - 1 {
        terms.push(fall_term(age, prohibitive));
    }
    terms
}

/// The distance of the curve from `value` at one age.
fn error_term(age: usize, value: f64, weight: f64) -> Term {
    Term {
        row: Row {
            first: age,
            values: [1.0, 0.0, 0.0, 0.0],
        },
        target: value,
        above: weight,
        below: weight,
    }
}

/// The change of slope over three ages from `first`.
fn bend_term(points: &[f64], first: usize, penalty: f64) -> Term {
    let left = 1.0 / (points[first + 1] - points[first]);
    let right = 1.0 / (points[first + 2] - points[first + 1]);
    Term {
        row: Row {
            first,
            values: [left, -left - right, right, 0.0],
        },
        target: 0.0,
        above: penalty,
        below: penalty,
    }
}

/// The fall from `first` to the next age. A rise is free.
fn fall_term(first: usize, cost: f64) -> Term {
    Term {
        row: Row {
            first,
            values: [-1.0, 1.0, 0.0, 0.0],
        },
        target: 0.0,
        above: cost,
        below: 0.0,
    }
}

/// More than a unit of fall could ever save, which makes its penalty an exact constraint.
///
/// Lifting the rest of the curve by a unit adds at most every weight, and two bends of a unit over
/// the closest spacing.
fn prohibitive_cost(points: &[f64], weights: &[f64], penalty: f64) -> f64 {
    /// Those two bends, with room to spare.
    const BENDS: f64 = 8.0;
    let mut closest: f64 = 1.0;
    for pair in points.windows(2) {
        closest = closest.min(pair[1] - pair[0]);
    }
    weights.iter().sum::<f64>() + BENDS * penalty / closest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::{AgeGroup, Mortality, Period, Sex};
    use crate::numeric::random::Stream;
    use ndarray::Array2;

    fn cost(terms: &[Term], curve: &[f64]) -> f64 {
        let mut total = 0.0;
        for term in terms {
            let residual = term.target - term.row.dot(curve);
            total += (term.above * residual).max(-term.below * residual);
        }
        total
    }

    #[test]
    fn no_nearby_curve_costs_less() {
        let mut stream = Stream::new(3, 0);
        let ages: Vec<f64> = (0..30).map(f64::from).collect();
        let noisy = |age: &f64| (age / 9.0).sin() + 0.1 * stream.normal();
        let observed = Observations {
            values: ages.iter().map(noisy).collect(),
            weights: ages.iter().map(|age| 0.2 + age / 10.0).collect(),
            used: 30,
        };
        let terms = terms(&ages, &observed, 2.0, 20);
        let curve = minimise(&terms, 30).unwrap();
        assert!(curve[20..].windows(2).all(|pair| pair[1] > pair[0] - 1e-8));

        // A kink at each age, in each direction, spans the moves that could help.
        for kink in &ages {
            for (side, size) in [(1.0, 1e-3), (1.0, -1e-3), (-1.0, 1e-3), (-1.0, -1e-3)] {
                let mut moved = curve.clone();
                for (value, age) in moved.iter_mut().zip(&ages) {
                    *value += size * f64::max(side * (age - kink), 0.0);
                }
                assert!(cost(&terms, &moved) > cost(&terms, &curve) - 1e-6);
            }
        }
    }

    /// A curve of counts, and the least cost that HiGHS finds at each penalty, smallest first.
    #[derive(serde::Deserialize)]
    struct Recorded {
        name: String,
        deaths: Vec<f64>,
        exposure: Vec<f64>,
        costs: Vec<f64>,
    }

    #[test]
    fn the_least_costs_are_those_of_an_independent_solver() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/highs/costs.jsonl");
        let lines = std::fs::read_to_string(path).unwrap();
        assert!(!lines.is_empty());
        for line in lines.lines() {
            let case: Recorded = serde_json::from_str(line).unwrap();
            let size = case.deaths.len();
            let column = |values| Array2::from_shape_vec((size, 1), values).unwrap();
            let ages = (0..size as u32).map(|age| AgeGroup::new(age, 1)).collect();
            let (deaths, exposure) = (column(case.deaths), column(case.exposure));
            let year = vec![Period::year(2000)];
            let table = Mortality::from_counts("Test", Sex::Female, ages, year, deaths, exposure);
            let observed = Observations::of(&table.unwrap(), 0);
            let points: Vec<f64> = (0..size).map(|age| (age as f64).powf(0.4)).collect();
            assert_eq!(case.costs.len(), PENALTY_POWERS.count());
            for (power, least) in PENALTY_POWERS.zip(case.costs) {
                let terms = terms(&points, &observed, 2_f64.powi(power), 65);
                let ours = cost(&terms, &minimise(&terms, size).unwrap());
                let name = &case.name;
                assert!(
                    (ours / least - 1.0).abs() < 1e-6,
                    "{name}, 2^{power}: {ours}, {least}"
                );
            }
        }
    }
}
