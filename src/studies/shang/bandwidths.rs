//! The running example's plug-in bandwidths.

use super::design::{PAPER, example};
use super::published::{RAW_BANDWIDTH, SMOOTH_BANDWIDTH};
use crate::Result;
use crate::data::Mortality;
use crate::message::Noted;
use crate::models::functional::{Bandwidth, LongRun, improvement_rates};
use crate::smooth::Smoother;
use crate::studies::course::Course;
use crate::studies::item::Item;
use crate::studies::scorecard::Scorecard;

const RAW_TOLERANCE: f64 = 0.15;

#[derive(Clone, Copy)]
pub(in crate::studies) struct Bandwidths {
    raw: f64,
    smooth: f64,
}

/// The scorecard's rows for the plug-in bandwidths of [`example`], raw and smoothed.
///
/// # Errors
/// If [`example`] fails, or its table has a gap or a rate that is zero or missing.
pub fn bandwidth_scorecard(course: &Course) -> Result<Scorecard> {
    let data = example(course)?;
    let raw = plug_in_bandwidth(&data)?;
    let smoothed = Smoother::new().smooth(&data)?;
    let smooth = plug_in_bandwidth(&smoothed)?;
    let items = bandwidth_items(Some(Bandwidths { raw, smooth }));
    // The smoother may warn that its rates run high, but a bandwidth uses only their ratios.
    Ok(Scorecard::new(course, items, data.messages()))
}

fn plug_in_bandwidth(data: &Mortality) -> Result<f64> {
    let long_run = LongRun::estimate(&improvement_rates(data)?, Bandwidth::PlugIn)?;
    Ok(long_run.bandwidth)
}

pub(in crate::studies) fn bandwidth_items(ours: Option<Bandwidths>) -> Vec<Item> {
    let raw = Item::new(PAPER, "bandwidth.raw", RAW_BANDWIDTH).within(RAW_TOLERANCE);
    let smooth = Item::new(PAPER, "bandwidth.smooth", SMOOTH_BANDWIDTH);
    vec![
        raw.ours(ours.map(|ours| ours.raw)),
        smooth.ours(ours.map(|ours| ours.smooth)),
    ]
}
