//! Other readings of Shang's intervals. In the paper the static functional model's coverage
//! deviance is 2.4 to 3 times the dynamic one's, and these look for a reading that gives that.

use crate::common::*;
use graunt::arrays::{Stream, column_means, mean, quantile, row_means};
use graunt::models::functional::{apply_improvement, improvement_rates};
use graunt::prelude::*;
use graunt::studies::shang;
use rayon::prelude::*;

const HOLDOUT: usize = 30;
const DRAWS: usize = 400;
const KINDS: [Components; 2] = [Components::Dynamic, Components::Static];

/// One departure from the library's intervals, or from how it scores them.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Reading {
    /// No departure.
    Library,
    OneComponent,
    NoScoreErrors,
    /// The residuals of the smoothed improvements, as the paper's text has them.
    SmoothedResiduals,
    /// From the last smoothed rates, with the library's residuals.
    SmoothedStart,
    /// Smoothed residuals and start, and a past year's gap between raw and smoothed log rates.
    SmoothedWithNoise,
    /// Smoothed residuals, start and outcomes.
    SmoothedThroughout,
    /// The back-transform as the paper prints it.
    UpsideDown,
    /// Outcomes of zero are filled like those of the training years.
    FilledOutcomes,
    FilledOutcomesUpsideDown,
    /// Each score error comes from a model chosen and fitted on earlier years alone, as in ftsa.
    RefittedErrors,
}

/// One origin's fit, and the tables that readings draw on. Column `known` is the outcome.
struct Origin<'a> {
    fit: ImprovementFit,
    known: usize,
    observed: &'a Mortality,
    filled: &'a Mortality,
    smoothed: &'a Mortality,
}

impl Origin<'_> {
    fn score_errors(&self, reading: Reading, component: usize) -> Vec<f64> {
        let scores = self.fit.scores.row(component).to_vec();
        let refitted_error = |known: usize| {
            let model = AutoArima::new().fit(&scores[..known]).unwrap();
            scores[known] - model.forecast(1).unwrap().mean[0]
        };
        match reading {
            Reading::NoScoreErrors => vec![0.0],
            Reading::RefittedErrors => (5..scores.len()).map(refitted_error).collect(),
            _ => self.fit.models[component].errors(1),
        }
    }

    /// Next year's improvements, ages by draws.
    fn improvements(&self, reading: Reading, stream: &mut Stream) -> Array2<f64> {
        let fit = &self.fit;
        let count = match reading {
            Reading::OneComponent => 1,
            _ => fit.models.len(),
        };
        let mut scores = Array2::zeros((count, DRAWS));
        for (k, mut row) in scores.rows_mut().into_iter().enumerate() {
            let centre = fit.models[k].forecast(1).unwrap().mean[0];
            let errors = self.score_errors(reading, k);
            row.map_inplace(|score| {
                *score = centre + errors[stream.position(errors.len()).unwrap()]
            });
        }
        let source = match reading {
            Reading::SmoothedResiduals
            | Reading::SmoothedWithNoise
            | Reading::SmoothedThroughout => self.smoothed,
            _ => &fit.data,
        };
        let past = improvement_rates(source).unwrap();
        let components = fit.components.slice(s![.., ..count]);
        // The mean would be taken from these and added back to the draws, so it is left in.
        let residuals = &past.slice(s![.., ..self.known - 1])
            - components.dot(&fit.scores.slice(s![..count, ..]));
        components.dot(&scores) + residuals.select(Axis(1), &self.draw_years(stream))
    }

    fn draw_years(&self, stream: &mut Stream) -> Vec<usize> {
        (0..DRAWS)
            .map(|_| stream.position(self.known - 1).unwrap())
            .collect()
    }

    /// By age: 100 if the 80% interval holds the outcome, 0 if not.
    fn hits(&self, reading: Reading) -> Array1<f64> {
        let mut stream = Stream::new(1, self.known);
        let mut draws = self.improvements(reading, &mut stream);
        if matches!(
            reading,
            Reading::UpsideDown | Reading::FilledOutcomesUpsideDown
        ) {
            draws = -draws;
        }
        let (start, outcome) = match reading {
            Reading::SmoothedStart | Reading::SmoothedWithNoise => (self.smoothed, self.observed),
            Reading::SmoothedThroughout => (self.smoothed, self.smoothed),
            Reading::FilledOutcomes | Reading::FilledOutcomesUpsideDown => {
                (&self.fit.data, self.filled)
            }
            _ => (&self.fit.data, self.observed),
        };
        for ((x, _), draw) in draws.indexed_iter_mut() {
            *draw = apply_improvement(start.rates()[[x, self.known - 1]], *draw);
        }
        if reading == Reading::SmoothedWithNoise {
            let noise = self.fit.data.rates() / &self.smoothed.rates().slice(s![.., ..self.known]);
            draws *= &noise.select(Axis(1), &self.draw_years(&mut stream));
        }
        Array1::from_shape_fn(draws.nrows(), |x| {
            let rate = outcome.rates()[[x, self.known]];
            let [low, high] = [0.1, 0.9].map(|share| quantile(draws.row(x), share).unwrap());
            // As in the paper's formula, a cell with no outcome is not a miss.
            if rate < low || rate > high {
                0.0
            } else {
                100.0
            }
        })
    }
}

/// For each reading, the hits by age and origin, from every `step`th origin.
fn hits(
    table: &Mortality,
    kind: Components,
    readings: &[Reading],
    step: usize,
) -> Vec<Array2<f64>> {
    let model = Improvement::functional()
        .components(kind)
        .zeros(Zeros::NearestYears);
    let filled = table.fill_zeros(Zeros::NearestYears).unwrap();
    // Each year is smoothed on its own, so no later year reaches a fit.
    let smoothed = Smoother::new().smooth(table).unwrap();
    let years = table.periods().len();
    let mut all = vec![Array2::zeros((table.ages().len(), 0)); readings.len()];
    for known in (years - HOLDOUT..years).step_by(step) {
        let first = table.first_year();
        let training = table.select_years(first, first + known as i32 - 1).unwrap();
        let origin = Origin {
            fit: model.fit(&training).unwrap(),
            known,
            observed: table,
            filled: &filled,
            smoothed: &smoothed,
        };
        for (hits, &reading) in all.iter_mut().zip(readings) {
            hits.push_column(origin.hits(reading).view()).unwrap();
        }
    }
    all
}

/// Means over the countries, in percentage points.
#[derive(Debug)]
struct Summary {
    coverage: f64,
    /// With all cells pooled, with each year apart, and with each age apart.
    deviances: [f64; 3],
}

fn summary(countries: &[&Array2<f64>]) -> Summary {
    let over_countries = |of: &dyn Fn(&Array2<f64>) -> f64| {
        mean(countries.iter().map(|hits| of(hits)).collect::<Vec<_>>()).unwrap()
    };
    let deviance = |shares: Array1<f64>| mean((shares - 80.0).abs()).unwrap();
    Summary {
        coverage: over_countries(&|hits| mean(hits).unwrap()),
        deviances: [
            over_countries(&|hits| (mean(hits).unwrap() - 80.0).abs()),
            over_countries(&|hits| deviance(column_means(hits).unwrap())),
            over_countries(&|hits| deviance(row_means(hits).unwrap())),
        ],
    }
}

/// Prints each reading's results for females, and checks that none comes near the paper's ratio.
/// Returns the first reading's, dynamic and then static.
fn compare(course: &Course, readings: &[Reading], step: usize) -> [Summary; 2] {
    let mut tables = shang::tables(course).unwrap();
    tables.retain(|table| table.sex() == Sex::Female);
    let by_kind = KINDS.map(|kind| {
        let each = tables
            .par_iter()
            .map(|table| hits(table, kind, readings, step));
        each.collect::<Vec<_>>()
    });
    let summaries = |reading: usize| {
        by_kind.each_ref().map(|countries| {
            summary(
                &countries
                    .iter()
                    .map(|all| &all[reading])
                    .collect::<Vec<_>>(),
            )
        })
    };
    for (position, reading) in readings.iter().enumerate() {
        let [dynamic, fixed] = summaries(position);
        let ratios = [0, 1, 2].map(|way| fixed.deviances[way] / dynamic.deviances[way]);
        println!("{reading:?}: dynamic {dynamic:.1?}, static {fixed:.1?}, ratios {ratios:.2?}");
        let gap = (dynamic.coverage - fixed.coverage).abs();
        assert!(gap < 2.0, "{reading:?}");
        assert!(ratios.iter().all(|&ratio| ratio < 1.25), "{reading:?}");
    }
    summaries(0)
}

#[test]
#[ignore = "slow"]
fn no_reading_of_the_intervals_gives_the_papers_ratio_of_deviances() {
    let Some(course) = hmd() else { return };
    let readings = [
        Reading::Library,
        Reading::OneComponent,
        Reading::NoScoreErrors,
        Reading::SmoothedResiduals,
        Reading::SmoothedStart,
        Reading::SmoothedWithNoise,
        Reading::SmoothedThroughout,
        Reading::UpsideDown,
        Reading::FilledOutcomes,
        Reading::FilledOutcomesUpsideDown,
    ];
    let by_hand = compare(&course, &readings, 1);
    // The first reading is the library's, but for the draws.
    for (summary, kind) in by_hand.iter().zip(["dynamic", "static"]) {
        let name = format!("cpd.fts.{kind}.female.mean");
        close(
            summary.deviances[0],
            published().recorded(&name).unwrap(),
            0.4,
        );
    }
}

#[test]
#[ignore = "slow"]
fn refitted_score_errors_do_not_give_it_either() {
    let Some(course) = hmd() else { return };
    // A model is chosen for every score and year, so this takes only three origins.
    compare(&course, &[Reading::Library, Reading::RefittedErrors], 10);
}

/// The published and recorded numbers, with none computed.
fn published() -> Scorecard {
    let none = Backtest::new(1).run(&[]).unwrap();
    shang::scorecard(&Course::bundled(), &none)
}

#[test]
fn the_papers_deviances_are_not_averages_over_years() {
    // Pooled, one country's deviance is a whole number of its 101 × 30 cells. Deviances averaged
    // over years would not be, since 80% of 101 ages is not whole.
    for pattern in ["cpd.*.*.*.min", "cpd.*.*.*.max"] {
        let deviances = published().select(pattern).unwrap().published_values();
        assert_eq!(deviances.len(), 12);
        for deviance in deviances {
            let cells = deviance / 100.0 * 3030.0;
            close(cells, cells.round(), 0.016);
        }
    }
}

#[test]
fn coverages_count_the_outcomes_inside_their_intervals() {
    let table = denmark(Sex::Male);
    let results = Backtest::new(1).run(std::slice::from_ref(&table)).unwrap();
    let known = table
        .select_years(table.first_year(), table.last_year() - 1)
        .unwrap();
    let forecast = NoChange::new().forecast(&known, Outlook::new(1)).unwrap();
    let outcomes = table.rates().slice(s![.., -1]);
    let is_inside =
        |x: &usize| (forecast.lower[[*x, 0]]..=forecast.upper[[*x, 0]]).contains(&outcomes[*x]);
    let share = (0..outcomes.len()).filter(is_inside).count() as f64 / outcomes.len() as f64;
    assert_eq!(results.coverages("no-change", 1).unwrap(), [share]);
    let error = results.coverages("no-change", 2).unwrap_err();
    assert!(error.to_string().contains("no coverage at horizon 2"));
}

#[test]
fn a_runs_table_is_kept_apart_from_the_papers() {
    let results = shang::backtest(&Course::bundled())
        .run(&[denmark(Sex::Female)])
        .unwrap();
    let ours = 100.0
        * results
            .mean("dynamic-functional", 1, Measure::Mafe)
            .unwrap();
    let recorded = published()
        .recorded("mafe.fts.dynamic.female.mean")
        .unwrap();
    let numbers = [
        format!("{ours:.3}"),
        format!("{recorded:.3}"),
        "0.378".into(),
    ];
    let shown = |table: Table| {
        numbers
            .each_ref()
            .map(|number| table.to_html().unwrap().contains(&format!(">{number}<")))
    };
    assert_eq!(
        shown(shang::computed_table(
            &results,
            &[Measure::Mafe],
            true,
            "Ours."
        )),
        [true, false, false]
    );
    assert_eq!(
        shown(shang::recorded_table(&[Measure::Mafe], true, "Both.")),
        [false, true, true]
    );
}
