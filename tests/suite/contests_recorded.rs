//! The contests' recorded results: `make record-contests` writes them, and a slow test checks them.

use crate::common::*;
use graunt::prelude::*;
use graunt::studies::contests::{Contest, ContestResults, Contests, Criterion, Entrant, recording};

const FILE: &str = "src/studies/contests/recorded.csv";
/// Another processor's rounding may move a score by this share of itself, or of 1 if that is more.
const ROUNDING: f64 = 1e-3;

/// Each entrant, with the contests that it is recorded in.
#[rustfmt::skip]
fn entries() -> Vec<(&'static [Contest], Entrant)> {
    let booth = LeeCarter::booth_maindonald_smith().zeros(Zeros::NearestYears);
    vec![
        (&Contest::ALL, Entrant::alone(LeeCarter::new().zeros(Zeros::NearestYears)).filled_rates()),
        (&[Contest::B], Entrant::alone(HyndmanUllah::new())),
        (&[Contest::B], Entrant::alone(HyndmanUllah::robust())),
        (&[Contest::B], Entrant::alone(HyndmanUllah::weighted()).all_years()),
        (&[Contest::C], Entrant::alone(booth.clone())),
        (&[Contest::C], Entrant::alone(booth.choose_period(10)).named("booth-maindonald-smith (10 years or more)")),
        (&Contest::ALL, Entrant::alone(Recommended::new())),
        (&Contest::ALL, Entrant::together(Together::new())),
    ]
}

fn fresh_results() -> Option<Vec<ContestResults>> {
    let read = |folders: &[_]| Contests::from_panel(Reader::new().read(folders).unwrap());
    let older = read(&[reference("hmd")?, reference("hmd-extra")?]);
    let recent = read(&[reference("hmd-recent")?]);
    let mut all = Vec::new();
    for (contests, entrant) in entries() {
        for &contest in contests {
            let data = match contest {
                Contest::Pandemic => &recent,
                _ => &older,
            };
            all.push(data.run(contest, &entrant).unwrap());
        }
    }
    Some(all)
}

#[test]
fn the_recorded_entrants_are_those_listed() {
    let mut listed = 0;
    for (contests, entrant) in entries() {
        for &contest in contests {
            let recorded = ContestResults::recorded(contest, entrant.name()).unwrap();
            listed += recorded.scores.len();
        }
    }
    let rows = std::fs::read_to_string(FILE).unwrap().lines().count() - 1;
    assert_eq!(rows, listed, "run `make record-contests`");
}

/// With `GRAUNT_RECORD_CONTESTS` set, it writes the file instead.
#[test]
#[ignore = "slow"]
fn the_recorded_results_are_those_of_a_fresh_run() {
    let Some(fresh) = fresh_results() else { return };
    let text = recording(&fresh).unwrap_or_else(|error| panic!("{error}"));
    if std::env::var_os("GRAUNT_RECORD_CONTESTS").is_some() {
        return graunt::write::file(FILE, &text).unwrap();
    }
    for results in fresh {
        let recorded = ContestResults::recorded(results.contest, &results.entrant).unwrap();
        assert_eq!(recorded.scores.len(), results.scores.len());
        for (new, old) in results.scores.iter().zip(recorded.scores) {
            let tolerance = match new.criterion {
                // One rate may cross its bound.
                Criterion::CoverageAfter(_) => 100.0 / new.weight as f64 + ROUNDING,
                _ => ROUNDING * new.value.abs().max(1.0),
            };
            let mut moved = old.clone();
            moved.value = new.value;
            assert!(
                *new == moved && (new.value - old.value).abs() <= tolerance,
                "{}, {}: {new:?} was recorded as {old:?}. Run `make record-contests`.",
                results.contest,
                results.entrant
            );
        }
    }
}
