//! Results as tidy polars frames.

use crate::Result;
use crate::data::{Mortality, Panel, PanelArray};
use crate::evaluate::{BacktestResults, HeldOut, Measure, Quality};
use crate::forecast::Forecast;
use crate::life_table::{LifeExpectancy, LifeTable, Valuation};
use crate::models::separable::{Posterior, RankPath, SeparableFit};
use crate::models::{
    coherent::LiLeeFit, counts::CountFit, functional::ImprovementFit, lee_carter::LeeCarterFit,
    recommended::RecommendedFit, unit_root::UnitRootTest,
};
use ndarray::{Array1, ArrayD, ArrayView1};
use polars::prelude::{
    Column, DataFrame, DataType, Float64Chunked, IntoColumn, NewChunkedArray, StringChunked,
};

/// A result that converts to a frame with one row for each observation.
pub trait Tidy {
    /// The frame. Missing values are null.
    fn to_frame(&self) -> Result<DataFrame>;
}

/// A frame under construction.
#[derive(Clone, Default)]
pub(crate) struct Columns(pub(crate) Vec<Column>);

impl Columns {
    pub(crate) fn text(self, name: &str, values: impl IntoIterator<Item = impl ToString>) -> Self {
        self.push_text(name, &mut values.into_iter().map(|value| value.to_string()))
    }

    /// NaN becomes null.
    pub(crate) fn numbers(self, name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        self.push_numbers(name, &mut values.into_iter())
    }

    // These two keep polars' generic code from being compiled again for every caller.
    fn push_text(mut self, name: &str, values: &mut dyn Iterator<Item = String>) -> Self {
        self.0
            .push(StringChunked::from_iter_values(name.into(), values).into_column());
        self
    }

    fn push_numbers(mut self, name: &str, values: &mut dyn Iterator<Item = f64>) -> Self {
        self.0.push(
            Float64Chunked::from_iter_options(
                name.into(),
                values.map(|value| Some(value).filter(|v| !v.is_nan())),
            )
            .into_column(),
        );
        self
    }

    pub(crate) fn frame(self) -> Result<DataFrame> {
        Ok(DataFrame::new_infer_height(self.0)?)
    }
}

/// A column's cells as text, empty where null.
pub(crate) fn cells<'a>(
    column: &Column,
    text: &'a dyn Fn(&str) -> String,
    number: &'a dyn Fn(f64) -> String,
) -> Result<Box<dyn Iterator<Item = String> + 'a>> {
    if column.dtype().is_primitive_numeric() {
        let numbers: Vec<Option<f64>> = column.cast(&DataType::Float64)?.f64()?.iter().collect();
        return Ok(Box::new(numbers.into_iter().map(move |value| {
            value
                .filter(|v| !v.is_nan())
                .map(number)
                .unwrap_or_default()
        })));
    }
    let texts: Vec<String> = column
        .cast(&DataType::String)?
        .str()?
        .iter()
        .map(|value| value.map(text).unwrap_or_default())
        .collect();
    Ok(Box::new(texts.into_iter()))
}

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

/// `period,age,rate,lower,upper`
impl Tidy for Forecast {
    fn to_frame(&self) -> Result<DataFrame> {
        let labels = Columns::default()
            .text(
                "period",
                self.periods
                    .iter()
                    .flat_map(|period| vec![period; self.ages.len()]),
            )
            .text("age", self.periods.iter().flat_map(|_| &self.ages));
        [
            ("rate", &self.rates),
            ("lower", &self.lower),
            ("upper", &self.upper),
        ]
        .into_iter()
        .fold(labels, |columns, (name, values)| {
            columns.numbers(name, values.t().iter().copied())
        })
        .frame()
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

/// A model's terms in long form: `term,level,value`.
#[derive(Default)]
struct Terms(Vec<(String, String, f64)>);

impl Terms {
    fn add(&mut self, term: &str, levels: &[impl ToString], values: ArrayView1<f64>) {
        self.0.extend(
            levels
                .iter()
                .zip(values)
                .map(|(level, &value)| (term.into(), level.to_string(), value)),
        );
    }

    /// The level of each age, then pairs of loadings and indices. Indices end with the data.
    fn bilinear<'a>(
        data: &Mortality,
        a: &Array1<f64>,
        pairs: impl Iterator<Item = (ArrayView1<'a, f64>, ArrayView1<'a, f64>)>,
    ) -> Self {
        let mut terms = Self::default();
        terms.add("a", data.ages(), a.view());
        for (i, (b, k)) in pairs.enumerate() {
            terms.add(&format!("b{}", i + 1), data.ages(), b);
            terms.add(
                &format!("k{}", i + 1),
                &data.periods()[data.periods().len() - k.len()..],
                k,
            );
        }
        terms
    }

    fn frame(self) -> Result<DataFrame> {
        Columns::default()
            .text("term", self.0.iter().map(|row| &row.0))
            .text("level", self.0.iter().map(|row| &row.1))
            .numbers("value", self.0.iter().map(|row| row.2))
            .frame()
    }
}

impl Tidy for LeeCarterFit {
    fn to_frame(&self) -> Result<DataFrame> {
        Terms::bilinear(
            self.data(),
            self.a(),
            self.components().iter().map(|c| (c.b.view(), c.k.view())),
        )
        .frame()
    }
}

impl Tidy for CountFit {
    fn to_frame(&self) -> Result<DataFrame> {
        let mut terms = Terms::bilinear(
            &self.data,
            &self.terms.a,
            self.terms.b.columns().into_iter().zip(self.terms.k.rows()),
        );
        let (born, effects) = self.cohort_effects();
        terms.add("g", &born, ArrayView1::from(&effects));
        terms.frame()
    }
}

impl Tidy for ImprovementFit {
    fn to_frame(&self) -> Result<DataFrame> {
        Terms::bilinear(
            &self.data,
            &self.mean,
            self.components
                .columns()
                .into_iter()
                .zip(self.scores.rows()),
        )
        .frame()
    }
}

/// Each member's terms, named after it; `b1` and `k1` are the common ones.
impl Tidy for LiLeeFit {
    fn to_frame(&self) -> Result<DataFrame> {
        let rows = self.members().iter().flat_map(|member| {
            let terms = Terms::bilinear(
                &member.data,
                &member.a,
                [self.common(), &member.own]
                    .into_iter()
                    .map(|c| (c.b.view(), c.k.view())),
            );
            terms.0.into_iter().map(|(term, level, value)| {
                (format!("{} {term}", member.data.name()), level, value)
            })
        });
        Terms(rows.collect()).frame()
    }
}

impl Tidy for RecommendedFit {
    fn to_frame(&self) -> Result<DataFrame> {
        Columns::default()
            .text("age", self.data.ages())
            .numbers("jump_off", self.jump_off())
            .numbers("slope", self.slope())
            .frame()
    }
}

impl Tidy for UnitRootTest {
    fn to_frame(&self) -> Result<DataFrame> {
        let [limit, bootstrap] =
            [self.p_value, self.bootstrap_p_value].map(|p| p.unwrap_or(f64::NAN));
        let values = [
            ("phi1", self.phi1),
            ("phi_sum", self.phi_sum),
            ("statistic", self.statistic),
            ("p_value", limit),
            ("bootstrap_p_value", bootstrap),
        ];
        values
            .into_iter()
            .fold(Columns::default(), |columns, (name, value)| {
                columns.numbers(name, [value])
            })
            .frame()
    }
}

impl Tidy for SeparableFit {
    fn to_frame(&self) -> Result<DataFrame> {
        let (modes, tests) = (self.covariance.modes(), &self.mode_tests);
        let sizes = Columns::default()
            .numbers("mode", (0..modes.len()).map(|i| i as f64))
            .numbers("size", modes.iter().map(|m| m.size() as f64))
            .numbers("rank", modes.iter().map(|m| m.rank() as f64));
        sizes
            .numbers(
                "statistic",
                tests.iter().map(|t| t.statistic.unwrap_or(f64::NAN)),
            )
            .numbers(
                "p_value",
                tests.iter().map(|t| t.p_value().unwrap_or(f64::NAN)),
            )
            .frame()
    }
}

impl Tidy for RankPath {
    fn to_frame(&self) -> Result<DataFrame> {
        let ranks = Columns::default()
            .text(
                "ranks",
                self.steps.iter().map(|step| format!("{:?}", step.ranks)),
            )
            .numbers(
                "log_likelihood",
                self.steps.iter().map(|step| step.log_likelihood),
            );
        (0..self.fit.mode_tests.len())
            .fold(ranks, |columns, i| {
                columns.numbers(
                    &format!("test_{i}"),
                    self.steps
                        .iter()
                        .map(|step| step.tests[i].statistic.unwrap_or(f64::NAN)),
                )
            })
            .frame()
    }
}

/// A row for each missing cell.
impl Tidy for Posterior {
    fn to_frame(&self) -> Result<DataFrame> {
        let levels = (0..self.values.ndim()).fold(Columns::default(), |columns, i| {
            columns.numbers(
                &format!("mode_{i}"),
                self.missing.iter().map(|cell| cell[i] as f64),
            )
        });
        self.estimates(levels, "value", |value| value)
            .numbers("effective_size", self.effective_size.clone())
            .numbers("r_hat", self.r_hat.clone())
            .frame()
    }
}

impl Posterior {
    /// The imputed cells of `array` as rates: `population,sex,period,age,rate,lower,upper`.
    pub fn to_rates_frame(&self, array: &PanelArray) -> Result<DataFrame> {
        if array.values.shape() != self.values.shape() {
            return Err(crate::Error::data(
                "array",
                "it is not the one that was imputed",
                "Pass the array given to the sampler",
            ));
        }
        let labels = [0, 2, 1, 3]
            .into_iter()
            .fold(Columns::default(), |columns, mode| {
                let labels = array.labels(mode);
                columns.text(
                    PanelArray::MODES[mode],
                    self.missing.iter().map(|cell| &labels[cell[mode]]),
                )
            });
        self.estimates(labels, "rate", f64::exp).frame()
    }

    fn estimates(&self, labels: Columns, name: &str, scale: fn(f64) -> f64) -> Columns {
        let add = |columns: Columns, (name, values): (&str, &ArrayD<f64>)| {
            columns.numbers(
                name,
                self.missing
                    .iter()
                    .map(|cell| scale(values[cell.as_slice()])),
            )
        };
        [
            (name, &self.values),
            ("lower", &self.lower),
            ("upper", &self.upper),
        ]
        .into_iter()
        .fold(labels, add)
    }
}

impl Tidy for HeldOut {
    fn to_frame(&self) -> Result<DataFrame> {
        Columns::default()
            .numbers("split", (1..=self.errors.len()).map(|i| i as f64))
            .numbers("mean_squared_error", self.errors.clone())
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
