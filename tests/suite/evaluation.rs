use crate::common::*;
use graunt::prelude::*;
use std::sync::{Arc, Mutex};

/// Keeps every forecast that a backtest makes.
struct Spy(Box<dyn Forecaster>, Arc<Mutex<Vec<Forecast>>>);

impl Forecaster for Spy {
    fn name(&self) -> String {
        self.0.name()
    }

    fn forecast(&self, data: &Mortality, outlook: Outlook) -> graunt::Result<Forecast> {
        self.0
            .forecast(data, outlook)
            .inspect(|forecast| self.1.lock().unwrap().push(forecast.clone()))
    }
}

#[test]
fn changing_the_held_out_years_moves_no_forecast() {
    let forecasts = |factor: f64| {
        let group = [Sex::Female, Sex::Male].map(|sex| {
            let table = denmark(sex).select_ages(1, 25).unwrap();
            let (mut deaths, mut exposure) = (
                table.deaths().unwrap().clone(),
                table.exposure().unwrap().clone(),
            );
            // A zero in the last training year would be filled from the future, if that leaked.
            deaths[[3, 35]] = 0.0;
            deaths
                .slice_mut(s![.., 36..])
                .mapv_inplace(|d| factor * (d + 1.0));
            exposure
                .slice_mut(s![.., 36..])
                .mapv_inplace(|e| e / factor);
            Mortality::from_counts(
                "DNK",
                sex,
                table.ages().to_vec(),
                table.periods().to_vec(),
                deaths,
                exposure,
            )
            .unwrap()
        });
        let seen = Arc::new(Mutex::new(Vec::new()));
        let backtest = crate::forecasters::everyone(&group)
            .into_iter()
            .fold(Backtest::new(3).horizon(3), |backtest, model| {
                backtest.model(Spy(model, seen.clone()))
            });
        backtest.run(&group[..1]).unwrap();
        let mut seen: Vec<Forecast> = seen.lock().unwrap().clone();
        seen.sort_by_key(|forecast| forecast.model.clone());
        seen.into_iter()
            .partition::<Vec<_>, _>(|forecast| forecast.periods[0].start == 2010)
    };
    let ((first, later), (first_again, later_again)) = (forecasts(1.0), forecasts(2.0));
    assert!(first.len() >= 11 && first == first_again);
    assert!(later != later_again);
}

/// Forecasts 0.2 within (0.1, 0.3), and fails when it has four years.
struct Fixed;

impl Forecaster for Fixed {
    fn name(&self) -> String {
        "fixed".into()
    }

    fn forecast(&self, data: &Mortality, outlook: Outlook) -> graunt::Result<Forecast> {
        if data.periods().len() == 4 {
            return Err(graunt::Error::data("here", "it broke", "Mend it"));
        }
        let [rates, lower, upper] =
            [0.2, 0.1, 0.3].map(|rate| Array2::from_elem((2, outlook.horizon), rate));
        Forecast::new("fixed", data, outlook, rates, lower, upper)
    }
}

#[test]
fn scores_match_a_hand_calculation_and_a_failure_stops_nothing() {
    let table = from_rates(array![
        [0.2, 0.3, 0.2, 0.25, 0.9, 0.4],
        [0.2, 0.1, 0.2, 0.05, 0.9, f64::NAN]
    ]);
    let results = Backtest::new(3)
        .horizon(2)
        .model(Fixed)
        .run(&[table])
        .unwrap();
    assert_eq!(results.models(), ["fixed", "no-change", "lee-carter"]);
    let outcome = &results.outcomes[0];
    assert_eq!(
        (
            outcome.failed(1),
            outcome.failures[0].origin.start,
            outcome.at(1).cells(),
            outcome.at(2).cells()
        ),
        (1, 1983, 3, 2)
    );
    let scores = [
        Measure::Mafe,
        Measure::Rmsfe,
        Measure::IntervalScore,
        Measure::CoverageDeviance,
        Measure::LogError,
    ]
    .map(|m| outcome.at(1).get(m).unwrap());
    all_close(
        &scores,
        &[
            0.4 / 3.0,
            f64::sqrt(0.065 / 3.0),
            0.2 + 1.5 / 3.0,
            0.8 - 1.0 / 3.0,
            10_f64.ln() / 3.0,
        ],
        1e-12,
    );
    close(
        results.by_age("fixed", 1).unwrap()[1]
            .get(Measure::Mafe)
            .unwrap(),
        0.15,
        1e-12,
    );
    fails(
        Backtest::new(40).run(&[denmark(Sex::Male)]),
        &["39 period", "needs 43"],
    );
}

#[test]
fn the_paired_test_matches_students_sleep_data() {
    let test = PairedTest::new(
        &[0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0],
        &[1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4],
    )
    .unwrap();
    all_close(
        &[test.mean_difference, test.p_value, test.wins as f64],
        &[-1.58, 0.002833, 9.0],
        1e-6,
    );
    fails(PairedTest::new(&[1.0], &[2.0]), &["two or more"]);
}

#[test]
fn quality_finds_what_was_planted() {
    let mut rates = Array2::from_shape_fn((3, 20), |(x, t)| {
        0.01 * (x + 1) as f64 * 0.99_f64.powi(t as i32)
    });
    rates[[1, 12]] *= 10.0;
    rates[[2, 15]] = 0.0;
    rates.column_mut(4).fill(f64::NAN);
    let quality = Quality::of(&from_rates(rates));
    assert_eq!(
        (
            quality.zeros,
            quality.missing,
            quality.gaps,
            quality.latest_run,
            quality.safe_top_age
        ),
        (1, 3, vec![Period::year(1984)], Some((1985, 1999)), Some(61))
    );
    assert_eq!(
        quality
            .outliers
            .iter()
            .map(|cell| (cell.age.start, cell.period.start))
            .collect::<Vec<_>>(),
        [(61, 1992)]
    );
}
