//! A cluster in this process, on a clock of its own.
//!
//! Each slice is worked on when it is sent, and its answer is held back until that clock has reached its end. So every
//! task knows only what it could have known on a real cluster.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use serde_json::Value;
use tdtsp_model::{Cost, Instance};
use tdtsp_solver::{
    Carrier, Cluster, ClusterParams, Continuation, Fingerprint, Journal, Method, Outcome, Refusal, Settings, Store,
    go_on_for_value, work_on,
};

/// The workers, and the way to them.
pub struct Simulation<'a> {
    instance: &'a Instance,
    settings: Settings<'a>,
    bytes_per_second: f64,
    began: Instant,
    state: Mutex<Timeline>,
}

/// What has happened so far.
#[derive(Default)]
pub struct Timeline {
    pub now: Duration,
    /// By the time at which they are ready, and their tickets.
    answers: BTreeMap<(Duration, u64), Result<Vec<u8>, String>>,
    pub work: Duration,
    pub bytes: usize,
    pub slices: usize,
    /// When the first branch below the root was sent.
    pub root: Option<Duration>,
}

/// Only one instance is about at a time.
pub fn fingerprint() -> Fingerprint {
    Fingerprint(String::new())
}

impl<'a> Simulation<'a> {
    /// The coordinator sends and receives one message at a time, at this rate. The `settings` must have no deadline.
    pub fn new(instance: &'a Instance, settings: Settings<'a>, bytes_per_second: f64) -> Self {
        Self { instance, settings, bytes_per_second, began: Instant::now(), state: Mutex::default() }
    }

    /// Splits the proof among so many `workers`.
    pub fn prove(&self, method: Method, workers: usize, params: ClusterParams) -> Result<Outcome<Cost>, Refusal> {
        let mut cluster = Cluster::new(self, workers);
        // No worker is lost.
        cluster.params = ClusterParams { patience: Duration::MAX, ..params };
        let journal = Journal::new(fingerprint(), Store::default());
        let continuation = Continuation { journal: Some(&journal), cluster: Some(&cluster) };
        go_on_for_value(self.instance, method, self.settings, None, continuation)
    }

    pub fn timeline(&self) -> MutexGuard<'_, Timeline> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn carry(&self, timeline: &mut Timeline, bytes: usize) {
        timeline.bytes += bytes;
        timeline.now += Duration::from_secs_f64(bytes as f64 / self.bytes_per_second);
    }
}

fn is_below_root(task: &[u8]) -> bool {
    let index = task.split(|&byte| byte == b'\n').nth(1).and_then(|line| serde_json::from_slice::<Value>(line).ok());
    index.is_some_and(|index| !index["open"][0]["decisions"][0].is_null())
}

impl Carrier for Simulation<'_> {
    fn send(&self, ticket: u64, task: Vec<u8>) {
        let timeline = &mut *self.timeline();
        if is_below_root(&task) {
            timeline.root.get_or_insert(timeline.now);
        }
        self.carry(timeline, task.len());
        let began = Instant::now();
        let answer = work_on(self.instance, &fingerprint(), &task, self.settings).map_err(|refusal| refusal.0);
        (timeline.work, timeline.slices) = (timeline.work + began.elapsed(), timeline.slices + 1);
        timeline.answers.insert((timeline.now + began.elapsed(), ticket), answer);
    }

    fn receive(&self, _: Duration) -> Option<(u64, Result<Vec<u8>, String>)> {
        let timeline = &mut *self.timeline();
        let ((ready, ticket), answer) = timeline.answers.pop_first()?;
        timeline.now = timeline.now.max(ready);
        self.carry(timeline, answer.as_ref().map_or(0, Vec::len));
        Some((ticket, answer))
    }

    fn now(&self) -> Instant {
        self.began + self.timeline().now
    }
}
