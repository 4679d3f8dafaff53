//! The nearest coefficients that rise, by Lawson and Hanson's active set on the multipliers.
//!
//! The problem is to minimise (c - free)' A (c - free), where each constrained coefficient has a
//! *rise* c(j) - c(j - 1) of zero or more. Write that rise as d(j)' c. The answer has the form
//!
//! ```text
//! c = free + Σ m(j) A⁻¹ d(j)
//! ```
//!
//! where no multiplier m(j) is negative, and one is positive only if its constraint *binds*, that
//! is, if its rise is zero. The search binds the steepest fall, solves for the multipliers, and
//! repeats. Few constraints bind, so those systems are tiny.

use crate::Result;
use crate::numeric::banded::BandedFactor;
use crate::numeric::linalg::{add_scaled, solve};
use ndarray::Array2;

/// A smaller fall is put down to rounding.
const NEGLIGIBLE_FALL: f64 = 1e-9;
/// In exact arithmetic the search ends by itself. This limit stops rounding from making it cycle.
const ROUNDS_PER_COEFFICIENT: usize = 10;

/// A constraint that is held at a rise of zero.
struct Binding {
    /// j.
    coefficient: usize,
    /// m(j).
    multiplier: f64,
    /// A⁻¹ d(j): how every coefficient moves for each unit of the multiplier.
    effect: Vec<f64>,
}

impl Binding {
    fn new(factor: &BandedFactor, coefficient: usize, size: usize) -> Self {
        let mut contrast = vec![0.0; size];
        contrast[coefficient] = 1.0;
        contrast[coefficient - 1] = -1.0;
        Self {
            coefficient,
            multiplier: 0.0,
            effect: factor.solve(contrast),
        }
    }
}

/// The coefficients nearest to `free`, in the metric of the factored matrix A, of which none from
/// `first_rising` on is below the one before. `first_rising` must be at least 1.
pub(super) fn nearest_rising(
    factor: &BandedFactor,
    free: &[f64],
    first_rising: usize,
) -> Result<Vec<f64>> {
    let mut active: Vec<Binding> = Vec::new();
    let mut current = free.to_vec();
    for _ in 0..ROUNDS_PER_COEFFICIENT * free.len() {
        let Some(worst) = steepest_fall(&current, first_rising) else {
            break;
        };
        // Only rounding can leave a fall where a constraint binds.
        if active.iter().any(|binding| binding.coefficient == worst) {
            break;
        }
        active.push(Binding::new(factor, worst, free.len()));
        settle_multipliers(&mut active, free)?;

        current.copy_from_slice(free);
        for binding in &active {
            add_scaled(&mut current, binding.multiplier, &binding.effect);
        }
    }
    Ok(current)
}

fn rise(coefficients: &[f64], j: usize) -> f64 {
    coefficients[j] - coefficients[j - 1]
}

/// The constrained coefficient that is furthest below the one before, if any is.
fn steepest_fall(coefficients: &[f64], first_rising: usize) -> Option<usize> {
    let by_rise = |&a: &usize, &b: &usize| rise(coefficients, a).total_cmp(&rise(coefficients, b));
    let worst = (first_rising..coefficients.len()).min_by(by_rise)?;
    (rise(coefficients, worst) < -NEGLIGIBLE_FALL).then_some(worst)
}

/// Moves the multipliers towards those that make every active rise zero. If one would turn negative
/// on the way, the move stops there, its constraint is released, and the rest try again.
fn settle_multipliers(active: &mut Vec<Binding>, free: &[f64]) -> Result<()> {
    while !active.is_empty() {
        let wanted = levelling_multipliers(active, free)?;
        let block = first_block(active, &wanted);
        let share = block.map_or(1.0, |block| block.share);
        for (binding, wanted) in active.iter_mut().zip(&wanted) {
            binding.multiplier += share * (wanted - binding.multiplier);
        }
        let Some(block) = block else {
            break;
        };
        active.remove(block.position);
    }
    Ok(())
}

/// The multipliers, of either sign, that make every active rise zero.
fn levelling_multipliers(active: &[Binding], free: &[f64]) -> Result<Vec<f64>> {
    let effects = Array2::from_shape_fn((active.len(), active.len()), |(on, of)| {
        rise(&active[of].effect, active[on].coefficient)
    });
    let falls: Vec<f64> = active
        .iter()
        .map(|binding| -rise(free, binding.coefficient))
        .collect();
    solve(&effects, &falls)
}

/// A multiplier that reaches zero part of the way through a move.
#[derive(Clone, Copy)]
struct Block {
    /// Its place among the active constraints.
    position: usize,
    /// How much of the move is made by then.
    share: f64,
}

fn first_block(active: &[Binding], wanted: &[f64]) -> Option<Block> {
    let mut first: Option<Block> = None;
    for (position, (binding, &wanted)) in active.iter().zip(wanted).enumerate() {
        if wanted < 0.0 {
            let share = binding.multiplier / (binding.multiplier - wanted);
            if first.is_none_or(|first| share.total_cmp(&first.share).is_lt()) {
                first = Some(Block { position, share });
            }
        }
    }
    first
}
