//! ndarray's products, which call BLAS, made safe on any thread.

use super::threads::with_blas;
use ndarray::linalg::Dot;
use ndarray::{ArrayBase, ArrayRef, ArrayRef2, Data};

/// With this in scope, `a.dot(&b)` goes through [`with_blas`]. ndarray's own `dot` belongs to
/// `ArrayRef`, one dereference further from an array or a view, so Rust finds this one first.
pub(crate) trait GuardedDot<Right> {
    type Output;

    fn dot(&self, right: &Right) -> Self::Output;
}

impl<S: Data<Elem = f64>, D, Right> GuardedDot<Right> for ArrayBase<S, D>
where
    ArrayRef<f64, D>: Dot<Right>,
{
    type Output = <ArrayRef<f64, D> as Dot<Right>>::Output;

    fn dot(&self, right: &Right) -> Self::Output {
        with_blas(|| <ArrayRef<f64, D> as Dot<Right>>::dot(self, right))
    }
}

/// Overwrites C with α A B + β C.
pub(crate) fn general_mat_mul(
    alpha: f64,
    a: &ArrayRef2<f64>,
    b: &ArrayRef2<f64>,
    beta: f64,
    c: &mut ArrayRef2<f64>,
) {
    with_blas(|| ndarray::linalg::general_mat_mul(alpha, a, b, beta, c));
}
