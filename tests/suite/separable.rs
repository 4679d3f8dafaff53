use crate::common::*;
use crate::damage::survives_damage;
use graunt::models::separable::{
    CoreFactor, HeligmanPollard, MissingDraw, ModeCorrelations, pseudo_true,
};
use graunt::ndarray::linalg::kron;
use graunt::ndarray_linalg::{DeterminantC, InverseC, SolveC};
use graunt::numeric::standard_normals;
use graunt::prelude::*;
use graunt::write::Stored;
use proptest::prelude::*;

fn mode(size: usize, rank: usize, seed: u64) -> ModeCovariance {
    let loadings = standard_normals(size, rank, seed);
    let unique = Array1::linspace(0.5, 1.5, size);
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

/// A mode's size, and a rank that it can have.
fn any_mode() -> impl Strategy<Value = (usize, usize)> {
    (1..5_usize).prop_flat_map(|size| (Just(size), 0..=size))
}

fn small_array() -> ArrayD<f64> {
    let truth = model(&[(5, 1), (8, 0), (2, 2)], 1);
    truth.simulate(1).unwrap()
}

fn small_fit(ranks: &[usize]) -> SeparableFit {
    MaximumLikelihood::new(ranks).fit(&small_array()).unwrap()
}

/// Three populations, the first period of one of them hidden.
fn small_panel() -> PanelArray {
    let world = graunt::read::bundled("world").unwrap();
    let panel = world.select_populations(&["DNK", "NOR", "SWE"]).unwrap();
    let mut array = panel.log_array().unwrap();
    array.periods.truncate(3);
    array.ages.truncate(3);
    array.values = array
        .values
        .slice(s![.., ..3, .., ..3])
        .into_dyn()
        .to_owned();
    array.hide("NOR", 1950, 1950).unwrap()
}

fn small_posterior() -> Posterior {
    let sampler = Sampler::new(&[0, 3, 2, 0]).sweeps(8).burn_in(0);
    sampler.impute(&small_panel()).unwrap()
}

proptest! {
    #![proptest_config(seeded(24))]
    #[test]
    fn the_likelihood_matches_a_dense_one(
        modes in prop::collection::vec(any_mode(), 1..4),
        seed: u64,
    ) {
        let model = model(&modes, seed);
        let array = model.simulate(seed).unwrap();
        let covariance = dense(&model);
        let squares = flat(&array).dot(&covariance.solvec(&flat(&array)).unwrap());
        let constant = array.len() as f64 * std::f64::consts::TAU.ln();
        let expected = -0.5 * (squares + covariance.ln_detc().unwrap() + constant);
        close(model.log_likelihood(&array).unwrap(), expected, 1e-8);
        let (total_variance, _) = model.unit_trace();
        close(total_variance / covariance.diag().sum(), 1.0, 1e-12);
    }

    #[test]
    fn the_likelihood_never_falls_and_passes_the_truths(seed: u64, with_mean: bool) {
        let truth = model(&[(7, 2), (6, 0), (3, 3), (6, 1)], seed);
        let array = truth.simulate(seed).unwrap();
        let mut fitter = MaximumLikelihood::new(&truth.ranks()).starts(2);
        if with_mean {
            let mean = LinearMean::additive(array.shape(), &Array2::ones((6, 1))).unwrap();
            fitter = fitter.mean(&mean);
        }
        let fit = fitter.fit(&array).unwrap();
        prop_assert!(fit.trace.windows(2).all(|pair| pair[1] >= pair[0] - 1e-8));
        prop_assert!(fit.log_likelihood > truth.log_likelihood(&array).unwrap());
        let residuals = &array - &fit.mean;
        close(fit.log_likelihood, fit.covariance.log_likelihood(&residuals).unwrap(), 1e-7);
    }
}

#[test]
fn the_mean_is_dense_least_squares() {
    let array = model(&[(4, 0), (3, 3), (8, 1)], 1).simulate(2).unwrap();
    let basis = standard_normals(8, 2, 3);
    let effects = Array2::from_shape_fn((12, 6), |(curve, j)| {
        f64::from(if j < 4 {
            curve / 3 == j
        } else {
            curve % 3 == j - 3
        })
    });
    let design = kron(&effects, &basis);
    let mean = LinearMean::additive(&[4, 3, 8], &basis).unwrap();
    let weighted = |weights: Array2<f64>| {
        let gram = design.t().dot(&weights).dot(&design);
        let right = design.t().dot(&weights.dot(&flat(&array)));
        design.dot(&gram.solvec(&right).unwrap())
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
    // Correlation still left in one mode inflates the others' tests, so a rank may overshoot.
    for (found, true_rank) in path.fit.covariance.ranks().into_iter().zip(truth.ranks()) {
        assert!((true_rank..=true_rank + 1).contains(&found));
    }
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
    let array = truth.simulate(1).unwrap();
    let hiding = CrossValidation::new(3);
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
    for ranks in [[1, 0], [6, 0]] {
        fails(MaximumLikelihood::new(&ranks).fit(&copied), &["no maximum"]);
    }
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

#[test]
fn warnings_keep_their_lines_and_give_their_remedies_apart() {
    let mut fit = small_fit(&[3, 0, 2]);
    let line = "Rank 3 for mode 0 has more parameters than an unstructured matrix: \
                lower it, or use 5.";
    assert_eq!(fit.warnings[0], line);
    assert_eq!(fit.messages()[0].to_string(), line);
    assert_eq!(fit.messages()[0].remedy(), Some("lower it, or use 5."));
    assert!(fit.has_warning());
    fit.warnings.clear();
    assert!(fit.messages().is_empty());

    let posterior = small_posterior();
    let unmixed = posterior.messages().pop().unwrap();
    assert!(unmixed.is_warning() && unmixed.text().contains("R-hat above 1.1"));
    assert!(unmixed.remedy().unwrap().contains("more sweeps"));
    assert_eq!(posterior.warnings, [unmixed.to_string()]);
}

#[test]
fn a_search_that_is_cut_short_has_a_warning() {
    let search = RankSearch::new(MaximumLikelihood::new(&[]));
    let path = search.clone().max_rank(0).run(&small_array()).unwrap();
    assert!(path.has_warning());
    assert!(
        path.messages()[0]
            .text()
            .contains("largest rank allowed, 0")
    );

    let tall = model(&[(12, 1), (4, 0)], 1).simulate(1).unwrap();
    let path = search.run(&tall).unwrap();
    assert_eq!(
        path.messages().last().map(Message::to_string),
        path.cut_short
    );
    let untested = &path.steps[0].messages()[0];
    assert!(untested.text().starts_with("Mode 0: There are too few"));
}

#[test]
fn cross_validation_sums_up_the_samplers_warnings() {
    let hasty = Sampler::new(&[3, 0, 2]).sweeps(8).burn_in(0);
    let errors = CrossValidation::new(4).sampler(&small_array(), &hasty);
    let [in_every_split, summary] = errors.unwrap().messages().try_into().unwrap();
    assert!(in_every_split.text().starts_with("Rank 3 for mode 0"));
    assert!(summary.is_warning() && summary.text().contains("of 4 splits"));
    assert!(summary.remedy().unwrap().contains("more sweeps"));
}

fn use_mode(mode: &ModeCovariance) {
    let matrix = mode.matrix();
    assert!(matrix.is_empty() || matrix.dim() == (mode.size(), mode.size()));
    assert!(!mode.correlation().iter().any(|value| value.is_nan()));
    mode.rank();
    mode.parameters();
}

fn use_model(model: &Separable) {
    model.modes().iter().for_each(use_mode);
    model.parameters();
    assert!(model.unit_trace().0 > 0.0);
    if let Ok(array) = model.simulate(1) {
        assert!(!model.log_likelihood(&array).is_ok_and(f64::is_nan));
    }
    if let Ok(core) = CoreFactor::like(model) {
        core.simulate(1);
    }
}

#[test]
fn a_mode_built_by_hand_can_have_any_shape() {
    let unusable = [
        ModeCovariance::Diagonal(Array1::zeros(0)),
        ModeCovariance::Diagonal(Array1::ones(1_000_000)),
        ModeCovariance::Factor(Array2::ones((3, 1)), Array1::ones(2)),
        ModeCovariance::Factor(Array2::ones((1, 1)), Array1::ones(2)),
        ModeCovariance::Unstructured(Array2::ones((2, 3))),
        ModeCovariance::Unstructured(Array2::ones((usize::MAX / 4, 0))),
    ];
    for mode in unusable {
        use_mode(&mode);
        assert!(mode.matrix().is_empty());
        assert!(Separable::new(vec![mode]).is_err());
    }
    for variance in [0.0, -1.0, f64::NAN] {
        let mode = ModeCovariance::Diagonal(array![1.0, variance]);
        assert!(mode.correlation().is_empty());
    }
}

#[test]
fn damaged_covariances_do_not_panic() {
    for rank in [0, 1, 3] {
        survives_damage(&mode(3, rank, 1), use_mode);
    }
    survives_damage(&model(&[(3, 1), (2, 0), (2, 2)], 1), use_model);
    survives_damage(&model(&[(3, 1), (2, 1)], 1), use_model);
    let error = serde_json::from_str::<Separable>(r#"{"modes": []}"#).unwrap_err();
    assert!(error.to_string().contains("no modes"));
}

#[test]
fn damaged_fits_do_not_panic() {
    let smaller = small_fit(&[0, 0, 0]);
    let larger = small_fit(&[3, 0, 2]);
    survives_damage(&small_fit(&[1, 0, 2]), |fit| {
        assert_eq!(fit.validate().is_ok(), fit.to_frame().is_ok());
        fit.messages();
        let mut tests = fit.mode_tests.clone();
        tests.extend(smaller.test_against(fit));
        tests.extend(fit.test_against(&larger));
        for test in tests {
            assert!(!test.p_value().is_some_and(f64::is_nan));
            assert!(!test.critical_value(0.05).is_nan());
            test.messages();
        }
    });
    let search = RankSearch::new(MaximumLikelihood::new(&[])).max_rank(1);
    survives_damage(&search.run(&small_array()).unwrap(), |path| {
        path.to_frame().ok();
        path.messages();
    });
}

#[test]
fn damaged_imputations_do_not_panic() {
    let array = small_panel();
    survives_damage(&small_posterior(), |posterior| {
        assert_eq!(posterior.validate().is_ok(), posterior.to_frame().is_ok());
        posterior.to_rates_frame(&array).ok();
        posterior.messages();
    });
    let sampler = Sampler::new(&[1, 0, 2]).sweeps(8).burn_in(0);
    let errors = CrossValidation::new(2).sampler(&small_array(), &sampler);
    survives_damage(&errors.unwrap(), |errors| {
        errors.to_frame().ok();
        errors.messages();
    });
}

#[test]
fn damaged_diagnostics_do_not_panic() {
    let mut correlations = ModeCorrelations::new(&small_array(), 0).unwrap();
    survives_damage(&correlations, |correlations| {
        for lag in [0, 1, 5, usize::MAX] {
            correlations.at_lag(lag);
        }
        correlations.messages();
    });
    assert!(!correlations.has_warning());
    correlations.matrix[[1, 0]] = f64::NAN;
    assert!(correlations.has_warning() && correlations.at_lag(1).is_none());

    let gompertz: Vec<f64> = (0..9).map(|x| -9.0 + 0.09 * f64::from(x)).collect();
    let mut curve = HeligmanPollard::fit(&ages(30, 9), &gompertz).unwrap();
    curve.converged = true;
    curve.parameters = [0.002, 0.02, 0.11, 0.001, 9.0, 22.0, 6e-5, 1.095];
    assert!(!curve.has_warning());
    survives_damage(&curve, |curve| {
        assert!(!curve.log_rate(30.0).is_nan() || curve.has_warning());
    });
    curve.converged = false;
    assert!(curve.has_warning());
}

#[test]
fn changed_fields_are_errors() {
    let smaller = small_fit(&[0, 0, 0]);
    let mut fit = small_fit(&[1, 0, 2]);
    fit.log_likelihood = f64::NAN;
    fails(smaller.test_against(&fit), &["log-likelihood holds NaN"]);
    let mut fit = smaller;
    fit.mode_tests[0].statistic = Some(f64::NAN);
    assert_eq!(fit.mode_tests[0].p_value(), None);
    fails(fit.to_frame(), &["statistic is NaN"]);

    let mut posterior = small_posterior();
    posterior.lower.fill(f64::NAN);
    fails(posterior.to_frame(), &["lower bound holds NaN"]);
    let mut posterior = small_posterior();
    posterior.missing[0][0] = 3;
    fails(posterior.to_rates_frame(&small_panel()), &["outside"]);

    let mean = LinearMean::additive(&[5, 8, 2], &Array2::ones((2, 1))).unwrap();
    let errors = CrossValidation::new(2).least_squares(&small_array(), &mean);
    let mut errors = errors.unwrap();
    errors.errors[0] = f64::NAN;
    fails(errors.to_frame(), &["errors holds NaN"]);
}

#[test]
fn an_array_whose_labels_do_not_match_is_refused() {
    let mut array = small_panel();
    array.ages.pop();
    fails(Sampler::new(&[0; 4]).impute(&array), &["shape"]);
    fails(LinearMean::piecewise_polynomial(&array), &["shape"]);
    fails(HeligmanPollard::fit_curves(&array), &["shape"]);
    fails(small_posterior().to_rates_frame(&array), &["shape"]);
}
