//! What a chart holds. `draw` turns it into SVG.

use super::colour::{self, INK, Ramp};
use super::{Figure, scale::Scale};
use crate::Result;
use crate::numeric::quantile;
use ndarray::Array2;
use plotters::style::RGBColor;
use std::borrow::Borrow;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Mark {
    Line,
    Dashes,
    Thin,
    Points,
    /// Up to these values.
    Band(Vec<f64>),
    /// Of this width.
    Bars(f64),
    /// Points with their names.
    Names(Vec<String>),
    /// A horizontal box at y[0], with x the minimum, quartiles, maximum and mean.
    Box,
    Horizontal,
    Vertical,
}

#[derive(Clone, Debug)]
pub(super) struct Layer {
    pub(super) mark: Mark,
    pub(super) label: String,
    pub(super) colour: RGBColor,
    pub(super) x: Vec<f64>,
    pub(super) y: Vec<f64>,
}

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

/// One pair of axes with layers. Layers with the same label share a colour and a legend entry, and
/// one with an empty label takes the colour of the layer before. Missing values leave gaps.
///
/// ```
/// use graunt::prelude::*;
/// let figure = Chart::new("Age", "Rate").log_y().line("Women", [0.0, 50.0], [0.004, 0.002]).figure("Two rates.")?;
/// assert!(figure.to_html().contains("<svg"));
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Chart {
    pub(super) title: String,
    pub(super) x_title: String,
    pub(super) y_title: String,
    pub(super) log: [bool; 2],
    pub(super) y_range: Option<[f64; 2]>,
    pub(super) names: [Vec<String>; 2],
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

macro_rules! layers {
    ($($(#[$doc:meta])* $name:ident => $mark:ident),*) => {$(
        $(#[$doc])*
        pub fn $name(self, label: &str, x: impl IntoIterator<Item: Borrow<f64>>, y: impl IntoIterator<Item: Borrow<f64>>) -> Self {
            self.layer(Mark::$mark, label, collect(x), collect(y))
        }
    )*};
}

impl Chart {
    /// Empty axes with these titles.
    pub fn new(x_title: &str, y_title: &str) -> Self {
        Self::default().axes(x_title, y_title)
    }

    /// Replaces the axes' titles.
    pub fn axes(self, x_title: &str, y_title: &str) -> Self {
        Self {
            x_title: x_title.into(),
            y_title: y_title.into(),
            ..self
        }
    }

    /// A title above the axes, for a figure of several charts.
    pub fn title(self, title: &str) -> Self {
        Self {
            title: title.into(),
            ..self
        }
    }

    /// Makes the horizontal axis logarithmic.
    pub fn log_x(self) -> Self {
        Self {
            log: [true, self.log[1]],
            ..self
        }
    }

    /// Makes the vertical axis logarithmic.
    pub fn log_y(self) -> Self {
        Self {
            log: [self.log[0], true],
            ..self
        }
    }

    /// Stretches the vertical axis to take in these two values, as when charts should share it.
    pub fn y_covers(self, low: f64, high: f64) -> Self {
        Self {
            y_range: Some([low, high]),
            ..self
        }
    }

    layers! {
        /// A line.
        line => Line,
        /// A dashed line.
        dashes => Dashes,
        /// A thin line, for one of many.
        thin => Thin,
        /// Points.
        points => Points
    }

    /// A shaded band between two lines.
    pub fn band(
        self,
        label: &str,
        x: impl IntoIterator<Item: Borrow<f64>>,
        lower: impl IntoIterator<Item: Borrow<f64>>,
        upper: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        self.layer(
            Mark::Band(collect(upper)),
            label,
            collect(x),
            collect(lower),
        )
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

    /// A histogram of 30 bins, as a density.
    pub fn histogram(self, label: &str, values: &[f64]) -> Self {
        const BINS: usize = 30;
        let values: Vec<f64> = values
            .iter()
            .copied()
            .filter(|value| value.is_finite())
            .collect();
        let range = Scale::covering(values.iter().copied(), false, 1e-9, 1);
        let (width, mut density) = ((range.high - range.low) / BINS as f64, vec![0.0; BINS]);
        values.iter().for_each(|&value| {
            density[((range.position(value) * BINS as f64) as usize).min(BINS - 1)] +=
                1.0 / (width * values.len() as f64)
        });
        self.layer(
            Mark::Bars(width),
            label,
            (0..BINS)
                .map(|i| range.low + (i as f64 + 0.5) * width)
                .collect(),
            density,
        )
    }

    /// A horizontal box plot on the row called `name`, below those before it: the range, the
    /// quartiles, and a dot for the mean. Boxes on one row sit side by side.
    pub fn box_plot(mut self, label: &str, name: &str, values: &[f64]) -> Self {
        let row = self.names[1]
            .iter()
            .position(|other| other == name)
            .unwrap_or(self.names[1].len());
        self.names[1].extend((row == self.names[1].len()).then(|| name.into()));
        let mut x: Vec<f64> = (0..5)
            .map(|i| quantile(values, f64::from(i) / 4.0).unwrap_or(f64::NAN))
            .collect();
        x.push(crate::numeric::summary::mean(values));
        self.layer(Mark::Box, label, x, vec![row as f64; 6])
    }

    /// A line for each column of `values`, coloured from red to violet by `order`.
    pub fn rainbow(mut self, label: &str, x: &[f64], order: &[f64], values: &Array2<f64>) -> Self {
        self = self.expect(
            order.len() == values.ncols(),
            "a rainbow needs one value of its order for each column",
        );
        let scale = Scale::covering(order.iter().copied(), false, 0.0, 5);
        for (column, &rank) in values.columns().into_iter().zip(order) {
            self = self.coloured(
                Mark::Thin,
                "",
                Ramp::Rainbow.at(scale.position(rank)),
                x.to_vec(),
                column.to_vec(),
            );
        }
        Self {
            colour_bar: Some(ColourBar {
                label: label.into(),
                ramp: Ramp::Rainbow,
                scale,
            }),
            ..self
        }
    }

    /// A heat map of a matrix whose rows and columns have these names, with colours centred on zero.
    /// The largest 0.2% of the cells share the strongest colour.
    pub fn matrix(self, label: &str, names: &[String], values: &Array2<f64>) -> Self {
        let edges: Vec<f64> = (0..=names.len()).map(|i| i as f64 - 0.5).collect();
        let most = quantile(&values.abs().into_iter().collect::<Vec<_>>(), 0.998).unwrap_or(1.0);
        let bar = ColourBar {
            label: label.into(),
            ramp: Ramp::Diverging,
            scale: Scale::covering([-most, most].into_iter(), false, 0.0, 5),
        };
        Self {
            names: [names.to_vec(), names.to_vec()],
            ..self.heat(
                Heat {
                    x_edges: edges.clone(),
                    y_edges: edges,
                    values: values.clone(),
                },
                bar,
            )
        }
    }

    /// This chart alone as a figure.
    pub fn figure(self, caption: &str) -> Result<Figure> {
        Figure::new(vec![self], caption)
    }

    pub(super) fn heat(self, heat: Heat, bar: ColourBar) -> Self {
        let fits = heat.values.dim() == (heat.y_edges.len() - 1, heat.x_edges.len() - 1);
        Self {
            heat: Some(heat),
            colour_bar: Some(bar),
            ..self.expect(fits, "the heat map's matrix doesn't match its labels")
        }
    }

    fn layer(mut self, mark: Mark, label: &str, x: Vec<f64>, y: Vec<f64>) -> Self {
        let like = self
            .layers
            .iter()
            .rfind(|layer| layer.colour != INK && (label.is_empty() || layer.label == label))
            .map(|layer| layer.colour);
        let colour = like.unwrap_or(colour::nth(self.colours_used));
        self.colours_used += usize::from(like.is_none());
        self.coloured(mark, label, colour, x, y)
    }

    pub(super) fn coloured(
        mut self,
        mark: Mark,
        label: &str,
        colour: RGBColor,
        x: Vec<f64>,
        y: Vec<f64>,
    ) -> Self {
        let third = match &mark {
            Mark::Band(upper) => upper.len(),
            Mark::Names(names) => names.len(),
            _ => x.len(),
        };
        self = self.expect(
            x.len() == y.len() && third == x.len(),
            &format!(
                "the layer \"{label}\" has {} x values and {} others",
                x.len(),
                if third == x.len() { y.len() } else { third }
            ),
        );
        self.layers.push(Layer {
            mark,
            label: label.into(),
            colour,
            x,
            y,
        });
        self
    }

    fn expect(self, holds: bool, mistake: &str) -> Self {
        Self {
            mistake: self.mistake.or((!holds).then(|| mistake.into())),
            ..self
        }
    }

    /// The first layer with each label.
    pub(super) fn legend(&self) -> Vec<&Layer> {
        let is_first = |i: usize| {
            !self.layers[i].label.is_empty()
                && self.layers[..i]
                    .iter()
                    .all(|other| other.label != self.layers[i].label)
        };
        (0..self.layers.len())
            .filter(|&i| is_first(i))
            .map(|i| &self.layers[i])
            .collect()
    }

    /// For readers who can't see it.
    pub(super) fn description(&self) -> String {
        let shown: Vec<&str> = self
            .legend()
            .iter()
            .map(|layer| layer.label.as_str())
            .chain(self.colour_bar.iter().map(|bar| bar.label.as_str()))
            .collect();
        let axes = if self.y_title.is_empty() {
            self.x_title.clone()
        } else {
            format!("{} against {}", self.y_title, self.x_title)
        };
        [self.title.clone(), axes, shown.join(", ")]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(": ")
    }
}
