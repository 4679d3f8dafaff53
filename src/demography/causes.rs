//! One period's deaths by cause, and the life table of them all.

use crate::data::Mortality;
use crate::life_table::{LifeTable, LifeTables};
use crate::message::{Message, Noted, abbreviated};
use crate::{Error, Result};
use ndarray::{Array1, Array2, Axis, s};

/// What a table of all causes together may be called, in any case.
const NAMES_OF_TOTAL: [&str; 3] = ["all", "total", "all deaths"];
const STARTS_OF_TOTAL: [&str; 2] = ["all cause", "all-cause"];
/// The cause of the deaths that a total has beyond its parts.
const REMAINDER: &str = "remainder";
/// Published parts may pass their total by this share, through rounding.
const ROUNDING: f64 = 0.01;
/// Exposures that differ by less than this share are the same.
const SAME_EXPOSURE: f64 = 1e-6;
const CAUSES_NAMED: usize = 8;

/// One period's death rates by cause, for [`Arriaga::by_cause`](super::Arriaga::by_cause).
///
/// Each cause is a table, whose population's name is the cause. That is how the reader gives a file
/// with a column of causes. The life table is that of their sum, so together they must hold every
/// death, once. A table named `all`, `total` or `all causes` is not a cause: what it has beyond the
/// others becomes the cause `remainder`.
#[derive(Clone, Debug)]
pub struct Causes {
    pub(super) names: Vec<String>,
    pub(super) table: LifeTable,
    /// Each cause's weight in the deaths of each of the data's age groups.
    deaths: Array2<f64>,
    pub(super) messages: Vec<Message>,
}

impl Causes {
    /// The causes in the period that holds `year`.
    ///
    /// # Errors
    /// - If there are no tables, or a name is repeated.
    /// - If they differ in sex, ages, period or exposures, or add up to more than their total.
    /// - If a cause has no rate at an age where another has one.
    /// - If their sum has no life table.
    pub fn for_year(tables: &[Mortality], year: i32) -> Result<Self> {
        let mut columns: Vec<Mortality> = Vec::new();
        for table in tables {
            let column = table.take(Axis(1), &[table.column_holding(year)?]);
            check_joins(&column, &columns)?;
            columns.push(column);
        }
        let total = columns.iter().position(|each| is_total(each.population()));
        let total = total.map(|position| columns.remove(position));
        let Some(first) = columns.first() else {
            let remedy = "Give a table for each cause of death";
            return Err(Error::data("causes", "there are none", remedy));
        };
        let mut names: Vec<String> = columns.iter().map(|c| c.population().into()).collect();
        let shape = (first.ages().len(), columns.len());
        let mut rates = Array2::from_shape_fn(shape, |(x, i)| columns[i].rates()[[x, 0]]);
        let mut messages = tables.messages();
        if let Some(total) = total {
            let rest = remainder(&total, &rates)?;
            rates = ndarray::concatenate![Axis(1), rates, rest.insert_axis(Axis(1))];
            names.push(REMAINDER.into());
            messages.push(Message::note(format!(
                "\"{}\" is taken for all causes. What it has beyond the others is the {REMAINDER}.",
                total.population()
            )));
        } else {
            let listed = abbreviated(&names, CAUSES_NAMED);
            let note = format!("These causes are taken to hold every death, once: {listed}.");
            messages.push(Message::note(note));
        }
        let all = all_causes(first, &rates)?.with_messages(messages);
        let table = LifeTables::new().for_year(&all, year)?;
        let deaths = match first.exposure() {
            Some(exposure) => rates * exposure,
            None => rates,
        };
        Ok(Self {
            names,
            messages: table.messages(),
            table,
            deaths: deaths.mapv(|each| if each.is_nan() { 0.0 } else { each }),
        })
    }

    /// The causes' names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The life table of all causes together.
    pub fn life_table(&self) -> &LifeTable {
        &self.table
    }

    /// Each cause's share of the life table's deaths in its rows from `first` to before `end`.
    pub(super) fn shares(&self, first: usize, end: usize) -> Array1<f64> {
        let mut shares = Array1::zeros(self.names.len());
        let mut alive = 1.0;
        for x in first..end {
            let dying = alive * self.table.probabilities[x];
            shares.scaled_add(dying, &self.shares_in(x));
            alive -= dying;
        }
        let total = shares.sum();
        if total > 0.0 { shares / total } else { shares }
    }

    /// The shares in one row. The open group has those of all the data's later ages; or, if a
    /// curve gave it deaths that the data lack, those of the last age that has any.
    fn shares_in(&self, x: usize) -> Array1<f64> {
        let is_open = x + 1 == self.table.ages.len();
        let end = if is_open { self.deaths.nrows() } else { x + 1 };
        for start in (0..=x).rev() {
            let deaths = self.deaths.slice(s![start..end, ..]).sum_axis(Axis(0));
            let total = deaths.sum();
            if total > 0.0 {
                return deaths / total;
            }
        }
        Array1::zeros(self.names.len())
    }
}

impl Noted for Causes {
    fn messages(&self) -> Vec<Message> {
        self.messages.clone()
    }
}

fn is_total(name: &str) -> bool {
    let name = name.trim().to_lowercase();
    NAMES_OF_TOTAL.contains(&name.as_str())
        || STARTS_OF_TOTAL.iter().any(|start| name.starts_with(start))
}

/// Checks that one period of a cause is of the same people as those of the `earlier` causes.
fn check_joins(cause: &Mortality, earlier: &[Mortality]) -> Result<()> {
    let Some(first) = earlier.first() else {
        return Ok(());
    };
    let remedy = "Give the causes of one population and sex, each once, with `select_populations` \
                  and `select_sexes`";
    let is_repeat = |other: &Mortality| {
        let names = [other.population(), cause.population()];
        names[0] == names[1] || names.into_iter().all(is_total)
    };
    if earlier.iter().any(is_repeat) || cause.sex() != first.sex() {
        let problem = "it repeats a cause, or is of another sex than the rest";
        return Err(cause.error(problem, remedy));
    }
    let fill = "Give every cause a row at every age, with 0 where it has no deaths";
    if cause.ages() != first.ages() || cause.periods() != first.periods() {
        let problem = format!("its ages or periods are not those of {}", first.name());
        return Err(cause.error(problem, fill));
    }
    for x in 0..cause.ages().len() {
        let place = format!("at {}", cause.cell_name(x, 0));
        for (lacking, other) in [(cause, first), (first, cause)] {
            if lacking.rates()[[x, 0]].is_nan() && !other.rates()[[x, 0]].is_nan() {
                return Err(lacking.error(format!("the cause has no rate {place}"), fill));
            }
        }
        if let (Some(own), Some(other)) = (cause.exposure(), first.exposure())
            && (own[[x, 0]] - other[[x, 0]]).abs() > SAME_EXPOSURE * own[[x, 0]]
        {
            let problem = format!(
                "its exposure {place} is not that of {}, so they aren't causes of death in one \
                 population",
                first.name()
            );
            return Err(cause.error(problem, remedy));
        }
    }
    Ok(())
}

/// The total's rates less those of its `parts`, which have ages in rows.
fn remainder(total: &Mortality, parts: &Array2<f64>) -> Result<Array1<f64>> {
    let whole = total.rates().column(0);
    let rest = &whole - &parts.sum_axis(Axis(1));
    match (0..rest.len()).find(|&x| rest[x] < -ROUNDING * whole[x]) {
        None => Ok(rest),
        Some(x) => Err(total.error(
            format!(
                "the other causes add up to more at {}",
                total.cell_name(x, 0)
            ),
            "Keep causes that don't overlap, with `select_populations`",
        )),
    }
}

/// The table of the causes' sum, with the labels and any exposures of `one` of them.
fn all_causes(one: &Mortality, rates: &Array2<f64>) -> Result<Mortality> {
    const NAME: &str = "all causes";
    let (ages, periods) = (one.ages().to_vec(), one.periods().to_vec());
    let rates = rates.sum_axis(Axis(1)).insert_axis(Axis(1));
    let all = match one.exposure() {
        Some(exposure) => {
            let deaths = rates * exposure;
            Mortality::from_counts(NAME, one.sex(), ages, periods, deaths, exposure.clone())
        }
        None => Mortality::from_rates(NAME, one.sex(), ages, periods, rates),
    };
    Ok(all?.with_basis(one.basis()))
}
