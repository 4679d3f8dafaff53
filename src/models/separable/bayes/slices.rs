//! Missing cells drawn a slice at a time. A slice fixes a level of each *outer* mode; given the
//! other slices it is again array normal, with the *inner* modes' covariances.

use crate::Result;
use crate::numeric::linalg::{self, add_scaled};
use crate::numeric::random::Stream;
use crate::numeric::tensor::{as_matrix, flatten, multiply_modes};
use ndarray::{Array2, ArrayView1, s};

/// A flat index as a level of each mode.
pub(super) fn levels(shape: &[usize], mut cell: usize) -> Vec<usize> {
    let mut levels = vec![0; shape.len()];
    for (level, size) in levels.iter_mut().zip(shape).rev() {
        (*level, cell) = (cell % size, cell / size);
    }
    levels
}

#[derive(Clone)]
pub(super) struct Slices {
    outer: Vec<usize>,
    inner: Vec<usize>,
    /// The one outer mode that isn't diagonal: its place among them, and its stride in slices.
    across: Option<(usize, usize)>,
    /// Cells in a slice.
    size: usize,
    /// Each cell's place once the slices are laid end to end.
    places: Vec<usize>,
    slices: Vec<Slice>,
}

#[derive(Clone)]
struct Slice {
    number: usize,
    outer_levels: Vec<usize>,
    holes: Vec<Hole>,
    /// For each inner mode, each hole's level.
    inner_levels: Vec<Vec<usize>>,
    /// Whether it is one whole level of a mode that has effects, and lacks whole curves.
    draws_effect: bool,
}

/// What a draw of the missing cells reads and changes.
pub(super) struct Cells<'a> {
    pub(super) residuals: &'a mut [f64],
    pub(super) mean: &'a mut [f64],
    /// The linear mean's basis, if its effects may be drawn along with the cells.
    pub(super) basis: Option<&'a Array2<f64>>,
    /// The mean of each missing cell's new residual, or failing that the residual itself.
    pub(super) centres: &'a mut [f64],
}

/// Whether any curve along the last mode is wholly missing. The places must be in order.
pub(super) fn has_empty_curve(places: impl Iterator<Item = usize>, length: usize) -> bool {
    places
        .map(|place| place / length)
        .collect::<Vec<_>>()
        .chunk_by(|a, b| a == b)
        .any(|run| run.len() == length)
}

/// A missing cell: its place in the slice, in the array, and among the missing.
#[derive(Clone, Copy)]
struct Hole {
    offset: usize,
    cell: usize,
    rank: usize,
}

impl Slices {
    pub(super) fn new(
        shape: &[usize],
        outer: &[usize],
        across: Option<usize>,
        missing: &[usize],
    ) -> Self {
        let inner: Vec<usize> = (0..shape.len())
            .filter(|mode| !outer.contains(mode))
            .collect();
        let size: usize = inner.iter().map(|&mode| shape[mode]).product();
        let place = |index: ndarray::IxDyn| {
            outer
                .iter()
                .chain(&inner)
                .fold(0, |place, &mode| place * shape[mode] + index[mode])
        };
        let places: Vec<usize> = ndarray::indices(shape).into_iter().map(place).collect();
        let mut holes: Vec<Hole> = missing
            .iter()
            .enumerate()
            .map(|(rank, &cell)| Hole {
                offset: places[cell] % size,
                cell,
                rank,
            })
            .collect();
        holes.sort_by_key(|hole| places[hole.cell]);
        let slice = |holes: &[Hole]| {
            let all: Vec<Vec<usize>> = holes.iter().map(|hole| levels(shape, hole.cell)).collect();
            let inner_levels = inner
                .iter()
                .map(|&mode| all.iter().map(|levels| levels[mode]).collect())
                .collect();
            Slice {
                number: places[holes[0].cell] / size,
                outer_levels: outer.iter().map(|&mode| all[0][mode]).collect(),
                holes: holes.to_vec(),
                inner_levels,
                draws_effect: matches!(outer, [mode] if mode + 1 < shape.len())
                    && has_empty_curve(
                        holes.iter().map(|hole| hole.offset),
                        shape[shape.len() - 1],
                    ),
            }
        };
        let slices = holes
            .chunk_by(|a, b| places[a.cell] / size == places[b.cell] / size)
            .map(slice)
            .collect();
        let across = outer
            .iter()
            .position(|&mode| Some(mode) == across)
            .map(|at| {
                (
                    at,
                    outer[at + 1..].iter().map(|&mode| shape[mode]).product(),
                )
            });
        Self {
            outer: outer.to_vec(),
            inner,
            across,
            size,
            places,
            slices,
        }
    }

    /// In matrix-product operations of about the same time.
    pub(super) fn cost(&self) -> f64 {
        self.slices
            .iter()
            .map(|slice| slice.holes.len() as f64)
            .map(|n| n.powi(3) / 2.0 + 40.0 * n * n)
            .sum()
    }

    pub(super) fn draw(
        &self,
        cells: Cells,
        precisions: &[Array2<f64>],
        stream: &mut Stream,
    ) -> Result<()> {
        let Cells {
            residuals,
            mean,
            basis,
            centres,
        } = cells;
        let mut laid = vec![0.0; residuals.len()];
        self.places
            .iter()
            .zip(&*residuals)
            .for_each(|(&place, &value)| laid[place] = value);
        let (mut excess, mut factor) = (vec![0.0; self.size], Vec::new());
        for slice in &self.slices {
            let start = slice.number * self.size;
            // The slice less its mean given the others.
            excess.copy_from_slice(&laid[start..][..self.size]);
            if let Some((at, stride)) = self.across {
                let (own, row) = (
                    slice.outer_levels[at],
                    precisions[self.outer[at]].row(slice.outer_levels[at]),
                );
                for other in (0..row.len()).filter(|&other| other != own) {
                    add_scaled(
                        &mut excess,
                        row[other] / row[own],
                        &laid[(slice.number + other * stride - own * stride) * self.size..],
                    );
                }
            }
            self.precision_of_holes(slice, precisions, &mut factor);
            linalg::factor_in_place(&mut factor, slice.holes.len())?;
            let weight: f64 = self
                .outer
                .iter()
                .zip(&slice.outer_levels)
                .map(|(&mode, &i)| precisions[mode][[i, i]])
                .product();
            if let Some(basis) = basis.filter(|_| slice.draws_effect) {
                let members: Vec<usize> = (0..mean.len())
                    .filter(|&cell| self.places[cell] / self.size == slice.number)
                    .collect();
                let given = Conditional {
                    slice,
                    inner: self.inner.iter().map(|&mode| &precisions[mode]).collect(),
                    factor: &factor,
                    weight,
                };
                let change = given.change_of_effect(
                    basis,
                    &excess,
                    &members.iter().map(|&cell| mean[cell]).collect::<Vec<_>>(),
                    mean.len(),
                    stream,
                )?;
                for (offset, (cell, change)) in members.into_iter().zip(change).enumerate() {
                    mean[cell] += change;
                    residuals[cell] -= change;
                    laid[start + offset] -= change;
                    excess[offset] -= change;
                }
            }
            let mut shift: Vec<f64> = match self.inner[..] {
                [mode] => slice
                    .holes
                    .iter()
                    .map(|hole| {
                        precisions[mode]
                            .row(hole.offset)
                            .iter()
                            .zip(&excess)
                            .map(|(p, e)| p * e)
                            .sum()
                    })
                    .collect(),
                _ => {
                    let pull =
                        multiply_modes(&excess, self.inner.iter().map(|&mode| &precisions[mode]));
                    slice.holes.iter().map(|hole| pull[hole.offset]).collect()
                }
            };

            linalg::forward_substitute(&factor, &mut shift);
            linalg::back_substitute(&factor, &mut shift);
            let spread = weight.sqrt().recip();
            let mut noise: Vec<f64> = shift.iter().map(|_| spread * stream.normal()).collect();
            linalg::back_substitute(&factor, &mut noise);
            for ((hole, shift), noise) in slice.holes.iter().zip(shift).zip(noise) {
                centres[hole.rank] = laid[start + hole.offset] - shift;
                residuals[hole.cell] = centres[hole.rank] + noise;
                laid[start + hole.offset] = residuals[hole.cell];
            }
        }
        Ok(())
    }

    /// The lower triangle of the inner precision between the slice's missing cells.
    fn precision_of_holes(&self, slice: &Slice, precisions: &[Array2<f64>], matrix: &mut Vec<f64>) {
        let n = slice.holes.len();
        matrix.clear();
        matrix.resize(n * n, 1.0);
        let mut spread = Vec::new();
        for (&mode, levels) in self.inner.iter().zip(&slice.inner_levels) {
            // Each level's row, spread over the holes once, makes the products contiguous.
            spread.clear();
            precisions[mode]
                .rows()
                .into_iter()
                .for_each(|row| spread.extend(levels.iter().map(|&level| row[level])));
            for (i, row) in matrix.chunks_mut(n).enumerate() {
                row[..=i]
                    .iter_mut()
                    .zip(&spread[levels[i] * n..])
                    .for_each(|(entry, value)| *entry *= value);
            }
        }
    }
}

/// One slice's law given the others: precision `weight` times the inner modes', with `factor` the
/// Cholesky factor of the inner part between its missing cells.
struct Conditional<'a> {
    slice: &'a Slice,
    inner: Vec<&'a Array2<f64>>,
    factor: &'a [f64],
    weight: f64,
}

impl Conditional<'_> {
    /// A draw of the change to this level's mean, with its missing cells integrated out. When most of
    /// a country's periods are missing, its effect and those cells all but determine each other, and
    /// drawing them in turn would take a hundred sweeps to move.
    fn change_of_effect(
        &self,
        basis: &Array2<f64>,
        excess: &[f64],
        mean: &[f64],
        cells: usize,
        stream: &mut Stream,
    ) -> Result<Vec<f64>> {
        let (size, terms) = (excess.len(), basis.ncols());
        // The design's columns and then the excess, as rows.
        let rows = Array2::from_shape_fn((terms + 1, size), |(j, cell)| {
            if j < terms {
                basis[[cell % basis.nrows(), j]]
            } else {
                excess[cell]
            }
        });
        let pulls = multiply_modes(&flatten(rows.t().to_owned()), self.inner.iter().copied());
        let through_holes = pulls.chunks(size).flat_map(|pull| {
            let mut at_holes: Vec<f64> = self
                .slice
                .holes
                .iter()
                .map(|hole| pull[hole.offset])
                .collect();
            linalg::forward_substitute(self.factor, &mut at_holes);
            at_holes
        });
        let through_holes: Vec<f64> = through_holes.collect();
        let through_holes = as_matrix(&through_holes, terms + 1);
        let products = (rows.dot(&as_matrix(&pulls, terms + 1).t())
            - through_holes.dot(&through_holes.t()))
            * self.weight;
        // The prior's density is exp(-|mean|² / (2 cells)).
        let design = rows.slice(s![..terms, ..]);
        let precision =
            &products.slice(s![..terms, ..terms]) + design.dot(&design.t()) / cells as f64;
        let pull = &products.slice(s![..terms, terms])
            - design.dot(&ArrayView1::from(mean)) / cells as f64;
        let change = linalg::draw_from_precision(precision, pull.to_vec(), Some(stream))?;
        Ok(ArrayView1::from(&change).dot(&design).to_vec())
    }
}
