//! The surface that charts are drawn on: its units, its sizes and its text.

use super::colour::INK;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// Plotters rounds to whole pixels, so charts are drawn this many times too large and scaled down.
/// So this is one pixel of the page.
pub(super) const UNIT: i32 = 4;
/// The width of a line of data.
pub(super) const LINE: u32 = 10;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// A chart's size, without its heading, and the size of its text.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) width: i32,
    pub(super) height: i32,
    pub(super) font: i32,
}

impl Style {
    /// For a figure's only chart.
    pub(super) const ALONE: Self = Self {
        width: 620 * UNIT,
        height: 360 * UNIT,
        font: 17 * UNIT,
    };
    /// For one of two abreast.
    pub(super) const PANEL: Self = Self {
        width: 390 * UNIT,
        height: 290 * UNIT,
        font: 15 * UNIT,
    };

    /// For one of three abreast.
    pub(super) const NARROW: Self = Self {
        width: 280 * UNIT,
        height: 270 * UNIT,
        font: 14 * UNIT,
    };

    /// Text in the page's colour, anchored at this side and half way up.
    pub(super) fn text(self, side: HPos) -> TextStyle<'static> {
        /// The SVG backend divides font sizes by this.
        const BACKEND_SHRINKAGE: f64 = 1.24;
        let font = ("sans-serif", f64::from(self.font) * BACKEND_SHRINKAGE).into_font();
        font.color(&INK).pos(Pos::new(side, VPos::Center))
    }

    /// The width of a digit. The reader's font isn't known, so this allows for a wide one.
    pub(super) fn digit_width(self) -> i32 {
        const PER_CENT_OF_FONT: i32 = 63;
        self.font * PER_CENT_OF_FONT / 100
    }

    /// The mean width of a character in words.
    pub(super) fn letter_width(self) -> i32 {
        const PER_CENT_OF_FONT: i32 = 56;
        self.font * PER_CENT_OF_FONT / 100
    }

    pub(super) fn text_width(self, text: &str) -> i32 {
        self.letter_width() * text.chars().count() as i32
    }

    /// The height of a row of text.
    pub(super) fn row(self) -> i32 {
        self.font * 3 / 2
    }
}
