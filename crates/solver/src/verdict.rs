//! Why no tour is better than the best one. "Optimal" and "infeasible" are reported only with such a value.
//!
//! Each reason is a type of the module that proves it, with a private field. So no other code can make one, and an
//! early return cannot pass for a proof.

use std::fmt;

use tdtsp_circuit::Exhausted;
use tdtsp_model::Instance;

use crate::branches::{ClosesBranch, Closure, Tally};
use crate::dp::Enumerated;
use crate::incumbent::BoundsMet;
use crate::overbooking::{Overbooking, find_overbooking};
use crate::run::Settings;

/// The proof that a run has ruled out every tour that is better than its best one.
#[derive(Debug)]
pub struct Verdict(Grounds);

#[derive(Debug)]
enum Grounds {
    BoundsMet(BoundsMet),
    Overbooked(Overbooking),
    Enumerated(Enumerated),
    Tree(Tally),
    BranchAndCut(Exhausted),
    Vouched { method: &'static str, nodes: u64 },
}

impl Verdict {
    /// The verdict of an exact `method` that is built on this engine or beside it, whose own tree of `nodes`
    /// nodes has no open one left.
    ///
    /// This module cannot check that, so the verdict names the method that vouches for it. Call this only at the place
    /// where that tree is found to be closed.
    pub fn vouched_by(method: &'static str, nodes: u64) -> Self {
        Self(Grounds::Vouched { method, nodes })
    }

    /// The verdict that there is no tour, if some stretch of time is found to be overbooked.
    pub(crate) fn if_overbooked(instance: &Instance, settings: Settings<'_>) -> Option<Self> {
        find_overbooking(instance, settings).map(|overbooking| Self(Grounds::Overbooked(overbooking)))
    }
}

impl ClosesBranch for Verdict {
    fn closure(&self) -> Closure {
        if matches!(self.0, Grounds::BoundsMet(_)) { Closure::BoundReached } else { Closure::SearchedThrough }
    }
}

impl From<BoundsMet> for Verdict {
    fn from(proof: BoundsMet) -> Self {
        Self(Grounds::BoundsMet(proof))
    }
}

impl From<Enumerated> for Verdict {
    fn from(proof: Enumerated) -> Self {
        Self(Grounds::Enumerated(proof))
    }
}

impl From<Tally> for Verdict {
    fn from(proof: Tally) -> Self {
        Self(Grounds::Tree(proof))
    }
}

impl From<Exhausted> for Verdict {
    fn from(proof: Exhausted) -> Self {
        Self(Grounds::BranchAndCut(proof))
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Grounds::BoundsMet(_) => write!(f, "the lower bound leaves no better tour"),
            Grounds::Overbooked(Overbooking { stops, .. }) => {
                write!(f, "{} stops do not fit between an opening and a close", stops.len())
            }
            Grounds::Enumerated(_) => write!(f, "dynamic programming has enumerated every tour"),
            Grounds::Tree(tree) => write!(f, "{tree}"),
            Grounds::BranchAndCut(tree) => {
                write!(f, "branch and cut has closed its tree (nodes: {})", tree.subproblems())
            }
            Grounds::Vouched { method, nodes } => write!(f, "the {method} method has closed its tree (nodes: {nodes})"),
        }
    }
}
