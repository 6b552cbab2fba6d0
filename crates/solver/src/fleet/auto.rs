//! How a fleet's run shares its time between plans and the proof.
//!
//! Both work in rounds of counted work, each longer than the one before, and they meet only between rounds. So a run
//! that ends in a proof repeats exactly. Without a proof in sight, the last cooling follows the clock, so that it ends
//! cold at the deadline.

use std::time::{Duration, Instant};

use tdtsp_model::{Cost, Route};

use super::evaluation::evaluate;
use super::params::FleetParams;
use super::proof::{Network, Proof, Recombiner};
use super::run::FleetRun;
use super::search::{Context, Cooling, Search};

use crate::{Halt, Progress, Settings, Verdict, never_pays_to_wait};

pub fn solve(run: &FleetRun, params: &FleetParams, initial: &[Route]) -> Result<Verdict, Halt> {
    if let Ok(driven) = evaluate(run.instance, initial, run.settings.share(2)).driven {
        run.offer_driven(driven);
    }
    let saved = run.journal().and(run.best()).map(|best| best.orders());
    let initial = saved.as_deref().unwrap_or(initial);
    let is_monotone = never_pays_to_wait(run.instance, &|| run.check().is_err());
    let context = Context::new(run, is_monotone, params.search)?;
    let mut search = Search::new(&context, run, if params.searches { Some(initial) } else { None })?;

    let stops = run.instance.stop_count() as u64;
    let first_work = params.first_work_per_pair * stops * stops.min(params.first_pairs_per_stop);
    search.anneal(Cooling::Work(first_work), run.settings.threads)?;
    let Some(network) = Network::new(run, is_monotone, &params.proof)? else {
        let is_left_to_others = params.proves && run.is_slice();
        return Err(if is_left_to_others { Halt::Stalled } else { search_alone(run, params, &mut search, first_work) });
    };
    let recombiner = params.searches.then(|| Recombiner::new(run, &network, &params.proof));
    let mut improver = Improver { search, recombiner, params, cooling: params.short_cooling * first_work };
    if params.proves {
        match prove(run, &network, &mut improver, first_work) {
            Err(Halt::Memory) if !run.is_slice() => {}
            ending => return ending,
        }
    }
    let (mut idle_work, mut work) = (0, first_work);
    while idle_work < params.idle_work * first_work
        || (params.proves && run.settings.deadline.is_some() && params.searches)
    {
        let before = run.value();
        improver.improve(work, run.settings.threads)?;
        run.check()?;
        if let Some(proof) = run.bounds_met() {
            return Ok(proof.into());
        }
        idle_work = if run.value() == before { idle_work + work } else { 0 };
        work = (2 * work).min(params.idle_work * first_work);
    }
    Err(if params.proves { Halt::Memory } else { Halt::Stalled })
}

/// The search of an instance that is small enough for set partitioning.
struct Improver<'a> {
    search: Search<'a>,
    recombiner: Option<Recombiner<'a>>,
    params: &'a FleetParams,
    /// The work of one cooling.
    cooling: u64,
}

impl Improver<'_> {
    /// Spends about so much work on short coolings, and recombines their routes after each.
    fn improve(&mut self, work: u64, threads: usize) -> Result<(), Halt> {
        let Some(recombiner) = &mut self.recombiner else { return Ok(()) };
        let (cooling, mut spent) = (work.min(self.cooling.max(work / self.params.most_coolings)), 0);
        self.search.keep_archive();
        while spent < work && !self.search.is_over() {
            self.search.anneal(Cooling::Work(cooling), threads)?;
            spent += cooling + recombiner.recombine(self.search.archived_routes(), cooling / 2)?;
        }
        Ok(())
    }
}

/// Works on the proof and on plans in rounds. The proof has an incumbent of its own, so that what it does in a round
/// does not depend on when the search beside it finds a plan.
fn prove(run: &FleetRun, network: &Network, improver: &mut Improver, mut work: u64) -> Result<Verdict, Halt> {
    let (params, threads) = (improver.params, run.settings.threads);
    let pass_on = |now: Progress| now.lower_bound.into_iter().for_each(|bound| run.raise_bound(bound));
    let mut own = FleetRun::begin(run.instance, run.settings, Some(&pass_on));
    own.incumbent.journal = run.journal();
    run.best().into_iter().for_each(|best| _ = own.offer_driven(best));
    let (mut proof, mut share) = (Proof::new(&own, network, &params.proof), params.proof_share);
    loop {
        let (before, for_proof) = (run.value(), (share * work as f64) as u64);
        let mut work_on_proof = || {
            let ending = proof.work(for_proof);
            if let Ok(Some(_)) = ending {
                run.incumbent.settle(own.best());
            }
            ending
        };
        let (proved, searched) = if threads == 1 || share < 1.0 {
            let proved = work_on_proof();
            own.best().into_iter().for_each(|best| _ = run.offer_driven(best));
            let searched = if matches!(proved, Ok(None)) { improver.improve(work, threads) } else { Ok(()) };
            (proved, searched)
        } else {
            rayon::join(work_on_proof, || improver.improve(for_proof, threads - 1))
        };
        own.best().into_iter().for_each(|best| _ = run.offer_driven(best));
        run.best().into_iter().for_each(|best| _ = own.offer_driven(best));
        run.record_round(proof.size(), 0);
        if let Ok(Some(verdict)) = proved {
            return Ok(verdict);
        }
        proved.and(searched).inspect_err(|_| proof.hand_in())?;
        work = work.saturating_mul(2);
        // The proof gets the most time once its gap is small and the plans have stopped improving.
        let is_near = |bound: Cost| {
            run.value().is_none_or(|value| (value - bound).to_f64() <= params.hopeful_gap * value.abs().to_f64())
        };
        share = match (run.bound().is_some_and(is_near), run.value() == before) {
            (true, true) => (2.0 * share).clamp(params.proof_share, params.most_proof_share),
            (true, false) => params.proof_share,
            (false, _) => {
                (params.work_before_doubt as f64 / work as f64).clamp(params.doubtful_share, params.proof_share)
            }
        };
    }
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

        let ending = search.anneal(cooling, threads);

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
