//! The third stage: from sheets to tables. A table is a header with a role for each column, the
//! rows of data under it, and what its title and footer say.

mod body;
mod header;
mod headings;
mod hints;
mod page;
mod refusals;
mod role;
mod settle;
mod table;

pub(super) use page::pages;
pub(super) use refusals::{a_month, not_an_age};
pub(super) use role::Role;
pub(super) use table::{Table, ValueColumn};
