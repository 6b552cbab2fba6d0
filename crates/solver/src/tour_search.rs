//! What the exact engine asks of a search for tours.

use crate::run::Halt;

/// A search that can be run in instalments, and offers what it finds to the run.
pub trait TourSearch {
    /// Searches on, for an `effort` that the threads share. It is counted in steps of about a nanosecond.
    fn work_together(&mut self, effort: u64) -> Result<(), Halt>;

    /// Whether each local optimum so far has broken some rule.
    fn is_lost(&self) -> bool {
        false
    }
}
