//! Long simulations and sweeps over the HMD: `make test-slow REFERENCE=folder`.

use crate::common::*;
use graunt::prelude::*;
use graunt::studies::{leng_peng, shang};
use rayon::prelude::*;

const SEXES: [Sex; 3] = [Sex::Female, Sex::Male, Sex::Total];

#[test]
#[ignore = "slow"]
fn the_bootstrap_and_the_no_drift_test_hold_their_size() {
    let share = |rejects: &(dyn Fn(UnitRoot, u64) -> bool + Sync)| {
        (0..1000_u64)
            .into_par_iter()
            .filter(|&i| rejects(UnitRoot::new().seed(5000 + i), i))
            .count() as f64
            / 1000.0
    };
    for group in leng_peng::groups(&hmd().unwrap_or(Course::bundled())).unwrap() {
        let null = Process::under_null(&group.log_rates().unwrap()).unwrap();
        let driftless = null.clone().without_drift();
        let bootstrap = share(&|test, i| {
            test.bootstrap(199)
                .test_log_rates(&null.simulate(78, i).unwrap())
                .unwrap()
                .bootstrap_p_value
                .is_some_and(|p| p <= 0.05)
        });
        let no_drift = share(&|test, i| {
            test.without_drift(
                &test
                    .test_log_rates(&driftless.simulate(200, i).unwrap())
                    .unwrap(),
            )
            .unwrap()
            .p_value
                <= 0.05
        });
        println!(
            "{} ages: the bootstrap rejects {bootstrap}, the no-drift test {no_drift}",
            group.ages().len()
        );
        assert!((0.03..=0.07).contains(&bootstrap) && (0.02..=0.08).contains(&no_drift));
    }
}

#[test]
#[ignore = "slow"]
fn both_smoothers_rise_from_65_in_every_year_of_every_population() {
    let Some(course) = hmd() else { return };
    let panel = course
        .populations(&[])
        .unwrap()
        .select_years(1950, 2100)
        .unwrap();
    panel.tables().par_iter().for_each(|table| {
        for (loss, table) in [
            (Loss::Squares, table.clone()),
            (Loss::Squares, table.pool_top(100).unwrap()),
            (Loss::Absolute, table.pool_top(100).unwrap()),
        ] {
            let smooth = Smoother::new().loss(loss).smooth(&table).unwrap();
            assert!(
                smooth
                    .log_rates()
                    .unwrap()
                    .iter()
                    .all(|log| log.is_finite())
            );
            assert!(
                smooth
                    .rates()
                    .slice(s![65.., ..])
                    .columns()
                    .into_iter()
                    .all(|rates| rates.iter().is_sorted()),
                "{} {loss:?}",
                table.name()
            );
        }
    });
}

#[test]
#[ignore = "slow"]
fn renshaw_haberman_converges_nearly_everywhere() {
    let Some(course) = hmd() else { return };
    let panel = course
        .populations(&[])
        .unwrap()
        .select_years(1960, 2100)
        .unwrap();
    let converges = |table: &&Mortality| {
        CountModel::renshaw_haberman()
            .clip_cohorts(3)
            .fit(&table.select_ages(55, 89).unwrap())
            .unwrap()
            .converged
    };
    let converged = panel.tables().par_iter().filter(converges).count();
    println!(
        "Renshaw-Haberman converged on {converged} of {}",
        panel.tables().len()
    );
    assert!(10 * converged >= 9 * panel.tables().len());
}

#[test]
#[ignore = "slow"]
fn the_recommended_forecaster_beats_the_papers_methods() {
    let Some(course) = hmd() else { return };
    let results = shang::backtest(&course)
        .horizon(10)
        .model(Recommended::new())
        .run(&shang::tables(&course).unwrap())
        .unwrap();
    assert_eq!(results.failed(), 0);
    for (sex, (mafe, score)) in SEXES
        .into_iter()
        .zip([(0.295, 1.51), (0.516, 2.48), (0.278, 1.31)])
    {
        let results = results.filter(&|outcome| outcome.sex == sex);
        let ours = [
            Measure::Mafe,
            Measure::IntervalScore,
            Measure::CoverageDeviance,
        ]
        .map(|measure| 100.0 * results.mean("recommended", 1, measure).unwrap());
        println!("{sex}: MAFE, interval score and coverage deviance × 100 are {ours:.3?}");
        assert!(ours[0] <= mafe && ours[1] <= score && ours[2] <= 3.0);
        for rival in results
            .models()
            .iter()
            .filter(|model| !["recommended", "no-change"].contains(&model.as_str()))
        {
            for (h, measure) in [1, 5, 10]
                .into_iter()
                .flat_map(|h| [(h, Measure::Mafe), (h, Measure::LogError)])
            {
                assert!(
                    results.mean("recommended", h, measure).unwrap()
                        < results.mean(rival, h, measure).unwrap(),
                    "{sex} {rival} {h} {measure}"
                );
            }
        }
    }
}
