//! Branch and cut for the cheapest circuit through every vertex, where each arc has a fixed cost and some vertices
//! must come before others: the TSP, the ATSP, sequential ordering, and pickup and delivery.
//!
//! The linear programs are solved in floating point, and only steer. Whatever closes a subproblem, eliminates an edge
//! or is reported as a bound is computed in integers, in `certificate.rs`. The method is that of Padberg and Rinaldi
//! (1991). This crate is internal to `tdtsp` and makes no promise of stability.

mod branching;
mod certificate;
mod circuit;
mod cut;
mod enumeration;
mod incidence;
mod order;
mod params;
mod pool;
mod relaxation;
mod search;
mod separation;
mod sharing;
mod subproblem;
#[cfg(test)]
mod tests;
mod tree;
mod vertex_set;
mod worker;

pub use circuit::Circuit;
pub use params::Params;
pub use relaxation::Setback;
pub use search::OrderedSearch;
pub use separation::likely_combs;
pub use sharing::Sharing;
pub use tree::{Batch, Exhausted, Round, Tree};
