//! Writing names beside points, where they don't overlap.

use super::canvas::{Area, Drawn, Style, UNIT};
use plotters::style::text_anchor::HPos;

/// Half the side of the square that is kept clear around each point.
const POINT_CLEARANCE: i32 = 3 * UNIT;
// From a point to the near edge of its name.
const SIDE_GAP: i32 = 5 * UNIT;
const VERTICAL_GAP: i32 = 4 * UNIT;
/// Half a character's width, in per cent of the font's size. It allows for capitals.
const HALF_CHARACTER: i32 = 35;

/// A name, and its point's place on the canvas.
pub(super) struct NamedPoint<'a> {
    pub(super) name: &'a str,
    pub(super) x: i32,
    pub(super) y: i32,
}

/// The rectangle that a point or a name covers, about its centre.
struct Patch {
    x: i32,
    y: i32,
    half_width: i32,
    half_height: i32,
}

impl Patch {
    fn overlaps(&self, other: &Self) -> bool {
        (self.x - other.x).abs() < self.half_width + other.half_width
            && (self.y - other.y).abs() < self.half_height + other.half_height
    }
}

/// Writes each name in the first free place beside its point, and leaves out one that has none.
pub(super) fn draw_names(area: &Area, style: Style, points: &[NamedPoint]) -> Drawn {
    let small = Style {
        font: style.font * 5 / 6,
        ..style
    };
    // The points themselves are in the way too.
    let mut taken = Vec::new();
    for point in points {
        taken.push(Patch {
            x: point.x,
            y: point.y,
            half_width: POINT_CLEARANCE,
            half_height: POINT_CLEARANCE,
        });
    }
    for point in points {
        if let Some(place) = free_place(point, small, &taken) {
            area.draw_text(point.name, &small.text(HPos::Center), (place.x, place.y))?;
            taken.push(place);
        }
    }
    Ok(())
}

/// Tries to the right of the point, then above, below and to the left.
fn free_place(point: &NamedPoint, style: Style, taken: &[Patch]) -> Option<Patch> {
    let half_width = style.font * HALF_CHARACTER / 100 * point.name.chars().count() as i32;
    let half_height = style.font / 2;
    let across = half_width + SIDE_GAP;
    let down = half_height + VERTICAL_GAP;
    for (x_offset, y_offset) in [(across, 0), (0, -down), (0, down), (-across, 0)] {
        let place = Patch {
            x: point.x + x_offset,
            y: point.y + y_offset,
            half_width,
            half_height,
        };
        let is_on_canvas = place.x + half_width < style.width;
        if is_on_canvas && !taken.iter().any(|other| place.overlaps(other)) {
            return Some(place);
        }
    }
    None
}
