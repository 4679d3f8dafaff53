//! The estimators and the statistic, eight ages at a time. A study runs this a million times.

use super::Form;
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::linalg::{self, dot};
use crate::numeric::tensor::as_matrix;
use multiversion::multiversion;
use ndarray::{Array2, linalg::general_mat_mul, s};

/// Log rates in blocks of eight ages, each block a run of years. Spare lanes are zero.
pub(super) struct Series {
    pub(super) years: usize,
    pub(super) values: Vec<Lanes>,
}

impl Series {
    pub(super) fn zeros(ages: usize, years: usize) -> Self {
        Self {
            years,
            values: vec![Lanes::ZERO; ages.div_ceil(LANES) * years],
        }
    }

    pub(super) fn from_matrix(matrix: &Array2<f64>) -> Self {
        let mut series = Self::zeros(matrix.nrows(), matrix.ncols());
        matrix.indexed_iter().for_each(|((x, t), &value)| {
            series.values[x / LANES * series.years + t].0[x % LANES] = value
        });
        series
    }

    pub(super) fn to_matrix(&self, ages: usize) -> Array2<f64> {
        Array2::from_shape_fn((ages, self.years), |(x, t)| {
            self.values[x / LANES * self.years + t].0[x % LANES]
        })
    }
}

pub(super) struct Estimates {
    pub(super) phi1_least_squares: f64,
    pub(super) phi1_over_corrected: f64,
    pub(super) phi1: f64,
    pub(super) phi_sum: f64,
    pub(super) parts: [f64; 2],
}

impl Estimates {
    pub(super) fn statistic(&self) -> f64 {
        self.parts[0] + self.parts[1]
    }

    /// The second part is negative exactly when δ'Σδ is.
    pub(super) fn is_valid(&self) -> bool {
        self.statistic().is_finite() && self.parts[1].is_sign_positive()
    }
}

impl Form {
    /// The first year in the sums, counted from zero.
    fn first(self) -> usize {
        if self == Self::Published { 2 } else { 3 }
    }

    pub(super) fn divisor(self, years: usize) -> f64 {
        (if self == Self::Published {
            years
        } else {
            years - 3
        }) as f64
    }
}

/// Buffers that one thread reuses from series to series.
pub(super) struct Workspace {
    ages: usize,
    pub(super) drift: Vec<f64>,
    /// Years by padded ages.
    residuals: Vec<f64>,
    lag0: Array2<f64>,
    lag1: Array2<f64>,
}

impl Workspace {
    pub(super) fn new(ages: usize, years: usize) -> Self {
        linalg::single_threaded();
        let width = ages.next_multiple_of(LANES);
        Self {
            ages,
            drift: vec![0.0; width],
            residuals: vec![0.0; years * width],
            lag0: Array2::zeros((width, width)),
            lag1: Array2::zeros((width, width)),
        }
    }

    pub(super) fn estimate(&mut self, series: &Series, form: Form) -> Estimates {
        let (years, n) = (series.years, form.divisor(series.years));
        let [d01, d02, d11, d12, d22, first_correction, correction] = products(series, form);
        let determinant = d11 * d22 - d12 * d12;
        // An exact trend leaves only rounding error here.
        let determinant = if determinant > 1e-13 * d11 * d22 {
            determinant
        } else {
            f64::NAN
        };
        let phi1_least_squares = (d01 * d22 - d02 * d12) / determinant;
        let phi_sum = phi1_least_squares + (d11 * d02 - d01 * d12) / determinant;
        let phi1 = phi1_least_squares - d12 * correction / determinant;

        let varies = residuals(
            series,
            form,
            [phi1, phi_sum - phi1],
            &mut self.residuals,
            &mut self.drift,
        );
        let all = as_matrix(&self.residuals, years);
        let u = all.slice(s![form.first().., ..]);
        general_mat_mul(1.0 / n, &u.t(), &u, 0.0, &mut self.lag0);
        general_mat_mul(
            1.0 / n,
            &u.slice(s![1.., ..]).t(),
            &u.slice(s![..-1, ..]),
            0.0,
            &mut self.lag1,
        );
        let (mut variance, mut noise, mut squares, mut spread) = (0.0, 0.0, 0.0, 0.0);
        for (x, (g0, g1)) in self
            .lag0
            .rows()
            .into_iter()
            .zip(self.lag1.rows())
            .enumerate()
        {
            let (g0, g1) = (g0.to_slice().unwrap_or(&[]), g1.to_slice().unwrap_or(&[]));
            (variance, noise) = (variance + g0[x], noise - g1[x]);
            squares += dot(g0, g0) + 2.0 * dot(g1, g1);
            spread += self.drift[x] * (dot(g0, &self.drift) + 2.0 * dot(g1, &self.drift));
        }
        let first = n * ((phi1 - 1.0) * variance).powi(2) / squares;
        let second = n.powi(3)
            * ((phi_sum - 1.0) * dot(&self.drift, &self.drift) * variance / (variance + noise))
                .powi(2)
            / (12.0 * spread);
        let phi1_over_corrected = phi1_least_squares - d12 * first_correction / determinant;
        Estimates {
            phi1_least_squares,
            phi1_over_corrected,
            phi1,
            phi_sum,
            parts: if varies {
                [first, second]
            } else {
                [f64::NAN; 2]
            },
        }
    }

    /// Σ and Σᵋ of the last series estimated.
    pub(super) fn covariances(&self) -> (Array2<f64>, Array2<f64>) {
        let (lag0, lag1) = (
            self.lag0.slice(s![..self.ages, ..self.ages]),
            self.lag1.slice(s![..self.ages, ..self.ages]),
        );
        (&lag0 + &(&lag1 * 2.0), -&lag1)
    }
}

/// The means that centre lags 0 to 3. In the published form, lag 3 is lag 2 a year earlier.
#[inline(always)]
fn means(x: &[Lanes], form: Form) -> [Lanes; 4] {
    let (years, n) = (x.len(), Lanes::all(form.divisor(x.len())));
    let mut sum = x[if form == Form::Published { 0 } else { 3 }..]
        .iter()
        .fold(Lanes::ZERO, |sum, &value| sum + value);
    let mut means = [sum / n; 4];
    for lag in 1..4 {
        sum = match form {
            Form::Published if lag == 3 => sum,
            Form::Published => sum - x[years - lag],
            Form::Invariant => sum - x[years - lag] + x[3 - lag],
        };
        means[lag] = sum / n;
    }
    means
}

/// D₀₁, D₀₂, D₁₁, D₁₂, D₂₂, and the sums in the two corrections.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn products(series: &Series, form: Form) -> [f64; 7] {
    let mut sums = [Lanes::ZERO; 7];
    for x in series.values.chunks(series.years) {
        let means = means(x, form);
        for t in form.first()..x.len() {
            let (y0, y1, y2) = (x[t] - means[0], x[t - 1] - means[1], x[t - 2] - means[2]);
            let further = if t >= 3 {
                y1 - (x[t - 3] - means[3])
            } else {
                Lanes::ZERO
            };
            let terms = [
                y0 * y1,
                y0 * y2,
                y1 * y1,
                y1 * y2,
                y2 * y2,
                (y0 - y1) * (y1 - y2),
                (y0 - y1) * further,
            ];
            for i in 0..7 {
                sums[i] = sums[i] + terms[i];
            }
        }
    }
    sums.map(|lanes| lanes.0.iter().sum())
}

/// Writes the centred residuals and the drift, and says whether any age varies about its trend.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn residuals(
    series: &Series,
    form: Form,
    phi: [f64; 2],
    residuals: &mut [f64],
    drift: &mut [f64],
) -> bool {
    let (years, width, first) = (series.years, drift.len(), form.first());
    let mut varies = false;
    for (block, x) in series.values.chunks(years).enumerate() {
        let raw = |t: usize| x[t] - Lanes::all(phi[0]) * x[t - 1] - Lanes::all(phi[1]) * x[t - 2];
        let mean = (first..years).fold(Lanes::ZERO, |sum, t| sum + raw(t))
            / Lanes::all((years - first) as f64);
        for t in first..years {
            residuals[t * width + block * LANES..][..LANES].copy_from_slice(&(raw(t) - mean).0);
        }
        let slope = match form {
            Form::Published => x[years - 1] / Lanes::all(years as f64),
            Form::Invariant => (x[years - 1] - x[0]) / Lanes::all((years - 1) as f64),
        };
        drift[block * LANES..][..LANES].copy_from_slice(&slope.0);
        varies = varies
            || x.windows(3).any(|run| {
                (run[2] - run[1] - run[1] + run[0])
                    .0
                    .iter()
                    .any(|bend| bend.abs() > 1e-11)
            });
    }
    varies
}
