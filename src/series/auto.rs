//! The stepwise search for an ARIMA model's orders.

use super::estimate::{Estimate, Sample, Shape};
use super::polynomial::MAX_ORDER;
use super::{Arima, ArimaFit, kpss};
use crate::numeric::summary::differences;
use crate::{Result, limits};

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

/// Automatic ARIMA after Hyndman and Khandakar: KPSS tests choose the differences, then a
/// stepwise search lowers the AICc of exact Gaussian fits.
///
/// ```
/// let series = [0.3, 1.1, 2.4, 2.9, 4.2, 5.0, 5.8, 7.1, 8.3, 8.8, 10.1, 11.0];
/// let fit = graunt::series::AutoArima::new().fit(&series)?;
/// assert_eq!(fit.order().1, 1);
/// assert!(fit.forecast(1)?.mean[0] > 11.0);
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AutoArima {
    max_order: usize,
    max_differences: usize,
}

impl Default for AutoArima {
    fn default() -> Self {
        Self {
            max_order: MAX_ORDER,
            max_differences: 2,
        }
    }
}

impl AutoArima {
    /// Up to five terms of each kind, and two differences.
    pub fn new() -> Self {
        Self::default()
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
    pub fn fit(&self, series: &[f64]) -> Result<ArimaFit> {
        limits::check_count("The largest order", self.max_order, 0, MAX_ORDER)?;
        limits::check_count("The most differences", self.max_differences, 0, 2)?;
        super::check_series(series, 2)?;
        if series.len() < 5 {
            return Arima::new(0, 0, 0).fit(series);
        }
        let (mut values, mut d) = (series.to_vec(), 0);
        while d < self.max_differences && kpss(&values)? > kpss::CRITICAL {
            (values, d) = (differences(&values), d + 1);
        }
        let plain = Arima::new(0, d, 0);
        if kpss::is_constant(&values) {
            return plain.constant(true).fit(series);
        }
        let mut search = Search {
            sample: Sample::new(values),
            tried: Vec::new(),
            best: None,
        };
        search.run(
            self.max_order.min(series.len() / 3),
            d < 2,
            series.len() < 10,
        );
        match search.best {
            Some(best) => ArimaFit::new(series, d, &search.sample.values, best),
            None => plain.fit(series),
        }
    }
}

struct Search {
    sample: Sample,
    tried: Vec<Shape>,
    best: Option<Estimate>,
}

impl Search {
    fn run(&mut self, most: usize, constant_allowed: bool, short: bool) {
        let first = most.min(if short { 1 } else { 2 });
        let mut at = Shape {
            p: first,
            q: first,
            constant: constant_allowed,
        };
        for (p, q) in [(first, first), (0, 0), (most.min(1), 0), (0, most.min(1))] {
            if self.improves(Shape { p, q, ..at }) {
                at = Shape { p, q, ..at };
            }
        }
        // If this one wins, its neighbours are still tried with the constant, as R does.
        if self.improves(Shape {
            p: 0,
            q: 0,
            constant: false,
        }) {
            at = Shape { p: 0, q: 0, ..at };
        }
        loop {
            let moved =
                |order: usize, by| order.checked_add_signed(by).filter(|&order| order <= most);
            let neighbours = MOVES.iter().filter_map(|&(p, q)| {
                Some(Shape {
                    p: moved(at.p, p)?,
                    q: moved(at.q, q)?,
                    ..at
                })
            });
            let toggled = constant_allowed.then_some(Shape {
                constant: !at.constant,
                ..at
            });
            match neighbours
                .chain(toggled)
                .find(|&shape| self.improves(shape))
            {
                Some(shape) => at = shape,
                None => return,
            }
        }
    }

    fn improves(&mut self, shape: Shape) -> bool {
        if self.tried.contains(&shape) || shape.coefficients() + 2 >= self.sample.values.len() {
            return false;
        }
        self.tried.push(shape);
        let to_beat = self.best.as_ref().map_or(f64::INFINITY, |best| best.aicc);
        // The Hessian is dear, so only a would-be winner is checked.
        let winner = self
            .sample
            .estimate(shape, true)
            .filter(|e| e.aicc < to_beat && self.sample.is_regular(e));
        winner.map(|winner| self.best = Some(winner)).is_some()
    }
}
