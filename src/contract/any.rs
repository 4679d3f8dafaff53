//! Models and fits whose types are known only when the program runs.

use super::fitted::{Fitted, FrameLayout};
use super::group::GroupModel;
use super::model::Model;
use super::terms::Term;
use crate::data::Mortality;
use crate::forecast::{Forecast, Forecaster, Outlook};
use crate::message::Message;
use crate::stored::{self, Stored};
use crate::{Error, Result};
use serde_json::Value;

/// Any fit of the catalogue. [`save_fit`](crate::write::save_fit) saves it.
pub trait AnyFit: Fitted<Forecasts = Vec<Forecast>> {
    /// Its [`Stored::KIND`].
    fn kind(&self) -> &'static str;

    /// Its stored form, as JSON.
    ///
    /// # Errors
    /// If it could not be loaded again.
    fn stored_form(&self) -> Result<String>;
}

/// Any model of the catalogue, with its options set.
pub trait AnyModel: Send + Sync {
    /// Whether it fits several tables together.
    fn takes_group(&self) -> bool;

    /// Fits a group, or exactly one table.
    ///
    /// # Errors
    /// The model's own; or if a model of one table is given another number of them.
    fn fit(&self, tables: &[Mortality]) -> Result<Box<dyn AnyFit>>;

    /// The model as a forecaster of one table. Only a model of several looks at `companions`.
    fn forecaster(&self, companions: &[Mortality]) -> Box<dyn Forecaster>;
}

pub(super) struct OfOneTable<M>(pub(super) M);

impl<M: Model<Fit: Stored> + Clone + 'static> AnyModel for OfOneTable<M> {
    fn takes_group(&self) -> bool {
        false
    }

    fn fit(&self, tables: &[Mortality]) -> Result<Box<dyn AnyFit>> {
        let [table] = tables else {
            let problem = format!("it fits one table, and was given {}", tables.len());
            return Err(Error::data(self.0.label(), problem, "Fit each on its own"));
        };
        Ok(Box::new(Listed(self.0.fit(table)?)))
    }

    fn forecaster(&self, _: &[Mortality]) -> Box<dyn Forecaster> {
        Box::new(self.0.clone())
    }
}

pub(super) struct OfGroup<M>(pub(super) M);

impl<M: GroupModel<Fit: Stored> + Clone + 'static> AnyModel for OfGroup<M> {
    fn takes_group(&self) -> bool {
        true
    }

    fn fit(&self, tables: &[Mortality]) -> Result<Box<dyn AnyFit>> {
        Ok(Box::new(Listed(self.0.fit(tables)?)))
    }

    fn forecaster(&self, companions: &[Mortality]) -> Box<dyn Forecaster> {
        Box::new(self.0.clone().alongside(companions))
    }
}

/// A fit that gives its forecasts as a list, whether it has one table or several.
pub(super) struct Listed<F>(pub(super) F);

impl<F: Fitted> Fitted for Listed<F> {
    type Forecasts = Vec<Forecast>;

    fn name(&self) -> String {
        self.0.name()
    }

    fn tables(&self) -> Vec<&Mortality> {
        self.0.tables()
    }

    fn terms(&self) -> Result<Vec<Term>> {
        self.0.terms()
    }

    fn forecast(&self, outlook: Outlook) -> Result<Vec<Forecast>> {
        Ok(self.0.forecast(outlook)?.into())
    }

    fn notes(&self) -> Vec<Message> {
        self.0.notes()
    }

    fn frame_layout(&self) -> FrameLayout {
        self.0.frame_layout()
    }

    fn estimates(&self) -> Result<Value> {
        self.0.estimates()
    }
}

impl<F: Fitted + Stored> AnyFit for Listed<F> {
    fn kind(&self) -> &'static str {
        F::KIND
    }

    fn stored_form(&self) -> Result<String> {
        stored::encode(&self.0)
    }
}
