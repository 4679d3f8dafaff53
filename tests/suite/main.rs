//! The library's and the command's tests, in one binary so that they link once.

mod common;
mod reference;
