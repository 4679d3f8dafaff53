//! Drawing the data inside the axes: lines, points, bands, bars and boxes.

use super::axes::Scales;
use super::canvas::{Drawn, LINE, UNIT};
use super::colour::INK;
use super::layer::{Layer, Mark};
use super::scale::Scale;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

pub(super) type Axes<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Scale, Scale>>;
/// A place in the data's own units.
type Point = (f64, f64);

const THIN_LINE: u32 = LINE / 2;
/// For points and thin lines, which often overlap.
const CROWD_OPACITY: f64 = 0.8;
/// For bars and boxes.
const BLOCK_OPACITY: f64 = 0.5;

/// Draws `layers[index]`. The other layers decide where a box sits on its row.
pub(super) fn draw_layer(
    axes: &mut Axes,
    scales: &Scales,
    layers: &[Layer],
    index: usize,
) -> Drawn {
    const LONE_POINT_RADIUS: i32 = 4 * UNIT;

    let layer = &layers[index];
    let colour = layer.colour;
    let points = layer.points();
    // The stretches of points with no gap.
    let runs: Vec<&[Point]> = points
        .split(|&point| !scales.can_show(point))
        .filter(|run| !run.is_empty())
        .collect();
    let shown = runs.concat();
    match &layer.mark {
        // A line through one point would be invisible.
        Mark::Line if shown.len() == 1 => draw_dots(axes, &shown, LONE_POINT_RADIUS, colour),
        Mark::Line => draw_lines(axes, &runs, colour.stroke_width(LINE)),
        Mark::Thin => draw_lines(
            axes,
            &runs,
            colour.mix(CROWD_OPACITY).stroke_width(THIN_LINE),
        ),
        Mark::Dashes => draw_dashes(axes, &runs, colour.stroke_width(LINE)),
        Mark::Points | Mark::Names(_) => draw_dots(axes, &shown, dot_radius(shown.len()), colour),
        Mark::Dots => {
            let centre = Slot::of(layers, index).centre;
            let on_row: Vec<Point> = shown.iter().map(|&(x, _)| (x, centre)).collect();
            draw_dots(axes, &on_row, LONE_POINT_RADIUS, colour)
        }
        Mark::Diagonal => draw_diagonal(axes, scales),
        Mark::Bars(width) => draw_bars(axes, &shown, *width, colour),
        Mark::Band(upper) => draw_band(axes, scales, layer, upper),
        Mark::Horizontal if scales.y.can_show(layer.y[0]) => {
            let ends = [(scales.x.low, layer.y[0]), (scales.x.high, layer.y[0])];
            draw_dashes(axes, &[&ends], colour.stroke_width(THIN_LINE))
        }
        Mark::Vertical if scales.x.can_show(layer.x[0]) => {
            let ends = [(layer.x[0], scales.y.low), (layer.x[0], scales.y.high)];
            draw_dashes(axes, &[&ends], colour.stroke_width(THIN_LINE))
        }
        Mark::Box if shown.len() == points.len() => draw_box(axes, layer, Slot::of(layers, index)),
        // These can't be drawn in part.
        Mark::Horizontal | Mark::Vertical | Mark::Box => Ok(()),
    }
}

fn draw_lines(axes: &mut Axes, runs: &[&[Point]], stroke: ShapeStyle) -> Drawn {
    axes.draw_series(runs.iter().map(|&run| PathElement::new(run, stroke)))?;
    Ok(())
}

fn draw_dashes(axes: &mut Axes, runs: &[&[Point]], stroke: ShapeStyle) -> Drawn {
    const DASH: i32 = 7 * UNIT;
    const GAP: i32 = 5 * UNIT;
    for run in runs {
        axes.draw_series([DashedPathElement::new(run.to_vec(), DASH, GAP, stroke)])?;
    }
    Ok(())
}

/// In short steps, because it bends where only one axis is logarithmic.
fn draw_diagonal(axes: &mut Axes, scales: &Scales) -> Drawn {
    const STEPS: i32 = 32;
    let low = scales.x.low.max(scales.y.low);
    let high = scales.x.high.min(scales.y.high);
    if low >= high {
        return Ok(());
    }
    let values = (0..=STEPS).map(|step| low + (high - low) * f64::from(step) / f64::from(STEPS));
    let points: Vec<Point> = values.map(|value| (value, value)).collect();
    draw_dashes(axes, &[&points], INK.stroke_width(THIN_LINE))
}

/// Dots are smaller where there are many.
fn dot_radius(count: usize) -> i32 {
    const MANY: usize = 60;
    const SMALL: i32 = 10;
    const LARGE: i32 = 14;
    /// A lone dot marks a place, and must be seen from the back of a room.
    const LONE: i32 = 22;
    match count {
        1 => LONE,
        ..=MANY => LARGE,
        _ => SMALL,
    }
}

fn draw_dots(axes: &mut Axes, points: &[Point], radius: i32, colour: RGBColor) -> Drawn {
    let fill = colour.mix(CROWD_OPACITY).filled();
    axes.draw_series(points.iter().map(|&point| Circle::new(point, radius, fill)))?;
    Ok(())
}

/// Bars from zero, each with the middle of its top at a point.
fn draw_bars(axes: &mut Axes, tops: &[Point], width: f64, colour: RGBColor) -> Drawn {
    let fill = colour.mix(BLOCK_OPACITY).filled();
    let bar =
        |&(x, y): &Point| Rectangle::new([(x - width / 2.0, y), (x + width / 2.0, 0.0)], fill);
    axes.draw_series(tops.iter().map(bar))?;
    Ok(())
}

fn draw_band(axes: &mut Axes, scales: &Scales, layer: &Layer, upper: &[f64]) -> Drawn {
    const OPACITY: f64 = 0.28;
    // Along the lower edge, and back along the upper one.
    let mut outline = band_edge(scales, &layer.x, &layer.y);
    outline.extend(band_edge(scales, &layer.x, upper).into_iter().rev());
    axes.draw_series([Polygon::new(outline, layer.colour.mix(OPACITY))])?;
    Ok(())
}

fn band_edge(scales: &Scales, x: &[f64], bounds: &[f64]) -> Vec<Point> {
    let mut edge = Vec::new();
    for (&x, &bound) in x.iter().zip(bounds) {
        if scales.x.can_show(x) && !bound.is_nan() {
            // A bound of zero lies below any logarithmic axis.
            edge.push((x, bound.max(scales.y.low)));
        }
    }
    edge
}

/// The part of a row that one box, or one set of dots, takes.
struct Slot {
    centre: f64,
    height: f64,
}

impl Slot {
    /// The boxes on a row share it equally, in the order that they were added.
    fn of(layers: &[Layer], index: usize) -> Self {
        /// The rest is the space between rows.
        const SHARE_OF_ROW: f64 = 0.8;
        let row = layers[index].row().unwrap_or(0.0);
        let is_on_row = |layer: &&Layer| layer.row() == Some(row);
        let boxes = layers.iter().filter(is_on_row).count();
        let earlier = layers[..index].iter().filter(is_on_row).count();
        let height = SHARE_OF_ROW / boxes as f64;
        Self {
            centre: row - SHARE_OF_ROW / 2.0 + height * (earlier as f64 + 0.5),
            height,
        }
    }
}

fn draw_box(axes: &mut Axes, layer: &Layer, slot: Slot) -> Drawn {
    /// How far the box reaches to each side of its centre, as a share of the slot.
    const REACH: f64 = 0.4;
    const STROKE: u32 = LINE * 2 / 3;
    const MEAN_RADIUS: i32 = 3 * UNIT;

    let [least, lower_quartile, median, upper_quartile, most, mean] = layer.x[..] else {
        unreachable!("`box_plot` gives every box six values");
    };
    let centre = slot.centre;
    let top = centre - REACH * slot.height;
    let bottom = centre + REACH * slot.height;

    let corners = [(lower_quartile, top), (upper_quartile, bottom)];
    let fill = layer.colour.mix(BLOCK_OPACITY).filled();
    axes.draw_series([Rectangle::new(corners, fill)])?;

    let low_whisker = [(least, centre), (lower_quartile, centre)];
    let high_whisker = [(upper_quartile, centre), (most, centre)];
    let median_line = [(median, top), (median, bottom)];
    let stroke = layer.colour.stroke_width(STROKE);
    draw_lines(axes, &[&low_whisker, &high_whisker, &median_line], stroke)?;

    axes.draw_series([Circle::new((mean, centre), MEAN_RADIUS, INK.filled())])?;
    Ok(())
}
