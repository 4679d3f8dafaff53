use crate::common::*;
use graunt::prelude::*;
use rand::{SeedableRng, rngs::StdRng};
use rand_distr::{Distribution, Poisson};
use statrs::distribution::{self, DiscreteCDF};

/// The exact two-sided Poisson test: twice the smaller tail. The HMD's deaths can be fractional.
fn p_value(observed: f64, fitted: f64) -> f64 {
    let count = observed.round() as u64;
    let law = distribution::Poisson::new(fitted).unwrap();
    let at_least = count.checked_sub(1).map_or(1.0, |fewer| law.sf(fewer));
    2.0 * law.cdf(count).min(at_least)
}

/// The least p-value of the ten-year bands of single ages from 0, times the number of bands
/// (Bonferroni's allowance). Fitted deaths are within sampling error if this is above 0.05.
fn worst_band(observed: &[f64], fitted: &[f64]) -> f64 {
    let bands = observed.chunks(10).zip(fitted.chunks(10));
    let totals = bands.map(|(observed, fitted)| (observed.iter().sum(), fitted.iter().sum()));
    let exposed = totals.filter(|&(_, fitted)| fitted > 0.0);
    let chances: Vec<f64> = exposed
        .map(|(observed, fitted)| p_value(observed, fitted))
        .collect();
    chances.len() as f64 * chances.into_iter().fold(1.0, f64::min)
}

fn implied_deaths(smoother: Smoother, table: &Mortality) -> Array2<f64> {
    smoother.smooth(table).unwrap().rates() * table.exposure().unwrap()
}

fn pooled(deaths: &Array2<f64>) -> Vec<f64> {
    deaths.sum_axis(Axis(1)).to_vec()
}

fn warnings(result: &impl Noted) -> Vec<String> {
    let messages = result.messages().into_iter();
    messages
        .filter(Message::is_warning)
        .map(|warning| warning.to_string())
        .collect()
}

fn is_within_sampling_error(table: &Mortality) {
    let name = table.name();
    let observed = table.deaths().unwrap();
    let fitted = implied_deaths(Smoother::poisson(), table);
    for (t, year) in table.periods().iter().enumerate() {
        let chance = worst_band(&observed.column(t).to_vec(), &fitted.column(t).to_vec());
        assert!(chance > 0.05, "{name} in {year}: {chance}");
    }
    let chance = worst_band(&pooled(observed), &pooled(&fitted));
    assert!(chance > 0.05, "{name}: {chance}");
}

#[test]
fn poisson_deaths_match_every_band_of_the_bundled_danes() {
    for table in [Sex::Female, Sex::Male].map(denmark) {
        is_within_sampling_error(&table);
        assert!(!Smoother::poisson().smooth(&table).unwrap().has_warning());
    }
}

#[test]
fn poisson_deaths_match_every_band_of_iceland_and_denmark() {
    let Some(course) = hmd() else { return };
    let panel = course.populations(&["ISL", "DNK"]).unwrap();
    let panel = panel.select_years(1950, 2100).unwrap();
    for code in ["ISL", "DNK"] {
        for sex in [Sex::Female, Sex::Male] {
            let table = panel.table(code, sex).unwrap();
            is_within_sampling_error(&table);
            is_within_sampling_error(&table.pool_top(100).unwrap());
            // No Icelandic boy of 1 to 10 died in 2004, and that year's curve dips tenfold there.
            let found = warnings(&Smoother::poisson().smooth(&table).unwrap());
            assert_eq!(found.len(), usize::from((code, sex) == ("ISL", Sex::Male)));
            assert!(found.iter().all(|warning| warning.contains("in 2004")));
            // The same test finds the fault of least squares.
            let squares = pooled(&implied_deaths(Smoother::new(), &table));
            assert!(code == "DNK" || worst_band(&pooled(table.deaths().unwrap()), &squares) < 1e-6);
        }
    }
}

#[test]
fn the_papers_smoothers_warn_of_danish_girls_and_the_remedy_works() {
    let table = denmark(Sex::Female).select_years(2010, 2010).unwrap();
    let girls = |smoother| implied_deaths(smoother, &table).slice(s![1..10, 0]).sum();
    for (loss, implied) in [(Loss::Squares, 30.0), (Loss::Absolute, 78.0)] {
        let smoother = Smoother::new().loss(loss);
        close(girls(smoother), implied, 0.5);
        let expected = format!(
            "The smoothed rates run high: at age 1-9 in 2010 they imply {implied} deaths, where 20 \
             occurred. Smooth the counts with `Smoother::poisson`."
        );
        assert_eq!(warnings(&smoother.smooth(&table).unwrap()), [expected]);
    }
    close(girls(Smoother::poisson()), 20.0, 20_f64.sqrt());
}

/// Infancy, a floor, an accident hump, and a logistic rise.
fn true_rate(age: usize) -> f64 {
    let age = age as f64;
    let hump = 5e-4 * (-((age - 22.0) / 6.0).powi(2)).exp();
    let odds = 1.5e-5 * (0.105 * age).exp();
    5e-3 / (1.0 + 9.0 * age) + hump + odds / (1.0 + odds)
}

/// Independent years of a stationary population of this size, at ages 0 to 110+.
fn simulated(people: f64, count: usize) -> Mortality {
    let alive = |age| (-(0..age).map(true_rate).sum::<f64>()).exp();
    let scale = people / (0..111).map(alive).sum::<f64>();
    let lived: Vec<f64> = (0..111).map(|age| (scale * alive(age)).round()).collect();
    let exposure = Array2::from_shape_fn((111, count), |(age, _)| lived[age]);
    let mut random = StdRng::seed_from_u64(1);
    let deaths = Array2::from_shape_fn((111, count), |(age, _)| {
        Poisson::new(lived[age] * true_rate(age)).map_or(0.0, |law| law.sample(&mut random))
    });
    Mortality::from_counts(
        "Test",
        Sex::Male,
        ages(0, 111),
        years(1800, count),
        deaths,
        exposure,
    )
    .unwrap()
}

/// Smoothed rates over the true ones.
fn ratios(smooth: &Mortality) -> Array2<f64> {
    smooth.rates() / &Array2::from_shape_fn((111, 1), |(age, _)| true_rate(age))
}

#[test]
fn the_poisson_smoother_finds_a_known_curve_where_squares_run_high() {
    let mut last_error = f64::INFINITY;
    for people in [1.5e5, 2.5e6, 1e8] {
        let table = simulated(people, 200);
        let smooth = Smoother::poisson().smooth(&table).unwrap();
        assert!(!smooth.has_warning());
        // The hump is rounded off, but in no band by as much as one year's standard error.
        let ours = ratios(&smooth);
        let expected = Array1::from_shape_fn(111, true_rate) * table.exposure().unwrap().column(0);
        let bias = (ours.mean_axis(Axis(1)).unwrap() - 1.0) * &expected;
        for (bias, expected) in bias
            .exact_chunks(10)
            .into_iter()
            .zip(expected.exact_chunks(10))
        {
            close(bias.sum(), 0.0, expected.sum().sqrt());
        }
        let theirs = ratios(&Smoother::new().smooth(&table).unwrap());
        let error = |ratios: &Array2<f64>| ratios.ln().pow2().mean().unwrap().sqrt();
        assert!(error(&ours) < last_error / 2.0, "{people}");
        // Where deaths are many at every age, the two losses are all but the same.
        assert!(people > 1e7 || error(&ours) < error(&theirs), "{people}");
        last_error = error(&ours);
        if people < 1e6 {
            assert!(theirs.slice(s![1..10, ..]).mean().unwrap() > 2.0);
        }
        let totals = (smooth.rates() * table.exposure().unwrap()).sum_axis(Axis(0));
        let shares = totals / table.deaths().unwrap().sum_axis(Axis(0));
        all_close(&shares, &[1.0; 200], 1e-6);
    }
}

#[test]
fn log_scale_smoothers_warn_once_and_only_of_an_excess() {
    for smoother in [Loss::Squares, Loss::Absolute].map(|loss| Smoother::new().loss(loss)) {
        let small = simulated(1.5e5, 10);
        let found = warnings(&smoother.smooth(&small).unwrap());
        assert!(
            found.len() == 1 && found[0].contains("over the 10 periods"),
            "{found:?}"
        );
        assert!(!smoother.smooth(&small.rates_only()).unwrap().has_warning());
        let adults = simulated(1e8, 10).select_ages(30, 99).unwrap();
        assert_eq!(warnings(&smoother.smooth(&adults).unwrap()), [""; 0]);
    }
}

#[test]
fn a_tiny_population_gets_sound_rates_or_a_warning() {
    for people in [300.0, 1500.0, 1e4, 3e4] {
        let table = simulated(people, 100);
        for year in 1800..1900 {
            let one = table.select_years(year, year).unwrap();
            let result = Smoother::poisson().smooth(&one);
            if one
                .deaths()
                .unwrap()
                .iter()
                .filter(|&&deaths| deaths > 0.0)
                .count()
                < 2
            {
                fails(result, &["smoothing needs 2", "--pool-years"]);
                continue;
            }
            let smooth = result.unwrap();
            assert!(smooth.rates().slice(s![65.., 0]).iter().is_sorted());
            let worst = ratios(&smooth)
                .ln()
                .abs()
                .fold(0.0, |a, &b| f64::max(a, b))
                .exp();
            assert!(worst.is_finite());
            assert!(
                worst < 100.0 || smooth.has_warning(),
                "{people}, {year}: {worst}"
            );
        }
    }
    let village = simulated(3000.0, 50);
    assert!(warnings(&Smoother::poisson().smooth(&village).unwrap())[0].contains("`pool_periods`"));
    let pooled = village.pool_periods(50).unwrap();
    assert!(!Smoother::poisson().smooth(&pooled).unwrap().has_warning());
}

#[test]
fn zero_counts_are_evidence_and_missing_ones_are_not() {
    let middle_rate = |count: f64| {
        let mut deaths = Array2::from_elem((21, 1), 2.0);
        deaths.slice_mut(s![8..13, ..]).fill(count);
        let table = from_counts(deaths, Array2::from_elem((21, 1), 100.0));
        Smoother::poisson().smooth(&table).unwrap().rates()[[10, 0]]
    };
    close(middle_rate(f64::NAN), 0.02, 1e-8);
    assert!(middle_rate(0.0) < 0.016);
}

#[test]
fn counts_that_fall_are_pooled_unless_the_curve_is_freed() {
    let deaths = Array2::from_shape_fn((30, 1), |(age, _)| 400.0 - 10.0 * age as f64);
    let table = from_counts(deaths, Array2::from_elem((30, 1), 1e4));
    let table = table.select_ages(60, 88).unwrap();
    let level = Smoother::poisson().rising_from(0).smooth(&table).unwrap();
    all_close(level.rates(), &[0.026; 29], 1e-8);
    assert!(level.notes()[1].contains("at age 80-88 in 1980 they imply 2340 deaths, where 1440"));
    let free = Smoother::poisson().rising_from(200).smooth(&table).unwrap();
    all_close(free.rates(), table.rates(), 1e-3);

    assert!(warnings(&Smoother::new().smooth(&table).unwrap())[0].contains("`rising_from`"));
    assert!(
        !Smoother::new()
            .rising_from(200)
            .smooth(&table)
            .unwrap()
            .has_warning()
    );
}

#[test]
fn a_wide_open_group_does_not_bend_the_ages_before_it() {
    for top in [65, 75, 85, 100] {
        let table = simulated(2.5e6, 50).pool_top(top).unwrap();
        let fitted = implied_deaths(Smoother::poisson(), &table).sum_axis(Axis(1));
        let ratios = fitted / table.deaths().unwrap().sum_axis(Axis(1));
        all_close(ratios.slice(s![-6..]), &[1.0; 6], 0.05);
    }
}

#[test]
fn the_poisson_smoother_needs_counts() {
    let rates = denmark(Sex::Male).rates_only();
    fails(
        Smoother::poisson().smooth(&rates),
        &["DNK male", "only rates", "--smoother squares"],
    );
    assert!(
        Smoother::poisson()
            .loss(Loss::Squares)
            .smooth(&rates)
            .is_ok()
    );
}

#[test]
#[ignore = "slow"]
fn the_poisson_smoother_fits_every_year_of_every_population() {
    let Some(course) = hmd() else { return };
    let panel = course.populations(&[]).unwrap();
    for table in panel.select_years(1920, 2100).unwrap().tables() {
        for table in [table.clone(), table.abridge(85).unwrap()] {
            let smooth = Smoother::poisson().smooth(&table).unwrap();
            assert!(
                smooth
                    .log_rates()
                    .unwrap()
                    .iter()
                    .all(|log| log.is_finite())
            );
        }
    }
}
