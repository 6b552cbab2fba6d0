//! Solves each instance once per set of flags, and keeps what was measured.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::Arguments;
use crate::child;

/// The family, the size, the seed and the flags.
type Key = (String, usize, u64, String);

const AUTO: &str = "--method auto";

/// The part of `tdtsp solve --json` that is used, and what the process took.
#[derive(Clone, Deserialize, Serialize)]
pub struct Measured {
    status: String,
    pub value: f64,
    lower_bound: Option<f64>,
    #[serde(default)]
    pub lagrangian: Figures,
    #[serde(default)]
    pub cpu_seconds: f64,
    #[serde(default)]
    pub peak_megabytes: f64,
}

#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Figures {
    pub root_bound: Option<f64>,
    pub root_tour: Option<f64>,
    pub root_arc_share: Option<f64>,
    pub nodes: f64,
    pub graph_arcs: Option<f64>,
    pub tours: BTreeMap<String, f64>,
    #[serde(default)]
    pub ascent: Vec<Step>,
}

#[derive(Clone, Deserialize, Serialize)]
pub struct Step {
    pub cheapest_path: f64,
    pub through_bound: f64,
    pub assignment_bound: f64,
    pub arcs: f64,
}

impl Measured {
    pub fn is_proved(&self) -> bool {
        self.status == "optimal"
    }
}

/// A run of the thesis's method, and the optimum of its instance.
pub struct Sample {
    pub run: Measured,
    pub optimum: f64,
}

impl Sample {
    /// In percent of the optimum.
    pub fn root_bound(&self) -> Option<f64> {
        Some(100.0 * self.run.lagrangian.root_bound? / self.optimum)
    }

    /// In percent of the optimum.
    pub fn root_tour(&self) -> Option<f64> {
        Some(100.0 * self.run.lagrangian.root_tour? / self.optimum)
    }
}

pub struct Runs {
    pub seeds: u64,
    pub max_size: usize,
    node_limit: u32,
    binary: PathBuf,
    log: File,
    known: BTreeMap<Key, Measured>,
    /// The runs that have been checked against `auto`, and those of them that contradict it.
    compared: BTreeSet<Key>,
    wrong: BTreeSet<Key>,
}

impl Runs {
    pub fn new(arguments: &Arguments) -> Result<Self> {
        let (binary, path) = (child::tdtsp(arguments.binary.as_ref())?, arguments.output.join("runs.jsonl"));
        let kept = if arguments.resume && path.exists() { fs::read_to_string(&path)? } else { String::new() };
        let known = kept.lines().map(serde_json::from_str::<(Key, Measured)>).collect::<Result<_, _>>();
        let known = known.with_context(|| path.display().to_string())?;
        let log =
            if arguments.resume { File::options().create(true).append(true).open(path)? } else { File::create(path)? };
        let (seeds, max_size, node_limit) = (arguments.seeds, arguments.max_size.into(), arguments.node_limit);
        Ok(Self { seeds, max_size, node_limit, binary, log, known, compared: BTreeSet::new(), wrong: BTreeSet::new() })
    }

    /// A sample per seed.
    pub fn samples(&mut self, family: &str, size: usize, flags: &str) -> Result<Vec<Sample>> {
        (1..=self.seeds).map(|seed| self.sample(family, size, seed, flags)).collect()
    }

    pub fn sample(&mut self, family: &str, size: usize, seed: u64, flags: &str) -> Result<Sample> {
        let nodes = u64::from(self.node_limit) * if family == "d2" { 6 } else { 1 };
        let key = (family.to_owned(), size, seed, format!("--method lagrangian --iteration-limit {nodes} {flags}"));
        let (run, auto) = (self.measure(&key)?, self.measure(&(family.into(), size, seed, AUTO.into()))?);
        ensure!(auto.is_proved() || run.is_proved(), "no method proves {key:?}");
        let optimum = run.value.min(auto.value);
        if [run.lower_bound, run.lagrangian.root_bound, auto.lower_bound].iter().any(|&bound| bound > Some(optimum)) {
            self.wrong.insert(key.clone());
        }
        if auto.is_proved() && run.is_proved() {
            self.compared.insert(key);
        }
        Ok(Sample { run, optimum })
    }

    /// A sentence on how the two methods compare, and whether they agree.
    pub fn comparison(&self) -> (String, bool) {
        let (compared, wrong) = (self.compared.len(), &self.wrong);
        let verdict = if wrong.is_empty() { "none contradicts it".into() } else { format!("WRONG: {wrong:?}") };
        (format!("{compared} runs were also proved by `{AUTO}`; {verdict}.\n"), wrong.is_empty())
    }

    fn measure(&mut self, key: &Key) -> Result<Measured> {
        if let Some(known) = self.known.get(key) {
            return Ok(known.clone());
        }
        let ((family, size, seed, flags), folder) = (key, tempfile::tempdir()?);
        let file = folder.path().join("instance.json");
        let mut generate = Command::new(&self.binary);
        generate.args(["generate", family, &format!("--size={size}"), &format!("--seed={seed}"), "--output"]);
        ensure!(generate.arg(&file).status()?.success(), "cannot generate {key:?}");
        let mut solve = Command::new(&self.binary);
        solve.arg("solve").arg(&file).args(["--json", "--threads=1", "--time-limit=10m"]);
        let finished = child::measure(solve.args(flags.split_whitespace()), Duration::from_secs(660))?;
        let answer = serde_json::from_str(&finished.stdout).with_context(|| format!("{key:?}: {}", finished.stderr))?;
        let measured =
            Measured { cpu_seconds: finished.cpu_seconds, peak_megabytes: finished.peak_megabytes, ..answer };
        self.log.write_all((serde_json::to_string(&(key, &measured))? + "\n").as_bytes())?;
        self.known.insert(key.clone(), measured.clone());
        Ok(measured)
    }
}
