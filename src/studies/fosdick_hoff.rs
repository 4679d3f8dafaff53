//! Fosdick and Hoff, "Separable factor analysis with applications to mortality data".

use super::published::{HELD_OUT_ERRORS, MODE_TESTS};
use super::{Course, Item, Scorecard};
use crate::Result;
use crate::data::{Panel, PanelArray, Sex};
use crate::evaluate::HeldOut;
use crate::life_table::abridged_life_table_rates;
use crate::models::separable::{
    HeligmanPollard, LinearMean, MaximumLikelihood, ModeCorrelations, RankPath, RankSearch, bic,
};
use crate::show::Table;

/// The ranks that the paper chose, by population, period, sex and age.
pub const RANKS: [usize; 4] = [9, 4, 2, 10];

const COMPLETE: &str = "AUS AUT BEL BGR BLR CAN CHE CZE DEUTE DEUTW DNK ESP EST FIN FRATNP GBRTENW GBR_NIR GBR_SCO HUN IRL ISL ITA JPN LTU LUX LVA NLD NOR NZL_MA NZL_NM NZL_NP POL PRT RUS SVK SWE UKR USA";
const INCOMPLETE: &str = "CHL TWN";
/// The bundled countries that are, or are most like, the paper's.
const STAND_INS: &str = "AUS AUT BEL BGR BLR CAN CHE CHL CZE DEU DNK ESP EST FIN FRA GBR GRC HRV HUN IRL ISL ISR ITA JPN LTU LUX LVA NLD NOR NZL POL PRT RUS SVK SVN SWE UKR USA";

fn load(course: &Course, codes: &str) -> Result<PanelArray> {
    if !course.uses_hmd() {
        return crate::read::bundled("world")?
            .select_populations(&STAND_INS.split(' ').collect::<Vec<_>>())?
            .log_array();
    }
    let panel: Panel = course
        .populations(&codes.split(' ').collect::<Vec<_>>())?
        .select_sexes(&[Sex::Female, Sex::Male])?;
    abridged_life_table_rates(
        &panel
            .select_years(1960, 2004)?
            .map(&|table| table.pool_periods(5))?,
        105,
    )?
    .log_array()
}

/// The 38 populations with no missing cell: life-table rates for 1960-2004 in five-year periods.
/// On the bundled data, 38 countries every tenth year.
pub fn complete_array(course: &Course) -> Result<PanelArray> {
    load(course, COMPLETE)
}

/// The same with Chile and Taiwan, whose early periods are missing. On the bundled data, the
/// complete array with Chile hidden to 1990 and Greece to 1960.
pub fn incomplete_array(course: &Course) -> Result<PanelArray> {
    let array = load(course, &format!("{COMPLETE} {INCOMPLETE}"))?;
    if course.uses_hmd() {
        Ok(array)
    } else {
        array.hide("CHL", 1950, 1990)?.hide("GRC", 1950, 1960)
    }
}

/// The paper's Sections 4.1 and 4.2, done again: the mean, its rival, and the rank search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replication {
    course: Course,
    /// The rank search, with no mode given more than 12 factors.
    pub path: RankPath,
    /// R², the mean's parameters and BIC, and Heligman-Pollard's BIC.
    means: [f64; 4],
    period_correlations: [Option<f64>; 3],
    shares_correlated: [f64; 3],
    /// At each of the paper's ranks.
    statistics: Vec<Vec<Option<f64>>>,
}

impl Replication {
    /// Runs them. Ranks in the paper's table that the search skips are fitted directly.
    pub fn run(course: &Course, seed: u64) -> Result<Self> {
        let array = complete_array(course)?;
        let (values, mean) = (&array.values, LinearMean::piecewise_polynomial(&array)?);
        let residuals = values - mean.fit(values)?;
        let rival = bic(
            &(values - HeligmanPollard::fit_curves(&array)?),
            8 * values.len() / array.ages.len(),
        );
        let [population, period, age] =
            [0, 1, 3].map(|mode| ModeCorrelations::new(&residuals, mode));
        let period = period?;
        let fitter = |ranks: &[usize]| MaximumLikelihood::new(ranks).mean(&mean).seed(seed);
        let path = RankSearch::new(fitter(&[])).max_rank(12).run(values)?;
        let statistics = |(ranks, _): &([usize; 4], [f64; 4])| {
            let tests = match path.steps.iter().find(|step| step.ranks == ranks) {
                Some(step) => step.tests.clone(),
                None if course.uses_hmd() => fitter(ranks).fit(values)?.mode_tests,
                None => return Ok(vec![None; 4]),
            };
            Ok(tests.iter().map(|test| test.statistic).collect())
        };
        Ok(Self {
            course: course.clone(),
            means: [
                1.0 - residuals.var(0.0) / values.var(0.0),
                mean.parameters() as f64,
                bic(&residuals, mean.parameters()),
                rival,
            ],
            period_correlations: [1, 2, 3].map(|lag| period.at_lag(lag)),
            shares_correlated: [
                population?.share_above_chance,
                period.share_above_chance,
                age?.share_above_chance,
            ],
            statistics: MODE_TESTS.iter().map(statistics).collect::<Result<_>>()?,
            path,
        })
    }

    /// The figures in the paper's text about the mean and its residuals, beside ours.
    pub fn mean_table(&self) -> Table {
        let names = [
            "R² of the polynomial mean",
            "Its parameters",
            "Its BIC",
            "BIC of Heligman-Pollard",
            "Correlation, periods 1 apart",
            "Correlation, periods 2 apart",
            "Correlation, periods 3 apart",
            "Share of population pairs correlated",
            "Share of period pairs correlated",
            "Share of age pairs correlated",
        ];
        let items = &model_items(Some(self))[..names.len()];
        Table::new("The mean and its residuals.")
            .text("Quantity", names)
            .numbers("Paper", items.iter().map(|item| item.published))
            .numbers(
                "Ours",
                items.iter().map(|item| item.computed.unwrap_or(f64::NAN)),
            )
    }

    /// Table 1: our search's statistics, with the paper's in brackets where it has those ranks.
    pub fn tests_table(&self) -> Table {
        let steps = &self.path.steps;
        let labels = steps
            .iter()
            .map(|step| format!("{:?}", step.ranks))
            .chain(["5% critical value".into()]);
        let add = |table: Table, mode: usize| {
            let cells = steps.iter().map(|step| {
                let published = MODE_TESTS
                    .iter()
                    .find(|(ranks, _)| step.ranks == ranks)
                    .map_or(String::new(), |(_, row)| format!(" ({})", row[mode]));
                format!(
                    "{:.0}{published}",
                    step.tests[mode].statistic.unwrap_or(f64::NAN)
                )
            });
            table.text(
                PanelArray::MODES[mode],
                cells.chain([format!("{:.1}", steps[0].tests[mode].critical_value(0.05))]),
            )
        };
        (0..4)
            .fold(
                Table::new("The rank search: the paper's Table 1, as ours (paper's).")
                    .text("Ranks", labels),
                add,
            )
            .notes(self.path.cut_short.as_slice())
    }

    /// These sections' part of the scorecard.
    pub fn scorecard(&self) -> Scorecard {
        Scorecard::new(&self.course, model_items(Some(self)))
    }
}

/// Table 2, from the errors of M1, M2 and M3.
pub fn errors_table(errors: &[HeldOut; 3]) -> Table {
    Table::new("Mean squared error of the hidden log rates: the paper's Table 2 beside ours.")
        .text(
            "Model",
            [
                "M1: independent",
                "M2: period covariance",
                "M3: separable factors",
            ],
        )
        .numbers("Mean, paper", HELD_OUT_ERRORS.map(|row| row[0]))
        .numbers("Mean, ours", errors.iter().map(|model| model.mean))
        .numbers("SD, paper", HELD_OUT_ERRORS.map(|row| row[1]))
        .numbers("SD, ours", errors.iter().map(|model| model.deviation))
        .numbers(
            "Coverage",
            errors
                .iter()
                .map(|model| model.coverage.unwrap_or(f64::NAN)),
        )
        .decimals(5)
}

/// The scorecard's rows for Table 2 and the number of cells imputed.
pub fn imputation_scorecard(
    course: &Course,
    errors: &[HeldOut; 3],
    imputed_cells: usize,
) -> Scorecard {
    Scorecard::new(course, imputation_items(Some((errors, imputed_cells))))
}

fn item(
    name: impl Into<String>,
    published: f64,
    tolerance: Option<f64>,
    computed: Option<f64>,
) -> Item {
    Item::new("fosdick-hoff", name, published, tolerance, computed)
}

pub(super) fn model_items(ours: Option<&Replication>) -> Vec<Item> {
    let means = [
        ("mean.r_squared", 0.995, Some(0.001)),
        ("mean.parameters", 376.0, Some(0.0)),
        ("mean.bic", -52436.0, Some(150.0)),
        ("heligman_pollard.bic", -17288.0, None),
    ];
    let mut items: Vec<Item> = (0..4)
        .map(|i| {
            item(
                means[i].0,
                means[i].1,
                means[i].2,
                ours.map(|ours| ours.means[i]),
            )
        })
        .collect();
    items.extend((0..3).map(|i| {
        item(
            format!("period_correlation.lag{}", i + 1),
            [0.79, 0.54, 0.26][i],
            Some(0.02),
            ours.and_then(|ours| ours.period_correlations[i]),
        )
    }));
    items.extend((0..3).map(|i| {
        item(
            format!("share_correlated.{}", ["population", "period", "age"][i]),
            [0.59, 0.61, 0.98][i],
            None,
            ours.map(|ours| ours.shares_correlated[i]),
        )
    }));
    for (row, mode) in ndarray::indices((MODE_TESTS.len(), 4)) {
        let (ranks, published) = MODE_TESTS[row];
        let name = format!(
            "table1.{}.{}",
            ranks.map(|rank| rank.to_string()).join("-"),
            PanelArray::MODES[mode]
        );
        // With factors the likelihood has local maxima, so only the first row has a pass mark.
        items.push(item(
            name,
            published[mode],
            (row == 0).then_some(0.05 * published[mode]),
            ours.and_then(|ours| ours.statistics[row][mode]),
        ));
    }
    let chosen = |mode: usize| ours.map(|ours| ours.path.fit.covariance.ranks()[mode] as f64);
    items.extend((0..4).map(|mode| {
        item(
            format!("rank.{}", PanelArray::MODES[mode]),
            RANKS[mode] as f64,
            Some([1.0, 0.0, 0.0, 1.0][mode]),
            chosen(mode),
        )
    }));
    items
}

pub(super) fn imputation_items(ours: Option<(&[HeldOut; 3], usize)>) -> Vec<Item> {
    let model = |m: usize| {
        let [mean, deviation] = HELD_OUT_ERRORS[m];
        [
            item(
                format!("table2.M{}.mean", m + 1),
                mean,
                Some(0.1 * mean),
                ours.map(|(errors, _)| errors[m].mean),
            ),
            item(
                format!("table2.M{}.sd", m + 1),
                deviation,
                None,
                ours.map(|(errors, _)| errors[m].deviation),
            ),
        ]
    };
    (0..3)
        .flat_map(model)
        .chain([item(
            "imputed_cells",
            414.0,
            Some(0.0),
            ours.map(|(_, cells)| cells as f64),
        )])
        .collect()
}
