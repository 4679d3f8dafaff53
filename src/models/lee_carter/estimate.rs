//! Fitting the Lee-Carter model.

use super::adjust::adjusted_index;
use super::components::decompose;
use super::fitted::LeeCarterFit;
use super::options::{LeeCarter, NAME};
use crate::contract::Model;
use crate::data::Mortality;
use crate::numeric::linalg::{centre_rows, row_means};
use crate::series::IndexFit;
use crate::{Result, limits};

const LEAST_PERIODS: usize = 3;

impl LeeCarter {
    /// Fits a table.
    ///
    /// # Errors
    /// - It has fewer than three periods, or they aren't evenly spaced calendar years.
    /// - A rate is zero or missing, and [`zeros`](Self::zeros) doesn't fill it.
    /// - There are more components than the table can have.
    /// - The adjustment needs counts that the table lacks, or no index meets it in some year.
    pub fn fit(&self, data: &Mortality) -> Result<LeeCarterFit> {
        data.check_series(LEAST_PERIODS)?;
        let most = data.ages().len().min(data.periods().len() - 1);
        limits::check_count("The number of components", self.components, 1, most)?;
        let data = data.fill_zeros(self.zeros)?;

        let log_rates = data.rates().ln();
        let a = row_means(log_rates.view());
        let mut components = decompose(&centre_rows(log_rates.view()), self.components)
            .map_err(|error| error.within(data.name()))?;
        components[0].k = adjusted_index(self, &data, &a, &components)?;

        let mut indices = Vec::new();
        for component in &components {
            indices.push(IndexFit::new(self.index_model, &component.k.to_vec())?);
        }
        Ok(LeeCarterFit {
            options: self.clone(),
            data,
            a,
            components,
            indices,
        })
    }
}

impl Model for LeeCarter {
    type Fit = LeeCarterFit;

    fn label(&self) -> String {
        NAME.into()
    }

    fn fit(&self, data: &Mortality) -> Result<LeeCarterFit> {
        LeeCarter::fit(self, data)
    }
}
