//! One timed run of `auto`, for the commands that compare times to a proof.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::Result;

use crate::child::{self, Finished};
use crate::verdict::Answer;

/// What each run may use.
#[derive(clap::Args)]
pub struct Limits {
    /// Seconds per run
    #[arg(long, default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    pub time_limit: u32,
    /// Gigabytes per run
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u32).range(1..))]
    pub memory_gb: u32,
    /// Threads per run [default: all cores]
    #[arg(long)]
    threads: Option<std::num::NonZeroUsize>,
    /// The tdtsp binary [default: the one beside this program]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
}

/// An answer, and what it took.
pub struct Timed {
    pub answer: Answer,
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub peak_megabytes: f64,
}

impl Timed {
    pub fn new(answer: Answer, finished: &Finished) -> Self {
        let rounded = |number: f64| (number * 1e4).round() / 1e4;
        Self {
            answer,
            seconds: rounded(finished.wall_seconds),
            cpu_seconds: rounded(finished.cpu_seconds),
            peak_megabytes: finished.peak_megabytes.round(),
        }
    }

    /// The headings of [`cells`](Self::cells), with the run's name above the status.
    pub fn headings(name: &str) -> String {
        format!("{name:10} {:>12} {:>8} {:>5}", "value", "time s", "MB")
    }

    pub fn cells(&self) -> String {
        let value = self.answer.value.map_or("-".into(), |value| value.to_string());
        format!("{:10} {value:>12} {:>8.3} {:>5}", self.answer.status, self.seconds, self.peak_megabytes)
    }
}

impl Limits {
    pub fn threads(&self) -> usize {
        self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }

    /// How long a process may run before it is killed.
    pub fn patience(&self) -> Duration {
        Duration::from_secs(u64::from(self.time_limit) + 30)
    }

    /// Runs `tdtsp solve`. If it gives no answer, the status is `error` and its message is printed.
    pub fn solve(&self, path: &Path, flags: &[String], threads: usize) -> Result<Timed> {
        self.solve_for(self.time_limit.into(), path, flags, threads)
    }

    /// The same with a shorter limit.
    pub fn solve_for(&self, seconds: f64, path: &Path, flags: &[String], threads: usize) -> Result<Timed> {
        let mut command = Command::new(child::tdtsp(self.binary.as_ref())?);
        command.arg("solve").arg(path).args(flags).args(["--json", &format!("--threads={threads}")]);
        command.args([format!("--time-limit={seconds}"), format!("--memory-limit={}GB", self.memory_gb)]);
        let finished = child::measure(&mut command, self.patience())?;
        let answer = serde_json::from_str(&finished.stdout);
        let answer = answer.unwrap_or_else(|_| Answer { status: "error".into(), ..Answer::default() });
        if answer.status == "error" {
            eprintln!("ERROR: tdtsp on {}: {}", path.display(), finished.stderr.trim());
        }
        Ok(Timed::new(answer, &finished))
    }
}

/// A geometric mean of ratios, in words.
pub fn mean_ratio(ratios: &[f64]) -> String {
    if ratios.is_empty() {
        return "no instance counts".into();
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    format!("{mean:.2} in the geometric mean of {}", ratios.len())
}
