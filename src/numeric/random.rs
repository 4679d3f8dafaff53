//! Random streams addressed by seed and index, so that results don't depend on threads.

use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Gamma, Poisson, StandardNormal};

/// Random numbers that depend only on a seed and an index, such as a path's number.
#[derive(Clone, Debug)]
pub struct Stream(rand::rngs::Xoshiro256PlusPlus);

impl Stream {
    /// Stream number `index` of this seed.
    pub fn new(seed: u64, index: usize) -> Self {
        // Hashing the seed first keeps (seed, index + 1) apart from (seed + 1, index).
        let hashed: u64 = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(seed).random();
        Self(SeedableRng::seed_from_u64(
            hashed.wrapping_add(index as u64),
        ))
    }

    pub(crate) fn seed(&mut self) -> u64 {
        self.0.random()
    }

    /// A standard normal draw.
    #[inline(always)]
    pub fn normal(&mut self) -> f64 {
        StandardNormal.sample(&mut self.0)
    }

    pub(crate) fn fill_normal(&mut self, values: &mut [f64]) {
        // A local copy lets the generator's state stay in registers.
        let mut generator = self.0.clone();
        values
            .iter_mut()
            .for_each(|value| *value = StandardNormal.sample(&mut generator));
        self.0 = generator;
    }

    pub(crate) fn normals(&mut self, rows: usize, columns: usize) -> Array2<f64> {
        Array2::from_shape_simple_fn((rows, columns), || self.normal())
    }

    /// A uniform draw from 0 to below 1.
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    pub(crate) fn chi_squared(&mut self, degrees: f64) -> f64 {
        Gamma::new(degrees / 2.0, 2.0).map_or(0.0, |law| law.sample(&mut self.0))
    }

    /// A mean of zero, or one too large for the sampler, has no noise to speak of.
    pub(crate) fn poisson(&mut self, mean: f64) -> f64 {
        Poisson::new(mean).map_or(mean, |law| law.sample(&mut self.0))
    }

    pub(crate) fn binomial(&mut self, trials: f64, chance: f64) -> f64 {
        rand_distr::Binomial::new(trials as u64, chance)
            .map_or(0.0, |law| law.sample(&mut self.0) as f64)
    }

    /// The lower Cholesky factor of a standard Wishart draw (Bartlett's decomposition).
    pub(crate) fn wishart_root(&mut self, size: usize, degrees: f64) -> Array2<f64> {
        Array2::from_shape_fn((size, size), |(i, j)| match i.cmp(&j) {
            std::cmp::Ordering::Less => 0.0,
            std::cmp::Ordering::Equal => self.chi_squared(degrees - i as f64).sqrt(),
            std::cmp::Ordering::Greater => self.normal(),
        })
    }
}

/// A matrix of independent standard normal draws, the same for the same seed.
pub fn standard_normals(rows: usize, columns: usize, seed: u64) -> Array2<f64> {
    Stream::new(seed, 0).normals(rows, columns)
}
