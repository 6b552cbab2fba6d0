//! The crate's tests, as one binary.

mod algorithm {
    mod ascent;
    mod exhaustive;
    mod limits;
    mod theorems;
}

mod bounds;

mod mip {
    mod claims;
    pub mod common;
    mod optima;
}

mod restricted;
mod rules;

mod structure {
    mod shape;
    mod theory;
}
