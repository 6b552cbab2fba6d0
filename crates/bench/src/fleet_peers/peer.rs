//! Running kayros or PyVRP.

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde_json::json;
use tdtsp_model::{Instance, Time, component};

use crate::child::{self, Finished};
use crate::suite::Case;

/// kayros takes up to a minute to read 1,000 stops, which is not counted against its time limit.
const READING: Duration = Duration::from_secs(300);

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub struct Peer {
    /// A Python interpreter that has kayros, for its search
    #[arg(long, value_name = "PYTHON")]
    kayros: Option<PathBuf>,
    /// The same, for its exact method
    #[arg(long, value_name = "PYTHON")]
    kayros_exact: Option<PathBuf>,
    /// A Python interpreter that has PyVRP, for the distance on static legs
    #[arg(long, value_name = "PYTHON")]
    pyvrp: Option<PathBuf>,
}

/// What a peer's script prints.
#[derive(Deserialize)]
pub struct Found {
    /// The jobs of each route.
    pub routes: Vec<Vec<usize>>,
    pub proved: bool,
    /// For solving alone.
    pub seconds: f64,
}

impl Peer {
    pub fn solve(&self, case: &Case, instance: &Instance, seconds: u32, seed: u64) -> Result<(Found, Finished)> {
        ensure!(instance.rules.fleet.len() == 1, "the peers take fleets of equal vehicles");
        let (kayros, file) = (include_str!("kayros_run.py"), tempfile::NamedTempFile::new()?);
        let (python, script, path, seed) = match (&self.kayros, &self.kayros_exact, &self.pyvrp) {
            (Some(python), ..) => (python, kayros, &*case.path, seed.to_string()),
            (_, Some(python), _) => (python, kayros, &*case.path, "exact".into()),
            (.., Some(python)) => {
                std::fs::write(file.path(), in_ticks(instance)?.to_string())?;
                (python, include_str!("pyvrp_run.py"), file.path(), seed.to_string())
            }
            _ => bail!("no peer"),
        };
        let mut command = Command::new(python);
        command.args(["-c", script]).arg(path).args([seconds.to_string(), seed]);
        let finished = child::measure(&mut command, Duration::from_secs(seconds.into()) + READING)?;
        let found = serde_json::from_str(finished.stdout.lines().last().unwrap_or_default());
        Ok((found.with_context(|| format!("the peer gave no answer: {}", finished.stderr.trim()))?, finished))
    }
}

fn in_ticks(instance: &Instance) -> Result<serde_json::Value> {
    let (of_type, stops) = (&instance.rules.fleet[0], 0..instance.stop_count());
    let is_plain = instance.travel_time.is_static_form() && (of_type.start, of_type.last_stop()) == (0, Some(0));
    ensure!(is_plain, "PyVRP is run on static legs, from stop 0 and back");
    let matrix = |leg: &dyn Fn(usize, usize) -> Option<i64>| {
        let row =
            |from| stops.clone().map(|to| if from == to { Some(0) } else { leg(from, to) }).collect::<Option<Vec<_>>>();
        stops.clone().map(row).collect::<Option<Vec<_>>>().context("PyVRP takes no closed legs")
    };
    let travel_time = matrix(&|from, to| Some(instance.leg(from, to, Time::ZERO)?.0.ticks()))?;
    let distance = if instance.distance.is_some() {
        matrix(&|from, to| instance.distance(from, to))?
    } else {
        travel_time.clone()
    };
    let stop = |index: usize| {
        let (stop, delivery) = (&instance.stops[index], component(&instance.rules.of(index).delivery, 0));
        let (open, close) = (stop.windows[0].open.max(Time::ZERO), stop.deadline());
        json!({"open": open, "close": close, "service": stop.service_at(open), "delivery": delivery})
    };
    let (capacity, stops): (_, Vec<_>) = (component(&of_type.vehicle.capacity, 0), stops.clone().map(stop).collect());
    Ok(
        json!({"stops": stops, "count": of_type.count, "capacity": capacity, "distance": distance, "travel_time": travel_time}),
    )
}
