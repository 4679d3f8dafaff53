//! What the filter knows at one time, and how that ages by a period.

use super::design::{Design, Dynamics};
use crate::numeric::products::GuardedDot;
use ndarray::{Array1, Array2, ArrayView1, s};

/// A term that has a small filter to itself.
#[derive(Clone, Copy, Debug)]
pub(super) struct OwnTerm {
    pub(super) mean: f64,
    pub(super) variance: f64,
}

#[derive(Clone, Debug)]
pub(super) struct State {
    /// Three blocks, each with a value for every knot: the level, the slope's departure from its
    /// long-run value, and that value.
    pub(super) mean: Array1<f64>,
    pub(super) covariance: Array2<f64>,
    pub(super) ages: Vec<OwnTerm>,
    /// By the row that each cohort is now in.
    pub(super) cohorts: Vec<OwnTerm>,
}

/// The number of blocks in [`State::mean`].
pub(super) const BLOCKS: usize = 3;

/// Moves the three blocks on by a period: the level gains both slopes, and the departure fades.
pub(super) fn transition(values: &mut [f64], persistence: f64) {
    let size = values.len() / BLOCKS;
    let (levels, slopes) = values.split_at_mut(size);
    let (departures, long_runs) = slopes.split_at_mut(size);
    for ((level, departure), long_run) in levels.iter_mut().zip(departures).zip(long_runs) {
        *level += *departure + *long_run;
        *departure *= persistence;
    }
}

impl State {
    pub(super) fn knots(&self) -> usize {
        self.mean.len() / BLOCKS
    }

    fn block(&self, i: usize) -> ArrayView1<'_, f64> {
        self.mean
            .slice(s![i * self.knots()..(i + 1) * self.knots()])
    }

    /// Each age's log rate, without a shock.
    pub(super) fn log_rates(&self, design: &Design) -> Array1<f64> {
        let mut log_rates = design.interpolation.dot(&self.block(0));
        for (x, log_rate) in log_rates.iter_mut().enumerate() {
            *log_rate += self.ages[x].mean + self.cohorts[x].mean;
        }
        log_rates
    }

    /// Each age's change in log rate per period.
    pub(super) fn slopes(&self, design: &Design) -> Array1<f64> {
        design.interpolation.dot(&(&self.block(1) + &self.block(2)))
    }

    /// The covariance of the level plus a shock, at the knots.
    pub(super) fn smooth_covariance(&self, dynamics: &Dynamics) -> Array2<f64> {
        let knots = self.knots();
        &self.covariance.slice(s![..knots, ..knots]) + &dynamics.shock
    }

    /// The variance of row `x`'s log rate about the smooth curve.
    pub(super) fn own_variance(&self, dynamics: &Dynamics, x: usize) -> f64 {
        self.ages[x].variance + self.cohorts[x].variance + dynamics.roughness
    }

    /// The variance of each age's log rate.
    pub(super) fn variances(&self, design: &Design, dynamics: &Dynamics) -> Array1<f64> {
        let smooth = self.smooth_covariance(dynamics);
        Array1::from_shape_fn(design.places.len(), |x| {
            let [(i, u), (j, v)] = design.places[x].shares();
            let of_curve =
                u * u * smooth[[i, i]] + 2.0 * u * v * smooth[[i, j]] + v * v * smooth[[j, j]];
            of_curve + self.own_variance(dynamics, x)
        })
    }

    /// Looks one period further ahead, with no new data.
    pub(super) fn advance(&mut self, dynamics: &Dynamics) {
        self.advance_smooth_terms(dynamics);
        for age in &mut self.ages {
            age.variance += dynamics.age;
        }
        self.cohorts.rotate_right(1);
        self.cohorts[0] = OwnTerm {
            mean: 0.0,
            variance: dynamics.cohort,
        };
        let kept = dynamics.cohort_persistence;
        for cohort in &mut self.cohorts {
            cohort.mean *= kept;
            cohort.variance = dynamics.cohort + kept * kept * (cohort.variance - dynamics.cohort);
        }
    }

    fn advance_smooth_terms(&mut self, dynamics: &Dynamics) {
        const CONTIGUOUS: &str = "a state's arrays are made in standard layout";
        let (knots, persistence) = (self.knots(), dynamics.slope_persistence);
        transition(self.mean.as_slice_mut().expect(CONTIGUOUS), persistence);
        // T P T': first whole rows move as the blocks do, and then the entries within each row.
        let covariance = self.covariance.as_slice_mut().expect(CONTIGUOUS);
        transition(covariance, persistence);
        for row in covariance.chunks_mut(BLOCKS * knots) {
            transition(row, persistence);
        }
        let (level, departure) = (0..knots, knots..2 * knots);
        self.covariance
            .slice_mut(s![level.clone(), level])
            .scaled_add(1.0, &dynamics.level);
        self.covariance
            .slice_mut(s![departure.clone(), departure])
            .scaled_add(1.0, &dynamics.slope);
    }
}
