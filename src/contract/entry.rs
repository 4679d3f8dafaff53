//! One model of the catalogue.

use super::any::{AnyFit, AnyModel, Listed, OfGroup, OfOneTable};
use super::fitted::Fitted;
use super::group::GroupModel;
use super::model::Model;
use super::settings::{Setting, Settings};
use crate::stored::{self, Stored};
use crate::{Error, Result};

type Build = Box<dyn Fn(&mut Settings) -> Result<Box<dyn AnyModel>> + Send + Sync>;
type Load = fn(&str) -> Result<Box<dyn AnyFit>>;

/// A model by name: the settings that it takes, and how to make it from them.
///
/// ```
/// use graunt::contract::Settings;
/// use graunt::prelude::*;
///
/// let men = graunt::read::bundled("denmark")?.table("DNK", Sex::Male)?.select_ages(55, 89)?;
/// let model = graunt::models::find("m7")?.build(&Settings::new().set("clip-cohorts", "3"))?;
/// let forecasts = model.fit(&[men])?.forecast(Outlook::new(10))?;
/// assert_eq!(forecasts[0].rates.dim(), (35, 10));
/// # Ok::<(), graunt::Error>(())
/// ```
pub struct Entry {
    name: &'static str,
    build: Build,
    /// Each kind of saved file that it opens.
    loaders: Vec<(&'static str, Load)>,
}

impl Entry {
    /// A model of one table. `build` must read all of its settings, whatever their values.
    pub(crate) fn new<M: Model<Fit: Stored> + Clone + 'static>(
        name: &'static str,
        build: impl Fn(&mut Settings) -> Result<M> + Send + Sync + 'static,
    ) -> Self {
        let build: Build = Box::new(move |settings| Ok(Box::new(OfOneTable(build(settings)?))));
        Self {
            name,
            build,
            loaders: Vec::new(),
        }
        .opening::<M::Fit>()
    }

    /// As [`Self::new`], for a model of several tables.
    pub(crate) fn group<M: GroupModel<Fit: Stored> + Clone + 'static>(
        name: &'static str,
        build: impl Fn(&mut Settings) -> Result<M> + Send + Sync + 'static,
    ) -> Self {
        let build: Build = Box::new(move |settings| Ok(Box::new(OfGroup(build(settings)?))));
        Self {
            name,
            build,
            loaders: Vec::new(),
        }
        .opening::<M::Fit>()
    }

    /// Opens saved files of this type too.
    pub(crate) fn opening<F: Fitted + Stored + 'static>(mut self) -> Self {
        let load: Load = |text| Ok(Box::new(Listed(stored::decode::<F>(text)?)));
        self.loaders.push((F::KIND, load));
        self
    }

    /// The name, such as `lee-carter`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The settings that it takes.
    pub fn settings(&self) -> Vec<Setting> {
        let mut defaults = Settings::new();
        // Only the questions are wanted, not the model.
        _ = (self.build)(&mut defaults);
        defaults.asked
    }

    /// Whether it takes the setting of this name.
    pub fn takes(&self, name: &str) -> bool {
        self.settings().iter().any(|setting| setting.name == name)
    }

    /// Those of these settings that it takes, for giving one set to several models.
    pub fn select(&self, settings: &Settings) -> Settings {
        let mut selected = settings.clone();
        selected.given.retain(|name, _| self.takes(name));
        selected
    }

    /// The model, with these settings.
    ///
    /// # Errors
    /// If it doesn't take one of them, or a value can't be read.
    pub fn build(&self, settings: &Settings) -> Result<Box<dyn AnyModel>> {
        if let Some(name) = settings.names().into_iter().find(|name| !self.takes(name)) {
            let remedy = "Drop it, or choose a model that takes it";
            return Err(Error::setting(
                name,
                format!("used with {}", self.name),
                remedy,
            ));
        }
        (self.build)(&mut settings.clone())
    }

    /// What opens a stored form of this kind, if the entry has that.
    pub(crate) fn loader(&self, kind: &str) -> Option<Load> {
        let found = self.loaders.iter().find(|(own, _)| *own == kind);
        found.map(|(_, load)| *load)
    }
}

impl std::fmt::Debug for Entry {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.name)
    }
}
