//! The parts that columns play.

use crate::read::vocabulary::Value;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Age,
    Year,
    /// The year of birth.
    Cohort,
    /// Which Lexis triangle of its age and year the row covers.
    Triangle,
    Sex,
    /// Part of the population's name.
    Name,
    /// Another name for the population.
    Code,
    /// Says which quantity the row holds.
    Measure,
    /// A column of numbers, with what its heading says of them.
    Value(Value),
    /// A column of numbers headed by its year.
    OneYear,
    /// A column of numbers headed by its age.
    OneAge,
    /// Repeats, or follows from, another column.
    Redundant,
    Unknown,
}

impl Role {
    pub(super) fn holds_numbers(self) -> bool {
        matches!(self, Self::Value(_) | Self::OneYear | Self::OneAge)
    }
}

/// A heading's claim to a role. Of two that can't both be granted, the lower rank wins.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub(super) role: Role,
    pub(super) rank: usize,
}

impl Claim {
    /// A claim that no other outranks.
    pub(super) fn firm(role: Role) -> Self {
        Self { role, rank: 0 }
    }

    /// A claim by the name at this position in a list of usual ones.
    pub(super) fn usual(role: Role, position: usize) -> Self {
        Self {
            role,
            rank: 1 + position,
        }
    }
}
