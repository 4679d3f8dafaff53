//! Old-age rates from a logistic curve, where counts are too thin or the data stop.

use crate::data::{AgeGroup, Mortality, Panel, Sex};
use crate::forecast::Forecast;
use crate::numeric::summary::{line, logistic, logit};
use crate::{Error, Result, limits};
use ndarray::{Array2, Array3, ArrayView2, s};
use serde::{Deserialize, Serialize};

const FIRST_FITTED_AGE: u32 = 80;
const LATEST_REPLACED_AGE: u32 = 95;
const FEW_DEATHS: f64 = 100.0;

/// Kannisto's hazard: logit m(x) = intercept + slope (x + ½ - 80).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Kannisto {
    /// The logit of the hazard at exactly 80.
    pub intercept: f64,
    /// Its rise per year of age.
    pub slope: f64,
}

impl Kannisto {
    /// Fits deaths and exposures at ages 80, 81, … by Poisson maximum likelihood.
    pub fn fit(deaths: &[f64], exposure: &[f64]) -> Result<Self> {
        let mut curve = Self {
            intercept: -2.5,
            slope: 0.1,
        };
        for _ in 0..200 {
            let (mut score, mut information) = ([0.0; 2], [0.0; 3]);
            for (i, (&d, &e)) in deaths
                .iter()
                .zip(exposure)
                .enumerate()
                .filter(|(_, (d, e))| !(*d + *e).is_nan())
            {
                let (x, m) = (i as f64 + 0.5, curve.rate(FIRST_FITTED_AGE + i as u32));
                let (gap, weight) = ((d - e * m) * (1.0 - m), e * m * (1.0 - m).powi(2));
                score = [score[0] + gap, score[1] + gap * x];
                information = [
                    information[0] + weight,
                    information[1] + weight * x,
                    information[2] + weight * x * x,
                ];
            }
            let [a, b, c] = information;
            let step = [c * score[0] - b * score[1], a * score[1] - b * score[0]]
                .map(|v| v / (a * c - b * b));
            let size = step[0].abs() + 10.0 * step[1].abs();
            curve = Self {
                intercept: curve.intercept + step[0] / size.max(1.0),
                slope: curve.slope + step[1] / size.max(1.0),
            };
            if size < 1e-10 {
                return Ok(curve);
            }
        }
        Err(Error::data(
            "ages 80 and over",
            "the Kannisto curve has no best fit",
            "Pool more years, so that several ages have deaths",
        ))
    }

    /// The rate at a single age.
    pub fn rate(&self, age: u32) -> f64 {
        logistic(self.intercept + self.slope * (f64::from(age) + 0.5 - f64::from(FIRST_FITTED_AGE)))
    }
}

/// Abridged life-table rates, made as the Human Mortality Database makes them, to an open group
/// from `top`. A [`Kannisto`] curve replaces the rates from age 95, or from the first age past 80
/// at which either sex has 100 deaths or fewer; each group's rate is then Σd / ΣL.
pub fn abridged_life_table_rates(panel: &Panel, top: u32) -> Result<Panel> {
    panel.map(&|table| {
        let (deaths, exposure) = table.counts()?;
        let single = table.ages().iter().all(|age| age.width.is_none_or(|width| width == 1));
        let old = table.ages().iter().position(|age| age.start == FIRST_FITTED_AGE).filter(|_| single);
        let old = old.ok_or_else(|| {
            table.error("old-age closure needs single ages past 80", "Read the 1x1 deaths and exposures")
        })?;
        let is_sibling = |other: &&Mortality| {
            other.population() == table.population()
                && other.sex() != Sex::Total
                && other.ages() == table.ages()
                && other.periods() == table.periods()
        };
        let siblings: Vec<_> =
            panel.tables().iter().filter(is_sibling).filter_map(Mortality::deaths).chain([deaths]).collect();
        let mut rates = table.rates().clone();
        for t in (0..rates.ncols()).filter(|&t| !deaths.column(t).iter().all(|d| d.is_nan())) {
            let curve =
                Kannisto::fit(&deaths.slice(s![old.., t]).to_vec(), &exposure.slice(s![old.., t]).to_vec());
            let curve =
                curve.map_err(|error| error.within(format!("{} in {}", table.name(), table.periods()[t])))?;
            let trusted = |&x: &usize| {
                table.ages()[x].start < LATEST_REPLACED_AGE && siblings.iter().all(|d| d[[x, t]] > FEW_DEATHS)
            };
            (old..rates.nrows())
                .skip_while(trusted)
                .for_each(|x| rates[[x, t]] = curve.rate(table.ages()[x].start));
        }
        let abridged = table.with_rates(rates).abridge(top)?;
        let note = "Old-age rates come from a Kannisto curve, and ages were pooled with life-table weights.";
        let rebuilt = Mortality::from_rates(
            table.population(),
            table.sex(),
            abridged.ages().to_vec(),
            table.periods().to_vec(),
            abridged.rates().clone(),
        )?;
        Ok(table.notes().iter().fold(rebuilt, Mortality::noting).with_basis(table.basis()).noting(note))
    })
}

impl Forecast {
    /// Extends a forecast of single ages to an open group from `top`, along a line through the
    /// logits of the last ten rates of each year and path. An open group in the forecast is replaced.
    pub fn extend_ages(&self, top: u32) -> Result<Self> {
        const FITTED: usize = 10;
        let kept = self
            .ages
            .iter()
            .take_while(|age| age.width == Some(1))
            .count();
        if kept < FITTED || kept + 1 < self.ages.len() {
            return Err(self.error(
                "only a forecast of ten or more single ages can be extended",
                "Fit single ages",
            ));
        }
        let first = self.ages[0].start;
        limits::check_count("The top age", top as usize, first as usize + kept, 130)?;
        let rows = (top - first + 1) as usize;
        let positions: Vec<f64> = (kept - FITTED..kept).map(|x| x as f64).collect();
        let extend = |rates: ArrayView2<f64>| {
            let logits = |h: usize| {
                rates
                    .slice(s![kept - FITTED..kept, h])
                    .mapv(|m| logit(m.clamp(1e-9, 0.99)))
                    .to_vec()
            };
            let lines: Vec<_> = (0..rates.ncols())
                .map(|h| line(&positions, &logits(h)))
                .collect();
            Array2::from_shape_fn((rows, rates.ncols()), |(x, h)| {
                if x < kept {
                    rates[[x, h]]
                } else {
                    logistic(lines[h].0 + lines[h].1 * x as f64)
                }
            })
        };
        let mut paths = Array3::zeros((self.paths.dim().0, rows, self.periods.len()));
        paths
            .outer_iter_mut()
            .zip(self.paths.outer_iter())
            .for_each(|(mut new, old)| new.assign(&extend(old)));
        let (rates, mut lower, mut upper) = (
            extend(self.rates.view()),
            extend(self.lower.view()),
            extend(self.upper.view()),
        );
        // Lines through the two bounds can cross the central one.
        lower.zip_mut_with(&rates, |bound, rate| *bound = bound.min(*rate));
        upper.zip_mut_with(&rates, |bound, rate| *bound = bound.max(*rate));
        let ages = AgeGroup::from_starts(&(first..=top).collect::<Vec<_>>());
        let mut extended = self.clone();
        (extended.ages, extended.rates, extended.paths) = (ages, rates, paths);
        (extended.lower, extended.upper) = (lower, upper);
        extended.notes.push(format!(
            "Rates from age {} follow a logistic curve through the ten ages before.",
            first + kept as u32
        ));
        Ok(extended)
    }
}
