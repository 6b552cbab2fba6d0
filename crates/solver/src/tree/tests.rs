//! Every step of the engine, forced on small instances and judged by exhaustive search.
//!
//! No local search runs here, and the cutoff is at or just above the optimum: a step that loses the optimal tour
//! cannot be covered up by another.

use std::ops::ControlFlow::{Break, Continue};

use rand::Rng;
use tdtsp_model::testing::{Mix, exhaustive, rng};
use tdtsp_model::{Between, CLOSED, Cost, Curves, Group, Instance, Legs, Objective, Parts, Time, Window};

use super::branch_and_bound;
use super::cramp::Cramp;
use super::open_nodes::OpenNodes;
use super::round::{self, Job};
use super::subproblem::{NodeOutcome, Subproblem};
use super::verdicts::LeafVerdict;
use crate::branches::{Branch, Journal, Store, tests as saved};
use crate::labelling::{self, LabelBounds, LabelKind, beam_search};
use crate::local_search::LocalSearch;
use crate::params::{
    AscentParams, BeamParams, FunctionParams, LabellingParams, Params, RefinementParams, TaskParams, TreeParams,
};
use crate::problem::{Problem, Waits};
use crate::relaxation::tests::{ROOM, random_root};
use crate::relaxation::{BranchingPoint, BucketGrid, Cutoff, Relaxation};
use crate::worker::{MemoryBudget, Worker};
use crate::{Halt, Method, Outcome, Run, Settings, Verdict, auto, pool, schedule};

/// A beam that drops no label for its width.
const WIDE: usize = 1 << 24;

/// Thresholds at which small instances are cut into tasks, and run out of room.
fn small_params() -> Params {
    let labelling = LabellingParams { labels_per_task: 256, most_per_task: 512, least_room: 2 };
    let tasks = TaskParams { nodes_to_reverse: 8, arcs_to_refine: 100, ..TaskParams::default() };
    let refinement = RefinementParams { broken_share: 0.0, ..RefinementParams::default() };
    let functions = FunctionParams { least_band: 2, few_stops: 0, ..FunctionParams::default() };
    Params { labelling, functions, refinement, tasks, ..Params::default() }
}

/// How often each step had an effect.
#[derive(Debug, Default)]
struct Effects {
    skipping_arcs: usize,
    eliminations: usize,
    combs: usize,
    ng_sets: usize,
    splits: usize,
    dropped_labels: usize,
    refutations: usize,
    branchings: usize,
    repricings: usize,
    function_proofs: usize,
}

/// Takes the relaxation through random steps, then labels. Returns the best value that is at most `dearest`.
fn forced(instance: &Instance, optimum: Option<Cost>, dearest: Cost, seed: u64, effects: &mut Effects) -> Option<Cost> {
    let mut rng = rng(seed);
    let settings = Settings { threads: rng.random_range(1..4), ..Settings::default() };
    let (problem, run) = (Problem::new(instance, &|| false), Run::new(instance, settings, None));
    let params = small_params();
    let worker = Worker::new(&problem, &run, &params);
    if instance.has_rules() {
        schedule::offer_tour_without_jobs(&problem, &run).unwrap();
    }
    let root = random_root(&worker, dearest, &mut rng);

    let mut steps_left = rng.random_range(0..7);
    let round = |jobs: &mut [Job]| {
        steps_left -= 1;
        jobs.iter_mut().for_each(|job| job.outcome = forced_round(job, steps_left < 0, optimum, &mut rng, effects));
        assert!(optimum.is_none_or(|optimum| run.bound() <= Some(optimum)), "seed {seed}");
        Ok(())
    };
    branch_and_bound(&worker, OpenNodes::new(Subproblem::root(&worker, root)), round).unwrap();
    run.value().filter(|&value| value <= dearest)
}

/// As [`forced`], in runs of a round or two, with all waiting graphs on disk. A run of another build rebuilds them.
/// A run with more memory takes some branchings back.
/// Returns `None` if it cannot, and else the value and how many graphs were unpacked, rebuilt and begun anew.
fn forced_across_runs(instance: &Instance, optimum: Option<Cost>, seed: u64) -> Option<(Option<Cost>, [usize; 3])> {
    let (mut rng, problem, store) =
        (rng(seed), Problem::new(instance, &|| false), Store::in_folder(&std::env::temp_dir()).unwrap());
    let params =
        Params { tree: TreeParams { memory_per_waiting_byte: usize::MAX, ..TreeParams::default() }, ..small_params() };
    let (mut journal, mut woken) = (Journal::new(saved::instance(), store.clone()), [0; 3]);
    let mut memory = ROOM << 2;
    for steps_left in (i32::MIN..rng.random_range(2..9)).rev() {
        memory <<= u32::from(steps_left >= -2 && rng.random_bool(0.3));
        let settings = Settings { threads: rng.random_range(1..4), memory, ..Settings::default() };
        let run = Run::resume(instance, settings, None, Some(&journal)).unwrap();
        let (worker, frontier) = (Worker::new(&problem, &run, &params), run.frontier());
        if instance.has_rules() {
            schedule::offer_tour_without_jobs(&problem, &run).unwrap();
        }
        let branches = frontier.open.iter().filter(|branch| !branch.decisions.is_empty());
        branches.for_each(|branch| woken[usize::from(branch.state.is_none())] += 1);
        let open = match frontier.is_fresh() {
            true => OpenNodes::new(Subproblem::root(&worker, random_root(&worker, Cost::MAX, &mut rng))),
            false => frontier.clone().into(),
        };
        let ending = branch_and_bound(&worker, open, |jobs| {
            for job in jobs {
                let Subproblem { decisions, cramp, .. } = &mut job.subproblem;
                let is_below =
                    |open: &Branch| open.decisions.len() > decisions.len() && open.decisions.starts_with(decisions);
                woken[2] += usize::from(frontier.open.iter().any(is_below));
                *cramp = cramp.or(rng.random_bool(0.3).then(|| Cramp::new(&job.worker, decisions.len(), None)));
                job.outcome = forced_round(job, steps_left < 0, optimum, &mut rng, &mut Effects::default());
            }
            if rng.random_bool(0.7) { Err(Halt::Time) } else { Ok(()) }
        });
        assert!(optimum.is_none_or(|optimum| run.bound() <= Some(optimum)), "seed {seed}");
        match ending {
            Ok(_) => return Some((run.value(), woken)),
            Err(Halt::Memory) => return None,
            Err(_) => drop(run),
        }
        journal = saved::handed_on(&journal, rng.random_bool(0.3), store.clone());
    }
    unreachable!("each last round closes a branch")
}

#[test]
fn no_branch_is_lost_between_runs_or_builds() {
    let choices = Mix { free_waiting: true, start_ranges: true, ..Mix::of(4..=6) };
    let (mut unpacked, mut rebuilt, mut reopened, mut too_large) = (0, 0, 0, 0);
    for mix in [Mix::of(5..=8), Mix { rules: true, ..Mix::of(4..=7) }, Mix { rules: true, ..choices.clone() }, choices]
    {
        for seed in 10_000..10_300 {
            let instance = mix.instance(seed);
            let optimum = exhaustive(&instance);
            let Some((value, woken)) = forced_across_runs(&instance, optimum, seed) else {
                too_large += 1;
                continue;
            };
            assert_eq!(value, optimum, "seed {seed} of {mix:?}");
            (unpacked, rebuilt, reopened) = (unpacked + woken[0], rebuilt + woken[1], reopened + woken[2]);
        }
    }
    assert!(unpacked > 150 && rebuilt > 70 && reopened > 10, "{unpacked}, {rebuilt} and {reopened}");
    assert_eq!(too_large, 0);
}

/// Ascends, and then refines or branches at random, or labels to the end.
fn forced_round(
    job: &mut Job,
    is_last: bool,
    optimum: Option<Cost>,
    rng: &mut impl Rng,
    effects: &mut Effects,
) -> NodeOutcome {
    let Job { subproblem, worker, .. } = job;
    let (problem, relaxation) = (worker.problem, &mut subproblem.relaxation);
    let arcs = relaxation.graph.arc_count();
    if rng.random() {
        relaxation.drop_skipping_arcs(worker).unwrap();
        effects.skipping_arcs += usize::from(relaxation.graph.arc_count() < arcs);
    }
    let arcs = relaxation.graph.arc_count();
    let ascended = relaxation.ascend(worker).unwrap();
    effects.eliminations += usize::from(relaxation.graph.arc_count() < arcs);
    let mut path_bounds = match ascended {
        Continue(path_bounds) => path_bounds,
        Break(proof) => {
            effects.refutations += 1;
            return NodeOutcome::Closed(LeafVerdict::Fathomed(proof));
        }
    };
    if rng.random_bool(0.3) {
        path_bounds = relaxation.with_random_cuts(worker, rng);
        effects.combs += usize::from(relaxation.cuts.all.iter().any(|cut| !cut.teeth().is_empty()));
    }
    // On a fine clock, forward labels would be too many where time is a choice.
    let is_fine = LabelKind::suited_to(problem, worker.params) == LabelKind::Function;
    let share_of_functions = if is_fine && problem.instance.horizon() > Time(20_000) { 1.0 } else { 0.5 };
    let takes_functions = !problem.instance.has_rules() && !problem.structure.timeless;
    let kind =
        if takes_functions && rng.random_bool(share_of_functions) { LabelKind::Function } else { LabelKind::Forward };
    let completion = match LabelBounds::new(kind, worker, relaxation, &path_bounds).unwrap() {
        Continue(completion) => completion,
        Break(proof) => return NodeOutcome::Closed(LeafVerdict::Fathomed(proof)),
    };

    // A narrow beam reports a bound, but its tour is thrown away.
    let narrow = beam_search(worker, relaxation, &completion, rng.random_range(1..4)).unwrap();
    if let Some(dropped) = narrow.dropped {
        effects.dropped_labels += 1;
        if narrow.tour.is_none_or(|(value, _)| Some(value) > optimum) {
            relaxation.raise_bound(worker, dropped);
        }
    }
    // Under free waiting, rules or functions, a wide beam without memory drops labels too, and must own up to that.
    let mut must_close = is_last;
    let memory = worker.memory;
    if problem.structure.waits == Waits::Freely || problem.instance.has_rules() || kind == LabelKind::Function {
        worker.memory = MemoryBudget { bytes: 0 };
        let cramped = beam_search(worker, relaxation, &completion, WIDE).unwrap();
        match cramped.dropped {
            _ if cramped.tour.map(|(value, _)| value) == optimum => worker.memory = memory,
            Some(dropped) => {
                relaxation.raise_bound(worker, dropped);
                worker.memory = memory;
            }
            // It claims to be a proof, and is taken at its word.
            None => must_close = true,
        }
    }
    if must_close {
        effects.function_proofs += usize::from(kind == LabelKind::Function);
        let proof = labelling::solve(worker, relaxation, &completion, WIDE).unwrap().break_value();
        return NodeOutcome::Closed(LeafVerdict::SearchedThrough(proof.expect("the beam is wide enough")));
    }

    if let Some(point) = some_point(problem, relaxation, rng).filter(|_| rng.random_bool(0.4)) {
        effects.branchings += 1;
        return subproblem.branch(worker, point, path_bounds).unwrap();
    }
    if (problem.instance.has_rules() || problem.starts.ticks() > 1)
        && let Some(potential) = relaxation.fitted_potential(worker, &path_bounds).filter(|_| rng.random_bool(0.3))
    {
        effects.repricings += 1;
        relaxation.reprice(worker, potential).unwrap();
        return NodeOutcome::Open;
    }
    let parts = if problem.structure.timeless { 1 } else { rng.random_range(1..=4) };
    effects.splits += usize::from(parts > 1 && relaxation.is_coarse());
    let changed = relaxation.refine(worker, &path_bounds, rng.random_range(0..20), parts, ROOM).unwrap();
    effects.ng_sets += usize::from(changed && parts == 1);
    NodeOutcome::Open
}

/// The engine's own choice, or one through any bucket.
fn some_point(problem: &Problem, relaxation: &Relaxation, rng: &mut impl Rng) -> Option<BranchingPoint> {
    let bucket = relaxation.graph.bucket(rng.random_range(0..relaxation.graph.node_count()));
    let span = relaxation.span(bucket);
    let any =
        BranchingPoint { stop: bucket.stop, point: Time(rng.random_range(span.first.ticks()..=span.last.ticks())) };
    if !problem.breaks.is_empty() && rng.random_bool(0.4) {
        let any = BranchingPoint { stop: problem.stops() as u16, point: Time(bucket.breaks_taken.into()) };
        return relaxation.branching_on_breaks(problem).or(Some(any));
    }
    if problem.starts.ticks() > 1 && rng.random_bool(0.5) {
        let point = Time(rng.random_range(problem.starts.first.ticks()..problem.starts.last.ticks()));
        return Some(BranchingPoint { stop: problem.instance.start as u16, point });
    }
    let is_free = problem.free.contains(&bucket.stop.into());
    if is_free && rng.random() { Some(any) } else { relaxation.branching_points(problem).first().copied() }
}

/// Branches twice, and leaves the rest to the engine's own rounds. Also returns the most jobs in one of those.
fn side_by_side(instance: &Instance, seed: u64) -> (Outcome, usize) {
    let settings = Settings { threads: 3, ..Settings::default() };
    let (problem, run) = (Problem::new(instance, &|| false), Run::new(instance, settings, None));
    let params = small_params();
    let worker = Worker::new(&problem, &run, &params);
    let mut local_search = LocalSearch::new(&problem, &run).unwrap();
    let cutoff = Cutoff::new(&worker, Cost::MAX);
    let grid = BucketGrid::choices(&problem, cutoff.times, Time::TICK, ROOM, &params.grid).pop().unwrap();
    let root = Relaxation::with_potential(&worker, cutoff, grid, None, ROOM).unwrap();

    let (mut rng, mut rounds, mut most) = (rng(seed), 0, 0);
    let ending = branch_and_bound(&worker, OpenNodes::new(Subproblem::root(&worker, root)), |jobs| {
        rounds += 1;
        if rounds > 2 {
            most = most.max(jobs.len());
            return round::work(jobs, &mut local_search);
        }
        for Job { subproblem, worker, outcome } in jobs {
            *outcome = match subproblem.relaxation.ascend(worker)? {
                Break(proof) => NodeOutcome::Closed(LeafVerdict::Fathomed(proof)),
                Continue(path_bounds) => match some_point(&problem, &subproblem.relaxation, &mut rng) {
                    Some(point) => subproblem.branch(worker, point, path_bounds)?,
                    None => NodeOutcome::Open,
                },
            };
        }
        Ok(())
    });
    drop(local_search);
    let outcome = run.finish(ending.map(Verdict::from));
    assert!(outcome.stats.rounds.iter().map(|round| round.round).eq(1..=rounds), "seed {seed}");
    (outcome, most)
}

#[test]
fn the_engine_proves_the_optimum_if_it_branches_early_and_labels_only_when_stuck() {
    let tree = TreeParams { branch_from_size: 0.0, tailing_off: 0.0, ..TreeParams::default() };
    let ascent = AscentParams { most_passes: 1, steps_per_core: 2, ..AscentParams::default() };
    let beam = BeamParams { attempts: 0, ..BeamParams::default() };
    let params = Params { ascent, beam, tree, branching: Params::eager().branching, ..small_params() };
    let (mut long_runs, mut labelled_runs) = (0, 0);
    for seed in 4000..4400 {
        let instance = Mix::of(6..=8).instance(seed);
        let (problem, run) = (Problem::new(&instance, &|| false), Run::new(&instance, Settings::default(), None));
        let ending = pool::with_threads(1, || auto::solve(&problem, &run, &params)).unwrap();
        let Outcome { best, halt, stats, .. } = run.finish(ending);
        let optimum = exhaustive(&instance);
        assert_eq!((best.map(|best| best.value), halt), (optimum, None), "seed {seed}");
        if let (Some(last), Some(_)) = (stats.rounds.last(), optimum) {
            assert_eq!(last.tour, optimum, "seed {seed}");
            assert!(stats.rounds.iter().all(|round| round.bound <= optimum), "seed {seed}");
        }
        long_runs += usize::from(stats.rounds.len() > 2);
        labelled_runs += usize::from(stats.rounds.iter().any(|round| round.labels > 0));
    }
    assert!(long_runs >= 10 && labelled_runs >= 3, "{long_runs} runs were long, and {labelled_runs} labelled");
}

#[test]
fn subproblems_side_by_side_prove_the_optimum_with_the_same_tour_each_time() {
    let mut shared_rounds = 0;
    for seed in 3000..3200 {
        let instance = Mix::of(5..=8).instance(seed);
        let solve = || pool::with_threads(3, || side_by_side(&instance, seed)).unwrap();
        let (outcome, most) = solve();
        assert_eq!(outcome.halt, None, "seed {seed}");
        assert_eq!(outcome.best.as_ref().map(|best| best.value), exhaustive(&instance), "seed {seed}");
        assert_eq!(solve().0, outcome, "seed {seed}");
        shared_rounds += usize::from(most > 1);
    }
    assert!(shared_rounds >= 20, "only {shared_rounds} runs had subproblems side by side");
}

fn check(mix: &Mix, seeds: std::ops::Range<u64>) -> Effects {
    check_each(|seed| mix.instance(seed), mix.scale, seeds)
}

fn check_each(draw: impl Fn(u64) -> Instance, scale: i64, seeds: std::ops::Range<u64>) -> Effects {
    let mut effects = Effects::default();
    let more: u64 = std::env::var("TDTSP_TEST_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    for seed in seeds.flat_map(|seed| (0..more).map(move |round| seed + round * 1_000_000)) {
        let instance = draw(seed);
        let optimum = exhaustive(&instance);
        let cutoffs =
            optimum.map_or([Cost::MAX; 3], |optimum| [optimum, optimum - Cost::TICK, optimum + Cost(15 * scale)]);
        for (cutoff, variant) in cutoffs.into_iter().zip(0..) {
            let found = forced(&instance, optimum, cutoff, 3 * seed + variant, &mut effects);
            assert_eq!(found, optimum.filter(|&optimum| optimum <= cutoff), "seed {seed}, cutoff {cutoff}");
        }
    }
    effects
}

#[test]
fn no_step_loses_the_optimum_on_a_coarse_clock() {
    let effects = check(&Mix::of(2..=8), 0..600);
    let Effects { skipping_arcs, eliminations, ng_sets, splits, dropped_labels, refutations, branchings, .. } = effects;
    let least =
        [skipping_arcs, eliminations, ng_sets, splits, dropped_labels, refutations, branchings].into_iter().min();
    assert!(least >= Some(20), "some step hardly ran: {effects:?}");
    assert!(effects.combs >= 50, "{effects:?}");
}

#[test]
fn no_step_loses_the_optimum_among_groups() {
    let mix = Mix { rules: true, groups: true, ..Mix::of(7..=8) };
    let effects = check(&mix, 9600..9750);
    assert!(effects.combs >= 10 && effects.ng_sets >= 10, "{effects:?}");
}

#[test]
fn no_step_loses_the_optimum_on_a_fine_clock() {
    check(&Mix { scale: 1000, ..Mix::of(4..=7) }, 1000..1200);
    check(&Mix { scale: 100_000_000, ..Mix::of(4..=7) }, 1200..1300);
}

#[test]
fn no_step_loses_the_optimum_with_free_waiting_and_start_ranges() {
    let mix = Mix { free_waiting: true, start_ranges: true, ..Mix::of(2..=6) };
    let effects = check(&mix, 2000..2300);
    assert!(effects.function_proofs >= 50, "{effects:?}");
    check(&Mix { scale: 5, stops: 3..=5, ..mix }, 2300..2400);
}

#[test]
fn no_step_loses_the_optimum_with_start_ranges_on_a_fine_clock() {
    let effects = check(&Mix { scale: 100, start_ranges: true, ..Mix::of(3..=6) }, 2400..2700);
    assert!(effects.function_proofs >= 50, "{effects:?}");
}

#[test]
fn no_step_loses_the_optimum_with_rules() {
    let mix = Mix { rules: true, ..Mix::of(2..=7) };
    let effects = check(&mix, 5000..5800);
    let Effects { skipping_arcs, eliminations, ng_sets, splits, dropped_labels, refutations, branchings, .. } = effects;
    let least =
        [skipping_arcs, eliminations, ng_sets, splits, dropped_labels, refutations, branchings].into_iter().min();
    assert!(least >= Some(20), "some step hardly ran: {effects:?}");
    assert!(effects.repricings >= 20, "{effects:?}");
    check(&Mix { scale: 1000, ..mix.clone() }, 5800..6000);
    check(&Mix { scale: 100_000_000, ..mix }, 6000..6100);
}

#[test]
fn no_step_loses_the_optimum_with_rules_free_waiting_and_start_ranges() {
    let mix = Mix { rules: true, free_waiting: true, start_ranges: true, ..Mix::of(2..=5) };
    check(&mix, 7000..7600);
    check(&Mix { scale: 5, stops: 3..=4, ..mix }, 7600..7700);
}

#[test]
fn no_step_loses_the_optimum_on_one_machine() {
    let mix = Mix { rules: true, one_machine: true, free_waiting: true, ..Mix::of(3..=7) };
    let is_machine = |&seed: &u64| Problem::new(&mix.instance(seed), &|| false).single_machine.is_some();
    assert!((8000..8600).filter(is_machine).count() > 200);
    check(&mix, 8000..8600);
    check(&Mix { scale: 50, free_waiting: false, ..mix }, 8600..8900);
}

/// Each window closes, and the shift ends, just as the best tour needs. Many legs take no time.
fn without_slack(seed: u64) -> Instance {
    let instance = Mix { rules: seed.is_multiple_of(2), ..Mix::of(3..=5) }.instance(seed);
    let (mut parts, mut rng) = (instance.into_parts(), rng(seed));
    parts.travel_time = Legs::Static((0..parts.stops.len().pow(2)).map(|_| rng.random_range(0..3)).collect()).into();
    parts.distance.iter_mut().for_each(|distances| distances.values = vec![1; parts.stops.len().pow(2)].into());
    let instance = Instance::new(parts.clone()).unwrap();
    let Some(best) = crate::solve(&instance, Method::Dp, Settings::default(), None).unwrap().best else {
        return instance;
    };
    for visit in &best.visits[1..] {
        parts.stops[visit.stop].windows = vec![Window { open: Time::MIN, close: visit.begin }];
    }
    parts.rules.vehicle.finish_by = instance.has_rules().then(|| best.finish());
    Instance::new(parts).unwrap()
}

#[test]
fn no_step_loses_a_tour_that_is_just_in_time() {
    assert!((0..300).filter(|&seed| exhaustive(&without_slack(seed)).is_some()).count() > 100);
    check_each(without_slack, 1, 0..300);
}

/// 64 stops, of which all but the last six are a chain.
fn behind_a_chain(seed: u64) -> Instance {
    let (mut rng, mut curves) = (rng(seed), Curves::default());
    for (from, to) in (0..64 * 64).map(|leg| (leg / 64, leg % 64)) {
        let is_drawn = from >= 57 && (to > 57 || to == 0);
        let mut value = || {
            if is_drawn {
                rng.random_range(1..20)
            } else if to == from + 1 {
                1
            } else {
                CLOSED
            }
        };
        curves.push(Between::Steps, [0, 70, 85].map(|time| (Time(time), value())));
    }
    let mut parts = Parts::new(64, Legs::Curves(curves));
    parts.start_time.1 = Time(seed as i64 % 2 * 3);
    parts.rules.groups.extend(seed.is_multiple_of(3).then(|| Group { stops: vec![62, 63], penalty: None }));
    Instance::new(parts).unwrap()
}

#[test]
fn no_step_loses_the_optimum_where_a_set_of_stops_takes_two_words() {
    let effects = check_each(behind_a_chain, 1, 0..12);
    assert!(effects.function_proofs > 0 && effects.dropped_labels > 0, "{effects:?}");
}

#[test]
fn the_last_start_and_the_latest_finish_leave_out_no_tour_of_interest() {
    let mut tight = 0;
    for seed in 9000..9600 {
        let mut parts = Mix::of(2..=4).instance(seed).into_parts();
        let first = parts.start_time.0;
        (parts.objective, parts.start_time.1) = (Objective::Duration, first + Time(60));
        let instance = Instance::new(parts.clone()).unwrap();
        let (problem, run) = (Problem::new(&instance, &|| false), Run::new(&instance, Settings::default(), None));
        let params = Params::default();
        let worker = Worker::new(&problem, &run, &params);
        for start in first.through(first + Time(60)).filter(|_| !problem.structure.timeless) {
            parts.start_time = (start, start);
            let Some(value) = exhaustive(&Instance::new(parts.clone()).unwrap()) else { continue };
            let mut cutoff = Cutoff::new(&worker, value);
            cutoff.start_by(&worker, start);
            assert!(problem.starts.contains(start), "seed {seed}, start {start}");
            assert!(cutoff.times.contains(start + problem.costs.time_worth(value)), "seed {seed}, start {start}");
            tight += usize::from(start == problem.starts.last && start < first + Time(60));
        }
    }
    assert!(tight >= 3, "only {tight} tours started at a deadline");
}
