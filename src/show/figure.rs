//! Charts with a caption.

use super::draw::{self, Picture, Style, UNIT};
use super::key::Heading;
use super::{Chart, emit, escape, notes_html};
use crate::{Error, Result};

/// One or more charts with a caption. They sit two abreast, or one above another on a narrow
/// page, and their text takes the page's colour.
#[derive(Clone, Debug)]
pub struct Figure {
    pictures: Vec<(Picture, String)>,
    caption: String,
    notes: Vec<String>,
}

impl Figure {
    /// Draws the charts.
    pub fn new(charts: Vec<Chart>, caption: &str) -> Result<Self> {
        let refuse = |problem: String| {
            Error::data(
                "figure",
                problem,
                "Give one or more charts, with lists of equal length in each layer",
            )
        };
        if let Some(mistake) = charts
            .iter()
            .find_map(|chart| chart.mistake.clone())
            .or(charts.is_empty().then(|| "it has no chart".into()))
        {
            return Err(refuse(mistake));
        }
        let style = if charts.len() == 1 {
            Style::ALONE
        } else {
            Style::PANEL
        };
        let mut pictures = Vec::new();
        for pair in charts.chunks(2) {
            let heading = pair
                .iter()
                .map(|chart| Heading::new(chart, style).height)
                .max()
                .unwrap_or(0);
            for chart in pair {
                pictures.push((
                    draw::picture(chart, style, heading)
                        .map_err(|error| refuse(error.to_string()))?,
                    chart.description(),
                ));
            }
        }
        Ok(Self {
            pictures,
            caption: caption.into(),
            notes: Vec::new(),
        })
    }

    /// Adds notes under the caption.
    pub fn notes(self, notes: &[String]) -> Self {
        Self {
            notes: [&self.notes, notes].concat(),
            ..self
        }
    }

    /// A `<figure>` element with inline SVG.
    pub fn to_html(&self) -> String {
        let svg = |(
            Picture {
                elements,
                size: (width, height),
            },
            description,
        ): &(Picture, String)| {
            let sizing = format!(
                "flex:1 1 {}px;min-width:0;max-width:min(100%,{}px)",
                width / UNIT * 4 / 5,
                width / UNIT * if self.pictures.len() == 1 { 120 } else { 108 } / 100
            );
            format!(
                "<svg role=\"img\" aria-label=\"{}\" viewBox=\"0 0 {width} {height}\" style=\"{sizing}\">{elements}</svg>",
                escape(description)
            )
        };
        let charts: String = self.pictures.iter().map(svg).collect();
        let layout =
            "display:flex;flex-wrap:wrap;gap:12px;justify-content:center;align-items:flex-start";
        format!(
            "<figure class=\"graunt tex2jax_ignore mathjax_ignore\"><div style=\"{layout}\">{charts}</div><figcaption>{}{}</figcaption></figure>",
            escape(&self.caption),
            notes_html(&self.notes)
        )
    }

    /// A stand-alone SVG document, black on white, for slides. Write it with [`crate::write::file`].
    pub fn to_svg(&self) -> String {
        let (mut body, mut width, mut top) = (String::new(), 0, 0);
        for pair in self.pictures.chunks(2) {
            for (i, (picture, _)) in pair.iter().enumerate() {
                body += &format!(
                    "<g transform=\"translate({} {top})\">{}</g>",
                    i as i32 * picture.size.0,
                    picture.elements
                );
                width = width.max((i as i32 + 1) * picture.size.0);
            }
            top += pair
                .iter()
                .map(|(picture, _)| picture.size.1)
                .max()
                .unwrap_or(0);
        }
        let head = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} {top}\" color=\"black\">",
            width / UNIT,
            top / UNIT
        );
        format!(
            "{head}<title>{}</title><rect width=\"100%\" height=\"100%\" fill=\"white\"/>{body}</svg>\n",
            escape(&self.caption)
        )
    }

    /// Shows the figure in a notebook.
    pub fn evcxr_display(&self) {
        emit("text/html", &self.to_html());
    }
}

impl Chart {
    /// This chart alone as a figure.
    pub fn figure(self, caption: &str) -> Result<Figure> {
        Figure::new(vec![self], caption)
    }
}
