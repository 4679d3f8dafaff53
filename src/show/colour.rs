//! Colours that colour-blind readers can tell apart, on a light or a dark page.

use plotters::style::RGBColor;

/// Stands for the page's text colour until the drawing is finished.
pub(super) const INK: RGBColor = RGBColor(1, 2, 3);
/// How [`INK`] appears as the value of an SVG attribute.
pub(super) const INK_ATTRIBUTE: &str = "=\"#010203\"";

/// For what is only there to be compared with.
pub(super) const GREY: RGBColor = RGBColor(160, 160, 160);

/// Okabe and Ito's hues, with the blue lightened for dark pages.
const PALETTE: [u32; 8] = [
    0x1F83C8, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x8C8C8C, 0x9467BD,
];

fn rgb(hex: u32) -> RGBColor {
    let [_, red, green, blue] = hex.to_be_bytes();
    RGBColor(red, green, blue)
}

/// The palette's colours in turn, starting again after the last.
pub(super) fn nth(index: usize) -> RGBColor {
    rgb(PALETTE[index % PALETTE.len()])
}

/// A run of colours that stands for a range of values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ramp {
    /// Red for the earliest, violet for the latest.
    Rainbow,
    /// Dark for the least, light for the most.
    Sequential,
    /// Blue below zero, orange above.
    Diverging,
}

impl Ramp {
    /// The colour at a position from 0 to 1.
    pub(super) fn at(self, position: f64) -> RGBColor {
        let stops = self.stops();
        let along = position.clamp(0.0, 1.0) * (stops.len() - 1) as f64;
        let before = rgb(stops[along.floor() as usize]);
        let after = rgb(stops[along.ceil() as usize]);
        blend(before, after, along.fract())
    }

    /// Evenly spaced colours, between which the ramp is linear.
    fn stops(self) -> &'static [u32] {
        match self {
            Self::Rainbow => &[
                0xE8302A, 0xF28E1C, 0xD4C400, 0x35B44A, 0x1CB5C9, 0x3B6FE0, 0x9B45D9,
            ],
            Self::Sequential => &[0x440154, 0x414487, 0x2A788E, 0x22A884, 0x7AD151, 0xFDE725],
            Self::Diverging => &[0x0B4F8A, 0x5AA3D6, 0xF4F4F4, 0xF0A060, 0xA63A00],
        }
    }
}

/// The colour that is `share` of the way from one to the other.
fn blend(from: RGBColor, to: RGBColor, share: f64) -> RGBColor {
    let channel = |from: u8, to: u8| {
        let change = f64::from(to) - f64::from(from);
        (f64::from(from) + share * change).round() as u8
    };
    RGBColor(
        channel(from.0, to.0),
        channel(from.1, to.1),
        channel(from.2, to.2),
    )
}
