//! The last stage: from series, of one file or several, to a table for each population and sex.

mod alignment;
mod assemble;
mod pairing;
mod plausible;
mod slot;

pub(super) use assemble::assemble;
