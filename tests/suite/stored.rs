//! Saved files, and fits whose parts were damaged or changed.

use crate::common::*;
use crate::damage::survives_damage;
use graunt::message::Audience;
use graunt::prelude::*;
use graunt::write::{self, Stored};
use serde_json::Value;
use std::path::{Path, PathBuf};

/// Files that the first release wrote. Never rewrite them.
fn version_1(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/stored/v1/{name}.json"))
}

fn json_in(path: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

fn recorded() -> Value {
    json_in(&version_1("").with_file_name("../v1.recorded.json"))
}

fn small(sex: Sex) -> Mortality {
    denmark(sex)
        .select_ages(60, 67)
        .unwrap()
        .select_years(2003, 2012)
        .unwrap()
}

#[test]
fn version_1_fits_forecast_what_the_release_recorded() {
    let recorded = recorded();
    let steps: Vec<usize> = serde_json::from_value(recorded["steps"].clone()).unwrap();
    let files = recorded["rates by file, table and step"]
        .as_object()
        .unwrap();
    assert_eq!(files.len(), 18);
    for (name, expected) in files {
        let expected: Vec<Vec<Vec<f64>>> = serde_json::from_value(expected.clone()).unwrap();
        let fit = write::load_fit(version_1(name)).unwrap();
        let forecasts = fit.forecast(Outlook::new(steps[steps.len() - 1])).unwrap();
        assert_eq!(forecasts.len(), expected.len(), "{name}");
        for (forecast, by_step) in forecasts.iter().zip(expected) {
            for (step, rates) in steps.iter().zip(by_step) {
                let ratios = &forecast.rates.column(step - 1) / &Array1::from(rates);
                assert!(
                    ratios.iter().all(|ratio| (ratio - 1.0).abs() < 1e-9),
                    "{name} at {step}"
                );
            }
        }
    }
}

#[test]
fn version_1_files_open_whole() {
    fn reopen<T: Stored>() {
        let path = version_1(T::KIND);
        let model: T = write::load(&path).unwrap();
        assert_eq!(
            serde_json::to_value(&model).unwrap(),
            json_in(&path)["model"]
        );
    }
    reopen::<Forecast>();
    reopen::<UnitRootTest>();
    reopen::<SeparableFit>();
    reopen::<Posterior>();
    for name in recorded()["rates by file, table and step"]
        .as_object()
        .unwrap()
        .keys()
    {
        let again = write::load_fit(version_1(name))
            .unwrap()
            .stored_form()
            .unwrap();
        let again: Value = serde_json::from_str(&again).unwrap();
        assert_eq!(again, json_in(&version_1(name))["model"], "{name}");
    }
}

#[test]
fn a_warning_is_still_one_after_saving_whichever_release_saved_it() {
    let old: CountFit = write::load(version_1("counts-renshaw-haberman")).unwrap();
    let data = denmark(Sex::Female).select_ages(65, 79).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    write::save(
        file.path(),
        &CountModel::renshaw_haberman()
            .clip_cohorts(3)
            .fit(&data)
            .unwrap(),
    )
    .unwrap();
    for fit in [old, write::load(file.path()).unwrap()] {
        let forecast = fit.forecast(Outlook::new(1)).unwrap();
        let warning = forecast.messages().pop().unwrap();
        assert!(warning.is_warning() && warning.to_string().ends_with("use `trendless_cohorts`."));
        assert!(
            warning
                .worded_for(Audience::Command)
                .ends_with("use --trendless-cohorts.")
        );
    }
}

#[test]
fn a_saved_model_forecasts_the_same_and_a_damaged_one_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("fit.json");
    let fit = CountModel::apc()
        .clip_cohorts(1)
        .fit(&small(Sex::Male))
        .unwrap();
    write::save(&path, &fit).unwrap();
    let outlook = Outlook::new(5).paths(3);
    let loaded: CountFit = write::load(&path).unwrap();
    assert_eq!(
        loaded.forecast(outlook).unwrap(),
        fit.forecast(outlook).unwrap()
    );
    fails(write::load::<LeeCarterFit>(&path), &["kind counts"]);
    fails(
        write::load_fit(version_1("unit-root")),
        &["it holds a unit-root"],
    );

    let text = std::fs::read_to_string(&path).unwrap();
    for (changed, part) in [
        (text.replace("\"version\":1", "\"version\":2"), "Upgrade"),
        (text.replace("[8,10]", "[10,8]"), "changed"),
        (text[..200].into(), "truncated"),
    ] {
        write::file(&path, &changed).unwrap();
        fails(write::load::<CountFit>(&path), &["fit.json", part]);
    }
    fails(
        write::file(folder.path().join("absent/fit.json"), ""),
        &["absent"],
    );
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_file_with_a_right_checksum_is_still_validated() {
    let mut file = json_in(&version_1("lee-carter"));
    file["model"]["components"] = serde_json::json!([]);
    file["checksum"] = crc32fast::hash(file["model"].to_string().as_bytes()).into();
    let path = tempfile::NamedTempFile::new().unwrap();
    write::file(path.path(), &file.to_string()).unwrap();
    fails(
        write::load::<LeeCarterFit>(path.path()),
        &["no component", "Fit and save it again"],
    );
}

#[test]
fn a_binary_serde_format_round_trips() {
    fn again<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
        bincode::deserialize(&bincode::serialize(value).unwrap()).unwrap()
    }
    let warned = small(Sex::Male).with_message(Message::warning("Doubt."));
    for data in [small(Sex::Male), warned] {
        let fit = Recommended::new().fit(&data).unwrap();
        let forecast = fit.forecast(Outlook::new(2)).unwrap();
        let repeated = again(&again(&fit).forecast(Outlook::new(2)).unwrap());
        assert_eq!(
            (&repeated.rates, &repeated.notes),
            (&forecast.rates, &forecast.notes)
        );
        let tables = LifeTables::new().all(&data).unwrap();
        assert_eq!(again(&tables), tables);
    }
}

/// Calls all that the contract gives, and says whether the forecast succeeded.
fn exercise(fit: &(impl Fitted + ?Sized)) -> bool {
    _ = (
        fit.messages(),
        fit.to_frame(),
        fit.estimates(),
        fit.to_html(),
    );
    let Ok(forecasts) = fit.forecast(Outlook::new(3).paths(2).target(Target::Observed)) else {
        return false;
    };
    for forecast in forecasts.into() {
        assert!(
            forecast
                .rates
                .iter()
                .chain(&forecast.upper)
                .all(|rate| rate.is_finite())
        );
    }
    true
}

fn exercise_counts(fit: &CountFit) -> bool {
    _ = (fit.fitted(), fit.cohort_effects(), fit.bic(), fit.charts());
    _ = (
        fit.forecast_indices(2),
        fit.forecast_cohorts(2),
        fit.bootstrap(2, 1),
    );
    exercise(fit)
}

fn exercise_forecast(forecast: &Forecast) {
    _ = (
        forecast.to_frame(),
        std::slice::from_ref(forecast).to_html(),
    );
    _ = (forecast.to_mortality(), forecast.extend_ages(100));
    _ = LifeTables::new().forecast_expectancy(forecast, 60);
    _ = Cohort::new(forecast, 70).map(|cohort| cohort.annuity(Annuity::new(0.03)));
    _ = show::fan(&small(Sex::Male), forecast, 61).map(|chart| chart.figure(""));
    _ = forecast
        .clone()
        .with_paths(Outlook::new(2).paths(1), |_| forecast.rates.clone());
}

fn reopened<T: Stored>(name: &str) -> T {
    write::load(version_1(name)).unwrap()
}

#[test]
fn no_damage_to_a_fit_makes_it_panic() {
    survives_damage(&reopened("lee-carter-arima"), |fit: &LeeCarterFit| {
        _ = (
            fit.b(),
            fit.fitted(),
            fit.residuals(),
            fit.forecast_index(2),
            exercise(fit),
        );
    });
    survives_damage(&reopened("li-lee"), |fit: &LiLeeFit| _ = exercise(fit));
    survives_damage(&reopened("counts"), |fit| _ = exercise_counts(fit));
    survives_damage(&reopened("counts-cbd"), |fit| _ = exercise_counts(fit));
    survives_damage(&reopened("count-bootstrap"), |fit: &CountBootstrap| {
        _ = exercise(fit)
    });
    survives_damage(&reopened("improvement"), |fit: &ImprovementFit| {
        _ = exercise(fit)
    });
    for name in ["recommended", "recommended-five-years"] {
        survives_damage(&reopened(name), |fit: &RecommendedFit| {
            _ = (fit.jump_off(), fit.slope(), exercise(fit));
        });
    }
    let top = denmark(Sex::Female).select_ages(94, 99).unwrap();
    let (deaths, exposure) = top.counts().unwrap();
    let [deaths, exposure] =
        [deaths, exposure].map(|counts| counts.slice(s![.., -5..]).to_owned() / 50.0);
    let sparse = Mortality::from_counts(
        "Few",
        Sex::Female,
        top.ages().to_vec(),
        years(2008, 5),
        deaths,
        exposure,
    );
    let closed = Recommended::new().fit(&sparse.unwrap()).unwrap();
    assert!(closed.messages()[0].text().contains("logistic curve"));
    survives_damage(&closed, |fit| {
        _ = (fit.jump_off(), fit.slope(), exercise(fit))
    });
    let repeated = NoChange::new().fit(&small(Sex::Male)).unwrap();
    survives_damage(&repeated, |fit| _ = exercise(fit));
}

#[test]
fn no_damage_to_options_or_a_forecast_makes_them_panic() {
    let data = small(Sex::Male);
    let forecast = |model: &dyn Forecaster| _ = model.forecast(&data, Outlook::new(2));
    survives_damage(&LeeCarter::new(), |model| forecast(model));
    survives_damage(&CountModel::m7().weights(Array2::ones((8, 10))), |model| {
        forecast(model)
    });
    survives_damage(&Improvement::functional(), |model| forecast(model));
    survives_damage(&Recommended::new().shock_years(&[2005]), |model| {
        forecast(model)
    });

    let to_71_and_over = denmark(Sex::Male)
        .pool_top(71)
        .unwrap()
        .select_ages(60, 71)
        .unwrap();
    let forecast = LeeCarter::new().forecast(&to_71_and_over, Outlook::new(2).paths(2));
    survives_damage(&forecast.unwrap(), exercise_forecast);
}

/// Each change must make the fit refuse to forecast and to be saved.
#[track_caller]
fn refuses<T: Stored + Clone>(fit: T, exercise: fn(&T) -> bool, changes: &[fn(&mut T)]) {
    assert!(exercise(&fit));
    let folder = tempfile::tempdir().unwrap();
    for (i, change) in changes.iter().enumerate() {
        let mut changed = fit.clone();
        change(&mut changed);
        assert!(!exercise(&changed), "change {i} went unnoticed");
        assert!(
            write::save(folder.path().join("fit.json"), &changed).is_err(),
            "change {i} was saved"
        );
    }
}

#[test]
fn a_changed_field_is_an_error() {
    refuses::<CountFit>(
        reopened("counts"),
        exercise_counts,
        &[
            |fit| fit.data = denmark(Sex::Male),
            |fit| fit.terms.a = Array1::zeros(0),
            |fit| fit.terms.b = Array2::zeros((8, 2)),
            |fit| fit.terms.k[[0, 3]] = f64::NAN,
            |fit| fit.terms.g = Array1::zeros(3),
        ],
    );
    refuses::<CountBootstrap>(
        reopened("count-bootstrap"),
        exercise,
        &[
            |fit| fit.replicates.clear(),
            |fit| fit.replicates[1].k = Array2::zeros((1, 1)),
        ],
    );
    refuses::<ImprovementFit>(
        reopened("improvement"),
        exercise,
        &[
            |fit| fit.data = denmark(Sex::Male),
            |fit| fit.mean[0] = f64::INFINITY,
            |fit| fit.models.clear(),
            |fit| fit.models[0].variance = f64::NAN,
            |fit| fit.residuals = Array2::zeros((8, 0)),
            |fit| fit.components = fit.components.t().to_owned(),
        ],
    );
    refuses::<RecommendedFit>(
        reopened("recommended"),
        |fit| fit.jump_off().len() == 8 && exercise(fit),
        &[
            |fit| fit.data = denmark(Sex::Male),
            |fit| fit.variation.level = f64::NAN,
            |fit| fit.variation.dispersion = 0.0,
        ],
    );
    refuses::<Forecast>(
        reopened("forecast"),
        |forecast| {
            exercise_forecast(forecast);
            LifeTables::new().forecast_expectancy(forecast, 60).is_ok()
        },
        &[
            |forecast| forecast.ages.clear(),
            |forecast| forecast.periods.truncate(1),
            |forecast| forecast.level = f64::NAN,
            |forecast| forecast.lower = Array2::zeros((1, 1)),
            |forecast| forecast.paths[[1, 0, 0]] = -1.0,
        ],
    );

    let mut fit: CountFit = reopened("counts");
    fit.terms.a = Array1::zeros(3);
    assert!(fit.fitted().has_warning());
    fails(
        Figure::new(fit.charts(), ""),
        &["its a has the shape [3], and should have [8]"],
    );
}
