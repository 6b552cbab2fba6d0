//! What a run measured: the columns of Tables 5.1 to 5.3, and the data of Figures 5.1 to 5.4. All is in ticks.

use tdtsp_model::{Cost, Time};

/// The figures of one run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// The graph as it was built, unless a limit came first.
    pub graph: Option<GraphSize>,
    /// The bound after the root, at most the root's tour. `None` if the root was not finished or has no tour.
    pub root_bound: Option<Cost>,
    /// The value of the best tour after the root.
    pub root_tour: Option<Cost>,
    /// The arcs that the root left: 0 if it gave the proof, `None` if it was not finished.
    pub root_arcs: Option<usize>,
    /// The nodes of the tree whose bound was computed, the root included.
    pub nodes: u64,
    /// What their ascents did.
    pub work: Work,
    /// Which constructions found the better tours.
    pub tours: TourCounts,
    /// The steps at the root, if they were asked for.
    pub ascent: Vec<AscentStep>,
}

impl Report {
    /// The share of the arcs that the root left, from 0 to 1.
    pub fn root_arc_share(&self) -> Option<f64> {
        Some(self.root_arcs? as f64 / self.graph?.arcs.max(1) as f64)
    }
}

/// How large a time-expanded graph is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GraphSize {
    /// The nodes, the source and the sink included.
    pub nodes: usize,
    /// The arcs.
    pub arcs: usize,
    /// From the start time to the latest node.
    pub horizon: Time,
    /// Whether the stop and the number of steps decide the time (Definition 4.7).
    pub partitioned: bool,
}

/// What the ascents of all nodes did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// Their steps, of which each is one pass of Algorithm 4.2 in both directions.
    pub steps: u64,
    /// How often a forward pass relaxed an arc, for up to eight step counts at once.
    pub relaxed: u64,
    /// The nodes that the assignments closed at a step at which L(0,λ) did not.
    pub closed_by_assignments: u64,
}

/// How often each construction found a tour better than all before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct TourCounts {
    /// Random orders.
    pub random: u64,
    /// Greedy from the start.
    pub forward_greedy: u64,
    /// Greedy from the end.
    pub backward_greedy: u64,
    /// The assignment of stops to positions.
    pub assignment: u64,
    /// Through-circuits that are tours.
    pub through_tour: u64,
    /// Local search.
    pub improvement: u64,
}

/// One step of the ascent. The bounds are rounded up, and hold for the tours that beat the best one at that step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AscentStep {
    /// The Lagrangian cost of the cheapest path.
    pub cheapest_path: Cost,
    /// L(0,λ): the cheapest through-circuit of the stop where that is dearest (3.14).
    pub through_bound: Cost,
    /// L(∞,λ): the limit of the assignment bounds (3.19).
    pub assignment_bound: Cost,
    /// The arcs that are left after the step.
    pub arcs: usize,
    /// The rule that leads to the next step; never the hybrid.
    pub rule: super::options::Rule,
}
