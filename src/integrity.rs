//! Checks that a result's parts still fit together. A caller may have changed a public field, or
//! the value may come from a file.

use crate::{Error, Result};

/// The checks of one value, whose errors name it.
#[derive(Clone, Copy)]
pub(crate) struct Parts<'a> {
    owner: &'a str,
}

impl<'a> Parts<'a> {
    /// `owner` is a phrase such as "the Lee-Carter fit".
    pub(crate) fn of(owner: &'a str) -> Self {
        Self { owner }
    }

    /// Fails with `problem` unless `holds`.
    pub(crate) fn require(self, holds: bool, problem: &str) -> Result<()> {
        if holds {
            return Ok(());
        }
        let remedy = "Leave a result's fields as they were made, or compute it again";
        Err(Error::data(self.owner, problem, remedy))
    }

    /// Checks the lengths of a part's axes.
    pub(crate) fn shape(self, part: &str, found: &[usize], needed: &[usize]) -> Result<()> {
        if found == needed {
            return Ok(());
        }
        let problem = format!("its {part} has the shape {found:?}, and should have {needed:?}");
        self.require(false, &problem)
    }

    /// Checks that none of a part's values is NaN or infinite.
    pub(crate) fn finite<'v>(
        self,
        part: &str,
        values: impl IntoIterator<Item = &'v f64>,
    ) -> Result<()> {
        match values.into_iter().find(|value| !value.is_finite()) {
            Some(value) => self.require(false, &format!("its {part} holds {value}")),
            None => Ok(()),
        }
    }

    /// Checks an array's shape, and that its values are finite.
    pub(crate) fn array<D: ndarray::Dimension>(
        self,
        part: &str,
        array: &ndarray::Array<f64, D>,
        needed: &[usize],
    ) -> Result<()> {
        self.shape(part, array.shape(), needed)?;
        self.finite(part, array)
    }
}
