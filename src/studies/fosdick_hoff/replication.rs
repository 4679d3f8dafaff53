//! The paper's Sections 4.1 and 4.2, done again.

use super::arrays::complete_array;
use super::published::STEPS;
use crate::Result;
use crate::data::PanelArray;
use crate::message::{Message, Noted, distinct};
use crate::models::separable::{
    ChiSquaredTest, HeligmanPollard, LinearMean, MaximumLikelihood, ModeCorrelations, RankPath,
    RankSearch, bic,
};
use crate::studies::course::Course;

// Positions in `PanelArray::MODES`.
const POPULATION: usize = 0;
const PERIOD: usize = 1;
const AGE: usize = 3;

/// The search gives no mode more factors than this.
const MOST_FACTORS: usize = 12;
/// In each of Heligman and Pollard's curves over age.
const CURVE_PARAMETERS: usize = 8;

/// The paper's Sections 4.1 and 4.2, done again: the mean, its rival, and the rank search. It
/// repeats the messages of the array and of the search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replication {
    pub(super) course: Course,
    /// The rank search, with no mode given more than 12 factors.
    pub path: RankPath,
    pub(super) mean: MeanFigures,
    /// The modes' tests at each of the paper's steps; empty where no such model was fitted.
    pub(super) tests: Vec<Vec<ChiSquaredTest>>,
    array_messages: Vec<Message>,
}

/// Section 4.1's figures about the piecewise polynomial mean and its residuals.
#[derive(Clone, Debug)]
pub(super) struct MeanFigures {
    pub(super) r_squared: f64,
    pub(super) parameters: usize,
    pub(super) bic: f64,
    pub(super) heligman_pollard_bic: f64,
    pub(super) populations: ModeCorrelations,
    pub(super) periods: ModeCorrelations,
    pub(super) ages: ModeCorrelations,
}

impl MeanFigures {
    fn new(array: &PanelArray, mean: &LinearMean) -> Result<Self> {
        let values = &array.values;
        let residuals = values - mean.fit(values)?;
        let rival_residuals = values - HeligmanPollard::fit_curves(array)?;
        let curves = values.len() / array.ages.len();
        Ok(Self {
            r_squared: 1.0 - residuals.var(0.0) / values.var(0.0),
            parameters: mean.parameters(),
            bic: bic(&residuals, mean.parameters()),
            heligman_pollard_bic: bic(&rival_residuals, CURVE_PARAMETERS * curves),
            populations: ModeCorrelations::new(&residuals, POPULATION)?,
            periods: ModeCorrelations::new(&residuals, PERIOD)?,
            ages: ModeCorrelations::new(&residuals, AGE)?,
        })
    }
}

impl Replication {
    /// Runs them. On the paper's data, ranks in its table that the search skips are fitted
    /// directly.
    ///
    /// # Errors
    /// If [`complete_array`] fails, the array has a missing cell, or a fit diverges.
    pub fn run(course: &Course, seed: u64) -> Result<Self> {
        let array = complete_array(course)?;
        let mean = LinearMean::piecewise_polynomial(&array)?;
        let figures = MeanFigures::new(&array, &mean)?;

        let fitter = |ranks: &[usize]| MaximumLikelihood::new(ranks).mean(&mean).seed(seed);
        let search = RankSearch::new(fitter(&[])).max_rank(MOST_FACTORS);
        let path = search.run(&array.values)?;
        let mut tests = Vec::new();
        for published in &STEPS {
            let visited = path.steps.iter().find(|step| step.ranks == published.ranks);
            tests.push(match visited {
                Some(step) => step.tests.clone(),
                None if course.uses_hmd() => {
                    fitter(&published.ranks).fit(&array.values)?.mode_tests
                }
                None => Vec::new(),
            });
        }
        Ok(Self {
            course: course.clone(),
            path,
            mean: figures,
            tests,
            array_messages: array.messages(),
        })
    }
}

impl Noted for Replication {
    fn messages(&self) -> Vec<Message> {
        let mut messages = self.array_messages.clone();
        messages.extend(self.path.messages());
        distinct(messages)
    }
}
