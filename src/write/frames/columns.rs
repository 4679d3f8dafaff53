//! Building a frame, and reading its cells.

use crate::Result;
use polars::prelude::{
    Column, DataFrame, DataType, Float64Chunked, IntoColumn, NewChunkedArray, StringChunked,
};

/// A result that converts to a frame with one row for each observation.
pub trait Tidy {
    /// The frame. Missing values are null.
    ///
    /// # Errors
    /// If the result's fields were changed so that they no longer agree.
    fn to_frame(&self) -> Result<DataFrame>;
}

/// A frame under construction.
#[derive(Clone, Default)]
pub(crate) struct Columns(pub(crate) Vec<Column>);

impl Columns {
    pub(crate) fn text(self, name: &str, values: impl IntoIterator<Item = impl ToString>) -> Self {
        self.push_text(name, &mut values.into_iter().map(|value| value.to_string()))
    }

    /// NaN becomes null.
    pub(crate) fn numbers(self, name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        self.push_numbers(name, &mut values.into_iter())
    }

    // These two keep polars' generic code from being compiled again for every caller.
    fn push_text(mut self, name: &str, values: &mut dyn Iterator<Item = String>) -> Self {
        let column = StringChunked::from_iter_values(name.into(), values);
        self.0.push(column.into_column());
        self
    }

    fn push_numbers(mut self, name: &str, values: &mut dyn Iterator<Item = f64>) -> Self {
        let present = values.map(|value| (!value.is_nan()).then_some(value));
        let column = Float64Chunked::from_iter_options(name.into(), present);
        self.0.push(column.into_column());
        self
    }

    pub(crate) fn frame(self) -> Result<DataFrame> {
        Ok(DataFrame::new_infer_height(self.0)?)
    }
}

/// A column's cells, each written by `text` or by `number`; none where it is missing.
pub(crate) fn cells(
    column: &Column,
    text: &dyn Fn(&str) -> String,
    number: &dyn Fn(f64) -> String,
) -> Result<Vec<Option<String>>> {
    if column.dtype().is_primitive_numeric() {
        let numbers = column.cast(&DataType::Float64)?;
        let write = |value: Option<f64>| value.filter(|value| !value.is_nan()).map(number);
        return Ok(numbers.f64()?.iter().map(write).collect());
    }
    let texts = column.cast(&DataType::String)?;
    Ok(texts.str()?.iter().map(|value| value.map(text)).collect())
}
