//! How a fleet's run shares its time between plans and the proof.

use tdtsp_model::Route;

use super::evaluation::evaluate;
use super::run::FleetRun;
use super::search::{Context, Cooling, Search, SearchParams};
use crate::{Halt, Method, Verdict, never_pays_to_wait};

pub fn solve(run: &FleetRun, _method: Method, initial: &[Route]) -> Result<Verdict, Halt> {
    if let Ok(driven) = evaluate(run.instance, initial, run.settings).driven {
        run.incumbent.keep(driven);
    }
    let is_monotone = never_pays_to_wait(run.instance, &|| run.check().is_err());
    let context = Context::new(run, is_monotone, SearchParams::default())?;
    let mut search = Search::new(&context, run, initial)?;
    let (threads, stops) = (run.settings.threads, run.instance.stop_count() as u64);
    search.anneal(Cooling::Work(200_000 * stops), threads)?;
    if let Some(iterations) = run.settings.iterations {
        search.anneal(Cooling::Iterations(iterations), threads)?;
        return Err(Halt::Iterations);
    }
    if let Some(deadline) = run.settings.deadline.filter(|_| stops > 12) {
        search.anneal(Cooling::Until(deadline), threads)?;
        return Err(Halt::Time);
    }
    Err(Halt::Stalled)
}
