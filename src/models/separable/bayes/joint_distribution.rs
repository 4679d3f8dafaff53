//! Checks of the sampler's internals against laws that can be had another way.

use super::cells::Cells;
use super::chain::Chain;
use super::modes::{PRIOR_DEGREES, Prior};
use super::plan::{MissingDraw, Plan};
use crate::models::separable::covariance::Separable;
use crate::models::separable::mean::LinearMean;
use crate::models::separable::mode_covariance::ModeCovariance;
use crate::models::separable::whitening::Roots;
use crate::numeric::linalg::{cholesky, invert};
use crate::numeric::products::GuardedDot;
use crate::numeric::random::Stream;
use crate::numeric::summary::{mean, variance};
use crate::numeric::tensor::shaped;
use ndarray::{Array1, Array2, Axis, array, linalg::kron};

const SHAPE: [usize; 3] = [2, 4, 2];
const CELLS: usize = 16;
const RANKS: [usize; 3] = [0, 1, 2];
const MISSING: [usize; 5] = [0, 1, 2, 7, 12];
const PRIOR: Prior = Prior { scale: 0.7 };
/// The fastest plan here cuts the diagonal mode alone, and so draws an effect with its cells.
const WAYS: [MissingDraw; 3] = [
    MissingDraw::Joint,
    MissingDraw::Slices,
    MissingDraw::Fastest,
];
const STATISTICS: usize = 10;

fn unique_from_prior(size: usize, stream: &mut Stream) -> Array1<f64> {
    Array1::from_shape_simple_fn(size, || {
        PRIOR_DEGREES * PRIOR.scale / stream.chi_squared(PRIOR_DEGREES)
    })
}

fn modes_from_prior(stream: &mut Stream) -> Vec<ModeCovariance> {
    let diagonal = unique_from_prior(2, stream);
    let unique = unique_from_prior(4, stream);
    let loadings = stream.normals(4, 1) * unique.sqrt().insert_axis(Axis(1));
    let wishart_root = stream.normals(2, 4);
    vec![
        ModeCovariance::Diagonal(diagonal),
        ModeCovariance::Factor(loadings, unique),
        ModeCovariance::Unstructured(invert(&wishart_root.dot(&wishart_root.t())).unwrap()),
    ]
}

/// The mean's prior, from the dense design on the basis (1, 2). Its effects are for both levels of
/// the first mode, and the last three of the second.
fn mean_from_prior(stream: &mut Stream) -> Vec<f64> {
    let design = Array2::from_shape_fn((CELLS, 5), |(cell, effect)| {
        let has_effect = if effect < 2 {
            cell / 8 == effect
        } else {
            cell / 2 % 4 == effect - 1
        };
        f64::from(has_effect) * (1 + cell % 2) as f64
    });
    let covariance = invert(&design.t().dot(&design)).unwrap() * CELLS as f64;
    let coefficients = cholesky(&covariance).unwrap().dot(&stream.normals(5, 1));
    design.dot(&coefficients).into_iter().collect()
}

fn data(modes: &[ModeCovariance], mean: &[f64], stream: &mut Stream) -> Vec<f64> {
    let model = Separable::new(modes.to_vec()).unwrap();
    let errors = model.simulate(stream.seed()).unwrap();
    errors.iter().zip(mean).map(|(e, m)| e + m).collect()
}

/// Bounded, because the priors have heavy tails.
fn statistics(chain: &Chain) -> [f64; STATISTICS] {
    let [a, b, c] = [0, 1, 2].map(|i| chain.modes[i].matrix());
    let residual = |cell: usize| chain.values[cell] - chain.mean[cell];
    let standardised = residual(0) / (a[[0, 0]] * b[[0, 0]] * c[[0, 0]]).sqrt();
    let unbounded = [
        a[[0, 0]].ln(),
        b[[1, 1]].ln(),
        c[[1, 1]].ln(),
        chain.modes[1].correlation()[[0, 1]].powi(2),
        chain.modes[2].correlation()[[0, 1]].powi(2),
        chain.mean[3].powi(2) / 9.0,
        standardised.powi(2),
        residual(0) * residual(1) * c[[0, 1]],
        residual(0) * residual(2) * b[[0, 1]],
        chain.mean[7] * chain.values[7] / 9.0,
    ];
    unbounded.map(f64::tanh)
}

/// Parameters from the prior, with data drawn from them, are a draw from their own posterior. So
/// after any number of correct sweeps, parameters and data must still have their joint law
/// (Geweke's test, with independent restarts so that the errors are exact).
#[test]
fn sweeps_keep_the_joint_law_of_parameters_and_data() {
    const RESTARTS: usize = 6000;
    const SWEEPS: usize = 4;
    let design = LinearMean::additive(&SHAPE, &array![[1.0], [2.0]]).unwrap();
    for way in WAYS {
        let mut stream = Stream::new(11, way as usize);
        let mut start = data(&modes_from_prior(&mut stream), &[0.0; CELLS], &mut stream);
        for cell in MISSING {
            start[cell] = f64::NAN;
        }
        let mut chain = Chain::new(&shaped(&SHAPE, start), &RANKS, Some(&design)).unwrap();
        chain.prior = PRIOR;
        chain.sweep(&mut stream, Some(way)).unwrap();
        let mut changes = vec![Vec::new(); STATISTICS];
        for _ in 0..RESTARTS {
            chain.modes = modes_from_prior(&mut stream);
            chain.mean = mean_from_prior(&mut stream);
            chain.roots = Roots::new(&chain.modes).unwrap();
            chain.values = data(&chain.modes, &chain.mean, &mut stream);
            let before = statistics(&chain);
            for _ in 0..SWEEPS {
                chain.sweep(&mut stream, None).unwrap();
            }
            for (i, after) in statistics(&chain).into_iter().enumerate() {
                changes[i].push(after - before[i]);
            }
        }
        for (i, change) in changes.iter().enumerate() {
            let z = mean(change) / (variance(change) / RESTARTS as f64).sqrt();
            assert!(z.abs() < 4.0, "{way:?}, statistic {i}: z = {z}");
        }
    }
}

/// The mean and covariance of the missing cells given the rest, from the whole Kronecker product.
fn dense_conditional(modes: &[ModeCovariance], residuals: &[f64]) -> (Array1<f64>, Array2<f64>) {
    let [a, b, c] = [0, 1, 2].map(|i| modes[i].matrix());
    let dense = kron(&kron(&a, &b), &c);
    let seen: Vec<usize> = (0..CELLS).filter(|cell| !MISSING.contains(cell)).collect();
    let block =
        |rows: &[usize], columns: &[usize]| dense.select(Axis(0), rows).select(Axis(1), columns);
    let slope = block(&MISSING, &seen).dot(&invert(&block(&seen, &seen)).unwrap());
    let centre = slope.dot(&at(residuals, &seen));
    let covariance = block(&MISSING, &MISSING) - slope.dot(&block(&seen, &MISSING));
    (centre, covariance)
}

fn at(values: &[f64], cells: &[usize]) -> Array1<f64> {
    cells.iter().map(|&cell| values[cell]).collect()
}

#[test]
fn missing_cells_have_the_dense_conditional_law() {
    const DRAWS: usize = 40_000;
    let mut stream = Stream::new(5, 0);
    let modes = modes_from_prior(&mut stream);
    let roots = Roots::new(&modes).unwrap();
    let precisions = roots.precisions();
    let mut residuals = data(&modes, &[0.0; CELLS], &mut stream);
    let (centre, covariance) = dense_conditional(&modes, &residuals);
    let deviations = covariance.diag().sqrt();
    for way in WAYS {
        let plan = Plan::choose(way, &SHAPE, &RANKS, &MISSING, &precisions);
        let mut draws = Array2::zeros((DRAWS, MISSING.len()));
        for mut row in draws.rows_mut() {
            let cells = Cells {
                residuals: &mut residuals,
                mean: &mut [0.0; CELLS],
                basis: None,
                centres: &mut [0.0; MISSING.len()],
            };
            plan.draw(cells, &MISSING, &roots, &precisions, &mut stream)
                .unwrap();
            row.assign(&(at(&residuals, &MISSING) - &centre));
        }
        let drawn = draws.t().dot(&draws) / DRAWS as f64;
        for ((i, j), exact) in covariance.indexed_iter() {
            let bias = draws.column(i).mean().unwrap();
            assert!(bias.abs() < 0.03 * deviations[i], "{way:?}");
            let error = drawn[[i, j]] - exact;
            assert!(
                error.abs() < 0.04 * deviations[i] * deviations[j],
                "{way:?}"
            );
        }
    }
}
