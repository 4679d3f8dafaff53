//! Tables.

use super::{emit, escape, notes_html, scale};
use crate::Result;
use crate::write::{self, Columns, Tidy};
use polars::frame::DataFrame;
use std::borrow::Borrow;

/// A polars frame with a caption. Build it column by column, or from a frame.
///
/// ```
/// use graunt::prelude::*;
/// let table = Table::new("Two models.").text("Model", ["CBD", "M7"]).numbers("BIC", [812.4, 790.1]);
/// assert!(table.to_html()?.contains("812.4"));
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone)]
pub struct Table {
    columns: Columns,
    caption: String,
    notes: Vec<String>,
    decimals: Option<usize>,
    max_rows: usize,
}

impl Table {
    /// A table with no columns yet.
    pub fn new(caption: &str) -> Self {
        Self {
            columns: Columns::default(),
            caption: caption.into(),
            notes: Vec::new(),
            decimals: None,
            max_rows: 30,
        }
    }

    /// A table of a frame.
    pub fn from_frame(frame: &DataFrame, caption: &str) -> Self {
        Self {
            columns: Columns(frame.columns().to_vec()),
            ..Self::new(caption)
        }
    }

    /// Adds a column of text.
    pub fn text(self, name: &str, values: impl IntoIterator<Item: ToString>) -> Self {
        Self {
            columns: self.columns.text(name, values),
            ..self
        }
    }

    /// Adds a column of numbers. NaN shows as an empty cell.
    pub fn numbers(self, name: &str, values: impl IntoIterator<Item: Borrow<f64>>) -> Self {
        Self {
            columns: self.columns.numbers(name, super::chart::collect(values)),
            ..self
        }
    }

    /// Shows this many decimals, instead of four significant digits. The CSV keeps them all.
    pub fn decimals(self, decimals: usize) -> Self {
        Self {
            decimals: Some(decimals.min(17)),
            ..self
        }
    }

    /// Shows at most this many rows, half from each end: 30 by default. The CSV keeps them all.
    pub fn max_rows(self, max_rows: usize) -> Self {
        Self { max_rows, ..self }
    }

    /// Adds notes under the table.
    pub fn notes(self, notes: &[String]) -> Self {
        Self {
            notes: [&self.notes, notes].concat(),
            ..self
        }
    }

    /// The table as HTML.
    pub fn to_html(&self) -> Result<String> {
        let frame = self.to_frame()?;
        let number = |value: f64| {
            self.decimals.map_or_else(
                || scale::number(value),
                |decimals| format!("{value:.decimals$}"),
            )
        };
        let side = |c: usize| {
            if frame.columns()[c].dtype().is_primitive_numeric() {
                "right"
            } else {
                "left"
            }
        };
        let columns = frame
            .columns()
            .iter()
            .map(|column| Ok(write::cells(column, &escape, &number)?.collect()))
            .collect::<Result<Vec<Vec<String>>>>()?;
        let row = |tag: &str, cell: &dyn Fn(usize) -> String| {
            format!(
                "<tr>{}</tr>",
                (0..columns.len())
                    .map(|c| format!(
                        "<{tag} style=\"text-align:{}\">{}</{tag}>",
                        side(c),
                        cell(c)
                    ))
                    .collect::<String>()
            )
        };
        let rows = |range: std::ops::Range<usize>| {
            range
                .map(|r| row("td", &|c| columns[c][r].clone()))
                .collect::<String>()
        };
        let (height, half) = (frame.height(), self.max_rows / 2);
        let body = match height > self.max_rows {
            true => format!(
                "{}<tr><td colspan=\"{}\" style=\"text-align:center\">… {} more rows …</td></tr>{}",
                rows(0..half),
                columns.len(),
                height - 2 * half,
                rows(height - half..height)
            ),
            false => rows(0..height),
        };
        let (head, caption) = (
            row("th", &|c| escape(frame.columns()[c].name())),
            escape(&self.caption),
        );
        let scroller = format!(
            "<div tabindex=\"0\" role=\"group\" aria-label=\"{caption}\" style=\"overflow-x:auto\"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>"
        );
        Ok(format!(
            "<figure class=\"graunt graunt-table tex2jax_ignore mathjax_ignore\"><figcaption>{caption}</figcaption>{scroller}{}</figure>",
            notes_html(&self.notes)
        ))
    }

    /// Shows the table in a notebook, with its CSV for the report to offer.
    pub fn evcxr_display(&self) {
        match self
            .to_html()
            .and_then(|html| Ok((html, write::csv(&self.to_frame()?)?)))
        {
            Ok((html, csv)) => [("text/html", html), ("text/csv", csv)]
                .iter()
                .for_each(|(mime, content)| emit(mime, content.trim_end())),
            Err(error) => eprintln!("{error}"),
        }
    }
}

impl Tidy for Table {
    fn to_frame(&self) -> Result<DataFrame> {
        self.columns.clone().frame()
    }
}
