//! The verbs and their flags.

use crate::input::Input;
use crate::models::{ModelOptions, Name};
use clap::{Parser, Subcommand};
use graunt::prelude::*;
use std::path::PathBuf;

/// A parser for one of a few words, which `--help` lists.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl clap::builder::TypedValueParser<Value = T> {
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    PossibleValuesParser::new(choices.iter().map(|(word, _)| *word)).try_map(|given| {
        choices
            .iter()
            .find(|(word, _)| *word == given)
            .map(|(_, value)| *value)
            .ok_or("unknown choice")
    })
}

/// Mortality estimators and forecasts
#[derive(Parser)]
#[command(
    name = "graunt",
    version,
    after_help = "Example: graunt forecast denmark --sex female --horizon 10"
)]
pub struct Command {
    #[command(subcommand)]
    pub verb: Verb,
    /// Write the result to this file, whole or not at all
    #[arg(long, short, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Give a table as JSON instead of CSV
    #[arg(long, global = true)]
    pub json: bool,
    /// The seed of all random work
    #[arg(long, global = true, default_value_t = 1)]
    pub seed: u64,
}

#[derive(Subcommand)]
pub enum Verb {
    /// Print the data as they were read
    Show {
        #[command(flatten)]
        input: Input,
    },
    /// Fit a model, and print its estimates as JSON
    Fit {
        #[command(flatten)]
        input: Input,
        #[arg(long)]
        model: Name,
        #[command(flatten)]
        options: ModelOptions,
        /// Also save the fitted model, for `forecast --fitted`
        #[arg(long, value_name = "FILE")]
        save: Option<PathBuf>,
    },
    /// Forecast rates, with intervals
    Forecast {
        #[command(flatten)]
        input: Input,
        #[arg(long, default_value = "recommended")]
        model: Name,
        #[command(flatten)]
        options: ModelOptions,
        /// Forecast from a model saved by `fit --save`, instead of from data
        #[arg(long, value_name = "FILE", conflicts_with_all = ["Input", "ModelOptions", "model"])]
        fitted: Option<PathBuf>,
        /// The number of periods ahead
        #[arg(long)]
        horizon: usize,
        /// The intervals' level, per cent
        #[arg(long, default_value_t = 80.0)]
        level: f64,
        /// What the intervals are for: the rate that will be recorded, or the risk itself
        #[arg(long, default_value = "observed", value_parser = one_of(&[("observed", Target::Observed), ("underlying", Target::Underlying)]))]
        target: Target,
    },
    /// Score forecasts of the last years, beside no-change and Lee-Carter
    Backtest {
        #[command(flatten)]
        input: Input,
        /// One or more, separated by commas
        #[arg(long, default_value = "recommended", value_delimiter = ',')]
        model: Vec<Name>,
        #[command(flatten)]
        options: ModelOptions,
        /// The number of last periods to forecast
        #[arg(long)]
        holdout: usize,
        /// Score every horizon up to this one
        #[arg(long, default_value_t = 1)]
        horizon: usize,
        /// The intervals' level, per cent
        #[arg(long, default_value_t = 80.0)]
        level: f64,
    },
    /// Print a life table for every period
    LifeTable {
        #[command(flatten)]
        input: Input,
        /// The rule for infants' years lived
        #[arg(long, default_value = "andreev-kingkade", value_parser = one_of(&[("andreev-kingkade", InfantRule::AndreevKingkade), ("coale-demeny", InfantRule::CoaleDemeny)]))]
        infant_rule: InfantRule,
    },
    /// Test that the Lee-Carter index is a random walk
    UnitRoot {
        #[command(flatten)]
        input: Input,
        #[arg(long, default_value = "invariant", value_parser = one_of(&[("invariant", Form::Invariant), ("published", Form::Published)]))]
        form: Form,
        /// Series simulated for the bootstrap p-value; 0 for none
        #[arg(long, default_value_t = 999, value_name = "N")]
        bootstrap: usize,
        /// Also test on the assumption that rates have no drift
        #[arg(long)]
        no_drift: bool,
    },
    /// Impute missing rates by separable factor analysis, and print them
    Impute {
        #[command(flatten)]
        input: Input,
        /// For population, period, sex and age, as in 9,4,2,10
        #[arg(long, required = true, value_delimiter = ',')]
        ranks: Vec<usize>,
        /// Sweeps in each chain, after the burn-in
        #[arg(long, default_value_t = 1000)]
        sweeps: usize,
        /// Sweeps discarded first
        #[arg(long, default_value_t = 300)]
        burn_in: usize,
        /// Chains, run in parallel
        #[arg(long, default_value_t = 2)]
        chains: usize,
        /// The intervals' level, per cent
        #[arg(long, default_value_t = 95.0)]
        level: f64,
    },
}
