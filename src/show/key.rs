//! What stands around the axes: the title, the legend and the colour bar.

use super::canvas::{Area, Drawn, LINE, Style, UNIT};
use super::chart::Chart;
use super::layer::{ColourBar, Layer, Mark};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

// A legend entry is a swatch, a gap and a label.
const SWATCH_WIDTH: i32 = 26 * UNIT;
const SWATCH_GAP: i32 = 6 * UNIT;
/// The room that an entry takes besides its swatch and its label.
const ENTRY_PADDING: i32 = 26 * UNIT;
const LEGEND_INDENT: i32 = 10 * UNIT;
/// The padding after a row's last label may run off the edge.
const OVERHANG: i32 = ENTRY_PADDING - SWATCH_GAP;

// A colour bar is a strip, a gap, the ticks' labels, another gap and a title.
const STRIP_WIDTH: i32 = 16 * UNIT;
const STRIP_GAP: i32 = 5 * UNIT;
const TITLE_GAP: i32 = 9 * UNIT;

/// The rows above the axes, laid out before the canvas is made so that it can make room.
pub(super) struct Heading<'a> {
    title: &'a str,
    entries: Vec<Entry<'a>>,
    pub(super) height: i32,
}

/// A layer's place in the legend.
struct Entry<'a> {
    layer: &'a Layer,
    left: i32,
    row: i32,
}

impl<'a> Heading<'a> {
    pub(super) fn new(chart: &'a Chart, style: Style) -> Self {
        let mut rows = if chart.title.is_empty() { 0 } else { 1 };
        let mut entries = Vec::new();
        // Starting at the right edge makes the first entry open a row.
        let mut left = style.width;
        for layer in chart.legend() {
            let width = SWATCH_WIDTH + style.text_width(&layer.label) + ENTRY_PADDING;
            if left + width > style.width + OVERHANG {
                left = LEGEND_INDENT;
                rows += 1;
            }
            let row = rows - 1;
            entries.push(Entry { layer, left, row });
            left += width;
        }
        Self {
            title: &chart.title,
            entries,
            height: rows * style.row(),
        }
    }

    pub(super) fn draw(&self, area: &Area, style: Style) -> Drawn {
        if !self.title.is_empty() {
            let mut bold = style.text(HPos::Center);
            bold.font = bold.font.style(FontStyle::Bold);
            area.draw_text(self.title, &bold, (style.width / 2, style.row() / 2))?;
        }
        for entry in &self.entries {
            let y = entry.row * style.row() + style.row() / 2;
            draw_swatch(area, entry.layer, entry.left, y)?;
            let label_left = entry.left + SWATCH_WIDTH + SWATCH_GAP;
            area.draw_text(&entry.layer.label, &style.text(HPos::Left), (label_left, y))?;
        }
        Ok(())
    }
}

/// A small sample of the layer's mark, centred on the height `y`.
fn draw_swatch(area: &Area, layer: &Layer, left: i32, y: i32) -> Drawn {
    const RADIUS: i32 = 4 * UNIT;
    const HALF_HEIGHT: i32 = 6 * UNIT;
    const BLOCK_OPACITY: f64 = 0.5;
    const DASH: i32 = 6 * UNIT;
    const DASH_GAP: i32 = 4 * UNIT;

    let right = left + SWATCH_WIDTH;
    let ends = [(left, y), (right, y)];
    let stroke = layer.colour.stroke_width(LINE);
    match layer.mark {
        Mark::Points | Mark::Dots | Mark::Names(_) => {
            let centre = ((left + right) / 2, y);
            area.draw(&Circle::new(centre, RADIUS, layer.colour.filled()))
        }
        Mark::Band(_) | Mark::Bars(_) | Mark::Box => {
            let corners = [(left, y - HALF_HEIGHT), (right, y + HALF_HEIGHT)];
            let fill = layer.colour.mix(BLOCK_OPACITY).filled();
            area.draw(&Rectangle::new(corners, fill))
        }
        Mark::Line | Mark::Thin => area.draw(&PathElement::new(ends, stroke)),
        Mark::Dashes | Mark::Horizontal | Mark::Vertical | Mark::Diagonal => {
            area.draw(&DashedPathElement::new(ends, DASH, DASH_GAP, stroke))
        }
    }
}

impl ColourBar {
    pub(super) fn width(&self, style: Style) -> i32 {
        let labels = style.digit_width() * self.scale.longest_label() as i32;
        STRIP_WIDTH + STRIP_GAP + labels + TITLE_GAP + style.row()
    }

    /// Along the right edge, from `top` to `bottom`.
    pub(super) fn draw(&self, area: &Area, style: Style, top: i32, bottom: i32) -> Drawn {
        /// The strip is this many blocks of flat colour.
        const BLOCKS: i32 = 48;
        let left = style.width - self.width(style);
        let right = left + STRIP_WIDTH;
        let height_of = |position: f64| bottom - (position * f64::from(bottom - top)) as i32;

        for block in 0..BLOCKS {
            let position = |part: f64| (f64::from(block) + part) / f64::from(BLOCKS);
            let corners = [
                (left, height_of(position(1.0))),
                (right, height_of(position(0.0))),
            ];
            let fill = self.ramp.at(position(0.5)).filled();
            area.draw(&Rectangle::new(corners, fill))?;
        }
        for tick in &self.scale.ticks {
            let y = height_of(self.scale.position(tick.value));
            area.draw_text(&tick.label, &style.text(HPos::Left), (right + STRIP_GAP, y))?;
        }
        let upright = style.text(HPos::Center).transform(FontTransform::Rotate270);
        let centre = (style.width - style.row() / 2, (top + bottom) / 2);
        area.draw_text(&self.label, &upright, centre)
    }
}
