//! A chart drawn with plotters, from its heading to its last layer.

use super::axes::{EDGE, Scales, left_margin};
use super::canvas::{Area, Drawn};
use super::chart::Chart;
use super::colour::{INK, INK_ATTRIBUTE};
use super::key::Heading;
use super::layer::Mark;
use super::marks::{Axes, draw_heat, draw_layer};
use super::names::{NamedPoint, draw_names};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

pub(super) use super::canvas::{Style, UNIT};

/// The elements inside an `<svg>`, and the width and height of its view box.
#[derive(Clone, Debug)]
pub(super) struct Picture {
    pub(super) elements: String,
    pub(super) size: (i32, i32),
}

/// Draws a chart that has no mistake. `heading` is the room to leave above the axes, so that
/// neighbouring charts line up.
pub(super) fn picture(chart: &Chart, style: Style, heading: i32) -> Drawn<Picture> {
    let width = style.width;
    let height = heading + height_below_heading(chart, style);
    let mut svg = String::new();
    {
        let backend = SVGBackend::with_string(&mut svg, (width as u32, height as u32));
        let area = backend.into_drawing_area();
        draw(chart, style, &area, heading)?;
        area.present()?;
    }
    Ok(Picture {
        elements: page_elements(&svg),
        size: (width, height),
    })
}

/// A chart grows to give each box a row of text.
fn height_below_heading(chart: &Chart, style: Style) -> i32 {
    const ROWS_FOR_AXIS: i32 = 3;
    let boxes = chart.layers.iter().filter(|layer| layer.is_box()).count() as i32;
    style.height.max((boxes + ROWS_FOR_AXIS) * style.row())
}

/// What is inside plotters' document, on one line and in the page's text colour. Rectangles get
/// crisp edges, so that no seams show between a heat map's cells.
fn page_elements(svg: &str) -> String {
    let (_opening_tag, rest) = svg.split_once('>').expect("plotters opens with a tag");
    let inside = rest.trim_end().trim_end_matches("</svg>");
    inside
        .replace(INK_ATTRIBUTE, "=\"currentColor\"")
        .replace("<rect ", "<rect shape-rendering=\"crispEdges\" ")
        .replace(" opacity=\"1\"", "")
        .replace(['\n', '\r'], "")
}

fn draw(chart: &Chart, style: Style, area: &Area, heading: i32) -> Drawn {
    const ABOVE_AXES: i32 = 10 * UNIT;
    const BELOW_AXES: i32 = 6 * UNIT;

    Heading::new(chart, style).draw(area, style)?;
    let scales = Scales::of(chart, style);
    let mut axes = ChartBuilder::on(area)
        .margin_top(heading + ABOVE_AXES)
        .margin_left(EDGE)
        .margin_right(right_margin(chart, style))
        // A row for the ticks' labels, and one for the title.
        .x_label_area_size(2 * style.row() + BELOW_AXES)
        .y_label_area_size(left_margin(chart, &scales.y, style))
        .build_cartesian_2d(scales.x.clone(), scales.y.clone())?;
    draw_grid(&mut axes, chart, style)?;

    if let Some(bar) = &chart.colour_bar {
        let (_, heights) = axes.plotting_area().get_pixel_range();
        bar.draw(area, style, heights.start, heights.end)?;
        if let Some(heat) = &chart.heat {
            draw_heat(&mut axes, heat, bar)?;
        }
    }
    for (index, layer) in chart.layers.iter().enumerate() {
        draw_layer(&mut axes, &scales, &chart.layers, index)?;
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
