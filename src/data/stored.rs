//! A table's serde form. Saved files use these names, so they never change.

use super::labels::{AgeGroup, Basis, Period, Sex};
use crate::message::Details;
use crate::numeric::nullable;
use ndarray::Array2;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Mortality")]
pub(super) struct StoredMortality {
    pub(super) population: String,
    pub(super) sex: Sex,
    pub(super) basis: Basis,
    pub(super) ages: Vec<AgeGroup>,
    pub(super) periods: Vec<Period>,
    #[serde(with = "nullable")]
    pub(super) rates: Array2<f64>,
    pub(super) counts: Option<StoredCounts>,
    pub(super) notes: Vec<String>,
    #[serde(default, skip_serializing_if = "Details::is_empty")]
    pub(super) details: Details,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Counts")]
pub(super) struct StoredCounts {
    #[serde(with = "nullable")]
    pub(super) deaths: Array2<f64>,
    #[serde(with = "nullable")]
    pub(super) exposure: Array2<f64>,
}
