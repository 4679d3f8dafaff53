//! Tables.

use super::html::{emit, escape, messages_html};
use super::scale;
use crate::Result;
use crate::arrays::listed;
use crate::message::{Message, Noted};
use crate::write::{self, Columns, Tidy};
use polars::frame::DataFrame;
use std::borrow::Borrow;
use std::ops::Range;

/// A double holds no more than this.
const MOST_DECIMALS: usize = 17;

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
    messages: Vec<Message>,
    decimals: Option<usize>,
    max_rows: usize,
}

impl Table {
    /// A table with no columns yet.
    pub fn new(caption: &str) -> Self {
        Self {
            columns: Columns::default(),
            caption: caption.into(),
            messages: Vec::new(),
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
            columns: self.columns.numbers(name, listed(values)),
            ..self
        }
    }

    /// Shows this many decimals, instead of four significant digits, except in a frame's columns
    /// of integers. The CSV keeps them all.
    pub fn decimals(self, decimals: usize) -> Self {
        Self {
            decimals: Some(decimals.min(MOST_DECIMALS)),
            ..self
        }
    }

    /// Shows at most this many rows, half from each end: 30 by default. The CSV keeps them all.
    pub fn max_rows(self, max_rows: usize) -> Self {
        Self { max_rows, ..self }
    }

    /// Adds plain notes under the table.
    pub fn notes(mut self, notes: &[String]) -> Self {
        self.messages.extend(notes.iter().map(Message::note));
        self
    }

    /// Adds a result's notes and warnings under the table. Warnings stand out.
    pub fn messages_of(mut self, result: &(impl Noted + ?Sized)) -> Self {
        self.messages.extend(result.messages());
        self
    }

    /// The table as HTML.
    ///
    /// # Errors
    /// If its columns differ in length, or two share a name.
    pub fn to_html(&self) -> Result<String> {
        let frame = self.to_frame()?;
        let mut head = String::new();
        let mut rows = vec![String::new(); frame.height()];
        for column in frame.columns() {
            let side = if column.dtype().is_primitive_numeric() {
                "right"
            } else {
                "left"
            };
            head += &format!(
                "<th style=\"text-align:{side}\">{}</th>",
                escape(column.name())
            );
            let number = |value: f64| match self.decimals {
                Some(decimals) if !column.dtype().is_integer() => format!("{value:.decimals$}"),
                _ => scale::number(value),
            };
            let cells = write::cells(column, &escape, &number)?;
            for (r, cell) in cells.iter().enumerate() {
                if !self.hidden_rows(frame.height()).contains(&r) {
                    let text = cell.as_deref().unwrap_or("");
                    rows[r] += &format!("<td style=\"text-align:{side}\">{text}</td>");
                }
            }
        }
        let hidden = self.hidden_rows(frame.height());
        if !hidden.is_empty() {
            let gap = format!(
                "<td colspan=\"{}\" style=\"text-align:center\">… {} more rows …</td>",
                frame.width(),
                hidden.len()
            );
            rows.splice(hidden, [gap]);
        }
        let body: String = rows.iter().map(|row| format!("<tr>{row}</tr>")).collect();
        let caption = escape(&self.caption);
        Ok(format!(
            "<figure class=\"graunt graunt-table tex2jax_ignore mathjax_ignore\">\
             <figcaption>{caption}</figcaption>\
             <div tabindex=\"0\" role=\"group\" aria-label=\"{caption}\" style=\"overflow-x:auto\">\
             <table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>{}</figure>",
            messages_html(&self.messages)
        ))
    }

    /// Shows the table in a notebook, with its CSV for the report to offer.
    pub fn evcxr_display(&self) {
        if let Err(error) = self.emit() {
            eprintln!("{error}");
        }
    }

    fn emit(&self) -> Result<()> {
        let html = self.to_html()?;
        let csv = write::csv(&self.to_frame()?)?;
        emit("text/html", &html);
        emit("text/csv", csv.trim_end());
        Ok(())
    }

    /// The middle rows that a table of this height has no room for.
    fn hidden_rows(&self, height: usize) -> Range<usize> {
        if height <= self.max_rows {
            return 0..0;
        }
        self.max_rows / 2..height - self.max_rows / 2
    }
}

impl Tidy for Table {
    fn to_frame(&self) -> Result<DataFrame> {
        self.columns.clone().frame()
    }
}
