use crate::common::*;
use graunt::prelude::*;

#[test]
fn bundled_sets_have_their_documented_shapes() {
    let men = denmark(Sex::Male);
    assert_eq!(
        (men.rates().dim(), men.deaths().unwrap()[[0, 0]]),
        ((100, 39), 459.0)
    );
    let usa = graunt::read::bundled("usa")
        .unwrap()
        .table("usa", Sex::Female)
        .unwrap();
    close(
        LifeTables::new()
            .for_year(&usa, 1900)
            .unwrap()
            .probabilities[0],
        0.119694,
        1e-12,
    );
    assert_eq!(
        graunt::read::bundled("world")
            .unwrap()
            .log_array()
            .unwrap()
            .values
            .shape(),
        [187, 8, 2, 22]
    );
    fails(
        graunt::read::bundled("mars"),
        &["mars", "denmark, usa, world"],
    );
}

#[test]
fn pooling_keeps_deaths_and_exposure() {
    let women = denmark(Sex::Female).select_years(1975, 2009).unwrap();
    let pooled = women.abridge(85).unwrap().pool_periods(5).unwrap();
    assert_eq!(
        [
            pooled.ages()[1].to_string(),
            pooled.ages()[18].to_string(),
            pooled.periods()[6].to_string()
        ],
        ["1-4", "85+", "2005-2009"]
    );
    close(
        pooled.deaths().unwrap().sum(),
        women.deaths().unwrap().sum(),
        1e-6,
    );
    close(
        pooled.rates()[[1, 0]],
        women.deaths().unwrap().slice(s![1..5, ..5]).sum()
            / women.exposure().unwrap().slice(s![1..5, ..5]).sum(),
        1e-15,
    );
    assert!(denmark(Sex::Female).pool_periods(5).unwrap().notes()[0].contains("4 period(s)"));
}

#[test]
fn pooling_rates_alone_keeps_life_expectancy() {
    let rates = denmark(Sex::Male).rates_only();
    let at_birth = |table: &Mortality| LifeTables::new().expectancy(table, 0).unwrap().years;
    all_close(
        &at_birth(&rates.pool_top(70).unwrap()),
        &at_birth(&rates),
        1e-9,
    );
}

#[test]
fn sexes_combine_by_counts_or_by_life_table_weights() {
    let (women, men, both) = (
        denmark(Sex::Female),
        denmark(Sex::Male),
        denmark(Sex::Total),
    );
    assert_eq!(
        both.deaths().unwrap(),
        women.deaths().unwrap() + men.deaths().unwrap()
    );
    let weighted = Mortality::combine_sexes(&women.rates_only(), &men.rates_only()).unwrap();
    let at_birth =
        |table: &Mortality| LifeTables::new().for_year(table, 2000).unwrap().expectancy[0];
    close(
        at_birth(&weighted),
        (at_birth(&women) + 1.05 * at_birth(&men)) / 2.05,
        1e-4,
    );
    fails(
        Mortality::combine_sexes(&men, &women),
        &["female and a male"],
    );
}

#[test]
fn zeros_are_refused_or_filled_as_asked() {
    let table = from_counts(
        array![[2.0, 0.0, 4.0, 0.0], [1.0, 1.0, 1.0, 1.0]],
        Array2::from_elem((2, 4), 10.0),
    );
    fails(table.log_rates(), &["age 60 in 1981", "--zeros"]);
    all_close(
        table
            .fill_zeros(Zeros::NearestYears)
            .unwrap()
            .rates()
            .row(0),
        &[0.2, 0.3, 0.4, 0.4],
        1e-15,
    );
    let half = table.fill_zeros(Zeros::HalfDeath).unwrap();
    assert!(half.rates()[[0, 1]] == 0.05 && half.notes()[0].starts_with("2 zero"));
    fails(
        from_rates(array![[0.1, f64::NAN, 0.1]]).fill_zeros(Zeros::NearestYears),
        &["no data for 1981"],
    );
}

#[test]
fn bad_tables_and_selections_name_the_place_and_the_remedy() {
    let women = denmark(Sex::Female);
    fails(
        women.select_years(1960, 2000),
        &["DNK female", "1960-2000", "1974-2012"],
    );
    fails(
        women.abridge(85).unwrap().select_ages(2, 9),
        &["2-9", "1-4"],
    );
    fails(women.pool_top(120), &["120", "99+"]);
    fails(
        graunt::read::bundled("denmark")
            .unwrap()
            .table("SWE", Sex::Male),
        &["SWE", "DNK"],
    );
    fails(
        Mortality::from_rates("A", Sex::Male, ages(0, 1), years(2000, 1), array![[-1.0]]),
        &["age 0+ in 2000"],
    );
    fails(
        Mortality::from_rates("A", Sex::Male, ages(0, 2), years(2000, 1), array![[1.0]]),
        &["ages in rows"],
    );
    let gap = [2000, 2001, 2003, 2004].map(Period::year).to_vec();
    fails(
        LeeCarter::new().fit(
            &Mortality::from_rates("A", Sex::Male, ages(0, 1), gap, Array2::ones((1, 4))).unwrap(),
        ),
        &["2002 is missing", "--years"],
    );
    fails(
        LeeCarter::new().fit(&women.select_years(2000, 2000).unwrap()),
        &["1 period", "more years"],
    );
    fails(
        LeeCarter::new().fit(&women.with_basis(Basis::Cohort)),
        &["birth cohorts"],
    );
}
