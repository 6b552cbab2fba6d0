//! The anytime column search of Fontaine, Dibangoye and Solnon (EJOR 311, 2023), with its default settings: the OIA
//! bound, local search and the propagation of windows.

use std::fmt::Display;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use regex_lite::Regex;
use tdtsp_model::{Cost, End, Instance, Legs, Time, pairs};

use super::{Claim, confined, greedy_finish, is_plain};
use crate::child;
use crate::solve::Limits;
use crate::terms::is_duration;

/// Added to each distance, so that a leg of exactly a half rounds up in the peer's floating point too.
const NUDGE: f64 = 1e-7;

pub(super) fn solve(binary: &Path, instance: &Instance, limits: &Limits, extra: &[String]) -> Result<Claim> {
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, text(instance)?)?;
    let mut command = confined(binary, limits);
    command.args(["solve", "ACS", "IGP"]).arg(file.path()).arg("-use-new-jams=false").args(extra);
    command.args([format!("-tl={}", limits.time_limit), format!("-mem-limit-gb={}", limits.memory_gb)]);
    let finished = child::measure(&mut command, limits.patience())?;
    // Each path comes after a line that begins with its value.
    let (value_line, path_line) = (Regex::new(r"^\s*\((\d+),")?, Regex::new(r"^# Path : \[(.*),\]")?);
    let (mut value, mut tour) = (None, None);
    for line in finished.stdout.lines() {
        if let Some(found) = value_line.captures(line) {
            value = Some(Cost(found[1].parse()?));
        } else if let Some(found) = path_line.captures(line) {
            let order = found[1].split(',').map(str::parse).collect::<Result<_, _>>()?;
            tour = Some((order, value.context("the peer gave a path without a value")?));
        }
    }
    let is_proved = finished.stdout.lines().any(|line| line.starts_with("Complete"));
    Ok(Claim { tour, is_proved, finished })
}

/// The instance in the peer's `IGP` format, in which the end is a copy of stop 0 that only the classes list.
fn text(instance: &Instance) -> Result<String> {
    let Legs::Speeds(speeds) = &*instance.travel_time else { bail!("this peer is run on the speed model only") };
    let (stops, end) = (instance.stop_count(), instance.stop_count() - 1);
    let leg = |from: usize, to: usize| from * stops + if to == 0 { end } else { to };
    let is_open = |(from, to)| (from, to) == (0, 0) || speeds.distance[leg(from, to)].is_finite();
    ensure!(
        is_plain(instance)
            && is_duration(instance.terms())
            && (instance.end, speeds.times[0]) == (End::At(end), Time::ZERO)
            && instance.stops.iter().all(|stop| stop.windows.len() == 1)
            && pairs(end).all(is_open),
        "this peer takes duration from the first stop to the last, with one window each and no closed legs"
    );
    // Twice the greedy tour's finish cuts off no optimum, and keeps the peer's tables over time short.
    let unlimited = 2 * greedy_finish(instance)
        .context("there is no greedy tour")?
        .max(instance.stops.iter().map(|stop| stop.windows[0].open).max().unwrap_or(Time::ZERO));
    let window = |stop: usize| {
        let window = instance.stops[if stop == 0 { end } else { stop }].windows[0];
        [window.open.max(Time::ZERO), if window.close == Time::MAX { unlimited } else { window.close }]
    };
    let mut text = format!("{end}\n");
    for from in 0..end {
        text += &line((0..end).map(|to| if from == to { 0.0 } else { speeds.distance[leg(from, to)] + NUDGE }));
    }
    text.extend((0..end).map(|stop| line(window(stop))));
    text += "C:\n";
    let class = |from, to| speeds.class.get(leg(from, to)).map_or(1, |&class| class as usize + 1);
    text.extend((0..stops).map(|from| line((0..stops).map(|to| class(from, to)))));
    text += "Time:\n";
    let last = (0..end).map(|stop| window(stop)[1]).chain(speeds.times.last().copied()).max().unwrap_or(Time::ZERO)
        + Time::TICK;
    text.extend(speeds.times.iter().zip(speeds.times[1..].iter().chain([&last])).map(|(from, to)| line([from, to])));
    text += "Speed:\n";
    text.extend(speeds.speeds.iter().map(line));
    Ok(text)
}

fn line(numbers: impl IntoIterator<Item = impl Display>) -> String {
    numbers.into_iter().map(|number| number.to_string()).collect::<Vec<_>>().join(" ") + "\n"
}
