//! `tdtsp-bench cross-check`: the three exact methods against each other, on random instances too large for
//! exhaustive search. `auto` runs a second time as `eager`, with thresholds at which it takes the steps of large instances.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rand::Rng;
use tdtsp_model::testing::{Mix, rng};
use tdtsp_model::{Cost, Instance, Waiting};
use tdtsp_solver::{Continuation, Method, Outcome, Refusal, Settings, go_on_for_value};

use crate::verdict::Answer;

const METHODS: [&str; 6] = ["auto", "eager", "dp", "lagrangian", "resumed", "split"];
/// Those that are `auto` in another guise, and so no second opinion.
const GUISES: [&str; 3] = ["eager", "resumed", "split"];
const FEWEST_STOPS: usize = 8;
/// The chance in a hundred of each size. A stop more about doubles the time.
const SIZES: [u32; 7] = [42, 26, 15, 8, 5, 2, 2];
/// The clocks, each as likely as the others.
const SCALES: [i64; 10] = [1, 1, 1, 1, 1, 1, 1, 7, 7, 1000];
/// The share in which nothing depends on the clock. Few of the others are such, and none of those is symmetric.
const STATIC_SHARE: f64 = 0.125;

#[derive(clap::Args)]
pub struct Arguments {
    /// How many instances
    #[arg(long, value_name = "N", default_value_t = 20_000)]
    count: u32,
    /// The seed of the first; the others follow it
    #[arg(long, value_name = "SEED", default_value_t = 0)]
    first_seed: u32,
    /// Seconds per method and instance. A run that is cut short still has its tour and bound checked
    #[arg(long, default_value_t = 0.2)]
    time_limit: f64,
    /// Give every instance some rules of a planner's day, which `lagrangian` does not take
    #[arg(long)]
    rules: bool,
    /// Give every instance a fleet and some rules. `auto` is then checked against `eager`, and against trying every plan
    /// with the best route for each set of requests from `dp`
    #[arg(long, conflicts_with = "rules")]
    fleet: bool,
    /// Also run `eager` in many short runs that share a checkpoint, and split among four workers
    #[arg(long)]
    handed_on: bool,
    /// Save each instance with a fault in this folder
    #[arg(long, value_name = "FOLDER")]
    save: Option<std::path::PathBuf>,
}

#[derive(Default)]
struct Tally {
    /// Per method: the runs, the proofs among them, and their seconds.
    methods: [(u32, u32, f64); METHODS.len()],
    /// Per size: the instances, and those that at least two methods proved.
    sizes: [(u32, u32); SIZES.len()],
    infeasible: u32,
    faulty_seeds: Vec<u64>,
}

/// Whether the methods agree on every instance.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let limit = Duration::try_from_secs_f64(arguments.time_limit).context("--time-limit")?;
    let (began, first) = (Instant::now(), u64::from(arguments.first_seed));
    let (next, tally) = (AtomicU64::new(first), Mutex::new(Tally::default()));
    let work = || {
        let seeds = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        for seed in seeds.take_while(|seed| seed - first < arguments.count.into()) {
            check(&draw(seed, arguments), seed, limit, arguments.handed_on, &tally);
            if (seed - first + 1) % 1000 == 0 {
                eprintln!("{} instances after {:.0} s", seed - first + 1, began.elapsed().as_secs_f64());
            }
        }
    };
    let cores = std::thread::available_parallelism()?.get();
    std::thread::scope(|scope| (0..cores).for_each(|_| drop(scope.spawn(work))));

    let mut tally = tally.into_inner()?;
    println!("{:10} {:>7} {:>7} {:>9} {:>8}", "method", "runs", "proved", "cut short", "time s");
    for (name, (runs, proved, seconds)) in METHODS.iter().zip(tally.methods).filter(|(_, counts)| counts.0 > 0) {
        println!("{name:10} {runs:>7} {proved:>7} {:>9} {seconds:>8.1}", runs - proved);
    }
    println!("\n{:10} {:>9} {:>21}", "stops", "instances", "proved by two or more");
    for (stops, (instances, twice)) in (FEWEST_STOPS..).zip(tally.sizes) {
        println!("{stops:<10} {instances:>9} {twice:>21}");
    }
    tally.faulty_seeds.sort_unstable();
    let (seconds, faults) = (began.elapsed().as_secs_f64(), &tally.faulty_seeds);
    println!("\n{} instances from seed {first} in {seconds:.0} s; {} have no tour", arguments.count, tally.infeasible);
    println!(
        "{} with a fault{}",
        faults.len(),
        if faults.is_empty() { String::new() } else { format!(": seeds {faults:?}") }
    );
    for (folder, &seed) in arguments.save.iter().flat_map(|folder| faults.iter().map(move |seed| (folder, seed))) {
        std::fs::create_dir_all(folder)?;
        tdtsp_formats::save(&folder.join(format!("{seed}.json")), |out| {
            tdtsp_formats::write_instance(&draw(seed, arguments), out)
        })?;
    }
    Ok(faults.is_empty())
}

fn draw(seed: u64, &Arguments { rules, fleet, .. }: &Arguments) -> Instance {
    // `Mix` draws from `seed` itself; these choices must not follow its first ones.
    let mut rng = rng(!seed);
    let sizes = (FEWEST_STOPS..).zip(SIZES).flat_map(|(stops, chance)| (0..chance).map(move |_| stops));
    let sizes: Vec<usize> = sizes.collect();
    let stops = sizes[rng.random_range(0..sizes.len())];
    // Half have neither kind of choice, so that `lagrangian` takes most instances.
    let choices = rng.random();
    let scale = SCALES[rng.random_range(0..SCALES.len())];
    let one_machine = rng.random_bool(0.1);
    let (is_static, groups) = (rng.random_bool(STATIC_SHARE), !one_machine && rng.random_bool(0.1));
    let mix = Mix {
        scale,
        free_waiting: choices,
        start_ranges: choices,
        rules,
        one_machine,
        groups,
        ..Mix::of(stops..=stops)
    };
    if fleet {
        return Mix { fleet, rules: true, one_machine: false, scale: scale.min(7), ..mix }.instance(seed);
    }
    if is_static { mix.static_instance(seed) } else { mix.instance(seed) }
}

fn solve(method: &str, instance: &Instance, seed: u64, limit: Duration) -> Result<Answer, Refusal> {
    let threads = if seed % 4 == 3 { 2 } else { 1 };
    let settings = Settings { deadline: Instant::now().checked_add(limit), seed, threads, ..Settings::default() };
    let whole = |method| go_on_for_value(instance, method, settings, None, Continuation::default());
    let outcome = match method {
        "auto" => whole(Method::Auto),
        "eager" => whole(Method::Eager),
        "dp" if instance.is_fleet() => return Ok(crate::partitions::solve(instance, settings)),
        "dp" => whole(Method::Dp),
        "resumed" => crate::handed_on::resumed(instance, settings),
        "split" => crate::handed_on::split(instance, settings),
        _ => {
            tdtsp_thesis::algorithm::solve(instance, &Default::default(), settings, None).map(|run| run.0.into_value())
        }
    };
    outcome.map(|outcome| answer(&outcome))
}

fn answer(outcome: &Outcome<Cost>) -> Answer {
    let status = match (&outcome.best, outcome.halt) {
        (Some(_), None) => "optimal",
        (None, None) => "infeasible",
        (Some(_), Some(_)) => "feasible",
        (None, Some(_)) => "unknown",
    };
    let value = outcome.best.map(Cost::to_f64);
    Answer { status: status.into(), value, lower_bound: outcome.lower_bound.map(Cost::to_f64), ..Answer::default() }
}

fn check(instance: &Instance, seed: u64, limit: Duration, handed_on: bool, tally: &Mutex<Tally>) {
    let has_choices = instance.waiting != Waiting::Windows || instance.start_time.0 != instance.start_time.1;
    let takes = |method: &str| match method {
        "lagrangian" => !(has_choices || instance.has_rules()),
        "resumed" | "split" => handed_on,
        _ => true,
    };
    let (mut runs, mut faults) = (Vec::new(), Vec::new());
    for (index, method) in METHODS.into_iter().enumerate().filter(|&(_, name)| takes(name)) {
        let began = Instant::now();
        match catch_unwind(AssertUnwindSafe(|| solve(method, instance, seed, limit))) {
            Ok(Ok(answer)) => runs.push((index, answer, began.elapsed().as_secs_f64())),
            Ok(Err(refusal)) => faults.push(format!("{method} refused: {refusal}")),
            Err(_) => faults.push(format!("{method} panicked")),
        }
    }
    for (position, (one, first, _)) in runs.iter().enumerate() {
        for (other, second, _) in &runs[..position] {
            let (one, other) = (METHODS[*one], METHODS[*other]);
            faults.extend(
                first.disagreement(second).map(|fault| format!("{fault}: {one} {first:?}, {other} {second:?}")),
            );
        }
    }
    let mut tally = tally.lock().expect("no panic while counting");
    for (index, answer, seconds) in &runs {
        let (runs, proved, total) = tally.methods[*index];
        tally.methods[*index] = (runs + 1, proved + u32::from(answer.is_proved()), total + seconds);
    }
    let (instances, twice) = &mut tally.sizes[instance.given_stops() - FEWEST_STOPS];
    *instances += 1;
    *twice += u32::from(
        runs.iter().filter(|(index, answer, _)| !GUISES.contains(&METHODS[*index]) && answer.is_proved()).count() > 1,
    );
    tally.infeasible += u32::from(runs.iter().any(|(_, answer, _)| answer.status == "infeasible"));
    faults.iter().for_each(|fault| println!("WRONG: seed {seed}: {fault}"));
    tally.faulty_seeds.extend((!faults.is_empty()).then_some(seed));
}
