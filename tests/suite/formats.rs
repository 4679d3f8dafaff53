//! Real files from the reference folder, checked against cells quoted from their text.

use crate::common::*;
use graunt::prelude::*;

#[test]
fn real_files_load_with_the_right_values() {
    let Some(folder) = reference("formats") else {
        return;
    };
    let wonder = "Compressed Mortality, 1979-1998.txt";
    let cases = [
        (
            "AUS.fltper_1x1.txt",
            "AUS",
            Sex::Female,
            "1921",
            "1",
            0.01206,
        ),
        (
            "BEL.Mx_1x1.txt",
            "Belgium",
            Sex::Total,
            "2015",
            "110+",
            1.380085,
        ),
        (
            "CA_fltper_5x1.csv",
            "CA",
            Sex::Female,
            "2017",
            "105-109",
            0.53302,
        ),
        ("ISL.Mx_1x1.txt", "ISL", Sex::Male, "1838", "0", 0.41464),
        (
            "SWE.Mx_5x5.txt",
            "SWE",
            Sex::Male,
            "1751-1754",
            "1-4",
            0.041055,
        ),
        (
            "USA_Mx_5x1.txt",
            "USA",
            Sex::Female,
            "2017",
            "110+",
            0.589997,
        ),
        (
            "wpp2019-mxF.txt",
            "840",
            Sex::Female,
            "1955-1959",
            "100+",
            0.46274873,
        ),
        ("jmd-japan", "Japan", Sex::Male, "2024", "109", 5.0 / 8.98),
        (
            wonder,
            "White",
            Sex::Female,
            "1979",
            "0",
            13577.0 / 1382355.0,
        ),
    ];
    for (file, population, sex, period, age, rate) in cases {
        let table = graunt::read::open(folder.join(file))
            .unwrap()
            .table(population, sex)
            .unwrap();
        let x = table
            .ages()
            .iter()
            .position(|group| group.to_string() == age)
            .unwrap();
        assert_eq!(
            table.rates()[[
                x,
                table
                    .periods()
                    .iter()
                    .position(|p| p.to_string() == period)
                    .unwrap()
            ]],
            rate,
            "{file}"
        );
    }
    let summed = Reader::new()
        .sum_over("Race")
        .read(&[folder.join(wonder)])
        .unwrap();
    assert_eq!(
        summed.tables()[0].deaths().unwrap()[[0, 0]],
        5653.0 + 455.0 + 13577.0
    );
    assert!(
        summed
            .notes()
            .iter()
            .any(|note| note.contains("120 row(s) that give no age"))
    );
    assert_eq!(
        graunt::read::open(folder.join("ITA.cMx_1x1.txt"))
            .unwrap()
            .tables()[0]
            .basis(),
        Basis::Cohort
    );
    fails(
        graunt::read::open(folder.join("AUS.E0per.txt")),
        &["life expectancy", "Mx"],
    );
    fails(
        graunt::read::open(folder.join("BEL.Population.txt")),
        &["no mortality", "deaths"],
    );
    fails(
        graunt::read::open(folder.join("Dxt.csv")),
        &["doesn't say", "--holds"],
    );
}

#[test]
fn belgiums_war_years_are_a_clear_error() {
    let Some(course) = hmd() else { return };
    let belgium = course
        .populations(&["BEL"])
        .unwrap()
        .table("BEL", Sex::Male)
        .unwrap()
        .pool_top(100)
        .unwrap();
    for loss in [Loss::Squares, Loss::Absolute] {
        fails(
            Smoother::new().loss(loss).smooth(&belgium),
            &["BEL male", "1914, 1915, 1916, 1917, 1918", "--years"],
        );
    }
    fails(
        LeeCarter::new().zeros(Zeros::NearestYears).fit(&belgium),
        &["1914"],
    );
}
