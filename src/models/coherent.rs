//! Li and Lee's coherent model: log m(i, x, t) = a(i, x) + B(x) K(t) + b(i, x) k(i, t).
//!
//! The common index K is a random walk with drift. Each population's own index k is a stationary
//! autoregression, so the ratios between populations settle instead of growing without end.

use super::lee_carter::{Component, JumpOff, decompose};
use crate::data::{Mortality, Zeros};
use crate::forecast::{Forecast, Forecaster, LogNormal, Outlook};
use crate::numeric::linalg::{centre_rows, outer, row_means};
use crate::numeric::random::Stream;
use crate::series::{Arima, ArimaFit, IndexFit, IndexModel};
use crate::{Error, Result, limits};
use ndarray::{Array1, Array2, Axis};
use serde::{Deserialize, Serialize};

const NAME: &str = "li-lee";

/// Options for the Li-Lee model.
///
/// ```
/// use graunt::prelude::*;
/// let denmark = graunt::read::bundled("denmark")?.map(&|table| table.abridge(95))?;
/// let fit = LiLee::new().fit(denmark.tables())?;
/// assert_eq!(fit.forecast(Outlook::new(20))?.len(), 2);
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LiLee {
    zeros: Zeros,
    jump_off: JumpOff,
    companions: Vec<Mortality>,
}

impl LiLee {
    /// From the fitted rates; zeros are refused.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets what is done with zero and missing rates.
    pub fn zeros(self, zeros: Zeros) -> Self {
        Self { zeros, ..self }
    }

    /// Sets the rates that a forecast starts from.
    pub fn jump_off(self, jump_off: JumpOff) -> Self {
        Self { jump_off, ..self }
    }

    /// The group, for use as a [`Forecaster`] of any one member. The others are cut to that one's
    /// years before the fit, so a backtest's future can't reach it through them.
    pub fn alongside(self, group: &[Mortality]) -> Self {
        Self {
            companions: group.to_vec(),
            ..self
        }
    }

    /// Fits two or more tables with the same ages and periods. The common factor comes from their
    /// pooled counts, or from their mean log rates if any lacks exposures.
    pub fn fit(&self, group: &[Mortality]) -> Result<LiLeeFit> {
        let [first, _, ..] = group else {
            return Err(Error::data(
                NAME,
                "it needs two or more populations or sexes",
                "Give both sexes, or several populations",
            ));
        };
        if let Some(odd) = group
            .iter()
            .find(|table| table.ages() != first.ages() || table.periods() != first.periods())
        {
            return Err(odd.error(
                format!("its ages or years differ from those of {}", first.name()),
                "Select the same ones in each (--years, --max-age)",
            ));
        }
        let tables = group
            .iter()
            .map(|table| {
                table
                    .check_series(4)
                    .and_then(|()| table.fill_zeros(self.zeros))
            })
            .collect::<Result<Vec<_>>>()?;
        let common = decompose(&centre_rows(pooled_log_rates(&tables).view()), 1)?.remove(0);
        let trend = outer(&common.b, &common.k.to_vec());
        let member = |data: Mortality| {
            let logs = data.rates().mapv(f64::ln);
            let own = decompose(&(centre_rows(logs.view()) - &trend), 1)?.remove(0);
            let index = Arima::new(1, 0, 0)
                .fit(&own.k.to_vec())
                .map_err(|error| error.within(data.name()))?;
            Ok(Member {
                a: row_means(logs.view()),
                own,
                index,
                data,
            })
        };
        let members = tables.into_iter().map(member).collect::<Result<_>>()?;
        Ok(LiLeeFit {
            index: IndexFit::new(IndexModel::RandomWalk, &common.k.to_vec())?,
            common,
            members,
            jump_off: self.jump_off,
        })
    }
}

fn pooled_log_rates(tables: &[Mortality]) -> Array2<f64> {
    let counted = tables.iter().all(|table| table.exposure().is_some());
    Array2::from_shape_fn(tables[0].rates().dim(), |cell| {
        let weighted = tables
            .iter()
            .filter_map(|table| table.exposure().map(|e| (e[cell], table.rates()[cell])))
            .filter(|(e, _)| *e > 0.0);
        match weighted.fold((0.0, 0.0), |(deaths, exposure), (e, rate)| {
            (deaths + e * rate, exposure + e)
        }) {
            (deaths, exposure) if counted && exposure > 0.0 => f64::ln(deaths / exposure),
            _ => {
                tables
                    .iter()
                    .map(|table| table.rates()[cell].ln())
                    .sum::<f64>()
                    / tables.len() as f64
            }
        }
    })
}

impl Forecaster for LiLee {
    fn name(&self) -> String {
        NAME.into()
    }

    fn forecast(&self, data: &Mortality, outlook: Outlook) -> Result<Forecast> {
        let others = self
            .companions
            .iter()
            .filter(|other| other.name() != data.name());
        let cut = others.map(|other| other.select_years(data.first_year(), data.last_year()));
        self.fit(
            &[Ok(data.clone())]
                .into_iter()
                .chain(cut)
                .collect::<Result<Vec<_>>>()?,
        )?
        .forecast_member(0, outlook)
    }
}

/// One population's part of a [`LiLeeFit`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Member {
    /// The table that was fitted.
    pub data: Mortality,
    /// Its mean log rates.
    pub a: Array1<f64>,
    /// Its own component.
    pub own: Component,
    /// The autoregression of that component's index.
    pub index: ArimaFit,
}

/// A fitted Li-Lee model.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LiLeeFit {
    common: Component,
    index: IndexFit,
    members: Vec<Member>,
    jump_off: JumpOff,
}

impl LiLeeFit {
    /// B and K.
    pub fn common(&self) -> &Component {
        &self.common
    }

    /// The populations, in the order given.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// A forecast for each member. Paths with the same number share one path of K.
    pub fn forecast(&self, outlook: Outlook) -> Result<Vec<Forecast>> {
        limits::check_cells(
            "the paths",
            &[
                self.members.len(),
                outlook.paths,
                outlook.horizon,
                self.common.b.len(),
            ],
        )?;
        (0..self.members.len())
            .map(|i| self.forecast_member(i, outlook))
            .collect()
    }

    fn forecast_member(&self, i: usize, outlook: Outlook) -> Result<Forecast> {
        let (
            Member {
                data,
                a,
                own,
                index,
            },
            common,
            horizon,
        ) = (&self.members[i], &self.common, outlook.horizon);
        outlook.check(data)?;
        let last = own.k.len() - 1;
        let base = match self.jump_off {
            JumpOff::Fitted => a.clone(),
            JumpOff::Observed => {
                data.rates().column(last).mapv(f64::ln)
                    - &common.b * common.k[last]
                    - &own.b * own.k[last]
            }
        };
        let logs = |shared: &[f64], private: &[f64]| {
            outer(&common.b, shared) + outer(&own.b, private) + base.view().insert_axis(Axis(1))
        };
        let (shared, private) = (self.index.forecast(horizon)?, index.forecast(horizon)?);
        let variance =
            outer(&common.b.pow2(), &shared.variance) + outer(&own.b.pow2(), &private.variance);
        Forecast::log_normal(
            NAME,
            data,
            outlook,
            LogNormal::new(data, logs(&shared.mean, &private.mean), variance),
            &|stream| {
                let shared = self.index.path(horizon, stream);
                *stream = Stream::new(stream.seed(), i);
                logs(&shared, &index.path(horizon, stream))
            },
        )
    }
}

impl crate::stored::Stored for LiLeeFit {
    const KIND: &'static str = "li-lee";

    fn validate(&self) -> crate::Result<()> {
        Ok(())
    }
}
