//! How people write ages, years, sexes, numbers and headings. It works on single strings, and every
//! stage may use it.

mod ages;
mod headings;
mod measures;
pub(super) mod numbers;
mod periods;
mod said;
mod words;

pub(super) use ages::{AgeLabel, AgeSpan, looks_like_date};
pub(super) use headings::{Naming, Value, ValueHeading, rank_in};
pub(super) use measures::{Measure, names_expectancy};
pub(super) use periods::PeriodLabel;
pub(super) use said::{Said, name_within, per_in};
pub(super) use words::{contains_any, same_name, sex_named, starts_with_digit, words};
