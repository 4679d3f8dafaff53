//! Heat maps: adding one to a chart, and drawing it.

use super::chart::{COLOUR_BAR_TICKS, Chart, ColourBar, Heat};
use super::colour::Ramp;
use super::marks::Axes;
use super::scale::Scale;
use crate::numeric::summary::quantile;
use ndarray::Array2;
use plotters::style::RGBColor;
use std::collections::BTreeMap;

impl Chart {
    /// A heat map of a matrix whose rows and columns have these names, with colours centred on
    /// zero. The largest 0.2% of the cells share the strongest colour.
    pub fn matrix(self, label: &str, names: &[String], values: &Array2<f64>) -> Self {
        self.grid(label, names, names, values)
    }

    /// As [`matrix`](Self::matrix), with other names for the columns than for the rows.
    pub fn grid(
        self,
        label: &str,
        row_names: impl IntoIterator<Item: ToString>,
        column_names: impl IntoIterator<Item: ToString>,
        values: &Array2<f64>,
    ) -> Self {
        self.y_names(row_names)
            .x_names(column_names)
            .heat_of_names(label, values)
    }

    /// Colours the heat map from dark at its least value to light at its greatest, instead of
    /// about zero.
    pub fn dark_to_light(mut self) -> Self {
        if let (Some(heat), Some(bar)) = (&self.heat, &mut self.colour_bar) {
            let values = heat.values.iter().copied();
            bar.scale = Scale::covering(values, bar.scale.log, 0.0, COLOUR_BAR_TICKS);
            bar.ramp = Ramp::Sequential;
        }
        self
    }

    fn heat_of_names(self, label: &str, values: &Array2<f64>) -> Self {
        const SHARE_ON_SCALE: f64 = 0.998;
        let bar = ColourBar::about_zero(label, values, SHARE_ON_SCALE, COLOUR_BAR_TICKS);
        // Each cell is centred on its name's position.
        let edges = |names: &[String]| (0..=names.len()).map(|i| i as f64 - 0.5).collect();
        let heat = Heat {
            x_edges: edges(&self.x_names),
            y_edges: edges(&self.y_names),
            values: values.clone(),
        };
        self.heat(heat, bar)
    }

    /// Puts a heat map under the layers.
    pub(super) fn heat(mut self, heat: Heat, bar: ColourBar) -> Self {
        let (rows, columns) = heat.values.dim();
        let fits = heat.y_edges.len() == rows + 1 && heat.x_edges.len() == columns + 1;
        self.heat = Some(heat);
        self.colour_bar = Some(bar);
        self.require(fits, "the heat map's matrix doesn't match its labels")
    }
}

impl ColourBar {
    /// Centred on zero, and wide enough for this share of the values.
    pub(super) fn about_zero(label: &str, values: &Array2<f64>, share: f64, ticks: usize) -> Self {
        let sizes: Vec<f64> = values.iter().map(|value| value.abs()).collect();
        // If every cell is missing, any scale will do.
        let most = quantile(&sizes, share).unwrap_or(1.0);
        Self {
            label: label.into(),
            ramp: Ramp::Diverging,
            scale: Scale::covering([-most, most].into_iter(), false, 0.0, ticks),
        }
    }
}

/// One SVG path for each shade. Plotters would write a rectangle for each cell, at six times the
/// size, and a slider has many frames.
pub(super) fn heat_paths(axes: &Axes, heat: &Heat, bar: &ColourBar) -> String {
    let corner =
        |row: usize, column: usize| axes.backend_coord(&(heat.x_edges[column], heat.y_edges[row]));
    let mut outlines: BTreeMap<Shade, String> = BTreeMap::new();
    for (row, values) in heat.values.rows().into_iter().enumerate() {
        let shades: Vec<Shade> = values.iter().map(|&value| Shade::of(value, bar)).collect();
        let mut column = 0;
        for run in shades.chunk_by(|a, b| a == b) {
            let (left, from) = corner(row, column);
            column += run.len();
            let (right, to) = corner(row + 1, column);
            let (width, height) = (right - left, to - from);
            let outline = outlines.entry(run[0]).or_default();
            *outline += &format!("M{left} {from}h{width}v{height}h{}z", -width);
        }
    }
    let mut paths = String::new();
    for (shade, outline) in outlines {
        // Crisp edges leave no seams between the cells.
        let fill = shade.fill(bar);
        paths += &format!("<path shape-rendering=\"crispEdges\" {fill} d=\"{outline}\"/>");
    }
    paths
}

/// A cell's colour, rounded so that neighbours often share it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shade {
    Missing,
    /// This many steps along the ramp.
    Step(i32),
}

impl Shade {
    const STEPS: f64 = 40.0;
    const MISSING_OPACITY: f64 = 0.25;

    fn of(value: f64, bar: &ColourBar) -> Self {
        if !bar.scale.can_show(value) {
            return Self::Missing;
        }
        let position = bar.scale.position(value).clamp(0.0, 1.0);
        Self::Step((position * Self::STEPS).round() as i32)
    }

    /// As the attributes of an SVG element.
    fn fill(self, bar: &ColourBar) -> String {
        match self {
            Self::Missing => format!(
                "fill=\"currentColor\" opacity=\"{}\"",
                Self::MISSING_OPACITY
            ),
            Self::Step(step) => {
                let RGBColor(red, green, blue) = bar.ramp.at(f64::from(step) / Self::STEPS);
                format!("fill=\"#{red:02X}{green:02X}{blue:02X}\"")
            }
        }
    }
}
