//! Seeded instances: the families of Müller's thesis, and a delivery round in a city.
//!
//! A seed gives the same instance on every platform: the random bits are PCG's, and the only floating-point
//! operations used are those that IEEE 754 defines exactly. This crate is internal to `tdtsp` and makes no promise of
//! stability.

mod city;
mod thesis;

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub use city::City;
pub use thesis::{Family, Thesis};

/// The most stops, besides the depot, that a generator makes.
pub const MAX_SIZE: usize = 5_000;

/// A size that a generator does not offer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadSize(pub String);

fn check_size(size: usize) -> Result<(), BadSize> {
    if (1..=MAX_SIZE).contains(&size) {
        return Ok(());
    }
    Err(BadSize(format!("cannot generate {size} stops; ask for 1 to {MAX_SIZE}, not counting the depot")))
}

/// Random numbers that do not depend on how a release of `rand` samples its ranges.
struct Dice(Pcg64Mcg);

impl Dice {
    fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * ((self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64)
    }

    fn below(&mut self, count: usize) -> usize {
        (self.0.next_u64() % count as u64) as usize
    }
}

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    let (x, y) = (a[0] - b[0], a[1] - b[1]);
    (x * x + y * y).sqrt()
}
