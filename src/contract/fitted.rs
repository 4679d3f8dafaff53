//! The trait of every fitted model that forecasts.

use super::terms::{Term, TermAxis};
use crate::Result;
use crate::data::Mortality;
use crate::forecast::{Forecast, Outlook};
use crate::message::{Message, Noted, distinct};
use serde_json::{Map, Value, json};

/// How a fit's terms are set out in its frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrameLayout {
    /// `term,level,value`, with a row for each value.
    #[default]
    Long,
    /// `age`, then a column for each term. Every term must be by age.
    RowPerAge,
}

/// A fitted model. Its frame, its display and the command's JSON are made from these methods.
pub trait Fitted: Send + Sync {
    /// [`Forecast`] for a model of one table, and `Vec<Forecast>` for a model of several.
    type Forecasts: Into<Vec<Forecast>>;

    /// The model's name.
    fn name(&self) -> String;

    /// The tables that were fitted, in the order given.
    fn tables(&self) -> Vec<&Mortality>;

    /// The estimates.
    ///
    /// # Errors
    /// If the fit's fields were changed so that they no longer agree.
    fn terms(&self) -> Result<Vec<Term>>;

    /// Looks ahead from the last period, for each table.
    ///
    /// # Errors
    /// If the outlook is impossible, or a rate overflows.
    fn forecast(&self, outlook: Outlook) -> Result<Self::Forecasts>;

    /// What [`Noted::messages`] gives: by default, the tables' messages. Add the fit's own to its
    /// table with [`Mortality::with_message`], and its forecasts will repeat them too.
    fn notes(&self) -> Vec<Message> {
        distinct(self.tables().into_iter().flat_map(Noted::messages))
    }

    /// How the terms are set out in a frame.
    fn frame_layout(&self) -> FrameLayout {
        FrameLayout::Long
    }

    /// The estimates as a JSON object: by default, each term's values under its name.
    ///
    /// # Errors
    /// As for [`Self::terms`].
    fn estimates(&self) -> Result<Value> {
        let mut estimates = Map::new();
        for term in self.terms()? {
            term.check()?;
            let values = match term.axis {
                TermAxis::None => json!(term.values[0]),
                _ => json!(term.values),
            };
            estimates.insert(term.name, values);
        }
        Ok(estimates.into())
    }
}

impl<F: Fitted + ?Sized> Noted for F {
    fn messages(&self) -> Vec<Message> {
        self.notes()
    }
}
