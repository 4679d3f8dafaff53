//! The passes over a series, eight ages at a time. A study makes them a million times, so each is
//! compiled for several processors, with its helpers inlined into it.

use super::form::{Form, LONGEST_LAG};
use super::series::Series;
use crate::numeric::lanes::{LANES, Lanes};
use multiversion::multiversion;

/// A second difference of log rates up to this size is rounding error.
const ROUNDING: f64 = 1e-11;

/// Sums over ages and years. With yᵢ the centred log rates at lag i, Dᵢⱼ is the sum of yᵢ yⱼ.
#[derive(Clone, Copy)]
pub(super) struct Products<T> {
    pub(super) d01: T,
    pub(super) d02: T,
    pub(super) d11: T,
    pub(super) d12: T,
    pub(super) d22: T,
    /// The sum of (y₀ - y₁)(y₁ - y₂).
    pub(super) first_correction: T,
    /// The sum of (y₀ - y₁)(y₁ - y₃).
    pub(super) final_correction: T,
}

impl Products<Lanes> {
    const ZERO: Self = Self {
        d01: Lanes::ZERO,
        d02: Lanes::ZERO,
        d11: Lanes::ZERO,
        d12: Lanes::ZERO,
        d22: Lanes::ZERO,
        first_correction: Lanes::ZERO,
        final_correction: Lanes::ZERO,
    };

    #[inline(always)]
    fn over_all_lanes(self) -> Products<f64> {
        let total = |Lanes(values): Lanes| values.iter().sum();
        Products {
            d01: total(self.d01),
            d02: total(self.d02),
            d11: total(self.d11),
            d12: total(self.d12),
            d22: total(self.d22),
            first_correction: total(self.first_correction),
            final_correction: total(self.final_correction),
        }
    }
}

/// The sums that the estimators of φ₁ and φ₂ need.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub(super) fn products(series: &Series, form: Form) -> Products<f64> {
    let mut sums = Products::ZERO;
    for y in series.values.chunks(series.years) {
        let means = lag_means(y, form);
        for t in form.first_year()..y.len() {
            let y0 = y[t] - means[0];
            let y1 = y[t - 1] - means[1];
            let y2 = y[t - 2] - means[2];
            // The published form's first year has no third lag, and adds nothing to that sum.
            let y1_less_y3 = if t >= LONGEST_LAG {
                y1 - (y[t - 3] - means[3])
            } else {
                Lanes::ZERO
            };
            sums.d01 = sums.d01 + y0 * y1;
            sums.d02 = sums.d02 + y0 * y2;
            sums.d11 = sums.d11 + y1 * y1;
            sums.d12 = sums.d12 + y1 * y2;
            sums.d22 = sums.d22 + y2 * y2;
            sums.first_correction = sums.first_correction + (y0 - y1) * (y1 - y2);
            sums.final_correction = sums.final_correction + (y0 - y1) * y1_less_y3;
        }
    }
    sums.over_all_lanes()
}

/// The means that centre lags 0 to 3.
#[inline(always)]
fn lag_means(y: &[Lanes], form: Form) -> [Lanes; LONGEST_LAG + 1] {
    let years = y.len();
    let n = Lanes::all(form.divisor(years));
    let first = match form {
        Form::Invariant => LONGEST_LAG,
        Form::Published => 0,
    };
    let mut sum = Lanes::ZERO;
    for &value in &y[first..] {
        sum = sum + value;
    }
    let mut means = [sum / n; LONGEST_LAG + 1];
    // Each lag's window is the one before, moved back a year.
    for lag in 1..LONGEST_LAG + 1 {
        sum = match form {
            Form::Invariant => sum - y[years - lag] + y[LONGEST_LAG - lag],
            // The paper's third lag is its centred second lag, a year earlier.
            Form::Published if lag == LONGEST_LAG => sum,
            Form::Published => sum - y[years - lag],
        };
        means[lag] = sum / n;
    }
    means
}

/// Writes the centred residuals of equation (4), years by padded ages, and each age's drift.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub(super) fn write_residuals_and_drift(
    series: &Series,
    form: Form,
    phi: [f64; 2],
    residuals: &mut [f64],
    drift: &mut [f64],
) {
    let years = series.years;
    let width = drift.len();
    let first = form.first_year();
    let phi1 = Lanes::all(phi[0]);
    let phi2 = Lanes::all(phi[1]);
    for (block, y) in series.values.chunks(years).enumerate() {
        let uncentred = |t: usize| y[t] - phi1 * y[t - 1] - phi2 * y[t - 2];
        let mut sum = Lanes::ZERO;
        for t in first..years {
            sum = sum + uncentred(t);
        }
        let mean = sum / Lanes::all((years - first) as f64);
        for t in first..years {
            let Lanes(centred) = uncentred(t) - mean;
            residuals[t * width + block * LANES..][..LANES].copy_from_slice(&centred);
        }
        let Lanes(slope) = match form {
            Form::Invariant => (y[years - 1] - y[0]) / Lanes::all((years - 1) as f64),
            Form::Published => y[years - 1] / Lanes::all(years as f64),
        };
        drift[block * LANES..][..LANES].copy_from_slice(&slope);
    }
}

/// Whether any age leaves a straight line. A real series answers in its first three years.
pub(super) fn varies_about_trend(series: &Series) -> bool {
    for y in series.values.chunks(series.years) {
        for run in y.windows(3) {
            let Lanes(bends) = run[2] - run[1] - run[1] + run[0];
            if bends.iter().any(|bend| bend.abs() > ROUNDING) {
                return true;
            }
        }
    }
    false
}
