//! The panel as one array: population by period by sex by age.

use super::{AgeGroup, Panel, Period, Sex};
use crate::numeric::nullable;
use crate::{Error, Result, limits};
use ndarray::ArrayD;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// Log rates by population, period, sex and age, with their labels.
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
    pub fn position(&self, population: &str) -> Result<usize> {
        let absent = || {
            Error::data(
                population,
                "it is not in the array",
                format!(
                    "Choose one of {}",
                    crate::message::abbreviated(&self.populations, 60)
                ),
            )
        };
        self.populations
            .iter()
            .position(|name| name == population)
            .ok_or_else(absent)
    }

    /// The array with one population's periods from `first` to `last` made missing.
    pub fn hide(&self, population: &str, first: i32, last: i32) -> Result<Self> {
        let (c, mut hidden) = (self.position(population)?, self.clone());
        for (index, value) in hidden.values.indexed_iter_mut() {
            if index[0] == c && (first..=last).contains(&self.periods[index[1]].start) {
                *value = f64::NAN;
            }
        }
        Ok(hidden)
    }
}

impl Panel {
    /// Lines the tables up as one array of log rates; periods that a table lacks are missing.
    /// Totals are left out when both sexes are there. A zero rate is an error.
    pub fn log_array(&self) -> Result<PanelArray> {
        let mut sexes: BTreeSet<Sex> = self.tables().iter().map(|table| table.sex()).collect();
        if sexes.len() == 3 {
            sexes.remove(&Sex::Total);
        }
        let sexes: Vec<Sex> = sexes.into_iter().collect();
        let periods: BTreeSet<Period> = self
            .tables()
            .iter()
            .flat_map(|table| table.periods())
            .copied()
            .collect();
        let (periods, populations): (Vec<Period>, _) =
            (periods.into_iter().collect(), self.populations());
        if let Some(pair) = periods
            .windows(2)
            .find(|pair| pair[0].last() >= pair[1].start)
        {
            return Err(Error::data(
                "panel",
                format!("the periods {} and {} overlap", pair[0], pair[1]),
                "Select the years that the tables group alike",
            ));
        }
        let first = &self.tables()[0];
        let shape = [
            populations.len(),
            periods.len(),
            sexes.len(),
            first.ages().len(),
        ];
        limits::check_cells("the array", &shape)?;
        let mut values = ArrayD::from_elem(shape.as_slice(), f64::NAN);
        for table in self.tables() {
            let c = populations
                .iter()
                .position(|name| name == table.population());
            let Some((c, s)) = c.zip(sexes.iter().position(|&sex| sex == table.sex())) else {
                continue;
            };
            if table.ages() != first.ages() || table.basis() != first.basis() {
                return Err(table.error(
                    format!("its ages or basis differ from those of {}", first.name()),
                    "Group every table alike (--max-age, --abridge)",
                ));
            }
            if let Some(cells) = table.cells_where(|rate| rate == 0.0) {
                return Err(table.error(format!("the rate is zero at {cells}, and has no logarithm"), "Pool ages or periods (--abridge, --pool-years, --max-age), or choose a filling with --zeros"));
            }
            for ((x, t), rate) in table.rates().indexed_iter() {
                values[[
                    c,
                    periods.partition_point(|p| p < &table.periods()[t]),
                    s,
                    x,
                ]] = rate.ln();
            }
        }
        Ok(PanelArray {
            populations,
            periods,
            sexes,
            ages: first.ages().to_vec(),
            values,
        })
    }
}
