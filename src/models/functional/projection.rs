//! From forecasts of improvement to forecasts of rates.

use super::bootstrap::Bootstrap;
use super::fitted::ImprovementFit;
use super::improvement::{LARGEST, apply_improvement};
use crate::Result;
use crate::contract::{Fitted, Term, bilinear_terms, rows_of};
use crate::data::Mortality;
use crate::forecast::{Forecast, Outlook};
use crate::message::Message;
use crate::numeric::products::GuardedDot;
use crate::numeric::{Stream, summary::central_interval};
use crate::series::ArimaFit;
use ndarray::{Array2, Axis};
use serde_json::{Value, json};

/// The stream of the draws behind the intervals, which no path can share.
const INTERVAL_STREAM: usize = usize::MAX;

/// The bootstrap's intervals, ages by steps ahead.
struct Intervals {
    lower: Array2<f64>,
    upper: Array2<f64>,
    /// The simulated improvements that were too large to invert.
    clamped: usize,
}

impl ImprovementFit {
    /// Forecasts the rates. The intervals are always for the rate that will be observed.
    ///
    /// # Errors
    /// If the outlook is impossible, a rate overflows, or the fields were changed so that they no
    /// longer agree.
    pub fn forecast(&self, outlook: Outlook) -> Result<Forecast> {
        outlook.check(&self.data)?;
        self.check()?;
        let bootstrap = Bootstrap::new(self, outlook.horizon)?;
        let central =
            self.components.dot(&bootstrap.central_scores) + self.mean.view().insert_axis(Axis(1));
        let clamped_centres = count_clamped(&central);
        let rates = self.compound(central);
        let intervals = self.intervals(&bootstrap, &rates, outlook)?;
        let simulated = rates.len() * self.options.replications;

        let name = self.options.model_name();
        let mut forecast = Forecast::new(
            name,
            &self.data,
            outlook,
            rates,
            intervals.lower,
            intervals.upper,
        )?
        .only_observed();
        let clamped = clamped_centres + intervals.clamped;
        if clamped > 0 {
            forecast = forecast.with_message(Message::note(format!(
                "{clamped} of {simulated} simulated improvements were clamped to ±{LARGEST}."
            )));
        }
        forecast.with_paths(outlook, |stream| self.compound(bootstrap.path(stream)))
    }

    /// Moves all draws forward a step at a time, so that no whole path is ever kept. The bounds are
    /// widened, if need be, to hold the point forecasts.
    fn intervals(
        &self,
        bootstrap: &Bootstrap,
        rates: &Array2<f64>,
        outlook: Outlook,
    ) -> Result<Intervals> {
        let draws = self.options.replications;
        let walks = bootstrap.start(draws, &mut Stream::new(outlook.seed, INTERVAL_STREAM))?;
        let starts = self.last_rates().into_iter();
        let mut drawn_rates: Vec<Vec<f64>> = starts.map(|rate| vec![rate; draws]).collect();
        let mut intervals = Intervals {
            lower: rates.clone(),
            upper: rates.clone(),
            clamped: 0,
        };
        let mut scratch = vec![0.0; draws];
        for h in 0..outlook.horizon {
            let improvements = walks.improvements(h);
            intervals.clamped += count_clamped(&improvements);
            for (x, drawn) in drawn_rates.iter_mut().enumerate() {
                for (rate, &z) in drawn.iter_mut().zip(improvements.row(x)) {
                    *rate = apply_improvement(*rate, z);
                }
                scratch.copy_from_slice(drawn);
                let (low, high) = central_interval(&mut scratch, outlook.level);
                intervals.lower[[x, h]] = low.min(rates[[x, h]]);
                intervals.upper[[x, h]] = high.max(rates[[x, h]]);
            }
        }
        Ok(intervals)
    }

    /// Turns a path of improvements into rates.
    fn compound(&self, mut path: Array2<f64>) -> Array2<f64> {
        for (row, mut rate) in path.rows_mut().into_iter().zip(self.last_rates()) {
            for cell in row {
                rate = apply_improvement(rate, *cell);
                *cell = rate;
            }
        }
        path
    }
}

fn count_clamped(improvements: &Array2<f64>) -> usize {
    improvements.iter().filter(|z| z.abs() > LARGEST).count()
}

impl Fitted for ImprovementFit {
    type Forecasts = Forecast;

    fn name(&self) -> String {
        self.options.model_name().into()
    }

    fn tables(&self) -> Vec<&Mortality> {
        vec![&self.data]
    }

    /// The mean is `a`, the components are `b1`, `b2` and so on, and their scores `k1`, `k2`.
    fn terms(&self) -> Result<Vec<Term>> {
        const DRAWN: [&str; 3] = ["Mean improvement", "First component", "Its score"];
        self.check()?;
        let pairs: Vec<_> = self
            .components
            .columns()
            .into_iter()
            .zip(self.scores.rows())
            .collect();
        let mut terms = bilinear_terms(&self.data, self.mean.view(), &pairs);
        for (i, term) in terms.iter_mut().enumerate() {
            term.title = DRAWN.get(i).map(ToString::to_string);
        }
        Ok(terms)
    }

    fn forecast(&self, outlook: Outlook) -> Result<Forecast> {
        ImprovementFit::forecast(self, outlook)
    }

    fn estimates(&self) -> Result<Value> {
        self.check()?;
        let orders: Vec<_> = self.models.iter().map(ArimaFit::order).collect();
        Ok(json!({
            "mean": self.mean.to_vec(),
            "components": rows_of(self.components.t()),
            "scores": rows_of(self.scores.view()),
            "bandwidth": self.bandwidth,
            "orders": orders,
        }))
    }
}
