//! Pooling ages, periods and the sexes. Counts are added; rates alone are weighted by a life table.

use super::mortality::Counts;
use super::separation::Separation;
use super::{AgeGroup, Mortality, Period, Sex};
use crate::{Result, limits};
use ndarray::{Array1, Array2, Axis, Slice, Zip};
use std::ops::Range;

const BOYS_PER_GIRL: f64 = 1.05;

fn sum_runs(values: &Array2<f64>, axis: Axis, runs: &[Range<usize>]) -> Array2<f64> {
    let mut shape = values.raw_dim();
    shape[axis.index()] = runs.len();
    let mut sums = Array2::zeros(shape);
    for (mut sum, run) in sums.axis_iter_mut(axis).zip(runs) {
        sum.assign(
            &values
                .slice_axis(axis, Slice::from(run.clone()))
                .sum_axis(axis),
        );
    }
    sums
}

impl Mortality {
    /// Pools every age from `age` into one open group.
    pub fn pool_top(&self, age: u32) -> Result<Self> {
        let younger = self
            .ages
            .iter()
            .map(|group| group.start)
            .filter(|&start| start < age);
        self.group_ages(&younger.chain([age]).collect::<Vec<_>>())
    }

    /// The usual abridged groups: 0, 1-4, 5-9 and so on, to an open group from `top`.
    pub fn abridge(&self, top: u32) -> Result<Self> {
        let usual = [0, 1].into_iter().chain((5..limits::AGE).step_by(5));
        let inner = usual.filter(|&start| start > self.ages[0].start && start < top);
        let mut starts: Vec<u32> = [self.ages[0].start]
            .into_iter()
            .chain(inner)
            .chain([top])
            .collect();
        starts.dedup();
        self.group_ages(&starts)
    }

    /// Groups that begin at `starts`, the last of them open. A pooled cell with a missing part is missing.
    pub fn group_ages(&self, starts: &[u32]) -> Result<Self> {
        let remedy = || {
            format!(
                "Choose rising ages at which groups begin, among {}",
                self.age_summary()
            )
        };
        let row = |&start: &u32| {
            self.ages
                .iter()
                .position(|age| age.start == start)
                .ok_or_else(|| self.error(format!("no age group begins at {start}"), remedy()))
        };
        let mut rows = starts.iter().map(row).collect::<Result<Vec<_>>>()?;
        if rows.is_empty() || !rows.is_sorted_by(|a, b| a < b) {
            return Err(self.error(format!("{starts:?} are not rising ages"), remedy()));
        }
        rows.push(self.ages.len());
        let runs: Vec<_> = rows.windows(2).map(|pair| pair[0]..pair[1]).collect();
        let mut table = Self {
            ages: AgeGroup::from_starts(starts),
            ..self.labels_only()
        };
        if let Some(end) = self.ages[self.ages.len() - 1].end() {
            table = table.noting(format!("The open age group has data only below age {end}."));
        }
        if let Some(counts) = &self.counts {
            return Ok(table.with_counts(counts.map(|values| sum_runs(values, Axis(0), &runs))));
        }
        table.rates = Array2::from_shape_fn((runs.len(), self.periods.len()), |(g, t)| {
            self.pooled_rate(runs[g].clone(), t)
        });
        Ok(table.noting("Ages were pooled with life-table weights, as there are no exposures."))
    }

    /// Deaths over person-years in a life table that starts at the run's first age.
    fn pooled_rate(&self, run: Range<usize>, period: usize) -> f64 {
        let mut rates: Vec<f64> = run.clone().map(|x| self.rates[[x, period]]).collect();
        // Where nobody was left to die, the oldest rates are missing: close at the last positive one.
        if run.end == self.ages.len() {
            rates.truncate(
                rates
                    .iter()
                    .rposition(|&rate| rate > 0.0)
                    .map_or(1, |last| last + 1),
            );
        }
        if rates.len() == 1 {
            return rates[0];
        }
        let lived = Separation::usual(self.sex).person_years(&self.ages[run], &rates);
        lived
            .iter()
            .zip(&rates)
            .map(|(l, m)| if *l == 0.0 { 0.0 } else { l * m })
            .sum::<f64>()
            / lived.iter().sum::<f64>()
    }

    /// Pools periods into runs of `span` years that begin at multiples of `span`, such as
    /// 1960-1964. A run that lacks a year is left out, with a note.
    pub fn pool_periods(&self, span: u32) -> Result<Self> {
        limits::check_count("The span", span as usize, 1, 1000)?;
        let block = |year: i32| year.div_euclid(span as i32);
        let (mut runs, mut periods, mut first) = (Vec::new(), Vec::new(), 0);
        for run in self
            .periods
            .chunk_by(|a, b| block(a.start) == block(b.start))
        {
            let pooled = Period::new(block(run[0].start) * span as i32, span);
            if run.iter().map(|period| period.span).sum::<u32>() == span
                && run[run.len() - 1].last() == pooled.last()
            {
                runs.push(first..first + run.len());
                periods.push(pooled);
            }
            first += run.len();
        }
        if runs.is_empty() {
            return Err(self.error(
                format!(
                    "it has no complete {span}-year period that starts at a multiple of {span}"
                ),
                "Choose a shorter span or more years",
            ));
        }
        let left_out = self.periods.len() - runs.iter().map(Range::len).sum::<usize>();
        let mut table = Self {
            periods,
            ..self.labels_only()
        };
        if left_out > 0 {
            table = table.noting(format!(
                "{left_out} period(s) outside complete {span}-year runs were left out."
            ));
        }
        if let Some(counts) = &self.counts {
            return Ok(table.with_counts(counts.map(|values| sum_runs(values, Axis(1), &runs))));
        }
        let shares: Array1<f64> = self
            .periods
            .iter()
            .map(|period| f64::from(period.span) / f64::from(span))
            .collect();
        table.rates = sum_runs(&(&self.rates * &shares), Axis(1), &runs);
        Ok(table.noting("Periods were pooled by averaging rates, as there are no exposures."))
    }

    /// Both sexes together. Without exposures, each sex is weighted by its life table's
    /// person-years, with 105 boys born to 100 girls.
    pub fn combine_sexes(female: &Self, male: &Self) -> Result<Self> {
        let labels = |table: &Self| {
            (
                table.ages.clone(),
                table.periods.clone(),
                table.basis,
                table.counts.is_some(),
            )
        };
        if (female.sex, male.sex) != (Sex::Female, Sex::Male) || labels(female) != labels(male) {
            return Err(female.error(
                format!("it can't be combined with {}", male.name()),
                "Pass a female and a male table with the same ages and periods",
            ));
        }
        let mut table = Self {
            sex: Sex::Total,
            ..female.labels_only()
        };
        if let (Some(f), Some(m)) = (&female.counts, &male.counts) {
            return Ok(table.with_counts(Counts {
                deaths: &f.deaths + &m.deaths,
                exposure: &f.exposure + &m.exposure,
            }));
        }
        let (women, men) = (
            female.stationary_population(),
            male.stationary_population() * BOYS_PER_GIRL,
        );
        let mix = |&f: &f64, &m: &f64, &women: &f64, &men: &f64| {
            if women + men > 0.0 {
                (f * women + m * men) / (women + men)
            } else {
                0.5 * (f + m)
            }
        };
        table.rates = Zip::from(&female.rates)
            .and(&male.rates)
            .and(&women)
            .and(&men)
            .map_collect(mix);
        Ok(table
            .noting("The sexes were combined with life-table weights, as there are no exposures."))
    }

    /// Each period's life-table person-years, with missing rates counted as no deaths.
    pub(crate) fn stationary_population(&self) -> Array2<f64> {
        let mut lived = self.rates.mapv(|rate| rate.max(1e-9));
        for mut column in lived.columns_mut() {
            let years = Separation::usual(self.sex).person_years(&self.ages, &column.to_vec());
            column.assign(&Array1::from(years));
        }
        lived
    }
}
