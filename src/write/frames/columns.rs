//! Building a frame, and reading its cells.

use crate::Result;
use polars::prelude::{
    Column, DataFrame, DataType, Float64Chunked, IntoColumn, NewChunkedArray, StringChunked,
};

/// A result that converts to a frame with one row for each observation.
pub trait Tidy {
    /// The frame. Missing values are null.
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
        self.0
            .push(StringChunked::from_iter_values(name.into(), values).into_column());
        self
    }

    fn push_numbers(mut self, name: &str, values: &mut dyn Iterator<Item = f64>) -> Self {
        self.0.push(
            Float64Chunked::from_iter_options(
                name.into(),
                values.map(|value| Some(value).filter(|v| !v.is_nan())),
            )
            .into_column(),
        );
        self
    }

    pub(crate) fn frame(self) -> Result<DataFrame> {
        Ok(DataFrame::new_infer_height(self.0)?)
    }
}

/// A column's cells as text, empty where null.
pub(crate) fn cells<'a>(
    column: &Column,
    text: &'a dyn Fn(&str) -> String,
    number: &'a dyn Fn(f64) -> String,
) -> Result<Box<dyn Iterator<Item = String> + 'a>> {
    if column.dtype().is_primitive_numeric() {
        let numbers: Vec<Option<f64>> = column.cast(&DataType::Float64)?.f64()?.iter().collect();
        return Ok(Box::new(numbers.into_iter().map(move |value| {
            value
                .filter(|v| !v.is_nan())
                .map(number)
                .unwrap_or_default()
        })));
    }
    let texts: Vec<String> = column
        .cast(&DataType::String)?
        .str()?
        .iter()
        .map(|value| value.map(text).unwrap_or_default())
        .collect();
    Ok(Box::new(texts.into_iter()))
}
