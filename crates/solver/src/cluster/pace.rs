//! Whether tasks spend long on their way, beside the time that they are worked on.
//!
//! Every branch passes through the coordinator, which can therefore feed only so many workers. Past that, more branches
//! only wait for it, and longer slices carry fewer bytes for the same work.

use std::time::Duration;

use super::params::ClusterParams;

/// So many answers are looked back on. A few slow ones, as from workers that have just started, count for nothing.
const ANSWERS: usize = 9;

/// How long the latest tasks were worked on, and how long they were on their way.
#[derive(Default)]
pub struct Pace {
    work: [Duration; ANSWERS],
    travel: [Duration; ANSWERS],
    noted: usize,
}

impl Pace {
    /// Notes an answer that came so long after its task was sent, and took this much `work`.
    pub fn note(&mut self, turnaround: Duration, work: Duration) {
        let place = self.noted % ANSWERS;
        (self.work[place], self.travel[place]) = (work.min(turnaround), turnaround.saturating_sub(work));
        self.noted += 1;
    }

    /// If the way is congested, the length of a slice that would relieve it, in a run that has `lasted` so long.
    pub fn congestion(&self, lasted: Duration, params: &ClusterParams) -> Option<Duration> {
        let mut travel = self.travel;
        let wanted = travel.select_nth_unstable(ANSWERS / 2).1.div_f64(params.most_travel);
        let work = self.work.iter().sum::<Duration>() / ANSWERS as u32;
        (wanted > work.max(params.quick_work)).then(|| wanted.min(lasted / params.slices_per_run).max(params.slice))
    }
}
