//! All missing cells drawn at once, by perturbing and solving.
//!
//! Let P be the whole array's precision, r its residuals, and w a draw from N(0, P). Changing the
//! missing residuals until P r equals w at those cells gives an exact draw from their conditional
//! law. Conjugate gradients do that with Kronecker products alone.

use super::cells::{Cells, levels};
use crate::models::separable::whitening::Roots;
use crate::numeric::linalg::{add_scaled, dot};
use crate::numeric::random::Stream;
use crate::numeric::tensor::multiply_modes;
use crate::{Error, Result};
use ndarray::Array2;

/// With a quarter of the cells missing.
const USUAL_ITERATIONS: f64 = 40.0;
/// The solver gives up after this many iterations, and so many more for each missing cell.
const SPARE_ITERATIONS: usize = 1000;
const ITERATIONS_PER_CELL: usize = 10;
/// The scaled squared gap for each cell at which it stops. A fresh draw starts at about 1.
const TOLERANCE: f64 = 1e-8;

/// The arithmetic operations in a usual draw.
pub(super) fn cost(shape: &[usize]) -> f64 {
    let cells: usize = shape.iter().product();
    let products_per_cell: usize = shape.iter().sum();
    USUAL_ITERATIONS * 2.0 * (cells * products_per_cell) as f64
}

pub(super) fn draw(
    cells: Cells,
    missing: &[usize],
    roots: &Roots,
    precisions: &[Array2<f64>],
    stream: &mut Stream,
) -> Result<()> {
    let mut normals = vec![0.0; cells.residuals.len()];
    stream.fill_normal(&mut normals);
    let target = gather(&roots.perturbation(&normals), missing);
    solve(cells.residuals, target, missing, precisions)?;
    // The conditional mean would take a second solve, so the draw stands in for it.
    for (centre, &cell) in cells.centres.iter_mut().zip(missing) {
        *centre = cells.residuals[cell];
    }
    Ok(())
}

/// Moves the missing residuals until P r equals `target` at those cells. P's diagonal is the
/// preconditioner.
fn solve(
    residuals: &mut [f64],
    target: Vec<f64>,
    missing: &[usize],
    precisions: &[Array2<f64>],
) -> Result<()> {
    let times_precision = |array: &[f64]| gather(&multiply_modes(array, precisions), missing);
    let diagonal = diagonal_at(missing, precisions);
    let mut gap = target;
    add_scaled(&mut gap, -1.0, &times_precision(residuals));
    let mut direction = divided(&gap, &diagonal);
    let mut squared_gap = dot(&gap, &direction);
    // The direction as a whole array, which is zero at the observed cells.
    let mut spread = vec![0.0; residuals.len()];

    for _ in 0..SPARE_ITERATIONS + ITERATIONS_PER_CELL * missing.len() {
        if squared_gap < TOLERANCE * missing.len() as f64 {
            return Ok(());
        }
        for (&cell, &value) in missing.iter().zip(&direction) {
            spread[cell] = value;
        }
        let image = times_precision(&spread);
        let step = squared_gap / dot(&direction, &image);
        for (&cell, value) in missing.iter().zip(&direction) {
            residuals[cell] += step * value;
        }
        add_scaled(&mut gap, -step, &image);

        let mut next_direction = divided(&gap, &diagonal);
        let next_squared_gap = dot(&gap, &next_direction);
        let carried = next_squared_gap / squared_gap;
        add_scaled(&mut next_direction, carried, &direction);
        direction = next_direction;
        squared_gap = next_squared_gap;
    }
    Err(Error::data(
        "array",
        "the joint draw of the missing cells did not converge",
        "Lower the ranks, or use the library's `MissingDraw::Slices`",
    ))
}

/// The diagonal of the precisions' Kronecker product, at these cells.
fn diagonal_at(cells: &[usize], precisions: &[Array2<f64>]) -> Vec<f64> {
    let shape: Vec<usize> = precisions.iter().map(Array2::nrows).collect();
    let mut diagonal = vec![1.0; cells.len()];
    for (entry, &cell) in diagonal.iter_mut().zip(cells) {
        for (precision, level) in precisions.iter().zip(levels(&shape, cell)) {
            *entry *= precision[[level, level]];
        }
    }
    diagonal
}

fn gather(array: &[f64], cells: &[usize]) -> Vec<f64> {
    cells.iter().map(|&cell| array[cell]).collect()
}

fn divided(values: &[f64], divisors: &[f64]) -> Vec<f64> {
    values.iter().zip(divisors).map(|(a, b)| a / b).collect()
}
