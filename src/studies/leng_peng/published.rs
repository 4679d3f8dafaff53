//! The numbers that the paper prints, and the labels of its tables.

/// The two groups of ages.
pub(super) const GROUPS: [&str; 2] = ["I", "II"];
/// d: how far each simulated process is from the null.
pub(super) const DISTANCES: [f64; 5] = [0.0, 2.0, 4.0, 6.0, 8.0];
/// The test's levels.
pub(super) const LEVELS: [f64; 2] = [0.05, 0.10];
/// T: the years in each simulated series.
pub(super) const LENGTHS: [usize; 4] = [50, 100, 200, 500];

/// One group's column of Table 1.
#[derive(Clone, Copy)]
pub(super) struct Estimates {
    pub(super) phi1: f64,
    /// φ₁ + φ₂
    pub(super) phi_sum: f64,
    /// δ′δ
    pub(super) drift_norm: f64,
    /// Z
    pub(super) statistic: f64,
}

impl Estimates {
    /// The rows' labels, in the order of [`Self::column`].
    pub(super) const LABELS: [&str; 4] = ["φ₁", "φ₁ + φ₂", "δ′δ", "Z"];

    pub(super) fn column(self) -> [f64; 4] {
        [self.phi1, self.phi_sum, self.drift_norm, self.statistic]
    }
}

/// Table 1, by group.
pub(super) const ESTIMATES: [Estimates; 2] = [
    Estimates {
        phi1: 1.0301,
        phi_sum: 0.9519,
        drift_norm: 0.1161,
        statistic: 454.0,
    },
    Estimates {
        phi1: 1.0674,
        phi_sum: 0.9829,
        drift_norm: 0.08,
        statistic: 138.0,
    },
];

/// Shares of series in which the test rejects, by group, distance, level and length.
pub(super) type RejectionRates = [[[[f64; 4]; 2]; 5]; 2];

/// Tables 2 to 4.
#[rustfmt::skip]
pub(super) const REJECTION_RATES: RejectionRates = [
    [
        [[0.1483, 0.0951, 0.0692, 0.0579], [0.228, 0.1583, 0.1311, 0.1135]],
        [[0.4804, 0.3385, 0.2478, 0.1931], [0.5846, 0.4472, 0.3513, 0.2966]],
        [[0.7113, 0.6868, 0.5534, 0.474], [0.7515, 0.7665, 0.6589, 0.5908]],
        [[0.6803, 0.7074, 0.8404, 0.7499], [0.6917, 0.7202, 0.8867, 0.8323]],
        [[1.0, 0.53, 0.8008, 0.9253], [1.0, 0.5442, 0.8062, 0.9557]],
    ],
    [
        [[0.0912, 0.0625, 0.0578, 0.0532], [0.1453, 0.1155, 0.1114, 0.1062]],
        [[0.2866, 0.2236, 0.2089, 0.2], [0.3727, 0.3226, 0.3092, 0.2983]],
        [[0.5242, 0.6047, 0.5541, 0.5437], [0.5802, 0.6961, 0.6598, 0.6631]],
        [[0.6252, 0.7027, 0.876, 0.8488], [0.6554, 0.7236, 0.922, 0.9061]],
        [[1.0, 0.6081, 0.8961, 0.9792], [1.0, 0.6258, 0.8993, 0.9883]],
    ],
];
