use crate::common::*;
use graunt::numeric::standard_normals;
use graunt::prelude::*;
use proptest::prelude::*;

fn process(ages: usize) -> Process {
    Process::new(
        Array1::linspace(-0.03, -0.01, ages),
        Array1::from_elem(ages, 0.02),
        Array1::from_elem(ages, 0.01),
    )
    .unwrap()
}

proptest! {
    #![proptest_config(seeded(48))]
    #[test]
    fn the_invariant_form_ignores_levels_and_the_order_of_ages(seed: u64, order in Just((0..11).collect::<Vec<usize>>()).prop_shuffle(), shifts in prop::collection::vec(-10.0..10.0_f64, 11)) {
        let logs = process(11).simulate(40, seed).unwrap();
        let summary = |logs: &Array2<f64>| UnitRoot::new().test_log_rates(logs).map(|t| array![t.phi1, t.phi_sum, t.statistic]).unwrap();
        for changed in [&logs + &Array1::from(shifts).insert_axis(Axis(1)), logs.select(Axis(0), &order)] {
            all_close(&(summary(&changed) / summary(&logs)), &[1.0; 3], 1e-7);
        }
    }
}

#[test]
fn the_statistic_is_chi_squared_in_long_series_and_has_power() {
    let study = Study::new().years(500).replications(2000);
    for form in [Form::Invariant, Form::Published] {
        close(
            study
                .clone()
                .form(form)
                .run(&process(5))
                .unwrap()
                .rate(0.05),
            0.05,
            0.02,
        );
    }
    assert!(
        study
            .run(&process(5).coefficients(0.9, 0.05))
            .unwrap()
            .rate(0.05)
            > 0.95
    );
    let real_levels = process(5).starting_at(Array1::from_elem(5, -5.0)).unwrap();
    assert!(
        study
            .form(Form::Published)
            .run(&real_levels)
            .unwrap()
            .rate(0.05)
            > 0.9
    );
}

#[test]
fn least_squares_is_biased_and_the_first_correction_is_blind() {
    let study = Study::new()
        .years(1000)
        .replications(200)
        .run(&process(5).coefficients(0.7, 0.3))
        .unwrap();
    let mean = |i: usize| study.phi1.iter().map(|three| three[i]).sum::<f64>() / 200.0;
    // The limits are 1 + ρ₁, 1 and 1 - ρ₂, in the autocorrelations of the differences.
    let signal = 4.0 / (1.0 - 0.09);
    let (first, second) = (
        (-0.3 * signal - 1.0) / (signal + 2.0),
        0.09 * signal / (signal + 2.0),
    );
    all_close(
        &[0, 1, 2].map(mean),
        &[1.0 + first, 1.0, 1.0 - second],
        0.01,
    );
}

#[test]
fn simulated_differences_have_the_models_moments() {
    let logs = process(2).simulate(50_000, 1).unwrap();
    let steps: Array1<f64> = &logs.slice(s![0, 1..]) - &logs.slice(s![0, ..-1]) + 0.03;
    all_close(
        &[
            steps.dot(&steps) / 5.0,
            steps.slice(s![1..]).dot(&steps.slice(s![..-1])) / 5.0,
        ],
        &[4.0 + 2.0, -1.0],
        0.15,
    );
}

#[test]
fn results_do_not_depend_on_threads() {
    let logs = process(9).simulate(50, 1).unwrap();
    let run = || {
        (
            Study::new().replications(500).run(&process(9)).unwrap(),
            UnitRoot::new()
                .bootstrap(199)
                .test_log_rates(&logs)
                .unwrap(),
        )
    };
    assert_eq!(on_threads(1, run), on_threads(3, run));
}

#[test]
fn bad_series_get_an_error_or_a_flag() {
    let test = |logs: Array2<f64>| UnitRoot::new().bootstrap(19).test_log_rates(&logs);
    fails(test(Array2::ones((3, 5))), &["5 years", "10 years"]);
    for form in [Form::Invariant, Form::Published] {
        fails(
            UnitRoot::new()
                .form(form)
                .test_log_rates(&Array2::from_elem((3, 30), -4.2)),
            &["constant"],
        );
    }
    fails(
        test(Array2::from_shape_fn((3, 30), |(x, t)| {
            x as f64 - 0.02 * t as f64
        })),
        &["exact trend"],
    );
    let mut rates = process(3).simulate(30, 1).unwrap().exp();
    rates[[1, 4]] = f64::NAN;
    fails(
        UnitRoot::new().test(&from_rates(rates)),
        &["age 61 in 1984"],
    );
    // Pure noise about a trend has no lasting variance, so the estimate of it is often negative.
    let trend = Array1::linspace(0.0, -1.0, 30);
    let tests: Vec<_> = (0..40)
        .map(|seed| test(standard_normals(4, 30, seed) * 0.01 + &trend).unwrap())
        .collect();
    assert!(tests.iter().any(|test| test.warning.is_some()));
    assert!(tests.iter().all(|t| t.statistic.is_finite()
        && t.warning.is_some() == t.p_value.is_none()
        && t.warning.is_some() == t.bootstrap_p_value.is_none()));
}
