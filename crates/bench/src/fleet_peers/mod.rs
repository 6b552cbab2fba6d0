//! `tdtsp-bench fleet-peers`: give tdtsp and a solver for fleets the same time, and drive the peer's routes with
//! tdtsp's evaluator.

mod peer;

use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::Serialize;
use tdtsp_model::Route;
use tdtsp_solver::{Settings, fleet};

use crate::solve::{Limits, mean_ratio};
use crate::suite::{Case, Known, Selection, label_width};
use peer::Peer;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    peer: Peer,
    #[command(flatten)]
    limits: Limits,
    /// The seeds, between commas; each instance is run with each
    #[arg(long, value_delimiter = ',', default_value = "0")]
    seeds: Vec<u64>,
    /// Run tdtsp and the peer at the same time, which needs a core for each
    #[arg(long)]
    side_by_side: bool,
    /// Also save the rows here, each as soon as it is known
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
}

#[derive(Serialize)]
struct Row {
    file: String,
    seed: u64,
    known: Option<f64>,
    value: Option<f64>,
    proved: bool,
    seconds: f64,
    peak_mb: f64,
    peer_value: Option<f64>,
    peer_proved: bool,
    peer_seconds: f64,
    peer_peak_mb: f64,
    failure: Option<&'static str>,
}

/// Whether no answer of tdtsp's contradicts a known value or the peer's plan.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let cases = arguments.selection.cases()?;
    let (width, mut rows) = (label_width(&cases), Vec::new());
    let mut csv = arguments.csv.as_ref().map(csv::Writer::from_path).transpose()?;
    println!(
        "{:width$} {:>4} {:>12} {:>13} {:>8} {:>13} {:>8}",
        "instance", "seed", "known", "tdtsp", "time s", "peer", "time s"
    );
    for (case, &seed) in cases.iter().flat_map(|case| arguments.seeds.iter().map(move |seed| (case, seed))) {
        let row = compare(arguments, case, seed).with_context(|| case.label())?;
        let shown = |value: Option<f64>, proved| {
            value.map_or("-".into(), |value| format!("{value:.3}{}", if proved { '*' } else { ' ' }))
        };
        let (known, ours, theirs) =
            (shown(row.known, false), shown(row.value, row.proved), shown(row.peer_value, row.peer_proved));
        let (label, failure) = (case.label(), row.failure.unwrap_or_default());
        println!(
            "{label:width$} {seed:>4} {known:>12} {ours:>13} {:>8.2} {theirs:>13} {:>8.2} {failure}",
            row.seconds, row.peer_seconds
        );
        csv.iter_mut().try_for_each(|csv| csv.serialize(&row).and_then(|()| Ok(csv.flush()?)))?;
        rows.push(row);
    }
    summarise(&rows);
    Ok(rows.iter().all(|row| row.failure.is_none()))
}

fn compare(arguments: &Arguments, case: &Case, seed: u64) -> Result<Row> {
    let (instance, limits) = (case.read()?, &arguments.limits);
    let flags = [&case.flags[..], &[format!("--seed={seed}")]].concat();
    let (ours, theirs) = std::thread::scope(|scope| {
        let solve = || limits.solve(&case.path, &flags, limits.threads());
        let beside = arguments.side_by_side.then(|| scope.spawn(solve));
        let theirs = arguments.peer.solve(case, &instance, limits.time_limit, seed);
        (beside.map_or_else(solve, |thread| thread.join().expect("running tdtsp does not panic")), theirs)
    });
    let (ours, (theirs, finished)) = (ours?, theirs?);
    let routes: Vec<Route> = theirs
        .routes
        .into_iter()
        .map(|jobs| Route { vehicle: 0, order: instance.rules.fleet[0].order_of(jobs) })
        .collect();
    let driven = fleet::evaluate(&instance, &routes, Settings::default()).driven.ok();
    let peer_value = driven.map(|driven| instance.value_in_units(driven.value).to_f64());
    let by_peer = peer_value.map_or(Known::Nothing, |value| Known::Value { value, tolerance: 0.0, is_optimal: false });
    Ok(Row {
        file: case.name.clone(),
        seed,
        known: if let Known::Value { value, .. } = case.known { Some(value) } else { None },
        value: ours.answer.value,
        proved: ours.answer.is_proved(),
        seconds: ours.seconds,
        peak_mb: ours.peak_megabytes,
        peer_value,
        peer_proved: theirs.proved,
        peer_seconds: theirs.seconds,
        peer_peak_mb: finished.peak_megabytes.round(),
        failure: ours.answer.contradiction(case.known).or(ours.answer.contradiction(by_peer)),
    })
}

fn summarise(rows: &[Row]) {
    let above = |name: &str, pair: fn(&Row) -> Option<(f64, f64)>| {
        let all: Vec<f64> =
            rows.iter().filter_map(pair).map(|(value, other)| 100.0 * (value - other) / other.abs()).collect();
        if let Some(worst) = all.iter().copied().reduce(f64::max) {
            println!(
                "{name}: {:+.3}% in the mean of {}, {worst:+.3}% at worst",
                all.iter().sum::<f64>() / all.len() as f64,
                all.len()
            );
        }
    };
    above("tdtsp on the known values", |row| row.value.zip(row.known));
    above("the peer on the known values", |row| row.peer_value.zip(row.known));
    above("tdtsp on the peer", |row| row.value.zip(row.peer_value));
    let count = |has: fn(&Row) -> bool| rows.iter().filter(|row| has(row)).count();
    println!(
        "of {} runs, tdtsp proved (*) {} and the peer {}",
        rows.len(),
        count(|row| row.proved),
        count(|row| row.peer_proved)
    );
    let both = rows.iter().filter(|row| row.proved && row.peer_proved);
    println!(
        "the peer's time to a proof over tdtsp's: {}",
        mean_ratio(&both.map(|row| row.peer_seconds / row.seconds).collect::<Vec<_>>())
    );
}
