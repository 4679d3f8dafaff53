//! How people write ages, years, sexes, numbers and headings. It works on single strings, and every
//! stage may use it.

mod ages;
mod functions;
mod headings;
mod infants;
mod languages;
mod measures;
mod mentions;
pub(super) mod numbers;
mod periods;
mod said;
mod sexes;
mod words;

pub(super) use ages::{AgeLabel, AgeSpan, looks_like_date};
pub(super) use functions::{Function, Symbol, is_qualified, mentions_survival_probability};
pub(super) use headings::{Naming, UNLISTED_RANK, Value, ValueHeading};
pub(super) use infants::Days;
pub(super) use languages::Term;
pub(super) use measures::{Measure, names_expectancy};
pub(super) use mentions::{is_remark, sole_period, without_periods};
pub(super) use periods::{PeriodLabel, Standing};
pub(super) use said::{Said, name_within, per_in};
pub(super) use sexes::{is_unknown_sex, sex_among, sex_named, words_for_sexes};
pub(super) use words::{contains_any, has_letter, rank_in, same_name, starts_with_digit, words};
