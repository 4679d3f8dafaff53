//! The deaths and exposures behind a table's rates.

use ndarray::{Array2, Zip};

/// Two matrices of one shape, ages by periods.
#[derive(Clone, Debug)]
pub(super) struct Counts {
    pub(super) deaths: Array2<f64>,
    pub(super) exposure: Array2<f64>,
}

impl Counts {
    /// Changes both matrices in the same way.
    pub(super) fn map(&self, change: impl Fn(&Array2<f64>) -> Array2<f64>) -> Self {
        Self {
            deaths: change(&self.deaths),
            exposure: change(&self.exposure),
        }
    }

    /// Deaths over exposure, and missing where there is no exposure.
    pub(super) fn rates(&self) -> Array2<f64> {
        Zip::from(&self.deaths)
            .and(&self.exposure)
            .map_collect(|&deaths, &exposure| {
                if exposure > 0.0 {
                    deaths / exposure
                } else {
                    f64::NAN
                }
            })
    }
}
