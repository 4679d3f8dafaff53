//! Hyndman and Ullah's three forms, and the product-ratio method that is built on them.

use crate::common::*;
use crate::damage::survives_damage;
use graunt::contract::Settings;
use graunt::numeric::{eigen, standard_normals};
use graunt::prelude::*;

const AGES: usize = 12;

fn forms() -> [HyndmanUllah; 3] {
    [
        HyndmanUllah::new(),
        HyndmanUllah::robust(),
        HyndmanUllah::weighted(),
    ]
}

/// Log rates that fall in straight lines, faster at younger ages.
fn trend(years: usize) -> Array2<f64> {
    Array2::from_shape_fn((AGES, years), |(x, t)| {
        -5.0 + 0.1 * x as f64 - (0.03 - 0.001 * x as f64) * t as f64
    })
}

fn noisy_trend(years: usize, spread: f64, seed: u64) -> Array2<f64> {
    trend(years) + standard_normals(AGES, years, seed) * spread
}

/// Raises the rates of the four youngest ages in these columns, as a war would.
fn with_war(mut log_rates: Array2<f64>, columns: impl IntoIterator<Item = usize>) -> Mortality {
    for t in columns {
        log_rates.slice_mut(s![..4, t]).mapv_inplace(|y| y + 1.0);
    }
    from_rates(log_rates.exp())
}

fn log_forecast(model: &HyndmanUllah, data: &Mortality, horizon: usize) -> Array2<f64> {
    let forecast = model.forecast(data, Outlook::new(horizon)).unwrap();
    forecast.rates.ln()
}

fn says(result: &impl Noted, part: &str) -> bool {
    let messages = result.messages();
    messages.iter().any(|message| message.text().contains(part))
}

#[test]
fn every_form_continues_an_exact_trend_and_a_constant() {
    let constant = Array2::from_elem((AGES, 25), -4.0);
    for (truth, order) in [(trend(25), 1), (constant, 0)] {
        let data = from_rates(truth.slice(s![.., ..20]).exp());
        for model in forms() {
            let fit = model.unsmoothed().fit(&data).unwrap();
            assert!(says(&fit, &format!("only {order} of the 6 components")));
            let forecast = fit.forecast(Outlook::new(5).paths(1)).unwrap();
            all_close(&forecast.upper.ln(), truth.slice(s![.., 20..]), 1e-8);
            all_close(&forecast.paths.ln(), truth.slice(s![.., 20..]), 1e-8);
        }
    }
}

/// Two processors' linear algebra differs in the same way.
#[test]
fn the_last_digits_of_the_rates_do_not_steer_a_forecast() {
    for seed in 0..10 {
        let log_rates = noisy_trend(40, 0.05, seed);
        let nudged = &log_rates + standard_normals(AGES, 40, 100 + seed) * 1e-15;
        let [given, nudged] = [log_rates, nudged].map(|logs| from_rates(logs.exp()));
        for model in forms().map(HyndmanUllah::unsmoothed) {
            let expected = log_forecast(&model, &given, 10);
            all_close(&log_forecast(&model, &nudged, 10), expected.view(), 1e-12);
        }
    }
}

#[test]
fn the_plain_form_has_lee_carters_components_of_the_smoothed_rates() {
    let women = denmark(Sex::Female);
    let smooth = Smoother::new().smooth(&women).unwrap();
    let fit = HyndmanUllah::new().order(3).fit(&women).unwrap();
    let by_svd = LeeCarter::new().components(3).fit(&smooth).unwrap();
    let fitted = fit.components().dot(fit.scores()) + fit.level().view().insert_axis(Axis(1));
    all_close(&fitted, &by_svd.fitted().rates().ln(), 1e-9);
    // The smoother runs high for Danish girls, and so must the forecast.
    assert!(fit.forecast(Outlook::new(1)).unwrap().has_warning());
    let poisson = HyndmanUllah::new().smoother(Smoother::poisson());
    assert!(!poisson.fit(&women).unwrap().has_warning());

    let window = |table: &Mortality| table.select_years(1980, 2000).unwrap();
    for model in forms() {
        assert_eq!(
            log_forecast(&model, &window(&women), 3),
            log_forecast(&model.clone().unsmoothed(), &window(&smooth), 3)
        );
    }
}

#[test]
fn the_weighted_form_has_the_leading_vector_of_the_weighted_curves() {
    let curves = noisy_trend(15, 0.05, 1);
    let weights = Array1::from_shape_fn(15, |t| 0.3 * 0.7_f64.powi(14 - t as i32));
    let mean = (&curves * &weights).sum_axis(Axis(1)) / weights.sum();
    let centred = &curves - &mean.view().insert_axis(Axis(1));
    // The other side of the decomposition from the library's: periods by periods.
    let weighted = &centred * &weights;
    let (_, right) = eigen(&weighted.t().dot(&weighted)).unwrap();
    let left = weighted.dot(&right.column(0));
    let expected = centred.column(14).dot(&left) / left.dot(&left) * &left + mean;

    let model = HyndmanUllah::weighted().unsmoothed().order(1).decay(0.3);
    let fit = model.fit(&from_rates(curves.exp())).unwrap();
    let last = fit.components().dot(&fit.scores().column(14)) + fit.level();
    all_close(&last, &expected, 1e-9);
}

#[test]
fn the_decay_is_fast_only_if_the_pattern_of_change_has_changed() {
    let model = HyndmanUllah::weighted().unsmoothed().order(1);
    let decay = |curves: &Array2<f64>| model.fit(&from_rates(curves.exp())).unwrap().decay();
    let mut curves = noisy_trend(60, 0.02, 1);
    assert!(decay(&curves).unwrap() <= 0.1);
    for ((x, t), log_rate) in curves.indexed_iter_mut() {
        *log_rate -= 0.01 * x as f64 * t.saturating_sub(45) as f64;
    }
    assert!(decay(&curves).unwrap() >= 0.2);
}

#[test]
fn the_robust_form_names_a_war_and_does_not_carry_it_forward() {
    let truth = trend(43).slice(s![.., 40..]).to_owned();
    let worst = |model: &HyndmanUllah, data: &Mortality| {
        let errors = (log_forecast(model, data, 3) - &truth).abs();
        errors.fold(0.0, |worst, &error| error.max(worst))
    };
    let robust = HyndmanUllah::robust().unsmoothed().order(2);
    let data = with_war(noisy_trend(40, 0.01, 1), [0, 14, 15, 38, 39]);
    let fit = robust.fit(&data).unwrap();
    assert_eq!(
        fit.outliers(),
        [1980, 1994, 1995, 2018, 2019].map(Period::year)
    );
    assert!(says(&fit, "1994, 1995") && says(&fit, "after 2017") && !fit.has_warning());
    // The trend alone moves a rate by 0.06 in the two last years.
    assert!(worst(&robust, &data) < 0.04);
    assert!(worst(&HyndmanUllah::new().unsmoothed().order(2), &data) > 0.1);

    let peace = with_war(noisy_trend(40, 0.01, 1), []);
    assert!(robust.fit(&peace).unwrap().outliers().is_empty());
    let lasting = with_war(noisy_trend(40, 0.01, 1), 35..40);
    assert!(robust.order(1).fit(&lasting).unwrap().has_warning());
}

#[test]
fn intervals_cover_a_simulated_future() {
    const RUNS: u64 = 150;
    let mut inside = [0.0; 3];
    for seed in 0..RUNS {
        let mut walk = standard_normals(1, 63, RUNS + seed) * 0.02;
        walk.accumulate_axis_inplace(Axis(1), |before, step| *step += before);
        let rates = (noisy_trend(63, 0.02, seed) + walk).exp();
        let data = from_rates(rates.slice(s![.., ..60]).to_owned());
        let model = HyndmanUllah::new().unsmoothed().order(2);
        let forecast = model.forecast(&data, Outlook::new(3)).unwrap();
        for ((x, h), rate) in rates.slice(s![.., 60..]).indexed_iter() {
            let is_inside = (forecast.lower[[x, h]]..forecast.upper[[x, h]]).contains(rate);
            inside[h] += f64::from(is_inside) / (RUNS as f64 * AGES as f64);
        }
    }
    // The ages share the walk, so each share has a standard error of about 0.025.
    all_close(&inside, &[0.8; 3], 0.075);
}

#[test]
fn bad_tables_and_options_are_refused() {
    let men = denmark(Sex::Male);
    let one_age = men.select_ages(60, 60).unwrap();
    for model in forms() {
        fails(
            model.fit(&men.select_years(2000, 2002).unwrap()),
            &["needs 6"],
        );
        fails(model.fit(&one_age), &["smoothing needs 5"]);
        fails(model.clone().order(0).fit(&men), &["1 or more"]);
        let grouped = men.abridge(95).unwrap().pool_periods(5).unwrap();
        assert!(model.forecast(&grouped, Outlook::new(2)).is_ok());
        let raw = model.unsmoothed();
        assert!(raw.forecast(&one_age, Outlook::new(2)).is_ok());
        fails(raw.fit(&men), &["--zeros half-death"]);
        assert!(says(
            &raw.zeros(Zeros::HalfDeath).fit(&men).unwrap(),
            "half a death"
        ));
    }
    for decay in [-0.1, 1.0, f64::NAN] {
        fails(HyndmanUllah::weighted().decay(decay).fit(&men), &["decay"]);
        let pair = [men.clone(), denmark(Sex::Female)];
        fails(ProductRatio::new().decay(decay).fit(&pair), &["decay"]);
    }
    fails(HyndmanUllah::robust().decay(0.1).fit(&men), &["weighted"]);
    let both = Settings::new()
        .set("smoother", "poisson")
        .set("unsmoothed", "true");
    let entry = graunt::models::find("hyndman-ullah").unwrap();
    fails(entry.build(&both), &["used with unsmoothed"]);
    fails(ProductRatio::new().fit(&[]), &["two or more"]);
    fails(ProductRatio::new().fit(&[men, one_age]), &["differ"]);
}

#[test]
fn gaps_take_the_curves_values_and_unsmoothed_counts_get_a_note() {
    let mut rates = trend(10).exp();
    rates[[5, 9]] = f64::NAN;
    let fit = HyndmanUllah::new().fit(&from_rates(rates)).unwrap();
    assert!(says(&fit, "missing at age 65"));
    let forecast = fit.forecast(Outlook::new(1)).unwrap();
    close(forecast.rates[[5, 0]].ln(), trend(11)[[5, 10]], 0.01);

    let old = denmark(Sex::Male).select_ages(60, 69).unwrap();
    let fit = |table: &Mortality| HyndmanUllah::new().unsmoothed().fit(table).unwrap();
    assert!(says(&fit(&old), "run wide") && !says(&fit(&old.rates_only()), "run wide"));
}

#[test]
fn damaged_fits_do_not_panic() {
    let table = |seed| {
        let data = with_war(noisy_trend(8, 0.01, seed), [7]);
        data.select_ages(62, 64).unwrap()
    };
    let outlook = Outlook::new(2).paths(1);
    let fit = HyndmanUllah::robust().unsmoothed().order(1).fit(&table(1));
    survives_damage(&fit.unwrap(), |fit| {
        _ = (fit.forecast(outlook), fit.estimates(), fit.outliers());
    });
    let model = ProductRatio::new().unsmoothed().order(1);
    survives_damage(&model.fit(&[table(1), table(2)]).unwrap(), |fit| {
        _ = (fit.forecast(outlook), fit.estimates());
    });
}

/// Three members whose log rates have been parting by 0.01 a year.
fn parting_group() -> Vec<Mortality> {
    let member = |i: u64| {
        let gap = Array1::from_shape_fn(30, |t| 0.01 * (i as f64 - 1.0) * t as f64);
        from_rates((noisy_trend(30, 0.01, i) + gap).exp())
    };
    (0..3).map(member).collect()
}

#[test]
fn the_members_geometric_mean_is_forecast_as_one_table_would_be() {
    let group = parting_group();
    for members in [&group[..2], &group] {
        let geometric_mean = |tables: Vec<&Array2<f64>>| {
            let logs = tables.iter().map(|rates| rates.ln() / tables.len() as f64);
            logs.reduce(|sum, next| sum + next).unwrap()
        };
        let product = geometric_mean(members.iter().map(Mortality::rates).collect());
        let alone = HyndmanUllah::new().unsmoothed().order(1);
        let fit = ProductRatio::new().unsmoothed().order(1).fit(members);
        let forecasts = fit.unwrap().forecast(Outlook::new(10)).unwrap();
        all_close(
            &geometric_mean(forecasts.iter().map(|forecast| &forecast.rates).collect()),
            &log_forecast(&alone, &from_rates(product.exp()), 10),
            1e-5,
        );
    }
}

#[test]
fn ratios_start_where_they_were_and_return_towards_their_means() {
    let group = parting_group();
    let fit = ProductRatio::new().unsmoothed().fit(&group).unwrap();
    let forecasts = fit.forecast(Outlook::new(400)).unwrap();
    let gaps = (&forecasts[2].rates / &forecasts[0].rates).ln();
    let gaps = gaps.mean_axis(Axis(0)).unwrap();
    // The gap ended at 0.58 and had a mean of 0.29. Its trend would take it past 8.
    close(gaps[0], 0.58, 0.05);
    close(gaps[399], 0.29, 0.05);
}

#[test]
fn a_pairs_paths_share_the_product_and_have_opposite_ratios() {
    let pair = &parting_group()[..2];
    let fit = ProductRatio::new().unsmoothed().order(1).fit(pair).unwrap();
    let forecasts = fit.forecast(Outlook::new(5).paths(4000)).unwrap();
    let [first, second] = [0, 1].map(|i| forecasts[i].paths.slice(s![.., 0, 4]).ln());
    let variance = |forecast: &Forecast| {
        ((forecast.upper[[0, 4]] / forecast.rates[[0, 4]]).ln() / 1.281_551_565_544_6).powi(2)
    };
    let product = from_rates((pair[0].rates() * pair[1].rates()).sqrt());
    let alone = HyndmanUllah::new().unsmoothed().order(1);
    let of_product = variance(&alone.forecast(&product, Outlook::new(5)).unwrap());
    let of_ratio = variance(&forecasts[1]) - of_product;
    close(((&first + &second) / 2.0).var(1.0) / of_product, 1.0, 0.1);
    close(((&first - &second) / 2.0).var(1.0) / of_ratio, 1.0, 0.1);
}
