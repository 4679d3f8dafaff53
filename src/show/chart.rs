//! Building a chart. `draw` turns it into SVG.

use super::colour::{self, GREY, INK, Ramp};
use super::layer::Layer;
use super::scale::Scale;
use crate::arrays::listed;
use ndarray::Array2;
use plotters::style::RGBColor;
use std::borrow::Borrow;

pub(super) use super::layer::{ColourBar, Heat, Mark};

pub(super) const COLOUR_BAR_TICKS: usize = 5;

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
    /// Values that each axis must take in.
    pub(super) x_range: Option<[f64; 2]>,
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

    /// Stretches the horizontal axis to take in these two values.
    pub fn x_covers(mut self, low: f64, high: f64) -> Self {
        self.x_range = Some([low, high]);
        self
    }

    /// Names the positions 0, 1, … of the horizontal axis. Some are left out if they don't fit.
    pub fn x_names(mut self, names: impl IntoIterator<Item: ToString>) -> Self {
        self.x_names = names.into_iter().map(|name| name.to_string()).collect();
        self
    }

    /// Names the positions 0, 1, … of the vertical axis, which then runs downwards.
    pub fn y_names(mut self, names: impl IntoIterator<Item: ToString>) -> Self {
        self.y_names = names.into_iter().map(|name| name.to_string()).collect();
        self
    }

    /// A line.
    pub fn line(
        self,
        label: &str,
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        self.layer(Mark::Line, label, listed(x), listed(y))
    }

    /// A dashed line.
    pub fn dashes(
        self,
        label: &str,
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        self.layer(Mark::Dashes, label, listed(x), listed(y))
    }

    /// A thin line, for one of many.
    pub fn thin(
        self,
        label: &str,
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        self.layer(Mark::Thin, label, listed(x), listed(y))
    }

    /// A thin grey line, for what is only there to be compared with.
    pub fn faint(
        self,
        label: &str,
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        self.coloured(Mark::Thin, label, GREY, listed(x), listed(y))
    }

    /// Bars from zero to each y.
    pub fn bars(
        self,
        label: &str,
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        const SHARE_OF_GAP: f64 = 0.8;
        let x = listed(x);
        let gaps = x.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        let narrowest = gaps.filter(|&gap| gap > 0.0).reduce(f64::min);
        let width = SHARE_OF_GAP * narrowest.unwrap_or(1.0);
        self.layer(Mark::Bars(width), label, x, listed(y))
    }

    /// Points.
    pub fn points(
        self,
        label: &str,
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        self.layer(Mark::Points, label, listed(x), listed(y))
    }

    /// A shaded band between two lines.
    pub fn band(
        self,
        label: &str,
        x: impl IntoIterator<Item: Borrow<f64>>,
        lower: impl IntoIterator<Item: Borrow<f64>>,
        upper: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        let mark = Mark::Band(listed(upper));
        self.layer(mark, label, listed(x), listed(lower))
    }

    /// Points with their names. A name that would overlap another is left out.
    pub fn named_points(
        self,
        names: &[String],
        x: impl IntoIterator<Item: Borrow<f64>>,
        y: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        self.layer(Mark::Names(names.to_vec()), "", listed(x), listed(y))
    }

    /// A horizontal line of reference.
    pub fn level(self, label: &str, y: f64) -> Self {
        self.coloured(Mark::Horizontal, label, INK, vec![f64::NAN], vec![y])
    }

    /// A vertical line of reference.
    pub fn mark(self, label: &str, x: f64) -> Self {
        self.coloured(Mark::Vertical, label, INK, vec![x], vec![f64::NAN])
    }

    /// The line of reference on which y equals x.
    pub fn diagonal(self, label: &str) -> Self {
        self.coloured(Mark::Diagonal, label, INK, Vec::new(), Vec::new())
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

    /// Adds a layer in the colour that its label calls for.
    pub(super) fn layer(mut self, mark: Mark, label: &str, x: Vec<f64>, y: Vec<f64>) -> Self {
        let colour = self.colour_for(label);
        self.coloured(mark, label, colour, x, y)
    }

    /// The colour of the last layer with this label, or with any if the label is empty. Failing
    /// that, it takes the palette's next.
    fn colour_for(&mut self, label: &str) -> RGBColor {
        for layer in self.layers.iter().rev() {
            let is_neutral = layer.colour == INK || layer.colour == GREY;
            if !is_neutral && (label.is_empty() || layer.label == label) {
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
