//! Planning the rest of a fleet's day.

mod changes;
mod flags;
mod json;
mod rest;
mod situation;
mod text;

use std::io::{self, Write};

pub(super) use rest::RestOfFleet;

use crate::{Plan, Solution, Violation};

/// The result as JSON, and for people to read. `old` is how the rest of the saved routes would go, if that is known.
pub(super) fn results(
    solution: &Solution,
    left: &RestOfFleet,
    old: Option<Result<Plan, Violation>>,
) -> (String, impl FnOnce(&mut dyn Write) -> io::Result<()>) {
    let changes = solution.plan().map_or_else(Vec::new, |new| changes::of(left, new));
    let json = json::result(solution, left, &changes, old.as_ref());
    (json, move |out: &mut dyn Write| text::result(out, solution, left, &changes, old.and_then(Result::err).as_ref()))
}
