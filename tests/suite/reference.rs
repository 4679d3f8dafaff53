//! Agreement with R and with the oracles, on the reference folder's data.

use crate::common::*;
use graunt::models::functional::improvement_rates;
use graunt::ndarray::ShapeBuilder;
use graunt::prelude::*;
use graunt::studies::{fosdick_hoff, leng_peng};
use serde_json::Value;

fn numbers(value: &Value) -> Array1<f64> {
    value
        .as_array()
        .unwrap()
        .iter()
        .map(|v| v.as_f64().unwrap())
        .collect()
}

fn text(part: &str) -> Option<String> {
    Some(std::fs::read_to_string(reference(part)?).unwrap())
}

/// Each of R's cases with its table.
fn cases() -> Vec<(Value, Mortality)> {
    let Some(text) = text("reference/models.json") else {
        return Vec::new();
    };
    let case = |case: Value| {
        let (code, sex) = (
            case["population"].as_str().unwrap(),
            serde_json::from_value(case["sex"].clone()).unwrap(),
        );
        let [first, last] =
            ["first_year", "last_year"].map(|key| case[key].as_i64().unwrap() as i32);
        let table = hmd()
            .unwrap()
            .table(code, sex)
            .unwrap()
            .select_years(first, last)
            .unwrap();
        (case, table)
    };
    serde_json::from_str::<Vec<Value>>(&text)
        .unwrap()
        .into_iter()
        .map(case)
        .collect()
}

#[test]
fn lee_carter_and_life_expectancy_match_demography() {
    for (case, table) in cases() {
        for (name, adjust) in [
            ("none", Adjust::None),
            ("dt", Adjust::Deaths),
            ("dxt", Adjust::DeathsByAge),
            ("e0", Adjust::LifeExpectancy),
        ] {
            let (fit, theirs) = (
                LeeCarter::new().adjust(adjust).fit(&table).unwrap(),
                &case["lee_carter"][name],
            );
            all_close(fit.a(), &numbers(&theirs["a"]), 1e-8);
            all_close(fit.b(), &numbers(&theirs["b"]), 1e-8);
            let ratios = &fit.forecast(Outlook::new(10)).unwrap().rates.column(9)
                / &numbers(&theirs["rate_h10"]);
            all_close(&ratios, &[1.0; 101], 1e-4);
        }
        all_close(
            LeeCarter::new().fit(&table).unwrap().k(),
            &numbers(&case["lee_carter"]["none"]["k"]),
            1e-6,
        );
        for age in [0, 65] {
            let ours = LifeTables::new()
                .infant_rule(InfantRule::CoaleDemeny)
                .expectancy(&table, age)
                .unwrap();
            all_close(
                &ours.years,
                &numbers(&case["life_expectancy"][format!("e{age}")]),
                1e-6,
            );
        }
    }
}

#[test]
fn long_run_covariance_matches_ftsa() {
    for (case, table) in cases() {
        let (ours, theirs) = (
            LongRun::estimate(&improvement_rates(&table).unwrap(), Bandwidth::PlugIn)
                .unwrap()
                .covariance,
            &case["long_run_covariance"],
        );
        close(
            ours.diag().sum() / theirs["trace"].as_f64().unwrap(),
            1.0,
            1e-8,
        );
        all_close(
            &(&graunt::numeric::eigen(&ours).unwrap().0.slice(s![..10])
                / &numbers(&theirs["eigenvalues"])),
            &[1.0; 10],
            1e-8,
        );
    }
}

#[test]
fn smoother_matches_demography() {
    for (case, table) in cases() {
        let ours = Smoother::new().smooth(&table).unwrap().log_rates().unwrap();
        let error = (&ours.column(ours.ncols() - 1) - &numbers(&case["smooth_log_rate_last_year"]))
            .pow2()
            .mean()
            .unwrap()
            .sqrt();
        println!("{}: root mean square {error:.4}", table.name());
        assert!(error <= 0.03);
    }
}

#[test]
fn count_models_match_stmomo() {
    for (case, table) in cases() {
        let older = table.select_ages(55, 89).unwrap();
        let models = [
            ("lc", CountModel::lee_carter()),
            ("cbd", CountModel::cbd()),
            ("apc", CountModel::apc()),
            ("m7", CountModel::m7()),
            ("rh", CountModel::renshaw_haberman()),
        ];
        let whole = CountModel::lee_carter().fit(&table).unwrap();
        all_close(
            &whole.terms.b,
            &numbers(&case["poisson_lee_carter"]["b"]),
            1e-6,
        );
        let fits = models.map(|(name, model)| {
            (
                model.clip_cohorts(3).fit(&older).unwrap(),
                &case["ages_55_89"][name],
            )
        });
        for (fit, theirs) in fits
            .into_iter()
            .chain([(whole, &case["poisson_lee_carter"])])
        {
            let ratio = fit.deviance / theirs["deviance"].as_f64().unwrap();
            println!(
                "{} {}: deviance ratio {ratio:.8} after {} steps",
                table.name(),
                fit.name(),
                fit.iterations
            );
            assert!(fit.converged && ratio <= 1.0 + 1e-6);
            assert!(ratio >= 1.0 - 1e-6 || fit.name() == "renshaw-haberman");
            assert_eq!(fit.parameters, theirs["parameters"]);
        }
    }
}

#[test]
fn automatic_arima_matches_forecast() {
    let Some(text) = text("reference/arima.jsonl") else {
        return;
    };
    let (mut all, mut same_order, mut same_model, mut as_likely, mut same_bounds) =
        (0.0, 0.0, 0.0, 0.0, 0.0);
    for case in text
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap())
    {
        let fit = AutoArima::new()
            .fit(&numbers(&case["series"]).to_vec())
            .unwrap();
        all += 1.0;
        if serde_json::json!(fit.order()) != case["order"] {
            continue;
        }
        same_order += 1.0;
        if fit.constant.is_some() == case["constant"] {
            same_model += 1.0;
            as_likely += f64::from(
                fit.log_likelihood.unwrap() >= case["log_likelihood"].as_f64().unwrap() - 0.01,
            );
            let upper = Array1::from(fit.forecast(10).unwrap().interval(80.0).unwrap().1);
            same_bounds += f64::from(
                (upper - numbers(&case["upper_80"]))
                    .iter()
                    .all(|gap| gap.abs() < 0.05 * fit.variance.sqrt()),
            );
        }
    }
    println!(
        "order {same_order}/{all}; of {same_model} with the same model, likelihood {as_likely}, bounds {same_bounds}"
    );
    assert!(
        same_order >= 0.93 * all
            && as_likely >= 0.99 * same_model
            && same_bounds >= 0.95 * same_model
    );
}

#[test]
fn full_ranks_match_tensr() {
    let Some(text) = text("reference/array_normal.json") else {
        return;
    };
    let case: Value = serde_json::from_str(&text).unwrap();
    let array = ArrayD::from_shape_vec(
        graunt::ndarray::IxDyn(&[7, 6, 5]).f(),
        numbers(&case["values"]).to_vec(),
    )
    .unwrap();
    let fit = MaximumLikelihood::new(&[7, 6, 5]).fit(&array).unwrap();
    close(
        fit.log_likelihood,
        case["log_likelihood"].as_f64().unwrap(),
        1e-6,
    );
    let (total, modes) = fit.covariance.unit_trace();
    close(total / case["total_variance"].as_f64().unwrap(), 1.0, 1e-4);
    for (mode, theirs) in modes
        .iter()
        .zip(case["unit_trace_covariances"].as_array().unwrap())
    {
        all_close(
            &mode.matrix(),
            &theirs
                .as_array()
                .unwrap()
                .iter()
                .flat_map(numbers)
                .collect::<Vec<_>>(),
            1e-4,
        );
    }
}

#[test]
fn unit_root_matches_the_numpy_oracle() {
    let Some(course) = hmd() else { return };
    // φ₁, φ₁ + φ₂ and Z: published, then invariant, for each group.
    let oracle = [
        [
            [1.020400665, 0.9517089773, 466.1999703],
            [0.9498436438, 0.9682538058, 19.81840473],
        ],
        [
            [1.068584392, 0.983137151, 140.2973985],
            [0.7520273226, 0.9817656412, 14.71026607],
        ],
    ];
    for (group, expected) in leng_peng::groups(&course).unwrap().iter().zip(oracle) {
        for (form, expected) in [Form::Published, Form::Invariant].into_iter().zip(expected) {
            let test = UnitRoot::new().form(form).test(group).unwrap();
            all_close(
                &(array![test.phi1, test.phi_sum, test.statistic]
                    / Array1::from(expected.to_vec())),
                &[1.0; 3],
                1e-6,
            );
        }
    }
}

#[test]
fn the_separable_array_has_the_papers_shape_and_gaps() {
    let Some(course) = hmd() else { return };
    let array = fosdick_hoff::incomplete_array(&course).unwrap();
    assert_eq!(array.values.shape(), [40, 9, 2, 23]);
    assert_eq!(
        array.values.iter().filter(|value| value.is_nan()).count(),
        414
    );
}

#[test]
fn the_scorecard_lists_the_published_numbers() {
    let Some(text) = text("reference/published.csv") else {
        return;
    };
    let (ours, theirs): (_, Vec<Vec<&str>>) = (
        Scorecard::published().items,
        text.lines()
            .skip(1)
            .map(|line| line.split(',').collect())
            .collect(),
    );
    assert_eq!(ours.len(), theirs.len());
    for row in theirs {
        let item = ours
            .iter()
            .find(|item| item.paper == row[0] && item.item == row[1])
            .expect(row[1]);
        assert_eq!(item.published, row[2].parse::<f64>().unwrap(), "{}", row[1]);
        let tolerance = row[3].parse().unwrap_or(-1.0);
        close(
            item.tolerance.unwrap_or(-1.0),
            tolerance,
            5e-4 * f64::abs(tolerance),
        );
    }
}
