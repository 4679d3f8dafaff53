//! Building a chart. `draw` turns it into SVG.

use super::colour::{self, INK, Ramp};
use super::layer::Layer;
use super::scale::Scale;
use crate::numeric::summary::{mean, quantile};
use ndarray::Array2;
use plotters::style::RGBColor;
use std::borrow::Borrow;

pub(super) use super::layer::{ColourBar, Heat, Mark};

const COLOUR_BAR_TICKS: usize = 5;

/// One pair of axes with layers. Layers with the same label share a colour and a legend entry, and
/// one with an empty label takes the colour of the layer before. Missing values leave gaps.
///
/// Building a chart never fails. The first mistake, such as lists of unequal length, is kept and
/// becomes the error of [`figure`](Self::figure).
///
/// ```
/// use graunt::prelude::*;
/// let chart = Chart::new("Age", "Rate").log_y().line("Women", [0.0, 50.0], [0.004, 0.002]);
/// assert!(chart.figure("Two rates.")?.to_html().contains("<svg"));
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Chart {
    pub(super) title: String,
    pub(super) x_title: String,
    pub(super) y_title: String,
    pub(super) x_is_log: bool,
    pub(super) y_is_log: bool,
    /// Values that the vertical axis must take in.
    pub(super) y_range: Option<[f64; 2]>,
    /// The names of positions 0, 1, … along each axis. An axis of numbers has none.
    pub(super) x_names: Vec<String>,
    pub(super) y_names: Vec<String>,
    pub(super) layers: Vec<Layer>,
    pub(super) heat: Option<Heat>,
    pub(super) colour_bar: Option<ColourBar>,
    /// The first mistake in building it, which `figure` reports.
    pub(super) mistake: Option<String>,
    colours_used: usize,
}

pub(super) fn collect(values: impl IntoIterator<Item: Borrow<f64>>) -> Vec<f64> {
    values.into_iter().map(|value| *value.borrow()).collect()
}

impl Chart {
    /// Empty axes with these titles.
    pub fn new(x_title: &str, y_title: &str) -> Self {
        Self::default().axes(x_title, y_title)
    }

    /// Replaces the axes' titles.
    pub fn axes(mut self, x_title: &str, y_title: &str) -> Self {
        self.x_title = x_title.into();
        self.y_title = y_title.into();
        self
    }

    /// A title above the axes, for a figure of several charts.
    pub fn title(mut self, title: &str) -> Self {
        self.title = title.into();
        self
    }

    /// Makes the horizontal axis logarithmic.
    pub fn log_x(mut self) -> Self {
        self.x_is_log = true;
        self
    }

    /// Makes the vertical axis logarithmic.
    pub fn log_y(mut self) -> Self {
        self.y_is_log = true;
        self
    }

    /// Stretches the vertical axis to take in these two values, as when charts should share it.
    pub fn y_covers(mut self, low: f64, high: f64) -> Self {
        self.y_range = Some([low, high]);
        self
    }

    /// A line.
    pub fn line(
        self,
        label: &str,
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        self.layer(Mark::Line, label, collect(x), collect(y))
    }

    /// A dashed line.
    pub fn dashes(
        self,
        label: &str,
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        self.layer(Mark::Dashes, label, collect(x), collect(y))
    }

    /// A thin line, for one of many.
    pub fn thin(
        self,
        label: &str,
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        self.layer(Mark::Thin, label, collect(x), collect(y))
    }

    /// Points.
    pub fn points(
        self,
        label: &str,
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        self.layer(Mark::Points, label, collect(x), collect(y))
    }

    /// A shaded band between two lines.
    pub fn band(
        self,
        label: &str,
        x: impl IntoIterator<Item: Borrow<f64>>,
        lower: impl IntoIterator<Item: Borrow<f64>>,
        upper: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        let mark = Mark::Band(collect(upper));
        self.layer(mark, label, collect(x), collect(lower))
    }

    /// Points with their names. A name that would overlap another is left out.
    pub fn named_points(
        self,
        names: &[String],
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        self.layer(Mark::Names(names.to_vec()), "", collect(x), collect(y))
    }

    /// A horizontal line of reference.
    pub fn level(self, label: &str, y: f64) -> Self {
        self.coloured(Mark::Horizontal, label, INK, vec![f64::NAN], vec![y])
    }

    /// A vertical line of reference.
    pub fn mark(self, label: &str, x: f64) -> Self {
        self.coloured(Mark::Vertical, label, INK, vec![x], vec![f64::NAN])
    }

    /// A histogram of 30 bins, as a density. Values that are not finite are left out.
    pub fn histogram(self, label: &str, values: &[f64]) -> Self {
        const BINS: usize = 30;
        /// A hair's breadth, which keeps the least and the greatest value inside the bins.
        const MARGIN: f64 = 1e-9;

        let finite: Vec<f64> = values.iter().copied().filter(|v| v.is_finite()).collect();
        let range = Scale::covering(finite.iter().copied(), false, MARGIN, 1);
        let width = (range.high - range.low) / BINS as f64;
        let mut density = vec![0.0; BINS];
        for &value in &finite {
            let bin = (range.position(value) * BINS as f64) as usize;
            density[bin.min(BINS - 1)] += 1.0 / (width * finite.len() as f64);
        }
        let middles = (0..BINS).map(|bin| range.low + (bin as f64 + 0.5) * width);
        self.layer(Mark::Bars(width), label, middles.collect(), density)
    }

    /// A horizontal box plot on the row called `name`, below those before it: the range, the
    /// quartiles, and a dot for the mean. Boxes on one row sit side by side.
    pub fn box_plot(mut self, label: &str, name: &str, values: &[f64]) -> Self {
        let row = match self.y_names.iter().position(|other| other == name) {
            Some(row) => row,
            None => {
                self.y_names.push(name.into());
                self.y_names.len() - 1
            }
        };
        let mut x = Vec::new();
        for probability in [0.0, 0.25, 0.5, 0.75, 1.0] {
            // With no values the row stays, and its box isn't drawn.
            x.push(quantile(values, probability).unwrap_or(f64::NAN));
        }
        x.push(mean(values));
        let y = vec![row as f64; x.len()];
        self.layer(Mark::Box, label, x, y)
    }

    /// A line for each column of `values`, coloured from red to violet by `order`.
    pub fn rainbow(mut self, label: &str, x: &[f64], order: &[f64], values: &Array2<f64>) -> Self {
        self = self.require(
            order.len() == values.ncols(),
            "a rainbow needs one value of its order for each column",
        );
        let scale = Scale::covering(order.iter().copied(), false, 0.0, COLOUR_BAR_TICKS);
        for (column, &rank) in values.columns().into_iter().zip(order) {
            let colour = Ramp::Rainbow.at(scale.position(rank));
            self = self.coloured(Mark::Thin, "", colour, x.to_vec(), column.to_vec());
        }
        self.colour_bar = Some(ColourBar {
            label: label.into(),
            ramp: Ramp::Rainbow,
            scale,
        });
        self
    }

    /// A heat map of a matrix whose rows and columns have these names, with colours centred on
    /// zero. The largest 0.2% of the cells share the strongest colour.
    pub fn matrix(mut self, label: &str, names: &[String], values: &Array2<f64>) -> Self {
        const SHARE_ON_SCALE: f64 = 0.998;
        let sizes: Vec<f64> = values.iter().map(|value| value.abs()).collect();
        // If every cell is missing, any scale will do.
        let most = quantile(&sizes, SHARE_ON_SCALE).unwrap_or(1.0);
        let bar = ColourBar {
            label: label.into(),
            ramp: Ramp::Diverging,
            scale: Scale::covering([-most, most].into_iter(), false, 0.0, COLOUR_BAR_TICKS),
        };
        // Each cell is centred on its name's position.
        let edges: Vec<f64> = (0..=names.len()).map(|i| i as f64 - 0.5).collect();
        let heat = Heat {
            x_edges: edges.clone(),
            y_edges: edges,
            values: values.clone(),
        };
        self.x_names = names.to_vec();
        self.y_names = names.to_vec();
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

    /// Adds a layer in the colour that its label calls for.
    fn layer(mut self, mark: Mark, label: &str, x: Vec<f64>, y: Vec<f64>) -> Self {
        let colour = self.colour_for(label);
        self.coloured(mark, label, colour, x, y)
    }

    /// The colour of the last layer with this label, or with any if the label is empty. Failing
    /// that, it takes the palette's next.
    fn colour_for(&mut self, label: &str) -> RGBColor {
        for layer in self.layers.iter().rev() {
            if layer.colour != INK && (label.is_empty() || layer.label == label) {
                return layer.colour;
            }
        }
        let unused = colour::nth(self.colours_used);
        self.colours_used += 1;
        unused
    }

    /// Adds a layer in the given colour.
    pub(super) fn coloured(
        mut self,
        mark: Mark,
        label: &str,
        colour: RGBColor,
        x: Vec<f64>,
        y: Vec<f64>,
    ) -> Self {
        let count = x.len();
        let in_mark = match &mark {
            Mark::Band(upper) => upper.len(),
            Mark::Names(names) => names.len(),
            _ => count,
        };
        for others in [in_mark, y.len()] {
            let mistake = format!("the layer \"{label}\" has {count} x values and {others} others");
            self = self.require(others == count, &mistake);
        }
        self.layers.push(Layer {
            mark,
            label: label.into(),
            colour,
            x,
            y,
        });
        self
    }

    /// Records `mistake` unless `holds`. Only the first is kept, and a chart with one isn't drawn.
    pub(super) fn require(mut self, holds: bool, mistake: &str) -> Self {
        if !holds && self.mistake.is_none() {
            self.mistake = Some(mistake.into());
        }
        self
    }

    /// The first layer with each label.
    pub(super) fn legend(&self) -> Vec<&Layer> {
        let mut entries: Vec<&Layer> = Vec::new();
        for layer in &self.layers {
            let is_listed = entries.iter().any(|entry| entry.label == layer.label);
            if !layer.label.is_empty() && !is_listed {
                entries.push(layer);
            }
        }
        entries
    }

    /// For readers who can't see it.
    pub(super) fn description(&self) -> String {
        let axes = if self.y_title.is_empty() {
            self.x_title.clone()
        } else {
            format!("{} against {}", self.y_title, self.x_title)
        };
        let mut shown: Vec<&str> = Vec::new();
        for layer in self.legend() {
            shown.push(&layer.label);
        }
        if let Some(bar) = &self.colour_bar {
            shown.push(&bar.label);
        }
        let mut parts = vec![self.title.clone(), axes, shown.join(", ")];
        parts.retain(|part| !part.is_empty());
        parts.join(": ")
    }
}
