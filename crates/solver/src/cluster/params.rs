//! The thresholds of a proof on many workers. None of them can make a result wrong.

use std::time::Duration;

/// How long slices are, and how long the coordinator waits for them.
#[derive(Clone, Copy, Debug)]
pub struct ClusterParams {
    /// A slice ends with the first step after this. It is long beside the time to send a task, and short enough for a
    /// better tour to reach every worker soon.
    pub slice: Duration,
    /// While workers are idle, it ends after this if it has a branch for them.
    pub least_slice: Duration,
    /// A branch is then divided at every step if it has at least this share of the widest gap, as it would end last.
    pub urgent_gap: f64,
    /// The way is congested once tasks spend this share of their work's time on it.
    pub most_travel: f64,
    /// Shorter work counts as this long, since every task takes some time on its way.
    pub quick_work: Duration,
    /// On a congested way, slices grow up to one part in so many of the run so far.
    pub slices_per_run: u32,
    /// A search for tours is first given this long. Later ones get as long as the run has lasted, as they gain by length.
    pub first_search: Duration,
    /// Without a deadline or a tree, the run ends after so many searches per worker in a row that found nothing better.
    pub idle_searches: usize,
    /// Until the root is divided, one worker in so many looks for tours, each time for `spare_search`. That is short, as
    /// a branch may soon be waiting. It ends after `idle_searches` each.
    pub workers_per_spare_search: usize,
    /// See `workers_per_spare_search`.
    pub spare_search: Duration,
    /// One more is due after so much work on branches. That doubles with each search in a row that finds nothing better.
    pub work_per_spare_search: Duration,
    /// A task is taken for lost after this, and its branch is sent again. Its answer still counts if it comes first.
    pub patience: Duration,
    /// The patience is at least so many times the longest wait for a slice so far.
    pub slices_of_patience: u32,
    /// It grows by this for each megabyte of the task, as one step on a large graph takes long.
    pub patience_per_megabyte: Duration,
    /// A branch is given up after so many failures in a row.
    pub most_failures: u32,
    /// How long the last answers may take after the deadline, and after a cancellation.
    pub grace: Duration,
    /// See `grace`.
    pub grace_if_cancelled: Duration,
}

impl Default for ClusterParams {
    fn default() -> Self {
        Self {
            slice: Duration::from_secs(2),
            least_slice: Duration::from_millis(100),
            urgent_gap: 0.8,
            most_travel: 0.5,
            quick_work: Duration::from_millis(200),
            slices_per_run: 4,
            first_search: Duration::from_secs(2),
            idle_searches: 2,
            workers_per_spare_search: 16,
            spare_search: Duration::from_secs(1),
            work_per_spare_search: Duration::from_secs(8),
            patience: Duration::from_secs(10),
            slices_of_patience: 4,
            patience_per_megabyte: Duration::from_millis(500),
            most_failures: 5,
            grace: Duration::from_secs(2),
            grace_if_cancelled: Duration::from_millis(300),
        }
    }
}
