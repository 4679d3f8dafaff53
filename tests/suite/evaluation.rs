use crate::common::*;
use crate::damage::survives_damage;
use graunt::evaluate::Scores;
use graunt::message::Audience;
use graunt::prelude::*;
use graunt::studies::{leng_peng, shang};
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

/// Repeats the last rates, and then changes the forecast as the number of training years says.
struct Tampering(fn(Forecast, usize) -> graunt::Result<Forecast>);

impl Forecaster for Tampering {
    fn name(&self) -> String {
        "tampering".into()
    }

    fn forecast(&self, data: &Mortality, outlook: Outlook) -> graunt::Result<Forecast> {
        let last = data.rates().slice(s![.., -1..]).to_owned();
        let rates = last * Array2::<f64>::ones((1, outlook.horizon));
        let (lower, upper) = (&rates * 0.9, &rates * 1.1);
        let forecast = Forecast::new("tampering", data, outlook, rates, lower, upper)?;
        (self.0)(forecast, data.periods().len())
    }
}

/// Two ages in 1980-1985.
fn six_years() -> Mortality {
    from_rates(array![
        [0.2, 0.3, 0.2, 0.25, 0.3, 0.4],
        [0.2, 0.1, 0.2, 0.05, 0.1, 0.2]
    ])
}

/// The origin 1982 fails, and 1983 and 1984 have warnings.
fn troubled_backtest(table: Mortality) -> BacktestResults {
    let model = Tampering(|forecast, years| {
        if years == 3 {
            return Err(graunt::Error::data("here", "it broke", "Use `pool_top`"));
        }
        let wild = Message::warning(format!("Wild after {years}.")).with_remedy("Use `abridge`.");
        Ok(forecast
            .with_message(Message::note("Assumed."))
            .with_message(wild))
    });
    Backtest::new(3).model(model).run(&[table]).unwrap()
}

#[test]
fn a_backtest_sums_up_its_failures_and_warnings() {
    let table = six_years().with_message(Message::warning("A census is missing."));
    let saved = serde_json::to_value(troubled_backtest(table)).unwrap();
    let mut results: BacktestResults = serde_json::from_value(saved).unwrap();
    let messages = results.messages();
    assert!(messages.iter().all(Message::is_warning));
    let worded: Vec<String> = messages
        .iter()
        .map(|message| message.worded_for(Audience::Command))
        .collect();
    assert_eq!(
        worded,
        [
            "A census is missing.",
            "tampering had warnings on Test female at 2 origin(s), first at 1983: Wild after 4. \
             Use --abridge.",
            "tampering failed at 1 origin(s), first at 1982: here: it broke. Use --max-age.",
        ]
    );
    assert_eq!(results.first_failures(), [messages[2].to_string()]);
    assert_eq!(results.outcomes[1].messages(), messages[..1]);

    // The public fields decide what is said.
    results.outcomes[0].failures[0].message = "Edited.".into();
    assert!(results.messages()[2].to_string().ends_with("1982: Edited."));
    results.outcomes[0].failures.clear();
    assert_eq!(results.messages(), messages[..2]);
}

#[test]
fn an_unsound_forecast_is_a_failure_and_is_not_scored() {
    let model = Tampering(|mut forecast, years| {
        match years {
            3 => forecast.upper.fill(f64::NAN),
            4 => forecast.lower = Array2::zeros((1, 1)),
            _ => forecast.rates = Array2::zeros((5, 5)),
        }
        Ok(forecast)
    });
    let results = Backtest::new(3).model(model).run(&[six_years()]).unwrap();
    assert_eq!(results.failed(), 3);
    assert_eq!(results.outcomes[0].at(1).cells(), 0);
}

#[test]
fn damaged_backtest_results_never_panic() {
    let mut results = troubled_backtest(six_years()).filter(&|o| o.model == "tampering");
    results.outcomes.push(results.outcomes[0].clone());
    survives_damage(&results, |results| {
        let _ = (results.models(), results.failed(), results.first_failures());
        let _ = (results.messages(), results.to_frame());
        for horizon in [0, 1, 2, usize::MAX] {
            let _ = results.by_age("tampering", horizon);
            if let Ok(mean) = results.mean("tampering", horizon, Measure::Rmsfe) {
                assert!(mean >= 0.0);
            }
            for outcome in &results.outcomes {
                let coverage = outcome.at(horizon).coverage();
                assert!(coverage.is_none_or(|share| (0.0..=1.0).contains(&share)));
                let _ = outcome.failed(horizon);
            }
        }
    });

    let mut scores = serde_json::to_value(results.outcomes[0].at(1)).unwrap();
    scores["covered"] = 99.into();
    assert!(serde_json::from_value::<Scores>(scores).is_err());

    results.outcomes[0].scores = Array2::default((0, i32::MAX as usize));
    fails(results.by_age("tampering", 1), &["outcome", "shape"]);
    results.outcomes[0].ages.clear();
    fails(results.to_frame(), &["no ages"]);
}

#[test]
fn quality_repeats_its_tables_messages_and_survives_damage() {
    let table = six_years().with_message(Message::warning("A census is missing."));
    let mut quality = Quality::of(&table);
    assert_eq!(quality.messages(), table.messages());
    survives_damage(&quality, |quality| drop(quality.to_frame()));
    quality.zeros = usize::MAX;
    fails(quality.to_frame(), &["more zero and missing cells"]);
}

#[test]
fn a_scorecard_repeats_its_runs_messages_and_survives_damage() {
    let results = troubled_backtest(six_years());
    let mut card = shang::scorecard(&Course::bundled(), &results);
    let messages = card.messages();
    assert_eq!(messages[..2], results.messages());
    assert!(messages[2].text().contains("not the paper's"));
    assert!(card.items.iter().all(|item| item.computed.is_none()));

    let replication = leng_peng::Replication::run(&Course::bundled(), 1, 1).unwrap();
    let inherited = replication.scorecard().messages();
    assert!(inherited[0].text().contains("derived from probabilities"));

    card.items.truncate(2);
    card.items[0].computed = Some(1.0);
    card.items[0].tolerance = Some(0.1);
    survives_damage(&card, |card| {
        drop((card.summary().to_html(), card.to_frame()))
    });
    card.items[0].computed = Some(f64::NAN);
    assert!(card.summary().to_html().unwrap().contains("Differs:"));
    card.items[1].published = f64::NAN;
    fails(card.to_frame(), &["scorecard", "NaN"]);
}
