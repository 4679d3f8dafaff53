use crate::common::*;
use graunt::models::separable::{CoreFactor, HeligmanPollard, MissingDraw, pseudo_true};
use graunt::ndarray::linalg::kron;
use graunt::ndarray_linalg::{DeterminantC, InverseC, SolveC};
use graunt::numeric::standard_normals;
use graunt::prelude::*;
use proptest::prelude::*;

fn mode(size: usize, rank: usize, seed: u64) -> ModeCovariance {
    let (loadings, unique) = (
        standard_normals(size, rank, seed),
        Array1::linspace(0.5, 1.5, size),
    );
    match rank {
        0 => ModeCovariance::Diagonal(unique),
        _ if rank == size => {
            ModeCovariance::Unstructured(ModeCovariance::Factor(loadings, unique).matrix())
        }
        _ => ModeCovariance::Factor(loadings, unique),
    }
}

fn model(modes: &[(usize, usize)], seed: u64) -> Separable {
    Separable::new(
        modes
            .iter()
            .zip(0..)
            .map(|(&(size, rank), i)| mode(size, rank, seed ^ i))
            .collect(),
    )
    .unwrap()
}

fn dense(model: &Separable) -> Array2<f64> {
    model.modes().iter().fold(Array2::eye(1), |product, mode| {
        kron(&product, &mode.matrix())
    })
}

fn flat(array: &ArrayD<f64>) -> Array1<f64> {
    array.iter().copied().collect()
}

proptest! {
    #![proptest_config(seeded(24))]
    #[test]
    fn the_likelihood_matches_a_dense_one(modes in prop::collection::vec((1..5_usize).prop_flat_map(|size| (Just(size), 0..=size)), 1..4), seed: u64) {
        let model = model(&modes, seed);
        let (array, covariance) = (model.simulate(seed).unwrap(), dense(&model));
        let squares = flat(&array).dot(&covariance.solvec(&flat(&array)).unwrap());
        close(model.log_likelihood(&array).unwrap(), -0.5 * (squares + covariance.ln_detc().unwrap() + array.len() as f64 * std::f64::consts::TAU.ln()), 1e-8);
        close(model.unit_trace().0 / covariance.diag().sum(), 1.0, 1e-12);
    }

    #[test]
    fn the_likelihood_never_falls_and_passes_the_truths(seed: u64, with_mean: bool) {
        let truth = model(&[(7, 2), (6, 0), (3, 3), (6, 1)], seed);
        let (array, mut fitter) = (truth.simulate(seed).unwrap(), MaximumLikelihood::new(&truth.ranks()).starts(2));
        if with_mean {
            fitter = fitter.mean(&LinearMean::additive(array.shape(), &Array2::ones((6, 1))).unwrap());
        }
        let fit = fitter.fit(&array).unwrap();
        prop_assert!(fit.trace.windows(2).all(|pair| pair[1] >= pair[0] - 1e-8));
        prop_assert!(fit.log_likelihood > truth.log_likelihood(&array).unwrap());
        close(fit.log_likelihood, fit.covariance.log_likelihood(&(&array - &fit.mean)).unwrap(), 1e-7);
    }
}

#[test]
fn the_mean_is_dense_least_squares() {
    let (array, basis) = (
        model(&[(4, 0), (3, 3), (8, 1)], 1).simulate(2).unwrap(),
        standard_normals(8, 2, 3),
    );
    let effects = Array2::from_shape_fn((12, 6), |(curve, j)| {
        f64::from(if j < 4 {
            curve / 3 == j
        } else {
            curve % 3 == j - 3
        })
    });
    let (design, mean) = (
        kron(&effects, &basis),
        LinearMean::additive(&[4, 3, 8], &basis).unwrap(),
    );
    let weighted = |weights: Array2<f64>| {
        design.dot(
            &design
                .t()
                .dot(&weights)
                .dot(&design)
                .solvec(&design.t().dot(&weights.dot(&flat(&array))))
                .unwrap(),
        )
    };
    let hidden = CrossValidation::new(2).hide(&array, 0);
    all_close(
        &mean.fit(&hidden).unwrap(),
        &weighted(Array2::from_diag(
            &flat(&hidden).mapv(|v| f64::from(!v.is_nan())),
        )),
        1e-9,
    );
    let fit = MaximumLikelihood::new(&[0, 3, 0])
        .mean(&mean)
        .fit(&array)
        .unwrap();
    all_close(
        &fit.mean,
        &weighted(dense(&fit.covariance).invc().unwrap()),
        1e-3,
    );
    assert_eq!(fit.parameters, 12 + 4 + 6 + 8 - 2);
}

#[test]
fn the_mode_tests_pass_at_the_true_ranks_and_the_search_stops_near_them() {
    let truth = model(&[(12, 3), (10, 1), (2, 2), (15, 2)], 1);
    let array = truth.simulate(1).unwrap();
    let path = RankSearch::new(MaximumLikelihood::new(&[]))
        .joint(true)
        .run(&array)
        .unwrap();
    // Correlation still left in one mode inflates the others' tests, so a rank may overshoot by one.
    assert!(
        path.fit
            .covariance
            .ranks()
            .into_iter()
            .zip(truth.ranks())
            .all(|(found, true_rank)| (true_rank..=true_rank + 1).contains(&found))
    );
    assert_eq!((path.steps.len(), &path.cut_short), (4, &None));
    let exact = MaximumLikelihood::new(&truth.ranks()).fit(&array).unwrap();
    assert!(
        exact
            .mode_tests
            .iter()
            .all(|test| test.p_value().unwrap() > 0.05)
    );
    close(path.steps[0].tests[2].critical_value(0.05), 7.814_728, 1e-6);
    let test = MaximumLikelihood::new(&[2, 1, 2, 2])
        .fit(&array)
        .unwrap()
        .test_against(&exact)
        .unwrap();
    assert!(test.degrees == 10 && test.p_value().unwrap() < 1e-6);
    fails(path.fit.test_against(&path.fit), &["no lower rank"]);
}

#[test]
fn a_factor_covariance_is_its_own_pseudo_truth() {
    let truth = mode(8, 2, 1).matrix();
    all_close(&pseudo_true(&truth, 2).unwrap().matrix(), &truth, 1e-4);
    assert_eq!(
        pseudo_true(&truth, 0).unwrap().matrix(),
        Array2::from_diag(&truth.diag())
    );
}

#[test]
fn both_simulators_have_their_covariances() {
    let separable = model(&[(3, 1), (2, 1)], 4);
    let core = CoreFactor::like(&separable).unwrap();
    let exact = Array2::from_shape_fn((6, 6), |(a, b)| {
        core.covariance(&[a / 2, a % 2], &[b / 2, b % 2]).unwrap()
    });
    for (is_core, exact) in [(true, exact), (false, dense(&separable))] {
        let draw = |seed| {
            flat(&if is_core {
                core.simulate(seed)
            } else {
                separable.simulate(seed).unwrap()
            })
            .insert_axis(Axis(1))
        };
        let sample = (0..20_000)
            .map(draw)
            .fold(Array2::zeros((6, 6)), |sum, y| sum + y.dot(&y.t()) / 2e4);
        let scale = exact.diag().sqrt().insert_axis(Axis(1));
        all_close(&((sample - &exact) / &scale / scale.t()), &[0.0; 36], 0.04);
    }
}

#[test]
fn heligman_pollard_recovers_its_own_curve() {
    let odds = |x: f64| {
        0.002_f64.powf((x + 0.02).powf(0.11))
            + 0.001 * (-9.0 * (x / 22.0).ln().powi(2)).exp()
            + 6e-5 * 1.095_f64.powf(x)
    };
    let logs: Vec<f64> = (0..90).map(|x| odds(f64::from(x)).ln_1p().ln()).collect();
    let fit = HeligmanPollard::fit(&ages(0, 90), &logs).unwrap();
    all_close(
        &(Array1::from(fit.parameters.to_vec())
            / array![0.002, 0.02, 0.11, 0.001, 9.0, 22.0, 6e-5, 1.095]),
        &[1.0; 8],
        1e-3,
    );
}

#[test]
fn imputation_is_calibrated_under_the_model_on_any_threads() {
    let truth = model(&[(10, 2), (8, 0), (3, 3), (6, 1)], 1);
    let (array, hiding) = (truth.simulate(1).unwrap(), CrossValidation::new(3));
    let sampler = Sampler::new(&truth.ranks()).sweeps(300).burn_in(100);
    let [joint, slices] = [MissingDraw::Joint, MissingDraw::Slices].map(|way| {
        hiding
            .sampler(&array, &sampler.clone().missing_draw(way))
            .unwrap()
    });
    all_close(
        &[
            joint.coverage.unwrap(),
            slices.coverage.unwrap(),
            joint.mean / slices.mean,
        ],
        &[0.95, 0.95, 1.0],
        0.03,
    );
    assert!(slices.mean < 0.5 * array.var(0.0));
    let run = || {
        sampler
            .clone()
            .keep_draws(true)
            .run(&hiding.hide(&array, 0))
            .unwrap()
    };
    let posterior = on_threads(1, run);
    assert_eq!(posterior.traces, on_threads(3, run).traces);
    assert_eq!(posterior.traces.dim(), (posterior.missing.len(), 2, 300));
    // These draws are nearly independent.
    close(
        graunt::numeric::quantile(&posterior.effective_size, 0.5).unwrap(),
        520.0,
        90.0,
    );
    assert!(posterior.r_hat.iter().all(|r| (0.99..1.06).contains(r)));
}

#[test]
fn impossible_requests_say_what_to_do() {
    let array = model(&[(8, 1), (3, 0), (2, 0)], 1).simulate(1).unwrap();
    fails(
        MaximumLikelihood::new(&[9, 0, 0]).fit(&array),
        &["[9, 0, 0]", "sizes are [8, 3, 2]"],
    );
    fails(Sampler::new(&[1, 0]).run(&array), &["one for each mode"]);
    fails(
        MaximumLikelihood::new(&[8, 0, 0]).fit(&array),
        &["no maximum", "6 replicates"],
    );
    fails(
        MaximumLikelihood::new(&[0, 0, 0]).fit(&CrossValidation::new(2).hide(&array, 0)),
        &["missing", "Sampler"],
    );
    assert!(
        Sampler::new(&[1, 2, 0])
            .sweeps(8)
            .run(&array)
            .unwrap()
            .warnings[0]
            .contains("Rank 2 for mode 1")
    );
    // Enough replicates by count, but two levels are copies, or one is constant.
    let mut copied = model(&[(6, 1), (40, 0)], 1).simulate(1).unwrap();
    let first = copied.index_axis(Axis(0), 0).to_owned();
    copied.index_axis_mut(Axis(0), 1).assign(&first);
    [[1, 0], [6, 0]]
        .iter()
        .for_each(|ranks| fails(MaximumLikelihood::new(ranks).fit(&copied), &["no maximum"]));
    copied.index_axis_mut(Axis(0), 1).fill(0.0);
    fails(
        MaximumLikelihood::new(&[0, 0]).fit(&copied),
        &["no maximum"],
    );
    let world = graunt::read::bundled("world")
        .unwrap()
        .select_populations(&["DNK", "NOR", "SWE"])
        .unwrap()
        .log_array()
        .unwrap();
    fails(
        Sampler::new(&[1, 1, 2, 1]).impute(&world.hide("NOR", 1900, 2100).unwrap()),
        &["population NOR", "Drop it"],
    );
}
