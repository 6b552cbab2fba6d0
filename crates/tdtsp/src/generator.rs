//! Seeded instances.

use tdtsp_generate::{self as generate, City, Thesis};

use crate::{Error, Instance, Result};

/// A kind of instance. All but `City` are from section 5.4 of Müller's thesis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// A delivery round with named stops and two rush hours.
    City,
    /// Every leg slows down and recovers at the same times.
    Q1,
    /// Each leg changes by its own factor, at its own time.
    Q2,
    /// As `Q2`, with most legs getting slower during the tour.
    Q2Rush,
    /// Latency without the return, written as costs.
    D1,
    /// Latency with the return, written as costs by position.
    D2,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[Self::City, Self::Q1, Self::Q2, Self::Q2Rush, Self::D1, Self::D2];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        self.thesis().map_or("city", generate::Family::name)
    }

    fn thesis(self) -> Option<generate::Family> {
        match self {
            Self::City => None,
            Self::Q1 => Some(generate::Family::Q1),
            Self::Q2 => Some(generate::Family::Q2),
            Self::Q2Rush => Some(generate::Family::Q2Rush),
            Self::D1 => Some(generate::Family::D1),
            Self::D2 => Some(generate::Family::D2),
        }
    }
}

/// Draws an instance. The same settings give the same instance on every platform.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Generator {
    family: Family,
    size: usize,
    seed: u64,
    side: Option<u32>,
    toll: bool,
    windows: bool,
}

impl Generator {
    /// An instance with `size` stops besides the depot, from seed 0.
    pub fn new(family: Family, size: usize) -> Self {
        Self { family, size, seed: 0, side: None, toll: false, windows: false }
    }

    /// The seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// For the thesis's families, the side of the square. The default is 100.
    pub fn side(self, side: u32) -> Self {
        Self { side: Some(side), ..self }
    }

    /// For a city, whether to minimise a price per kilometre plus a rush-hour toll.
    pub fn toll(self, toll: bool) -> Self {
        Self { toll, ..self }
    }

    /// For a city, whether most stops get a window. Some tour always meets them all.
    pub fn windows(self, windows: bool) -> Self {
        Self { windows, ..self }
    }

    /// Draws the instance.
    pub fn generate(self) -> Result<Instance> {
        let Self { size, seed, side, toll, windows, .. } = self;
        let model = match self.family.thesis() {
            None if side.is_some() => return Err(Error::input("a city has no side; leave it out")),
            None => City { size, seed, toll, windows }.instance(),
            Some(_) if toll || windows => {
                return Err(Error::input("only a city has a toll or windows; leave them out"));
            }
            Some(family) => {
                let thesis = Thesis::new(family, size, seed);
                Thesis { side: side.unwrap_or(thesis.side), ..thesis }.instance()
            }
        };
        Ok(Instance::new(model.map_err(Error::input)?, Vec::new()))
    }
}
