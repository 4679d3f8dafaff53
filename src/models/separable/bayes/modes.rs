//! The prior of the modes' covariances, and drawing one given everything else.

use crate::Result;
use crate::models::separable::mode_covariance::ModeCovariance;
use crate::models::separable::whitening::Unfolded;
use crate::numeric::linalg::{cholesky, invert_lower};
use crate::numeric::products::GuardedDot;
use crate::numeric::random::Stream;
use ndarray::{Array1, Array2, Axis};

/// ν₀, the prior's degrees of freedom for unique variances. With 3, their mean is ν₀ d₀².
pub(super) const PRIOR_DEGREES: f64 = 3.0;
/// κ - m, for an unstructured mode's Wishart prior. With 2, the mean of Σ is the identity.
const SPARE_WISHART_DEGREES: usize = 2;

/// Equations (10) and (11), with the paper's defaults.
#[derive(Clone, Copy)]
pub(super) struct Prior {
    /// d₀², the scale of the unique variances.
    pub(super) scale: f64,
}

impl Prior {
    /// Equation (15): the prior under which a cell's expected variance is `variance`.
    pub(super) fn centred_on(variance: f64, shape: &[usize], ranks: &[usize]) -> Self {
        // By equation (14), an unstructured mode contributes a factor of 1, and any other
        // 3 (k + 1) d₀².
        let mut multiple = 1.0;
        let mut scaled_modes: usize = 0;
        for (&size, &rank) in shape.iter().zip(ranks) {
            if rank < size {
                multiple *= PRIOR_DEGREES * (rank + 1) as f64;
                scaled_modes += 1;
            }
        }
        Self {
            scale: (variance / multiple).powf(1.0 / scaled_modes.max(1) as f64),
        }
    }

    /// A mode with each parameter at its prior mean.
    pub(super) fn first_mode(self, size: usize, rank: usize) -> ModeCovariance {
        if rank == size {
            return ModeCovariance::Unstructured(Array2::eye(size));
        }
        let unique = Array1::from_elem(size, PRIOR_DEGREES * self.scale);
        if rank == 0 {
            ModeCovariance::Diagonal(unique)
        } else {
            ModeCovariance::Factor(Array2::zeros((size, rank)), unique)
        }
    }

    /// The mode's next value in the chain, of the same rank.
    pub(super) fn draw_mode(
        self,
        current: &ModeCovariance,
        data: &Unfolded,
        stream: &mut Stream,
    ) -> Result<ModeCovariance> {
        match current {
            ModeCovariance::Diagonal(_) => {
                let squares = data.scatter().diag().to_owned();
                let variances = self.draw_variances(&squares, data.columns(), stream);
                Ok(ModeCovariance::Diagonal(variances))
            }
            ModeCovariance::Factor(loadings, unique) => {
                let factors = Factors::draw(loadings, unique, data, stream)?;
                let loadings = factors.draw_loadings(unique, stream)?;
                // Step B(ii). A level's loadings have its unique variance in their prior, and so
                // count as further observations of it.
                let squares = factors.residual_squares(&loadings) + row_squares(&loadings);
                let count = data.columns() + loadings.ncols();
                let unique = self.draw_variances(&squares, count, stream);
                Ok(ModeCovariance::Factor(loadings, unique))
            }
            ModeCovariance::Unstructured(_) => draw_unstructured(current.size(), data, stream),
        }
    }

    /// Equation (12): each level's variance, given its sum of `count` squares.
    fn draw_variances(
        self,
        squares: &Array1<f64>,
        count: usize,
        stream: &mut Stream,
    ) -> Array1<f64> {
        let degrees = PRIOR_DEGREES + count as f64;
        squares.mapv(|sum| (PRIOR_DEGREES * self.scale + sum) / stream.chi_squared(degrees))
    }
}

/// Equation (13): the inverse of a Wishart draw, formed through its triangular root.
fn draw_unstructured(size: usize, data: &Unfolded, stream: &mut Stream) -> Result<ModeCovariance> {
    let degrees = size + SPARE_WISHART_DEGREES + data.columns();
    let scale_root = cholesky(&(data.scatter() + Array2::<f64>::eye(size)))?;
    let wishart_root = stream.wishart_root(size, degrees as f64);
    let root = scale_root.dot(&invert_lower(&wishart_root)?.t());
    Ok(ModeCovariance::Unstructured(root.dot(&root.t())))
}

/// A draw of the latent factors Z in equation (4), with the data Y that they explain.
///
/// Later steps see the two only through Y Y', Y Z' and Z Z', which rotating the columns doesn't
/// change. So many columns can be turned into one for each level, which hold the whole scatter, and
/// the rest zero.
struct Factors {
    /// Y, levels by columns, without the zero columns.
    data: Array2<f64>,
    /// Z, factors by the same columns.
    scores: Array2<f64>,
    /// A root of the part of Z Z' that comes from the zero columns.
    rest: Array2<f64>,
}

impl Factors {
    /// Step A(i): Z is normal with covariance φ = (Λ' D⁻² Λ + I)⁻¹ and mean φ Λ' D⁻² Y.
    fn draw(
        loadings: &Array2<f64>,
        unique: &Array1<f64>,
        unfolded: &Unfolded,
        stream: &mut Stream,
    ) -> Result<Self> {
        let (size, rank) = loadings.dim();
        let data = fewest_columns(unfolded, size, rank);
        let weighted = &loadings.t() / unique;
        let precision = weighted.dot(loadings) + &Array2::<f64>::eye(rank);
        let phi_root = invert_lower(&cholesky(&precision)?)?.reversed_axes();
        let centre = phi_root.t().dot(&weighted).dot(&data);
        let scores = phi_root.dot(&(centre + stream.normals(rank, data.ncols())));

        // A zero column's factors have mean zero, so their scatter is Wishart.
        let zero_columns = unfolded.columns() - data.ncols();
        let rest = if zero_columns > 0 {
            phi_root.dot(&stream.wishart_root(rank, zero_columns as f64))
        } else {
            Array2::zeros((rank, rank))
        };
        Ok(Self { data, scores, rest })
    }

    /// Step A(ii): with P = Z Z' + I, level j's loadings are normal with mean row j of Y Z' P⁻¹ and
    /// covariance Dⱼ² P⁻¹. The paper misprints the identity's size, which is the rank.
    fn draw_loadings(&self, unique: &Array1<f64>, stream: &mut Stream) -> Result<Array2<f64>> {
        let Self { data, scores, rest } = self;
        let rank = scores.nrows();
        let precision = scores.dot(&scores.t()) + rest.dot(&rest.t()) + Array2::<f64>::eye(rank);
        let inverse_root = invert_lower(&cholesky(&precision)?)?;
        let centre = data.dot(&scores.t()).dot(&inverse_root.t());
        let noise = stream.normals(unique.len(), rank) * unique.sqrt().insert_axis(Axis(1));
        Ok((centre + noise).dot(&inverse_root))
    }

    /// Each level's sum of squares of Y - Λ Z, over all the columns.
    fn residual_squares(self, loadings: &Array2<f64>) -> Array1<f64> {
        let residuals = self.data - loadings.dot(&self.scores);
        row_squares(&residuals) + row_squares(&loadings.dot(&self.rest))
    }
}

/// A matrix with the data's scatter: its Cholesky factor, if there is one and that leaves enough
/// zero columns for a Wishart draw, or else the data themselves.
fn fewest_columns(unfolded: &Unfolded, size: usize, rank: usize) -> Array2<f64> {
    if unfolded.columns() >= size + rank
        && let Ok(root) = cholesky(&unfolded.scatter())
    {
        return root;
    }
    unfolded.matrix()
}

fn row_squares(matrix: &Array2<f64>) -> Array1<f64> {
    matrix.pow2().sum_axis(Axis(1))
}
