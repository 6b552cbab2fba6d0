//! A dual simplex method for sparse linear programs whose rows and columns come and go.
//!
//! Every column and every row has two finite bounds. So any basis is dual feasible once each variable sits at the
//! right bound, and the method can go on from the last basis whatever was changed. It works in floating point and
//! proves nothing: a caller that needs a bound must compute it from the duals. Coefficients should be small integers,
//! as nothing is scaled. The method follows Koberstein, "The dual simplex method" (2005).
//!
//! This crate is internal to `tdtsp` and makes no promise of stability.

mod elimination;
mod factor;
mod matrix;
mod program;
mod ratio_test;
mod simplex;
mod variable;

pub use matrix::Entry;
pub use program::Program;
pub use simplex::{Limits, Status};
pub use variable::{Place, Standing};
