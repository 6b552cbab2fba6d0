//! The integer programs of chapter 2, and (5.2).
//!
//! A [`Model`] is never held whole. It describes itself to a [`Sink`], as often as a writer needs.

mod by_position;
mod cumulative;
mod expanded;
mod flm;
mod md;
mod model;
mod options;
mod pieces;
mod program;
mod qap;
mod solution;
mod write;

pub use model::Model;
pub use options::{Formulation, ModelOptions};
pub use program::{Column, Domain, Name, Sense, Sink, Size, Stopped};
pub use solution::{is_solution, read_solution};
