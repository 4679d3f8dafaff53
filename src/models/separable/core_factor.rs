//! The other way to extend factor analysis to arrays, from the paper's Appendix B.

use super::covariance::Separable;
use super::mode_covariance::ModeCovariance;
use crate::numeric::products::GuardedDot;
use crate::numeric::random::Stream;
use crate::numeric::tensor::{multiply_modes, shaped};
use crate::{Error, Result, limits};
use ndarray::{Array1, Array2, ArrayD};

/// A small core of factors spread by each mode's loadings, plus independent noise.
///
/// ```text
/// Y      = Z × {Λ₀, Λ₁, ...} + E × {D₀, D₁, ...}
/// Cov(Y) = Λ₀Λ₀' ⊗ Λ₁Λ₁' ⊗ ...  +  D₀² ⊗ D₁² ⊗ ...
/// ```
///
/// The core Z and the noise E are arrays of standard normal draws, and × multiplies each mode by
/// its matrix. This is equation (19) of Fosdick and Hoff (2012). The covariance is not separable.
#[derive(Clone, Debug)]
pub struct CoreFactor {
    loadings: Vec<Array2<f64>>,
    unique: Vec<Array1<f64>>,
}

impl CoreFactor {
    /// With the same Λ and D² as a separable model whose modes all have factors.
    ///
    /// # Errors
    /// If a mode has no factors or a negative unique variance, or the core would pass
    /// [`limits::CELLS`].
    pub fn like(model: &Separable) -> Result<Self> {
        let mut core = Self {
            loadings: Vec::new(),
            unique: Vec::new(),
        };
        let mut widest_shape = Vec::new();
        for mode in model.modes() {
            let ModeCovariance::Factor(loadings, unique) = mode else {
                return Err(no_factors());
            };
            if loadings.is_empty() || unique.iter().any(|&variance| variance < 0.0) {
                return Err(no_factors());
            }
            core.loadings.push(loadings.clone());
            core.unique.push(unique.clone());
            widest_shape.push(mode.size().max(mode.rank()));
        }
        limits::check_cells("the core", &widest_shape)?;
        Ok(core)
    }

    /// The covariance of two cells, each given by its level on every mode.
    ///
    /// # Errors
    /// If a cell is not in the array.
    pub fn covariance(&self, first: &[usize], second: &[usize]) -> Result<f64> {
        self.check_cell(first)?;
        self.check_cell(second)?;
        let mut common = 1.0;
        let mut unique = 1.0;
        for (mode, loadings) in self.loadings.iter().enumerate() {
            common *= loadings.row(first[mode]).dot(&loadings.row(second[mode]));
            unique *= self.unique[mode][first[mode]];
        }
        let noise = if first == second { unique } else { 0.0 };
        Ok(common + noise)
    }

    /// One draw.
    pub fn simulate(&self, seed: u64) -> ArrayD<f64> {
        let mut stream = Stream::new(seed, 0);
        let deviations: Vec<Array2<f64>> = self
            .unique
            .iter()
            .map(|variances| Array2::from_diag(&variances.sqrt()))
            .collect();
        let common = spread_normals(&self.loadings, &mut stream);
        let noise = spread_normals(&deviations, &mut stream);
        common + noise
    }

    fn check_cell(&self, cell: &[usize]) -> Result<()> {
        let sizes = self.unique.iter().map(Array1::len);
        if cell.len() == sizes.len() && sizes.zip(cell).all(|(size, &level)| level < size) {
            return Ok(());
        }
        Err(Error::setting(
            "The cell",
            format!("{cell:?}"),
            "Give a level, counted from 0, for each mode",
        ))
    }
}

/// An array of standard normal draws, with each mode multiplied by its matrix.
fn spread_normals(matrices: &[Array2<f64>], stream: &mut Stream) -> ArrayD<f64> {
    let mut draws = vec![0.0; matrices.iter().map(Array2::ncols).product()];
    stream.fill_normal(&mut draws);
    let shape: Vec<usize> = matrices.iter().map(Array2::nrows).collect();
    shaped(&shape, multiply_modes(&draws, matrices))
}

fn no_factors() -> Error {
    Error::data(
        "covariance",
        "a mode has no factors",
        "Give every mode loadings and unique variances",
    )
}
