//! The numbers that the paper prints, laid out as in its tables.

#![allow(
    clippy::approx_constant,
    reason = "some published errors happen to look like constants"
)]

use crate::evaluate::Measure;

/// The plug-in bandwidth of the running example's raw rates.
pub(super) const RAW_BANDWIDTH: f64 = 4.07;
/// The same after smoothing.
pub(super) const SMOOTH_BANDWIDTH: f64 = 4.1;

/// The paper's three forecasters, each of which has dynamic or static components.
#[derive(Clone, Copy)]
pub(super) enum Method {
    LeeCarter,
    Uncentred,
    Functional,
}

/// One method's errors over the 24 countries, by one measure, times 100.
pub(super) struct Block {
    pub(super) measure: Measure,
    pub(super) method: Method,
    /// The minimum, first quartile, median, mean, third quartile and maximum. The columns are
    /// female, male and total, each dynamic and then static.
    pub(super) rows: [[f64; 6]; 6],
}

/// Tables 2 and 3.
#[rustfmt::skip]
pub(super) static FORECAST_ERRORS: [Block; 10] = [
    Block { measure: Measure::Mafe, method: Method::LeeCarter, rows: [
        [0.094, 0.094, 0.129, 0.13, 0.095, 0.095],
        [0.214, 0.208, 0.339, 0.357, 0.211, 0.217],
        [0.299, 0.332, 0.583, 0.596, 0.291, 0.304],
        [0.381, 0.396, 0.666, 0.693, 0.359, 0.374],
        [0.452, 0.488, 0.837, 0.867, 0.416, 0.44],
        [1.569, 1.544, 2.33, 2.621, 1.349, 1.38],
    ] },
    Block { measure: Measure::Mafe, method: Method::Uncentred, rows: [
        [0.094, 0.096, 0.134, 0.131, 0.097, 0.096],
        [0.215, 0.214, 0.338, 0.326, 0.211, 0.215],
        [0.3, 0.335, 0.59, 0.602, 0.294, 0.305],
        [0.383, 0.396, 0.671, 0.689, 0.361, 0.372],
        [0.453, 0.488, 0.837, 0.857, 0.415, 0.449],
        [1.602, 1.547, 2.428, 2.602, 1.361, 1.394],
    ] },
    Block { measure: Measure::Mafe, method: Method::Functional, rows: [
        [0.092, 0.093, 0.126, 0.136, 0.095, 0.103],
        [0.21, 0.21, 0.319, 0.341, 0.208, 0.233],
        [0.292, 0.296, 0.573, 0.624, 0.285, 0.322],
        [0.378, 0.379, 0.662, 0.687, 0.356, 0.386],
        [0.441, 0.444, 0.823, 0.887, 0.406, 0.435],
        [1.571, 1.545, 2.381, 2.486, 1.319, 1.441],
    ] },
    Block { measure: Measure::Rmsfe, method: Method::LeeCarter, rows: [
        [0.288, 0.288, 0.382, 0.384, 0.28, 0.279],
        [0.72, 0.699, 1.154, 1.247, 0.687, 0.724],
        [1.039, 1.204, 2.205, 2.322, 0.967, 1.011],
        [1.366, 1.479, 2.532, 2.661, 1.252, 1.33],
        [1.535, 1.867, 3.218, 3.385, 1.36, 1.585],
        [5.625, 5.433, 8.516, 10.072, 4.714, 4.819],
    ] },
    Block { measure: Measure::Rmsfe, method: Method::Uncentred, rows: [
        [0.286, 0.294, 0.381, 0.384, 0.281, 0.283],
        [0.712, 0.714, 1.141, 1.103, 0.681, 0.695],
        [1.036, 1.173, 2.263, 2.318, 0.959, 0.997],
        [1.37, 1.462, 2.555, 2.639, 1.249, 1.314],
        [1.524, 1.855, 3.217, 3.375, 1.35, 1.526],
        [5.916, 5.462, 9.053, 9.87, 4.774, 4.875],
    ] },
    Block { measure: Measure::Rmsfe, method: Method::Functional, rows: [
        [0.281, 0.276, 0.376, 0.404, 0.283, 0.299],
        [0.702, 0.687, 1.042, 1.108, 0.667, 0.748],
        [0.984, 0.995, 2.156, 2.238, 0.952, 1.149],
        [1.339, 1.338, 2.492, 2.571, 1.226, 1.357],
        [1.491, 1.495, 3.092, 3.123, 1.339, 1.51],
        [5.679, 5.47, 9.207, 10.172, 4.63, 5.504],
    ] },
    Block { measure: Measure::IntervalScore, method: Method::LeeCarter, rows: [
        [0.461, 0.463, 0.629, 0.637, 0.466, 0.466],
        [1.148, 1.15, 1.931, 1.967, 1.137, 1.152],
        [1.79, 1.795, 3.376, 3.385, 1.633, 1.646],
        [2.291, 2.307, 3.873, 3.994, 2.048, 2.071],
        [2.806, 2.772, 4.779, 4.809, 2.506, 2.506],
        [9.424, 9.144, 14.185, 17.842, 7.446, 7.666],
    ] },
    Block { measure: Measure::IntervalScore, method: Method::Functional, rows: [
        [0.463, 0.458, 0.615, 0.64, 0.459, 0.477],
        [1.093, 1.057, 1.706, 1.678, 1.065, 1.138],
        [1.813, 1.887, 2.982, 3.043, 1.529, 1.631],
        [2.163, 2.182, 3.545, 3.542, 1.871, 1.94],
        [2.547, 2.592, 4.352, 4.294, 2.258, 2.328],
        [8.738, 8.745, 13.72, 14.607, 7.046, 7.62],
    ] },
    Block { measure: Measure::CoverageDeviance, method: Method::LeeCarter, rows: [
        [0.264, 0.132, 0.132, 0.033, 0.0, 0.0],
        [0.891, 1.312, 1.114, 1.271, 1.048, 1.411],
        [3.036, 4.043, 1.881, 2.805, 2.112, 2.195],
        [3.842, 4.642, 3.288, 4.212, 3.5, 4.13],
        [5.0, 6.353, 3.87, 5.272, 3.911, 5.256],
        [17.69, 17.591, 19.043, 17.789, 21.584, 21.155],
    ] },
    Block { measure: Measure::CoverageDeviance, method: Method::Functional, rows: [
        [0.033, 1.452, 0.033, 0.957, 0.099, 0.561],
        [0.578, 5.066, 0.726, 5.058, 0.924, 3.614],
        [1.716, 7.112, 1.65, 6.518, 1.65, 5.875],
        [2.389, 7.241, 2.452, 7.218, 2.749, 6.624],
        [3.127, 10.132, 2.442, 9.125, 3.507, 8.804],
        [16.601, 16.04, 17.558, 17.063, 20.066, 18.779],
    ] },
];
