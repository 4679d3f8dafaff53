//! The library's and the command's tests, in one binary so that they link once.

mod command;
mod common;
mod counts;
mod damage;
mod data;
mod evaluation;
mod forecasters;
mod formats;
mod functional;
mod life_tables;
mod misreads;
mod open_ages;
mod output;
mod outside;
mod plausibility;
mod reading;
mod reference;
mod separable;
mod series;
mod slow;
mod smoothers;
mod stored;
mod unit_root;
