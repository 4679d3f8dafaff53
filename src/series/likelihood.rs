//! ARMA objectives for eight parameter vectors at once, with no allocation.
//!
//! One recursion waits on its own last step, so eight cost little more than one. A numerical
//! gradient or a whole line search is then a single pass over the series.

use super::polynomial::MAX_ORDER;
use crate::numeric::lanes::Lanes;
use multiversion::multiversion;

/// Coefficients, padded with zeros, and the mean.
pub(super) struct Arma {
    pub(super) p: usize,
    pub(super) q: usize,
    pub(super) phi: [Lanes; MAX_ORDER],
    pub(super) theta: [Lanes; MAX_ORDER],
    pub(super) mean: Lanes,
    /// The autocovariances of the autoregressive part alone, as far as lag p.
    ar_covariances: [Lanes; 3 * MAX_ORDER + 1],
}

/// Compiles the recursion once for each length of state, so that its loops unroll.
macro_rules! for_state_length {
    ($model:expr, $function:ident($($argument:expr),*)) => {
        match $model.p.max($model.q) {
            0 | 1 => $function::<1>($($argument),*),
            2 => $function::<2>($($argument),*),
            3 => $function::<3>($($argument),*),
            4 => $function::<4>($($argument),*),
            _ => $function::<5>($($argument),*),
        }
    };
}

impl Arma {
    #[inline(always)]
    pub(super) fn new(phi: &[Lanes], theta: &[Lanes], mean: Lanes) -> Self {
        let padded = |values: &[Lanes]| {
            std::array::from_fn(|j| values.get(j).copied().unwrap_or(Lanes::ZERO))
        };
        Self {
            p: phi.len(),
            q: theta.len(),
            phi: padded(phi),
            theta: padded(theta),
            mean,
            ar_covariances: [Lanes::ZERO; _],
        }
    }

    /// Runs Levinson's recursion from partial autocorrelations, which gives the coefficients and
    /// the autocovariances together.
    #[inline(always)]
    pub(super) fn from_partials(partials: &[Lanes], theta: &[Lanes], mean: Lanes) -> Self {
        let mut model = Self::new(partials, theta, mean);
        let mut unexplained = partials
            .iter()
            .fold(Lanes::ONE, |v, &r| v / (Lanes::ONE - r * r));
        model.ar_covariances[0] = unexplained;
        for (k, &r) in partials.iter().enumerate() {
            let (before, mut covariance) = (model.phi, r * unexplained);
            for j in 0..k {
                covariance = covariance + before[j] * model.ar_covariances[k - j];
                model.phi[j] = before[j] - r * before[k - 1 - j];
            }
            model.ar_covariances[k + 1] = covariance;
            unexplained = unexplained * (Lanes::ONE - r * r);
        }
        model
    }

    /// The autocovariances at lags 0 to `last`, for unit innovation variance.
    #[inline(always)]
    fn covariances(&self, last: usize) -> [Lanes; MAX_ORDER + 1] {
        let mut ar = self.ar_covariances;
        for lag in self.p + 1..=last + self.q {
            ar[lag] = (0..self.p).fold(Lanes::ZERO, |sum, j| sum + self.phi[j] * ar[lag - 1 - j]);
        }
        let weight = |j: usize| {
            if j == 0 {
                Lanes::ONE
            } else {
                self.theta[j - 1]
            }
        };
        let mut covariances = [Lanes::ZERO; MAX_ORDER + 1];
        for k in 0..=self.q {
            let ma = (0..=self.q - k).fold(Lanes::ZERO, |sum, j| sum + weight(j) * weight(j + k));
            for (lag, total) in covariances[..=last].iter_mut().enumerate() {
                *total = *total
                    + ma * if k == 0 {
                        ar[lag]
                    } else {
                        ar[lag + k] + ar[lag.abs_diff(k)]
                    };
            }
        }
        covariances
    }
}

/// Half the log of the mean squared residual, given the first p values and zero shocks before.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub(super) fn conditional(series: &[f64], phi: &[Lanes], theta: &[Lanes], mean: Lanes) -> Lanes {
    let model = Arma::new(phi, theta, mean);
    let squares = for_state_length!(model, conditional_squares(series, &model));
    squares.map(|sum| 0.5 * (sum / (series.len() - model.p) as f64).ln())
}

#[inline(always)]
fn conditional_squares<const R: usize>(series: &[f64], model: &Arma) -> Lanes {
    let (mut values, mut shocks, mut squares) = ([Lanes::ZERO; R], [Lanes::ZERO; R], Lanes::ZERO);
    for (t, &value) in series.iter().enumerate() {
        let centred = Lanes::all(value) - model.mean;
        let mut shock = centred;
        for j in (0..R).rev() {
            shock = shock - model.phi[j] * values[j] - model.theta[j] * shocks[j];
        }
        for j in (1..R).rev() {
            (values[j], shocks[j]) = (values[j - 1], shocks[j - 1]);
        }
        values[0] = centred;
        if t >= model.p {
            shocks[0] = shock;
            squares = squares + shock * shock;
        }
    }
    squares
}

/// Minus the exact log-likelihood per observation, less a constant, with the variance profiled out.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub(super) fn exact(series: &[f64], partials: &[Lanes], theta: &[Lanes], mean: Lanes) -> Lanes {
    let model = Arma::from_partials(partials, theta, mean);
    let (squares, log_determinant) = for_state_length!(model, filter(series, &model, |_| ()));
    let n = Lanes::all(series.len() as f64);
    Lanes::all(0.5) * ((squares / n).map(f64::ln) + log_determinant / n)
}

/// For the first lane: the sum of squared standardised innovations, and after each value the
/// forecasts of the next max(p, q, 1) deviations from the mean.
pub(super) fn states(series: &[f64], model: &Arma) -> (f64, Vec<Vec<f64>>) {
    let mut states = Vec::with_capacity(series.len());
    let record = |state: &[Lanes]| states.push(state.iter().map(|lanes| lanes.0[0]).collect());
    let (squares, _) = for_state_length!(model, filter(series, model, record));
    (squares.0[0], states)
}

/// The Kalman filter in Chandrasekhar's form: started from the stationary law, the state's
/// covariance changes by rank one a step, so only that change is carried.
#[inline(always)]
fn filter<const R: usize>(
    series: &[f64],
    model: &Arma,
    mut visit: impl FnMut(&[Lanes]),
) -> (Lanes, Lanes) {
    /// Variances are multiplied this many at a time, which saves logarithms and can't overflow.
    const BLOCK: usize = 64;
    let covariances = model.covariances(R);
    let mut variance = covariances[0];
    let mut gain: [Lanes; R] = std::array::from_fn(|i| covariances[i + 1]);
    let (mut change, mut state) = (gain, [Lanes::ZERO; R]);
    let (mut squares, mut log_determinant) = (Lanes::ZERO, Lanes::ZERO);
    for block in series.chunks(BLOCK) {
        let mut determinant = Lanes::ONE;
        for &value in block {
            let inverse = Lanes::ONE / variance;
            let innovation = Lanes::all(value) - model.mean - state[0];
            let (scaled, ratio) = (innovation * inverse, change[0] * inverse);
            squares = squares + innovation * scaled;
            determinant = determinant * variance;
            variance = variance - ratio * change[0];
            let (next_state, next_change) = (advance(&state, model), advance(&change, model));
            for i in 0..R {
                state[i] = next_state[i] + gain[i] * scaled;
                change[i] = next_change[i] - ratio * gain[i];
                gain[i] = gain[i] - ratio * next_change[i];
            }
            visit(&state);
        }
        log_determinant = log_determinant + determinant.map(f64::ln);
    }
    (squares, log_determinant)
}

#[inline(always)]
fn advance<const R: usize>(state: &[Lanes; R], model: &Arma) -> [Lanes; R] {
    let mut next = [model.phi[0] * state[R - 1]; R];
    for j in 1..R {
        next[j - 1] = state[j];
        next[R - 1] = next[R - 1] + model.phi[j] * state[R - 1 - j];
    }
    next
}
