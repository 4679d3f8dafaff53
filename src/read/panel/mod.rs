//! The last stage: from series, of one file or several, to a table for each population and sex.

mod alignment;
mod assemble;
mod life_table;
mod overlap;
mod pairing;
mod plausible;
mod requests;
mod shape;
mod slot;
mod unexposed;

pub(super) use assemble::assemble;
