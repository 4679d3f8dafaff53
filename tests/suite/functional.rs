use crate::common::*;
use graunt::models::functional::{apply_improvement, improvement_rates};
use graunt::numeric::standard_normals;
use graunt::prelude::*;

fn six() -> impl Iterator<Item = Improvement> {
    [
        Improvement::lee_carter(),
        Improvement::uncentred(),
        Improvement::functional(),
    ]
    .into_iter()
    .flat_map(|model| {
        [Components::Static, Components::Dynamic].map(|kind| model.clone().components(kind))
    })
}

#[test]
fn improvements_invert() {
    let men = denmark(Sex::Male).select_ages(40, 90).unwrap();
    for ((x, t), &z) in improvement_rates(&men).unwrap().indexed_iter() {
        close(
            apply_improvement(men.rates()[[x, t]], z),
            men.rates()[[x, t + 1]],
            1e-14,
        );
    }
}

#[test]
fn the_long_run_variance_of_a_moving_average_is_found() {
    let shocks = standard_normals(4, 1501, 1);
    let series = &shocks.slice(s![.., 1..]) + &(&shocks.slice(s![.., ..-1]) * 0.5);
    close(
        LongRun::estimate(&series, Bandwidth::PlugIn)
            .unwrap()
            .covariance
            .diag()
            .mean()
            .unwrap(),
        2.25,
        0.3,
    );
    all_close(
        LongRun::estimate(&series, Bandwidth::Fixed(1.0))
            .unwrap()
            .covariance
            .diag(),
        &series.var_axis(Axis(1), 0.0),
        1e-10,
    );
}

#[test]
fn steady_improvement_is_continued_exactly() {
    let rate = |x: usize, t: usize| 0.01 * 1.1_f64.powi(x as i32) * 0.98_f64.powi(t as i32);
    for model in six() {
        let forecast = model
            .forecast(
                &from_rates(Array2::from_shape_fn((12, 20), |(x, t)| rate(x, t))),
                Outlook::new(30),
            )
            .unwrap();
        for ((x, h), ours) in forecast.rates.indexed_iter() {
            close(ours / rate(x, 20 + h), 1.0, 1e-4);
        }
    }
}

#[test]
fn noise_does_not_pile_up_over_the_horizon() {
    let noisy = from_rates((standard_normals(20, 60, 1) * 0.1 - 4.0).exp());
    let forecast = Improvement::lee_carter()
        .forecast(&noisy, Outlook::new(9))
        .unwrap();
    let width = (&forecast.upper / &forecast.lower)
        .ln()
        .mean_axis(Axis(0))
        .unwrap();
    // Two years' noise at any horizon. Years resampled singly would triple it by the ninth.
    all_close(&width, &[2.0 * 1.2816 * 0.1 * 2_f64.sqrt(); 9], 0.05);
    assert_eq!(
        Improvement::lee_carter()
            .forecast(&noisy, Outlook::new(1))
            .unwrap()
            .upper
            .column(0),
        forecast.upper.column(0)
    );
}

#[test]
fn wild_improvements_are_clamped_and_counted() {
    let forecast = Improvement::lee_carter()
        .forecast(
            &from_rates((standard_normals(6, 20, 1) * 3.0 - 6.0).exp()),
            Outlook::new(3),
        )
        .unwrap();
    assert!(
        forecast.notes.iter().any(|note| note.contains("clamped"))
            && forecast.lower.iter().all(|&rate| rate > 0.0)
    );
}

#[test]
fn smoothers_keep_the_infant_peak_of_a_small_country() {
    let women = denmark(Sex::Female);
    for loss in [Loss::Squares, Loss::Absolute] {
        let smooth = Smoother::new().loss(loss).smooth(&women).unwrap();
        all_close(
            &(&smooth.rates().row(0) / &women.rates().row(0)),
            &[1.0; 39],
            0.15,
        );
    }
}

#[test]
fn smoothers_find_a_known_curve_and_never_fall_at_old_ages() {
    let truth = Array1::from_shape_fn(41, |x| -4.5 + 0.1 * x as f64 - 0.0005 * (x * x) as f64)
        .insert_axis(Axis(1));
    let noisy = from_rates((standard_normals(41, 30, 1) * 0.1 + &truth).exp());
    let falling = from_rates(Array2::from_shape_fn((41, 1), |(x, _)| {
        (-0.004 * (x as f64 - 25.0).powi(2)).exp()
    }));
    for smoother in [Loss::Squares, Loss::Absolute].map(|loss| Smoother::new().loss(loss)) {
        let error = (smoother.smooth(&noisy).unwrap().log_rates().unwrap() - &truth)
            .pow2()
            .mean()
            .unwrap()
            .sqrt();
        assert!(error < 0.05, "{smoother:?}: {error}");
        let curve = smoother
            .smooth(&falling)
            .unwrap()
            .rates()
            .column(0)
            .to_vec();
        // The best rising curve levels off below the peak of 1; merely clipping the fall would not.
        assert!(curve[5..].is_sorted() && curve[40] < 0.95);
        fails(
            smoother.smooth(&from_rates(Array2::zeros((10, 2)))),
            &["0 age(s) have deaths in 1980"],
        );
    }
}

#[test]
fn a_smoother_that_runs_high_does_not_raise_the_forecast() {
    let women = denmark(Sex::Female);
    assert!(Smoother::new().smooth(&women).unwrap().has_warning());
    let children = [Smoother::new(), Smoother::poisson()].map(|smoother| {
        let model = Improvement::functional().smoother(smoother);
        let fit = model.zeros(Zeros::NearestYears).fit(&women).unwrap();
        assert!(!fit.has_warning());
        let forecast = fit.forecast(Outlook::new(10)).unwrap();
        forecast.rates.slice(s![1..10, ..]).sum()
    });
    assert!(children[0] < 1.05 * children[1]);
}

#[test]
fn barely_determined_poisson_curves_are_a_warning_on_the_forecast() {
    // Only the oldest five ages ever have deaths.
    let deaths = Array2::from_shape_fn((30, 8), |(x, t)| (x / 25 * (1 + (x + t) % 2)) as f64);
    let table = from_counts(deaths, Array2::from_elem((30, 8), 20.0));
    let model = Improvement::functional().zeros(Zeros::HalfDeath);
    let fit = model.smoother(Smoother::poisson()).fit(&table).unwrap();
    let messages = fit.forecast(Outlook::new(1)).unwrap().messages();
    assert!(
        messages
            .iter()
            .any(|message| message.is_warning() && message.text().contains("so few"))
    );
}
