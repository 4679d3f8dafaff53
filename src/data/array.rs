//! The panel as one array: population by period by sex by age.

use super::label_checks::{check_each_label, first_overlap};
use super::labels::{AgeGroup, Period, Sex};
use super::mortality::Mortality;
use super::panel::{POPULATIONS_NAMED, Panel};
use crate::integrity::Parts;
use crate::message::{Carried, Message, Noted, abbreviated};
use crate::numeric::nullable;
use crate::{Error, Result, limits};
use ndarray::{ArrayD, s};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// Log rates by population, period, sex and age, with their labels. It repeats its panel's
/// messages.
///
/// Its parts fit together while `values` has one axis for each list of labels and of the same
/// length, no list is empty, each age and period is one that a table could have, and no value is
/// infinite.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PanelArray {
    /// The first mode's labels.
    pub populations: Vec<String>,
    /// The second mode's labels.
    pub periods: Vec<Period>,
    /// The third mode's labels.
    pub sexes: Vec<Sex>,
    /// The fourth mode's labels.
    pub ages: Vec<AgeGroup>,
    /// The log rates; NaN where missing.
    #[serde(with = "nullable")]
    pub values: ArrayD<f64>,
    #[serde(default, skip_serializing_if = "Carried::is_empty")]
    messages: Carried,
}

impl PanelArray {
    /// The names of the four modes.
    pub const MODES: [&'static str; 4] = ["population", "period", "sex", "age"];

    /// One mode's labels as text; empty for a mode beyond the fourth.
    pub fn labels(&self, mode: usize) -> Vec<String> {
        fn texts<T: ToString>(labels: &[T]) -> Vec<String> {
            labels.iter().map(T::to_string).collect()
        }
        match mode {
            0 => self.populations.clone(),
            1 => texts(&self.periods),
            2 => texts(&self.sexes),
            3 => texts(&self.ages),
            _ => Vec::new(),
        }
    }

    /// A population's position on the first mode.
    ///
    /// # Errors
    /// If no population has exactly this name, or the array's parts don't fit together.
    pub fn position(&self, population: &str) -> Result<usize> {
        self.check()?;
        let position = self.populations.iter().position(|name| name == population);
        position.ok_or_else(|| {
            let choice = abbreviated(&self.populations, POPULATIONS_NAMED);
            Error::data(
                population,
                "it is not in the array",
                format!("Choose one of {choice}"),
            )
        })
    }

    /// The array with one population's periods that start from `first` to `last` made missing.
    ///
    /// # Errors
    /// As [`Self::position`].
    pub fn hide(&self, population: &str, first: i32, last: i32) -> Result<Self> {
        let place = self.position(population)?;
        let mut hidden = self.clone();
        for (t, period) in self.periods.iter().enumerate() {
            if (first..=last).contains(&period.start) {
                hidden.values.slice_mut(s![place, t, .., ..]).fill(f64::NAN);
            }
        }
        Ok(hidden)
    }

    /// Checks the labels, the shape and the values. Call it before using any public field.
    pub(crate) fn check(&self) -> Result<()> {
        const OWNER: &str = "the array";
        check_each_label(OWNER, &self.ages, &self.periods)?;
        let parts = Parts::of(OWNER);
        let shape = [
            self.populations.len(),
            self.periods.len(),
            self.sexes.len(),
            self.ages.len(),
        ];
        parts.shape("block of log rates", self.values.shape(), &shape)?;
        parts.require(!self.values.is_empty(), "it has no populations or no sexes")?;
        let present = self.values.iter().filter(|value| !value.is_nan());
        parts.finite("block of log rates", present)
    }
}

impl Noted for PanelArray {
    fn messages(&self) -> Vec<Message> {
        self.messages.to_vec()
    }
}

impl Panel {
    /// Lines the tables up as one array of log rates; periods that a table lacks are missing.
    /// Totals are left out when both sexes are there.
    ///
    /// # Errors
    /// If the tables differ in their ages or basis, their periods overlap, a rate is zero, or there
    /// would be more than [`limits::CELLS`] cells.
    pub fn log_array(&self) -> Result<PanelArray> {
        let populations = self.populations();
        let periods = self.every_period()?;
        let sexes = self.separate_sexes();
        let first = &self.tables()[0];
        let ages = first.ages().to_vec();
        let shape = [populations.len(), periods.len(), sexes.len(), ages.len()];
        limits::check_cells("the array", &shape)?;

        let mut values = ArrayD::from_elem(shape.as_slice(), f64::NAN);
        for table in self.tables() {
            let place = populations
                .iter()
                .position(|name| name == table.population());
            let sex = sexes.iter().position(|&sex| sex == table.sex());
            let (Some(place), Some(sex)) = (place, sex) else {
                continue; // A total that is left out.
            };
            check_lines_up(table, first)?;
            for (period, rates) in table.periods().iter().zip(table.rates().columns()) {
                let t = periods.partition_point(|other| other < period);
                for (x, rate) in rates.iter().enumerate() {
                    values[[place, t, sex, x]] = rate.ln();
                }
            }
        }
        Ok(PanelArray {
            populations,
            periods,
            sexes,
            ages,
            values,
            messages: Carried::new(self.messages()),
        })
    }

    /// The periods that any table has, in order.
    fn every_period(&self) -> Result<Vec<Period>> {
        let all = self.tables().iter().flat_map(Mortality::periods);
        let sorted: BTreeSet<Period> = all.copied().collect();
        let periods = Vec::from_iter(sorted);
        if let Some([earlier, later]) = first_overlap(&periods) {
            return Err(Error::data(
                "panel",
                format!("the periods {earlier} and {later} overlap"),
                "Select the years that the tables group alike",
            ));
        }
        Ok(periods)
    }

    /// The sexes that any table has, in order, less a total that would repeat the other two.
    fn separate_sexes(&self) -> Vec<Sex> {
        let mut sexes: BTreeSet<Sex> = self.tables().iter().map(Mortality::sex).collect();
        if sexes.contains(&Sex::Female) && sexes.contains(&Sex::Male) {
            sexes.remove(&Sex::Total);
        }
        Vec::from_iter(sexes)
    }
}

/// Checks that a table's log rates can go into one array with those of `first`.
fn check_lines_up(table: &Mortality, first: &Mortality) -> Result<()> {
    if table.ages() != first.ages() || table.basis() != first.basis() {
        return Err(table.error(
            format!("its ages or basis differ from those of {}", first.name()),
            "Group every table alike, with `pool_top` or `abridge`",
        ));
    }
    if let Some(cells) = table.cells_where(|rate| rate == 0.0) {
        return Err(table.error(
            format!("the rate is zero at {cells}, and has no logarithm"),
            "In every table, pool ages with `abridge` or `pool_top`, pool years with \
             `pool_periods`, or choose a filling with `fill_only_zeros`",
        ));
    }
    Ok(())
}
