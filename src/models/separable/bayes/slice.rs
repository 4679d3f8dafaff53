//! One slice, and the law of its missing cells given all the others.
//!
//! A slice fixes a level of each *outer* mode. Given the other slices it is again array normal,
//! with the *inner* modes' covariances. Its missing cells are its *holes*.

use crate::Result;
use crate::numeric::linalg::{self, back_substitute, forward_substitute};
use crate::numeric::products::GuardedDot;
use crate::numeric::random::Stream;
use crate::numeric::tensor::{as_matrix, flatten, multiply_modes};
use ndarray::{Array2, ArrayView1, s};

#[derive(Clone, Copy)]
pub(super) struct Hole {
    /// Its place in the slice.
    pub(super) offset: usize,
    /// Its place in the array.
    pub(super) cell: usize,
    /// Its place in the list of missing cells.
    pub(super) number: usize,
}

/// A slice with at least one hole.
#[derive(Clone)]
pub(super) struct Slice {
    /// Its place among all the slices, with or without holes.
    pub(super) number: usize,
    pub(super) outer_levels: Vec<usize>,
    pub(super) holes: Vec<Hole>,
    /// For each inner mode, each hole's level.
    pub(super) inner_levels: Vec<Vec<usize>>,
    /// Whether it is one whole level of a mode that has effects, and lacks whole curves.
    pub(super) draws_effect: bool,
}

/// One slice's law given the others. Its precision is `weight` times Q, the Kronecker product of
/// the inner modes' precisions. A slice's *excess* is its residuals less their mean under this law.
pub(super) struct Conditional<'a> {
    slice: &'a Slice,
    inner: &'a [&'a Array2<f64>],
    weight: f64,
    /// The Cholesky factor of Q between the holes, in a row-major lower triangle.
    factor: &'a [f64],
}

impl<'a> Conditional<'a> {
    /// `buffer` is scratch space, which slices share.
    pub(super) fn new(
        slice: &'a Slice,
        inner: &'a [&'a Array2<f64>],
        weight: f64,
        buffer: &'a mut Vec<f64>,
    ) -> Result<Self> {
        write_precision_of_holes(slice, inner, buffer);
        linalg::factor_in_place(buffer, slice.holes.len())?;
        Ok(Self {
            slice,
            inner,
            weight,
            factor: buffer,
        })
    }

    /// How far each hole lies above its mean given the slice's observed cells.
    pub(super) fn heights_above_centre(&self, excess: &[f64]) -> Vec<f64> {
        let mut heights = self.pull_at_holes(excess);
        forward_substitute(self.factor, &mut heights);
        back_substitute(self.factor, &mut heights);
        heights
    }

    /// A draw of the holes less their means.
    pub(super) fn draw_noise(&self, stream: &mut Stream) -> Vec<f64> {
        let deviation = self.weight.sqrt().recip();
        let mut noise = vec![0.0; self.slice.holes.len()];
        for value in &mut noise {
            *value = deviation * stream.normal();
        }
        back_substitute(self.factor, &mut noise);
        noise
    }

    /// Q times the excess, at the holes.
    fn pull_at_holes(&self, excess: &[f64]) -> Vec<f64> {
        let [precision] = self.inner else {
            return self.at_holes(&multiply_modes(excess, self.inner.iter().copied()));
        };
        // With one inner mode, only the holes' own rows are needed.
        let pull = |hole: &Hole| {
            let row = precision.row(hole.offset);
            row.iter().zip(excess).map(|(q, value)| q * value).sum()
        };
        self.slice.holes.iter().map(pull).collect()
    }

    fn at_holes(&self, values: &[f64]) -> Vec<f64> {
        let holes = self.slice.holes.iter();
        holes.map(|hole| values[hole.offset]).collect()
    }

    /// A draw of the change to this level's `mean`, cell by cell, with its holes integrated out.
    ///
    /// When most of a country's periods are missing, its effect and those cells all but determine
    /// each other, and drawing them in turn would take a hundred sweeps to move.
    pub(super) fn draw_change_of_effect(
        &self,
        basis: &Array2<f64>,
        excess: &[f64],
        mean: &[f64],
        cells_in_array: usize,
        stream: &mut Stream,
    ) -> Result<Vec<f64>> {
        let (ages, terms) = basis.dim();
        // The design's columns and then the excess, as rows.
        let rows = Array2::from_shape_fn((terms + 1, excess.len()), |(term, cell)| {
            if term < terms {
                basis[[cell % ages, term]]
            } else {
                excess[cell]
            }
        });
        let products = self.products_over_observed(&rows);

        // The prior's density is exp(-|mean|² / (2 cells)).
        let design = rows.slice(s![..terms, ..]);
        let prior_precision = design.dot(&design.t()) / cells_in_array as f64;
        let prior_pull = design.dot(&ArrayView1::from(mean)) / cells_in_array as f64;
        let precision = &products.slice(s![..terms, ..terms]) + prior_precision;
        let pull = &products.slice(s![..terms, terms]) - prior_pull;
        let change = linalg::draw_from_precision(precision, pull.to_vec(), Some(stream))?;
        Ok(ArrayView1::from(&change).dot(&design).to_vec())
    }

    /// The rows' inner products under the precision of the observed cells alone. That is the
    /// slice's precision less the part that passes through the holes: its Schur complement.
    fn products_over_observed(&self, rows: &Array2<f64>) -> Array2<f64> {
        let (count, size) = rows.dim();
        let columns = flatten(rows.t().to_owned());
        let pulls = multiply_modes(&columns, self.inner.iter().copied());
        let mut through_holes = Vec::new();
        for pull in pulls.chunks(size) {
            let mut at_holes = self.at_holes(pull);
            forward_substitute(self.factor, &mut at_holes);
            through_holes.extend(at_holes);
        }
        let through_holes = as_matrix(&through_holes, count);
        let over_all_cells = rows.dot(&as_matrix(&pulls, count).t());
        (over_all_cells - through_holes.dot(&through_holes.t())) * self.weight
    }
}

/// Writes the lower triangle of Q between the slice's holes, row-major.
fn write_precision_of_holes(slice: &Slice, inner: &[&Array2<f64>], matrix: &mut Vec<f64>) {
    let holes = slice.holes.len();
    matrix.clear();
    matrix.resize(holes * holes, 1.0);
    let mut spread = Vec::new();
    for (precision, levels) in inner.iter().zip(&slice.inner_levels) {
        // Each level's row, spread over the holes once, makes the products contiguous.
        spread.clear();
        for row in precision.rows() {
            spread.extend(levels.iter().map(|&level| row[level]));
        }
        for (i, row) in matrix.chunks_mut(holes).enumerate() {
            let of_this_mode = &spread[levels[i] * holes..];
            for (entry, value) in row[..=i].iter_mut().zip(of_this_mode) {
                *entry *= value;
            }
        }
    }
}
