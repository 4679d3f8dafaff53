//! A chart drawn with plotters.

use super::chart::{Chart, ColourBar, Heat, Layer, Mark};
use super::colour::{INK, INK_ATTRIBUTE};
use super::key::Heading;
use super::scale::Scale;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// Plotters rounds to whole pixels, so charts are drawn this many times too large and scaled down.
pub(super) const UNIT: i32 = 4;
pub(super) const LINE: u32 = 10;
/// Plotters sets the y title flush with the edge, where a tall font would be cut.
const EDGE: i32 = 4 * UNIT;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;
type Axes<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Scale, Scale>>;

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) width: i32,
    height: i32,
    font: i32,
}

impl Style {
    pub(super) const ALONE: Self = Self {
        width: 620 * UNIT,
        height: 360 * UNIT,
        font: 17 * UNIT,
    };
    pub(super) const PANEL: Self = Self {
        width: 390 * UNIT,
        height: 290 * UNIT,
        font: 15 * UNIT,
    };

    pub(super) fn text(self, side: HPos) -> TextStyle<'static> {
        // The SVG backend divides sizes by 1.24.
        ("sans-serif", f64::from(self.font) * 1.24)
            .into_font()
            .color(&INK)
            .pos(Pos::new(side, VPos::Center))
    }

    /// The reader's font isn't known, so widths allow for a wide one.
    pub(super) fn character(self) -> i32 {
        self.font * 63 / 100
    }

    pub(super) fn text_width(self, text: &str) -> i32 {
        self.font * 56 / 100 * text.chars().count() as i32
    }

    pub(super) fn row(self) -> i32 {
        self.font * 3 / 2
    }
}

/// The elements inside an `<svg>`, and the size of its view box.
#[derive(Clone, Debug)]
pub(super) struct Picture {
    pub(super) elements: String,
    pub(super) size: (i32, i32),
}

/// `heading` is the room to leave above the axes, so that neighbouring charts line up.
pub(super) fn picture(chart: &Chart, style: Style, heading: i32) -> Drawn<Picture> {
    let boxes = chart
        .layers
        .iter()
        .filter(|layer| layer.mark == Mark::Box)
        .count() as i32;
    let size = (
        style.width,
        heading + style.height.max((boxes + 3) * style.row()),
    );
    let mut svg = String::new();
    {
        let area =
            SVGBackend::with_string(&mut svg, (size.0 as u32, size.1 as u32)).into_drawing_area();
        draw(chart, style, &area, heading)?;
        area.present()?;
    }
    let elements = svg
        .split_once('>')
        .map_or("", |(_, rest)| rest)
        .trim_end()
        .trim_end_matches("</svg>");
    let elements = elements
        .replace(INK_ATTRIBUTE, "=\"currentColor\"")
        .replace("<rect ", "<rect shape-rendering=\"crispEdges\" ")
        .replace(" opacity=\"1\"", "")
        .replace(['\n', '\r'], "");
    Ok(Picture { elements, size })
}

fn scales(chart: &Chart, style: Style) -> (Scale, Scale) {
    let (mut xs, mut ys): (Vec<f64>, Vec<f64>) =
        (Vec::new(), chart.y_range.into_iter().flatten().collect());
    for layer in &chart.layers {
        xs.extend(&layer.x);
        ys.extend(&layer.y);
        match &layer.mark {
            Mark::Band(upper) => ys.extend(upper),
            Mark::Bars(_) => ys.push(0.0),
            Mark::Box => ys.extend([layer.y[0] - 0.5, layer.y[0] + 0.5]),
            _ => {}
        }
    }
    if let Some(heat) = &chart.heat {
        xs.extend(&heat.x_edges);
        ys.extend(&heat.y_edges);
    }
    let has_names = chart
        .layers
        .iter()
        .any(|layer| matches!(layer.mark, Mark::Names(_)));
    let margin = if chart.heat.is_some() {
        0.0
    } else if has_names {
        0.12
    } else {
        0.03
    };
    let mut y = Scale::covering(ys.into_iter(), chart.log[1], margin, 7);
    if !chart.names[1].is_empty() {
        y = y.named(
            &chart.names[1],
            if chart.heat.is_some() { 12 } else { usize::MAX },
        );
        // Rows run downwards, like a table's.
        (y.low, y.high) = (y.high, y.low);
    }
    let room = style.width
        - EDGE
        - left_margin(chart, &y, style)
        - chart.colour_bar.as_ref().map_or(0, |bar| bar.width(style));
    let with = |ticks: usize| {
        let x = Scale::covering(xs.iter().copied(), chart.log[0], margin, ticks);
        if chart.names[0].is_empty() {
            x
        } else {
            x.named(&chart.names[0], ticks)
        }
    };
    let fits = |x: &Scale| {
        x.ticks.windows(2).all(|pair| {
            (x.position(pair[1].0) - x.position(pair[0].0)) * f64::from(room)
                > f64::from(style.character() * (x.longest_label() as i32 + 1))
        })
    };
    (
        (3..=8)
            .rev()
            .map(with)
            .find(fits)
            .unwrap_or_else(|| with(2)),
        y,
    )
}

fn left_margin(chart: &Chart, y: &Scale, style: Style) -> i32 {
    let labels = if chart.names[1].is_empty() || chart.heat.is_some() {
        style.character() * y.longest_label() as i32
    } else {
        style.text_width(&"x".repeat(y.longest_label()))
    };
    (labels
        + 12 * UNIT
        + if chart.y_title.is_empty() {
            0
        } else {
            style.row()
        })
    .min(style.width * 3 / 5)
}

fn draw(chart: &Chart, style: Style, area: &Area, heading: i32) -> Drawn {
    Heading::new(chart, style).draw(area, style)?;
    let (x, y) = scales(chart, style);
    let mut axes = ChartBuilder::on(area)
        .margin_top(heading + 10 * UNIT)
        .margin_left(EDGE)
        .margin_right(
            chart
                .colour_bar
                .as_ref()
                .map_or(20 * UNIT, |bar| bar.width(style) + 14 * UNIT),
        )
        .x_label_area_size(2 * style.row() + 6 * UNIT)
        .y_label_area_size(left_margin(chart, &y, style))
        .build_cartesian_2d(x.clone(), y.clone())?;
    let text = style.text(HPos::Center);
    let grid = INK
        .mix(if chart.heat.is_some() { 0.0 } else { 0.12 })
        .stroke_width(UNIT as u32);
    let mut mesh = axes.configure_mesh();
    mesh.x_desc(&chart.x_title)
        .y_desc(&chart.y_title)
        .label_style(text.clone())
        .axis_desc_style(text);
    mesh.axis_style(INK.mix(0.7).stroke_width(UNIT as u32))
        .bold_line_style(grid)
        .set_all_tick_mark_size(4 * UNIT)
        .draw()?;
    if let Some(bar) = &chart.colour_bar {
        let rows = axes.plotting_area().get_pixel_range().1;
        bar.draw(area, style, rows.start, rows.end)?;
        chart
            .heat
            .iter()
            .try_for_each(|heat| draw_heat(&mut axes, heat, bar))?;
    }
    for (i, layer) in chart.layers.iter().enumerate() {
        let points: Vec<(f64, f64)> = layer
            .x
            .iter()
            .copied()
            .zip(layer.y.iter().copied())
            .collect();
        let visible = |point: &(f64, f64)| x.can_show(point.0) && y.can_show(point.1);
        draw_layer(
            &mut axes,
            layer,
            points
                .split(|point| !visible(point))
                .filter(|run| !run.is_empty())
                .collect(),
            &x,
            &y,
        )?;
        match &layer.mark {
            Mark::Names(names) => draw_names(
                area,
                style,
                names
                    .iter()
                    .zip(&points)
                    .filter(|(_, p)| visible(p))
                    .map(|(name, p)| (name, axes.backend_coord(p)))
                    .collect(),
            )?,
            Mark::Box if points.iter().all(visible) => {
                let on_row = |layers: &[Layer]| {
                    layers
                        .iter()
                        .filter(|other| other.mark == Mark::Box && other.y == layer.y)
                        .count() as f64
                };
                let height = 0.8 / on_row(&chart.layers);
                draw_box(
                    &mut axes,
                    layer,
                    layer.y[0] - 0.4 + height * (on_row(&chart.layers[..i]) + 0.5),
                    0.4 * height,
                )?;
            }
            _ => {}
        }
    }
    Ok(())
}

/// `runs` are the stretches of points with no gap.
fn draw_layer(
    axes: &mut Axes,
    layer: &Layer,
    runs: Vec<&[(f64, f64)]>,
    x: &Scale,
    y: &Scale,
) -> Drawn {
    let (colour, points) = (layer.colour, runs.concat());
    let dashed = |points: Vec<(f64, f64)>, width: u32| {
        plotters::element::DashedPathElement::new(
            points,
            7 * UNIT,
            5 * UNIT,
            colour.stroke_width(width),
        )
    };
    let dots = |points: &[(f64, f64)], radius: i32| {
        points
            .iter()
            .map(|&point| Circle::new(point, radius, colour.mix(0.8).filled()))
            .collect::<Vec<_>>()
    };
    match &layer.mark {
        Mark::Line if points.len() == 1 => axes.draw_series(dots(&points, 4 * UNIT))?,
        Mark::Line => axes.draw_series(
            runs.iter()
                .map(|&run| PathElement::new(run, colour.stroke_width(LINE))),
        )?,
        Mark::Thin => axes.draw_series(
            runs.iter()
                .map(|&run| PathElement::new(run, colour.mix(0.8).stroke_width(LINE / 2))),
        )?,
        Mark::Dashes => axes.draw_series(runs.iter().map(|run| dashed(run.to_vec(), LINE)))?,
        Mark::Horizontal if y.can_show(layer.y[0]) => axes.draw_series([dashed(
            vec![(x.low, layer.y[0]), (x.high, layer.y[0])],
            LINE / 2,
        )])?,
        Mark::Vertical if x.can_show(layer.x[0]) => axes.draw_series([dashed(
            vec![(layer.x[0], y.low), (layer.x[0], y.high)],
            LINE / 2,
        )])?,
        Mark::Points | Mark::Names(_) => {
            axes.draw_series(dots(&points, if points.len() > 60 { 10 } else { 14 }))?
        }
        Mark::Bars(width) => axes.draw_series(points.iter().map(|&(x, y)| {
            Rectangle::new(
                [(x - width / 2.0, y), (x + width / 2.0, 0.0)],
                colour.mix(0.5).filled(),
            )
        }))?,
        Mark::Band(upper) => {
            // A bound of zero lies below any logarithmic axis.
            let edge = |values: &[f64]| {
                layer
                    .x
                    .iter()
                    .zip(values)
                    .filter(|(at, v)| x.can_show(**at) && !v.is_nan())
                    .map(|(&at, &v)| (at, v.max(y.low)))
                    .collect::<Vec<_>>()
            };
            axes.draw_series([Polygon::new(
                edge(&layer.y)
                    .into_iter()
                    .chain(edge(upper).into_iter().rev())
                    .collect::<Vec<_>>(),
                colour.mix(0.28),
            )])?
        }
        Mark::Box | Mark::Horizontal | Mark::Vertical => return Ok(()),
    };
    Ok(())
}

fn draw_box(axes: &mut Axes, layer: &Layer, centre: f64, half: f64) -> Drawn {
    let (x, stroke) = (&layer.x, layer.colour.stroke_width(LINE * 2 / 3));
    axes.draw_series([Rectangle::new(
        [(x[1], centre - half), (x[3], centre + half)],
        layer.colour.mix(0.5).filled(),
    )])?;
    let strokes = [
        [(x[0], centre), (x[1], centre)],
        [(x[3], centre), (x[4], centre)],
        [(x[2], centre - half), (x[2], centre + half)],
    ];
    axes.draw_series(strokes.map(|ends| PathElement::new(ends, stroke)))?;
    axes.draw_series([Circle::new((x[5], centre), 3 * UNIT, INK.filled())])
        .map(drop)
}

/// Neighbouring cells of one colour are drawn as one, which keeps the page small.
fn draw_heat(axes: &mut Axes, heat: &Heat, bar: &ColourBar) -> Drawn {
    const SHADES: f64 = 40.0;
    let mut cells = Vec::new();
    for (row, values) in heat.values.rows().into_iter().enumerate() {
        let shades: Vec<Option<i32>> = values
            .iter()
            .map(|&v| {
                bar.scale
                    .can_show(v)
                    .then(|| (bar.scale.position(v).clamp(0.0, 1.0) * SHADES).round() as i32)
            })
            .collect();
        let mut column = 0;
        for run in shades.chunk_by(|a, b| a == b) {
            let corners = [
                (heat.x_edges[column], heat.y_edges[row]),
                (heat.x_edges[column + run.len()], heat.y_edges[row + 1]),
            ];
            let fill = run[0].map_or(INK.mix(0.25), |shade| {
                bar.ramp.at(f64::from(shade) / SHADES).to_rgba()
            });
            cells.push(Rectangle::new(corners, fill.filled()));
            column += run.len();
        }
    }
    axes.draw_series(cells).map(drop)
}

fn draw_names(area: &Area, style: Style, named: Vec<(&String, (i32, i32))>) -> Drawn {
    let style = Style {
        font: style.font * 5 / 6,
        ..style
    };
    // Boxes as a centre and half-sizes. The points themselves are in the way too.
    let mut taken: Vec<[i32; 4]> = named
        .iter()
        .map(|(_, (x, y))| [*x, *y, 3 * UNIT, 3 * UNIT])
        .collect();
    for (name, (x, y)) in named {
        let (wide, tall) = (
            style.font * 35 / 100 * name.chars().count() as i32,
            style.font / 2,
        );
        let (across, up) = (wide + 5 * UNIT, tall + 4 * UNIT);
        let is_free = |&(x, y): &(i32, i32)| {
            x + wide < style.width
                && taken
                    .iter()
                    .all(|b| (b[0] - x).abs() >= b[2] + wide || (b[1] - y).abs() >= b[3] + tall)
        };
        if let Some(place) = [(x + across, y), (x, y - up), (x, y + up), (x - across, y)]
            .into_iter()
            .find(is_free)
        {
            area.draw_text(name, &style.text(HPos::Center), place)?;
            taken.push([place.0, place.1, wide, tall]);
        }
    }
    Ok(())
}
