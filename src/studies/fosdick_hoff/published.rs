//! The numbers that the paper prints.

/// The ranks that the paper chose, by population, period, sex and age.
pub const RANKS: [usize; 4] = [9, 4, 2, 10];

/// One row of Table 1: a model's ranks, and each mode's test statistic.
pub(super) struct Step {
    pub(super) ranks: [usize; 4],
    pub(super) statistics: [f64; 4],
}

/// Table 1.
#[rustfmt::skip]
pub(super) const STEPS: [Step; 11] = [
    Step { ranks: [0, 0, 0, 0], statistics: [21852.0, 14482.0, 702.0, 27883.0] },
    Step { ranks: [1, 1, 2, 1], statistics: [9526.0, 5853.0, 0.0, 14451.0] },
    Step { ranks: [2, 2, 2, 2], statistics: [4425.0, 1722.0, 0.0, 6374.0] },
    Step { ranks: [3, 3, 2, 3], statistics: [2776.0, 716.0, 0.0, 3762.0] },
    Step { ranks: [4, 4, 2, 4], statistics: [1946.0, 17.0, 0.0, 2422.0] },
    Step { ranks: [5, 4, 2, 5], statistics: [1556.0, 14.0, 0.0, 1833.0] },
    Step { ranks: [6, 4, 2, 6], statistics: [1287.0, 10.0, 0.0, 1340.0] },
    Step { ranks: [7, 4, 2, 7], statistics: [1040.0, 8.0, 0.0, 967.0] },
    Step { ranks: [8, 4, 2, 8], statistics: [892.0, 5.0, 0.0, 540.0] },
    Step { ranks: [9, 4, 2, 9], statistics: [762.0, 8.0, 0.0, 363.0] },
    Step { ranks: [9, 4, 2, 10], statistics: [737.0, 8.0, 0.0, 257.0] },
];

/// One row of Table 2: a model's mean squared errors over the splits.
pub(super) struct Errors {
    pub(super) mean: f64,
    pub(super) deviation: f64,
}

/// Table 2: M1, M2 and M3.
#[rustfmt::skip]
pub(super) const HELD_OUT_ERRORS: [Errors; 3] = [
    Errors { mean: 0.02996, deviation: 0.00084 },
    Errors { mean: 0.00729, deviation: 0.00049 },
    Errors { mean: 0.00385, deviation: 0.00034 },
];

/// The cells that Chile and Taiwan lack.
pub(super) const IMPUTED_CELLS: f64 = 414.0;
