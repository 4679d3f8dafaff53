//! Leng and Peng, "Testing for a unit root in Lee-Carter mortality model": its two US tables, and
//! its estimates and simulation study beside ours.

mod display;
mod paired;
mod published;
mod replication;
mod scores;

pub use replication::{Replication, groups};

pub(super) use scores::items;
