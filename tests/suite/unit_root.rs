use crate::common::*;
use crate::damage::survives_damage;
use graunt::numeric::standard_normals;
use graunt::prelude::*;
use graunt::write::Stored;
use proptest::prelude::*;

fn process(ages: usize) -> Process {
    Process::new(
        Array1::linspace(-0.03, -0.01, ages),
        Array1::from_elem(ages, 0.02),
        Array1::from_elem(ages, 0.01),
    )
    .unwrap()
}

fn estimates(logs: &Array2<f64>) -> Array1<f64> {
    let test = UnitRoot::new().test_log_rates(logs).unwrap();
    array![test.phi1, test.phi_sum, test.statistic]
}

/// A test of two ages, with no warning.
fn small_test() -> UnitRootTest {
    let logs = process(2).simulate(40, 1).unwrap();
    UnitRoot::new().bootstrap(9).test_log_rates(&logs).unwrap()
}

proptest! {
    #![proptest_config(seeded(48))]
    #[test]
    fn the_invariant_form_ignores_levels_and_the_order_of_ages(
        seed: u64,
        order in Just((0..11).collect::<Vec<usize>>()).prop_shuffle(),
        shifts in prop::collection::vec(-10.0..10.0_f64, 11),
    ) {
        let logs = process(11).simulate(40, seed).unwrap();
        let shifted = &logs + &Array1::from(shifts).insert_axis(Axis(1));
        let shuffled = logs.select(Axis(0), &order);
        for changed in [shifted, shuffled] {
            all_close(&(estimates(&changed) / estimates(&logs)), &[1.0; 3], 1e-7);
        }
    }
}

#[test]
fn the_statistic_is_chi_squared_in_long_series_and_has_power() {
    let rate = |form: Form, process: Process| {
        let study = Study::new().years(500).replications(2000).form(form);
        study.run(&process).unwrap().rate(0.05)
    };
    close(rate(Form::Invariant, process(5)), 0.05, 0.02);
    close(rate(Form::Published, process(5)), 0.05, 0.02);
    assert!(rate(Form::Invariant, process(5).coefficients(0.9, 0.05)) > 0.95);
    let real_levels = process(5).starting_at(Array1::from_elem(5, -5.0)).unwrap();
    assert!(rate(Form::Published, real_levels) > 0.9);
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
    let first = (-0.3 * signal - 1.0) / (signal + 2.0);
    let second = 0.09 * signal / (signal + 2.0);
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
    for test in tests {
        assert!(test.statistic.is_finite());
        assert_eq!(test.has_warning(), test.warning.is_some());
        assert_eq!(test.has_warning(), test.p_value.is_none());
        assert_eq!(test.has_warning(), test.bootstrap_p_value.is_none());
        if let Some(line) = &test.warning {
            let message = &test.messages()[0];
            assert_eq!(&message.to_string(), line);
            assert!(message.remedy().unwrap().starts_with("Use more years"));
        }
    }
}

#[test]
fn what_is_made_from_a_test_repeats_the_notes_of_its_data() {
    let mut rates = process(3).simulate(40, 1).unwrap().exp();
    rates[[1, 4]] = 0.0;
    let options = UnitRoot::new().zeros(Zeros::NearestYears);
    let test = options.test(&from_rates(rates)).unwrap();
    let note = test.messages()[0].clone();
    assert!(!note.is_warning() && note.text().contains("replaced"));
    assert_eq!(test.notes, [note.to_string()]);

    let study = Study::new().replications(5);
    let rejections = study.run(&Process::from_test(&test).unwrap()).unwrap();
    assert_eq!(rejections.messages()[0], note);

    let no_drift = options.without_drift(&test).unwrap();
    assert_eq!(no_drift.messages(), [note]);
    let printed = serde_json::to_value(&no_drift).unwrap();
    assert_eq!(printed.as_object().unwrap().len(), 3);
    assert_eq!(no_drift, serde_json::from_value(printed).unwrap());
}

#[test]
fn a_study_says_how_many_series_were_flagged() {
    let study = Study::new().years(500).replications(20);
    let mut rejections = study.run(&process(2)).unwrap();
    assert!(rejections.messages().is_empty());
    rejections.flagged = 1;
    assert!(rejections.messages()[0].text().contains("1 of 20 series"));
    assert!(!rejections.has_warning());
    let explosive = study.run(&process(2).coefficients(9.0, 0.0)).unwrap();
    assert!(explosive.has_warning());
}

#[test]
fn damaged_results_do_not_panic() {
    let test = small_test();
    survives_damage(&test, |test| {
        assert_eq!(test.validate().is_ok(), test.to_frame().is_ok());
        test.messages();
        if let Ok(process) = Process::from_test(test) {
            process.simulate(10, 1).ok();
        }
        if let Ok(no_drift) = UnitRoot::new().without_drift(test) {
            assert!((0.0..=1.0).contains(&no_drift.p_value));
        }
    });
    survives_damage(&UnitRoot::new().without_drift(&test).unwrap(), |test| {
        test.messages();
    });
    let rejections = Study::new().replications(3).run(&process(2)).unwrap();
    survives_damage(&rejections, |rejections| {
        assert!((0.0..=1.0).contains(&rejections.rate(0.05)));
        rejections.messages();
    });
}

#[test]
fn changed_fields_are_errors_or_warnings() {
    type Change = fn(&mut UnitRootTest);
    let changes: [(Change, &str); 4] = [
        (|test| test.years = 2, "too few years"),
        (|test| test.phi1 = f64::NAN, "phi1 holds NaN"),
        (|test| test.sigma_noise = Array2::eye(3), "sigma_noise"),
        (|test| test.p_value = Some(f64::NAN), "p-value"),
    ];
    for (change, problem) in changes {
        let mut test = small_test();
        change(&mut test);
        fails(test.to_frame(), &[problem]);
        fails(Process::from_test(&test), &[problem]);
        fails(UnitRoot::new().without_drift(&test), &[problem]);
    }

    let mut no_drift = UnitRoot::new().without_drift(&small_test()).unwrap();
    assert!(!no_drift.has_warning());
    no_drift.p_value = f64::NAN;
    assert!(no_drift.has_warning());

    let mut rejections = Study::new().replications(3).run(&process(2)).unwrap();
    rejections.replications = 0;
    assert!(rejections.has_warning());
    assert_eq!(rejections.rate(2.0), 1.0);
}
