//! The thresholds by which a fleet's run shares its time. None of them can make a result wrong.

use std::time::Duration;

use super::proof::ProofParams;
use super::search::SearchParams;
use crate::Method;

/// Work is in steps of about a nanosecond.
#[derive(Clone, Copy, Debug)]
pub struct FleetParams {
    /// Whether it looks for plans at all. Cross-checks leave that to the proof, which a good plan would spare much.
    pub searches: bool,
    /// Whether it works on a bound.
    pub proves: bool,
    /// The work of the first cooling, for each pair of stops.
    pub first_work_per_pair: u64,
    /// No more pairs than this are counted for each stop, so that a large instance soon has a fair plan.
    pub first_pairs_per_stop: u64,
    /// How many times the search's work the proof gets in a round, at first and at most.
    pub proof_share: f64,
    pub most_proof_share: f64,
    /// While its gap is wider than this share of the value, a round gives it no more than the work below, or else the
    /// share after that.
    pub hopeful_gap: f64,
    pub work_before_doubt: u64,
    pub doubtful_share: f64,
    /// Where routes are recombined, a cooling is so many times as long as the first, unless a round then has too many.
    pub short_cooling: u64,
    pub most_coolings: u64,
    /// Such a search stalls after so many times the first work without a better plan.
    pub idle_work: u64,
    /// On a large instance, each cooling is so many times as long as the one before.
    pub growth: u32,
    /// So many coolings in a row without a better plan end a run that need not go on to its deadline.
    pub idle_rounds: u32,
    /// The last cooling leaves up to so long for the exact schedules of its routes.
    pub most_time_for_schedules: Duration,
    pub search: SearchParams,
    pub proof: ProofParams,
}

impl FleetParams {
    pub fn of(method: Method) -> Self {
        Self {
            searches: method != Method::Eager,
            proves: method != Method::Heuristic,
            first_work_per_pair: 5_000,
            first_pairs_per_stop: 30,
            proof_share: 3.0,
            most_proof_share: 12.0,
            work_before_doubt: 400_000_000,
            hopeful_gap: 0.05,
            doubtful_share: 0.5,
            short_cooling: 16,
            most_coolings: 32,
            idle_work: 256,
            growth: 6,
            idle_rounds: 3,
            most_time_for_schedules: Duration::from_millis(300),
            search: SearchParams::default(),
            proof: if method == Method::Eager { ProofParams::eager() } else { ProofParams::default() },
        }
    }
}
