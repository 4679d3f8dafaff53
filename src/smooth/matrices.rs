//! The least-squares smoother's spline, written out as plain matrices.

use super::smoother::Smoother;
use super::spline::Spline;
use crate::Result;
use crate::data::Mortality;
use ndarray::{Array1, Array2};

/// The cubic spline that [`Smoother::new`] fits, for a regression of your own.
///
/// With log rates y, a diagonal matrix W of weights and any penalty λ, the curve is
///
/// ```text
/// f = B (B'WB + λR)⁻¹ B'Wy
/// ```
///
/// where B is the [`basis`](Self::basis) and R the [`roughness`](Self::roughness). Nothing here
/// keeps that curve from falling at old ages.
///
/// The knots stand at 30 of the table's ages, spread evenly from the first to the last. A table of
/// fewer than 32 ages has two fewer knots than ages.
///
/// ```
/// use graunt::{prelude::*, smooth::SplineMatrices};
/// let women = graunt::read::bundled("denmark")?.table("DNK", Sex::Female)?;
/// assert_eq!(SplineMatrices::new(&women)?.basis.dim(), (100, 32));
/// # Ok::<(), graunt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SplineMatrices {
    /// B: the value of each B-spline at each age group's middle age to the power 0.4. It is ages by
    /// B-splines, of which there are two more than knots.
    pub basis: Array2<f64>,
    /// R: for the curve with coefficients c, c'Rc is the integral of its squared second derivative.
    pub roughness: Array2<f64>,
}

impl SplineMatrices {
    /// The matrices for a table's ages. Its rates play no part.
    ///
    /// # Errors
    /// If the table has fewer than five ages.
    pub fn new(data: &Mortality) -> Result<Self> {
        let points = Smoother::new().points(data)?;
        let spline = Spline::new(&points, points.len());
        let size = spline.roughness.size();

        let mut basis = Array2::zeros((points.len(), size));
        let mut roughness = Array2::zeros((size, size));
        for k in 0..size {
            // Column k of a matrix is its product with the kth unit vector.
            let mut unit = vec![0.0; size];
            unit[k] = 1.0;
            let values = Array1::from(spline.curve(&unit));
            basis.column_mut(k).assign(&values);
            let overlaps = Array1::from(spline.roughness.times(&unit));
            roughness.column_mut(k).assign(&overlaps);
        }
        Ok(Self { basis, roughness })
    }
}
