//! The thresholds of the search for an overbooking. They change what is found, and never whether it is true.

/// Every run begins with this search, so it must take little time where it finds nothing.
#[derive(Clone, Copy, Debug)]
pub struct OverbookingParams {
    /// The search takes no more than one part in this many of the time that is left.
    pub share: usize,
    /// After the two fullest stretches, no other is begun once this many legs have been looked at.
    pub most_legs: usize,
    /// Where services alone are too much, this many legs are still looked at for a truer figure.
    pub few_legs: usize,
    /// How many stretches are picked by their services and travel. The travel is a guess, so one is too few.
    pub picked: usize,
    /// About how many legs are sampled for that guess.
    pub sampled_legs: usize,
    /// About how many pairs of an opening and a close are weighed. All of them would take quadratic time.
    pub weighed_pairs: usize,
}

impl Default for OverbookingParams {
    fn default() -> Self {
        Self {
            share: 3,
            most_legs: 3_000_000,
            few_legs: 100_000,
            picked: 12,
            sampled_legs: 200_000,
            weighed_pairs: 20_000_000,
        }
    }
}
