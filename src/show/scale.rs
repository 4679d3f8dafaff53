//! Axes: their range, ticks and labels.

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use std::ops::Range;

#[derive(Clone, Debug)]
pub(super) struct Scale {
    pub(super) low: f64,
    pub(super) high: f64,
    log: bool,
    pub(super) ticks: Vec<(f64, String)>,
}

/// About four significant digits, without trailing zeros.
pub(super) fn number(value: f64) -> String {
    let size = value.abs();
    if size != 0.0 && !(1e-6..1e12).contains(&size) {
        return format!("{value:.1e}").replace(".0e", "e");
    }
    let decimals = if size == 0.0 {
        0
    } else {
        (3 - size.log10().floor() as i32).max(0) as usize
    };
    let text = format!("{value:.decimals$}");
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        text
    }
}

impl Scale {
    /// Covers the values that can be drawn, with `margin` of the range to spare at each end.
    pub(super) fn covering(
        values: impl Iterator<Item = f64>,
        log: bool,
        margin: f64,
        most_ticks: usize,
    ) -> Self {
        let drawable = values
            .map(|value| if log { value.log10() } else { value })
            .filter(|value| value.abs() < 1e150);
        let (low, high) = drawable
            .fold(None, |ends, value| {
                Some(ends.map_or((value, value), |(low, high): (f64, f64)| {
                    (low.min(value), high.max(value))
                }))
            })
            .unwrap_or((0.0, 1.0));
        let spare = if high - low > 1e-9 * high.abs().max(1e-90) {
            margin * (high - low)
        } else {
            (0.05 * high.abs()).max(0.5)
        };
        let [low, high] = [low - spare, high + spare].map(|end| {
            if log {
                10_f64.powf(end.clamp(-300.0, 300.0))
            } else {
                end
            }
        });
        let ticks = if log && high > 6.0 * low {
            log_ticks(low, high, most_ticks)
        } else {
            even_ticks(low, high, most_ticks)
        };
        Self {
            low,
            high,
            log,
            ticks,
        }
    }

    /// Whole positions with names, thinned to at most `most_ticks`.
    pub(super) fn named(self, names: &[String], most_ticks: usize) -> Self {
        let least = names.len().div_ceil(most_ticks).max(1);
        let every = if least > 5 {
            least.next_multiple_of(10)
        } else {
            least
        };
        let ticks = names
            .iter()
            .enumerate()
            .step_by(every)
            .map(|(i, name)| (i as f64, name.clone()))
            .collect();
        Self { ticks, ..self }
    }

    /// The position along the axis, from 0 to 1.
    pub(super) fn position(&self, value: f64) -> f64 {
        if self.log {
            (value.ln() - self.low.ln()) / (self.high.ln() - self.low.ln())
        } else {
            (value - self.low) / (self.high - self.low)
        }
    }

    pub(super) fn can_show(&self, value: f64) -> bool {
        self.position(value).is_finite()
    }

    pub(super) fn longest_label(&self) -> usize {
        self.ticks
            .iter()
            .map(|(_, label)| label.chars().count())
            .max()
            .unwrap_or(1)
    }
}

fn even_ticks(low: f64, high: f64, most: usize) -> Vec<(f64, String)> {
    let rough = (high - low) / most as f64;
    let power = 10_f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|m| m * power)
        .find(|&step| step >= rough)
        .unwrap_or(10.0 * power);
    let decimals = (-(step.log10() + 1e-9).floor()).max(0.0) as usize;
    let label = |value: f64| {
        if decimals > 6 || step > 1e9 {
            number(value)
        } else {
            format!("{value:.decimals$}")
        }
    };
    let first = (low / step).ceil();
    (0..=most)
        .map(|i| (first + i as f64) * step + 0.0)
        .filter(|&value| value <= high + 1e-9 * step)
        .map(|value| (value, label(value).replace('-', "−")))
        .collect()
}

fn log_ticks(low: f64, high: f64, most: usize) -> Vec<(f64, String)> {
    let decades = low.log10().floor() as i32..=high.log10().ceil() as i32;
    let with = |multiples: &[f64]| {
        decades
            .clone()
            .flat_map(|d| multiples.iter().map(move |m| m * 10_f64.powi(d)))
            .filter(|v| (low..=high).contains(v))
            .collect::<Vec<_>>()
    };
    let values = [with(&[1.0, 2.0, 5.0]), with(&[1.0, 3.0])]
        .into_iter()
        .find(|values| values.len() <= most)
        .unwrap_or_else(|| with(&[1.0]));
    values
        .iter()
        .step_by(values.len().div_ceil(most + 1).max(1))
        .map(|&value| (value, number(value)))
        .collect()
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.position(*value).clamp(0.0, 1.0) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            Vec::new()
        } else {
            self.ticks.iter().map(|(value, _)| *value).collect()
        }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks
            .iter()
            .find(|(tick, _)| tick == value)
            .map(|(_, label)| label.clone())
            .unwrap_or_default()
    }
}
