//! Checks of the sampler's internals against laws that can be had another way.

use super::chain::Chain;
use super::missing::{MissingDraw, Plan};
use super::modes::PRIOR_DEGREES;
use super::slices::Cells;
use crate::models::separable::{LinearMean, ModeCovariance, Separable, whitening::Roots};
use crate::numeric::linalg::{cholesky, invert};
use crate::numeric::random::Stream;
use crate::numeric::summary::{mean, variance};
use crate::numeric::tensor::shaped;
use ndarray::{Array1, Array2, Axis, array, linalg::kron};

const SHAPE: [usize; 3] = [2, 4, 2];
const RANKS: [usize; 3] = [0, 1, 2];
const MISSING: [usize; 5] = [0, 1, 2, 7, 12];
const PRIOR_SCALE: f64 = 0.7;

fn modes_from_prior(stream: &mut Stream) -> Vec<ModeCovariance> {
    let mut unique = |size| {
        Array1::from_shape_simple_fn(size, || {
            PRIOR_DEGREES * PRIOR_SCALE / stream.chi_squared(PRIOR_DEGREES)
        })
    };
    let (diagonal, factor) = (unique(2), unique(4));
    let loadings = stream.normals(4, 1) * factor.sqrt().insert_axis(Axis(1));
    let root = stream.normals(2, 4);
    vec![
        ModeCovariance::Diagonal(diagonal),
        ModeCovariance::Factor(loadings, factor),
        ModeCovariance::Unstructured(invert(&root.dot(&root.t())).unwrap()),
    ]
}

/// The mean's prior, from the dense design: one effect for each level, on the basis (1, 2).
fn mean_from_prior(stream: &mut Stream) -> Vec<f64> {
    let design = Array2::from_shape_fn((16, 5), |(cell, j)| {
        f64::from(if j < 2 {
            cell / 8 == j
        } else {
            cell / 2 % 4 == j - 1
        }) * (1 + cell % 2) as f64
    });
    let root = cholesky(&(invert(&design.t().dot(&design)).unwrap() * 16.0)).unwrap();
    design
        .dot(&root.dot(&stream.normals(5, 1)))
        .into_iter()
        .collect()
}

fn data(modes: &[ModeCovariance], mean: &[f64], stream: &mut Stream) -> Vec<f64> {
    Separable::new(modes.to_vec())
        .unwrap()
        .simulate(stream.seed())
        .unwrap()
        .iter()
        .zip(mean)
        .map(|(e, m)| e + m)
        .collect()
}

/// Bounded, because the priors have heavy tails.
fn statistics(modes: &[ModeCovariance], mean: &[f64], values: &[f64]) -> Vec<f64> {
    let [a, b, c] = [0, 1, 2].map(|i| modes[i].matrix());
    let residual = |cell: usize| values[cell] - mean[cell];
    let standard = residual(0) / (a[[0, 0]] * b[[0, 0]] * c[[0, 0]]).sqrt();
    let raw = [
        a[[0, 0]].ln(),
        b[[1, 1]].ln(),
        c[[1, 1]].ln(),
        modes[1].correlation()[[0, 1]].powi(2),
        modes[2].correlation()[[0, 1]].powi(2),
        mean[3].powi(2) / 9.0,
        standard.powi(2),
    ];
    raw.into_iter()
        .chain([
            residual(0) * residual(1) * c[[0, 1]],
            residual(0) * residual(2) * b[[0, 1]],
            mean[7] * values[7] / 9.0,
        ])
        .map(f64::tanh)
        .collect()
}

/// Parameters from the prior, with data drawn from them, are a draw from their own posterior. So
/// after any number of correct sweeps, parameters and data must still have their joint law
/// (Geweke's test, with independent restarts so that the errors are exact).
#[test]
fn sweeps_keep_the_joint_law_of_parameters_and_data() {
    const RESTARTS: usize = 6000;
    let design = LinearMean::additive(&SHAPE, &array![[1.0], [2.0]]).unwrap();
    // The fastest plan here cuts the diagonal mode alone, and so draws an effect with its cells.
    for way in [
        MissingDraw::Joint,
        MissingDraw::Slices,
        MissingDraw::Fastest,
    ] {
        let mut stream = Stream::new(11, way as usize);
        let mut start = data(&modes_from_prior(&mut stream), &[0.0; 16], &mut stream);
        MISSING.iter().for_each(|&cell| start[cell] = f64::NAN);
        let mut chain = Chain::new(&shaped(&SHAPE, start), &RANKS, Some(&design)).unwrap();
        chain.prior_scale = PRIOR_SCALE;
        chain.sweep(&mut stream, Some(way)).unwrap();
        let mut changes = vec![Vec::new(); 10];
        for _ in 0..RESTARTS {
            (chain.modes, chain.mean) =
                (modes_from_prior(&mut stream), mean_from_prior(&mut stream));
            (chain.roots, chain.values) = (
                Roots::new(&chain.modes).unwrap(),
                data(&chain.modes, &chain.mean, &mut stream),
            );
            let before = statistics(&chain.modes, &chain.mean, &chain.values);
            (0..4).for_each(|_| chain.sweep(&mut stream, None).unwrap());
            for (i, after) in statistics(&chain.modes, &chain.mean, &chain.values)
                .into_iter()
                .enumerate()
            {
                changes[i].push(after - before[i]);
            }
        }
        for (i, change) in changes.iter().enumerate() {
            let z = mean(change) / (variance(change) / RESTARTS as f64).sqrt();
            assert!(z.abs() < 4.0, "{way:?}, statistic {i}: z = {z}");
        }
    }
}

#[test]
fn missing_cells_have_the_dense_conditional_law() {
    const DRAWS: usize = 40_000;
    let mut stream = Stream::new(5, 0);
    let modes = modes_from_prior(&mut stream);
    let (roots, mut residuals) = (
        Roots::new(&modes).unwrap(),
        data(&modes, &[0.0; 16], &mut stream),
    );
    let dense = kron(
        &kron(&modes[0].matrix(), &modes[1].matrix()),
        &modes[2].matrix(),
    );
    let seen: Vec<usize> = (0..16).filter(|cell| !MISSING.contains(cell)).collect();
    let block =
        |rows: &[usize], columns: &[usize]| dense.select(Axis(0), rows).select(Axis(1), columns);
    let slope = block(&MISSING, &seen).dot(&invert(&block(&seen, &seen)).unwrap());
    let centre = slope.dot(
        &seen
            .iter()
            .map(|&cell| residuals[cell])
            .collect::<Array1<f64>>(),
    );
    let covariance = block(&MISSING, &MISSING) - slope.dot(&block(&seen, &MISSING));
    for way in [
        MissingDraw::Joint,
        MissingDraw::Slices,
        MissingDraw::Fastest,
    ] {
        let (precisions, mut centres) = (roots.precisions(), [0.0; 5]);
        let plan = Plan::choose(way, &SHAPE, &RANKS, &MISSING, &precisions);
        let mut draws = Array2::zeros((DRAWS, 5));
        for mut row in draws.rows_mut() {
            plan.draw(
                Cells {
                    residuals: &mut residuals,
                    mean: &mut [0.0; 16],
                    basis: None,
                    centres: &mut centres,
                },
                &MISSING,
                &roots,
                &precisions,
                &mut stream,
            )
            .unwrap();
            row.assign(
                &(MISSING
                    .iter()
                    .map(|&cell| residuals[cell])
                    .collect::<Array1<f64>>()
                    - &centre),
            );
        }
        let (spread, drawn) = (
            covariance.diag().sqrt(),
            draws.t().dot(&draws) / DRAWS as f64,
        );
        for ((i, j), exact) in covariance.indexed_iter() {
            assert!(
                draws.column(i).mean().unwrap().abs() < 0.03 * spread[i],
                "{way:?}"
            );
            assert!(
                (drawn[[i, j]] - exact).abs() < 0.04 * spread[i] * spread[j],
                "{way:?}"
            );
        }
    }
}
