//! Models by name.

use crate::arguments::one_of;
use crate::input::Input;
use clap::ValueEnum;
use graunt::prelude::*;
use graunt::write::{self, Stored};
use graunt::{Error, Result};
use serde_json::{Value, json};
use std::path::Path;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Name {
    Recommended,
    LeeCarter,
    PoissonLeeCarter,
    Cbd,
    Apc,
    M7,
    Plat,
    RenshawHaberman,
    LiLee,
    DynamicImprovement,
    StaticImprovement,
    DynamicUncentred,
    StaticUncentred,
    DynamicFunctional,
    StaticFunctional,
    NoChange,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Model options")]
pub struct ModelOptions {
    /// lee-carter: refit the index to total deaths, deaths by age, or life expectancy [default: none]
    #[arg(long, value_parser = one_of(&[("none", Adjust::None), ("dt", Adjust::Deaths), ("dxt", Adjust::DeathsByAge), ("e0", Adjust::LifeExpectancy)]))]
    adjust: Option<Adjust>,
    /// lee-carter, li-lee: the rates that the forecast starts from [default: fitted]
    #[arg(long, value_parser = one_of(&[("fitted", JumpOff::Fitted), ("observed", JumpOff::Observed)]))]
    jump_off: Option<JumpOff>,
    /// lee-carter: the number of components [default: 1]
    #[arg(long, value_name = "N")]
    components: Option<usize>,
    /// lee-carter: the index's model [default: random-walk]
    #[arg(long, value_parser = one_of(&[("random-walk", IndexModel::RandomWalk), ("arima", IndexModel::AutoArima)]))]
    index: Option<IndexModel>,
    /// Count models: give no weight to this many oldest and youngest cohorts [default: 0]
    #[arg(long, value_name = "N")]
    clip_cohorts: Option<usize>,
    /// Count models: the law of the deaths [default: poisson]
    #[arg(long, value_parser = one_of(&[("poisson", Deaths::Poisson), ("binomial", Deaths::Binomial)]))]
    deaths: Option<Deaths>,
    /// renshaw-haberman: allow no trend in the cohort term, which steadies forecasts
    #[arg(long)]
    trendless_cohorts: bool,
    /// Functional models: the smoother's loss [default: squares]
    #[arg(long, value_parser = one_of(&[("squares", Loss::Squares), ("absolute", Loss::Absolute)]))]
    smoother: Option<Loss>,
    /// recommended: give these years no weight, as in 2020,2021
    #[arg(long, value_name = "YEARS", value_delimiter = ',')]
    shock_years: Vec<i32>,
}

pub enum Model {
    Recommended(Recommended),
    LeeCarter(LeeCarter),
    Counts(CountModel),
    Improvement(Improvement),
    LiLee(LiLee, Vec<Mortality>),
    NoChange,
}

impl ModelOptions {
    /// The named models. An option that none of them takes is an error, not ignored.
    pub fn build(&self, names: &[Name], input: &Input) -> Result<Vec<Model>> {
        let models = names
            .iter()
            .map(|&name| self.model(name, input))
            .collect::<Result<Vec<_>>>()?;
        let any = |test: fn(&Model) -> bool| models.iter().any(test);
        let (lee_carter, counts) = (
            any(|m| matches!(m, Model::LeeCarter(_))),
            any(|m| matches!(m, Model::Counts(_))),
        );
        let flags = [
            ("--adjust", self.adjust.is_some(), lee_carter),
            ("--components", self.components.is_some(), lee_carter),
            ("--index", self.index.is_some(), lee_carter),
            (
                "--jump-off",
                self.jump_off.is_some(),
                lee_carter || names.contains(&Name::LiLee),
            ),
            ("--clip-cohorts", self.clip_cohorts.is_some(), counts),
            ("--deaths", self.deaths.is_some(), counts),
            (
                "--trendless-cohorts",
                self.trendless_cohorts,
                names.contains(&Name::RenshawHaberman),
            ),
            (
                "--smoother",
                self.smoother.is_some(),
                names.contains(&Name::DynamicFunctional) || names.contains(&Name::StaticFunctional),
            ),
            (
                "--shock-years",
                !self.shock_years.is_empty(),
                names.contains(&Name::Recommended),
            ),
        ];
        match flags.into_iter().find(|(_, given, taken)| *given && !taken) {
            Some((flag, ..)) => Err(Error::setting(
                flag,
                "used with this model",
                "Drop it, or choose a --model that takes it (see --help)",
            )),
            None => Ok(models),
        }
    }

    fn model(&self, name: Name, input: &Input) -> Result<Model> {
        let jump_off = self.jump_off.unwrap_or_default();
        let counts = |model: CountModel| {
            Model::Counts(
                model
                    .clip_cohorts(self.clip_cohorts.unwrap_or(0))
                    .deaths(self.deaths.unwrap_or_default()),
            )
        };
        let improvement = |model: Improvement, kind| {
            Model::Improvement(
                model
                    .components(kind)
                    .zeros(input.zeros)
                    .smoother(Smoother::new().loss(self.smoother.unwrap_or_default())),
            )
        };
        Ok(match name {
            Name::Recommended => {
                Model::Recommended(Recommended::new().shock_years(&self.shock_years))
            }
            Name::LeeCarter => Model::LeeCarter(
                LeeCarter::new()
                    .adjust(self.adjust.unwrap_or_default())
                    .jump_off(jump_off)
                    .components(self.components.unwrap_or(1))
                    .index_model(self.index.unwrap_or_default())
                    .zeros(input.zeros),
            ),
            Name::PoissonLeeCarter => counts(CountModel::lee_carter()),
            Name::Cbd => counts(CountModel::cbd()),
            Name::Apc => counts(CountModel::apc()),
            Name::M7 => counts(CountModel::m7()),
            Name::Plat => counts(CountModel::plat()),
            Name::RenshawHaberman => {
                counts(CountModel::renshaw_haberman().trendless_cohorts(self.trendless_cohorts))
            }
            Name::LiLee => Model::LiLee(
                LiLee::new().jump_off(jump_off).zeros(input.zeros),
                input.group()?,
            ),
            Name::DynamicImprovement => improvement(Improvement::lee_carter(), Components::Dynamic),
            Name::StaticImprovement => improvement(Improvement::lee_carter(), Components::Static),
            Name::DynamicUncentred => improvement(Improvement::uncentred(), Components::Dynamic),
            Name::StaticUncentred => improvement(Improvement::uncentred(), Components::Static),
            Name::DynamicFunctional => improvement(Improvement::functional(), Components::Dynamic),
            Name::StaticFunctional => improvement(Improvement::functional(), Components::Static),
            Name::NoChange => Model::NoChange,
        })
    }
}

fn rows(matrix: ndarray::ArrayView2<f64>) -> Vec<Vec<f64>> {
    matrix.rows().into_iter().map(|row| row.to_vec()).collect()
}

/// Adds the table's labels and notes to a model's estimates.
fn labelled(mut estimates: Value, data: &Mortality) -> Value {
    crate::report(data.notes());
    estimates["population"] = json!(data.population());
    estimates["sex"] = json!(data.sex());
    estimates["ages"] = data.ages().iter().map(ToString::to_string).collect();
    estimates["periods"] = data.periods().iter().map(ToString::to_string).collect();
    estimates["notes"] = json!(data.notes());
    estimates
}

fn kept<T: Stored>(fit: T, path: Option<&Path>) -> Result<T> {
    path.into_iter()
        .try_for_each(|path| write::save(path, &fit))
        .map(|()| fit)
}

impl Model {
    pub fn forecaster(self) -> Box<dyn Forecaster> {
        match self {
            Self::Recommended(model) => Box::new(model),
            Self::LeeCarter(model) => Box::new(model),
            Self::Counts(model) => Box::new(model),
            Self::Improvement(model) => Box::new(model),
            Self::LiLee(model, group) => Box::new(model.alongside(&group)),
            Self::NoChange => Box::new(NoChange::new()),
        }
    }

    /// The estimates, after saving the fit if there is a path.
    pub fn fit(&self, input: &Input, path: Option<&Path>) -> Result<Value> {
        Ok(match self {
            Self::LeeCarter(model) => {
                let fit = kept(model.fit(&input.table()?)?, path)?;
                let components: Vec<Value> = fit
                    .components()
                    .iter()
                    .map(|c| json!({"b": c.b.to_vec(), "k": c.k.to_vec(), "share": c.share}))
                    .collect();
                labelled(
                    json!({"a": fit.a().to_vec(), "b": fit.b().to_vec(), "k": fit.k().to_vec(), "share": fit.components()[0].share, "further_components": components[1..]}),
                    fit.data(),
                )
            }
            Self::Counts(model) => {
                let fit = kept(model.fit(&input.table()?)?, path)?;
                let ((born, effects), terms) = (fit.cohort_effects(), &fit.terms);
                // A single term is a plain list, as for lee-carter.
                let [b, k] = [terms.b.t(), terms.k.view()].map(rows).map(|rows| {
                    if let [only] = rows.as_slice() {
                        json!(only)
                    } else {
                        json!(rows)
                    }
                });
                let summary = json!({
                    "deviance": fit.deviance, "parameters": fit.parameters, "converged": fit.converged, "cells": fit.cells,
                    "log_likelihood": fit.log_likelihood, "aic": fit.aic(), "bic": fit.bic(),
                    "a": terms.a.to_vec(), "b": b, "k": k, "cohorts": born, "g": effects,
                });
                labelled(summary, &fit.data)
            }
            Self::Improvement(model) => {
                let fit = kept(model.fit(&input.table()?)?, path)?;
                let orders: Vec<_> = fit.models.iter().map(ArimaFit::order).collect();
                labelled(
                    json!({"mean": fit.mean.to_vec(), "components": rows(fit.components.t()), "scores": rows(fit.scores.view()), "bandwidth": fit.bandwidth, "orders": orders}),
                    &fit.data,
                )
            }
            Self::Recommended(model) => {
                let fit = kept(model.fit(&input.table()?)?, path)?;
                labelled(
                    json!({"variation": fit.variation, "jump_off": fit.jump_off().to_vec(), "slope": fit.slope().to_vec()}),
                    &fit.data,
                )
            }
            Self::LiLee(model, group) => {
                let fit = kept(model.fit(group)?, path)?;
                let members: Vec<Value> = fit
                    .members()
                    .iter()
                    .map(|m| {
                        labelled(
                            json!({"a": m.a.to_vec(), "b": m.own.b.to_vec(), "k": m.own.k.to_vec()}),
                            &m.data,
                        )
                    })
                    .collect();
                json!({"b": fit.common().b.to_vec(), "k": fit.common().k.to_vec(), "members": members})
            }
            Self::NoChange => {
                return Err(Error::setting(
                    "The model",
                    "no-change",
                    "It has no parameters to fit: use it with `forecast` or `backtest`",
                ));
            }
        })
    }
}

pub fn forecast_saved(path: &Path, outlook: Outlook) -> Result<Forecast> {
    match write::stored_kind(path)?.as_str() {
        LeeCarterFit::KIND => write::load::<LeeCarterFit>(path)?.forecast(outlook),
        CountFit::KIND => write::load::<CountFit>(path)?.forecast(outlook),
        CountBootstrap::KIND => write::load::<CountBootstrap>(path)?.forecast(outlook),
        ImprovementFit::KIND => write::load::<ImprovementFit>(path)?.forecast(outlook),
        RecommendedFit::KIND => write::load::<RecommendedFit>(path)?.forecast(outlook),
        kind => Err(Error::data(
            path.display(),
            format!("it holds a {kind}, which doesn't give one forecast"),
            "Load it with the library, or forecast from the data",
        )),
    }
}
