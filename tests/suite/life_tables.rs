use crate::common::*;
use crate::damage::survives_damage;
use graunt::life_table::{Kannisto, abridged_life_table_rates};
use graunt::prelude::*;
use proptest::prelude::*;

fn constant_forecast(rate: f64) -> Forecast {
    LeeCarter::new()
        .forecast(
            &from_rates(Array2::from_elem((21, 5), rate)),
            Outlook::new(25).paths(10),
        )
        .unwrap()
}

#[test]
fn annuities_and_cohort_expectancy_match_closed_forms_under_constant_mortality() {
    let (rate, interest) = (0.08, 0.03);
    let cohort = Cohort::new(&constant_forecast(rate), 65).unwrap();
    let ratio: f64 = (1.0 - rate / 2.0) / (1.0 + rate / 2.0) / (1.0 + interest);
    close(cohort.life_expectancy().unwrap().value, 1.0 / rate, 1e-10);
    let due = Annuity::new(interest);
    let cases = [
        (due, 1.0),
        (due.payments(Payments::InArrears), ratio),
        (due.term(10), 1.0 - ratio.powi(10)),
        (due.deferred(30), ratio.powi(30)),
        (due.deferred(5).term(40), ratio.powi(5) - ratio.powi(45)),
    ];
    for (annuity, numerator) in cases {
        let price = cohort.annuity(annuity).unwrap();
        all_close(
            &[price.value, price.interval.unwrap().0, price.draws[9]],
            &[numerator / (1.0 - ratio); 3],
            1e-10,
        );
    }
}

#[test]
fn a_cohort_follows_the_diagonal() {
    let forecast = LeeCarter::new()
        .forecast(
            &denmark(Sex::Male).select_ages(60, 99).unwrap(),
            Outlook::new(35),
        )
        .unwrap();
    let cohort = Cohort::new(&forecast, 65).unwrap();
    assert_eq!(
        (
            cohort.life_table().rates[10],
            cohort.life_table().period.start
        ),
        (forecast.rates[[15, 10]], 1948)
    );
    fails(Cohort::new(&forecast, 60), &["Forecast 40 years"]);
    fails(cohort.annuity(Annuity::new(3.0)), &["0.03 for 3%"]);
}

#[test]
fn a_logistic_forecast_is_extended_exactly() {
    let hazard = |age: usize| 1.0 / (1.0 + (10.0 - 0.1 * age as f64).exp());
    let table = from_rates(Array2::from_shape_fn((21, 4), |(x, _)| hazard(60 + x)))
        .select_ages(60, 79)
        .unwrap();
    let forecast = LeeCarter::new()
        .forecast(&table, Outlook::new(60).paths(2))
        .unwrap();
    fails(Cohort::new(&forecast, 65), &["extend_ages"]);
    let extended = forecast.extend_ages(110).unwrap();
    all_close(
        &[extended.rates[[45, 7]], extended.paths[[1, 45, 7]]],
        &[hazard(105); 2],
        1e-10,
    );
}

#[test]
fn kannisto_recovers_its_own_curve() {
    let rates: Vec<f64> = (0..25)
        .map(|i| 1.0 / (1.0 + (3.0 - 0.12 * (f64::from(i) + 0.5)).exp()))
        .collect();
    let curve = Kannisto::fit(
        &rates.iter().map(|m| m * 500.0).collect::<Vec<_>>(),
        &[500.0; 25],
    )
    .unwrap();
    all_close(&[curve.intercept, curve.slope], &[-3.0, 0.12], 1e-8);
    fails(Kannisto::fit(&[0.0; 5], &[0.0; 5]), &["Pool more years"]);
}

#[test]
fn a_table_without_deaths_at_the_top_is_refused() {
    fails(
        LifeTables::new().all(&from_rates(array![[0.1], [0.0]])),
        &["61+ in 1980", "--max-age"],
    );
}

#[test]
fn a_warning_on_a_table_reaches_the_annuity_priced_from_it() {
    let warning = Message::warning("The census missed many.").with_remedy("Use `select_years`.");
    let table = from_rates(Array2::from_elem((11, 5), 0.1)).with_message(warning.clone());
    let fitted = table.select_ages(60, 69).unwrap();
    let outlook = Outlook::new(20).paths(3);
    let forecast = LeeCarter::new().forecast(&fitted, outlook).unwrap();
    let extended = forecast.extend_ages(75).unwrap();
    let cohort = Cohort::new(&extended, 65).unwrap();
    let price = cohort.annuity(Annuity::new(0.03)).unwrap();
    assert_eq!(price.messages(), extended.messages());
    assert!(price.messages()[1].text().contains("logistic curve"));

    let tables = LifeTables::new();
    let results: [&dyn Noted; 8] = [
        &price,
        &cohort,
        cohort.life_table(),
        &cohort.life_expectancy().unwrap(),
        &tables.for_year(&table, 1980).unwrap(),
        &tables.all(&table).unwrap()[4],
        &tables.expectancy(&table, 65).unwrap(),
        &tables.forecast_expectancy(&forecast, 65).unwrap(),
    ];
    for result in results {
        assert_eq!(result.messages()[0], warning);
    }
}

#[test]
fn old_age_closure_keeps_a_warning() {
    let warning = Message::warning("Ages are overstated.");
    let men = denmark(Sex::Male).select_years(2012, 2012).unwrap();
    let panel = Panel::new(vec![men.with_message(warning.clone())]).unwrap();
    let messages = abridged_life_table_rates(&panel, 95).unwrap().messages();
    assert!(messages.len() == 2 && messages[0] == warning);
}

#[test]
fn a_closed_last_group_gets_a_warning_that_equality_ignores() {
    let open = from_rates(Array2::from_elem((3, 4), 0.1));
    let closed = open.select_ages(60, 61).unwrap();
    let forecast = LeeCarter::new().forecast(&closed, Outlook::new(1)).unwrap();
    let tables = LifeTables::new();
    let warning = tables.all(&closed).unwrap()[0].messages();
    assert!(warning.len() == 1 && warning[0].is_warning());
    assert!(warning[0].text().contains("age 61 is taken to hold"));
    assert_eq!(tables.expectancy(&closed, 60).unwrap().messages(), warning);
    assert_eq!(
        tables
            .forecast_expectancy(&forecast, 60)
            .unwrap()
            .messages(),
        warning
    );

    let same = from_rates(Array2::from_elem((2, 4), 0.1));
    let unnoted = tables.for_year(&same, 1980).unwrap();
    assert!(
        serde_json::to_value(&unnoted)
            .unwrap()
            .get("messages")
            .is_none()
    );
    assert_eq!(unnoted, tables.for_year(&closed, 1980).unwrap());
}

/// Ages 60 to 70+, three years ahead, with two paths.
fn short_forecast() -> Forecast {
    let table = from_rates(Array2::from_elem((11, 4), 0.1));
    LeeCarter::new()
        .forecast(&table, Outlook::new(3).paths(2))
        .unwrap()
}

#[test]
fn a_damaged_forecast_gives_errors_or_finite_results() {
    survives_damage(&short_forecast(), |forecast| {
        let _ = forecast.extend_ages(72);
        if let Ok(expectancy) = LifeTables::new().forecast_expectancy(forecast, 68) {
            expectancy.to_frame().unwrap();
        }
        if let Ok(cohort) = Cohort::new(forecast, 68) {
            cohort.life_table().to_frame().unwrap();
            let prices = [cohort.life_expectancy(), cohort.annuity(Annuity::new(0.03))];
            for price in prices.into_iter().flatten() {
                price.to_frame().unwrap();
            }
        }
    });
    let mut forecast = short_forecast();
    forecast.paths[[1, 9, 1]] = f64::NAN;
    fails(forecast.extend_ages(72), &["NaN"]);
    fails(Cohort::new(&forecast, 68), &["NaN"]);
    fails(
        LifeTables::new().forecast_expectancy(&forecast, 60),
        &["NaN"],
    );
}

#[test]
fn damaged_results_never_panic_and_changed_ones_are_refused() {
    let forecast = short_forecast().with_message(Message::warning("Doubtful."));
    let cohort = Cohort::new(&forecast, 68).unwrap();

    let mut table = cohort.life_table().clone();
    survives_damage(&table, |table| drop((table.to_frame(), table.messages())));
    table.survivors[0] = f64::NAN;
    fails(table.to_frame(), &["life table", "lx holds NaN"]);
    table.rates.pop();
    fails(table.to_frame(), &["life table", "mx has the shape"]);

    let mut years = LifeTables::new()
        .forecast_expectancy(&forecast, 60)
        .unwrap();
    survives_damage(&years, |years| drop((years.to_frame(), years.messages())));
    years.interval = Some((vec![1.0], Vec::new()));
    fails(years.to_frame(), &["lower bound"]);
    years.years[0] = f64::NAN;
    fails(years.to_frame(), &["NaN"]);

    let mut price = cohort.annuity(Annuity::new(0.03)).unwrap();
    survives_damage(&price, |price| drop((price.to_frame(), price.messages())));
    price.value = f64::NAN;
    fails(price.to_frame(), &["valuation", "NaN"]);

    let mut curve = Kannisto::fit(&[10.0, 12.0, 13.0], &[100.0; 3]).unwrap();
    survives_damage(&curve, |curve| {
        for age in [0, 80, u32::MAX] {
            assert!((0.0..=1.0).contains(&curve.rate(age)));
        }
    });
    curve.slope = f64::NAN;
    assert!(curve.rate(90).is_nan());
}

/// One year's values as a matrix.
fn one_year(values: &[f64]) -> Array2<f64> {
    Array1::from(values.to_vec()).insert_axis(Axis(1))
}

fn check_balance_and_inverse(rates: &[f64], groups: Vec<AgeGroup>) {
    let year = years(2000, 1);
    let data = Mortality::from_rates(
        "A",
        Sex::Total,
        groups.clone(),
        year.clone(),
        one_year(rates),
    );
    let table = LifeTables::new().for_year(&data.unwrap(), 2000).unwrap();
    close(table.deaths.iter().sum(), 100_000.0, 1e-6);
    let lived: f64 = table.person_years.iter().sum();
    close(lived / 100_000.0, table.expectancy[0], 1e-10);

    let chances = one_year(&table.probabilities);
    let back = Mortality::from_probabilities("A", Sex::Total, groups, year, chances).unwrap();
    for (x, &rate) in rates.iter().enumerate() {
        close(table.deaths[x], rate * table.person_years[x], 1e-6);
        if table.probabilities[x] != 1.0 {
            close(back.rates()[[x, 0]], rate, 1e-6);
        }
    }
}

proptest! {
    #![proptest_config(seeded(64))]
    #[test]
    fn life_tables_balance_and_invert(rates in prop::collection::vec(0.001..3.0_f64, 6)) {
        check_balance_and_inverse(&rates, ages(0, 6));
        check_balance_and_inverse(&rates, AgeGroup::from_starts(&[0, 1, 5, 10, 20, 25]));
    }
}
