//! The end of a tour.

/// Where a tour ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum End {
    /// At this stop, which is the start for a round trip.
    At(usize),
    /// At whichever stop is visited last, after its service.
    Anywhere,
}
