//! What a type promises in order to be saved. `write` does the saving.

use crate::Result;
use serde::{Serialize, de::DeserializeOwned};

/// A type that [`save`](crate::write::save) and [`load`](crate::write::load) take.
///
/// Its serde form is what the file holds, and so must outlive changes to the type. Where there are
/// private fields, convert to and from a plain struct with `#[serde(into, try_from)]`.
pub trait Stored: Serialize + DeserializeOwned {
    /// The name in the file's `kind` field.
    const KIND: &'static str;

    /// Checks that the parts fit together. It runs before saving and after loading.
    ///
    /// # Errors
    /// If a part has the wrong shape or an impossible value.
    fn validate(&self) -> Result<()>;
}
