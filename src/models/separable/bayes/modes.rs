//! Drawing one mode's covariance given everything else.

use crate::Result;
use crate::models::separable::ModeCovariance;
use crate::models::separable::whitening::Unfolded;
use crate::numeric::linalg::{cholesky, invert_lower};
use crate::numeric::random::Stream;
use ndarray::{Array1, Array2, Axis};

/// ν₀, the prior's degrees of freedom for unique variances.
pub(super) const PRIOR_DEGREES: f64 = 3.0;

pub(super) fn draw(
    current: &ModeCovariance,
    data: &Unfolded,
    prior_scale: f64,
    stream: &mut Stream,
) -> Result<ModeCovariance> {
    let (size, n) = (current.size(), data.columns());
    let variances = |squares: Array1<f64>, count: usize, stream: &mut Stream| {
        squares.mapv(|sum| {
            (PRIOR_DEGREES * prior_scale + sum) / stream.chi_squared(PRIOR_DEGREES + count as f64)
        })
    };
    let (loadings, unique) = match current {
        ModeCovariance::Diagonal(_) => {
            return Ok(ModeCovariance::Diagonal(variances(
                data.scatter().diag().to_owned(),
                n,
                stream,
            )));
        }
        ModeCovariance::Unstructured(_) => {
            let root = cholesky(&(data.scatter() + Array2::<f64>::eye(size)))?
                .dot(&invert_lower(&stream.wishart_root(size, (size + 2 + n) as f64))?.t());
            return Ok(ModeCovariance::Unstructured(root.dot(&root.t())));
        }
        ModeCovariance::Factor(loadings, unique) => (loadings, unique),
    };
    let rank = loadings.ncols();
    let identity = Array2::<f64>::eye(rank);
    // Rotating the columns changes nothing below, so n of them can be turned into `size` that hold
    // the scatter and the rest zero. The zero ones add only a Wishart term to the factors' scatter.
    let compact = (n >= size + rank)
        .then(|| cholesky(&data.scatter()).ok())
        .flatten();
    let columns = compact.unwrap_or_else(|| data.matrix());
    let scaled = &loadings.t() / unique;
    let spread = invert_lower(&cholesky(&(scaled.dot(loadings) + &identity))?)?.reversed_axes();
    let factors = spread
        .dot(&(spread.t().dot(&scaled).dot(&columns) + stream.normals(rank, columns.ncols())));
    let rest = if columns.ncols() < n {
        spread.dot(&stream.wishart_root(rank, (n - size) as f64))
    } else {
        Array2::zeros((rank, rank))
    };

    let spread = invert_lower(&cholesky(
        &(factors.dot(&factors.t()) + rest.dot(&rest.t()) + identity),
    )?)?;
    let noise = stream.normals(size, rank) * unique.sqrt().insert_axis(Axis(1));
    let loadings = (columns.dot(&factors.t()).dot(&spread.t()) + noise).dot(&spread);
    let row_squares = |matrix: &Array2<f64>| matrix.pow2().sum_axis(Axis(1));
    let squares = row_squares(&(columns - loadings.dot(&factors)))
        + row_squares(&loadings.dot(&rest))
        + row_squares(&loadings);
    Ok(ModeCovariance::Factor(
        loadings,
        variances(squares, n + rank, stream),
    ))
}
