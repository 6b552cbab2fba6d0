//! Plans and proofs for several vehicles.

mod auto;

mod evaluation;
mod params;
mod proof;
mod run;
mod search;
mod shift;

mod single;
#[cfg(test)]
mod tests;

use tdtsp_model::{FleetSchedule, Instance, Route};

use crate::{Continuation, Method, Observer, Outcome, Refusal, Settings};
pub use evaluation::{FleetEvaluation, evaluate};

/// Solves the instance of a fleet until there is a proof or a limit is reached.
///
/// The search begins with as much of the `initial` routes as can be driven. If they are a valid plan, the result is no
/// worse.
pub fn solve(
    instance: &Instance,
    method: Method,
    settings: Settings<'_>,
    initial: &[Route],
    observer: Option<Observer<'_>>,
) -> Result<Outcome<FleetSchedule>, Refusal> {
    go_on(instance, method, settings, initial, observer, Continuation::default())
}

/// As [`solve`], from where another run has left off.
pub fn go_on(
    instance: &Instance,
    method: Method,
    settings: Settings<'_>,
    initial: &[Route],
    observer: Option<Observer<'_>>,
    continuation: Continuation<'_>,
) -> Result<Outcome<FleetSchedule>, Refusal> {
    if !instance.is_fleet() {
        return Err(Refusal("this instance has no fleet".into()));
    }
    if method == Method::Dp {
        return Err(Refusal("the method dp takes one vehicle, and this has a fleet; use auto".into()));
    }
    if instance.fleet_size() == 1 && instance.free_stops().next().is_some() {
        return single::solve(instance, method, settings, initial, observer, continuation);
    }
    let params = params::FleetParams::of(method);
    continuation.run(instance, method, settings, observer, |run| auto::solve(run, &params, initial))
}
