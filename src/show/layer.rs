//! The things that a chart can hold.

use super::colour::Ramp;
use super::scale::Scale;
use ndarray::Array2;
use plotters::style::RGBColor;

/// How a layer's points are drawn.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Mark {
    Line,
    Dashes,
    Thin,
    Points,
    /// From y up to these values.
    Band(Vec<f64>),
    /// Of this width.
    Bars(f64),
    /// Points with their names.
    Names(Vec<String>),
    /// A horizontal box on the row `y[0]`, with x the minimum, quartiles, maximum and mean.
    Box,
    /// Points on the row `y[0]`.
    Dots,
    /// The line y = x.
    Diagonal,
    /// A line across the axes at `y[0]`.
    Horizontal,
    /// A line up the axes at `x[0]`.
    Vertical,
}

#[derive(Clone, Debug)]
pub(super) struct Layer {
    pub(super) mark: Mark,
    /// Empty for a layer with no legend entry.
    pub(super) label: String,
    pub(super) colour: RGBColor,
    pub(super) x: Vec<f64>,
    pub(super) y: Vec<f64>,
}

impl Layer {
    /// The row of a box or of dots.
    pub(super) fn row(&self) -> Option<f64> {
        match self.mark {
            Mark::Box | Mark::Dots => self.y.first().copied(),
            _ => None,
        }
    }

    pub(super) fn points(&self) -> Vec<(f64, f64)> {
        self.x.iter().copied().zip(self.y.iter().copied()).collect()
    }
}

/// What a chart's colours stand for.
#[derive(Clone, Debug)]
pub(super) struct ColourBar {
    pub(super) label: String,
    pub(super) ramp: Ramp,
    pub(super) scale: Scale,
}

/// Cells between edges, with a row of values for each step in y.
#[derive(Clone, Debug)]
pub(super) struct Heat {
    pub(super) x_edges: Vec<f64>,
    pub(super) y_edges: Vec<f64>,
    pub(super) values: Array2<f64>,
}
