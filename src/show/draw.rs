//! A chart drawn with plotters, from its heading to its last layer.

use super::axes::{EDGE, Scales, left_margin};
use super::canvas::{Area, Drawn, Style, UNIT};
use super::chart::Chart;
use super::colour::{INK, INK_ATTRIBUTE};
use super::heat::heat_paths;
use super::key::Heading;
use super::layer::Mark;
use super::marks::{Axes, draw_layer};
use super::names::{NamedPoint, draw_names};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// The room that a chart is drawn in.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) style: Style,
    /// The height above the axes.
    heading: i32,
    pub(super) height: i32,
}

impl Room {
    /// Enough for any of these charts, so that the axes of neighbours and of frames line up.
    pub(super) fn for_all(charts: &[&Chart], style: Style) -> Self {
        let (mut heading, mut below) = (0, 0);
        for chart in charts {
            heading = heading.max(Heading::new(chart, style).height);
            below = below.max(height_below_heading(chart, style));
        }
        Self {
            style,
            heading,
            height: heading + below,
        }
    }
}

/// A chart grows to give each of its rows a line of text.
fn height_below_heading(chart: &Chart, style: Style) -> i32 {
    const ROWS_FOR_AXIS: i32 = 3;
    let mut rows = chart.layers.iter().filter_map(|layer| layer.row()).count();
    if chart.heat.is_none() {
        rows = rows.max(chart.y_names.len());
    }
    style
        .height
        .max((rows as i32 + ROWS_FOR_AXIS) * style.row())
}

/// The elements inside the `<svg>` of a chart that has no mistake. What a slider's frames are
/// likeliest to share comes first.
pub(super) fn elements(chart: &Chart, room: Room) -> Drawn<String> {
    let style = room.style;
    let scales = Scales::of(chart, style);
    let mut heat_map = String::new();
    let background = on_canvas(room, |area| {
        let mut axes = axes_on(area, chart, &scales, room)?;
        draw_grid(&mut axes, chart, style)?;
        if let Some(bar) = &chart.colour_bar {
            let (_, heights) = axes.plotting_area().get_pixel_range();
            bar.draw(area, style, heights.start, heights.end)?;
            if let Some(heat) = &chart.heat {
                heat_map = heat_paths(&axes, heat, bar);
            }
        }
        Ok(())
    })?;
    let foreground = on_canvas(room, |area| {
        let mut axes = axes_on(area, chart, &scales, room)?;
        draw_layers(area, &mut axes, chart, &scales, style)?;
        Heading::new(chart, style).draw(area, style)
    })?;
    Ok(background + &heat_map + &foreground)
}

fn on_canvas(room: Room, draw: impl FnOnce(&Area) -> Drawn) -> Drawn<String> {
    let mut svg = String::new();
    {
        let size = (room.style.width as u32, room.height as u32);
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        draw(&area)?;
        area.present()?;
    }
    Ok(page_elements(&svg))
}

/// What is inside plotters' document, on one line and in the page's text colour. Rectangles get
/// crisp edges, so that no seams show between a colour bar's blocks.
fn page_elements(svg: &str) -> String {
    let (_opening_tag, rest) = svg.split_once('>').expect("plotters opens with a tag");
    let inside = rest.trim_end().trim_end_matches("</svg>");
    inside
        .replace(INK_ATTRIBUTE, "=\"currentColor\"")
        .replace("<rect ", "<rect shape-rendering=\"crispEdges\" ")
        .replace(" opacity=\"1\"", "")
        .replace(" stroke=\"none\" stroke-width=\"1\"", "")
        .replace(['\n', '\r'], "")
}

fn axes_on<'a, 'b>(
    area: &'a Area<'b>,
    chart: &Chart,
    scales: &Scales,
    room: Room,
) -> Drawn<Axes<'a, 'b>> {
    const ABOVE_AXES: i32 = 10 * UNIT;
    const BELOW_AXES: i32 = 6 * UNIT;

    let style = room.style;
    ChartBuilder::on(area)
        .margin_top(room.heading + ABOVE_AXES)
        .margin_left(EDGE)
        .margin_right(right_margin(chart, style))
        // A row for the ticks' labels, and one for the title.
        .x_label_area_size(2 * style.row() + BELOW_AXES)
        .y_label_area_size(left_margin(chart, &scales.y, style))
        .build_cartesian_2d(scales.x.clone(), scales.y.clone())
}

fn draw_layers(
    area: &Area,
    axes: &mut Axes,
    chart: &Chart,
    scales: &Scales,
    style: Style,
) -> Drawn {
    for (index, layer) in chart.layers.iter().enumerate() {
        draw_layer(axes, scales, &chart.layers, index)?;
        if let Mark::Names(names) = &layer.mark {
            let mut named = Vec::new();
            for (name, point) in names.iter().zip(layer.points()) {
                if scales.can_show(point) {
                    let (x, y) = axes.backend_coord(&point);
                    named.push(NamedPoint { name, x, y });
                }
            }
            draw_names(area, style, &named)?;
        }
    }
    Ok(())
}

fn right_margin(chart: &Chart, style: Style) -> i32 {
    const BEFORE_COLOUR_BAR: i32 = 14 * UNIT;
    /// The last tick's label may stick out past the axis.
    const FOR_LAST_LABEL: i32 = 20 * UNIT;
    match &chart.colour_bar {
        Some(bar) => bar.width(style) + BEFORE_COLOUR_BAR,
        None => FOR_LAST_LABEL,
    }
}

/// The two axes with their ticks and titles, and the lines between.
fn draw_grid(axes: &mut Axes, chart: &Chart, style: Style) -> Drawn {
    const AXIS_OPACITY: f64 = 0.7;
    const GRID_OPACITY: f64 = 0.12;
    const TICK_LENGTH: i32 = 4 * UNIT;
    const HAIRLINE: u32 = UNIT as u32;

    let grid_opacity = if chart.heat.is_some() {
        0.0
    } else {
        GRID_OPACITY
    };
    let text = style.text(HPos::Center);
    axes.configure_mesh()
        .x_desc(&chart.x_title)
        .y_desc(&chart.y_title)
        .label_style(text.clone())
        .axis_desc_style(text)
        .axis_style(INK.mix(AXIS_OPACITY).stroke_width(HAIRLINE))
        .bold_line_style(INK.mix(grid_opacity).stroke_width(HAIRLINE))
        .set_all_tick_mark_size(TICK_LENGTH)
        .draw()
}
