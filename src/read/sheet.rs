//! Rows of text cells, whatever they came from.

use super::{Decimal, Reader, columns};
use crate::Result;
use polars::prelude::{DataFrame, DataType};

/// Title rows are looked through for a header as far as this line.
pub(super) const HEADER_SEARCH: usize = 200;

/// The rows that are not blank. All cells share one buffer.
#[derive(Default)]
pub(super) struct Sheet {
    text: String,
    ends: Vec<usize>,
    /// Each row's line and the end of its cells in `ends`.
    rows: Vec<(usize, usize)>,
    /// The mark that the source's form implies, for numbers that could be read either way.
    pub(super) usual_decimal: Option<Decimal>,
    /// Whether it is text that stops without a line end.
    pub(super) unterminated: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) line: usize,
    text: &'a str,
    start: usize,
    ends: &'a [usize],
}

impl<'a> Row<'a> {
    pub(super) fn len(self) -> usize {
        self.ends.len()
    }

    /// Empty beyond the row's end.
    pub(super) fn cell(self, column: usize) -> &'a str {
        self.ends.get(column).map_or("", |&end| {
            &self.text[if column == 0 {
                self.start
            } else {
                self.ends[column - 1]
            }..end]
        })
    }

    pub(super) fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(move |column| self.cell(column))
    }

    pub(super) fn joined(self) -> String {
        self.cells()
            .filter(|cell| !cell.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    }
}

impl Sheet {
    pub(super) fn push_row<'a>(&mut self, line: usize, cells: impl Iterator<Item = &'a str>) {
        let (text_before, cells_before) = (self.text.len(), self.ends.len());
        for cell in cells {
            let cell = cell
                .trim_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}' || c == '\u{200B}');
            // Quotes left by a space after the separator, or by Excel's ="..." guard.
            let inner = cell
                .strip_prefix("=\"")
                .or(cell.strip_prefix('"'))
                .and_then(|rest| rest.strip_suffix('"'));
            self.text.push_str(
                inner
                    .filter(|inner| !inner.contains('"'))
                    .map_or(cell, str::trim),
            );
            self.ends.push(self.text.len());
        }
        if self.text.len() == text_before {
            self.ends.truncate(cells_before);
        } else {
            self.rows.push((line, self.ends.len()));
        }
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn row(&self, index: usize) -> Row<'_> {
        let first = if index == 0 {
            0
        } else {
            self.rows[index - 1].1
        };
        let (line, end) = self.rows[index];
        Row {
            line,
            text: &self.text,
            start: if first == 0 { 0 } else { self.ends[first - 1] },
            ends: &self.ends[first..end],
        }
    }

    /// Splits at the separator that gives the most convincing header.
    pub(super) fn from_text(reader: &Reader, text: &str) -> Self {
        let head = &text[..text
            .match_indices('\n')
            .nth(HEADER_SEARCH)
            .map_or(text.len(), |(at, _)| at)];
        let merit = |separator: &Option<u8>| {
            let sheet = Self::split(head, *separator);
            let widest = (0..sheet.len())
                .map(|i| sheet.row(i).len())
                .min_by_key(|&len| std::cmp::Reverse(len));
            // With no header anywhere, any real separator still gives the better message.
            columns::find_header(reader, &sheet).map_or((0, separator.and(widest)), |header| {
                (1 + u8::from(header.confirmed), None)
            })
        };
        // The last of equals wins.
        let separator = [None, Some(b'|'), Some(b','), Some(b';'), Some(b'\t')]
            .into_iter()
            .max_by_key(merit)
            .flatten();
        Self {
            unterminated: !text.ends_with('\n'),
            ..Self::split(text, separator)
        }
    }

    /// `None` splits at runs of spaces.
    fn split(text: &str, separator: Option<u8>) -> Self {
        let mut sheet = Self {
            usual_decimal: (separator == Some(b',')).then_some(Decimal::Point),
            ..Self::default()
        };
        let Some(separator) = separator else {
            for (i, line) in text.lines().enumerate() {
                // A spreadsheet that took each line as one cell pads and quotes it.
                let line = line.trim_end_matches([',', ';']);
                let line = if line.matches('"').count() == 2 {
                    line.trim_matches('"')
                } else {
                    line
                };
                sheet.push_row(i + 1, line.split_ascii_whitespace());
            }
            return sheet;
        };
        let mut records = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let mut record = csv::StringRecord::new();
        // Valid text in memory, with any number of fields allowed, can't fail to parse.
        while records.read_record(&mut record).unwrap_or(false) {
            let (line, byte) = record
                .position()
                .map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
            let blank_lines = text.as_bytes()[byte..]
                .iter()
                .take_while(|&&byte| byte == b'\n')
                .count();
            sheet.push_row(line + blank_lines, record.iter());
        }
        sheet
    }

    /// The sheet as text with its lines where they were, for tables pasted into one column.
    pub(super) fn to_text(&self) -> String {
        let (mut text, mut line) = (String::new(), 1);
        for row in (0..self.len()).map(|i| self.row(i)) {
            text += &"\n".repeat(row.line.saturating_sub(line));
            text += &row.joined();
            line = row.line;
        }
        text + "\n"
    }

    pub(super) fn from_frame(frame: &DataFrame) -> Result<Self> {
        let texts = frame
            .columns()
            .iter()
            .map(|column| column.cast(&DataType::String))
            .collect::<Result<Vec<_>, _>>()?;
        let mut columns = texts
            .iter()
            .map(|column| Ok(column.str()?.iter()))
            .collect::<Result<Vec<_>>>()?;
        let mut sheet = Self {
            usual_decimal: Some(Decimal::Point),
            ..Self::default()
        };
        sheet.push_row(
            1,
            frame
                .get_column_names()
                .into_iter()
                .map(|name| name.as_str()),
        );
        for row in 0..frame.height() {
            sheet.push_row(
                row + 2,
                columns
                    .iter_mut()
                    .map(|cells| cells.next().flatten().unwrap_or("")),
            );
        }
        Ok(sheet)
    }
}
