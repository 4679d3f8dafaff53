//! Direct standardisation.

use super::alignment::SharedAges;
use super::gamma;
use super::standard::Standard;
use crate::data::{Mortality, Period, Sex};
use crate::integrity::Parts;
use crate::message::{Carried, Message, Noted};
use crate::{Result, limits};
use ndarray::{Array1, Array2, Axis};
use serde::{Deserialize, Serialize};

/// Directly standardised death rates, per person-year, period by period.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StandardisedRates {
    /// The population.
    pub population: String,
    /// The sex.
    pub sex: Sex,
    /// The standard's name.
    pub standard: String,
    /// The periods.
    pub periods: Vec<Period>,
    /// The standardised rate in each.
    pub rates: Vec<f64>,
    /// All deaths over all exposure in each, if there are counts.
    pub crude: Option<Vec<f64>>,
    /// The standardised rates' lower and upper bounds, if there are counts.
    pub interval: Option<(Vec<f64>, Vec<f64>)>,
    /// The intervals' level, per cent.
    pub level: f64,
    #[serde(default, skip_serializing_if = "Carried::is_empty")]
    messages: Carried,
}

impl Standard {
    /// The death rate that this population would have at a table's rates, in each period, with an
    /// interval at `level` per cent if the table has counts.
    ///
    /// ```text
    /// rate = Σ w(x) m(x)          variance = Σ w(x)² D(x) / E(x)²
    /// ```
    ///
    /// Here w is the standard's share in age group x, m the rate, D the deaths and E the exposure.
    /// The interval is Fay and Feuer's, from a gamma law, and errs on the wide side.
    ///
    /// Both are first pooled into the finest groups that they share. A table of only some ages,
    /// such as 0-74, takes the standard's shares within them. Notes say when either changes the
    /// standard, since only rates on the same groups can be compared.
    ///
    /// ```
    /// use graunt::prelude::*;
    /// let men = graunt::read::bundled("denmark")?.table("DNK", Sex::Male)?;
    /// let european = Standard::european_2013().standardise(&men, 95.0)?;
    /// assert!(european.rates[38] < 0.7 * european.rates[0]);
    /// # Ok::<(), graunt::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the table's ages begin or end inside one of the standard's groups, or have no weight in
    /// it; if a group has no rate in some period; or if the level is not a percentage.
    ///
    /// # References
    /// Fay and Feuer (1997). Confidence intervals for directly standardized rates: a method based
    /// on the gamma distribution. *Statistics in Medicine* 16.
    pub fn standardise(&self, data: &Mortality, level: f64) -> Result<StandardisedRates> {
        limits::check_level(level)?;
        let mut shared = SharedAges::of(data, self.ages(), self.name())?;
        let pooled = shared.pool(data)?;
        let weights = self.weights_in(&mut shared, data)?;
        // A group with no weight needs no rate.
        let rows: Vec<usize> = (0..weights.len()).filter(|&x| weights[x] > 0.0).collect();
        let weights = weights.select(Axis(0), &rows).insert_axis(Axis(1));
        let rates = pooled.rates().select(Axis(0), &rows);
        if let Some(((x, t), _)) = rates.indexed_iter().find(|(_, rate)| rate.is_nan()) {
            let (age, period) = (shared.groups[rows[x]], data.periods()[t]);
            return Err(data.error(
                format!("it has no rate at age {age}{}", period.when()),
                "Pool the oldest ages with `pool_top`, or choose other ages or years with \
                 `select_ages` or `select_years`",
            ));
        }
        let parts = &weights * &rates;
        let (mut crude, mut interval) = (None, None);
        if let Some(exposure) = pooled.exposure() {
            crude = Some(crude_rates(pooled.rates(), exposure));
            let per_death = &weights / &exposure.select(Axis(0), &rows);
            if per_death.iter().all(|weight| weight.is_finite()) {
                interval = Some(intervals(&parts, &per_death, level));
            }
        }
        if interval.is_none() {
            shared.messages.push(Message::note(
                "A standardised rate has no interval without deaths and exposures at every age.",
            ));
        }
        Ok(StandardisedRates {
            population: data.population_with_basis(),
            sex: data.sex(),
            standard: self.name().into(),
            periods: data.periods().to_vec(),
            rates: parts.sum_axis(Axis(0)).to_vec(),
            crude,
            interval,
            level,
            messages: Carried::new(shared.messages),
        })
    }

    /// The shares of the shared groups, with notes on how they differ from the standard's own.
    fn weights_in(&self, shared: &mut SharedAges, data: &Mortality) -> Result<Array1<f64>> {
        let mut weights = Array1::<f64>::zeros(shared.groups.len());
        let mut used = 0;
        for (&age, weight) in self.ages().iter().zip(self.weights()) {
            if let Some(group) = shared.holding(age) {
                weights[group] += weight;
                used += 1;
            }
        }
        let (name, total) = (self.name(), weights.sum());
        if total == 0.0 {
            let problem = format!("{name} has nobody at its ages");
            return Err(data.error(problem, "Choose another standard"));
        }
        let (first, last) = (shared.groups[0], shared.groups[weights.len() - 1]);
        if used < self.ages().len() {
            let note = format!("Only the ages from {first} to {last} of {name} are used.");
            shared.messages.push(Message::note(note));
        }
        if used > weights.len() {
            shared.messages.push(Message::note(format!(
                "The data's age groups are wider than those of {name}, which were pooled into {}, \
                 the last {last}.",
                weights.len()
            )));
        }
        Ok(weights / total)
    }
}

/// Each period's deaths over its exposure, in the cells that have both.
fn crude_rates(rates: &Array2<f64>, exposure: &Array2<f64>) -> Vec<f64> {
    let deaths = rates * exposure;
    let mut crude = Vec::new();
    for (deaths, exposure) in deaths.columns().into_iter().zip(exposure.columns()) {
        let known = || deaths.iter().zip(exposure).filter(|(d, _)| !d.is_nan());
        crude.push(known().map(|(d, _)| d).sum::<f64>() / known().map(|(_, e)| e).sum::<f64>());
    }
    crude
}

/// `parts` has w m, and `per_death` has w / E, by age and period.
fn intervals(parts: &Array2<f64>, per_death: &Array2<f64>, level: f64) -> (Vec<f64>, Vec<f64>) {
    let columns = parts.columns().into_iter().zip(per_death.columns());
    let bounds = columns.map(|(parts, per_death)| {
        let largest = per_death.iter().copied().fold(0.0, f64::max);
        gamma::interval(parts.sum(), (&parts * &per_death).sum(), largest, level)
    });
    bounds.unzip()
}

impl StandardisedRates {
    /// Checks that each list has a number for each period.
    pub(crate) fn check(&self) -> Result<()> {
        let bounds = self
            .interval
            .iter()
            .flat_map(|(lower, upper)| [lower, upper]);
        for rates in [&self.rates].into_iter().chain(&self.crude).chain(bounds) {
            let parts = Parts::of("the standardised rates");
            parts.shape("list of rates", &[rates.len()], &[self.periods.len()])?;
        }
        Ok(())
    }
}

impl Noted for StandardisedRates {
    fn messages(&self) -> Vec<Message> {
        self.messages.to_vec()
    }
}
