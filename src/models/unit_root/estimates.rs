//! The estimators and the statistic, from the sums over one series.

use super::form::Form;
use super::series::Series;
use super::sums::{self, Products};
use crate::numeric::lanes::LANES;
use crate::numeric::linalg::dot;
use crate::numeric::products::general_mat_mul;
use crate::numeric::summary::chi_squared_tail;
use crate::numeric::tensor::as_matrix;
use ndarray::{Array1, Array2, s};

/// Z has one degree of freedom for φ₁ and one for φ₁ + φ₂.
const DEGREES: f64 = 2.0;
/// An exact trend leaves a determinant below this share of D₁₁ D₂₂, which is rounding error.
const LEAST_DETERMINANT: f64 = 1e-13;

/// The chance of a larger Z in the limit, under the null.
pub(super) fn limiting_p_value(statistic: f64) -> f64 {
    chi_squared_tail(statistic, DEGREES)
}

/// The estimates of the autoregression. They are NaN if the two lags are collinear.
pub(super) struct Coefficients {
    pub(super) phi1_least_squares: f64,
    pub(super) phi1_over_corrected: f64,
    pub(super) phi1: f64,
    pub(super) phi_sum: f64,
}

impl Coefficients {
    /// Least squares on equation (4), and the paper's two corrections of φ₁.
    fn new(products: Products<f64>) -> Self {
        let Products {
            d01,
            d02,
            d11,
            d12,
            d22,
            first_correction,
            final_correction,
        } = products;
        let mut determinant = d11 * d22 - d12 * d12;
        if determinant <= LEAST_DETERMINANT * d11 * d22 {
            determinant = f64::NAN;
        }
        let phi1_least_squares = (d01 * d22 - d02 * d12) / determinant;
        let phi2_least_squares = (d11 * d02 - d01 * d12) / determinant;
        Self {
            phi1_least_squares,
            phi1_over_corrected: phi1_least_squares - d12 * first_correction / determinant,
            phi1: phi1_least_squares - d12 * final_correction / determinant,
            phi_sum: phi1_least_squares + phi2_least_squares,
        }
    }
}

/// What one series gives.
pub(super) struct Estimates {
    pub(super) coefficients: Coefficients,
    /// The two terms of equation (6): for φ₁, and for φ₁ + φ₂.
    pub(super) parts: [f64; 2],
}

impl Estimates {
    pub(super) fn statistic(&self) -> f64 {
        self.parts[0] + self.parts[1]
    }

    /// Whether Z has a p-value. Its second part is negative exactly when δ'Σδ is.
    pub(super) fn is_valid(&self) -> bool {
        self.statistic().is_finite() && self.parts[1].is_sign_positive()
    }
}

/// Buffers that one thread reuses from series to series. Ages are padded to whole blocks.
pub(super) struct Workspace {
    ages: usize,
    drift: Vec<f64>,
    /// Years by ages.
    residuals: Vec<f64>,
    /// The residuals' autocovariances G₀ and G₁. So Σ = G₀ + 2 G₁ and Σᵋ = -G₁.
    lag0: Array2<f64>,
    lag1: Array2<f64>,
}

impl Workspace {
    pub(super) fn new(ages: usize, years: usize) -> Self {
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
        let coefficients = Coefficients::new(sums::products(series, form));
        let phi = [coefficients.phi1, coefficients.phi_sum - coefficients.phi1];
        sums::write_residuals_and_drift(series, form, phi, &mut self.residuals, &mut self.drift);
        self.update_autocovariances(series.years, form);
        let parts = if sums::varies_about_trend(series) {
            self.parts_of_statistic(&coefficients, form.divisor(series.years))
        } else {
            [f64::NAN; 2]
        };
        Estimates {
            coefficients,
            parts,
        }
    }

    fn update_autocovariances(&mut self, years: usize, form: Form) {
        let scale = 1.0 / form.divisor(years);
        let every_year = as_matrix(&self.residuals, years);
        let residuals = every_year.slice(s![form.first_year().., ..]);
        let later = residuals.slice(s![1.., ..]);
        let earlier = residuals.slice(s![..-1, ..]);
        general_mat_mul(scale, &residuals.t(), &residuals, 0.0, &mut self.lag0);
        general_mat_mul(scale, &later.t(), &earlier, 0.0, &mut self.lag1);
    }

    /// Equation (6), with n for T.
    fn parts_of_statistic(&self, coefficients: &Coefficients, n: f64) -> [f64; 2] {
        let drift = &self.drift;
        let mut variance = 0.0; // Δ₁ + 2 Δ₂, the trace of G₀
        let mut noise = 0.0; // Δ₂
        let mut squares = 0.0; // Δ₃
        let mut along_drift = 0.0; // δ'Σδ
        for age in 0..drift.len() {
            let lag0 = row(&self.lag0, age);
            let lag1 = row(&self.lag1, age);
            variance += lag0[age];
            noise -= lag1[age];
            squares += dot(lag0, lag0) + 2.0 * dot(lag1, lag1);
            along_drift += drift[age] * (dot(lag0, drift) + 2.0 * dot(lag1, drift));
        }
        let phi1_gap = (coefficients.phi1 - 1.0) * variance;
        let sum_gap =
            (coefficients.phi_sum - 1.0) * dot(drift, drift) * variance / (variance + noise);
        [
            n * phi1_gap.powi(2) / squares,
            n.powi(3) * sum_gap.powi(2) / (12.0 * along_drift),
        ]
    }

    /// δ of the last series estimated.
    pub(super) fn drift(&self) -> Array1<f64> {
        Array1::from(self.drift[..self.ages].to_vec())
    }

    /// Σ of the last series estimated.
    pub(super) fn sigma(&self) -> Array2<f64> {
        let unpadded = s![..self.ages, ..self.ages];
        &self.lag0.slice(unpadded) + &(&self.lag1.slice(unpadded) * 2.0)
    }

    /// Σᵋ of the last series estimated.
    pub(super) fn sigma_noise(&self) -> Array2<f64> {
        -&self.lag1.slice(s![..self.ages, ..self.ages])
    }
}

#[inline(always)]
fn row(matrix: &Array2<f64>, index: usize) -> &[f64] {
    let row = matrix.row(index).to_slice();
    row.expect("the workspace's matrices are row-major")
}
