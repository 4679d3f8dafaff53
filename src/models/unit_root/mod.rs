//! Leng and Peng's test that the Lee-Carter index is a random walk.
//!
//! With an AR(2) index, log rates follow y(t) = δ + φ₁ y(t - 1) + φ₂ y(t - 2) + u(t), and the null
//! hypothesis is φ₁ = 1 and φ₂ = 0.
//!
//! [`UnitRoot`] tests a table, and its page gives the formulas. A [`Process`] simulates the model,
//! and a [`Study`] finds the test's size and power on it. Equation numbers are the paper's.

mod estimates;
mod form;
mod no_drift;
mod options;
mod outcome;
mod process;
mod series;
mod study;
mod sums;

pub use form::Form;
pub use no_drift::NoDriftTest;
pub use options::UnitRoot;
pub use outcome::UnitRootTest;
pub use process::Process;
pub use study::{Rejections, Study};
