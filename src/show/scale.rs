//! Axes: their range, ticks and labels.

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use std::ops::Range;

/// A relative difference this small is put down to rounding.
const ROUNDING: f64 = 1e-9;

/// One axis. `low` is the value at its start, which is the larger end if the axis is reversed.
#[derive(Clone, Debug)]
pub(super) struct Scale {
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) log: bool,
    pub(super) ticks: Vec<Tick>,
}

#[derive(Clone, Debug)]
pub(super) struct Tick {
    pub(super) value: f64,
    pub(super) label: String,
}

/// About four significant digits, without trailing zeros.
pub(super) fn number(value: f64) -> String {
    const DIGITS: i32 = 4;
    /// Other sizes are written with an exponent.
    const WRITTEN_OUT: Range<f64> = 1e-6..1e12;

    let size = value.abs();
    if size == 0.0 {
        return format!("{value:.0}");
    }
    if !WRITTEN_OUT.contains(&size) {
        return format!("{value:.1e}").replace(".0e", "e");
    }
    let whole_digits = size.log10().floor() as i32 + 1;
    let decimals = (DIGITS - whole_digits).max(0) as usize;
    let text = format!("{value:.decimals$}");
    if decimals == 0 {
        return text;
    }
    text.trim_end_matches('0').trim_end_matches('.').into()
}

impl Scale {
    /// Covers the values that can be drawn, with `margin` of the range to spare at each end.
    pub(super) fn covering(
        values: impl Iterator<Item = f64>,
        log: bool,
        margin: f64,
        most_ticks: usize,
    ) -> Self {
        /// Keeps a logarithmic axis's ends within what a double holds.
        const LARGEST_POWER: f64 = 300.0;
        /// Over a smaller ratio there are too few round multiples of ten, so ticks are even.
        const RATIO_FOR_LOG_TICKS: f64 = 6.0;

        let (low, high) = if log {
            let (low, high) = padded_ends(values.map(f64::log10), margin);
            let from_power = |power: f64| 10_f64.powf(power.clamp(-LARGEST_POWER, LARGEST_POWER));
            (from_power(low), from_power(high))
        } else {
            padded_ends(values, margin)
        };
        let ticks = if log && high > RATIO_FOR_LOG_TICKS * low {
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
        // Long strides go in tens, so that ages and years come out round.
        let mut stride = names.len().div_ceil(most_ticks).max(1);
        if stride > 5 {
            stride = stride.next_multiple_of(10);
        }
        let mut ticks = Vec::new();
        for (position, name) in names.iter().enumerate().step_by(stride) {
            ticks.push(Tick {
                value: position as f64,
                label: name.clone(),
            });
        }
        Self { ticks, ..self }
    }

    /// The same axis, running the other way.
    pub(super) fn reversed(self) -> Self {
        Self {
            low: self.high,
            high: self.low,
            ..self
        }
    }

    /// The position along the axis, from 0 to 1.
    pub(super) fn position(&self, value: f64) -> f64 {
        if self.log {
            (value.ln() - self.low.ln()) / (self.high.ln() - self.low.ln())
        } else {
            (value - self.low) / (self.high - self.low)
        }
    }

    /// False for a missing or infinite value, and on a logarithmic axis for one of zero or less.
    pub(super) fn can_show(&self, value: f64) -> bool {
        self.position(value).is_finite()
    }

    /// In characters.
    pub(super) fn longest_label(&self) -> usize {
        let lengths = self.ticks.iter().map(|tick| tick.label.chars().count());
        lengths.max().unwrap_or(1)
    }
}

/// The least and the greatest value, moved apart by `margin` of their distance at each end.
fn padded_ends(values: impl Iterator<Item = f64>, margin: f64) -> (f64, f64) {
    /// Arithmetic on larger values could overflow, so they are passed over like missing ones.
    const TOO_LARGE: f64 = 1e150;
    /// Values below this size are compared as if they had it.
    const TINY: f64 = 1e-90;
    // A single value gets the larger of these to each side.
    const LONE_SHARE: f64 = 0.05;
    const LONE_SPARE: f64 = 0.5;

    let mut low = f64::INFINITY;
    let mut high = f64::NEG_INFINITY;
    for value in values.filter(|value| value.abs() < TOO_LARGE) {
        low = low.min(value);
        high = high.max(value);
    }
    let is_empty = low > high;
    if is_empty {
        (low, high) = (0.0, 1.0);
    }
    let spare = if high - low > ROUNDING * high.abs().max(TINY) {
        margin * (high - low)
    } else {
        (LONE_SHARE * high.abs()).max(LONE_SPARE)
    };
    (low - spare, high + spare)
}

/// The multiples of a round step that cuts the range into at most `most` parts.
fn even_ticks(low: f64, high: f64, most: usize) -> Vec<Tick> {
    let step = round_step((high - low) / most as f64);
    let first = (low / step).ceil();
    let mut ticks = Vec::new();
    for i in 0..=most {
        // Adding zero turns -0 into 0.
        let value = (first + i as f64) * step + 0.0;
        if value <= high + ROUNDING * step {
            let label = even_label(value, step);
            ticks.push(Tick { value, label });
        }
    }
    ticks
}

/// The first of 1, 2 and 5 times a power of ten that is `least` or more.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    for multiple in [1.0, 2.0, 5.0] {
        if multiple * power >= least {
            return multiple * power;
        }
    }
    10.0 * power
}

/// A label with the decimals that the step needs, so that an axis's labels line up.
fn even_label(value: f64, step: f64) -> String {
    const MOST_DECIMALS: usize = 6;
    const LARGEST_STEP: f64 = 1e9;
    let power = (step.log10() + ROUNDING).floor();
    let decimals = (-power).max(0.0) as usize;
    let text = if decimals > MOST_DECIMALS || step > LARGEST_STEP {
        number(value)
    } else {
        format!("{value:.decimals$}")
    };
    text.replace('-', "−")
}

/// Three, two or one round values in each decade, or fewer still if the decades are many.
fn log_ticks(low: f64, high: f64, most: usize) -> Vec<Tick> {
    let mut values = in_each_decade(&[1.0, 2.0, 5.0], low, high);
    if values.len() > most {
        values = in_each_decade(&[1.0, 3.0], low, high);
    }
    if values.len() > most {
        values = in_each_decade(&[1.0], low, high);
    }
    let stride = values.len().div_ceil(most + 1).max(1);
    let mut ticks = Vec::new();
    for value in values.into_iter().step_by(stride) {
        let label = number(value);
        ticks.push(Tick { value, label });
    }
    ticks
}

/// These multiples of every power of ten, from `low` to `high`.
fn in_each_decade(multiples: &[f64], low: f64, high: f64) -> Vec<f64> {
    let first_decade = low.log10().floor() as i32;
    let last_decade = high.log10().ceil() as i32;
    let mut values = Vec::new();
    for decade in first_decade..=last_decade {
        for multiple in multiples {
            let value = multiple * 10_f64.powi(decade);
            if (low..=high).contains(&value) {
                values.push(value);
            }
        }
    }
    values
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let position = self.position(*value).clamp(0.0, 1.0);
        from + (position * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        // Plotters asks a second time for minor grid lines, and there are none.
        if hint.weight().allow_light_points() {
            return Vec::new();
        }
        self.ticks.iter().map(|tick| tick.value).collect()
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Scale {
    /// Only a tick has a label.
    fn format_ext(&self, value: &f64) -> String {
        match self.ticks.iter().find(|tick| tick.value == *value) {
            Some(tick) => tick.label.clone(),
            None => String::new(),
        }
    }
}
