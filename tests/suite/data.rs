use crate::common::*;
use crate::damage::survives_damage;
use graunt::message::Audience;
use graunt::prelude::*;
use serde_json::{Value, json};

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

#[test]
fn the_zeros_error_offers_each_reader_remedies_that_work() {
    let table = from_counts(
        array![[2.0, 1.0, 4.0], [1.0, 1.0, 1.0], [1.0, 0.0, 1.0]],
        Array2::from_elem((3, 3), 10.0),
    );
    fails(
        table.log_rates(),
        &[
            "`fill_zeros(Zeros::NearestYears)`",
            "`fill_zeros(Zeros::HalfDeath)`",
            "`pool_top`",
            "`select_ages`",
            "--zeros nearest-years",
            "--zeros half-death",
            "--max-age",
            "--ages",
        ],
    );
    let error = table.log_rates().unwrap_err();
    assert!(!error.worded_for(Audience::Command).contains('`'));
    for mended in [
        table.fill_zeros(Zeros::NearestYears),
        table.fill_zeros(Zeros::HalfDeath),
        table.pool_top(61),
        table.select_ages(60, 61),
    ] {
        mended.unwrap().log_rates().unwrap();
    }
}

#[test]
fn probabilities_per_thousand_are_to_be_divided() {
    let chances = array![[12.0], [1000.0]];
    fails(
        Mortality::from_probabilities("A", Sex::Male, ages(60, 2), years(2000, 1), chances),
        &["age 60 in 2000", "divide them"],
    );
}

#[test]
fn an_outside_model_can_check_a_table_and_name_it() {
    let table = from_rates(array![[0.1, f64::NAN, 0.1]]);
    fails(table.check_no_empty_period(), &["1981", "--years"]);
    assert_eq!(
        table.error("it is odd", "Mend it").to_string(),
        "Test female: it is odd. Mend it."
    );
}

/// Ages 0, 1 and 2+ in four years, with one zero.
fn tiny(sex: Sex) -> Mortality {
    let deaths = array![
        [2.0, 0.0, 4.0, 1.0],
        [1.0, 2.0, 1.0, 3.0],
        [5.0, 6.0, 4.0, 5.0]
    ];
    let exposure = Array2::from_elem((3, 4), 50.0);
    Mortality::from_counts("A", sex, ages(0, 3), years(2000, 4), deaths, exposure).unwrap()
}

fn tiny_panel() -> Panel {
    let both = Panel::new(vec![tiny(Sex::Female), tiny(Sex::Male)]).unwrap();
    both.map(&|table| table.fill_zeros(Zeros::HalfDeath))
        .unwrap()
}

#[test]
fn a_warning_on_one_sex_reaches_the_total_and_the_array() {
    let warning = Message::warning("The census missed men.").with_remedy("Use `select_years`.");
    let men = tiny(Sex::Male).with_message(warning.clone());
    let panel = Panel::new(vec![tiny(Sex::Female), men]).unwrap();
    let total = panel.table("A", Sex::Total).unwrap();
    assert_eq!(total.messages(), std::slice::from_ref(&warning));

    let pooled = panel.map(&|table| table.pool_periods(2)).unwrap();
    let array = pooled.log_array().unwrap().hide("A", 2000, 2000).unwrap();
    let saved = serde_json::to_value(&array).unwrap();
    let loaded: PanelArray = serde_json::from_value(saved).unwrap();
    assert_eq!(loaded.messages(), [warning]);
}

#[test]
fn every_table_that_the_library_makes_loads_again() {
    let huge = Array2::from_elem((2, 2), 1e30);
    let overflowing = from_rates(array![[1e30, 1e30, 1e-30], [1e30, 1e-30, 1e-30]]);
    for table in [
        tiny(Sex::Male).fill_zeros(Zeros::NearestYears).unwrap(),
        from_counts(huge.clone(), huge).pool_top(60).unwrap(),
        from_counts(array![[1e30], [0.0]], array![[0.0], [1e-30]])
            .pool_top(60)
            .unwrap(),
        LeeCarter::new().fit(&overflowing).unwrap().fitted(),
        from_rates(array![[f64::NAN, 0.0]]).with_basis(Basis::Cohort),
    ] {
        let saved = serde_json::to_value(&table).unwrap();
        let loaded: Mortality = serde_json::from_value(saved.clone()).unwrap();
        assert_eq!(serde_json::to_value(&loaded).unwrap(), saved);
    }
}

#[test]
fn an_impossible_table_or_panel_is_refused_on_loading() {
    let whole = serde_json::to_value(tiny_panel()).unwrap();
    let cases: [(&str, Value, &str); 7] = [
        ("/tables", json!([]), "no tables"),
        ("/tables/1/sex", json!("female"), "given twice"),
        ("/tables/0/periods", json!([]), "no periods"),
        ("/tables/0/ages/0/width", json!(2), "overlap"),
        ("/tables/0/rates/dim", json!([4, 3]), "ages in rows"),
        ("/tables/0/rates/data/0", json!(-1.0), "age 0 in 2000"),
        ("/tables/0/counts/exposure/data/0", json!(1e300), "exposure"),
    ];
    for (place, replacement, part) in cases {
        let mut damaged = whole.clone();
        *damaged.pointer_mut(place).unwrap() = replacement;
        let error = serde_json::from_value::<Panel>(damaged).unwrap_err();
        assert!(error.to_string().contains(part), "{place}: {error}");
    }
}

#[test]
fn a_damaged_table_never_panics() {
    let exercise = |table: &Mortality| {
        let _ = (
            table.name(),
            table.age_axis(),
            table.year_axis(),
            table.messages(),
        );
        let _ = (table.first_year(), table.last_year(), table.step());
        let _ = (table.check_series(2), table.log_rates(), table.to_frame());
        let _ = (table.select_years(2001, 2002), table.select_ages(1, 2));
        let _ = (table.pool_top(1), table.abridge(2), table.pool_periods(2));
        for zeros in [Zeros::NearestYears, Zeros::HalfDeath] {
            let _ = (table.fill_zeros(zeros), table.fill_only_zeros(zeros));
        }
        let _ = Mortality::combine_sexes(table, &tiny(Sex::Male));
        let _ = Mortality::combine_sexes(table, &tiny(Sex::Male).rates_only());
        let _ = (LifeTables::new().all(table), Quality::of(table));
    };
    survives_damage(&tiny(Sex::Female), exercise);
    survives_damage(&tiny(Sex::Female).rates_only(), exercise);
}

#[test]
fn a_damaged_panel_or_array_never_panics() {
    survives_damage(&tiny_panel(), |panel| {
        let _ = (panel.notes(), panel.messages(), panel.to_frame());
        let _ = (panel.table("a", Sex::Total), panel.select_years(2001, 2050));
        let _ = panel.select_populations(&["A"]);
        let _ = (panel.select_sexes(&[Sex::Male]), panel.log_array());
    });
    survives_damage(&tiny_panel().log_array().unwrap(), |array| {
        let _ = [0, 1, 2, 3, 4].map(|mode| array.labels(mode));
        let _ = (array.hide("A", 2000, 2003), array.messages());
    });
}

#[test]
fn an_array_whose_fields_were_changed_is_refused() {
    let hide_after = |change: fn(&mut PanelArray)| {
        let mut array = tiny_panel().log_array().unwrap();
        change(&mut array);
        array.hide("A", 2000, 2003)
    };
    fails(hide_after(|array| array.periods.truncate(1)), &["shape"]);
    fails(
        hide_after(|array| array.values = ArrayD::zeros(vec![24])),
        &["shape"],
    );
    fails(
        hide_after(|array| array.ages[0].width = Some(0)),
        &["not an age group"],
    );
    fails(
        hide_after(|array| array.values.fill(f64::INFINITY)),
        &["inf"],
    );
    hide_after(|array| array.values.fill(f64::NAN)).unwrap();
}

#[test]
fn labels_take_any_values() {
    for (start, width) in [(0, 0), (0, u32::MAX), (u32::MAX, 0), (u32::MAX, u32::MAX)] {
        let age = AgeGroup::new(start, width);
        assert!(age.middle().is_finite() && age.end() >= Some(start));
        let groups = AgeGroup::from_starts(&[start, width]);
        assert_eq!(groups[1], AgeGroup::open(width));
        fails(
            Mortality::from_rates("A", Sex::Male, vec![age], years(2000, 1), array![[0.1]]),
            &[&format!("{age} is not an age group")],
        );
    }
    for (start, span) in [(i32::MIN, 0), (i32::MIN, u32::MAX), (i32::MAX, u32::MAX)] {
        let period = Period::new(start, span);
        fails(
            Mortality::from_rates("A", Sex::Male, ages(0, 1), vec![period], array![[0.1]]),
            &[&format!("{period} is not a period")],
        );
    }
}
