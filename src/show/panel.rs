//! One of a figure's charts, drawn, in all its frames.

use super::canvas::{Drawn, UNIT};
use super::chart::Chart;
use super::draw::{Room, elements};
use super::html::escape;

#[derive(Clone, Debug)]
pub(super) struct Panel {
    /// The SVG elements that every frame starts with. A still chart has nothing else.
    common: String,
    /// The rest of each frame.
    frames: Vec<String>,
    pub(super) width: i32,
    pub(super) height: i32,
    /// For readers who can't see it.
    description: String,
}

impl Panel {
    /// `charts` has one for each frame, and `shown` is the position of the one seen first.
    pub(super) fn draw(charts: &[Chart], shown: usize, room: Room) -> Drawn<Self> {
        let drawings = charts.iter().map(|chart| elements(chart, room));
        let drawings = drawings.collect::<Drawn<Vec<String>>>()?;
        let shared = shared_length(&drawings);
        Ok(Self {
            common: drawings[shown][..shared].into(),
            frames: drawings.iter().map(|all| all[shared..].into()).collect(),
            width: room.style.width,
            height: room.height,
            description: charts[shown].description(),
        })
    }

    /// The SVG elements of one frame.
    pub(super) fn frame(&self, shown: usize) -> String {
        format!("{}{}", self.common, self.frames[shown])
    }

    /// An `<svg>` with every frame, and all but one hidden. It takes a line of its own when its
    /// row is narrower than `stack_below` pixels, and grows to `widest` per cent of its size.
    pub(super) fn inline_svg(&self, shown: usize, stack_below: i32, widest: i32) -> String {
        let mut body = self.common.clone();
        if self.frames.len() > 1 {
            for (position, frame) in self.frames.iter().enumerate() {
                let display = if position == shown { "inline" } else { "none" };
                body += &format!("<g class=\"graunt-frame\" display=\"{display}\">{frame}</g>");
            }
        }
        // The basis is either below zero or enormous, so a row never breaks into two and one.
        format!(
            "<svg role=\"img\" aria-label=\"{}\" viewBox=\"0 0 {} {}\" style=\"flex:1 1 \
             calc(({stack_below}px - 100%)*999);min-width:0;max-width:min(100%,{}px)\">{body}</svg>",
            escape(&self.description),
            self.width,
            self.height,
            self.width / UNIT * widest / 100,
        )
    }
}

/// The length of the whole elements with which all the drawings start.
fn shared_length(drawings: &[String]) -> usize {
    let mut length = 0;
    let mut shared = 0;
    // Text is escaped, so every `>` ends a tag.
    for piece in drawings[0].split_inclusive('>') {
        if !drawings.iter().all(|all| all[length..].starts_with(piece)) {
            break;
        }
        length += piece.len();
        if piece.ends_with("/>") || piece.ends_with("</text>") {
            shared = length;
        }
    }
    shared
}
