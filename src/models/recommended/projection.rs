//! The filtered state, carried forward.

use super::Variation;
use super::design::{Design, Dynamics};
use super::filter::{State, Term, transition};
use crate::Result;
use crate::forecast::Outlook;
use crate::numeric::{linalg::positive_root, random::Stream};
use ndarray::{Array1, Array2, s};

pub(super) struct Projection<'a> {
    design: &'a Design,
    dynamics: Dynamics,
    state: &'a State,
    horizon: usize,
    /// Roots of the covariances of the state, the level's step, the slope's step and the shock.
    /// Only paths need them.
    roots: Vec<Array2<f64>>,
}

impl<'a> Projection<'a> {
    pub(super) fn new(
        design: &'a Design,
        variation: Variation,
        state: &'a State,
        outlook: Outlook,
    ) -> Result<Self> {
        let dynamics = design.dynamics(variation);
        let covariances = [
            &state.covariance,
            &dynamics.level,
            &dynamics.slope,
            &dynamics.shock,
        ];
        let roots = covariances
            .into_iter()
            .filter(|_| outlook.paths > 0)
            .map(positive_root)
            .collect::<Result<_>>()?;
        Ok(Self {
            design,
            dynamics,
            state,
            horizon: outlook.horizon,
            roots,
        })
    }

    /// The mean and variance of the log rates.
    pub(super) fn moments(&self) -> (Array2<f64>, Array2<f64>) {
        let shape = (self.state.ages.len(), self.horizon);
        let (mut mean, mut variance, mut state) = (
            Array2::zeros(shape),
            Array2::zeros(shape),
            self.state.clone(),
        );
        for h in 0..self.horizon {
            state.advance(&self.dynamics);
            mean.column_mut(h).assign(&state.log_rates(self.design));
            variance
                .column_mut(h)
                .assign(&state.variances(self.design, &self.dynamics));
        }
        (mean, variance)
    }

    pub(super) fn path(&self, stream: &mut Stream) -> Array2<f64> {
        let (dynamics, m) = (&self.dynamics, self.design.knots.len());
        let correlated = |which: usize, stream: &mut Stream| -> Array1<f64> {
            self.roots[which].dot(&stream.normals(self.roots[which].ncols(), 1).column(0))
        };
        let mut drawn = |terms: &[Term]| {
            terms
                .iter()
                .map(|term| term.mean + term.variance.sqrt() * stream.normal())
                .collect::<Vec<_>>()
        };
        let (mut ages, mut cohorts) = (drawn(&self.state.ages), drawn(&self.state.cohorts));
        let mut smooth = correlated(0, stream) + &self.state.mean;
        let kept = dynamics.cohort_persistence;
        let [age_step, cohort_step, roughness] = [
            dynamics.age,
            dynamics.cohort * (1.0 - kept * kept),
            dynamics.roughness,
        ]
        .map(f64::sqrt);
        let mut path = Array2::zeros((ages.len(), self.horizon));
        for mut column in path.columns_mut() {
            transition(
                smooth.as_slice_mut().unwrap_or_default(),
                dynamics.persistence,
            );
            smooth
                .slice_mut(s![..m])
                .scaled_add(1.0, &correlated(1, stream));
            smooth
                .slice_mut(s![m..2 * m])
                .scaled_add(1.0, &correlated(2, stream));
            cohorts.rotate_right(1);
            cohorts[0] = dynamics.cohort.sqrt() * stream.normal();
            column.assign(
                &self
                    .design
                    .spread
                    .dot(&(correlated(3, stream) + smooth.slice(s![..m]))),
            );
            for ((log, age), cohort) in column.iter_mut().zip(&mut ages).zip(&mut cohorts) {
                *age += age_step * stream.normal();
                *cohort = kept * *cohort + cohort_step * stream.normal();
                *log += *age + *cohort + roughness * stream.normal();
            }
        }
        path
    }
}
