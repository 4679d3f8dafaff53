//! The data sets compiled into the crate. `data/README.md` credits their sources.

use super::{Quantity, Reader};
use crate::{Error, Result, data::Panel};

/// The names of the bundled sets.
pub const BUNDLED: [&str; 3] = ["denmark", "usa", "world"];

/// A bundled set.
///
/// | Name | Populations | Holds |
/// |---|---|---|
/// | `denmark` | `DNK` | Deaths and person-years, 1974-2012, ages 0-99+ (Statistics Denmark) |
/// | `usa` | `USA` | Graduated rates, 1900-2007, ages 0-119 (Social Security Administration) |
/// | `world` | 187 ISO codes | Rates every tenth year, 1950-2020, 22 age groups (United Nations) |
pub fn bundled(name: &str) -> Result<Panel> {
    let unknown = || {
        Error::setting(
            "The bundled set",
            name,
            format!("Choose one of {}", BUNDLED.join(", ")),
        )
    };
    let (bytes, quantity) = contents(name).ok_or_else(unknown)?;
    Reader::new().holds(&[quantity]).read_bytes(name, bytes)
}

pub(super) fn contents(name: &str) -> Option<(&'static [u8], Quantity)> {
    match name.to_lowercase().as_str() {
        "denmark" => Some((include_bytes!("../../data/denmark.csv"), Quantity::Deaths)),
        "usa" => Some((
            include_bytes!("../../data/usa.csv"),
            Quantity::Probabilities,
        )),
        "world" => Some((include_bytes!("../../data/world.csv"), Quantity::Rates)),
        _ => None,
    }
}
