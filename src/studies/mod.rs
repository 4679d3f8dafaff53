//! Each paper's design (populations, years, published numbers), and the scorecard that sets our
//! results beside theirs. Without the Human Mortality Database, the same designs run on the
//! bundled data and the scorecard says "not run".

mod course;
pub mod fosdick_hoff;
mod gather;
mod item;
pub mod leng_peng;
mod scorecard;
pub mod shang;

pub use course::Course;
pub use item::{Item, Verdict};
pub use scorecard::Scorecard;
