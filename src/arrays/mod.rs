//! Small steps on plain arrays, for building a method by hand: `use graunt::arrays::*;`.
//!
//! Each does what one call does in R or NumPy. Where those would give NaN, these give an error.
//! A list of values is a `&Vec<f64>`, a reference to an array, or a view such as `matrix.row(0)`.
//!
//! ```
//! use graunt::{arrays::*, prelude::*};
//! let rates = array![[1.0, 2.0, 6.0], [4.0, 4.0, 4.0]];
//! assert_eq!(row_means(&rates)?, array![3.0, 4.0]);
//! assert_eq!(position_of_largest(rates.row(0))?, 2);
//! # Ok::<(), graunt::Error>(())
//! ```

mod decompositions;
mod laws;
mod lists;
mod matrices;

pub(crate) use lists::listed;

pub use crate::numeric::{Stream, eigen, standard_normals, unfold};
pub use decompositions::{cholesky, inverse, log_determinant, solve, svd, symmetric_power};
pub use laws::{chi_squared_density, chi_squared_tail, normal_density, normal_quantile};
pub use lists::{
    Values, correlation, cumulative, differences, largest, largest_gap, mean, position_of_largest,
    position_of_smallest, quantile, sequence, smallest, variance,
};
pub use matrices::{
    autocovariance, centre_rows, column_means, kronecker, outer, refold, row_means,
};
