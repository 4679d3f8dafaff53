//! The open age group, and the years lived in wide groups.

use crate::common::*;
use graunt::prelude::*;
use std::path::Path;

/// A logistic hazard that gives a life expectancy of about 83.
fn hazard(age: f64) -> f64 {
    1.0 / (1.0 + (11.8 - 0.11 * age).exp())
}

/// The chance of living to an age: the closed form of that hazard's integral.
fn survival(age: f64) -> f64 {
    ((1.0 - hazard(age)) / (1.0 - hazard(0.0))).powf(1.0 / 0.11)
}

/// The years lived between two ages for each birth, by the midpoint rule.
fn lived(from: u32, to: u32) -> f64 {
    let middles = (from * 50..to * 50).map(|step| (f64::from(step) + 0.5) / 50.0);
    middles.map(survival).sum::<f64>() / 50.0
}

fn true_expectancy(age: u32) -> f64 {
    lived(age, 140) / survival(f64::from(age))
}

/// Deaths and exposures at ages 0 to 110+ in four like years, with 10,000 births in each.
fn stationary_counts() -> (Array2<f64>, Array2<f64>) {
    let (mut deaths, mut exposure) = (Array2::zeros((111, 4)), Array2::zeros((111, 4)));
    for age in 0..=110 {
        let end = if age == 110 { 140 } else { age + 1 };
        let dying = survival(f64::from(age)) - survival(f64::from(end));
        deaths.row_mut(age as usize).fill(1e4 * dying);
        exposure.row_mut(age as usize).fill(1e4 * lived(age, end));
    }
    (deaths, exposure)
}

fn table_of((deaths, exposure): (Array2<f64>, Array2<f64>)) -> Mortality {
    let (ages, years) = (ages(0, 111), years(2000, 4));
    Mortality::from_counts("A", Sex::Female, ages, years, deaths, exposure).unwrap()
}

fn stationary() -> Mortality {
    table_of(stationary_counts())
}

fn life_table(data: &Mortality) -> LifeTable {
    LifeTables::new().for_year(data, data.first_year()).unwrap()
}

fn says(result: &impl Noted, words: &str) -> bool {
    let messages = result.messages();
    messages.iter().any(|each| each.text().contains(words))
}

fn singles(count: u32) -> Vec<AgeGroup> {
    (0..count).map(|age| AgeGroup::new(age, 1)).collect()
}

/// Standard output and standard error of a command that must succeed.
fn run(verb: &str, input: impl AsRef<Path>, flags: &str) -> (String, String) {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_graunt"))
        .arg(verb)
        .arg(input.as_ref())
        .args(flags.split_whitespace())
        .output()
        .unwrap();
    let [out, error] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert!(output.status.success(), "{error}");
    (out, error)
}

/// The command's output for tables that are written to a file first.
fn run_on(verb: &str, name: &str, tables: &[Mortality], flags: &str) -> (String, String) {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let text = graunt::write::csv(&tables.to_frame().unwrap()).unwrap();
    std::fs::write(&path, text).unwrap();
    run(verb, path, flags)
}

/// The last number of each row of this age.
fn last_column_at(csv: &str, age: &str) -> Vec<f64> {
    let rows = csv.lines().filter(|row| row.split(',').nth(3) == Some(age));
    let cells = rows.map(|row| row.rsplit(',').next().unwrap());
    cells.map(|cell| cell.parse().unwrap()).collect()
}

#[test]
fn a_cut_table_is_closed_by_the_law_however_it_is_grouped() {
    for whole in [stationary(), stationary().rates_only()] {
        let cut = whole.select_ages(0, 84).unwrap();
        for data in [
            cut.clone(),
            cut.pool_top(80).unwrap(),
            cut.abridge(80).unwrap(),
            whole.abridge(100).unwrap().select_ages(0, 84).unwrap(),
        ] {
            let table = life_table(&data);
            close(table.expectancy[0], true_expectancy(0), 0.06);
            assert_eq!(table.ages.len(), data.ages().len());
            assert!(says(&table, "logistic curve") && !table.has_warning());
        }
        let pensioners = life_table(&whole.select_ages(55, 89).unwrap());
        close(pensioners.expectancy[0], true_expectancy(55), 0.01);
        assert!(!pensioners.has_warning());
    }
}

#[test]
fn an_expectancy_that_rests_on_extrapolation_has_a_warning() {
    let cut_at = |age| stationary().select_ages(0, age).unwrap();
    for (data, words) in [
        (cut_at(69), "rests on a curve"),
        (cut_at(84).pool_top(60).unwrap(), "rests on a curve"),
        (cut_at(84).select_ages(75, 84).unwrap(), "rests on a curve"),
        (cut_at(40), "far too high"),
    ] {
        let table = life_table(&data);
        assert!(table.has_warning() && says(&table, words), "{words}");
    }
}

#[test]
fn a_last_age_that_holds_all_later_ones_is_taken_as_open() {
    let rates = stationary().pool_top(85).unwrap().rates().clone();
    let data = Mortality::from_rates("A", Sex::Female, singles(86), years(2000, 4), rates);
    let table = life_table(&data.unwrap());
    close(table.expectancy[85], true_expectancy(85), 1e-3);
    assert!(says(&table, "as high as an open group's") && !table.has_warning());
}

#[test]
fn a_forecast_and_its_paths_are_closed_by_the_law() {
    let whole = denmark(Sex::Female).select_ages(50, 99).unwrap();
    let ahead = |data: &Mortality| {
        let outlook = Outlook::new(5).paths(200);
        let forecast = LeeCarter::new().forecast(data, outlook).unwrap();
        LifeTables::new()
            .forecast_expectancy(&forecast, 50)
            .unwrap()
    };
    let numbers = |result: &LifeExpectancy| {
        let (lower, upper) = result.interval.clone().unwrap();
        [lower[4], result.years[4], upper[4]]
    };
    let cut = whole.select_ages(50, 89).unwrap();
    for data in [cut.pool_top(85).unwrap(), cut] {
        let result = ahead(&data);
        all_close(&numbers(&result), &numbers(&ahead(&whole)), 0.3);
        assert!(says(&result, "logistic curve"));
    }
}

#[test]
fn a_cohort_warns_of_an_open_group_that_stops_short() {
    let data = stationary().select_ages(60, 84).unwrap().pool_top(80);
    let forecast = LeeCarter::new().forecast(&data.unwrap(), Outlook::new(50));
    let forecast = forecast.unwrap();
    assert!(says(&Cohort::new(&forecast, 65).unwrap(), "lives too long"));
    let mended = Cohort::new(&forecast.extend_ages(110).unwrap(), 65).unwrap();
    assert!(!says(&mended, "lives too long"));
    let years = mended.life_expectancy().unwrap().value;
    close(years, true_expectancy(65), 0.02);
}

#[test]
fn a_final_probability_of_one_marks_the_open_group() {
    let chance = |x: usize| 1.0 - survival(x as f64 + 1.0) / survival(x as f64);
    let mut chances = Array2::from_shape_fn((81, 1), |(x, _)| chance(x));
    chances[[80, 0]] = 1.0;
    for labels in [singles(81), ages(0, 81)] {
        let year = years(2000, 1);
        let data = Mortality::from_probabilities("A", Sex::Male, labels, year, chances.clone());
        let data = data.unwrap();
        assert!(data.ages()[80] == AgeGroup::open(80) && says(&data, "logistic curve"));
        for data in [data.pool_top(79).unwrap(), data] {
            close(life_table(&data).expectancy[0], true_expectancy(0), 0.02);
        }
    }

    let mut short = chances.slice(s![..66, ..]).to_owned();
    short[[65, 0]] = 1.0;
    let data = Mortality::from_probabilities("A", Sex::Male, singles(66), years(2000, 1), short);
    assert!(life_table(&data.unwrap()).has_warning());

    // One period's table ends sooner than the other's.
    let uneven = Array2::from_shape_fn((101, 2), |(x, t)| match x.cmp(&[80, 100][t]) {
        std::cmp::Ordering::Less => chance(x),
        std::cmp::Ordering::Equal => 1.0,
        std::cmp::Ordering::Greater => f64::NAN,
    });
    let data = Mortality::from_probabilities("A", Sex::Male, singles(101), years(2000, 2), uneven);
    let at_birth = LifeTables::new().expectancy(&data.unwrap(), 0).unwrap();
    all_close(&at_birth.years, &[true_expectancy(0); 2], 0.02);
}

#[test]
fn pooling_never_drops_the_open_group_silently() {
    let whole = stationary().pool_top(85).unwrap();
    let mut rates = whole.rates().clone();
    rates.row_mut(85).fill(f64::NAN);
    let data = Mortality::from_rates("A", Sex::Female, ages(0, 86), years(2000, 4), rates);
    let pooled = data.unwrap().pool_top(80).unwrap();
    close(1.0 / pooled.rates()[[80, 0]], true_expectancy(80), 0.02);
    assert!(says(&pooled, "logistic curve"));
    let too_few = from_rates(array![[0.1], [0.1], [f64::NAN]]);
    assert!(too_few.pool_top(60).unwrap().has_warning());
}

/// The second year ends in a few wild rates, the third is empty, and the fourth lacks age 30.
fn ragged() -> Mortality {
    let (mut deaths, mut exposure) = stationary_counts();
    deaths.slice_mut(s![103.., 1]).fill(0.0);
    exposure.slice_mut(s![103.., 1]).fill(0.5);
    exposure.slice_mut(s![106.., 1]).fill(0.0);
    (deaths[[105, 1]], exposure[[105, 1]]) = (1.0, 0.1);
    deaths.column_mut(2).fill(f64::NAN);
    deaths[[30, 3]] = f64::NAN;
    table_of((deaths, exposure))
}

#[test]
fn each_period_is_closed_where_its_data_run_out() {
    for data in [ragged(), ragged().rates_only()] {
        let table = |year| LifeTables::new().for_year(&data, year);
        let (whole, closed) = (table(2000).unwrap(), table(2001).unwrap());
        assert!(whole.ages.len() == 111 && whole.messages().is_empty());
        assert!(says(&closed, "run out") && !closed.has_warning());
        close(closed.expectancy[0], true_expectancy(0), 0.01);
        let top = closed.ages.len() - 1;
        assert!((100..=103).contains(&top));
        close(closed.expectancy[top], true_expectancy(top as u32), 0.5);
        fails(table(2003), &["age 30 in 2003", "--ages"]);
    }
}

#[test]
fn an_open_rate_too_low_for_its_age_is_replaced_or_warned_of() {
    let (mut deaths, mut exposure) = stationary_counts();
    (deaths[[110, 0]], exposure[[110, 0]]) = (1.0, 5000.0);
    let data = table_of((deaths, exposure));
    let table = life_table(&data);
    close(table.expectancy[110], true_expectancy(110), 0.1);
    assert!(says(&table, "too low to be believed"));
    assert!(life_table(&data.pool_top(100).unwrap()).has_warning());
}

#[test]
fn the_command_passes_over_periods_without_a_life_table() {
    let (out, messages) = run_on("life-table", "ragged.csv", &[ragged()], "");
    all_close(&last_column_at(&out, "0"), &[true_expectancy(0); 2], 0.01);
    assert!(messages.contains("note: No data, so no life table: A female (2002)."));
    assert!(messages.contains("warning: No life table could be made for A female (2003)."));
}

#[test]
fn wide_groups_follow_the_mortality_within_them() {
    let table = life_table(&stationary().abridge(110).unwrap());
    close(table.expectancy[0], true_expectancy(0), 0.03);
    for (age, survivors) in table.ages.iter().zip(&table.survivors) {
        let ratio = survivors / 1e5 / survival(f64::from(age.start));
        close(ratio, 1.0, if age.start <= 100 { 0.02 } else { 0.2 });
    }
}

#[test]
fn a_plus_in_the_ages_is_honoured() {
    let show = |flags: &str| run("show", "denmark", &format!("--years 2010 {flags}"));
    for (flags, same) in [
        ("--ages 0-85+", "--max-age 85"),
        ("--ages 0-85+ --abridge", "--max-age 85 --abridge"),
        ("--ages 60-85+ --max-age 95", "--max-age 85 --ages 60-85"),
        ("--ages 0-95+ --max-age 85", "--max-age 85"),
        ("--ages 0-110+", ""),
        ("--ages 85+", "--ages 85-99"),
        ("--ages 85+ --max-age 85", "--ages 85-85+"),
    ] {
        assert_eq!(show(flags).0, show(same).0, "{flags}");
    }
    assert!(show("--ages 0-85+ --max-age 95").1.contains("85+, not 95+"));
}

#[test]
fn the_kannisto_curve_starts_at_one_age_whichever_sex_is_asked_for() {
    let flags = "--years 1975 --abridge --kannisto --max-age 95";
    let both = run("show", "denmark", flags).0;
    let women = run("show", "denmark", &format!("{flags} --sex female")).0;
    assert!(women.lines().all(|row| both.contains(row)));
}

#[test]
fn a_table_that_has_only_some_of_the_years_is_named() {
    let men = denmark(Sex::Male).select_years(1980, 2005).unwrap();
    let panel = Panel::new(vec![denmark(Sex::Female), men]).unwrap();
    assert_eq!(
        panel.select_years(2000, 2010).unwrap().notes(),
        ["Data for only part of 2000-2010: DNK male (2000-2005)."]
    );
    assert!(panel.select_years(1990, 2000).unwrap().notes().is_empty());
}

#[test]
fn national_figures_are_matched() {
    let Some(folder) = reference("hmd") else {
        return;
    };
    let women = |verb: &str, flags: &str, age: &str| {
        let flags = format!("--sex female --population {flags}");
        last_column_at(&run(verb, &folder, &flags).0, age)[0]
    };
    let at_birth = |flags: &str| women("life-table", &format!("{flags} --years 2019"), "0");
    close(at_birth("SWE --ages 0-85+"), 84.8, 0.1);
    close(at_birth("JPN --ages 0-84"), 87.8, 0.5);
    let lithuania = "LTU --years 1975 --abridge --kannisto";
    close(women("show", lithuania, "90-94"), 0.1999, 1e-4);
}

#[test]
fn abridged_rates_give_the_hmds_survivors() {
    // The HMD's life table for Australian women in 2019, from age 90 (published in 2025).
    let rates = array![[0.15941], [0.28144], [0.44791], [0.62859], [0.76454]];
    let groups = AgeGroup::from_starts(&[90, 95, 100, 105, 110]);
    let data = Mortality::from_rates("AUS", Sex::Female, groups, years(2019, 1), rates);
    let table = life_table(&data.unwrap());
    let survivors = |row: usize| table.survivors[row] * 41_783.0 / 1e5;
    close(survivors(2) / 3996.0, 1.0, 0.05);
    close(survivors(3) / 342.0, 1.0, 0.1);
    all_close(&table.expectancy, &[4.96, 3.25, 2.18, 1.58, 1.31], 0.03);
}

#[test]
fn closed_tables_match_the_hmds_own() {
    let Some(path) = reference("formats/AUS.E0per.txt") else {
        return;
    };
    let text = std::fs::read_to_string(path).unwrap();
    let australia = hmd().unwrap().populations(&["AUS"]).unwrap();
    for (column, sex) in [(1, Sex::Female), (2, Sex::Male)] {
        let data = australia.table("AUS", sex).unwrap();
        // Later years' populations have been revised since that file was made.
        for row in text.lines().skip(3).take(80) {
            let cells: Vec<&str> = row.split_whitespace().collect();
            let table = LifeTables::new().for_year(&data, cells[0].parse().unwrap());
            let published = cells[column].parse().unwrap();
            close(table.unwrap().expectancy[0], published, 0.03);
        }
    }
}

#[test]
fn iceland_has_a_table_for_each_sex_and_year() {
    if let Some(path) = reference("files/offices/iceland_combined_data.csv") {
        let (out, messages) = run("life-table", path, "");
        let at_birth = last_column_at(&out, "0");
        assert!(at_birth.len() == 74 && !messages.contains("warning"));
        assert!(at_birth.iter().all(|years| (72.0..86.0).contains(years)));
    }
}

#[test]
fn brazils_probabilities_give_its_life_expectancy() {
    use calamine::{DataType, Reader as _};
    let Some(path) = reference("files/offices/ibge_ambos_os_sexos.xlsx") else {
        return;
    };
    let mut workbook = calamine::open_workbook_auto(path).unwrap();
    let sheet = workbook.worksheet_range_at(0).unwrap().unwrap();
    let per_1000: Array1<f64> = sheet.rows().filter_map(|row| row[1].get_float()).collect();
    let chances = (per_1000 / 1000.0).insert_axis(Axis(1));
    let data =
        Mortality::from_probabilities("BRA", Sex::Total, singles(81), years(2020, 1), chances);
    close(life_table(&data.unwrap()).expectancy[0], 76.79, 0.15);
}
