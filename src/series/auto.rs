//! The stepwise search for an ARIMA model's orders.

use super::arima::{Arima, usually_has_constant};
use super::checks::{MAX_DIFFERENCES, check_series};
use super::estimate::{Estimate, Sample, Shape};
use super::fitted::ArimaFit;
use super::gaps::Gaps;
use super::polynomial::MAX_ORDER;
use super::stationarity::{KPSS_CRITICAL, is_constant, kpss};
use crate::numeric::{gaps::positions, summary::differences};
use crate::{Result, limits};

/// A series with fewer values gets its mean, with no search.
const LEAST_TO_SEARCH: usize = 5;
/// With fewer values, the search starts at p = q = 1 and not 2.
const LEAST_TO_START_HIGH: usize = 10;
/// Each autoregressive term, and each moving-average one, needs this many values.
const VALUES_PER_TERM: usize = 3;

/// The changes to (p, q) that lead to a model's neighbours, in the order that they are tried.
const MOVES: [(isize, isize); 8] = [
    (-1, 0),
    (0, -1),
    (1, 0),
    (0, 1),
    (-1, -1),
    (-1, 1),
    (1, -1),
    (1, 1),
];

/// Automatic [`Arima`] after Hyndman and Khandakar: KPSS tests choose the differences, then a
/// stepwise search lowers the AICc of exact Gaussian fits.
///
/// ```text
/// AICc = -2 log L + 2 k n / (n - k - 1)
/// ```
///
/// L is the maximised likelihood of the n differenced values, and k counts the coefficients, any
/// constant, and the variance.
///
/// 1. The series is differenced until [`kpss`] no longer rejects stationarity at 5%.
/// 2. The search starts from the best of (p, q) = (2, 2), (0, 0), (1, 0) and (0, 1), each with a
///    constant unless d = 2, and (0, 0) without one. Under ten values, (1, 1) replaces (2, 2).
/// 3. It moves to the first neighbour with a lower AICc, until there is none. A neighbour has p,
///    q or both changed by one, or the constant added or dropped.
///
/// A model is passed over if its least-squares start isn't stationary, a root lies within 1.01 of
/// the origin, or a coefficient's estimated variance is negative.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | [`max_order`](Self::max_order) | 5 | 0 to 5; cut to a third of the series' length |
/// | [`max_differences`](Self::max_differences) | 2 | 0 to 2 |
///
/// [`fit`](Self::fit) gives the errors.
///
/// ```
/// let series = [0.3, 1.1, 2.4, 2.9, 4.2, 5.0, 5.8, 7.1, 8.3, 8.8, 10.1, 11.0];
/// let fit = graunt::series::AutoArima::new().fit(&series)?;
/// assert_eq!(fit.order().1, 1);
/// assert!(fit.forecast(1)?.mean[0] > 11.0);
/// # Ok::<(), graunt::Error>(())
/// ```
///
/// # Reference
/// Hyndman and Khandakar (2008). Automatic time series forecasting: the forecast package for R.
/// *Journal of Statistical Software* 27.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AutoArima {
    max_order: usize,
    max_differences: usize,
    constant_allowed: bool,
    rounds_values: bool,
}

impl Default for AutoArima {
    fn default() -> Self {
        Self {
            max_order: MAX_ORDER,
            max_differences: MAX_DIFFERENCES,
            constant_allowed: true,
            rounds_values: false,
        }
    }
}

impl AutoArima {
    /// Up to five terms of each kind, and two differences.
    pub fn new() -> Self {
        Self::default()
    }

    /// The search among stationary models with no constant, for a computed series.
    pub(super) fn about_zero() -> Self {
        Self {
            max_differences: 0,
            constant_allowed: false,
            ..Self::ignoring_last_digits()
        }
    }

    /// The search for a computed series, whose last digits depend on the processor. It reads a
    /// [rounded](Sample::rounded) copy. Forecasts still start from the series as given.
    pub(crate) fn ignoring_last_digits() -> Self {
        Self {
            rounds_values: true,
            ..Self::default()
        }
    }

    /// The most autoregressive, and the most moving-average, terms: 0 to 5.
    pub fn max_order(self, max_order: usize) -> Self {
        Self { max_order, ..self }
    }

    /// The most differences: 0 to 2. Zero forces a stationary model.
    pub fn max_differences(self, max_differences: usize) -> Self {
        Self {
            max_differences,
            ..self
        }
    }

    /// Chooses and fits a model. Under five values, or a constant, get their mean.
    ///
    /// # Errors
    /// - If an option is out of its range.
    /// - If there are fewer than two values, or one is NaN or beyond ±1e100.
    /// - If the chosen model's filter breaks down in rounding.
    pub fn fit(&self, series: &[f64]) -> Result<ArimaFit> {
        self.fit_known(series, &vec![true; series.len()])
    }

    /// Fits the values that are `known`. The others hold guesses, which only the KPSS tests and the
    /// search's start rely on.
    pub(super) fn fit_known(&self, series: &[f64], known: &[bool]) -> Result<ArimaFit> {
        limits::check_count("The largest order", self.max_order, 0, MAX_ORDER)?;
        limits::check_count(
            "The most differences",
            self.max_differences,
            0,
            MAX_DIFFERENCES,
        )?;
        check_series(series, 2)?;
        let length = positions(known).len();
        if length < LEAST_TO_SEARCH {
            return Arima::new(0, 0, 0).fit_known(series, known);
        }

        let mut differenced = series.to_vec();
        let mut d = 0;
        while d < self.max_differences && kpss(&differenced)? > KPSS_CRITICAL {
            differenced = differences(&differenced);
            d += 1;
        }
        if is_constant(&differenced) {
            return Ok(ArimaFit::without_noise(series, d, differenced[0]));
        }

        let sample = Sample::new(differenced, Gaps::new(known, d));
        let rounded = self.rounds_values.then(|| sample.rounded());
        let search = Search {
            sample: rounded.as_ref().unwrap_or(&sample),
            max_order: self.max_order.min(length / VALUES_PER_TERM),
            constant_allowed: self.constant_allowed && usually_has_constant(d),
            tried: Vec::new(),
            best: None,
        };
        let is_short = length < LEAST_TO_START_HIGH;
        let first_order = if is_short { 1 } else { 2 };
        match search.run(first_order) {
            Some(best) => ArimaFit::new(series, d, &sample, best),
            None => Arima::new(0, d, 0).fit_known(series, known),
        }
    }
}

/// A stepwise search among the ARMA models of one differenced series.
struct Search<'a> {
    sample: &'a Sample,
    max_order: usize,
    constant_allowed: bool,
    tried: Vec<Shape>,
    best: Option<Estimate>,
}

impl Search<'_> {
    /// The best model found, or `None` if every one was passed over.
    fn run(mut self, first_order: usize) -> Option<Estimate> {
        let mut current = self.try_starts(first_order);
        while let Some(better) = self.try_neighbours(current) {
            current = better;
        }
        self.best
    }

    /// Tries the starting models, and returns the shape to step from.
    fn try_starts(&mut self, first_order: usize) -> Shape {
        let first = first_order.min(self.max_order);
        let one = self.max_order.min(1);
        let mut current = Shape {
            p: first,
            q: first,
            constant: self.constant_allowed,
        };
        for (p, q) in [(first, first), (0, 0), (one, 0), (0, one)] {
            let shape = current.with_orders(p, q);
            if self.try_shape(shape) {
                current = shape;
            }
        }
        // If white noise wins, its neighbours are still tried with the constant, as R does.
        if self.try_shape(Shape::WHITE_NOISE) {
            current = current.with_orders(0, 0);
        }
        current
    }

    /// The first neighbour that beats the best model so far.
    fn try_neighbours(&mut self, current: Shape) -> Option<Shape> {
        for (p_change, q_change) in MOVES {
            let Some(p) = self.changed_order(current.p, p_change) else {
                continue;
            };
            let Some(q) = self.changed_order(current.q, q_change) else {
                continue;
            };
            let neighbour = current.with_orders(p, q);
            if self.try_shape(neighbour) {
                return Some(neighbour);
            }
        }
        let toggled = Shape {
            constant: !current.constant,
            ..current
        };
        if self.constant_allowed && self.try_shape(toggled) {
            return Some(toggled);
        }
        None
    }

    /// `None` if the change takes the order out of its range.
    fn changed_order(&self, order: usize, change: isize) -> Option<usize> {
        let changed = order.checked_add_signed(change)?;
        (changed <= self.max_order).then_some(changed)
    }

    /// Fits a model that hasn't been tried, and returns whether it has become the best.
    fn try_shape(&mut self, shape: Shape) -> bool {
        // The AICc's divisor is n - k - 1, where k counts the variance too.
        let has_aicc = self.sample.size() > shape.coefficients() + 2;
        if !has_aicc || self.tried.contains(&shape) {
            return false;
        }
        self.tried.push(shape);
        let Some(estimate) = self.sample.estimate_if_start_is_stationary(shape) else {
            return false;
        };
        let to_beat = self.best.as_ref().map_or(f64::INFINITY, |best| best.aicc);
        // The Hessian is dear, so only a would-be winner is checked.
        let wins = estimate.aicc < to_beat && self.sample.is_regular(&estimate);
        if wins {
            self.best = Some(estimate);
        }
        wins
    }
}
