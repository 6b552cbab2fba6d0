//! The rows that are saved, and what they add up to.

use serde::{Deserialize, Serialize};

use crate::solve::{Timed, mean_ratio};

/// One instance, solved by both.
#[derive(Default, Deserialize, Serialize)]
pub struct Row {
    pub instance: String,
    pub peer: String,
    pub time_limit: u32,
    status: String,
    value: Option<f64>,
    seconds: f64,
    cpu_seconds: f64,
    peak_mb: f64,
    one_thread_status: String,
    one_thread_seconds: f64,
    peer_status: String,
    peer_value: Option<f64>,
    peer_seconds: f64,
    peer_cpu_seconds: f64,
    peer_peak_mb: f64,
    pub fault: Option<String>,
}

impl Row {
    pub(super) fn new(
        instance: String,
        peer: &str,
        time_limit: u32,
        [ours, alone, theirs]: [&Timed; 3],
        fault: Option<String>,
    ) -> Self {
        Self {
            instance,
            peer: peer.into(),
            time_limit,
            status: ours.answer.status.clone(),
            value: ours.answer.value,
            seconds: ours.seconds,
            cpu_seconds: ours.cpu_seconds,
            peak_mb: ours.peak_megabytes,
            one_thread_status: alone.answer.status.clone(),
            one_thread_seconds: alone.seconds,
            peer_status: theirs.answer.status.clone(),
            peer_value: theirs.answer.value,
            peer_seconds: theirs.seconds,
            peer_cpu_seconds: theirs.cpu_seconds,
            peer_peak_mb: theirs.peak_megabytes,
            fault,
        }
    }

    /// The seconds to tdtsp's proof, if it came within the limit.
    pub fn our_proof(&self) -> Option<f64> {
        self.proof(&self.status, self.seconds)
    }

    /// The seconds to the peer's proof, if it came within the limit.
    pub fn peer_proof(&self) -> Option<f64> {
        self.proof(&self.peer_status, self.peer_seconds)
    }

    fn proof(&self, status: &str, seconds: f64) -> Option<f64> {
        (matches!(status, "optimal" | "infeasible") && seconds <= self.time_limit.into()).then_some(seconds)
    }

    /// The peer's time over tdtsp's, with the limit for a run that proved nothing.
    pub(super) fn ratio(&self) -> f64 {
        self.ratio_to(self.our_proof())
    }

    fn ratio_to(&self, proof: Option<f64>) -> f64 {
        let limit = self.time_limit.into();
        self.peer_proof().unwrap_or(limit) / proof.unwrap_or(limit)
    }
}

pub(super) fn summary(rows: &[Row]) -> String {
    let proofs = |proof: fn(&Row) -> Option<f64>| rows.iter().filter_map(proof).count();
    let (ours, theirs) = (proofs(Row::our_proof), proofs(Row::peer_proof));
    let mut text = format!("of {} instances, tdtsp proved {ours} and the peer {theirs}\n", rows.len());
    let sound = || rows.iter().filter(|row| row.fault.is_none());
    let mean = mean_ratio(&sound().map(Row::ratio).collect::<Vec<_>>());
    text += &format!("the peer's time over tdtsp's: {mean}\n");
    let alone = sound().map(|row| row.ratio_to(row.proof(&row.one_thread_status, row.one_thread_seconds)));
    text += &format!("the same with one thread for tdtsp: {}\n", mean_ratio(&alone.collect::<Vec<_>>()));
    let hard = sound().filter(|row| row.peer_proof().is_none_or(|seconds| seconds > 1.0));
    let mean = mean_ratio(&hard.map(Row::ratio).collect::<Vec<_>>());
    text += &format!("the peer's time over tdtsp's, where the peer takes over 1 s or fails: {mean}\n");
    for row in sound() {
        let Row { instance, seconds, peer_seconds, status, .. } = row;
        if row.ratio() < 1.0 {
            text += &format!(
                "the peer wins on {instance}: proved in {peer_seconds:.3} s, against {status} in {seconds:.3} s\n"
            );
        } else if let Some(value) = row.peer_value.filter(|&theirs| row.value.is_none_or(|ours| theirs < ours)) {
            text += &format!("the peer wins on {instance}: a better tour, {value}\n");
        }
    }
    for row in rows {
        text.extend(row.fault.iter().map(|fault| format!("!!! {}: {fault}\n", row.instance)));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_counts_failures_at_the_limit_and_leaves_out_quick_proofs_and_faults() {
        let row = |instance: &str, seconds, peer_status: &str, peer_seconds| Row {
            instance: instance.into(),
            time_limit: 32,
            status: "optimal".into(),
            seconds,
            one_thread_status: "optimal".into(),
            one_thread_seconds: 4.0 * seconds,
            peer_status: peer_status.into(),
            peer_seconds,
            ..Row::default()
        };
        let faulty = Row { fault: Some("WRONG".into()), ..row("d", 1.0, "optimal", 30.0) };
        let text = summary(&[
            row("a", 1.0, "optimal", 2.0),
            row("b", 1.0, "killed", 5.0),
            row("c", 0.2, "optimal", 0.1),
            faulty,
        ]);
        assert!(text.contains("8.00 in the geometric mean of 2\nthe peer wins on c:"), "{text}");
        assert!(text.contains("one thread for tdtsp: 0.79 in the geometric mean of 3"), "{text}");
        assert!(text.ends_with("!!! d: WRONG\n"), "{text}");
    }
}
