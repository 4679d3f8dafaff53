//! Leng and Peng, "Testing for a unit root in Lee-Carter mortality model".

use super::published::{REJECTION_RATES, UNIT_ROOT_ESTIMATES};
use super::{Course, Item, Scorecard};
use crate::Result;
use crate::data::{Mortality, Sex};
use crate::models::unit_root::{Form, Process, Study, UnitRoot, UnitRootTest};
use crate::progress::Progress;
use crate::show::{Chart, Table};
use ndarray::Array3;

const GROUPS: [&str; 2] = ["I", "II"];
const DISTANCES: [f64; 5] = [0.0, 2.0, 4.0, 6.0, 8.0];
const LENGTHS: [usize; 4] = [50, 100, 200, 500];
const LEVELS: [(f64, &str); 2] = [(0.05, "05"), (0.10, "10")];

/// The paper's two US tables of 78 years, both sexes together: all ages in 24 groups, and ages
/// 10-69 in 12. They end in 2010, or in 2007 on the bundled data.
pub fn groups(course: &Course) -> Result<[Mortality; 2]> {
    let last = if course.uses_hmd() { 2010 } else { 2007 };
    let all = course
        .populations(&["USA"])?
        .table("USA", Sex::Total)?
        .select_years(last - 77, last)?
        .abridge(110)?;
    let middle = all.select_ages(10, 69)?;
    Ok([all, middle])
}

/// The paper's estimates and simulation study, done again in the published form.
#[derive(Clone, Debug)]
pub struct Replication {
    course: Course,
    tests: [UnitRootTest; 2],
    /// Laid out like the published rates.
    rates: Array3<f64>,
}

impl Replication {
    /// With this many series in each cell; the paper has 10,000.
    pub fn run(course: &Course, replications: usize, seed: u64) -> Result<Self> {
        let [first, second] =
            groups(course)?.map(|group| UnitRoot::new().form(Form::Published).test(&group));
        let (tests, mut rates) = ([first?, second?], Array3::zeros((2, 5, 8)));
        let progress = Progress::new("size and power", 40);
        for (cell, (g, d, t)) in ndarray::indices((2, 5, 4)).into_iter().enumerate() {
            let study = Study::new()
                .form(Form::Published)
                .years(LENGTHS[t])
                .replications(replications)
                .seed(seed.wrapping_mul(40).wrapping_add(cell as u64));
            let rejections =
                study.run(&Process::from_test(&tests[g])?.alternative(DISTANCES[d], LENGTHS[t]))?;
            (0..2)
                .for_each(|level| rates[[g, d, 4 * level + t]] = rejections.rate(LEVELS[level].0));
            progress.step();
        }
        Ok(Self {
            course: course.clone(),
            tests,
            rates,
        })
    }

    /// The two groups' tests.
    pub fn tests(&self) -> &[UnitRootTest; 2] {
        &self.tests
    }

    /// Table 1, ours beside the paper's.
    pub fn estimates_table(&self) -> Table {
        let table = Table::new("The paper's Table 1 beside ours, in the published form.")
            .text("Quantity", ["φ₁", "φ₁ + φ₂", "δ′δ", "Z"]);
        (0..2).fold(table, |table, g| {
            table
                .numbers(
                    &format!("Group {}, paper", GROUPS[g]),
                    UNIT_ROOT_ESTIMATES[g],
                )
                .numbers(
                    &format!("Group {}, ours", GROUPS[g]),
                    estimates(&self.tests[g]),
                )
        })
    }

    /// Table 2: the rejection rates when the null is true.
    pub fn size_table(&self) -> Table {
        self.rates_table(0..1, "Size: the paper's Table 2, as ours (paper's).")
    }

    /// Tables 3 and 4: the rejection rates when it is false.
    pub fn power_table(&self) -> Table {
        self.rates_table(
            1..5,
            "Power: the paper's Tables 3 and 4, as ours (paper's).",
        )
    }

    fn rates_table(&self, distances: std::ops::Range<usize>, caption: &str) -> Table {
        let rows: Vec<_> = ndarray::indices((2, 2, 5))
            .into_iter()
            .filter(|(.., d)| distances.contains(d))
            .collect();
        let table = Table::new(caption)
            .text("Group", rows.iter().map(|r| GROUPS[r.0]))
            .numbers("Level", rows.iter().map(|r| LEVELS[r.1].0))
            .numbers("d", rows.iter().map(|r| DISTANCES[r.2]));
        let cell = |&(g, level, d): &(usize, usize, usize), t: usize| {
            format!(
                "{:.3} ({:.3})",
                self.rates[[g, d, 4 * level + t]],
                REJECTION_RATES[g][d][4 * level + t]
            )
        };
        (0..4).fold(table, |table, t| {
            table.text(
                &format!("T = {}", LENGTHS[t]),
                rows.iter().map(|row| cell(row, t)),
            )
        })
    }

    /// Power curves at 5% for each length: ours as lines, the paper's as points.
    pub fn power_charts(&self) -> Vec<Chart> {
        let chart = |t: usize| {
            let chart = Chart::new("Distance d from the null", "Share rejected")
                .title(&format!("T = {}", LENGTHS[t]))
                .y_covers(0.0, 1.0);
            (0..2).fold(chart, |chart, g| {
                chart
                    .line(
                        &format!("Group {}", GROUPS[g]),
                        DISTANCES,
                        (0..5).map(|d| self.rates[[g, d, t]]),
                    )
                    .points("", DISTANCES, REJECTION_RATES[g].map(|row| row[t]))
            })
        };
        (0..4).map(chart).collect()
    }

    /// This paper's part of the scorecard.
    pub fn scorecard(&self) -> Scorecard {
        Scorecard::new(&self.course, items(Some(self)))
    }
}

fn estimates(test: &UnitRootTest) -> [f64; 4] {
    [
        test.phi1,
        test.phi_sum,
        test.drift.dot(&test.drift),
        test.statistic,
    ]
}

pub(super) fn items(ours: Option<&Replication>) -> Vec<Item> {
    let estimate = |(g, i): (usize, usize)| {
        let (name, published) = (
            ["phi1", "phi_sum", "drift_norm", "statistic"][i],
            UNIT_ROOT_ESTIMATES[g][i],
        );
        let tolerance = [0.015, 0.002, 0.001, 0.05 * published][i];
        Item::new(
            "leng-peng",
            format!("table1.{}.{name}", GROUPS[g]),
            published,
            Some(tolerance),
            ours.map(|ours| estimates(&ours.tests[g])[i]),
        )
    };
    let rate = |(g, d, column): (usize, usize, usize)| {
        let (years, distance) = (LENGTHS[column % 4], DISTANCES[d]);
        let (name, tolerance) = match d {
            0 => (
                format!("size.{}", GROUPS[g]),
                Some(if years == 50 { 0.06 } else { 0.035 }),
            ),
            // Far from the null the published powers dip, which no reading of the design gives.
            _ => (
                format!("power.{}.d{distance}", GROUPS[g]),
                (distance / (years as f64).sqrt() <= 0.45).then_some(0.12),
            ),
        };
        Item::new(
            "leng-peng",
            format!("{name}.T{years}.alpha{}", LEVELS[column / 4].1),
            REJECTION_RATES[g][d][column],
            tolerance,
            ours.map(|ours| ours.rates[[g, d, column]]),
        )
    };
    ndarray::indices((2, 4))
        .into_iter()
        .map(estimate)
        .chain(ndarray::indices((2, 5, 8)).into_iter().map(rate))
        .collect()
}
