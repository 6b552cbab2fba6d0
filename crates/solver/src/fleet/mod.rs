//! Plans and proofs for several vehicles.

mod evaluation;

pub use evaluation::{FleetEvaluation, evaluate};
