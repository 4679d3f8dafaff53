//! Figures that move.

use super::chart::Chart;
use super::controls::Steps;
use super::figure::Figure;
use super::sharing::one_scale;
use crate::{Error, Result};

/// A figure with a slider and a play button, built frame by frame.
///
/// The frames are drawn here and stored in the page, so it needs no kernel or server. They share
/// their scales. Layers that are the same in every frame are stored once if they are added first.
///
/// ```
/// use graunt::prelude::*;
/// let mut slider = Slider::new("Slope");
/// for slope in [1.0, 2.0, 3.0] {
///     slider.add(slope, Chart::new("x", "y").line("", [0.0, 1.0], [0.0, slope]));
/// }
/// let figure = slider.start_at(2.0).figure("A line.")?;
/// assert!(figure.to_html().contains("type=\"range\""));
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Slider {
    name: String,
    values: Vec<String>,
    frames: Vec<Vec<Chart>>,
    start: Option<String>,
    shares_scales: bool,
}

impl Slider {
    /// A slider with this name and no frames yet.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            values: Vec::new(),
            frames: Vec::new(),
            start: None,
            shares_scales: true,
        }
    }

    /// Adds a frame, and the value to print beside the slider for it.
    pub fn add(&mut self, value: impl ToString, chart: Chart) {
        self.add_panels(value, vec![chart]);
    }

    /// Adds a frame of several charts.
    pub fn add_panels(&mut self, value: impl ToString, charts: Vec<Chart>) {
        self.values.push(value.to_string());
        self.frames.push(charts);
    }

    /// Starts at the frame with this value, instead of the first. It is also the frame that is
    /// printed, and that [`Figure::to_svg`] gives.
    pub fn start_at(mut self, value: impl ToString) -> Self {
        self.start = Some(value.to_string());
        self
    }

    /// Lets each frame choose its own scales.
    pub fn own_scales(mut self) -> Self {
        self.shares_scales = false;
        self
    }

    /// Draws the frames.
    ///
    /// # Errors
    /// If there are none, they differ in their number of charts, none has the starting value, or
    /// a chart was given lists of unequal length.
    pub fn figure(self, caption: &str) -> Result<Figure> {
        let start = self.start_position()?;
        // From a list of charts for each frame, to a list of frames for each panel.
        let mut panels = vec![Vec::new(); self.frames[start].len()];
        for (value, charts) in self.values.iter().zip(self.frames) {
            if charts.len() != panels.len() {
                let (found, wanted) = (charts.len(), panels.len());
                let problem = format!("the frame \"{value}\" has {found} charts, not {wanted}");
                let remedy = "Give every frame the same number";
                return Err(Error::data("slider", problem, remedy));
            }
            for (panel, chart) in panels.iter_mut().zip(charts) {
                panel.push(chart);
            }
        }
        if self.shares_scales {
            panels = panels.into_iter().map(one_scale).collect();
        }
        let steps = Steps {
            name: self.name,
            values: self.values,
            start,
        };
        Figure::draw(&panels, Some(steps), caption)
    }

    fn start_position(&self) -> Result<usize> {
        if self.frames.is_empty() {
            return Err(Error::data(
                "slider",
                "it has no frame",
                "Give it some with `add`",
            ));
        }
        let Some(start) = &self.start else {
            return Ok(0);
        };
        let position = self.values.iter().position(|value| value == start);
        position.ok_or_else(|| {
            let remedy = format!("Choose one of {}", self.values.join(", "));
            Error::setting("The slider's start", start, remedy)
        })
    }
}
