//! Choosing a chart's two scales, and the room to leave for their labels.

use super::canvas::{Style, UNIT};
use super::chart::Chart;
use super::layer::Mark;
use super::scale::Scale;

/// Plotters sets the y title flush with the edge, where a tall font would be cut.
pub(super) const EDGE: i32 = 4 * UNIT;

/// The horizontal and the vertical scale.
pub(super) struct Scales {
    pub(super) x: Scale,
    pub(super) y: Scale,
}

impl Scales {
    pub(super) fn of(chart: &Chart, style: Style) -> Self {
        // The vertical scale comes first, because its labels decide how wide the plot is.
        let y = y_scale(chart);
        let bar_width = chart.colour_bar.as_ref().map_or(0, |bar| bar.width(style));
        let room = style.width - EDGE - left_margin(chart, &y, style) - bar_width;
        let x = x_scale(chart, style, room);
        Self { x, y }
    }

    pub(super) fn can_show(&self, (x, y): (f64, f64)) -> bool {
        self.x.can_show(x) && self.y.can_show(y)
    }
}

/// The width of the vertical axis's labels and title.
pub(super) fn left_margin(chart: &Chart, y: &Scale, style: Style) -> i32 {
    const PADDING: i32 = 12 * UNIT;
    let has_row_names = !chart.y_names.is_empty() && chart.heat.is_none();
    let character = if has_row_names {
        style.letter_width()
    } else {
        style.digit_width()
    };
    let mut width = character * y.longest_label() as i32 + PADDING;
    if !chart.y_title.is_empty() {
        width += style.row();
    }
    // Long names must leave some room for the data.
    width.min(style.width * 3 / 5)
}

/// The share of the data's range to leave spare at each end of an axis.
fn spare_share(chart: &Chart) -> f64 {
    const USUAL: f64 = 0.03;
    const BESIDE_NAMES: f64 = 0.12;
    let mut marks = chart.layers.iter().map(|layer| &layer.mark);
    if chart.heat.is_some() {
        0.0
    } else if marks.any(|mark| matches!(mark, Mark::Names(_))) {
        BESIDE_NAMES
    } else {
        USUAL
    }
}

fn y_scale(chart: &Chart) -> Scale {
    const MOST_TICKS: usize = 7;
    const MOST_NAMES_ON_HEAT_MAP: usize = 12;
    let values = y_values(chart).into_iter();
    let scale = Scale::covering(values, chart.y_is_log, spare_share(chart), MOST_TICKS);
    if chart.y_names.is_empty() {
        return scale;
    }
    // A chart of boxes grows to hold every name.
    let most_names = if chart.heat.is_some() {
        MOST_NAMES_ON_HEAT_MAP
    } else {
        usize::MAX
    };
    // Rows run downwards, like a table's.
    scale.named(&chart.y_names, most_names).reversed()
}

/// The scale with the most ticks whose labels fit side by side in `room`.
fn x_scale(chart: &Chart, style: Style, room: i32) -> Scale {
    const MOST_TICKS: usize = 8;
    const FEWEST_TICKS: usize = 2;
    let values = x_values(chart);
    let spare = spare_share(chart);
    let mut ticks = MOST_TICKS;
    loop {
        let mut scale = Scale::covering(values.iter().copied(), chart.x_is_log, spare, ticks);
        if !chart.x_names.is_empty() {
            scale = scale.named(&chart.x_names, ticks);
        }
        if ticks == FEWEST_TICKS || labels_fit(&scale, style, room) {
            return scale;
        }
        ticks -= 1;
    }
}

/// Whether each pair of ticks has room for the longest label and a space.
fn labels_fit(scale: &Scale, style: Style, room: i32) -> bool {
    let needed = style.digit_width() * (scale.longest_label() as i32 + 1);
    scale.ticks.windows(2).all(|pair| {
        let share = scale.position(pair[1].value) - scale.position(pair[0].value);
        share * f64::from(room) > f64::from(needed)
    })
}

/// Every value that the horizontal axis must take in.
pub(super) fn x_values(chart: &Chart) -> Vec<f64> {
    let mut values = Vec::new();
    if let Some(range) = chart.x_range {
        values.extend(range);
    }
    if !chart.x_names.is_empty() {
        values.extend([-0.5, chart.x_names.len() as f64 - 0.5]);
    }
    for layer in &chart.layers {
        values.extend(&layer.x);
        if let Mark::Bars(width) = layer.mark {
            let sides = |x: &f64| [x - width / 2.0, x + width / 2.0];
            values.extend(layer.x.iter().flat_map(sides));
        }
    }
    if let Some(heat) = &chart.heat {
        values.extend(&heat.x_edges);
    }
    values
}

/// Every value that the vertical axis must take in.
pub(super) fn y_values(chart: &Chart) -> Vec<f64> {
    let mut values = Vec::new();
    if let Some(range) = chart.y_range {
        values.extend(range);
    }
    if !chart.y_names.is_empty() {
        values.extend([-0.5, chart.y_names.len() as f64 - 0.5]);
    }
    for layer in &chart.layers {
        values.extend(&layer.y);
        match &layer.mark {
            Mark::Band(upper) => values.extend(upper),
            Mark::Bars(_) => values.push(0.0),
            _ => {}
        }
    }
    if let Some(heat) = &chart.heat {
        values.extend(&heat.y_edges);
    }
    values
}
