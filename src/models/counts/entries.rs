//! The count models in the catalogue.

use super::bootstrap::CountBootstrap;
use super::kind::Kind;
use super::law::Deaths;
use super::options::CountModel;
use crate::Result;
use crate::contract::{Entry, Settings};

const LAWS: &[(&str, Deaths)] = &[("poisson", Deaths::Poisson), ("binomial", Deaths::Binomial)];

pub(crate) fn entries() -> Vec<Entry> {
    let models = [
        CountModel::lee_carter(),
        CountModel::cbd(),
        CountModel::apc(),
        CountModel::m7(),
        CountModel::plat(),
        CountModel::renshaw_haberman(),
    ];
    let entry = |model: CountModel| {
        Entry::new(model.model_name(), move |settings| {
            with_settings(model.clone(), settings)
        })
        .opening::<CountBootstrap>()
    };
    models.into_iter().map(entry).collect()
}

fn with_settings(mut model: CountModel, settings: &mut Settings) -> Result<CountModel> {
    let clip = "give no weight to this many oldest and youngest cohorts";
    model = model
        .clip_cohorts(settings.count("clip-cohorts", clip, 0)?)
        .deaths(settings.choice("deaths", "the law of the deaths", LAWS)?);
    if model.kind == Kind::RenshawHaberman {
        let steady = "allow no trend in the cohort term, which steadies forecasts";
        model = model.trendless_cohorts(settings.switch("trendless-cohorts", steady)?);
    }
    Ok(model)
}
