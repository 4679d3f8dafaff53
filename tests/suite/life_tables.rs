use crate::common::*;
use graunt::life_table::Kannisto;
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

proptest! {
    #![proptest_config(seeded(64))]
    #[test]
    fn life_tables_balance_and_invert(rates in prop::collection::vec(0.001..3.0_f64, 6), grouped: bool) {
        let groups = if grouped { AgeGroup::from_starts(&[0, 1, 5, 10, 20, 25]) } else { ages(0, 6) };
        let data = Mortality::from_rates("A", Sex::Total, groups.clone(), years(2000, 1), Array1::from(rates.clone()).insert_axis(Axis(1))).unwrap();
        let table = LifeTables::new().for_year(&data, 2000).unwrap();
        close(table.deaths.iter().sum(), 100_000.0, 1e-6);
        close(table.person_years.iter().sum::<f64>() / 100_000.0, table.expectancy[0], 1e-10);
        let chances = Array1::from(table.probabilities.clone()).insert_axis(Axis(1));
        let back = Mortality::from_probabilities("A", Sex::Total, groups, years(2000, 1), chances).unwrap();
        for (x, rate) in rates.iter().enumerate() {
            close(table.deaths[x], rate * table.person_years[x], 1e-6);
            prop_assert!(table.probabilities[x] == 1.0 || (back.rates()[[x, 0]] - rate).abs() < 1e-6);
        }
    }
}
