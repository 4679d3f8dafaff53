//! Figures and tables that display themselves in a notebook.
//!
//! A [`Chart`] is one pair of axes, and a [`Figure`] is one or more charts with a caption. A
//! [`Slider`] makes a figure that moves.
//! The functions here make the usual charts of mortality, which take further layers like any other.
//! A cell shows only its last value, so end it with one figure or table.

mod axes;
mod canvas;
mod chart;
mod colour;
mod controls;
mod display;
mod draw;
mod figure;
mod fits;
mod heat;
mod html;
mod key;
mod layer;
mod marks;
mod names;
mod panel;
mod plots;
mod scale;
mod sharing;
mod slider;
mod spread;
mod table;

pub use chart::Chart;
pub use display::Show;
pub use figure::Figure;
pub use fits::term_charts;
pub use plots::{fan, lexis, over_age_and_time, rainbow, residual_map};
pub use sharing::one_scale;
pub use slider::Slider;
pub use table::Table;

pub(crate) use display::{life_table_columns, result_table};
pub(crate) use html::{emit, escape};
