//! The helpers for building a method by hand, against closed forms and R.

use crate::common::fails;
use graunt::arrays::*;
use graunt::prelude::*;

fn same(found: impl Values, expected: impl Values) {
    assert!(largest_gap(found, expected).unwrap() < 1e-10);
}

#[test]
fn lists_have_their_known_summaries() -> graunt::Result<()> {
    let x = vec![3.0, 1.0, 8.0, 1.0, 2.0];
    assert_eq!(largest_gap(&x, [3.0, 1.0, 8.5, 0.0, 2.0])?, 1.0);
    let found = [
        mean(&x)?,
        variance(&x)?,
        smallest(&x)?,
        largest(&x)?,
        quantile(&x, 0.9)?,
    ];
    same(found, [3.0, 8.5, 1.0, 8.0, 6.0]);
    assert_eq!(
        (position_of_smallest(&x)?, position_of_largest(&x)?),
        (1, 2)
    );
    same(differences(&x), [-2.0, 7.0, -7.0, 1.0]);
    same(cumulative(&x), [3.0, 4.0, 12.0, 13.0, 15.0]);
    // The products about the means sum to -2, and the squares to 34 and 10.
    same([correlation(&x, &sequence(1, 5))?], [-2.0 / 340_f64.sqrt()]);
    Ok(())
}

#[test]
fn matrices_have_their_known_means_and_products() -> graunt::Result<()> {
    let m = array![[1.0, 2.0, 6.0], [0.0, 3.0, 0.0]];
    same(&row_means(&m)?, [3.0, 1.0]);
    same(&column_means(&m)?, [0.5, 2.5, 3.0]);
    same(&centre_rows(&m)?, [-2.0, -1.0, 3.0, -1.0, 2.0, -1.0]);
    same(&(3.0 * autocovariance(&m, 1)?), [-1.0, 7.0, -3.0, -4.0]);
    assert_eq!(outer([1.0, 2.0], [3.0]), array![[3.0], [6.0]]);
    let blocks = kronecker(&array![[1.0, 10.0]], &array![[2.0], [3.0]]);
    assert_eq!(blocks, array![[2.0, 20.0], [3.0, 30.0]]);

    let shape = [2, 3, 4, 5];
    let array = ArrayD::from_shape_vec(&shape[..], sequence(1, 120).to_vec()).unwrap();
    for mode in 0..4 {
        assert_eq!(refold(&unfold(&array, mode)?, mode, &shape)?, array);
    }
    Ok(())
}

#[test]
fn decompositions_rebuild_their_matrix_in_either_layout() -> graunt::Result<()> {
    for wide in [
        standard_normals(3, 5, 1),
        standard_normals(5, 3, 1).reversed_axes(),
    ] {
        let (u, sizes, v) = svd(&wide)?;
        same(&(&u * &sizes).dot(&v.t()), &wide);
        same(&v.t().dot(&v), &Array2::<f64>::eye(3));
        let square = wide.slice(s![.., ..3]).to_owned();
        same(
            square.dot(&solve(&square, [1.0, 2.0, 3.0])?),
            [1.0, 2.0, 3.0],
        );
        same(&square.dot(&inverse(&square)?), &Array2::<f64>::eye(3));
    }
    let covariance = array![[4.0, 2.0], [2.0, 10.0]];
    same(&cholesky(&covariance)?, [2.0, 0.0, 1.0, 3.0]);
    same([log_determinant(&covariance)?], [36_f64.ln()]);
    let root = symmetric_power(&covariance, 0.5)?;
    same(&root.dot(&root), &covariance);
    Ok(())
}

#[test]
fn laws_have_their_closed_forms_and_moments() -> graunt::Result<()> {
    let peak = 1.0 / (2.0 * std::f64::consts::TAU.sqrt());
    same([normal_density(5.0, 3.0, 2.0)?], [peak * (-0.5_f64).exp()]);
    same([normal_quantile(0.975)?], [1.959_963_984_540_054]);
    // With two degrees of freedom the law is exponential.
    let tail = (-1.5_f64).exp();
    same(
        [chi_squared_tail(3.0, 2.0)?, chi_squared_density(3.0, 2.0)?],
        [tail, tail / 2.0],
    );

    let mut stream = Stream::new(1, 0);
    let mut draws = Array2::zeros((3, 20_000));
    for mut column in draws.columns_mut() {
        let position = stream.position(4)? as f64;
        column.assign(&array![
            stream.gamma(6.0, 2.0)?,
            stream.poisson(2.0)?,
            position
        ]);
    }
    // Each standard error is 0.01 or less.
    assert!(largest_gap(&row_means(&draws)?, [3.0, 2.0, 1.5])? < 0.04);
    Ok(())
}

#[test]
fn what_would_be_nan_is_an_error() {
    fails(mean([1.0, f64::NAN]), &["position 1 is NaN"]);
    fails(variance([1.0]), &["2 or more"]);
    fails(correlation([1.0, 1.0], [1.0, 2.0]), &["constant"]);
    fails(largest_gap([1.0], [1.0, 2.0]), &["equal length"]);
    fails(quantile([1.0], 2.0), &["from 0 to 1"]);
    fails(row_means(&array![[1.0, f64::INFINITY]]), &["[0, 1]"]);
    fails(autocovariance(&array![[1.0, 2.0]], 2), &["lag"]);
    fails(refold(&Array2::zeros((2, 3)), 1, &[2, 3]), &["mode 1"]);
    fails(solve(&Array2::eye(2), [1.0]), &["2 rows"]);
    fails(inverse(&Array2::ones((2, 2))), &["singular"]);
    fails(
        cholesky(&array![[2.0, 1.0], [0.0, 2.0]]),
        &["not symmetric"],
    );
    fails(symmetric_power(&array![[-1.0]], 0.5), &["singular"]);
    fails(normal_quantile(1.0), &["between 0 and 1"]);
    fails(normal_density(0.0, 0.0, 0.0), &["positive"]);
    fails(chi_squared_tail(1.0, 0.0), &["positive"]);
    let mut stream = Stream::new(1, 0);
    fails(stream.gamma(1.0, 0.0), &["positive"]);
    fails(stream.poisson(-1.0), &["zero or more"]);
    fails(stream.position(0), &["length"]);
}
