//! The model's fixed parts: the ages at which the smooth terms are held, and how ages move together.
//!
//! The constants were chosen by backtests on the first 12 countries of Shang's study, and are the
//! same for every population.

use super::Variation;
use crate::data::Mortality;
use ndarray::{Array1, Array2};

pub(super) struct Design {
    /// The rows at which smooth terms are held. Between them they are linear.
    pub(super) knots: Vec<usize>,
    /// Ages by knots: the interpolation.
    pub(super) spread: Array2<f64>,
    /// For each age, the knot at or before it and that knot's weight.
    pub(super) between: Vec<(usize, f64)>,
    knot_ages: Vec<f64>,
    /// Each age's variance about the smooth curve, before any data.
    pub(super) age_variance: Array1<f64>,
    /// The years in one period.
    step: f64,
    /// Whether a cohort moves up one row a period.
    has_cohorts: bool,
}

/// The covariances of one period's changes, at the knots.
pub(super) struct Dynamics {
    pub(super) level: Array2<f64>,
    pub(super) slope: Array2<f64>,
    pub(super) shock: Array2<f64>,
    /// The share of the slope's departure from its long-run value that lasts a period.
    pub(super) persistence: f64,
    /// The variances of each cell's roughness, of a step in an age's own term, and of a cohort's term.
    pub(super) roughness: f64,
    pub(super) age: f64,
    pub(super) cohort: f64,
    /// The share of a cohort's term that lasts a period.
    pub(super) cohort_persistence: f64,
}

impl Design {
    pub(super) fn new(data: &Mortality) -> Self {
        let ages: Vec<f64> = data.ages().iter().map(|age| age.middle()).collect();
        let spacing = |age: f64| {
            if age < 2.0 {
                1.0
            } else if age < 22.0 {
                3.0
            } else {
                f64::max(6.0, age / 25.0)
            }
        };
        let mut knots = vec![0];
        for x in 1..ages.len() {
            let last = ages[knots[knots.len() - 1]];
            if ages[x] - last >= spacing(last) || x + 1 == ages.len() {
                knots.push(x);
            }
        }
        let knot_ages: Vec<f64> = knots.iter().map(|&x| ages[x]).collect();
        let locate = |x: usize| {
            let j = knots.partition_point(|&knot| knot <= x) - 1;
            (
                j,
                knot_ages
                    .get(j + 1)
                    .map_or(1.0, |next| (next - ages[x]) / (next - knot_ages[j])),
            )
        };
        let between: Vec<(usize, f64)> = (0..ages.len()).map(locate).collect();
        let spread = Array2::from_shape_fn((ages.len(), knots.len()), |(x, j)| {
            if j == between[x].0 {
                between[x].1
            } else {
                f64::from(j == between[x].0 + 1) * (1.0 - between[x].1)
            }
        });
        let age_variance = data
            .ages()
            .iter()
            .map(|age| {
                f64::powi(
                    if age.width.is_none() {
                        0.15
                    } else if age.start < 25 {
                        0.06
                    } else {
                        0.02
                    },
                    2,
                )
            })
            .collect();
        let has_cohorts = data
            .ages()
            .iter()
            .all(|age| age.width.is_none_or(|width| width as i32 == data.step()));
        Self {
            knots,
            spread,
            between,
            knot_ages,
            age_variance,
            step: f64::from(data.step()),
            has_cohorts,
        }
    }

    /// A covariance with a part `common` to all ages and a part that fades over `reach` years of
    /// age. Its standard deviation is `size` at 60, and grows by the factor `growth` every 40 years of age.
    fn kernel(&self, size: f64, growth: f64, common: f64, reach: f64) -> Array2<f64> {
        // A year of childhood changes the causes of death as much as a decade of middle age.
        let stretched: Vec<f64> = self
            .knot_ages
            .iter()
            .map(|age| age + 8.0 * age.ln_1p())
            .collect();
        let scale: Vec<f64> = self
            .knot_ages
            .iter()
            .map(|age| size * growth.powf((age.clamp(20.0, 100.0) - 60.0) / 40.0))
            .collect();
        Array2::from_shape_fn((scale.len(), scale.len()), |(i, j)| {
            let distance = 3_f64.sqrt() * (stretched[i] - stretched[j]).abs() / reach;
            scale[i] * scale[j] * (common + (1.0 - common) * (1.0 + distance) * (-distance).exp())
        })
    }

    pub(super) fn dynamics(&self, variation: Variation) -> Dynamics {
        let persistence = (-self.step / 10.0).exp();
        Dynamics {
            level: self.kernel(variation.level * self.step.sqrt(), 0.4, 0.17, 13.0),
            slope: self.kernel(
                variation.slope * self.step * (1.0 - persistence * persistence).sqrt(),
                0.6,
                0.25,
                25.0,
            ),
            shock: self.kernel(variation.shock, 2.2, 0.6, 45.0),
            persistence,
            roughness: variation.roughness.powi(2),
            age: 0.002_f64.powi(2) * self.step,
            cohort: if self.has_cohorts {
                variation.cohort.powi(2)
            } else {
                0.0
            },
            cohort_persistence: (-self.step / 40.0).exp(),
        }
    }

    /// What is known before any data of the level, and of the long-run slope: its mean and covariance.
    pub(super) fn opening(&self) -> (Array2<f64>, Array1<f64>, Array2<f64>) {
        let level = self.kernel(0.3, 1.0, 0.2, 20.0) + Array2::<f64>::eye(self.knots.len()) * 0.1;
        // Rates have mostly fallen, by about 2% a year in youth and hardly at all past 100.
        let slope = self
            .knot_ages
            .iter()
            .map(|age| -0.02 * self.step * ((105.0 - age) / 60.0).clamp(0.0, 1.0))
            .collect();
        (level, slope, self.kernel(0.006 * self.step, 0.6, 0.3, 30.0))
    }
}
