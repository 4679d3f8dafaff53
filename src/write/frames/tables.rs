//! Frames of data, life tables and backtests.

use super::columns::{Columns, Tidy};
use crate::Result;
use crate::data::{Mortality, Panel};
use crate::evaluate::{BacktestResults, Measure, Outcome, Quality};
use crate::life_table::{LifeExpectancy, LifeTable, Valuation};
use ndarray::Array2;
use polars::frame::DataFrame;

/// What [`Columns::numbers`] writes as null.
const ABSENT: f64 = f64::NAN;

/// The measures in a backtest's frame, under their columns' names.
const MEASURES: [(&str, Measure); 4] = [
    ("mafe", Measure::Mafe),
    ("rmsfe", Measure::Rmsfe),
    ("score", Measure::IntervalScore),
    ("cpd", Measure::CoverageDeviance),
];

/// One age and period of a table.
struct Cell<'a> {
    table: &'a Mortality,
    x: usize,
    t: usize,
}

impl Cell<'_> {
    /// Its value in a matrix that the table may lack.
    fn value_in(&self, matrix: fn(&Mortality) -> Option<&Array2<f64>>) -> f64 {
        matrix(self.table).map_or(ABSENT, |values| values[[self.x, self.t]])
    }
}

/// By period, and then by age.
fn cells_of(table: &Mortality) -> impl Iterator<Item = Cell<'_>> {
    let indices = ndarray::indices((table.periods().len(), table.ages().len()));
    indices.into_iter().map(move |(t, x)| Cell { table, x, t })
}

/// `population,sex,period,age,deaths,exposure,rate`
impl Tidy for [Mortality] {
    fn to_frame(&self) -> Result<DataFrame> {
        let cells = || self.iter().flat_map(cells_of);
        let populations = cells().map(|cell| cell.table.population_with_basis());
        let deaths = cells().map(|cell| cell.value_in(Mortality::deaths));
        let exposure = cells().map(|cell| cell.value_in(Mortality::exposure));
        let rates = cells().map(|cell| cell.table.rates()[[cell.x, cell.t]]);
        Columns::default()
            .text("population", populations)
            .text("sex", cells().map(|cell| cell.table.sex()))
            .text("period", cells().map(|cell| cell.table.periods()[cell.t]))
            .text("age", cells().map(|cell| cell.table.ages()[cell.x]))
            .numbers("deaths", deaths)
            .numbers("exposure", exposure)
            .numbers("rate", rates)
            .frame()
    }
}

/// `population,sex,period,age,deaths,exposure,rate`
impl Tidy for Mortality {
    fn to_frame(&self) -> Result<DataFrame> {
        std::slice::from_ref(self).to_frame()
    }
}

/// `population,sex,period,age,deaths,exposure,rate`
impl Tidy for Panel {
    fn to_frame(&self) -> Result<DataFrame> {
        self.tables().to_frame()
    }
}

/// `population,sex,period,age,mx,qx,ax,lx,dx,Lx,Tx,ex`
impl Tidy for [LifeTable] {
    fn to_frame(&self) -> Result<DataFrame> {
        // The table that each row comes from.
        let mut owners: Vec<&LifeTable> = Vec::new();
        for table in self {
            table.check()?;
            owners.extend(std::iter::repeat_n(table, table.ages.len()));
        }
        let mut columns = Columns::default()
            .text("population", owners.iter().map(|table| &table.population))
            .text("sex", owners.iter().map(|table| table.sex))
            .text("period", owners.iter().map(|table| table.period))
            .text("age", self.iter().flat_map(|table| &table.ages));
        for (i, symbol) in LifeTable::SYMBOLS.into_iter().enumerate() {
            let values = self.iter().flat_map(|table| table.columns()[i]);
            columns = columns.numbers(symbol, values.copied());
        }
        columns.frame()
    }
}

/// `population,sex,period,age,mx,qx,ax,lx,dx,Lx,Tx,ex`
impl Tidy for LifeTable {
    fn to_frame(&self) -> Result<DataFrame> {
        std::slice::from_ref(self).to_frame()
    }
}

/// `period,expectancy,lower,upper`
impl Tidy for LifeExpectancy {
    fn to_frame(&self) -> Result<DataFrame> {
        self.check()?;
        let absent = vec![ABSENT; self.years.len()];
        let (lower, upper) = self.interval.clone().unwrap_or((absent.clone(), absent));
        Columns::default()
            .text("period", &self.periods)
            .numbers("expectancy", self.years.clone())
            .numbers("lower", lower)
            .numbers("upper", upper)
            .frame()
    }
}

/// `value,lower,upper`
impl Tidy for Valuation {
    fn to_frame(&self) -> Result<DataFrame> {
        self.check()?;
        let (lower, upper) = self.interval.unwrap_or((ABSENT, ABSENT));
        Columns::default()
            .numbers("value", [self.value])
            .numbers("lower", [lower])
            .numbers("upper", [upper])
            .frame()
    }
}

/// One horizon of one model's backtest on one table.
struct BacktestRow<'a> {
    outcome: &'a Outcome,
    horizon: usize,
}

impl BacktestRow<'_> {
    fn measure(&self, measure: Measure) -> f64 {
        self.outcome.at(self.horizon).get(measure).unwrap_or(ABSENT)
    }

    fn failed(&self) -> f64 {
        self.outcome.failed(self.horizon) as f64
    }
}

/// `population,sex,model,horizon,mafe,rmsfe,score,cpd,failed`
impl Tidy for BacktestResults {
    fn to_frame(&self) -> Result<DataFrame> {
        self.check()?;
        let mut rows = Vec::new();
        for outcome in &self.outcomes {
            for horizon in 1..=outcome.scores.ncols() {
                rows.push(BacktestRow { outcome, horizon });
            }
        }
        let mut columns = Columns::default()
            .text("population", rows.iter().map(|row| &row.outcome.population))
            .text("sex", rows.iter().map(|row| row.outcome.sex))
            .text("model", rows.iter().map(|row| &row.outcome.model))
            .numbers("horizon", rows.iter().map(|row| row.horizon as f64));
        for (name, measure) in MEASURES {
            columns = columns.numbers(name, rows.iter().map(|row| row.measure(measure)));
        }
        columns
            .numbers("failed", rows.iter().map(BacktestRow::failed))
            .frame()
    }
}

/// `table,cells,zeros,missing,empty_periods,outliers`
impl Tidy for Quality {
    fn to_frame(&self) -> Result<DataFrame> {
        self.check()?;
        Columns::default()
            .text("table", [&self.name])
            .numbers("cells", [self.cells as f64])
            .numbers("zeros", [self.zeros as f64])
            .numbers("missing", [self.missing as f64])
            .numbers("empty_periods", [self.gaps.len() as f64])
            .numbers("outliers", [self.outliers.len() as f64])
            .frame()
    }
}
