use crate::common::*;
use crate::damage::survives_damage;
use graunt::ndarray_linalg::{DeterminantC, SolveC};
use graunt::numeric::{Stream, standard_normals};
use graunt::prelude::*;
use graunt::series::SeriesForecast;
use proptest::prelude::*;
use serde::{Serialize, de::DeserializeOwned};
use std::f64::consts::TAU;

/// An ARMA(1, 1) series with φ = 0.6, θ = 0.3 and a mean of 5.
fn arma(length: usize, seed: u64) -> Vec<f64> {
    let shocks = standard_normals(1, length + 1, seed);
    let mut series = Vec::new();
    let mut last = 0.0;
    for t in 0..length {
        last = 0.6 * last + shocks[[0, t + 1]] + 0.3 * shocks[[0, t]];
        series.push(last + 5.0);
    }
    series
}

/// The weights of a fit's infinite moving average, far enough for the rest to vanish.
fn shock_weights(fit: &ArimaFit) -> Vec<f64> {
    let mut psi = vec![1.0];
    for lag in 1..5000 {
        let mut weight = fit.ma.get(lag - 1).copied().unwrap_or(0.0);
        for (phi, earlier) in fit.ar.iter().zip(psi.iter().rev()) {
            weight += phi * earlier;
        }
        psi.push(weight);
    }
    psi
}

#[test]
fn likelihood_and_forecast_match_the_dense_normal_law() {
    const N: usize = 40;
    let series = arma(N, 1);
    for (p, q) in [(1, 1), (2, 0), (0, 3), (3, 1)] {
        let fit = Arima::new(p, 0, q).fit(&series).unwrap();
        let mean = fit.constant.unwrap();
        let psi = shock_weights(&fit);
        let gamma = |lag: usize| psi.iter().zip(&psi[lag..]).map(|(a, b)| a * b).sum::<f64>();
        let covariance = Array2::from_shape_fn((N, N), |(i, j)| gamma(i.abs_diff(j)));
        let centred = Array1::from(series.clone()) - mean;
        let weights = covariance.solvec(&centred).unwrap();

        let variance = centred.dot(&weights) / N as f64;
        let deviance = N as f64 * ((TAU * variance).ln() + 1.0) + covariance.ln_detc().unwrap();
        close(fit.log_likelihood.unwrap(), -0.5 * deviance, 1e-8);

        let four_ahead: f64 = (0..N).map(|t| gamma(N + 3 - t) * weights[t]).sum();
        close(fit.forecast(4).unwrap().mean[3], mean + four_ahead, 1e-8);
    }
}

#[test]
fn a_long_series_gives_back_its_model() {
    let fit = Arima::new(1, 0, 1).fit(&arma(5000, 2)).unwrap();
    let estimates = [fit.ar[0], fit.ma[0], fit.variance];
    all_close(&estimates, &[0.6, 0.3, 1.0], 0.06);

    let mut walk = Vec::new();
    let mut level = 0.0;
    for shock in standard_normals(1, 200, 3) {
        level += 0.5 + shock;
        walk.push(level);
    }
    let (_, differences, _) = AutoArima::new().fit(&walk).unwrap().order();
    assert_eq!(differences, 1);
}

#[track_caller]
fn has_moments(paths: &Array2<f64>, forecast: SeriesForecast) {
    all_close(&paths.mean_axis(Axis(0)).unwrap(), &forecast.mean, 0.05);
    for ratio in paths.var_axis(Axis(0), 1.0) / Array1::from(forecast.variance) {
        close(ratio, 1.0, 0.04);
    }
}

#[test]
fn simulated_paths_have_the_forecasts_moments() {
    let fit = Arima::new(1, 1, 1).fit(&arma(60, 4)).unwrap();
    let paths = fit.simulate(6, 20_000, 1).unwrap();
    has_moments(&paths, fit.forecast(6).unwrap());
    assert_eq!(paths.row(7).to_vec(), fit.path(6, &mut Stream::new(1, 7)));

    // The series is short, so that the drift's error matters.
    let walk = RandomWalk::fit(&[0.0, 0.4, 0.5, 1.1, 1.2]).unwrap();
    let mut paths = Array2::zeros((20_000, 6));
    for (i, mut row) in paths.rows_mut().into_iter().enumerate() {
        row.assign(&Array1::from(walk.path(6, &mut Stream::new(1, i))));
    }
    has_moments(&paths, walk.forecast(6).unwrap());
}

#[test]
fn draws_of_any_size_are_safe() {
    let series = arma(20, 4);
    let fit = Arima::new(1, 1, 1).fit(&series).unwrap();
    let walk = RandomWalk::fit(&series).unwrap();
    let mut stream = Stream::new(1, 0);
    for (horizon, length) in [(0, 0), (1, 1), (2000, 2000), (10_001, 0), (usize::MAX, 0)] {
        assert_eq!(fit.path(horizon, &mut stream).len(), length);
        assert_eq!(walk.path(horizon, &mut stream).len(), length);
    }
    assert!(fit.errors(0).is_empty() && fit.errors(usize::MAX).is_empty());

    assert_eq!(Stream::new(5, 0).normals(2, 3), standard_normals(2, 3, 5));
    assert_eq!(stream.normals(3, 0).dim(), (3, 0));
    assert_eq!(stream.normals(usize::MAX, 0).dim(), (0, 0));
    assert_eq!(stream.normals(1 << 20, 1 << 20).dim(), (0, 0));
}

#[test]
fn a_random_walks_errors_and_variance_are_the_textbook_ones() {
    let series = [0.0, 1.0, 3.0, 2.0, 6.0, 5.0];
    let errors = Arima::new(0, 1, 0).fit(&series).unwrap().errors(2);
    all_close(&errors, &[1.0, -1.0, 1.0, 1.0], 1e-6);
    let forecast = RandomWalk::fit(&series).unwrap().forecast(3).unwrap();
    close(forecast.variance[2], 4.5 * (3.0 + 9.0 / 5.0), 1e-12);
}

#[test]
fn degenerate_series_get_a_plain_fit_or_an_error() {
    let auto = AutoArima::new();
    let ahead = |series: &[f64]| auto.fit(series).unwrap().forecast(2).unwrap();
    let constant = ahead(&[4.0; 20]);
    assert_eq!(constant.mean, [4.0; 2]);
    assert_eq!(constant.variance, [0.0; 2]);
    let line: Vec<f64> = (0..20).map(f64::from).collect();
    all_close(&ahead(&line).mean, &[20.0, 21.0], 1e-9);
    all_close(&ahead(&[1.0, 3.0]).mean, &[2.0; 2], 1e-6);
    fails(auto.fit(&[1.0]), &["1 values"]);
    fails(auto.fit(&[1.0, f64::NAN, 2.0]), &["value 2"]);
    fails(auto.fit(&[1.0, 2.0, f64::INFINITY]), &["value 3"]);
}

#[test]
fn a_fit_that_did_not_converge_has_a_warning() {
    let series = arma(30, 5);
    assert!(RandomWalk::fit(&series).unwrap().messages().is_empty());
    let mut fit = Arima::new(1, 0, 1).fit(&series).unwrap();
    assert!(fit.messages().is_empty());
    fit.converged = false;
    assert!(fit.has_warning() && fit.forecast(1).is_ok());
    let messages = fit.messages();
    assert!(messages[0].text().contains("(1, 0, 1) fit didn't converge"));
}

#[track_caller]
fn read_and_write_back<T: Serialize + DeserializeOwned>(json: &str) -> T {
    let value: T = serde_json::from_str(json).unwrap();
    assert_eq!(serde_json::to_string(&value).unwrap(), json);
    value
}

#[test]
fn the_first_releases_stored_forms_keep_their_meaning() {
    let walk: RandomWalk =
        read_and_write_back(r#"{"drift":-1.0,"variance":1.0,"last":6.0,"steps":3}"#);
    assert_eq!(walk.forecast(2).unwrap().mean, [5.0, 4.0]);

    let fit: ArimaFit = read_and_write_back(concat!(
        r#"{"ar":[0.5],"ma":[],"constant":1.0,"variance":2.0,"log_likelihood":-3.0,"aicc":null,"#,
        r#""converged":true,"series":[0.0,1.0,1.0,4.0],"differences":1,"#,
        r#""states":[[0.0],[-0.5],[1.0]]}"#,
    ));
    let forecast = fit.forecast(2).unwrap();
    assert_eq!(forecast.mean, [6.0, 7.5]);
    assert_eq!(forecast.variance, [2.0, 6.5]);

    let smoother: Smoother = read_and_write_back(r#"{"loss":"Absolute","rising_from":70}"#);
    assert_eq!(
        smoother,
        Smoother::new().loss(Loss::Absolute).rising_from(70)
    );
}

#[track_caller]
fn all_finite<'a>(values: impl IntoIterator<Item = &'a f64>) {
    assert!(values.into_iter().all(|value| value.is_finite()));
}

#[track_caller]
fn has_finite_interval(forecast: &SeriesForecast) {
    let (lower, upper) = forecast.interval(80.0).unwrap();
    all_finite(lower.iter().chain(&upper));
}

#[test]
fn whatever_deserialises_gives_finite_numbers() {
    let series = arma(12, 6);
    let fits = [
        Arima::new(2, 0, 1).fit(&series),
        Arima::new(1, 2, 1).fit(&series),
        Arima::new(0, 1, 0).fit(&[1.0, 2.0, 3.0]),
    ];
    for fit in fits {
        survives_damage(&fit.unwrap(), |fit| {
            has_finite_interval(&fit.forecast(20).unwrap());
            all_finite(&fit.simulate(20, 2, 1).unwrap());
            all_finite(fit.errors(1).iter().chain(&fit.errors(7)));
            assert_eq!(fit.has_warning(), !fit.converged);
        });
    }

    let walk = RandomWalk::fit(&series).unwrap();
    survives_damage(&walk, |walk| {
        has_finite_interval(&walk.forecast(20).unwrap());
        all_finite(&walk.path(20, &mut Stream::new(1, 0)));
        assert!(!walk.has_warning());
    });
    survives_damage(&walk.forecast(3).unwrap(), |forecast| {
        if forecast.interval(80.0).is_ok() {
            has_finite_interval(forecast);
        }
    });

    let table = from_rates(Array2::from_shape_fn((8, 1), |(age, _)| {
        series[age] / 100.0
    }));
    for loss in [Loss::Squares, Loss::Absolute] {
        survives_damage(&Smoother::new().loss(loss), |smoother| {
            all_finite(smoother.smooth(&table).unwrap().rates());
        });
    }
}

/// A change to a value's public fields, and a part of the error that it should lead to.
type Change<T> = (fn(&mut T), &'static str);

#[test]
fn a_damaged_arima_fit_says_so() {
    let changes: [Change<ArimaFit>; 8] = [
        (|fit| fit.ar[0] = f64::NAN, "autoregression holds NaN"),
        (|fit| fit.ar[0] = 2.0, "not stationary"),
        (|fit| fit.ar = vec![0.0; 9], "orders"),
        (|fit| fit.ma.push(0.1), "orders"),
        (|fit| fit.ma[0] = 1e300, "moving average"),
        (|fit| fit.constant = Some(f64::INFINITY), "constant"),
        (|fit| fit.variance = f64::NAN, "variance holds NaN"),
        (|fit| fit.variance = -1.0, "negative"),
    ];
    for (change, problem) in changes {
        let mut fit = Arima::new(1, 1, 1).fit(&arma(20, 7)).unwrap();
        change(&mut fit);
        fails(fit.forecast(3), &["the ARIMA fit", problem]);
        fails(fit.simulate(3, 2, 1), &[problem]);
        assert!(fit.path(3, &mut Stream::new(1, 0)).is_empty());
        assert!(fit.errors(1).is_empty() && fit.has_warning());
    }
}

#[test]
fn a_damaged_walk_or_forecast_says_so() {
    let sound = RandomWalk::fit(&arma(20, 7)).unwrap();
    let changes: [Change<RandomWalk>; 3] = [
        (|walk| walk.drift = f64::NAN, "drift holds NaN"),
        (|walk| walk.variance = f64::MAX, "variance"),
        (|walk| walk.variance = -1.0, "negative"),
    ];
    for (change, problem) in changes {
        let mut walk = sound.clone();
        change(&mut walk);
        fails(walk.forecast(3), &["the random walk", problem]);
        assert!(walk.path(3, &mut Stream::new(1, 0)).is_empty() && walk.has_warning());
    }

    let changes: [Change<SeriesForecast>; 3] = [
        (|forecast| forecast.mean[0] = f64::NAN, "mean holds NaN"),
        (|forecast| forecast.mean.clear(), "shape"),
        (|forecast| forecast.variance[1] = -1.0, "negative"),
    ];
    for (change, problem) in changes {
        let mut forecast = sound.forecast(3).unwrap();
        change(&mut forecast);
        fails(forecast.interval(80.0), &[problem]);
    }
}

#[test]
fn the_smoothers_remedy_for_thin_periods_works() {
    // Each year has deaths at only half the ages.
    let deaths = Array2::from_shape_fn((8, 2), |(age, year)| ((age + year) % 2 * 5) as f64);
    let thin = from_counts(deaths, Array2::from_elem((8, 2), 100.0));
    let smoother = Smoother::new();
    fails(smoother.smooth(&thin), &["4 age(s)", "--pool-years"]);
    assert!(smoother.smooth(&thin.pool_periods(2).unwrap()).is_ok());
}

proptest! {
    #![proptest_config(seeded(300))]
    #[test]
    fn any_finite_series_gets_a_finite_forecast(
        digits in prop::collection::vec(-2..3_i32, 2..25),
        power in -30..30_i32,
    ) {
        let scale = 10_f64.powi(power);
        let series: Vec<f64> = digits.iter().map(|&digit| f64::from(digit) * scale).collect();
        let fit = AutoArima::new().fit(&series).unwrap();
        has_finite_interval(&fit.forecast(10).unwrap());
        all_finite(&fit.errors(1));
    }
}
