//! Random streams addressed by seed and index, so that results don't depend on threads.

use crate::{Error, Result, limits};
use ndarray::Array2;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::{Binomial, Distribution, Gamma, Poisson, StandardNormal};

/// Random numbers that depend only on a seed and an index, such as a path's number.
///
/// Give each path or replication a stream of its own. The results are then the same in whatever
/// order, and on however many threads, they are computed. The generator is xoshiro256++, which is
/// not fit for secrets.
#[derive(Clone, Debug)]
pub struct Stream {
    generator: Xoshiro256PlusPlus,
}

impl Stream {
    /// Stream number `index` of this seed.
    pub fn new(seed: u64, index: usize) -> Self {
        // Hashing the seed first keeps (seed, index + 1) apart from (seed + 1, index).
        let hashed: u64 = Xoshiro256PlusPlus::seed_from_u64(seed).random();
        Self {
            generator: Xoshiro256PlusPlus::seed_from_u64(hashed.wrapping_add(index as u64)),
        }
    }

    /// A standard normal draw.
    #[inline(always)]
    pub fn normal(&mut self) -> f64 {
        StandardNormal.sample(&mut self.generator)
    }

    /// A matrix of independent standard normal draws, filled row by row as if by
    /// [`normal`](Self::normal).
    ///
    /// If `rows`, `columns` or their product is over [`limits::CELLS`], nothing is drawn and the
    /// matrix is 0 by 0.
    pub fn normals(&mut self, rows: usize, columns: usize) -> Array2<f64> {
        if rows.max(1).saturating_mul(columns.max(1)) > limits::CELLS {
            return Array2::zeros((0, 0));
        }
        Array2::from_shape_simple_fn((rows, columns), || self.normal())
    }

    /// A uniform draw from 0 to below 1.
    pub fn uniform(&mut self) -> f64 {
        self.generator.random()
    }

    /// A gamma draw, whose mean is `shape / rate`.
    ///
    /// # Errors
    /// Unless both are positive and finite.
    pub fn gamma(&mut self, shape: f64, rate: f64) -> Result<f64> {
        match Gamma::new(shape, 1.0 / rate) {
            Ok(law) if shape.is_finite() && rate > 0.0 => Ok(law.sample(&mut self.generator)),
            _ => Err(Error::setting(
                "The gamma law's shape and rate",
                format!("({shape}, {rate})"),
                "Give two positive numbers",
            )),
        }
    }

    /// A Poisson count.
    ///
    /// # Errors
    /// If the mean is negative or not finite.
    pub fn poisson(&mut self, mean: f64) -> Result<f64> {
        if !(0.0..f64::INFINITY).contains(&mean) {
            let remedy = "Give a number of zero or more";
            return Err(Error::setting("The Poisson mean", mean, remedy));
        }
        Ok(self.poisson_or_mean(mean))
    }

    /// A position in a list of this length, each as likely as any other.
    ///
    /// # Errors
    /// If the length is zero.
    pub fn position(&mut self, length: usize) -> Result<usize> {
        limits::check_count("The list's length", length, 1, usize::MAX)?;
        Ok(self.below(length))
    }

    /// A seed for a further family of streams.
    pub(crate) fn seed(&mut self) -> u64 {
        self.generator.random()
    }

    /// Overwrites the values with standard normal draws.
    pub(crate) fn fill_normal(&mut self, values: &mut [f64]) {
        // A local copy lets the generator's state stay in registers.
        let mut generator = self.generator.clone();
        for value in values {
            *value = StandardNormal.sample(&mut generator);
        }
        self.generator = generator;
    }

    /// A uniform whole number from 0 to below `bound`, which must be positive.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.generator.random_range(0..bound)
    }

    /// With no degrees of freedom, the draw is zero.
    pub(crate) fn chi_squared(&mut self, degrees: f64) -> f64 {
        match Gamma::new(degrees / 2.0, 2.0) {
            Ok(law) => law.sample(&mut self.generator),
            Err(_) => 0.0,
        }
    }

    /// A mean of zero, or one too large for the sampler, has no noise to speak of.
    pub(crate) fn poisson_or_mean(&mut self, mean: f64) -> f64 {
        match Poisson::new(mean) {
            Ok(law) => law.sample(&mut self.generator),
            Err(_) => mean,
        }
    }

    /// The trials are rounded down. A chance that is not from 0 to 1 gives no successes.
    pub(crate) fn binomial(&mut self, trials: f64, chance: f64) -> f64 {
        match Binomial::new(trials as u64, chance) {
            Ok(law) => law.sample(&mut self.generator) as f64,
            Err(_) => 0.0,
        }
    }

    /// The lower Cholesky factor of a standard Wishart draw (Bartlett's decomposition).
    pub(crate) fn wishart_root(&mut self, size: usize, degrees: f64) -> Array2<f64> {
        let mut root = Array2::zeros((size, size));
        for i in 0..size {
            for j in 0..i {
                root[[i, j]] = self.normal();
            }
            root[[i, i]] = self.chi_squared(degrees - i as f64).sqrt();
        }
        root
    }
}

/// A matrix of independent standard normal draws, the same for the same seed. They are those of
/// the seed's [`Stream`] number 0, row by row.
///
/// # Panics
/// If the matrix is too large to allocate, like any of ndarray's constructors.
pub fn standard_normals(rows: usize, columns: usize, seed: u64) -> Array2<f64> {
    let mut stream = Stream::new(seed, 0);
    Array2::from_shape_simple_fn((rows, columns), || stream.normal())
}
