//! The paper's data, and its work done again.

use super::published::{DISTANCES, Estimates, GROUPS, LENGTHS, LEVELS, RejectionRates};
use crate::Result;
use crate::data::{Mortality, Sex};
use crate::message::{Message, Noted, distinct};
use crate::models::unit_root::{Form, Process, Study, UnitRoot, UnitRootTest};
use crate::numeric::products::GuardedDot;
use crate::progress::Progress;
use crate::studies::course::Course;

const YEARS: i32 = 78;
const TOP_AGE: u32 = 110;
/// The processes simulated.
const DESIGNS: usize = GROUPS.len() * DISTANCES.len() * LENGTHS.len();

/// The paper's two US tables of 78 years, both sexes together: all ages in 24 groups, and ages
/// 10-69 in 12. They end in 2010, or in 2007 on the bundled data.
///
/// # Errors
/// If the course's data lack those years or ages of the USA, or can't be read.
pub fn groups(course: &Course) -> Result<[Mortality; 2]> {
    let last = if course.uses_hmd() { 2010 } else { 2007 };
    let usa = course.populations(&["USA"])?.table("USA", Sex::Total)?;
    let all = usa.select_years(last - YEARS + 1, last)?.abridge(TOP_AGE)?;
    let middle = all.select_ages(10, 69)?;
    Ok([all, middle])
}

/// The paper's estimates and simulation study, done again in the published form. It repeats the
/// messages of the two tables and of their tests.
#[derive(Clone, Debug)]
pub struct Replication {
    pub(super) course: Course,
    tests: [UnitRootTest; 2],
    pub(super) rates: RejectionRates,
    messages: Vec<Message>,
}

impl Replication {
    /// With this many series for each group, distance from the null and length. The paper has
    /// 10,000.
    ///
    /// # Errors
    /// If [`groups`] fails, a group can't be tested, or [`Study::run`] refuses `replications`.
    pub fn run(course: &Course, replications: usize, seed: u64) -> Result<Self> {
        let [all, middle] = groups(course)?;
        let published_form = UnitRoot::new().form(Form::Published);
        let tests = [published_form.test(&all)?, published_form.test(&middle)?];
        let rates = rejection_rates(&tests, replications, seed)?;

        let mut messages = [all.messages(), middle.messages()].concat();
        for (group, test) in GROUPS.iter().zip(&tests) {
            for warning in test.messages().into_iter().filter(Message::is_warning) {
                messages.push(warning.about(&format!("Group {group}")));
            }
        }
        Ok(Self {
            course: course.clone(),
            tests,
            rates,
            messages: distinct(messages),
        })
    }

    /// The two groups' tests.
    pub fn tests(&self) -> &[UnitRootTest; 2] {
        &self.tests
    }

    /// Our column of Table 1 for the group at this position.
    pub(super) fn estimates(&self, group: usize) -> Estimates {
        let test = &self.tests[group];
        Estimates {
            phi1: test.phi1,
            phi_sum: test.phi_sum,
            drift_norm: test.drift.dot(&test.drift),
            statistic: test.statistic,
        }
    }
}

impl Noted for Replication {
    fn messages(&self) -> Vec<Message> {
        self.messages.clone()
    }
}

/// Simulates from each group's estimates, at every distance and length.
fn rejection_rates(
    tests: &[UnitRootTest; 2],
    replications: usize,
    seed: u64,
) -> Result<RejectionRates> {
    let mut rates = RejectionRates::default();
    let progress = Progress::new("size and power", DESIGNS);
    // Each design has a seed of its own, which no design of a neighbouring `seed` shares.
    let mut design_seed = seed.wrapping_mul(DESIGNS as u64);
    for (group, d, t) in ndarray::indices((GROUPS.len(), DISTANCES.len(), LENGTHS.len())) {
        let years = LENGTHS[t];
        let process = Process::from_test(&tests[group])?.alternative(DISTANCES[d], years);
        let rejections = Study::new()
            .form(Form::Published)
            .years(years)
            .replications(replications)
            .seed(design_seed)
            .run(&process)?;
        for (level, &alpha) in LEVELS.iter().enumerate() {
            rates[group][d][level][t] = rejections.rate(alpha);
        }
        design_seed = design_seed.wrapping_add(1);
        progress.step();
    }
    Ok(rates)
}
