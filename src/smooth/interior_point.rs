//! A primal-dual interior-point method for a sum of lopsided absolute errors.
//!
//! Each term has a residual r = target - row · curve. Splitting it into a positive part p and a
//! negative part n gives a linear programme, whose dual has a multiplier m for each term:
//!
//! ```text
//! primal   minimise Σ (above p + below n),   with p - n = r, p ≥ 0 and n ≥ 0
//! dual     maximise Σ m target,              with Σ m row = 0 and -below ≤ m ≤ above
//! ```
//!
//! At the solution, p (above - m) and n (below + m) are zero for every term. Each iteration takes a
//! Newton step towards the point where all those products equal a small *aim*, and then lowers the
//! aim. The rows are short, so a step is one banded solve.

use crate::Result;
use crate::numeric::banded::{Banded, Row};
use crate::numeric::linalg::add_scaled;

const MOST_ITERATIONS: usize = 200;
/// The search ends when the mean product, or *gap*, is below this.
const SOLVED_GAP: f64 = 1e-12;
/// Below this gap, the curve is good enough to keep if the next step can't be computed.
const ACCEPTABLE_GAP: f64 = 1e-6;
/// A step goes at most this share of the way to a bound, so that the point stays inside.
const TO_BOUND: f64 = 0.99;

// The aim, as a share of the gap.
const FIRST_CENTRING: f64 = 0.3;
const LEAST_CENTRING: f64 = 0.03;
const MOST_CENTRING: f64 = 0.5;

/// One piece of the objective: with r = target - row · curve, it costs `above` r when r is
/// positive and `below` |r| when it is negative.
pub(super) struct Term {
    pub(super) row: Row,
    pub(super) target: f64,
    pub(super) above: f64,
    pub(super) below: f64,
}

/// A term's four quantities that must stay positive, or a step's changes to them.
#[derive(Clone, Copy)]
struct Slack {
    /// p.
    positive: f64,
    /// n.
    negative: f64,
    /// above - m.
    to_upper: f64,
    /// below + m.
    to_lower: f64,
}

impl Slack {
    /// A point well inside the bounds, for a curve of zeros.
    fn start(term: &Term) -> Self {
        let room = 0.5 * (term.above + term.below);
        Self {
            positive: term.target.max(0.0) + 1.0,
            negative: (-term.target).max(0.0) + 1.0,
            to_upper: room,
            to_lower: room,
        }
    }

    /// The changes that bring both products to `aim`, to first order, as m changes by this much.
    fn change(&self, multiplier_change: f64, aim: f64) -> Self {
        Self {
            positive: (aim + self.positive * multiplier_change) / self.to_upper - self.positive,
            negative: (aim - self.negative * multiplier_change) / self.to_lower - self.negative,
            to_upper: -multiplier_change,
            to_lower: multiplier_change,
        }
    }

    fn advance(&mut self, change: &Self, lengths: StepLengths) {
        self.positive += lengths.primal * change.positive;
        self.negative += lengths.primal * change.negative;
        self.to_upper += lengths.dual * change.to_upper;
        self.to_lower += lengths.dual * change.to_lower;
    }
}

/// The curve of `size` values that costs least.
pub(super) fn minimise(terms: &[Term], size: usize) -> Result<Vec<f64>> {
    let mut curve = vec![0.0; size];
    let mut slacks: Vec<Slack> = terms.iter().map(Slack::start).collect();
    let mut centring = FIRST_CENTRING;
    for iteration in 0..MOST_ITERATIONS {
        let gap = mean_product(&slacks);
        if gap < SOLVED_GAP {
            break;
        }
        let step = match newton_step(terms, &slacks, &curve, centring * gap) {
            Ok(step) => step,
            // Close to the solution the weights span more digits than a double holds.
            Err(_) if iteration > 0 && gap < ACCEPTABLE_GAP => break,
            Err(error) => return Err(error),
        };
        let lengths = StepLengths::within_bounds(&slacks, &step.slacks);
        add_scaled(&mut curve, lengths.primal, &step.curve);
        for (slack, change) in slacks.iter_mut().zip(&step.slacks) {
            slack.advance(change, lengths);
        }
        // A step that was cut short is near a bound, so the next one aims less low.
        let shortfall = 1.0 - lengths.primal.min(lengths.dual);
        centring = shortfall.powi(2).clamp(LEAST_CENTRING, MOST_CENTRING);
    }
    Ok(curve)
}

fn mean_product(slacks: &[Slack]) -> f64 {
    let mut total = 0.0;
    for slack in slacks {
        total += slack.positive * slack.to_upper + slack.negative * slack.to_lower;
    }
    total / (2 * slacks.len()) as f64
}

/// The changes that a full Newton step makes.
struct Step {
    curve: Vec<f64>,
    slacks: Vec<Slack>,
}

/// A term with p and n eliminated: m changes by weight × (excess - row · the curve's change).
struct Linearised {
    weight: f64,
    excess: f64,
}

impl Linearised {
    fn new(term: &Term, slack: &Slack, curve: &[f64], aim: f64) -> Self {
        let residual = term.target - term.row.dot(curve);
        Self {
            weight: 1.0 / (slack.positive / slack.to_upper + slack.negative / slack.to_lower),
            excess: residual - aim / slack.to_upper + aim / slack.to_lower,
        }
    }
}

fn newton_step(terms: &[Term], slacks: &[Slack], curve: &[f64], aim: f64) -> Result<Step> {
    // Asking the new multipliers to meet Σ m row = 0 gives normal equations for the curve's change.
    let mut normal = Banded::zeros(curve.len());
    let mut right = vec![0.0; curve.len()];
    let mut linearised = Vec::with_capacity(terms.len());
    for (term, slack) in terms.iter().zip(slacks) {
        let linear = Linearised::new(term, slack, curve, aim);
        normal.add_outer(&term.row, linear.weight);
        // The last two parts make the present m.
        let pull = linear.weight * linear.excess + term.above - slack.to_upper;
        term.row.add_to(&mut right, pull);
        linearised.push(linear);
    }
    let curve_change = normal.factor()?.solve(right);

    let mut slack_changes = Vec::with_capacity(terms.len());
    for ((term, slack), linear) in terms.iter().zip(slacks).zip(linearised) {
        let multiplier_change = linear.weight * (linear.excess - term.row.dot(&curve_change));
        slack_changes.push(slack.change(multiplier_change, aim));
    }
    Ok(Step {
        curve: curve_change,
        slacks: slack_changes,
    })
}

/// The shares of a Newton step that the two programmes take.
#[derive(Clone, Copy)]
struct StepLengths {
    primal: f64,
    dual: f64,
}

impl StepLengths {
    /// The whole step, or as much of it as keeps every slack positive.
    fn within_bounds(slacks: &[Slack], changes: &[Slack]) -> Self {
        // The largest share of any slack that the whole step would take away.
        let mut primal_loss: f64 = 0.0;
        let mut dual_loss: f64 = 0.0;
        for (slack, change) in slacks.iter().zip(changes) {
            primal_loss = primal_loss.max(-change.positive / slack.positive);
            primal_loss = primal_loss.max(-change.negative / slack.negative);
            dual_loss = dual_loss.max(-change.to_upper / slack.to_upper);
            dual_loss = dual_loss.max(-change.to_lower / slack.to_lower);
        }
        Self {
            primal: (TO_BOUND / primal_loss).min(1.0),
            dual: (TO_BOUND / dual_loss).min(1.0),
        }
    }
}
