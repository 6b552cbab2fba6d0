//! The state of a proof as a value that can be saved or sent: its best tour, and which of its branches are still open.
//!
//! Nothing here knows how an engine works on a branch. The engines take their open branches from a [`Journal`], and hand
//! them back to it.

mod closed;
mod decision;
mod form;
mod frontier;
mod journal;
mod store;
#[cfg(test)]
pub mod tests;
mod waiting;

pub use closed::{ClosedNodes, ClosesBranch, Closure, Tally};
pub use decision::{Decision, Question};
pub use form::{Fingerprint, Unreadable};
pub use frontier::{Best, Branch, Engine, Frontier, Record};
pub use journal::{Journal, Slice};
pub use store::Store;
pub use waiting::{Packable, Waiting, spill};
