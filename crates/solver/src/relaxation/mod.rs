//! The lower bound: a Lagrangian relaxation to cheapest paths through a graph of stops and time buckets.
//!
//! "Visit each stop once" is relaxed with a multiplier, or dual, per stop, as in Müller's thesis. The graph then
//! shrinks by reduced-cost arc elimination. It grows where the cheapest paths cheat: by larger ng-sets where they run
//! in cycles, and by narrower buckets where they drift in time. Nothing is assumed of the instance.

mod arc_costs;
mod ascent;
mod bidirectional;
mod branching;
mod bundle;
mod cargo;
mod core;
mod cutoff;
mod cuts;
mod duals;
mod elimination;
mod fathoming;
mod first_duals;
mod first_graph;
mod graph;
mod grid;
mod guess;
mod lanes;
mod measure;
mod ng_sets;
mod node_table;
mod passes;
mod potential;
mod reachability;
mod refine;
mod repricing;
mod rows;
mod separation;
mod simplex;
mod strong_branching;
#[cfg(test)]
pub mod tests;
mod units;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};
use tdtsp_model::Cost;

pub use arc_costs::ArcCosts;
pub use branching::{BranchingDecision, BranchingPoint, Side};
pub use cutoff::Cutoff;
pub use fathoming::{Fathomed, FathomedBy};
pub use graph::{Arc, Block, BuildError, Graph};
pub use grid::BucketGrid;
pub use lanes::Lanes;
pub use measure::PassTimes;
pub use passes::{PassBuffers, PathBounds};
pub use potential::TimePotential;
pub use reachability::ReachableStops;

use crate::problem::Problem;
use crate::run::Halt;
use crate::worker::Worker;
use ascent::AscentProgress;
use bundle::Bundle;
use cargo::Cargo;
use cuts::Cuts;
use ng_sets::NgSets;
use refine::Refinement;
use rows::Rows;
use units::{TOUR_UNITS, UnitScale};

/// A graph that holds every tour of interest, and the duals that were found for it. It is a plain value.
#[derive(Serialize, Deserialize)]
pub struct Relaxation {
    pub cutoff: Cutoff,
    pub costs: ArcCosts,
    pub graph: Graph,
    pub rows: Rows,
    pub cuts: Cuts,
    /// The steps of work that were spent, each of about a nanosecond.
    pub work: u64,
    /// Spare storage, which holds nothing of meaning.
    #[serde(skip)]
    pub buffers: PassBuffers,
    /// No tour of interest is worth less.
    bound: Cost,
    /// That of the first graph.
    grid: BucketGrid,
    ng_sets: NgSets,
    cargo: Cargo,
    bundle: Bundle,
    /// The weights and buckets of the paths that the bundle mixed last. Some may have been ruled out since.
    mix: Vec<(f64, Vec<u32>)>,
    /// How far the last pass over the whole graph was from the cutoff, in units.
    last_gap: f64,
    /// The share of the arcs that goes into a core.
    core_share: f64,
    /// The work on cores that is to pass before the next search for combs.
    comb_debt: u64,
    /// How far an ascent had come when it was halted.
    halted_ascent: Option<AscentProgress>,
    rng: Pcg64Mcg,
}

impl Relaxation {
    /// Builds the graph on `grid`, unless it has more than `room` arcs. The time potential is guessed from the best tour.
    pub fn new(worker: &Worker, cutoff: Cutoff, grid: BucketGrid, room: usize) -> Result<Self, BuildError> {
        let guess = TimePotential::of_best_tour(worker, grid, &cutoff);
        let may_change = worker.problem.starts.ticks() > 1 && !worker.problem.instance.has_rules();
        Self::with_potential(worker, cutoff, grid, guess.filter(|potential| may_change || !potential.is_level()), room)
    }

    /// As [`new`](Self::new), with a given time potential.
    pub fn with_potential(
        worker: &Worker,
        cutoff: Cutoff,
        grid: BucketGrid,
        potential: Option<TimePotential>,
        room: usize,
    ) -> Result<Self, BuildError> {
        let problem = worker.problem;
        let costs = ArcCosts { scale: UnitScale::new(cutoff.magnitude()), potential };
        let graph = first_graph::build(worker, &cutoff, &costs, grid, room)?;
        let rows = Rows::new(problem, costs.scale, cutoff.value() - cutoff.extent.refund);
        let duals = first_duals::mean_entries(problem, &graph, &rows, costs.scale.units(cutoff.value()));
        let mut rng = Pcg64Mcg::seed_from_u64(worker.run.settings.seed);
        let mut relaxation = Self {
            cutoff,
            costs,
            work: 15 * graph.arc_count() as u64,
            graph,
            cuts: Cuts::default(),
            buffers: PassBuffers::default(),
            bound: worker.run.bound().unwrap_or(Cost::MIN),
            grid,
            ng_sets: NgSets::new(&problem.agenda.leaders),
            cargo: Cargo::default(),
            bundle: Bundle::new(duals, rows.floors.clone(), 1.0, Pcg64Mcg::from_rng(&mut rng)),
            rows,
            mix: Vec::new(),
            last_gap: 0.0,
            core_share: worker.params.core.first_share,
            comb_debt: 0,
            halted_ascent: None,
            rng,
        };
        if relaxation.has_forced_order(problem) {
            relaxation.drop_skipping_arcs(worker)?;
        }
        Ok(relaxation)
    }

    /// No tour of interest is worth less.
    pub fn bound(&self) -> Cost {
        self.bound
    }

    /// Notes that no tour of interest is worth less than `units`, and reports that to the incumbent.
    pub fn raise_bound(&mut self, worker: &Worker, units: i32) {
        let bound = self.costs.scale.cost(units).min(self.cutoff.value() + Cost::TICK);
        self.bound = self.bound.max(bound);
        worker.incumbent.raise_bound(self.bound);
    }

    /// Takes a `bound` that was found for the same tours elsewhere.
    pub fn inherit_bound(&mut self, bound: Cost) {
        self.bound = self.bound.max(bound);
    }

    /// Whether its buckets count the legs driven so far.
    pub fn counts_legs(&self) -> bool {
        self.grid.counted
    }

    pub fn cutoff_units(&self) -> i32 {
        self.costs.scale.units(self.cutoff.value())
    }

    /// How far the bundle's centre is from the cutoff, in units.
    fn gap(&self) -> f64 {
        (f64::from(self.cutoff_units()) - self.bundle.value).clamp(1.0, TOUR_UNITS as f64)
    }

    /// Whether there is a rule on order, or some window is narrower than the time that tours of interest take.
    fn has_forced_order(&self, problem: &Problem) -> bool {
        let times = self.cutoff.times;
        let mut stops = problem.free.iter().map(|&stop| &problem.instance.stops[stop]);
        problem.agenda.precedence.is_some()
            || stops.any(|stop| stop.windows[0].open > times.first || stop.deadline() < times.last)
    }

    /// Drops the arcs that leave a stop out, for as long as that drops many.
    pub fn drop_skipping_arcs(&mut self, worker: &Worker) -> Result<(), Halt> {
        loop {
            let before = self.graph.arc_count();
            self.graph.drop_skipping_arcs(worker.problem, worker.run)?;
            self.work += 4 * before as u64;
            if self.graph.arc_count() >= before - before / 8 {
                return Ok(());
            }
        }
    }

    /// Whether splitting every bucket would close more than `share` of the gap, tried on the few paths that are cheaper.
    pub fn splitting_pays(&mut self, worker: &Worker, path_bounds: &PathBounds, share: f64) -> Result<bool, Halt> {
        let Some((_, bound)) = path_bounds.best().filter(|_| self.is_coarse()) else { return Ok(false) };
        let trial = Refinement {
            masks: self.ng_sets.masks(self.cargo.bits()),
            cargo: self.cargo.clone(),
            limit: bound + (share * self.gap()) as i32,
            times: self.cutoff.times,
            parts: 2,
            arcs: self.graph.arc_count() / 2 + 10_000,
            bytes: self.spare_bytes(worker),
        };
        self.work += 10 * self.graph.node_count() as u64;
        match refine::refine(worker, &self.costs, &self.graph, path_bounds, &trial) {
            Ok(graph) => Ok(graph.node_count() == 0),
            Err(BuildError::TooLarge) => Ok(false),
            Err(BuildError::Halt(halt)) => Err(halt),
        }
    }

    /// Whether some bucket holds more than one tick.
    pub fn is_coarse(&self) -> bool {
        (0..self.graph.node_count().saturating_sub(1)).any(|node| self.graph.bucket(node).times.ticks() > 1)
    }

    /// The bytes that a second graph may take beside this one.
    fn spare_bytes(&self, worker: &Worker) -> usize {
        worker.memory.left_after(self.graph.bytes()).min(worker.memory.per_graph())
    }

    /// The memory that it takes without its buffers.
    pub fn resting_bytes(&self) -> usize {
        let graph = &self.graph;
        let of_graph = 10 * graph.node_count() + 8 * graph.arc_count() + size_of_val(&graph.buckets[..]);
        let of_bundle = 128 * self.ng_sets.stops().pow(2);
        let of_potential = 1 << 19;
        of_graph + of_bundle + of_potential
    }

    /// Forbids cycles of the fractional tour with about `neighbours` more members of ng-sets, splits each bucket into
    /// `parts`, and rebuilds the graph with at most `arcs` arcs. Returns whether anything was to be changed. If the
    /// graph is too large, all is as it was. Unless the `neighbours` are few, one more rule on cargo may be tracked.
    pub fn refine(
        &mut self,
        worker: &Worker,
        path_bounds: &PathBounds,
        neighbours: usize,
        parts: usize,
        arcs: usize,
    ) -> Result<bool, BuildError> {
        let mut ng_sets = self.ng_sets.clone();
        ng_sets.forbid_cycles(self.fractional_tour(), neighbours);
        let mut cargo = self.cargo.clone();
        if worker.problem.instance.has_rules() && neighbours > worker.problem.stops() / 8 {
            let paths: Vec<_> = self.fractional_tour().collect();
            cargo.track_worst(worker.problem, &paths, worker.params.refinement.broken_share);
        }
        if ng_sets.size() == self.ng_sets.size() && cargo == self.cargo && parts == 1 {
            return Ok(false);
        }
        self.cutoff.catch_up(worker);
        let refinement = Refinement {
            masks: ng_sets.masks(cargo.bits()),
            cargo: cargo.clone(),
            limit: self.cutoff_units(),
            times: self.cutoff.times,
            parts,
            arcs,
            bytes: self.spare_bytes(worker),
        };
        self.graph = refine::refine(worker, &self.costs, &self.graph, path_bounds, &refinement)?;
        (self.ng_sets, self.cargo) = (ng_sets, cargo);
        let steps_per_arc = if parts > 1 { 20 } else { 10 };
        self.work += (steps_per_arc * self.graph.arc_count() + 40 * self.graph.node_count()) as u64;
        if self.has_forced_order(worker.problem) {
            // The refinement stands, however few arcs are dropped before a halt. The next step meets that halt too.
            _ = self.drop_skipping_arcs(worker);
        }
        Ok(true)
    }

    /// The paths of the fractional tour, each with its weight and its stops.
    fn fractional_tour(&self) -> impl Iterator<Item = (f64, Vec<usize>)> {
        let stop = |&bucket: &u32| usize::from(self.graph.buckets[bucket as usize].stop);
        self.mix.iter().map(move |(weight, buckets)| (*weight, buckets.iter().map(stop).collect()))
    }

    /// Hands back the storage of path bounds that are no longer needed.
    pub fn recycle(&mut self, path_bounds: PathBounds) {
        self.buffers = path_bounds.into_buffers();
    }
}
