//! What stands around the axes: the title, the legend and the colour bar.

use super::chart::{Chart, ColourBar, Layer, Mark};
use super::draw::{Area, Drawn, LINE, Style, UNIT};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

const SWATCH: i32 = 26 * UNIT;

/// The rows above the axes, laid out before the canvas is made so that it can make room.
pub(super) struct Heading<'a> {
    title: &'a str,
    /// Each legend entry with its left edge and its row.
    entries: Vec<(&'a Layer, i32, i32)>,
    pub(super) height: i32,
}

impl<'a> Heading<'a> {
    pub(super) fn new(chart: &'a Chart, style: Style) -> Self {
        let (start, mut rows) = (10 * UNIT, i32::from(!chart.title.is_empty()));
        let (mut entries, mut left) = (Vec::new(), style.width);
        for layer in chart.legend() {
            let width = SWATCH + style.text_width(&layer.label) + 26 * UNIT;
            if left + width > style.width + 20 * UNIT {
                (left, rows) = (start, rows + 1);
            }
            entries.push((layer, left, rows - 1));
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
            let bold = TextStyle {
                font: style.text(HPos::Center).font.style(FontStyle::Bold),
                ..style.text(HPos::Center)
            };
            area.draw_text(self.title, &bold, (style.width / 2, style.row() / 2))?;
        }
        for &(layer, left, row) in &self.entries {
            let (y, right) = (row * style.row() + style.row() / 2, left + SWATCH);
            match layer.mark {
                Mark::Points | Mark::Names(_) => area.draw(&Circle::new(
                    ((left + right) / 2, y),
                    4 * UNIT,
                    layer.colour.filled(),
                ))?,
                Mark::Band(_) | Mark::Bars(_) | Mark::Box => area.draw(&Rectangle::new(
                    [(left, y - 6 * UNIT), (right, y + 6 * UNIT)],
                    layer.colour.mix(0.5).filled(),
                ))?,
                Mark::Line | Mark::Thin => area.draw(&PathElement::new(
                    [(left, y), (right, y)],
                    layer.colour.stroke_width(LINE),
                ))?,
                Mark::Dashes | Mark::Horizontal | Mark::Vertical => {
                    area.draw(&plotters::element::DashedPathElement::new(
                        [(left, y), (right, y)],
                        6 * UNIT,
                        4 * UNIT,
                        layer.colour.stroke_width(LINE),
                    ))?
                }
            }
            area.draw_text(&layer.label, &style.text(HPos::Left), (right + 6 * UNIT, y))?;
        }
        Ok(())
    }
}

impl ColourBar {
    pub(super) fn width(&self, style: Style) -> i32 {
        30 * UNIT + style.character() * self.scale.longest_label() as i32 + style.row()
    }

    /// Along the right edge, from `top` to `bottom`.
    pub(super) fn draw(&self, area: &Area, style: Style, top: i32, bottom: i32) -> Drawn {
        const STEPS: i32 = 48;
        let left = style.width - self.width(style);
        let height = |position: f64| bottom - (position * f64::from(bottom - top)) as i32;
        for step in 0..STEPS {
            let [from, middle, to] =
                [0.0, 0.5, 1.0].map(|part| (f64::from(step) + part) / f64::from(STEPS));
            area.draw(&Rectangle::new(
                [(left, height(to)), (left + 16 * UNIT, height(from))],
                self.ramp.at(middle).filled(),
            ))?;
        }
        for (value, label) in &self.scale.ticks {
            area.draw_text(
                label,
                &style.text(HPos::Left),
                (left + 21 * UNIT, height(self.scale.position(*value))),
            )?;
        }
        area.draw_text(
            &self.label,
            &style.text(HPos::Center).transform(FontTransform::Rotate270),
            (style.width - style.row() / 2, (top + bottom) / 2),
        )
    }
}
