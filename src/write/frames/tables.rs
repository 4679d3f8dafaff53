//! Frames of data, life tables and backtests.

use super::columns::{Columns, Tidy};
use crate::Result;
use crate::data::{Mortality, Panel};
use crate::evaluate::{BacktestResults, Measure, Quality};
use crate::life_table::{LifeExpectancy, LifeTable, Valuation};
use polars::frame::DataFrame;

/// `population,sex,period,age,deaths,exposure,rate`
impl Tidy for [Mortality] {
    fn to_frame(&self) -> Result<DataFrame> {
        let rows = || {
            self.iter().flat_map(|table| {
                ndarray::indices((table.periods().len(), table.ages().len()))
                    .into_iter()
                    .map(move |(t, x)| (table, x, t))
            })
        };
        let columns = Columns::default()
            .text(
                "population",
                rows().map(|(table, ..)| [table.population(), table.basis().suffix()].concat()),
            )
            .text("sex", rows().map(|(table, ..)| table.sex()))
            .text("period", rows().map(|(table, _, t)| table.periods()[t]))
            .text("age", rows().map(|(table, x, _)| table.ages()[x]))
            .numbers(
                "deaths",
                rows()
                    .map(|(table, x, t)| table.deaths().map_or(f64::NAN, |deaths| deaths[[x, t]])),
            )
            .numbers(
                "exposure",
                rows().map(|(table, x, t)| {
                    table
                        .exposure()
                        .map_or(f64::NAN, |exposure| exposure[[x, t]])
                }),
            );
        columns
            .numbers("rate", rows().map(|(table, x, t)| table.rates()[[x, t]]))
            .frame()
    }
}

impl Tidy for Mortality {
    fn to_frame(&self) -> Result<DataFrame> {
        std::slice::from_ref(self).to_frame()
    }
}

impl Tidy for Panel {
    fn to_frame(&self) -> Result<DataFrame> {
        self.tables().to_frame()
    }
}

/// `population,sex,period,age,mx,qx,ax,lx,dx,Lx,Tx,ex`
impl Tidy for [LifeTable] {
    fn to_frame(&self) -> Result<DataFrame> {
        let rows = || {
            self.iter()
                .flat_map(|table| table.ages.iter().map(move |age| (table, age)))
        };
        let labels = Columns::default()
            .text("population", rows().map(|(t, _)| &t.population))
            .text("sex", rows().map(|(t, _)| t.sex))
            .text("period", rows().map(|(t, _)| t.period))
            .text("age", rows().map(|(_, age)| age));
        let part = |t: &LifeTable, i: usize| {
            [
                &t.rates,
                &t.probabilities,
                &t.lived_by_dying,
                &t.survivors,
                &t.deaths,
                &t.person_years,
                &t.remaining_years,
                &t.expectancy,
            ][i]
                .clone()
        };
        ["mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex"]
            .into_iter()
            .enumerate()
            .fold(labels, |columns, (i, name)| {
                columns.numbers(name, self.iter().flat_map(|table| part(table, i)))
            })
            .frame()
    }
}

impl Tidy for LifeTable {
    fn to_frame(&self) -> Result<DataFrame> {
        std::slice::from_ref(self).to_frame()
    }
}

impl Tidy for LifeExpectancy {
    fn to_frame(&self) -> Result<DataFrame> {
        let (lower, upper) = self.interval.clone().unwrap_or_else(|| {
            (
                vec![f64::NAN; self.years.len()],
                vec![f64::NAN; self.years.len()],
            )
        });
        Columns::default()
            .text("period", &self.periods)
            .numbers("expectancy", self.years.clone())
            .numbers("lower", lower)
            .numbers("upper", upper)
            .frame()
    }
}

impl Tidy for Valuation {
    fn to_frame(&self) -> Result<DataFrame> {
        let (lower, upper) = self.interval.unwrap_or((f64::NAN, f64::NAN));
        Columns::default()
            .numbers("value", [self.value])
            .numbers("lower", [lower])
            .numbers("upper", [upper])
            .frame()
    }
}

/// `population,sex,model,horizon,mafe,rmsfe,score,cpd,failed`
impl Tidy for BacktestResults {
    fn to_frame(&self) -> Result<DataFrame> {
        let rows = || {
            self.outcomes
                .iter()
                .flat_map(|outcome| (1..=outcome.scores.ncols()).map(move |h| (outcome, h)))
        };
        let labels = Columns::default()
            .text("population", rows().map(|(o, _)| &o.population))
            .text("sex", rows().map(|(o, _)| o.sex))
            .text("model", rows().map(|(o, _)| &o.model))
            .numbers("horizon", rows().map(|(_, h)| h as f64));
        let measures = [
            ("mafe", Measure::Mafe),
            ("rmsfe", Measure::Rmsfe),
            ("score", Measure::IntervalScore),
            ("cpd", Measure::CoverageDeviance),
        ];
        let scored = measures
            .into_iter()
            .fold(labels, |columns, (name, measure)| {
                columns.numbers(
                    name,
                    rows().map(|(o, h)| o.at(h).get(measure).unwrap_or(f64::NAN)),
                )
            });
        scored
            .numbers("failed", rows().map(|(o, h)| o.failed(h) as f64))
            .frame()
    }
}

impl Tidy for Quality {
    fn to_frame(&self) -> Result<DataFrame> {
        let counts = [
            ("cells", self.cells),
            ("zeros", self.zeros),
            ("missing", self.missing),
            ("empty_periods", self.gaps.len()),
            ("outliers", self.outliers.len()),
        ];
        counts
            .into_iter()
            .fold(
                Columns::default().text("table", [&self.name]),
                |columns, (name, count)| columns.numbers(name, [count as f64]),
            )
            .frame()
    }
}
