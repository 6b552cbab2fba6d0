//! Why a leaf of the tree is closed.

use crate::branches::{ClosesBranch, Closure};
use crate::incumbent::BoundsMet;
use crate::labelling::SearchedThrough;
use crate::relaxation::{Fathomed, FathomedBy};

/// Why a subproblem holds no tour that is better than the best one.
#[derive(Clone, Copy, Debug)]
pub enum LeafVerdict {
    /// Its relaxation holds none.
    Fathomed(Fathomed),
    /// Labelling has met every tour in it that could be.
    SearchedThrough(SearchedThrough),
    /// No subproblem does.
    BoundsMet(BoundsMet),
}

impl ClosesBranch for LeafVerdict {
    fn closure(&self) -> Closure {
        match self {
            Self::Fathomed(proof) => match proof.cause() {
                FathomedBy::BoundReached => Closure::BoundReached,
                FathomedBy::NoPath => Closure::NoPath,
            },
            Self::BoundsMet(BoundsMet { .. }) => Closure::BoundReached,
            Self::SearchedThrough(SearchedThrough { .. }) => Closure::SearchedThrough,
        }
    }
}
