//! A fitted Lee-Carter model and its forecasts.

use super::{JumpOff, LeeCarter};
use crate::Result;
use crate::data::Mortality;
use crate::forecast::{Forecast, LogNormal, Outlook};
use crate::numeric::linalg::outer;
use crate::series::{IndexFit, SeriesForecast};
use ndarray::{Array1, Array2, Axis};
use serde::{Deserialize, Serialize};

/// One age pattern with its index.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Component {
    /// The loading of each age.
    pub b: Array1<f64>,
    /// The index of each period.
    pub k: Array1<f64>,
    /// Its share of the centred log rates' sum of squares, before any adjustment.
    pub share: f64,
}

/// A fitted Lee-Carter model. As in R, an adjusted index is not centred again, so `a` stays the
/// mean log rate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LeeCarterFit {
    options: LeeCarter,
    data: Mortality,
    a: Array1<f64>,
    components: Vec<Component>,
    indices: Vec<IndexFit>,
}

impl LeeCarterFit {
    pub(super) fn new(
        options: LeeCarter,
        data: Mortality,
        a: Array1<f64>,
        components: Vec<Component>,
    ) -> Result<Self> {
        let indices = components
            .iter()
            .map(|c| IndexFit::new(options.index_model, &c.k.to_vec()))
            .collect::<Result<_>>()?;
        Ok(Self {
            options,
            data,
            a,
            components,
            indices,
        })
    }

    /// The mean log rate of each age.
    pub fn a(&self) -> &Array1<f64> {
        &self.a
    }

    /// The first component's loadings, which sum to 1.
    pub fn b(&self) -> &Array1<f64> {
        &self.components[0].b
    }

    /// The first component's index.
    pub fn k(&self) -> &Array1<f64> {
        &self.components[0].k
    }

    /// Every component.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// The table that was fitted. Its notes record any zeros filled.
    pub fn data(&self) -> &Mortality {
        &self.data
    }

    /// The fitted rates.
    pub fn fitted(&self) -> Mortality {
        self.data.with_rates(self.fitted_logs().mapv_into(f64::exp))
    }

    /// Observed less fitted log rates.
    pub fn residuals(&self) -> Array2<f64> {
        self.data.rates().mapv(f64::ln) - self.fitted_logs()
    }

    /// The first index's forecast.
    pub fn forecast_index(&self, horizon: usize) -> Result<SeriesForecast> {
        self.indices[0].forecast(horizon)
    }

    /// Forecasts the rates. The intervals carry the indices' uncertainty, not that of `a` and `b`.
    pub fn forecast(&self, outlook: Outlook) -> Result<Forecast> {
        outlook.check(&self.data)?;
        let (horizon, last) = (outlook.horizon, self.data.periods().len() - 1);
        let mut base = self.a.clone();
        if self.options.jump_off == JumpOff::Observed {
            base += &self.residuals().column(last);
        }
        let base = Array2::zeros((base.len(), horizon)) + base.insert_axis(Axis(1));
        let (mut mean, mut variance) = (base.clone(), Array2::zeros(base.dim()));
        for (component, index) in self.components.iter().zip(&self.indices) {
            let ahead = index.forecast(horizon)?;
            mean += &outer(&component.b, &ahead.mean);
            variance += &outer(&component.b.pow2(), &ahead.variance);
        }
        Forecast::log_normal(
            &self.options.label(),
            &self.data,
            outlook,
            LogNormal::new(&self.data, mean, variance),
            &|stream| {
                self.components
                    .iter()
                    .zip(&self.indices)
                    .fold(base.clone(), |sum, (c, index)| {
                        sum + outer(&c.b, &index.path(horizon, stream))
                    })
            },
        )
    }

    fn fitted_logs(&self) -> Array2<f64> {
        Array2::from_shape_fn(self.data.rates().dim(), |(x, t)| {
            self.a[x] + self.components.iter().map(|c| c.b[x] * c.k[t]).sum::<f64>()
        })
    }
}

impl crate::stored::Stored for LeeCarterFit {
    const KIND: &'static str = "lee-carter";

    fn validate(&self) -> crate::Result<()> {
        Ok(())
    }
}
