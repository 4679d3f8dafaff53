//! ARIMA models of given orders.

use super::checks::{MAX_DIFFERENCES, check_series};
use super::estimate::{Sample, Shape, no_fit};
use super::fitted::ArimaFit;
use super::polynomial::MAX_ORDER;
use super::stationarity::is_constant;
use crate::numeric::summary::differences;
use crate::{Result, limits};

/// An ARIMA(p, d, q) model, fitted by exact Gaussian likelihood of the differenced series.
///
/// ```text
/// w(t) = (1 - B)ᵈ y(t) - μ
/// w(t) = φ(1) w(t - 1) + … + φ(p) w(t - p) + e(t) + θ(1) e(t - 1) + … + θ(q) e(t - q)
/// ```
///
/// y is the series, B takes it one step back, μ is the constant, and e(t) are independent normal
/// shocks of variance σ². The estimate of φ is stationary, and the roots of the moving average are
/// reflected out of the unit circle.
///
/// The search starts from conditional least squares, and climbs the Kalman filter's likelihood by
/// BFGS. If that takes 100 iterations it stops, and the fit has a warning.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | `p` and `q`, in [`new`](Self::new) | none | 0 to 5 |
/// | `d`, in [`new`](Self::new) | none | 0 to 2 |
/// | [`constant`](Self::constant) | true unless d = 2 | true or false |
///
/// [`fit`](Self::fit) gives the errors. [`AutoArima`](crate::series::AutoArima) chooses the orders.
///
/// # Reference
/// Hyndman and Khandakar (2008). Automatic time series forecasting: the forecast package for R.
/// *Journal of Statistical Software* 27.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Arima {
    order: (usize, usize, usize),
    constant: bool,
}

impl Arima {
    /// The model with a mean if d = 0, a drift if d = 1, and neither if d = 2.
    pub fn new(p: usize, d: usize, q: usize) -> Self {
        Self {
            order: (p, d, q),
            constant: usually_has_constant(d),
        }
    }

    /// Whether the differenced series has a mean.
    pub fn constant(self, constant: bool) -> Self {
        Self { constant, ..self }
    }

    /// Fits the model. A series that is constant once differenced gets that constant and no noise.
    ///
    /// # Errors
    /// - If an order is out of its range.
    /// - If there are fewer than p + d + q + 2 values, or one is NaN or beyond ±1e100.
    /// - If the search ends at no stationary model with a finite likelihood.
    pub fn fit(&self, series: &[f64]) -> Result<ArimaFit> {
        let (p, d, q) = self.order;
        limits::check_count("An ARIMA order", p.max(q), 0, MAX_ORDER)?;
        limits::check_count("The number of differences", d, 0, MAX_DIFFERENCES)?;
        check_series(series, d + p + q + 2)?;

        let mut differenced = series.to_vec();
        for _ in 0..d {
            differenced = differences(&differenced);
        }
        if is_constant(&differenced) {
            return Ok(ArimaFit::without_noise(series, d, differenced[0]));
        }
        let shape = Shape {
            p,
            q,
            constant: self.constant,
        };
        let sample = Sample::new(differenced);
        let estimate = sample.estimate(shape).ok_or_else(no_fit)?;
        ArimaFit::new(series, d, &sample.values, estimate)
    }
}

/// After two differences a constant would be a quadratic trend, which is seldom wanted.
pub(super) fn usually_has_constant(differences: usize) -> bool {
    differences < 2
}
