//! The Lee-Carter model in the catalogue.

use super::options::{Adjust, JumpOff, LeeCarter, NAME};
use crate::Result;
use crate::contract::{Entry, Settings};
use crate::series::IndexModel;

const ADJUSTMENTS: &[(&str, Adjust)] = &[
    ("none", Adjust::None),
    ("dt", Adjust::Deaths),
    ("dxt", Adjust::DeathsByAge),
    ("e0", Adjust::LifeExpectancy),
];
const JUMP_OFFS: &[(&str, JumpOff)] =
    &[("fitted", JumpOff::Fitted), ("observed", JumpOff::Observed)];
const INDEX_MODELS: &[(&str, IndexModel)] = &[
    ("random-walk", IndexModel::RandomWalk),
    ("arima", IndexModel::AutoArima),
];

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::new(NAME, from_settings)]
}

fn from_settings(settings: &mut Settings) -> Result<LeeCarter> {
    let refit = "refit the index to total deaths, deaths by age, or life expectancy";
    Ok(LeeCarter::new()
        .adjust(settings.choice("adjust", refit, ADJUSTMENTS)?)
        .jump_off(read_jump_off(settings)?)
        .components(settings.count("components", "the number of components", 1)?)
        .index_model(settings.choice("index", "the index's model", INDEX_MODELS)?)
        .zeros(settings.zeros()?))
}

pub(crate) fn read_jump_off(settings: &mut Settings) -> Result<JumpOff> {
    settings.choice(
        "jump-off",
        "the rates that the forecast starts from",
        JUMP_OFFS,
    )
}
