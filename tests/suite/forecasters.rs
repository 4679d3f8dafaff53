//! What holds for every forecaster, and the models that have no file of their own.

use crate::common::*;
use graunt::contract::Settings;
use graunt::numeric::standard_normals;
use graunt::prelude::*;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// Every model in the catalogue, and a few with options that take other paths through the code.
pub fn everyone(group: &[Mortality]) -> Vec<Box<dyn Forecaster>> {
    let mut models = Vec::new();
    for entry in graunt::models::catalogue() {
        let mut settings = Settings::new().set("zeros", "nearest-years");
        settings = match entry.name() {
            "lee-carter" => settings
                .set("components", "2")
                .set("index", "arima")
                .set("adjust", "dxt"),
            "cbd" => settings.set("deaths", "binomial"),
            "apc" => settings.set("clip-cohorts", "3"),
            _ => settings,
        };
        models.push(
            entry
                .build(&entry.select(&settings))
                .unwrap()
                .forecaster(group),
        );
    }
    models
}

#[test]
fn the_catalogue_has_each_name_once_and_refuses_what_it_lacks() {
    let catalogue = graunt::models::catalogue();
    let mut settings = std::collections::HashMap::new();
    for (i, entry) in catalogue.iter().enumerate() {
        let model = entry.build(&Settings::new()).unwrap();
        assert_eq!(model.forecaster(&[]).name(), entry.name());
        assert!(
            catalogue[..i]
                .iter()
                .all(|other| other.name() != entry.name())
        );
        // The command has one flag for a setting, whichever models take it.
        for setting in entry.settings() {
            assert_eq!(
                *settings.entry(setting.name).or_insert(setting.clone()),
                setting
            );
        }
    }
    let build = |name, value| graunt::models::find("cbd")?.build(&Settings::new().set(name, value));
    fails(build("adjust", "dt"), &["adjust cannot be used with cbd"]);
    fails(build("deaths", "normal"), &["poisson, binomial"]);
    fails(build("clip-cohorts", "-1"), &["whole number"]);
    fails(graunt::models::find("m9"), &["m9", "m7, plat"]);
}

#[test]
fn paths_agree_with_intervals_on_any_threads() {
    let group = [Sex::Female, Sex::Male].map(|sex| denmark(sex).select_ages(60, 79).unwrap());
    for (model, target) in everyone(&group)
        .iter()
        .flat_map(|model| [(model, Target::Underlying), (model, Target::Observed)])
    {
        let outlook = Outlook::new(8).paths(1500).target(target);
        let forecast = on_threads(3, || model.forecast(&group[0], outlook).unwrap());
        let inside = forecast.paths.indexed_iter().filter(|((_, x, h), rate)| {
            (forecast.lower[[*x, *h]]..forecast.upper[[*x, *h]]).contains(rate)
        });
        let share = inside.count() as f64 / forecast.paths.len() as f64;
        assert!(
            (share - 0.8).abs() < 0.03,
            "{} {target:?}: {share}",
            model.name()
        );
        assert!(forecast == on_threads(1, || model.forecast(&group[0], outlook).unwrap()));
    }
}

#[test]
fn impossible_outlooks_are_refused_before_any_work() {
    for model in everyone(&[denmark(Sex::Male)]) {
        for (outlook, part) in [
            (Outlook::new(0), "horizon"),
            (Outlook::new(usize::MAX), "500"),
            (Outlook::new(1).level(0.8), "percentage"),
            (Outlook::new(500).paths(1_000_000), "cells"),
        ] {
            fails(model.forecast(&denmark(Sex::Female), outlook), &[part]);
        }
    }
}

/// Up to 9 ages and 11 years, with few deaths, and some cells that are zero, missing or unexposed.
fn sparse_tables() -> impl Strategy<Value = Mortality> {
    let deaths = prop_oneof![12 => (0..7_u8).prop_map(f64::from), 1 => Just(f64::NAN)];
    let exposure = (0..12_u8).prop_map(|root| f64::from(root).powi(3));
    let cells = prop::collection::vec((deaths, exposure), 9 * 11);
    (1..=9_usize, 1..=11_usize, cells).prop_map(|(ages, years, cells)| {
        let cells = Array2::from_shape_fn((ages, years), |(x, t)| cells[x * 11 + t]);
        from_counts(cells.mapv(|cell| cell.0), cells.mapv(|cell| cell.1))
    })
}

fn is_sound(forecast: &Forecast) -> bool {
    forecast.rates.indexed_iter().all(|(cell, &rate)| {
        let (lower, upper) = (forecast.lower[cell], forecast.upper[cell]);
        let slack = 1.0 + 1e-12;
        0.0 <= lower && lower <= rate * slack && rate <= upper * slack && upper.is_finite()
    })
}

#[test]
fn sparse_tables_give_sound_forecasts_or_errors() {
    const CASES: u32 = 120;
    let outlook = Outlook::new(12).paths(3).target(Target::Observed);
    let successes = RefCell::new(BTreeMap::new());
    let outcome = TestRunner::new(seeded(CASES)).run(&sparse_tables(), |table| {
        let (ages, periods) = (table.ages().to_vec(), table.periods().to_vec());
        let rates =
            Mortality::from_rates("Other", Sex::Male, ages, periods, table.rates().clone())?;
        for model in everyone(std::slice::from_ref(&rates)) {
            let with_counts = model.forecast(&table, outlook);
            *successes.borrow_mut().entry(model.name()).or_insert(0) +=
                u32::from(with_counts.is_ok());
            // With three whole years and a death in each, these two have no excuse.
            let is_usable = |year: graunt::ndarray::ArrayView1<f64>| year.sum() > 0.0;
            let usable_years = table
                .rates()
                .columns()
                .into_iter()
                .filter(|year| is_usable(*year));
            if usable_years.count() >= 3
                && ["recommended", "no-change"].contains(&model.name().as_str())
            {
                prop_assert!(with_counts.is_ok(), "{}: {with_counts:?}", model.name());
            }
            for result in [with_counts, model.forecast(&rates, outlook)] {
                match result {
                    Ok(forecast) => prop_assert!(is_sound(&forecast), "{}", model.name()),
                    Err(error) => prop_assert!(!error.to_string().contains("--"), "{error}"),
                }
            }
        }
        Ok(())
    });
    outcome.unwrap();
    // Many of these tables are too small for a given model, but none may refuse them all.
    let successes = successes.into_inner();
    assert_eq!(successes.len(), graunt::models::catalogue().len());
    assert!(
        successes.values().all(|&count| count >= CASES / 12),
        "{successes:?}"
    );
}

#[test]
fn lee_carter_recovers_an_exact_surface() {
    let (b, k) = (array![0.5, 0.7, -0.2], array![3.0, 1.0, 0.5, -1.5, -3.0]);
    let fit = LeeCarter::new()
        .fit(&from_rates(Array2::from_shape_fn((3, 5), |(x, t)| {
            f64::exp(-4.0 + b[x] * k[t])
        })))
        .unwrap();
    all_close(
        fit.b().iter().chain(fit.k()).chain(fit.a()),
        b.iter().chain(&k).chain(&[-4.0; 3]),
        1e-12,
    );
    let forecast = fit.forecast(Outlook::new(2)).unwrap();
    // The steps have mean -1.5 and variance 0.5; age 62's loading is negative.
    let margin = 1.281_551_565_544_6 * f64::sqrt(0.5 * (2.0 + 4.0 / 4.0));
    all_close(
        &[forecast.lower[[0, 1]].ln(), forecast.lower[[2, 1]].ln()],
        &[-4.0 + 0.5 * (-6.0 - margin), -4.0 - 0.2 * (-6.0 + margin)],
        1e-9,
    );
}

#[test]
fn lee_carters_adjustments_match_what_they_promise() {
    let data = denmark(Sex::Male).abridge(95).unwrap();
    let (deaths, exposure) = data.counts().unwrap();
    let fit = |adjust| {
        LeeCarter::new()
            .components(2)
            .adjust(adjust)
            .fit(&data)
            .unwrap()
    };
    let gap = |fit: &LeeCarterFit| exposure * fit.fitted().rates() - deaths;
    all_close(
        &gap(&fit(Adjust::Deaths)).sum_axis(Axis(0)),
        &[0.0; 39],
        1e-6,
    );
    all_close(
        &fit(Adjust::DeathsByAge)
            .b()
            .dot(&gap(&fit(Adjust::DeathsByAge))),
        &[0.0; 39],
        1e-6,
    );
    let at_birth = |table: &Mortality| LifeTables::new().expectancy(table, 0).unwrap().years;
    all_close(
        &at_birth(&fit(Adjust::LifeExpectancy).fitted()),
        &at_birth(&data),
        1e-9,
    );
    let observed = LeeCarter::new()
        .jump_off(JumpOff::Observed)
        .fit(&data)
        .unwrap();
    let step = observed.b() * ((observed.k()[38] - observed.k()[0]) / 38.0);
    all_close(
        &(&observed.forecast(Outlook::new(1)).unwrap().rates.column(0) / &data.rates().column(38))
            .ln(),
        &step,
        1e-10,
    );
}

#[test]
fn li_lee_ratios_settle_where_separate_forecasts_part() {
    let sexes = [Sex::Female, Sex::Male].map(|sex| denmark(sex).abridge(95).unwrap());
    let late_change = |pair: &[Forecast]| {
        let ratio = (&pair[0].rates / &pair[1].rates).ln();
        (&ratio.column(399) - &ratio.column(299))
            .abs()
            .mean()
            .unwrap()
    };
    let together = LiLee::new()
        .fit(&sexes)
        .unwrap()
        .forecast(Outlook::new(400))
        .unwrap();
    assert!(late_change(&together) < 1e-3);
    assert!(
        late_change(
            &sexes
                .each_ref()
                .map(|sex| LeeCarter::new().forecast(sex, Outlook::new(400)).unwrap())
        ) > 0.1
    );
    fails(LiLee::new().fit(&sexes[..1]), &["two or more"]);
}

/// A Gompertz surface that falls 2% a year, with near-Poisson noise.
fn simulated(years: usize, seed: u64) -> (Mortality, Array2<f64>) {
    let truth = Array2::from_shape_fn((30, years), |(x, t)| {
        (-4.6 + 0.1 * x as f64 - 0.02 * t as f64).exp()
    });
    let expected = &truth * 5000.0;
    (
        from_counts(
            (&expected + &(expected.sqrt() * standard_normals(30, years, seed))).round(),
            Array2::from_elem((30, years), 5000.0),
        ),
        truth,
    )
}

#[test]
fn the_recommended_forecaster_removes_most_of_the_noise_and_is_calibrated() {
    let (data, truth) = simulated(45, 1);
    for table in [data.clone(), data.rates_only()] {
        let error = |rates: Array1<f64>| (rates / truth.column(44)).ln().abs().mean().unwrap();
        assert!(
            error(Recommended::new().fit(&table).unwrap().jump_off())
                < 0.4 * error(data.rates().column(44).to_owned())
        );
        let results = Backtest::new(20)
            .model(Recommended::new())
            .run(&[table])
            .unwrap();
        close(results.outcomes[0].at(1).coverage().unwrap(), 0.8, 0.07);
    }
}

#[test]
fn a_shock_year_has_no_say() {
    let (data, _) = simulated(30, 2);
    let (mut deaths, exposure) = (
        data.deaths().unwrap().clone(),
        data.exposure().unwrap().clone(),
    );
    deaths.column_mut(29).mapv_inplace(|d| 1.5 * d);
    let shocked = from_counts(deaths, exposure);
    let rates =
        |model: Recommended, data: &Mortality| model.forecast(data, Outlook::new(3)).unwrap().rates;
    assert_eq!(
        rates(Recommended::new().shock_years(&[2009]), &shocked),
        rates(Recommended::new().shock_years(&[2009]), &data)
    );
    assert!(
        rates(Recommended::new(), &shocked)[[10, 0]]
            > 1.03 * rates(Recommended::new(), &data)[[10, 0]]
    );
}
