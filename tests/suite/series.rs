use crate::common::*;
use graunt::ndarray_linalg::{DeterminantC, SolveC};
use graunt::numeric::standard_normals;
use graunt::prelude::*;
use proptest::prelude::*;

fn arma(length: usize, seed: u64) -> Vec<f64> {
    let shocks = standard_normals(1, length + 1, seed);
    let mut last = 0.0;
    let step = |t| {
        last = 0.6 * last + shocks[[0, t + 1]] + 0.3 * shocks[[0, t]];
        last + 5.0
    };
    (0..length).map(step).collect()
}

#[test]
fn likelihood_and_forecast_match_the_dense_normal_law() {
    const N: usize = 40;
    let series = arma(N, 1);
    for (p, q) in [(1, 1), (2, 0), (0, 3), (3, 1)] {
        let fit = Arima::new(p, 0, q).fit(&series).unwrap();
        let mut psi = vec![1.0];
        for j in 1..5000 {
            psi.push(
                fit.ma.get(j - 1).unwrap_or(&0.0)
                    + fit
                        .ar
                        .iter()
                        .zip(psi.iter().rev())
                        .map(|(a, b)| a * b)
                        .sum::<f64>(),
            );
        }
        let gamma = |lag: usize| psi.iter().zip(&psi[lag..]).map(|(a, b)| a * b).sum::<f64>();
        let covariance = Array2::from_shape_fn((N, N), |(i, j)| gamma(i.abs_diff(j)));
        let centred = Array1::from(series.clone()) - fit.constant.unwrap();
        let weights = covariance.solvec(&centred).unwrap();
        let dense = -0.5
            * (N as f64 * ((std::f64::consts::TAU * centred.dot(&weights) / N as f64).ln() + 1.0)
                + covariance.ln_detc().unwrap());
        close(fit.log_likelihood.unwrap(), dense, 1e-8);
        close(
            fit.forecast(4).unwrap().mean[3],
            fit.constant.unwrap() + (0..N).map(|t| gamma(N + 3 - t) * weights[t]).sum::<f64>(),
            1e-8,
        );
    }
}

#[test]
fn a_long_series_gives_back_its_model() {
    let fit = Arima::new(1, 0, 1).fit(&arma(5000, 2)).unwrap();
    all_close(
        &[fit.ar[0], fit.ma[0], fit.variance],
        &[0.6, 0.3, 1.0],
        0.06,
    );
    let walk: Vec<f64> = standard_normals(1, 200, 3)
        .iter()
        .scan(0.0, |level, shock| {
            Some(*level + 0.5 + shock).inspect(|next| *level = *next)
        })
        .collect();
    assert_eq!(AutoArima::new().fit(&walk).unwrap().order().1, 1);
}

#[test]
fn simulated_paths_have_the_forecasts_moments() {
    let fit = Arima::new(1, 1, 1).fit(&arma(60, 4)).unwrap();
    let (paths, forecast) = (
        fit.simulate(6, 20_000, 1).unwrap(),
        fit.forecast(6).unwrap(),
    );
    all_close(&paths.mean_axis(Axis(0)).unwrap(), &forecast.mean, 0.05);
    all_close(
        &(paths.var_axis(Axis(0), 1.0) / Array1::from(forecast.variance)),
        &[1.0; 6],
        0.04,
    );
}

#[test]
fn a_random_walks_errors_and_variance_are_the_textbook_ones() {
    let series = [0.0, 1.0, 3.0, 2.0, 6.0, 5.0];
    all_close(
        &Arima::new(0, 1, 0).fit(&series).unwrap().errors(2),
        &[1.0, -1.0, 1.0, 1.0],
        1e-6,
    );
    close(
        RandomWalk::fit(&series)
            .unwrap()
            .forecast(3)
            .unwrap()
            .variance[2],
        4.5 * (3.0 + 9.0 / 5.0),
        1e-12,
    );
}

#[test]
fn degenerate_series_get_a_plain_fit_or_an_error() {
    let ahead = |series: &[f64]| AutoArima::new().fit(series).unwrap().forecast(2).unwrap();
    assert_eq!(
        (ahead(&[4.0; 20]).mean, ahead(&[4.0; 20]).variance),
        (vec![4.0; 2], vec![0.0; 2])
    );
    all_close(
        &ahead(&(0..20).map(f64::from).collect::<Vec<_>>()).mean,
        &[20.0, 21.0],
        1e-9,
    );
    all_close(&ahead(&[1.0, 3.0]).mean, &[2.0; 2], 1e-6);
    fails(AutoArima::new().fit(&[1.0]), &["1 values"]);
    fails(AutoArima::new().fit(&[1.0, f64::NAN, 2.0]), &["value 2"]);
    fails(
        AutoArima::new().fit(&[1.0, 2.0, f64::INFINITY]),
        &["value 3"],
    );
}

proptest! {
    #![proptest_config(seeded(300))]
    #[test]
    fn any_finite_series_gets_a_finite_forecast(series in prop::collection::vec(-2..3_i32, 2..25), power in -30..30_i32) {
        let fit = AutoArima::new().fit(&series.iter().map(|&v| f64::from(v) * 10_f64.powi(power)).collect::<Vec<_>>()).unwrap();
        let forecast = fit.forecast(10).unwrap();
        prop_assert!(forecast.mean.iter().chain(&forecast.variance).chain(&fit.errors(1)).all(|v| v.is_finite()));
    }
}
