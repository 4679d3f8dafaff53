//! What a model implements, and what it gets in return.
//!
//! | Implement | On | To get |
//! |---|---|---|
//! | [`Model`] | The options of a model of one table | [`Forecaster`](crate::forecast::Forecaster), and so backtests |
//! | [`GroupModel`] | The options of a model of several | The same, through [`GroupModel::alongside`] |
//! | [`Fitted`] | What either's `fit` returns | Messages, a frame and a notebook's display |
//! | [`Stored`](crate::write::Stored) | The same, if you like | Saving and loading |
//!
//! [`Forecast::log_normal`](crate::forecast::Forecast::log_normal) supplies intervals, seeded paths
//! and the noise of counts. The library's own models can also be had by name, as the [`Entry`]s of
//! the [`catalogue`](crate::models::catalogue).

mod any;
mod entry;
mod fitted;
mod group;
mod model;
mod settings;
mod terms;

pub use any::{AnyFit, AnyModel};
pub use entry::Entry;
pub use fitted::{Fitted, FrameLayout};
pub use group::{Alongside, GroupModel};
pub use model::Model;
pub use settings::{Setting, Settings, Values};
pub use terms::{Term, TermAxis};

pub(crate) use group::group_around;
pub(crate) use terms::{bilinear_terms, rows_of};
