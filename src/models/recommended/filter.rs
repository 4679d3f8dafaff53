//! The Kalman filter.
//!
//! The smooth terms are filtered together and exactly, given a normal approximation to each count.
//! Each age's and each cohort's own term has a small filter to itself, which ignores its
//! correlation with the rest; that keeps a year's update to matrices the size of the knots.

use super::design::{Design, Dynamics};
use super::evidence::Evidence;
use crate::Result;
use crate::numeric::linalg::{cholesky, invert_lower};
use ndarray::{Array1, Array2, Axis, linalg::general_mat_mul, s};
use serde::{Deserialize, Serialize};

/// A term with its variance.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Term {
    pub(super) mean: f64,
    pub(super) variance: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct State {
    /// At the knots: the level, the slope's departure from its long-run value, and that value.
    pub(super) mean: Array1<f64>,
    pub(super) covariance: Array2<f64>,
    pub(super) ages: Vec<Term>,
    /// By the row that each cohort is now in.
    pub(super) cohorts: Vec<Term>,
}

/// A count as a normal observation of the log rate's departure from its prediction.
struct Observation {
    value: f64,
    precision: f64,
    /// The count's log-likelihood less the normal one's, which lets tunings be compared.
    correction: f64,
}

impl Observation {
    /// Expands the Poisson likelihood about the mode that this cell alone would give.
    fn new(deaths: f64, expected: f64, prior_variance: f64) -> Self {
        let (mut mode, mut fitted) = (0.0, expected);
        for _ in 0..12 {
            let step = ((deaths - fitted - mode / prior_variance)
                / (fitted + 1.0 / prior_variance))
                .min(1.0);
            mode += step;
            fitted = expected * f64::exp(mode);
            if step.abs() < 0.02 {
                break;
            }
        }
        let gap = (deaths - fitted) / fitted;
        Self {
            value: mode + gap,
            precision: fitted,
            correction: (deaths - 0.5) * fitted.ln() - fitted + 0.5 * fitted * gap * gap,
        }
    }
}

/// What the filter expected of one period before seeing it, and how that fared.
pub(super) struct Prediction {
    pub(super) log_rates: Array1<f64>,
    pub(super) variances: Array1<f64>,
    /// Up to a constant.
    pub(super) log_likelihood: f64,
}

/// Filters every period, and returns the last state.
pub(super) fn run(
    design: &Design,
    dynamics: &Dynamics,
    evidence: &Evidence,
) -> Result<(State, Vec<Prediction>)> {
    let mut state = State::opening(design, dynamics, evidence);
    let mut predictions = Vec::new();
    for t in 0..evidence.deaths.ncols() {
        if t > 0 {
            state.advance(dynamics);
        }
        predictions.push(state.update(design, dynamics, evidence, t)?);
    }
    Ok((state, predictions))
}

/// One period's move of the three blocks along an axis: level += both slopes, departure fades.
pub(super) fn transition(values: &mut [f64], persistence: f64) {
    let size = values.len() / 3;
    let (level, slopes) = values.split_at_mut(size);
    let (departure, long_run) = slopes.split_at_mut(size);
    for ((level, departure), long_run) in level.iter_mut().zip(departure).zip(long_run) {
        *level += *departure + *long_run;
        *departure *= persistence;
    }
}

impl State {
    fn opening(design: &Design, dynamics: &Dynamics, evidence: &Evidence) -> Self {
        let (m, (level, slope, slope_covariance)) = (design.knots.len(), design.opening());
        let mut covariance = Array2::zeros((3 * m, 3 * m));
        for (i, block) in [
            level,
            &dynamics.slope / (1.0 - dynamics.persistence.powi(2)),
            slope_covariance,
        ]
        .iter()
        .enumerate()
        {
            covariance
                .slice_mut(s![i * m..(i + 1) * m, i * m..(i + 1) * m])
                .assign(block);
        }
        Self {
            mean: evidence
                .opening_log_rates(&design.knots)
                .into_iter()
                .chain(vec![0.0; m])
                .chain(slope)
                .collect(),
            covariance,
            ages: design
                .age_variance
                .iter()
                .map(|&variance| Term {
                    mean: 0.0,
                    variance,
                })
                .collect(),
            cohorts: vec![
                Term {
                    mean: 0.0,
                    variance: dynamics.cohort
                };
                design.between.len()
            ],
        }
    }

    fn knots(&self) -> usize {
        self.mean.len() / 3
    }

    pub(super) fn log_rates(&self, design: &Design) -> Array1<f64> {
        let mut logs = design.spread.dot(&self.mean.slice(s![..self.knots()]));
        logs.iter_mut()
            .zip(self.ages.iter().zip(&self.cohorts))
            .for_each(|(log, (age, cohort))| *log += age.mean + cohort.mean);
        logs
    }

    pub(super) fn slopes(&self, design: &Design) -> Array1<f64> {
        let m = self.knots();
        design
            .spread
            .dot(&(&self.mean.slice(s![m..2 * m]) + &self.mean.slice(s![2 * m..])))
    }

    /// The covariance of the level plus a shock, at the knots.
    fn smooth_covariance(&self, dynamics: &Dynamics) -> Array2<f64> {
        &self.covariance.slice(s![..self.knots(), ..self.knots()]) + &dynamics.shock
    }

    fn own_variance(&self, dynamics: &Dynamics, x: usize) -> f64 {
        self.ages[x].variance + self.cohorts[x].variance + dynamics.roughness
    }

    /// The variance of each age's log rate.
    pub(super) fn variances(&self, design: &Design, dynamics: &Dynamics) -> Array1<f64> {
        let smooth = self.smooth_covariance(dynamics);
        let at = |(x, &(j, w)): (usize, &(usize, f64))| {
            let next = (j + 1).min(self.knots() - 1);
            w * w * smooth[[j, j]]
                + 2.0 * w * (1.0 - w) * smooth[[j, next]]
                + (1.0 - w).powi(2) * smooth[[next, next]]
                + self.own_variance(dynamics, x)
        };
        design.between.iter().enumerate().map(at).collect()
    }

    pub(super) fn advance(&mut self, dynamics: &Dynamics) {
        let (m, persistence) = (self.knots(), dynamics.persistence);
        transition(self.mean.as_slice_mut().unwrap_or_default(), persistence);
        let covariance = self.covariance.as_slice_mut().unwrap_or_default();
        transition(covariance, persistence);
        covariance
            .chunks_mut(3 * m)
            .for_each(|row| transition(row, persistence));
        self.covariance
            .slice_mut(s![..m, ..m])
            .scaled_add(1.0, &dynamics.level);
        self.covariance
            .slice_mut(s![m..2 * m, m..2 * m])
            .scaled_add(1.0, &dynamics.slope);
        self.ages
            .iter_mut()
            .for_each(|age| age.variance += dynamics.age);
        self.cohorts.rotate_right(1);
        self.cohorts[0] = Term {
            mean: 0.0,
            variance: dynamics.cohort,
        };
        let kept = dynamics.cohort_persistence;
        self.cohorts.iter_mut().for_each(|c| {
            *c = Term {
                mean: kept * c.mean,
                variance: dynamics.cohort + kept * kept * (c.variance - dynamics.cohort),
            }
        });
    }

    /// Takes in one period.
    fn update(
        &mut self,
        design: &Design,
        dynamics: &Dynamics,
        evidence: &Evidence,
        t: usize,
    ) -> Result<Prediction> {
        let (m, predicted, variances) = (
            self.knots(),
            self.log_rates(design),
            self.variances(design, dynamics),
        );
        // The information that the period holds about the knots; the jitter covers unobserved ones.
        let (mut information, mut score) = (Array2::eye(m) * 1e-6, Array1::zeros(m));
        let (mut seen, mut log_likelihood) = (Vec::new(), 0.0);
        for (x, &(j, w)) in design
            .between
            .iter()
            .enumerate()
            .filter(|(x, _)| evidence.exposure[[*x, t]] > 0.0)
        {
            let observation = Observation::new(
                evidence.deaths[[x, t]],
                evidence.exposure[[x, t]] * predicted[x].exp(),
                variances[x],
            );
            let weight = 1.0 / (1.0 / observation.precision + self.own_variance(dynamics, x));
            let shares = [(j, w), ((j + 1).min(m - 1), 1.0 - w)];
            for (a, share) in shares {
                score[a] += weight * share * observation.value;
                shares
                    .iter()
                    .for_each(|&(b, other)| information[[a, b]] += weight * share * other);
            }
            log_likelihood +=
                observation.correction + 0.5 * (weight.ln() - weight * observation.value.powi(2));
            seen.push((x, observation.value, weight));
        }
        if seen.is_empty() {
            return Ok(Prediction {
                log_rates: predicted,
                variances,
                log_likelihood,
            });
        }
        let (prior, root) = (self.smooth_covariance(dynamics), cholesky(&information)?);
        let inner = cholesky(&(root.t().dot(&prior).dot(&root) + Array2::<f64>::eye(m)))?;
        let whitener = invert_lower(&inner)?.dot(&root.t());
        let pull = &score - &whitener.t().dot(&whitener.dot(&prior.dot(&score)));
        let moved = prior.dot(&pull);
        let with_level = self.covariance.slice_axis(Axis(1), (..m).into());
        self.mean += &with_level.dot(&pull);
        let gain = with_level.dot(&whitener.t());
        general_mat_mul(-1.0, &gain, &gain.t(), 1.0, &mut self.covariance);

        let explained = design.spread.dot(&moved);
        for (x, value, weight) in seen {
            for term in [&mut self.ages[x], &mut self.cohorts[x]] {
                term.mean += term.variance * weight * (value - explained[x]);
                term.variance *= 1.0 - term.variance * weight;
            }
        }
        log_likelihood += 0.5 * score.dot(&moved) - inner.diag().ln().sum();
        Ok(Prediction {
            log_rates: predicted,
            variances,
            log_likelihood,
        })
    }
}
