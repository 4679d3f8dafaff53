//! Serde for arrays whose missing cells are NaN, which JSON writes as `null`.

use ndarray::{Array, Dimension};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub(crate) fn serialize<S: Serializer, D: Dimension + Serialize>(
    array: &Array<f64, D>,
    to: S,
) -> Result<S::Ok, S::Error> {
    array
        .mapv(|value| (!value.is_nan()).then_some(value))
        .serialize(to)
}

pub(crate) fn deserialize<'a, S: Deserializer<'a>, D: Dimension + Deserialize<'a>>(
    from: S,
) -> Result<Array<f64, D>, S::Error> {
    Ok(Array::<Option<f64>, D>::deserialize(from)?.mapv(|value| value.unwrap_or(f64::NAN)))
}
