//! The flags that every verb shares: what to read, and which part of it.

use crate::arguments::one_of;
use graunt::prelude::*;
use graunt::{Error, Result};
use std::path::PathBuf;

const QUANTITIES: &[(&str, Quantity)] = &[
    ("rates", Quantity::Rates),
    ("probabilities", Quantity::Probabilities),
    ("deaths", Quantity::Deaths),
    ("exposure", Quantity::Exposure),
    ("january-population", Quantity::JanuaryPopulation),
];

#[derive(clap::Args)]
#[command(next_help_heading = "Data")]
pub struct Input {
    /// Files, a folder, a zip, or a bundled set: denmark, usa or world
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Keep this population; repeat it, or separate codes by commas, for several
    #[arg(long, value_name = "CODE")]
    population: Vec<String>,
    /// Keep this sex. It also labels a table that gives none [default for one-table verbs: total]
    #[arg(long, value_parser = one_of(&[("female", Sex::Female), ("male", Sex::Male), ("total", Sex::Total)]))]
    sex: Option<Sex>,
    /// Keep these years
    #[arg(long, value_name = "A-B", value_parser = range::<i32>)]
    years: Option<(i32, i32)>,
    /// Keep these ages
    #[arg(long, value_name = "A-B", value_parser = range::<u32>)]
    ages: Option<(u32, u32)>,
    /// Pool this age and all above it into an open group
    #[arg(long, value_name = "N")]
    max_age: Option<u32>,
    /// Pool ages into 0, 1-4, 5-9, ... up to the open group
    #[arg(long)]
    abridge: bool,
    /// Pool years into periods of this length
    #[arg(long, value_name = "N")]
    pool_years: Option<u32>,
    /// With --abridge: replace old-age rates by a Kannisto curve, as HMD life tables do
    #[arg(long, requires = "abridge")]
    kannisto: bool,
    /// What to do with zero and missing rates where a method needs their logarithms
    #[arg(long, default_value = "refuse", value_parser = one_of(&[("refuse", Zeros::Refuse), ("nearest-years", Zeros::NearestYears), ("half-death", Zeros::HalfDeath)]))]
    pub zeros: Zeros,
    /// What unlabelled numbers are: one for all inputs, or one for each
    #[arg(long, value_delimiter = ',', value_parser = one_of(QUANTITIES), help_heading = "Reading")]
    holds: Vec<Quantity>,
    /// Rates or probabilities are per this many people
    #[arg(long, value_name = "N", help_heading = "Reading")]
    per: Option<f64>,
    /// Name a column. ROLE is age, year, sex, population, deaths, exposure, rate or probability
    #[arg(long, value_name = "ROLE=NAME", value_parser = column, help_heading = "Reading")]
    column: Vec<(Column, String)>,
    /// Add up the levels of a column such as race, instead of keeping them apart
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    sum_over: Vec<String>,
    /// The decimal mark, where the file leaves it in doubt
    #[arg(long, value_parser = one_of(&[("point", Decimal::Point), ("comma", Decimal::Comma)]), help_heading = "Reading")]
    decimal: Option<Decimal>,
    /// The text's encoding, such as windows-1250
    #[arg(long, value_name = "LABEL", help_heading = "Reading")]
    encoding: Option<String>,
    /// Take the cohort files from a folder or zip, not the period ones
    #[arg(long, help_heading = "Reading")]
    cohort: bool,
}

fn range<T: std::str::FromStr + PartialOrd>(text: &str) -> Result<(T, T), String> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    first
        .parse()
        .ok()
        .zip(last.trim_end_matches('+').parse().ok())
        .filter(|(first, last)| first <= last)
        .ok_or("give one number, or the first and last as in 1950-2000 or 55-89".into())
}

fn column(text: &str) -> Result<(Column, String), String> {
    let (role, name) = text
        .split_once('=')
        .ok_or("write it as ROLE=NAME, such as age=Alter")?;
    let part = match role {
        "age" => Column::Age,
        "year" => Column::Year,
        "sex" => Column::Sex,
        "population" => Column::Population,
        "deaths" => Column::Value(Quantity::Deaths),
        "exposure" => Column::Value(Quantity::Exposure),
        "rate" => Column::Value(Quantity::Rates),
        "probability" => Column::Value(Quantity::Probabilities),
        _ => {
            return Err(
                "the roles are age, year, sex, population, deaths, exposure, rate and probability"
                    .into(),
            );
        }
    };
    Ok((part, name.into()))
}

impl Input {
    /// Every table selected.
    pub fn panel(&self) -> Result<Panel> {
        let panel = self.read()?;
        self.reshape(
            self.sex
                .map_or(Ok(panel.clone()), |sex| panel.select_sexes(&[sex]))?,
        )
    }

    /// The one table selected.
    pub fn table(&self) -> Result<Mortality> {
        let panel = self.read()?;
        let populations = panel.populations();
        let [population] = populations.as_slice() else {
            let some = populations[..populations.len().min(45)].join(", ");
            return Err(Error::data(
                "input",
                format!(
                    "it has {} populations, and this needs one",
                    populations.len()
                ),
                format!("Choose with --population among {some}"),
            ));
        };
        let sex = self.sex.unwrap_or(if let [only] = panel.tables() {
            only.sex()
        } else {
            Sex::Total
        });
        if self.sex.is_none() && panel.tables().len() > 1 {
            crate::report(&["Both sexes together are used; choose one with --sex.".into()]);
        }
        self.reshape(panel.select_sexes(&[sex])?)?
            .table(population, sex)
    }

    /// The tables that a coherent model fits together: the chosen sex of several populations, or
    /// else both sexes.
    pub fn group(&self) -> Result<Vec<Mortality>> {
        let panel = self.read()?;
        let sexes = self
            .sex
            .filter(|_| panel.populations().len() > 1)
            .map_or(vec![Sex::Female, Sex::Male], |sex| vec![sex]);
        Ok(self.reshape(panel.select_sexes(&sexes)?)?.tables().to_vec())
    }

    fn read(&self) -> Result<Panel> {
        if self.inputs.is_empty() {
            return Err(Error::data(
                "input",
                "none was given",
                "Name files, a folder, a zip, or a bundled set: denmark, usa or world",
            ));
        }
        let mut reader = Reader::new()
            .populations(&self.populations())
            .holds(&self.holds)
            .basis(if self.cohort {
                Basis::Cohort
            } else {
                Basis::Period
            });
        reader = self.sex.into_iter().fold(reader, Reader::assume_sex);
        reader = self.per.into_iter().fold(reader, Reader::per);
        reader = self.decimal.into_iter().fold(reader, Reader::decimal);
        reader = self
            .encoding
            .iter()
            .fold(reader, |reader, label| reader.encoding(label));
        reader = self
            .column
            .iter()
            .fold(reader, |reader, (part, name)| reader.column(*part, name));
        self.sum_over
            .iter()
            .fold(reader, |reader, name| reader.sum_over(name))
            .read(&self.inputs)
    }

    /// A comma followed by a space belongs to a name, as in "Korea, Republic of".
    fn populations(&self) -> Vec<&str> {
        self.population
            .iter()
            .flat_map(|given| {
                if given.contains(", ") {
                    vec![given.as_str()]
                } else {
                    given.split(',').collect()
                }
            })
            .collect()
    }

    fn reshape(&self, mut panel: Panel) -> Result<Panel> {
        if let Some((first, last)) = self.years {
            panel = if panel.populations().len() == 1 {
                panel.map(&|table| table.select_years(first, last))?
            } else {
                panel.select_years(first, last)?
            };
        }
        if let Some(span) = self.pool_years {
            panel = panel.map(&|table| table.pool_periods(span))?;
        }
        let top = |table: &Mortality| {
            self.max_age
                .unwrap_or(table.ages()[table.ages().len() - 1].start)
        };
        if self.kannisto {
            panel = graunt::life_table::abridged_life_table_rates(&panel, top(&panel.tables()[0]))?;
        } else if self.abridge {
            panel = panel.map(&|table| table.abridge(top(table)))?;
        } else if let Some(age) = self.max_age {
            panel = panel.map(&|table| table.pool_top(age))?;
        }
        if let Some((first, last)) = self.ages {
            panel = panel.map(&|table| table.select_ages(first, last))?;
        }
        crate::report(&panel.notes());
        Ok(panel)
    }
}
