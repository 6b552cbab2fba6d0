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

use crate::{Method, Observer, Outcome, Refusal, Run, Settings, pool};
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
    if !instance.is_fleet() {
        return Err(Refusal("this instance has no fleet".into()));
    }
    if method == Method::Dp {
        return Err(Refusal("the method dp takes one vehicle, and this has a fleet; use auto".into()));
    }
    if instance.fleet_size() == 1 && instance.free_stops().next().is_some() {
        return single::solve(instance, method, settings, initial, observer);
    }
    let run = Run::begin(instance, settings, observer);
    let ending = pool::with_threads(settings.threads, || auto::solve(&run, &params::FleetParams::of(method), initial))?;
    Ok(run.finish(ending))
}
