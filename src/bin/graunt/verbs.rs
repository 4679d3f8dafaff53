//! What each verb does.

use crate::arguments::{Command, Verb};
use crate::{models, report};
use graunt::prelude::*;
use graunt::{Error, Result, write};
use polars::frame::DataFrame;
use serde_json::{Value, json};

/// The text of the result.
pub fn run(command: &Command) -> Result<String> {
    let table = |frame: DataFrame| {
        if command.json {
            write::json(&frame)
        } else {
            write::csv(&frame)
        }
    };
    let object = |value: Value| format!("{value:#}\n");
    match &command.verb {
        Verb::Show { input } => table(input.panel()?.to_frame()?),
        Verb::Fit {
            input,
            model,
            options,
            save,
        } => options
            .build(&[*model], input)?
            .remove(0)
            .fit(input, save.as_deref())
            .map(object),
        Verb::Forecast {
            input,
            model,
            options,
            fitted,
            horizon,
            level,
            target,
        } => {
            let outlook = Outlook::new(*horizon)
                .level(*level)
                .target(*target)
                .seed(command.seed);
            let forecast = match fitted {
                Some(path) => models::forecast_saved(path, outlook)?,
                None => options
                    .build(&[*model], input)?
                    .remove(0)
                    .forecaster()
                    .forecast(&input.table()?, outlook)?,
            };
            report(&forecast.notes);
            table(forecast.to_frame()?)
        }
        Verb::Backtest {
            input,
            model,
            options,
            holdout,
            horizon,
            level,
        } => {
            let forecasters = options
                .build(model, input)?
                .into_iter()
                .map(models::Model::forecaster);
            let backtest = forecasters.fold(Backtest::new(*holdout), |backtest, model| {
                backtest.named(&model.name(), model)
            });
            let results = backtest
                .horizon(*horizon)
                .level(*level)
                .seed(command.seed)
                .run(input.panel()?.tables())?;
            let asked = &results.models()[..model.len()];
            let outcomes = results.filter(&|outcome| asked.contains(&outcome.model));
            if outcomes
                .outcomes
                .iter()
                .all(|outcome| outcome.failures.len() == *holdout)
            {
                return Err(Error::data(
                    "backtest",
                    "every fit failed",
                    outcomes.first_failures()[0].trim_end_matches('.'),
                ));
            }
            report(&results.first_failures());
            table(results.to_frame()?)
        }
        Verb::LifeTable { input, infant_rule } => {
            let panel = filled(input.panel()?, input.zeros)?;
            let closed = panel
                .tables()
                .iter()
                .filter_map(|data| data.ages().last())
                .filter(|age| age.width.is_some());
            report(
                &closed
                    .map(|age| format!("The rate at age {age} is taken to hold at all later ages."))
                    .collect::<Vec<_>>(),
            );
            let tables = panel
                .tables()
                .iter()
                .map(|data| LifeTables::new().infant_rule(*infant_rule).all(data))
                .collect::<Result<Vec<_>>>()?;
            table(tables.concat().to_frame()?)
        }
        Verb::UnitRoot {
            input,
            form,
            bootstrap,
            no_drift,
        } => {
            let options = UnitRoot::new()
                .form(*form)
                .bootstrap(*bootstrap)
                .seed(command.seed)
                .zeros(input.zeros);
            let test = options.test(&input.table()?)?;
            report(&[&test.notes, test.warning.as_slice()].concat());
            Ok(object(json!({
                "form": test.form, "years": test.years, "phi1": test.phi1, "phi_sum": test.phi_sum, "drift_norm": test.drift.dot(&test.drift),
                "parts": test.parts, "statistic": test.statistic, "p_value": test.p_value, "bootstrap_p_value": test.bootstrap_p_value,
                "no_drift": no_drift.then(|| options.without_drift(&test)).transpose()?, "warning": test.warning, "notes": test.notes,
            })))
        }
        Verb::Impute {
            input,
            ranks,
            sweeps,
            burn_in,
            chains,
            level,
        } => {
            let panel = input.panel()?;
            let array = match input.zeros {
                Zeros::Refuse => panel.log_array()?,
                zeros => panel
                    .map(&|data| data.fill_only_zeros(zeros))
                    .inspect(|panel| report(&panel.notes()))?
                    .log_array()?,
            };
            let posterior = Sampler::new(ranks)
                .sweeps(*sweeps)
                .burn_in(*burn_in)
                .chains(*chains)
                .level(*level)
                .seed(command.seed)
                .impute(&array)?;
            let summary = match posterior.effective_size.iter().copied().reduce(f64::min) {
                Some(least) => format!(
                    "{} cell(s) were imputed; the least effective sample size is {least:.0}.",
                    posterior.missing.len()
                ),
                None => "No cell is missing, so there is nothing to print.".into(),
            };
            report(&[posterior.warnings.clone(), vec![summary]].concat());
            table(posterior.to_rates_frame(&array)?)
        }
    }
}

/// A life table can take zeros, so they are filled only on request.
fn filled(panel: Panel, zeros: Zeros) -> Result<Panel> {
    if zeros == Zeros::Refuse {
        Ok(panel)
    } else {
        panel
            .map(&|data| data.fill_zeros(zeros))
            .inspect(|panel| report(&panel.notes()))
    }
}
