//! `tdtsp-bench scaling`: each instance as it is, on a finer clock, and with more breakpoints.

use anyhow::{Context, Result};
use tdtsp_model::{CLOSED, Curves, Instance, Legs, Speeds, Time, Timeline};

use crate::solve::{Limits, Timed, mean_ratio};
use crate::suite::{Case, Selection, label_width};

const MORE_DECIMALS: u32 = 3;
const PIECES: i64 = 10;
const VARIANTS: [&str; 3] = ["as given", "clock x 1000", "breakpoints x 10"];

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    limits: Limits,
    /// Take this many decimals as the given clock [default: the file's]
    #[arg(long)]
    decimals: Option<u32>,
}

/// Whether every run gave an answer, and none contradicts what is known.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let (limits, mut cases) = (&arguments.limits, arguments.selection.cases()?);
    if let Some(decimals) = arguments.decimals {
        cases = cases.iter().map(|case| case.with_decimals(decimals)).collect();
    }
    let (folder, width) = (tempfile::tempdir()?, label_width(&cases));
    let path = folder.path().join("instance.json");
    let headings = Timed::headings("status");
    println!("{:width$}  {:16} {:>11}  {headings} {:>7} {:>7}", "instance", "variant", "breakpoints", "time x", "MB x");
    let (mut times, mut memories, mut passed) = (VARIANTS.map(|_| Vec::new()), VARIANTS.map(|_| Vec::new()), true);
    for case in &cases {
        let mut given = None;
        for (index, instance) in variants(case).with_context(|| case.label())?.iter().enumerate() {
            tdtsp_formats::save(&path, |out| tdtsp_formats::write_instance(instance, out))?;
            let run = limits.solve(&path, &[], limits.threads())?;
            let (seconds, megabytes, is_proved) =
                *given.get_or_insert((run.seconds, run.peak_megabytes, run.answer.is_proved()));
            let (time, memory) = (run.seconds / seconds, run.peak_megabytes / megabytes);
            let points = breakpoints(&instance.travel_time) + instance.cost.as_deref().map_or(0, breakpoints);
            let (label, variant) = (case.label(), VARIANTS[index]);
            println!("{label:width$}  {variant:16} {points:>11}  {} {time:>7.2} {memory:>7.2}", run.cells());
            if let (0, Some(fault)) = (index, run.answer.contradiction(case.known)) {
                println!("WRONG: {label}: {fault}");
                passed = false;
            }
            passed &= run.answer.status != "error";
            if is_proved {
                times[index].push((time, run.answer.is_proved()));
                memories[index].push(memory);
            }
        }
    }
    for ((variant, times), memories) in VARIANTS.iter().zip(times).zip(memories).skip(1) {
        let lost = times.iter().filter(|(_, is_proved)| !is_proved).count();
        let time = mean_ratio(&times.iter().map(|&(ratio, _)| ratio).collect::<Vec<_>>());
        println!(
            "{variant}, where the given one is proved: time {time}; memory {}; {lost} proofs lost",
            mean_ratio(&memories)
        );
    }
    Ok(passed)
}

fn variants(case: &Case) -> Result<[Instance; 3]> {
    let given = case.read()?;
    let finer = case.with_decimals(given.decimals + MORE_DECIMALS).read()?;
    let (stops, mut parts) = (given.stop_count(), given.clone().into_parts());
    parts.travel_time = denser(&parts.travel_time, stops).into();
    parts.cost = parts.cost.map(|cost| denser(&cost, stops)).map(Into::into);
    Ok([given, finer, Instance::new(parts)?])
}

/// The same functions with each piece cut in ten, as far as it has ticks. A new point on a slope is rounded to a tick.
fn denser(legs: &Legs, stops: usize) -> Legs {
    let at = |leg: usize, time: Time| legs.at(stops, leg / stops, leg % stops, time).unwrap_or(CLOSED);
    match legs {
        Legs::Static(_) | Legs::Points { .. } => legs.clone(),
        Legs::Curves(curves) => {
            let mut cut = Curves::default();
            for leg in 0..curves.len() {
                let (between, times, _) = curves.get(leg);
                cut.push(between, cuts(times, None).into_iter().map(|time| (time, at(leg, time))));
            }
            Legs::Curves(cut)
        }
        Legs::Matrices { timeline, .. } | Legs::Profile { timeline, .. } => {
            let times = cuts(&timeline.times, timeline.period);
            let values = (0..stops * stops).flat_map(|leg| times.iter().map(move |&time| at(leg, time))).collect();
            Legs::Matrices { values, timeline: Timeline { times, ..*timeline } }
        }
        Legs::Speeds(speeds) => {
            let times = cuts(&speeds.times, None);
            let zone = |time: &Time| speeds.times.partition_point(|change| change <= time) - 1;
            let rows = speeds.speeds.iter().map(|row| times.iter().map(|time| row[zone(time)]).collect()).collect();
            Legs::Speeds(Speeds { times, speeds: rows, ..speeds.clone() })
        }
    }
}

fn cuts(times: &[Time], period: Option<Time>) -> Vec<Time> {
    let last = period.map_or(times[times.len() - 1], |period| times[0] + period);
    let pieces = times.iter().zip(times[1..].iter().chain([&last]));
    let mut cuts: Vec<Time> =
        pieces.flat_map(|(&from, &to)| (0..PIECES).map(move |piece| from + (to - from) * piece / PIECES)).collect();
    cuts.dedup();
    cuts
}

/// How many numbers vary with time.
fn breakpoints(legs: &Legs) -> usize {
    match legs {
        Legs::Static(_) | Legs::Points { .. } => 0,
        Legs::Curves(curves) => (0..curves.len()).map(|leg| curves.get(leg).1.len()).sum(),
        Legs::Matrices { values, .. } => values.len(),
        Legs::Profile { factors, .. } => factors.len(),
        Legs::Speeds(speeds) => speeds.times.len() * speeds.speeds.len(),
    }
}

#[cfg(test)]
mod tests {
    use tdtsp_model::pairs;
    use tdtsp_model::testing::Mix;

    use super::*;

    #[test]
    fn denser_legs_are_the_same_to_within_a_tick() {
        let mut grown = 0;
        for seed in 0..60 {
            let legs = Mix { scale: 10, ..Mix::of(3..=3) }.instance(seed).into_parts().travel_time;
            let cut = denser(&legs, 3);
            grown += usize::from(breakpoints(&cut) > 4 * breakpoints(&legs));
            for ((from, to), time) in pairs(3).flat_map(|leg| (-700..1200).map(move |time| (leg, Time(time)))) {
                let [old, new] = [&legs, &cut].map(|legs| legs.at(3, from, to, time).unwrap_or(CLOSED));
                assert!(old.abs_diff(new) <= 1, "seed {seed}, time {time}: {old} and {new}");
            }
        }
        assert!(grown > 10);
    }
}
