//! M. C. Müller, *Das dynamische Travelling Salesman Problem* (Kaiserslautern, 1996), as code.
//!
//! [`algorithm`] is its Lagrangian branch and bound, [`structure`] its theory of which instances are easy, and [`mip`]
//! its integer programs. [`bounds`] and [`restricted`] are the other bounds and the heuristic that it describes. All see
//! an instance as a [`Problem`]. Numbers in brackets are the thesis's. As there, a *city* is a stop whose place in the
//! order is to be chosen, and `n` counts the cities.
//!
//! This crate is internal to `tdtsp` and makes no promise of stability.

pub mod algorithm;
pub mod bounds;
mod comparison;
mod dual;
pub mod mip;
mod problem;
pub mod restricted;
mod scope;
pub mod structure;

pub use problem::{Problem, Reached};
