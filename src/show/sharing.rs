//! Giving charts the same scales, so that they can be compared by eye.

use super::axes::{x_values, y_values};
use super::chart::{COLOUR_BAR_TICKS, Chart};
use super::scale::Scale;

/// Gives axes with the same title the same range, and likewise colour bars.
///
/// ```
/// use graunt::prelude::*;
/// let low = Chart::new("Age", "Rate").line("", [0.0, 1.0], [0.1, 0.2]);
/// let high = Chart::new("Age", "Rate").line("", [0.0, 1.0], [0.3, 0.9]);
/// let figure = Figure::new(show::one_scale(vec![low, high]), "Both run to 0.9.")?;
/// # Ok::<(), graunt::Error>(())
/// ```
pub fn one_scale(charts: Vec<Chart>) -> Vec<Chart> {
    let extents: Vec<Extent> = charts.iter().map(Extent::of).collect();
    let mut shared = charts;
    for chart in &mut shared {
        for extent in &extents {
            extent.stretch(chart);
        }
    }
    shared
}

/// How far one chart's scales reach.
struct Extent {
    x: Span,
    y: Span,
    colour: Option<Span>,
}

struct Span {
    title: String,
    is_log: bool,
    ends: Option<[f64; 2]>,
}

impl Span {
    fn new(title: &str, is_log: bool, values: Vec<f64>) -> Self {
        let can_show = |value: &f64| value.is_finite() && (!is_log || *value > 0.0);
        let shown = values.into_iter().filter(can_show);
        Self {
            title: title.into(),
            is_log,
            ends: shown.map(|value| [value, value]).reduce(union),
        }
    }

    /// Widens `range` to take this span in, if it belongs to the same kind of axis.
    fn widen(&self, title: &str, is_log: bool, range: &mut Option<[f64; 2]>) {
        if self.title == title && self.is_log == is_log {
            *range = range.iter().copied().chain(self.ends).reduce(union);
        }
    }
}

fn union(first: [f64; 2], second: [f64; 2]) -> [f64; 2] {
    [first[0].min(second[0]), first[1].max(second[1])]
}

impl Extent {
    fn of(chart: &Chart) -> Self {
        let colour = chart.colour_bar.as_ref().map(|bar| {
            Span::new(
                &bar.label,
                bar.scale.log,
                vec![bar.scale.low, bar.scale.high],
            )
        });
        Self {
            x: Span::new(&chart.x_title, chart.x_is_log, x_values(chart)),
            y: Span::new(&chart.y_title, chart.y_is_log, y_values(chart)),
            colour,
        }
    }

    fn stretch(&self, chart: &mut Chart) {
        // Positions along an axis of names mean nothing in another chart.
        if chart.x_names.is_empty() {
            self.x
                .widen(&chart.x_title, chart.x_is_log, &mut chart.x_range);
        }
        if chart.y_names.is_empty() {
            self.y
                .widen(&chart.y_title, chart.y_is_log, &mut chart.y_range);
        }
        // A rainbow's lines have their colours already, so only a heat map's bar can change.
        if let (Some(span), Some(bar), Some(_)) = (&self.colour, &mut chart.colour_bar, &chart.heat)
        {
            let mut ends = Some([bar.scale.low, bar.scale.high]);
            span.widen(&bar.label, bar.scale.log, &mut ends);
            let values = ends.into_iter().flatten();
            bar.scale = Scale::covering(values, bar.scale.log, 0.0, COLOUR_BAR_TICKS);
        }
    }
}
