//! The counts, their weights, and their likelihood.

use super::{CountModel, Deaths, Kind};
use crate::data::Mortality;
use crate::message::abbreviated;
use crate::numeric::summary::{logistic, logit, mean};
use crate::{Error, Result};
use ndarray::{Array2, Zip};
use statrs::function::gamma::ln_gamma;

/// Cells that take no part have zero weight, deaths and size.
#[derive(Clone)]
pub(super) struct Problem {
    pub(super) kind: Kind,
    pub(super) law: Deaths,
    /// Whether the cohort term's trend is held at zero as a restriction, not a mere convention.
    pub(super) holds_trend: bool,
    pub(super) ages: Vec<f64>,
    pub(super) deaths: Array2<f64>,
    /// Person-years, or for binomial deaths the number at the start of the year.
    pub(super) size: Array2<f64>,
    pub(super) weight: Array2<f64>,
    pub(super) notes: Vec<String>,
}

/// Cohorts count from the oldest.
pub(super) fn cohort(ages: usize, x: usize, t: usize) -> usize {
    t + ages - 1 - x
}

impl Deaths {
    /// The rate or probability.
    pub(super) fn chance(self, link: f64) -> f64 {
        if self == Self::Poisson {
            link.exp()
        } else {
            logistic(link)
        }
    }

    pub(super) fn link(self, chance: f64) -> f64 {
        if self == Self::Poisson {
            chance.ln()
        } else {
            logit(chance)
        }
    }

    /// The log of the central rate, and its slope in the link.
    pub(super) fn log_rate(self, link: f64) -> (f64, f64) {
        if self == Self::Poisson {
            return (link, 1.0);
        }
        let q = logistic(link);
        ((q / (1.0 - q / 2.0)).ln(), (1.0 - q) / (1.0 - q / 2.0))
    }

    pub(super) fn unit_deviance(self, deaths: f64, size: f64, expected: f64) -> f64 {
        let term = |seen: f64, expected: f64| {
            if seen > 0.0 {
                seen * (seen / expected).ln()
            } else {
                0.0
            }
        };
        2.0 * (term(deaths, expected)
            + if self == Self::Poisson {
                expected - deaths
            } else {
                term(size - deaths, size - expected)
            })
    }
}

impl Problem {
    pub(super) fn new(model: &CountModel, data: &Mortality) -> Result<Self> {
        data.check_series(3)?;
        let (deaths, exposure) = data.counts()?;
        let (ages, periods) = deaths.dim();
        let mut weight = model
            .weights
            .clone()
            .unwrap_or_else(|| Array2::ones((ages, periods)));
        if weight.dim() != (ages, periods) || weight.iter().any(|w| !w.is_finite() || *w < 0.0) {
            return Err(Error::setting(
                "The weights",
                format!("this {:?} matrix", weight.dim()),
                format!("Give {ages} ages by {periods} periods, finite and not negative"),
            ));
        }
        let square = data
            .ages()
            .iter()
            .all(|age| age.width.is_none_or(|width| width as i32 == data.step()));
        if !square && (model.kind.has_cohort() || model.clip_cohorts > 0) {
            return Err(data.error(
                "cohorts can't be followed, as its age groups and periods differ in length",
                "Use single ages and years, or a model without cohorts",
            ));
        }
        let kept = model.clip_cohorts..(ages + periods - 1).saturating_sub(model.clip_cohorts);
        for ((x, t), w) in weight.indexed_iter_mut() {
            *w *= f64::from(
                !data.rates()[[x, t]].is_nan()
                    && !deaths[[x, t]].is_nan()
                    && exposure[[x, t]] > 0.0
                    && kept.contains(&cohort(ages, x, t)),
            );
        }
        let mut size = exposure.clone();
        if model.deaths == Deaths::Binomial {
            if let Some(cells) = data
                .with_rates(data.rates() * &weight.mapv(|w| f64::from(w > 0.0)))
                .cells_where(|rate| rate > 2.0)
            {
                return Err(data.error(
                    format!("deaths exceed those alive at {cells}"),
                    "Pool or drop the top ages, or use Poisson deaths",
                ));
            }
            size.scaled_add(0.5, deaths);
        }
        let used = |values: &Array2<f64>| {
            Zip::from(values)
                .and(&weight)
                .map_collect(|&value, &w| if w > 0.0 { value } else { 0.0 })
        };
        let ages = data.ages().iter().map(|age| age.middle()).collect();
        let mut problem = Self {
            kind: model.kind,
            law: model.deaths,
            holds_trend: model.trendless_cohorts && model.kind == Kind::RenshawHaberman,
            ages,
            deaths: used(deaths),
            size: used(&size),
            weight,
            notes: Vec::new(),
        };
        problem.drop_deathless();
        problem.check_identified(data)?;
        Ok(problem)
    }

    /// A cohort or year with no deaths would send its parameter to minus infinity.
    pub(super) fn drop_deathless(&mut self) {
        let (ages, periods) = self.deaths.dim();
        let (mut by_cohort, mut by_period) = (vec![0.0; ages + periods - 1], vec![0.0; periods]);
        for ((x, t), deaths) in self.deaths.indexed_iter() {
            by_cohort[cohort(ages, x, t)] += deaths;
            by_period[t] += deaths;
        }
        let mut dropped = 0;
        for ((x, t), weight) in self.weight.indexed_iter_mut() {
            if *weight > 0.0
                && (by_period[t] == 0.0
                    || (self.kind.has_cohort() && by_cohort[cohort(ages, x, t)] == 0.0))
            {
                (*weight, self.size[[x, t]], dropped) = (0.0, 0.0, dropped + 1);
            }
        }
        self.notes.extend((dropped > 0).then(|| {
            format!("{dropped} cell(s) in cohorts or years with no deaths were given no weight.")
        }));
    }

    fn check_identified(&mut self, data: &Mortality) -> Result<()> {
        let (periods, cohorts) = self.active();
        let count = |active: &[bool]| active.iter().filter(|&&on| on).count();
        let too_small = count(&periods) < 3
            || self.ages.len() < self.kind.terms() + usize::from(self.kind.has_cohort())
            || (self.kind.has_cohort() && count(&cohorts) < 6);
        if too_small || self.cells() < self.free_parameters() {
            return Err(data.error(
                format!(
                    "its {} weighted cells are too few for this model",
                    self.cells()
                ),
                "Use more ages and years, or clip fewer cohorts",
            ));
        }
        let barren = data
            .ages()
            .iter()
            .zip(self.deaths.rows())
            .filter(|(_, deaths)| self.kind.has_level() && deaths.sum() == 0.0);
        let barren = abbreviated(barren.map(|(age, _)| age), 4);
        if !barren.is_empty() {
            return Err(data.error(
                format!("there are no deaths in any weighted year at age {barren}"),
                "Pool or drop those ages (--max-age, --ages)",
            ));
        }
        let idle = abbreviated(
            data.periods()
                .iter()
                .zip(&periods)
                .filter(|(_, on)| !**on)
                .map(|(period, _)| period),
            6,
        );
        self.notes.extend((!idle.is_empty()).then(|| {
            format!("No weighted data in {idle}: the period terms there are interpolated.")
        }));
        Ok(())
    }

    /// Which periods, and which cohorts, have a weighted cell.
    pub(super) fn active(&self) -> (Vec<bool>, Vec<bool>) {
        let (ages, periods) = self.weight.dim();
        let (mut by_period, mut by_cohort) =
            (vec![false; periods], vec![false; ages + periods - 1]);
        for ((x, t), _) in self.weight.indexed_iter().filter(|(_, w)| **w > 0.0) {
            (by_period[t], by_cohort[cohort(ages, x, t)]) = (true, true);
        }
        (by_period, by_cohort)
    }

    /// Each weighted cohort's distance from their middle, and zero for the rest.
    pub(super) fn cohort_times(&self) -> Vec<f64> {
        let active = self.active().1;
        let middle = mean(
            &(0..active.len())
                .filter(|&c| active[c])
                .map(|c| c as f64)
                .collect::<Vec<_>>(),
        );
        (0..active.len())
            .map(|c| if active[c] { c as f64 - middle } else { 0.0 })
            .collect()
    }

    pub(super) fn cells(&self) -> usize {
        self.weight.iter().filter(|&&w| w > 0.0).count()
    }

    /// Parameters less constraints.
    pub(super) fn free_parameters(&self) -> usize {
        let (kind, (periods, cohorts)) = (self.kind, self.active());
        let [periods, cohorts] =
            [periods, cohorts].map(|active| active.iter().filter(|&&on| on).count());
        let [level, loading, cohort] =
            [kind.has_level(), kind.has_free_loading(), kind.has_cohort()].map(usize::from);
        let all = (level + loading) * self.ages.len() + kind.terms() * periods + cohort * cohorts;
        all.saturating_sub(
            level * kind.terms()
                + loading
                + kind.cohort_constraints()
                + usize::from(self.holds_trend),
        )
    }

    pub(super) fn expected(&self, links: &Array2<f64>) -> Array2<f64> {
        Zip::from(links)
            .and(&self.size)
            .map_collect(|&link, &size| {
                if size > 0.0 {
                    size * self.law.chance(link)
                } else {
                    0.0
                }
            })
    }

    pub(super) fn deviance(&self, expected: &Array2<f64>) -> f64 {
        Zip::from(&self.weight)
            .and(&self.deaths)
            .and(&self.size)
            .and(expected)
            .fold(0.0, |sum, w, &d, &n, &e| {
                sum + w * self.law.unit_deviance(d, n, e)
            })
    }

    /// The log-likelihood of a perfect fit. Gamma functions allow for fractional counts.
    pub(super) fn saturated_log_likelihood(&self) -> f64 {
        let part = |count: f64| {
            if count > 0.0 {
                count * count.ln() - count - ln_gamma(count + 1.0)
            } else {
                0.0
            }
        };
        Zip::from(&self.weight)
            .and(&self.deaths)
            .and(&self.size)
            .fold(0.0, |sum, w, &d, &n| {
                sum + w
                    * (part(d)
                        + if self.law == Deaths::Poisson {
                            0.0
                        } else {
                            part(n - d) - part(n)
                        })
            })
    }
}
