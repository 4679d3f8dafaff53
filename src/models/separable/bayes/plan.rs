//! Drawing the missing cells given everything else.

use super::slices::{Cells, Slices, has_empty_curve, levels};
use crate::models::separable::whitening::Roots;
use crate::numeric::linalg::{add_scaled, dot};
use crate::numeric::random::Stream;
use crate::numeric::tensor::multiply_modes;
use crate::{Error, Result};
use ndarray::Array2;

/// How the sampler draws missing cells. All ways have the same stationary law.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MissingDraw {
    /// Whichever of the others costs less for the pattern of missing cells.
    #[default]
    Fastest,
    /// All at once, by perturbing and solving with conjugate gradients.
    Joint,
    /// Slice by slice, across the mode along which missing cells depend least on one another.
    Slices,
}

#[derive(Clone)]
pub(super) enum Plan {
    Joint,
    Slices(Slices),
}

impl Plan {
    pub(super) fn choose(
        wanted: MissingDraw,
        shape: &[usize],
        ranks: &[usize],
        missing: &[usize],
        precisions: &[Array2<f64>],
    ) -> Self {
        const USUAL_ITERATIONS: f64 = 40.0;
        let joint_cost = USUAL_ITERATIONS
            * 2.0
            * (shape.iter().product::<usize>() * shape.iter().sum::<usize>()) as f64;
        // Slices across a diagonal mode are independent, so those modes are always cut.
        let cut = |across: Option<usize>| {
            let outer: Vec<usize> = (0..shape.len())
                .filter(|&i| ranks[i] == 0 || Some(i) == across)
                .collect();
            (
                Slices::new(shape, &outer, across, missing),
                across.map_or(0.0, |mode| {
                    coupling(shape, mode, missing, &precisions[mode])
                }),
            )
        };
        // Whole missing curves mix far better in slices that can draw their own effect.
        let needs_slices = shape.len() > 1
            && !ranks.contains(&0)
            && has_empty_curve(missing.iter().copied(), shape[shape.len() - 1]);
        let whole = ((wanted == MissingDraw::Fastest && !needs_slices)
            || ranks.iter().all(|&rank| rank == 0))
        .then_some(None);
        let modes = (0..shape.len())
            .filter(|&i| ranks[i] > 0)
            .map(Some)
            .chain(whole)
            .filter(|_| wanted != MissingDraw::Joint);
        let (cheap, dear): (Vec<_>, Vec<_>) = modes
            .map(cut)
            .partition(|(slices, _)| slices.cost() < joint_cost);
        let fallback = dear
            .into_iter()
            .filter(|_| wanted == MissingDraw::Slices)
            .min_by(|a, b| a.0.cost().total_cmp(&b.0.cost()));
        cheap
            .into_iter()
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .or(fallback)
            .map_or(Self::Joint, |(slices, _)| Self::Slices(slices))
    }

    pub(super) fn draw(
        &self,
        cells: Cells,
        missing: &[usize],
        roots: &Roots,
        precisions: &[Array2<f64>],
        stream: &mut Stream,
    ) -> Result<()> {
        match self {
            Self::Slices(slices) => slices.draw(cells, precisions, stream),
            Self::Joint => {
                draw_jointly(cells.residuals, missing, roots, precisions, stream)?;
                cells
                    .centres
                    .iter_mut()
                    .zip(missing)
                    .for_each(|(centre, &cell)| *centre = cells.residuals[cell]);
                Ok(())
            }
        }
    }
}

/// The sum of squared partial correlations between missing cells that differ only along `mode`.
/// Cutting such pairs apart slows the chain's mixing.
fn coupling(shape: &[usize], mode: usize, missing: &[usize], precision: &Array2<f64>) -> f64 {
    let stride: usize = shape[mode + 1..].iter().product();
    let of_cell = |&cell: &usize| {
        let i = cell / stride % shape[mode];
        let others = (0..i).filter(|j| missing.binary_search(&(cell - (i - j) * stride)).is_ok());
        others
            .map(|j| precision[[i, j]].powi(2) / (precision[[i, i]] * precision[[j, j]]))
            .sum::<f64>()
    };
    missing.iter().map(of_cell).sum()
}

fn draw_jointly(
    residuals: &mut [f64],
    missing: &[usize],
    roots: &Roots,
    precisions: &[Array2<f64>],
    stream: &mut Stream,
) -> Result<()> {
    let shape: Vec<usize> = precisions.iter().map(Array2::nrows).collect();
    let gather = |values: Vec<f64>| missing.iter().map(|&cell| values[cell]).collect::<Vec<_>>();
    let diagonal: Vec<f64> = missing
        .iter()
        .map(|&cell| {
            levels(&shape, cell)
                .iter()
                .zip(precisions)
                .map(|(&i, p)| p[[i, i]])
                .product()
        })
        .collect();
    let precondition = |gap: &[f64]| {
        gap.iter()
            .zip(&diagonal)
            .map(|(gap, d)| gap / d)
            .collect::<Vec<_>>()
    };
    let mut spread = vec![0.0; residuals.len()];
    stream.fill_normal(&mut spread);
    let mut gap = gather(roots.perturbation(&spread));
    add_scaled(
        &mut gap,
        -1.0,
        &gather(multiply_modes(residuals, precisions)),
    );
    spread.fill(0.0);
    let mut direction = precondition(&gap);
    let mut size = dot(&gap, &direction);
    for _ in 0..1000 + 10 * missing.len() {
        // Each cell adds about 1 to `size` in a fresh draw.
        if size < 1e-8 * missing.len() as f64 {
            return Ok(());
        }
        missing
            .iter()
            .zip(&direction)
            .for_each(|(&cell, &value)| spread[cell] = value);
        let image = gather(multiply_modes(&spread, precisions));
        let step = size / dot(&direction, &image);
        missing
            .iter()
            .zip(&direction)
            .for_each(|(&cell, value)| residuals[cell] += step * value);
        add_scaled(&mut gap, -step, &image);
        let mut next = precondition(&gap);
        let before = std::mem::replace(&mut size, dot(&gap, &next));
        add_scaled(&mut next, size / before, &direction);
        direction = next;
    }
    Err(Error::data(
        "array",
        "the joint draw of the missing cells did not converge",
        "Use `MissingDraw::Slices`, or lower ranks",
    ))
}
