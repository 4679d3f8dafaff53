//! Models for death counts, all on one engine: link(x, t) = a(x) + Σ b(i, x) k(i, t) + g(t - x).

mod bootstrap;
mod fitted;
mod newton;
mod parameters;
mod problem;
mod projection;
mod starts;

pub use bootstrap::CountBootstrap;
pub use fitted::CountFit;
pub use parameters::Parameters;

use crate::Result;
use crate::data::Mortality;
use ndarray::Array2;
use problem::Problem;
use serde::{Deserialize, Serialize};

/// The law of the deaths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Deaths {
    /// Poisson on the person-years, with a log link to the rate.
    #[default]
    Poisson,
    /// Binomial on the person-years plus half the deaths, with a logit link to the probability.
    Binomial,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Kind {
    LeeCarter,
    Cbd,
    Apc,
    M7,
    Plat,
    RenshawHaberman,
}

impl Kind {
    fn has_level(self) -> bool {
        !matches!(self, Self::Cbd | Self::M7)
    }

    fn has_free_loading(self) -> bool {
        matches!(self, Self::LeeCarter | Self::RenshawHaberman)
    }

    fn terms(self) -> usize {
        match self {
            Self::LeeCarter | Self::Apc | Self::RenshawHaberman => 1,
            Self::Cbd => 2,
            Self::M7 | Self::Plat => 3,
        }
    }

    /// How many powers of the birth year the other terms can absorb; zero with no cohort term.
    fn cohort_constraints(self) -> usize {
        match self {
            Self::LeeCarter | Self::Cbd => 0,
            Self::RenshawHaberman => 1,
            Self::Apc => 2,
            Self::M7 | Self::Plat => 3,
        }
    }

    fn has_cohort(self) -> bool {
        self.cohort_constraints() > 0
    }

    /// Ages by terms: the fixed loadings, or an even start for a free one.
    fn loadings(self, ages: &[f64]) -> Array2<f64> {
        let centre = crate::numeric::summary::mean(ages);
        let spread = ages.iter().map(|age| (age - centre).powi(2)).sum::<f64>() / ages.len() as f64;
        Array2::from_shape_fn((ages.len(), self.terms()), |(x, i)| {
            match (self, i, ages[x] - centre) {
                (Self::LeeCarter | Self::RenshawHaberman, ..) => 1.0 / ages.len() as f64,
                (_, 0, _) => 1.0,
                (Self::Plat, 1, gap) => -gap,
                (Self::Plat, _, gap) => (-gap).max(0.0),
                (_, 1, gap) => gap,
                (.., gap) => gap * gap - spread,
            }
        })
    }
}

/// Options for a count model. Zero and missing cells need no treatment.
///
/// ```
/// use graunt::prelude::*;
/// let men = graunt::read::bundled("denmark")?.table("DNK", Sex::Male)?.select_ages(55, 89)?;
/// let (plain, cohort) = (CountModel::cbd().fit(&men)?, CountModel::m7().fit(&men)?);
/// assert!(cohort.converged && cohort.deviance < plain.deviance);
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CountModel {
    kind: Kind,
    deaths: Deaths,
    clip_cohorts: usize,
    weights: Option<Array2<f64>>,
    trendless_cohorts: bool,
}

impl CountModel {
    fn of(kind: Kind) -> Self {
        Self {
            kind,
            deaths: Deaths::Poisson,
            clip_cohorts: 0,
            weights: None,
            trendless_cohorts: false,
        }
    }

    /// a(x) + b(x) k(t), with Σb = 1 and Σk = 0.
    pub fn lee_carter() -> Self {
        Self::of(Kind::LeeCarter)
    }

    /// Cairns-Blake-Dowd: k₁(t) + (x - x̄) k₂(t).
    pub fn cbd() -> Self {
        Self::of(Kind::Cbd)
    }

    /// Age-period-cohort: a(x) + k(t) + g(t - x), with Σk = 0 and no level or trend in g.
    pub fn apc() -> Self {
        Self::of(Kind::Apc)
    }

    /// CBD with a centred quadratic in age and a cohort term that has no quadratic trend.
    pub fn m7() -> Self {
        Self::of(Kind::M7)
    }

    /// a(x) + k₁(t) + (x̄ - x) k₂(t) + (x̄ - x)⁺ k₃(t) + g(t - x), with each Σk = 0 and no quadratic
    /// trend in g.
    pub fn plat() -> Self {
        Self::of(Kind::Plat)
    }

    /// a(x) + b(x) k(t) + g(t - x), with Σb = 1, Σk = 0 and Σg = 0.
    pub fn renshaw_haberman() -> Self {
        Self::of(Kind::RenshawHaberman)
    }

    /// Sets the law of the deaths, and with it the link.
    pub fn deaths(self, deaths: Deaths) -> Self {
        Self { deaths, ..self }
    }

    /// Gives no weight to this many of the oldest, and of the youngest, cohorts.
    pub fn clip_cohorts(self, clip_cohorts: usize) -> Self {
        Self {
            clip_cohorts,
            ..self
        }
    }

    /// Weights each cell's log-likelihood: ages by periods, none negative.
    pub fn weights(self, weights: Array2<f64>) -> Self {
        Self {
            weights: Some(weights),
            ..self
        }
    }

    /// Allows no linear trend in Renshaw-Haberman's cohort term, which the other models never have.
    /// It costs one parameter and some fit. Without it, the period and cohort terms often have
    /// large opposed trends that cancel in the data and not in a forecast.
    pub fn trendless_cohorts(self, trendless_cohorts: bool) -> Self {
        Self {
            trendless_cohorts,
            ..self
        }
    }

    /// Fits by maximum likelihood. Check [`CountFit::converged`].
    pub fn fit(&self, data: &Mortality) -> Result<CountFit> {
        let problem = Problem::new(self, data)?;
        let solution = starts::solve(&problem).map_err(|error| error.within(data.name()))?;
        Ok(CountFit::new(self, data, &problem, solution))
    }

    fn label(&self) -> String {
        let name = match (self.kind, self.deaths) {
            (Kind::LeeCarter, Deaths::Poisson) => "poisson-lee-carter",
            (Kind::LeeCarter, Deaths::Binomial) => "binomial-lee-carter",
            (Kind::Cbd, _) => "cbd",
            (Kind::Apc, _) => "apc",
            (Kind::M7, _) => "m7",
            (Kind::Plat, _) => "plat",
            (Kind::RenshawHaberman, _) => "renshaw-haberman",
        };
        name.into()
    }
}

super::forecast_by_fitting!(CountModel);
