//! A fitted model's estimates, by name.

use crate::Result;
use crate::data::Mortality;
use crate::integrity::Parts;
use ndarray::{ArrayView1, ArrayView2};
use std::borrow::Borrow;

/// What a [`Term`] has a value for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TermAxis {
    /// Each age group.
    Age,
    /// Each period.
    Period,
    /// Each year of birth.
    Cohort,
    /// Nothing: the term is one number.
    None,
}

/// One named part of a fitted model, such as Lee and Carter's a(x).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term {
    /// Its name in frames and JSON.
    pub name: String,
    /// Its axis's title in the fit's figure; `None` leaves it out of the figure.
    pub title: Option<String>,
    /// Whether it is drawn on a logarithmic axis.
    pub log_scale: bool,
    /// What it has a value for.
    pub axis: TermAxis,
    /// Each value's label, such as `1-4`.
    pub levels: Vec<String>,
    /// Each value's place along the axis.
    pub positions: Vec<f64>,
    /// The estimates.
    pub values: Vec<f64>,
}

impl Term {
    /// A value for each of the table's ages.
    pub fn by_age(
        name: &str,
        data: &Mortality,
        values: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        let levels = labels(data.ages());
        Self::new(
            name,
            TermAxis::Age,
            levels,
            data.age_axis(),
            numbers(values),
        )
    }

    /// A value for each of the table's periods. Fewer values are those of its last periods.
    pub fn by_period(
        name: &str,
        data: &Mortality,
        values: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        let values = numbers(values);
        let first = data.periods().len().saturating_sub(values.len());
        let levels = labels(&data.periods()[first..]);
        let years = data.year_axis().split_off(first);
        Self::new(name, TermAxis::Period, levels, years, values)
    }

    /// A value for each of these years of birth.
    pub fn by_cohort(
        name: &str,
        born: &[f64],
        values: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Self {
        Self::new(
            name,
            TermAxis::Cohort,
            labels(born),
            born.to_vec(),
            numbers(values),
        )
    }

    /// One number, such as a drift.
    pub fn number(name: &str, value: f64) -> Self {
        Self::new(
            name,
            TermAxis::None,
            vec![String::new()],
            vec![0.0],
            vec![value],
        )
    }

    /// Sets the title in the figure, which is otherwise the name.
    pub fn titled(self, title: &str) -> Self {
        Self {
            title: Some(title.into()),
            ..self
        }
    }

    /// Leaves it out of the figure.
    pub fn undrawn(self) -> Self {
        Self {
            title: None,
            ..self
        }
    }

    /// Draws it on a logarithmic axis.
    pub fn on_log_scale(self) -> Self {
        Self {
            log_scale: true,
            ..self
        }
    }

    fn new(
        name: &str,
        axis: TermAxis,
        levels: Vec<String>,
        positions: Vec<f64>,
        values: Vec<f64>,
    ) -> Self {
        Self {
            name: name.into(),
            title: Some(name.into()),
            log_scale: false,
            axis,
            levels,
            positions,
            values,
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let parts = Parts::of("the fit");
        let part = format!("term {}", self.name);
        let length = match self.axis {
            TermAxis::None => 1,
            _ => self.levels.len(),
        };
        parts.shape(&part, &[self.values.len()], &[length])?;
        parts.shape(
            &part,
            &[self.positions.len(), self.levels.len()],
            &[length; 2],
        )?;
        parts.finite(&part, &self.values)
    }
}

fn labels(levels: &[impl ToString]) -> Vec<String> {
    levels.iter().map(ToString::to_string).collect()
}

fn numbers(values: impl IntoIterator<Item: Borrow<f64>>) -> Vec<f64> {
    values.into_iter().map(|value| *value.borrow()).collect()
}

/// The terms of a(x) + Σ b(i, x) k(i, t), named `a`, `b1`, `k1`, `b2` and so on.
pub(crate) fn bilinear_terms(
    data: &Mortality,
    level: ArrayView1<f64>,
    pairs: &[(ArrayView1<f64>, ArrayView1<f64>)],
) -> Vec<Term> {
    let mut terms = vec![Term::by_age("a", data, level).titled("Level a(x)")];
    for (number, (loadings, index)) in (1..).zip(pairs) {
        let shown = if pairs.len() > 1 {
            number.to_string()
        } else {
            String::new()
        };
        let loadings = Term::by_age(&format!("b{number}"), data, loadings);
        let index = Term::by_period(&format!("k{number}"), data, index);
        terms.push(loadings.titled(&format!("Loading b{shown}(x)")));
        terms.push(index.titled(&format!("Index k{shown}(t)")));
    }
    terms
}

/// A matrix as a list of rows, for JSON.
pub(crate) fn rows_of(matrix: ArrayView2<f64>) -> Vec<Vec<f64>> {
    matrix.rows().into_iter().map(|row| row.to_vec()).collect()
}
