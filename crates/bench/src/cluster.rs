//! `tdtsp-bench cluster`: the work of a split proof, and an estimate of its time on many workers.
//!
//! The real coordinator runs against a clock of its own. Each slice is worked on here when it is sent, and its answer is
//! held back until that clock has reached its end. So every task knows only what it could have known on a cluster.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use tdtsp_model::{Cost, Instance};
use tdtsp_solver::{
    Carrier, Cluster, Continuation, Fingerprint, Journal, Method, Settings, Store, fleet, go_on, work_on,
};

use crate::solve::mean_ratio;
use crate::suite::{Selection, label_width};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// The sizes of the clusters, between commas
    #[arg(long, value_delimiter = ',', default_value = "16", value_parser = clap::value_parser!(u16).range(1..))]
    workers: Vec<u16>,
    /// How fast the coordinator sends and receives. It does one at a time
    #[arg(long, value_name = "N", default_value_t = 300, value_parser = clap::value_parser!(u32).range(1..))]
    megabytes_per_second: u32,
    /// Gigabytes for each worker, and for the coordinator
    #[arg(long, value_name = "N", default_value_t = 8)]
    memory_gb: usize,
}

/// A cluster on a clock of its own.
struct Simulation<'a> {
    instance: &'a Instance,
    settings: Settings<'a>,
    bytes_per_second: f64,
    state: Mutex<Timeline>,
}

#[derive(Default)]
struct Timeline {
    now: Duration,
    /// By the time at which they are ready, and their tickets.
    answers: BTreeMap<(Duration, u64), Result<Vec<u8>, String>>,
    work: Duration,
    bytes: usize,
    slices: usize,
    /// When a second worker first got a task.
    root: Option<Duration>,
}

impl Simulation<'_> {
    fn carry(&self, timeline: &mut Timeline, bytes: usize) {
        timeline.bytes += bytes;
        timeline.now += Duration::from_secs_f64(bytes as f64 / self.bytes_per_second);
    }
}

impl Carrier for Simulation<'_> {
    fn send(&self, ticket: u64, task: Vec<u8>) {
        let timeline = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if !timeline.answers.is_empty() {
            timeline.root.get_or_insert(timeline.now);
        }
        self.carry(timeline, task.len());
        let began = Instant::now();
        let answer = work_on(self.instance, &fingerprint(), &task, self.settings).map_err(|refusal| refusal.0);
        (timeline.work, timeline.slices) = (timeline.work + began.elapsed(), timeline.slices + 1);
        timeline.answers.insert((timeline.now + began.elapsed(), ticket), answer);
    }

    fn receive(&self, _: Duration) -> Option<(u64, Result<Vec<u8>, String>)> {
        let timeline = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let ((ready, ticket), answer) = timeline.answers.pop_first()?;
        timeline.now = timeline.now.max(ready);
        self.carry(timeline, answer.as_ref().map_or(0, Vec::len));
        Some((ticket, answer))
    }
}

/// Only one instance is about at a time.
fn fingerprint() -> Fingerprint {
    Fingerprint(String::new())
}

/// The value that is proved.
fn prove(instance: &Instance, settings: Settings<'_>, continuation: Continuation<'_>) -> Result<Option<Cost>> {
    let (value, halt) = if instance.is_fleet() {
        let outcome = fleet::go_on(instance, Method::Auto, settings, &[], None, continuation)?;
        (outcome.best.map(|best| best.value), outcome.halt)
    } else {
        let outcome = go_on(instance, Method::Auto, settings, None, continuation)?;
        (outcome.best.map(|best| best.value), outcome.halt)
    };
    ensure!(halt.is_none(), "there is no proof: {halt:?}");
    Ok(value)
}

/// Whether every split proof has the value of the whole one.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let cases = arguments.selection.cases()?;
    let (width, settings) =
        (label_width(&cases), Settings { memory: arguments.memory_gb << 30, ..Settings::default() });
    println!("Times are seconds on one thread. Those from \"root\" on are estimates.");
    println!(
        "{:width$} workers    whole     work  ratio slices       MB     root     time speed-up after root",
        "instance"
    );
    let (mut ratios, mut passed) = (vec![Vec::new(); arguments.workers.len()], true);
    for case in &cases {
        let (instance, began) = (case.read()?, Instant::now());
        let optimum = prove(&instance, settings, Continuation::default())?;
        let whole = began.elapsed().as_secs_f64();
        for (&workers, ratios) in arguments.workers.iter().zip(&mut ratios) {
            let bytes_per_second = f64::from(arguments.megabytes_per_second) * 1e6;
            let simulation = Simulation { instance: &instance, settings, bytes_per_second, state: Mutex::default() };
            let mut cluster = Cluster::new(&simulation, workers.into());
            // No worker is lost, and a search for tours would follow the real clock.
            (cluster.params.patience, cluster.params.idle_searches) = (Duration::MAX, 0);
            let journal = Journal::new(fingerprint(), Store::default());
            let value = prove(&instance, settings, Continuation { journal: Some(&journal), cluster: Some(&cluster) })?;

            let Timeline { now, work, bytes, slices, root, .. } = simulation.state.into_inner()?;
            let [time, work, root] = [now, work, root.unwrap_or(now)].map(|time| time.as_secs_f64());
            let after_root = if time > root { format!("{:.1}", (whole - root) / (time - root)) } else { "-".into() };
            println!(
                "{:width$} {workers:7} {whole:8.1} {work:8.1} {:6.2} {slices:6} {:8} {root:8.1} {time:8.1} {:8.1} {after_root:>10}",
                case.label(),
                work / whole,
                bytes / 1_000_000,
                whole / time,
            );
            ratios.push(work / whole);
            if value != optimum {
                println!("WRONG: {}: {value:?} when split, and {optimum:?} whole", case.label());
                passed = false;
            }
        }
    }
    for (workers, ratios) in arguments.workers.iter().zip(&ratios) {
        println!("work for {workers} workers over that of one thread: {}", mean_ratio(ratios));
    }
    Ok(passed)
}
