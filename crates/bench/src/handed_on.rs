//! `eager` with its branches handed on, between runs or between workers, as two more methods of `cross-check`.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use rand::Rng;
use tdtsp_model::testing::rng;
use tdtsp_model::{Cost, Instance};
use tdtsp_solver::{ClusterParams, Continuation, Journal, Method, Outcome, Refusal, Settings, Store, go_on_for_value};

use crate::simulation::{Simulation, fingerprint};

/// In ever longer runs, each of which reads what the last one has saved.
pub fn resumed(instance: &Instance, settings: Settings<'_>) -> Result<Outcome<Cost>, Refusal> {
    let (mut rng, mut length) = (rng(settings.seed), Duration::from_micros(300));
    let mut journal = Journal::new(fingerprint(), Store::default());
    loop {
        let deadline = settings.deadline.into_iter().chain([Instant::now() + length]).min();
        let continuation = Continuation { journal: Some(&journal), cluster: None };
        let outcome = go_on_for_value(instance, Method::Eager, Settings { deadline, ..settings }, None, continuation)?;
        if outcome.halt.is_none() || deadline == settings.deadline {
            return Ok(outcome);
        }
        let mut saved = Vec::new();
        journal.write(&mut saved).map_err(|error| Refusal(error.to_string()))?;
        journal =
            Journal::read(&mut &saved[..], fingerprint(), Store::default()).map_err(|why| Refusal(why.to_string()))?;
        length = length.mul_f64(rng.random_range(0.9..1.5));
    }
}

/// Among four workers, whose slices are one step each.
pub fn split(instance: &Instance, settings: Settings<'_>) -> Result<Outcome<Cost>, Refusal> {
    let limit = settings.deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
    let (cancel, (running, ended)) = (&AtomicBool::new(false), mpsc::channel::<()>());
    let settings = Settings { deadline: None, cancel: Some(cancel), ..settings };
    let slice = Duration::ZERO;
    let params = ClusterParams { slice, least_slice: slice, idle_searches: 0, ..ClusterParams::default() };
    std::thread::scope(|scope| {
        scope.spawn(move || cancel.store(ended.recv_timeout(limit).is_err(), Relaxed));
        let _until_done = running;
        Simulation::new(instance, settings, f64::INFINITY).prove(Method::Eager, 4, params)
    })
}
