//! How a fleet's run shares its time between plans and the proof.
//!
//! Both work in rounds of counted work, each longer than the one before, and they meet only between rounds. So a run
//! that ends in a proof repeats exactly. Without a proof in sight, the last cooling follows the clock, so that it ends
//! cold at the deadline.

use std::time::{Duration, Instant};

use tdtsp_model::{Cost, Route};

use super::evaluation::evaluate;
use super::params::FleetParams;
use super::proof::{Network, Partitioned, Proof};
use super::run::FleetRun;
use super::search::{Context, Cooling, Search};
use super::shortage::find_shortage;
use crate::{Halt, Settings, Verdict, never_pays_to_wait};

pub fn solve(run: &FleetRun, params: &FleetParams, initial: &[Route]) -> Result<Verdict, Halt> {
    let now = Instant::now();
    let deadline = run.settings.deadline.map(|deadline| now + deadline.saturating_duration_since(now) / 2);
    if let Ok(driven) = evaluate(run.instance, initial, Settings { deadline, ..run.settings }).driven {
        run.offer_driven(driven);
    }
    let is_monotone = never_pays_to_wait(run.instance, &|| run.check().is_err());
    let context = Context::new(run, is_monotone, params.search)?;
    let mut search = Search::new(&context, run, if params.searches { Some(initial) } else { None })?;
    if run.value().is_none()
        && let Some(shortage) = find_shortage(run)?
    {
        return Ok(shortage.into());
    }
    let stops = run.instance.stop_count() as u64;
    let mut work = params.first_work_per_pair * stops * stops.min(params.first_pairs_per_stop);
    search.anneal(Cooling::Work(work), run.settings.threads)?;
    search.hand_in();
    let wk = super::search::env("WK", 0.0);
    if wk > 0.0 {
        search.anneal(Cooling::Work((wk * 1e9) as u64), run.settings.threads)?;
        search.hand_in();
        return Err(Halt::Stalled);
    } // TUNE
    let network = if params.proves { Network::new(run, is_monotone, &params.proof)? } else { None };
    let Some(network) = network else { return Err(search_alone(run, params, &mut search, work)) };
    let mut proof = Proof::new(run, &network, &params.proof);
    let mut share = params.proof_share;
    loop {
        let before = run.value();
        match round(run, &mut search, &mut proof, work, share) {
            Ok(Some(partitioned)) => return Ok(partitioned.into()),
            Ok(None) => {}
            Err(Halt::Memory) => {
                drop(proof);
                let halt = search_alone(run, params, &mut search, work);
                return Err(if halt == Halt::Stalled { Halt::Memory } else { halt });
            }
            Err(halt) => return Err(halt),
        }
        work = work.saturating_mul(2);
        // The proof gets the most time once it has a bound and the plans have stopped improving.
        let is_hopeful = work < params.work_before_doubt || run.bound().is_some();
        share = match (is_hopeful, run.value() == before) {
            (true, true) => (2.0 * share).clamp(params.proof_share, params.most_proof_share),
            (true, false) => params.proof_share,
            (false, _) => 1.0 / params.proof_share,
        };
    }
}

/// Gives the search `work`, and the proof so many times that. With several threads, the proof has one of them.
fn round(
    run: &FleetRun,
    search: &mut Search,
    proof: &mut Proof,
    work: u64,
    share: f64,
) -> Result<Option<Partitioned>, Halt> {
    let (threads, for_proof) = (run.settings.threads, (share * work as f64) as u64);
    let mut prove = |work: u64| {
        let ending = proof.work(work);
        if let Ok(Some(_)) = ending {
            run.raise_bound(Cost::MAX);
        }
        ending
    };
    search.learn();
    let (proved, searched) = if threads == 1 {
        let proved = prove(for_proof);
        search.learn();
        (proved, if proved == Ok(None) { search.anneal(Cooling::Work(work), 1) } else { Ok(()) })
    } else {
        let work = work.max(for_proof);
        search.holds_back = true;
        rayon::join(|| prove(work), || search.anneal(Cooling::Work(work), threads - 1))
    };
    search.hand_in();
    proved?.map_or_else(|| searched.map(|()| None), |partitioned| Ok(Some(partitioned)))
}

/// Searches in ever longer coolings until a limit is reached, or until some in a row have found nothing better.
fn search_alone(run: &FleetRun, params: &FleetParams, search: &mut Search, mut work: u64) -> Halt {
    let (Settings { deadline, threads, iterations, .. }, growth) = (run.settings, params.growth);
    let (mut idle_rounds, mut last) = (0, (Duration::from_nanos(work), search.iterations()));
    while idle_rounds < params.idle_rounds || (params.proves && deadline.is_some()) {
        let (began, made, before) = (Instant::now(), search.iterations(), run.value());
        work = work.saturating_mul(growth.into());
        // A cooling is the last if the one after it would not get to be much longer.
        let reach = growth * growth / 2;
        let cooling = match (iterations, deadline) {
            (Some(all), _) if all.saturating_sub(made) / u64::from(reach) <= last.1 => {
                Cooling::Iterations(all.saturating_sub(made))
            }
            (None, Some(deadline)) if deadline.saturating_duration_since(began) / reach <= last.0 => {
                let for_schedules =
                    (deadline.saturating_duration_since(began) / 100).min(params.most_time_for_schedules);
                Cooling::Until(deadline - for_schedules)
            }
            _ => Cooling::Work(work),
        };
        search.learn();
        let ending = search.anneal(cooling, threads);
        search.hand_in();
        match (ending, cooling) {
            (Err(halt), _) => return halt,
            (_, Cooling::Iterations(_)) => return Halt::Iterations,
            (_, Cooling::Until(_)) => return Halt::Time,
            _ if run.is_proved() => break,
            _ => {}
        }
        idle_rounds = if run.value() == before { idle_rounds + 1 } else { 0 };
        last = (began.elapsed(), search.iterations() - made);
    }
    Halt::Stalled
}
