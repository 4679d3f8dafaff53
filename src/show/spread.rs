//! Layers that show how values are spread: histograms, boxes and rows of dots.

use super::chart::{Chart, Mark};
use super::scale::Scale;
use crate::arrays::listed;
use crate::numeric::summary::{mean, quantile};
use std::borrow::Borrow;

impl Chart {
    /// A histogram of 30 bins, as a density. Values that are not finite are left out.
    pub fn histogram(self, label: &str, values: &[f64]) -> Self {
        const BINS: usize = 30;
        /// A hair's breadth, which keeps the least and the greatest value inside the bins.
        const MARGIN: f64 = 1e-9;

        let finite: Vec<f64> = values.iter().copied().filter(|v| v.is_finite()).collect();
        let range = Scale::covering(finite.iter().copied(), false, MARGIN, 1);
        let width = (range.high - range.low) / BINS as f64;
        let mut density = vec![0.0; BINS];
        for &value in &finite {
            let bin = (range.position(value) * BINS as f64) as usize;
            density[bin.min(BINS - 1)] += 1.0 / (width * finite.len() as f64);
        }
        let middles = (0..BINS).map(|bin| range.low + (bin as f64 + 0.5) * width);
        self.layer(Mark::Bars(width), label, middles.collect(), density)
    }

    /// A horizontal box plot on the row called `name`, below those before it: the range, the
    /// quartiles, and a dot for the mean. Boxes on one row sit side by side.
    pub fn box_plot(mut self, label: &str, name: &str, values: &[f64]) -> Self {
        let row = self.row_called(name);
        let mut x = Vec::new();
        for probability in [0.0, 0.25, 0.5, 0.75, 1.0] {
            // With no values the row stays, and its box isn't drawn.
            x.push(quantile(values, probability).unwrap_or(f64::NAN));
        }
        x.push(mean(values));
        let y = vec![row as f64; x.len()];
        self.layer(Mark::Box, label, x, y)
    }

    /// A dot for each value on the row called `name`, for values too few to make a box.
    pub fn dots(
        mut self,
        label: &str,
        name: &str,
        values: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        let x = listed(values);
        let y = vec![self.row_called(name) as f64; x.len()];
        self.layer(Mark::Dots, label, x, y)
    }

    /// The row's position. A new name gets a row below the others.
    fn row_called(&mut self, name: &str) -> usize {
        if let Some(row) = self.y_names.iter().position(|other| other == name) {
            return row;
        }
        self.y_names.push(name.into());
        self.y_names.len() - 1
    }
}
