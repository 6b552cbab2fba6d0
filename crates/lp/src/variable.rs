//! The variables of a program: one for each column, and a logical one for each row.

use serde::{Deserialize, Serialize};

/// Where a variable is in a basic solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Place {
    /// Between its bounds, once the solution is feasible.
    Basic,
    /// At its lower bound.
    Lower,
    /// At its upper bound.
    Upper,
}

/// What a warm start keeps of a column or a row. Any standings will do, as a basis that is not one is mended.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Standing {
    /// Where it is.
    pub place: Place,
    /// Its steepest-edge weight, if it is basic.
    pub(crate) weight: f32,
}

impl Standing {
    /// That of a new row.
    pub const BASIC: Self = Self { place: Place::Basic, weight: 1.0 };
    /// That of a new column.
    pub const LOWER: Self = Self { place: Place::Lower, weight: 1.0 };
}

/// A column, or minus the sum of a row.
#[derive(Clone, Copy)]
pub struct Variable {
    pub cost: f64,
    pub lower: f64,
    pub upper: f64,
    pub standing: Standing,
}

impl Variable {
    /// Its value if it is not basic, and else 0.
    pub fn resting_value(&self) -> f64 {
        match self.standing.place {
            Place::Basic => 0.0,
            Place::Lower => self.lower,
            Place::Upper => self.upper,
        }
    }

    /// The sign of the move by which it could enter the basis, or 0 if it cannot.
    pub fn direction(&self) -> f64 {
        match self.standing.place {
            Place::Lower if self.lower < self.upper => 1.0,
            Place::Upper if self.lower < self.upper => -1.0,
            _ => 0.0,
        }
    }

    /// Moves it to its other bound, and returns by how much.
    pub fn flip(&mut self) -> f64 {
        let before = self.resting_value();
        self.standing.place = if self.standing.place == Place::Lower { Place::Upper } else { Place::Lower };
        self.resting_value() - before
    }
}
