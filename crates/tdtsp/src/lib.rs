//! Tours whose travel times and costs depend on when you set off, solved to proven optimality.
//!
//! Get an [`Instance`] from a file ([`Instance::read`], [`Reader`]), from numbers ([`Builder`]) or from a
//! [`Generator`]. A [`Solver`] turns it into a [`Solution`], and [`Instance::evaluate`] drives an order of your own.
//!
//! ```
//! use tdtsp::{Between, Builder, Function, Legs, Solver, Status, Stop};
//!
//! let jam = Function::new(Between::Linear, [(0.0, 10.0), (60.0, 25.0), (120.0, 10.0)]);
//! let legs = Legs::functions([
//!     [0.0.into(), 12.0.into(), jam],
//!     [12.0.into(), 0.0.into(), 8.0.into()],
//!     [10.0.into(), 9.0.into(), 0.0.into()],
//! ]);
//! let stops = [Stop::named("Depot"), Stop::named("Bakery").service(5.0), Stop::named("School").window(0.0, 90.0)];
//! let instance = Builder::new(legs).stops(stops).build()?;
//!
//! let solution = Solver::new().solve(&instance)?;
//! assert_eq!(solution.status(), Status::Optimal);
//! assert_eq!(solution.tour(), Some(vec![0, 1, 2, 0]));
//! assert_eq!(solution.value().unwrap().to_f64(), 35.0);
//! # Ok::<(), tdtsp::Error>(())
//! ```

mod assignment;
mod breakdown;
mod builder;
mod cancel;
mod checkpoint;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod cluster;
mod comparison;
mod copy;
mod error;
mod evaluation;
pub mod export;
mod fingerprint;
mod generator;
mod inspection;
mod instance;
mod json;
pub mod lagrangian;
mod left_out;
mod legs;
mod machine;
mod method;
mod number;
mod omission;
mod output;
mod plan;
mod portable;
mod reader;
mod reason;
pub mod rules;
mod schedule;
mod solution;
mod solver;
mod source;
mod stats;
mod status;
mod stop;
mod vehicle;
mod violation;
mod warned;

pub use assignment::Assignment;
pub use breakdown::Breakdown;
pub use builder::Builder;
pub use cancel::Cancel;
pub use comparison::Comparison;
pub use error::{Error, ErrorKind, Result};
pub use generator::{Family, Generator};
pub use inspection::{Inspection, Property};
pub use instance::Instance;
pub use left_out::LeftOut;
pub use legs::{Between, Function, Legs};
pub use method::Method;
pub use number::Number;
pub use output::Output;
pub use plan::{Plan, Route};
pub use reader::Reader;
pub use reason::{ConflictingRule, Mend, Reason};
pub use schedule::{Schedule, TakenBreak, Visit};
pub use solution::Solution;
pub use solver::Solver;
pub use source::Source;
pub use stats::{Round, Stats};
pub use status::{Progress, Status, Stopped};
pub use stop::Stop;
pub use tdtsp_formats::{DateOrder, Mark as DecimalMark, Unit};
pub use tdtsp_model::{DistanceUnit, End, Location, Objective, Waiting};
pub use tdtsp_roads::Mode;
pub use vehicle::Vehicle;
pub use violation::Violation;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/guide/library.md")]
struct Manual;
