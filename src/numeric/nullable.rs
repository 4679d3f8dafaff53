//! Serde for arrays whose missing cells are NaN, which JSON writes as `null`.

use ndarray::{Array, Dimension};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub(crate) fn serialize<S: Serializer, D: Dimension + Serialize>(
    array: &Array<f64, D>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let cells = array.mapv(|value| if value.is_nan() { None } else { Some(value) });
    cells.serialize(serializer)
}

pub(crate) fn deserialize<'a, S: Deserializer<'a>, D: Dimension + Deserialize<'a>>(
    deserializer: S,
) -> Result<Array<f64, D>, S::Error> {
    let cells = Array::<Option<f64>, D>::deserialize(deserializer)?;
    Ok(cells.mapv(|cell| cell.unwrap_or(f64::NAN)))
}
