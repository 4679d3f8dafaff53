//! Charts with a caption.

use super::canvas::{Style, UNIT};
use super::chart::Chart;
use super::draw::{self, Picture};
use super::html::{emit, escape, messages_html};
use super::key::Heading;
use crate::message::{Message, Noted};
use crate::{Error, Result};

const ABREAST: usize = 2;
/// How far a chart may shrink before the row wraps, and grow alone or beside others, per cent.
const NARROWEST: i32 = 80;
const WIDEST_ALONE: i32 = 120;
const WIDEST_PANEL: i32 = 108;
const ROW_STYLE: &str =
    "display:flex;flex-wrap:wrap;gap:12px;justify-content:center;align-items:flex-start";

/// One or more charts with a caption. They sit two abreast, or one above another on a narrow
/// page, and their text takes the page's colour.
#[derive(Clone, Debug)]
pub struct Figure {
    panels: Vec<Panel>,
    caption: String,
    messages: Vec<Message>,
}

#[derive(Clone, Debug)]
struct Panel {
    picture: Picture,
    /// For readers who can't see it.
    description: String,
}

impl Figure {
    /// Draws the charts.
    ///
    /// # Errors
    /// If there are none, or a chart was given lists of unequal length.
    pub fn new(charts: Vec<Chart>, caption: &str) -> Result<Self> {
        let refuse = |problem: &str| {
            let remedy = "Give one or more charts, with lists of equal length in each layer";
            Error::data("figure", problem, remedy)
        };
        if charts.is_empty() {
            return Err(refuse("it has no chart"));
        }
        if let Some(mistake) = charts.iter().find_map(|chart| chart.mistake.as_deref()) {
            return Err(refuse(mistake));
        }
        let style = if charts.len() == 1 {
            Style::ALONE
        } else {
            Style::PANEL
        };
        let mut panels = Vec::new();
        for row in charts.chunks(ABREAST) {
            // Charts side by side leave the same room for their headings, so that their axes align.
            let heights = row.iter().map(|chart| Heading::new(chart, style).height);
            let heading = heights.fold(0, i32::max);
            for chart in row {
                let picture = draw::picture(chart, style, heading)
                    .map_err(|error| refuse(&error.to_string()))?;
                panels.push(Panel {
                    picture,
                    description: chart.description(),
                });
            }
        }
        Ok(Self {
            panels,
            caption: caption.into(),
            messages: Vec::new(),
        })
    }

    /// Adds plain notes under the caption.
    pub fn notes(mut self, notes: &[String]) -> Self {
        self.messages.extend(notes.iter().map(Message::note));
        self
    }

    /// Adds a result's notes and warnings under the caption. Warnings stand out.
    pub fn messages_of(mut self, result: &(impl Noted + ?Sized)) -> Self {
        self.messages.extend(result.messages());
        self
    }

    /// A `<figure>` element with inline SVG.
    pub fn to_html(&self) -> String {
        let widest = if self.panels.len() == 1 {
            WIDEST_ALONE
        } else {
            WIDEST_PANEL
        };
        let charts: String = self
            .panels
            .iter()
            .map(|panel| panel.inline_svg(widest))
            .collect();
        format!(
            "<figure class=\"graunt tex2jax_ignore mathjax_ignore\">\
             <div style=\"{ROW_STYLE}\">{charts}</div><figcaption>{}{}</figcaption></figure>",
            escape(&self.caption),
            messages_html(&self.messages)
        )
    }

    /// A stand-alone SVG document, black on white, for slides. Write it with [`crate::write::file`].
    pub fn to_svg(&self) -> String {
        let mut body = String::new();
        let (mut width, mut top) = (0, 0);
        for row in self.panels.chunks(ABREAST) {
            let (mut left, mut row_height) = (0, 0);
            for Panel { picture, .. } in row {
                body += &format!(
                    "<g transform=\"translate({left} {top})\">{}</g>",
                    picture.elements
                );
                let (own_width, own_height) = picture.size;
                left += own_width;
                row_height = row_height.max(own_height);
            }
            width = width.max(left);
            top += row_height;
        }
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" \
             viewBox=\"0 0 {width} {top}\" color=\"black\"><title>{}</title>\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>{body}</svg>\n",
            width / UNIT,
            top / UNIT,
            escape(&self.caption)
        )
    }

    /// Shows the figure in a notebook.
    pub fn evcxr_display(&self) {
        emit("text/html", &self.to_html());
    }
}

impl Panel {
    fn inline_svg(&self, widest: i32) -> String {
        let (width, height) = self.picture.size;
        let pixels = |per_cent: i32| width / UNIT * per_cent / 100;
        format!(
            "<svg role=\"img\" aria-label=\"{}\" viewBox=\"0 0 {width} {height}\" \
             style=\"flex:1 1 {}px;min-width:0;max-width:min(100%,{}px)\">{}</svg>",
            escape(&self.description),
            pixels(NARROWEST),
            pixels(widest),
            self.picture.elements
        )
    }
}

impl Chart {
    /// This chart alone as a figure.
    ///
    /// # Errors
    /// If it was given lists of unequal length.
    pub fn figure(self, caption: &str) -> Result<Figure> {
        Figure::new(vec![self], caption)
    }
}
