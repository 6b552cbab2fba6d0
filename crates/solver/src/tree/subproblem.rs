//! A part of the tours of interest, and one step of work on it.

use std::ops::ControlFlow::{Break, Continue};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use tdtsp_model::Cost;

use super::beam::BeamPolicy;
use super::cramp::Cramp;
use super::refinement::RefinementPolicy;
use super::repricing::RepricingPolicy;
use super::root_grids::{RootGrids, most_arcs};
use super::verdicts::LeafVerdict;
use crate::branches::{Decision, Packable, Waiting};
use crate::labelling::LabelKind;
use crate::problem::{Interval, Structure};
use crate::relaxation::{BranchingDecision, BranchingPoint, BuildError, Lanes, PathBounds, Relaxation, Side};
use crate::run::Halt;
use crate::tour_search::TourSearch;
use crate::worker::Worker;

/// A node of the tree. It is a plain value: whatever it needs of the run comes with a [`Worker`].
#[derive(Serialize, Deserialize)]
pub struct Subproblem {
    /// What sets its tours apart, from the root down.
    pub decisions: Vec<Decision>,
    /// The structure and the start times that its graph was built for.
    premises: (Structure, Interval),
    /// Its graph, duals, ng-sets and bound.
    pub relaxation: Relaxation,
    beam: BeamPolicy,
    refinement: RefinementPolicy,
    repricing: RepricingPolicy,
    /// Whether local search found a better tour in the last round.
    tours_pay: bool,
    /// The work for which local search has not had its share.
    owed: u64,
    /// How it stood before it was refined. `None` if the last step was not to refine it.
    before: Option<Standing>,
    half_done: Option<HalfDone>,
    pub(super) cramp: Option<Cramp>,
    /// How long refining or branching took last. It decides only when a run ends.
    division_time: Duration,
}

/// A step that was halted after its ascent. The next one goes on from there.
#[derive(Serialize, Deserialize)]
struct HalfDone {
    /// What the ascent came to, and the work that it took.
    multipliers: Vec<Lanes>,
    work: u64,
    is_labelled: bool,
    /// How often labelling has been begun, or else what follows it.
    tries: u32,
}

/// What a round leaves of a subproblem.
pub enum NodeOutcome {
    Closed(LeafVerdict),
    Open,
    /// It has become its early child.
    Branched {
        late: Box<Subproblem>,
    },
}

/// How a step ended.
pub enum Stepped {
    Done(NodeOutcome),
    /// It can be neither refined nor branched on, so only labelling can close it.
    Stuck(Box<PathBounds>),
}

/// What the work that is left is guessed from.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Standing {
    /// In units.
    bound: i32,
    /// Of the graph, in arcs.
    size: f64,
}

impl Subproblem {
    pub fn root(worker: &Worker, relaxation: Relaxation) -> Self {
        let Worker { problem, params, .. } = *worker;
        Self {
            decisions: Vec::new(),
            premises: (problem.structure, problem.starts),
            relaxation,
            beam: BeamPolicy::new(LabelKind::suited_to(problem, params)),
            refinement: RefinementPolicy::new(problem.stops()),
            repricing: RepricingPolicy::default(),
            tours_pay: false,
            owed: 0,
            before: None,
            half_done: None,
            cramp: RootGrids::are_cramped(worker).then(|| Cramp::new(worker, 0, None)),
            division_time: Duration::ZERO,
        }
    }

    /// The subproblem of a branch. It is built anew if its state is missing or of no use here.
    pub fn wake(waiting: &mut Waiting<Self>, worker: &Worker) -> Result<Self, Halt> {
        let premises = (worker.problem.structure, worker.problem.starts);
        let kept = waiting.take(worker.memory.per_graph()).filter(|kept| kept.premises == premises);
        let mut subproblem = kept.map_or_else(|| Self::rebuild(worker, &waiting.branch.decisions), Ok)?;
        subproblem.relaxation.inherit_bound(waiting.branch.bound);
        Ok(subproblem)
    }

    /// The decisions that lead to a node, here or above, that is better begun anew now that there is more memory.
    pub fn relieved(&self, worker: &Worker) -> Option<&[Decision]> {
        let is_here = |cramp: &Cramp| cramp.depth >= worker.run.scope().len();
        let cramp = self.cramp.filter(|cramp| is_here(cramp) && cramp.is_relieved(worker, &self.relaxation))?;
        Some(&self.decisions[..cramp.depth])
    }

    /// Imposes the `decisions` on a new root. To pass over one would be wrong, as dominance moves tours between branches.
    fn rebuild(worker: &Worker, decisions: &[Decision]) -> Result<Self, Halt> {
        let grids = RootGrids::new(worker).ok_or(Halt::Memory)?.admitting(worker.problem, decisions);
        let mut subproblem = match grids.build(worker, most_arcs(worker)) {
            Ok(root) => Self::root(worker, root),
            Err(BuildError::TooLarge) => return Err(Halt::Memory),
            Err(BuildError::Halt(halt)) => return Err(halt),
        };
        for &decision in decisions {
            let decision = BranchingDecision::of(worker.problem, subproblem.relaxation.counts_legs(), decision);
            subproblem.decide(decision.expect("the grid admits it"), worker)?;
        }
        subproblem.cramp = subproblem.cramp.map(|_| Cramp::new(worker, decisions.len(), None));
        Ok(subproblem)
    }

    /// Ascends, labels, and then refines or branches. With an `local_search`, labelling has the benefit of its tour.
    /// After a halt, the next step goes on from the stage that this one had reached.
    pub fn step(&mut self, worker: &mut Worker, local_search: Option<&mut dyn TourSearch>) -> Result<Stepped, Halt> {
        let bounded = match &self.half_done {
            None => self.relaxation.ascend(worker)?,
            Some(half_done) => self.relaxation.bounds_under(worker, &half_done.multipliers)?,
        };
        let path_bounds = match bounded {
            Continue(path_bounds) => path_bounds,
            Break(proof) => return Ok(Stepped::Done(NodeOutcome::Closed(LeafVerdict::Fathomed(proof)))),
        };
        let mut half_done = self.half_done.take().unwrap_or_else(|| {
            self.owed = std::mem::take(&mut self.relaxation.work);
            HalfDone {
                multipliers: path_bounds.duals.multipliers.clone(),
                work: self.owed,
                is_labelled: false,
                tries: 0,
            }
        });
        let stepped = self.finish_step(worker, local_search, path_bounds, &mut half_done);
        self.half_done = (!matches!(stepped, Ok(Stepped::Done(_)))).then_some(half_done);
        stepped
    }

    /// A stage that is halted again and again takes longer than the runs do, and is then done without.
    fn finish_step(
        &mut self,
        worker: &mut Worker,
        local_search: Option<&mut dyn TourSearch>,
        path_bounds: PathBounds,
        half_done: &mut HalfDone,
    ) -> Result<Stepped, Halt> {
        if let Some(local_search) = local_search {
            self.improve_tour(worker, local_search)?;
        }
        let most_tries = worker.params.tree.most_tries;
        half_done.tries += 1;
        if !half_done.is_labelled {
            if half_done.tries > most_tries {
                self.beam.give_up();
            } else if let Some(verdict) = self.beam.probe(worker, &mut self.relaxation, &path_bounds, half_done.work)? {
                return Ok(Stepped::Done(NodeOutcome::Closed(verdict)));
            }
            (half_done.is_labelled, half_done.tries) = (true, 1);
        }
        if half_done.tries == 1 {
            worker.run.check_time_for(self.division_time)?;
        }
        let (before, began) = (self.before, Instant::now());
        let divided = self.refine_or_branch(worker, path_bounds, half_done.tries > most_tries);
        divided.inspect(|_| self.division_time = began.elapsed()).inspect_err(|_| self.before = before)
    }

    /// Gives local search its share of the work.
    pub fn improve_tour(&mut self, worker: &Worker, local_search: &mut dyn TourSearch) -> Result<(), Halt> {
        let params = &worker.params.tree;
        let work = std::mem::take(&mut self.owed);
        if work > 0 {
            let before = worker.run.value();
            let is_paying = self.tours_pay || before.is_none_or(|tour| self.is_far_from(tour, worker));
            let divisor = if is_paying { params.steps_per_paying_search } else { params.steps_per_idle_search };
            local_search.work_together(work / divisor)?;
            self.tours_pay = worker.run.value() != before;
        }
        Ok(())
    }

    /// Whether even a large graph leaves such a gap that the `tour` is likely to be all that the run achieves.
    fn is_far_from(&self, tour: Cost, worker: &Worker) -> bool {
        let params = &worker.params.tree;
        let is_large = self.relaxation.graph.arc_count() as f64 > params.far_from_arcs;
        is_large && self.leaves_gap(tour, params.far_gap)
    }

    /// Whether the bound is below the `tour` by more than this `share` of it.
    fn leaves_gap(&self, tour: Cost, share: f64) -> bool {
        tour.to_f64() - self.bound().to_f64() > share * tour.to_f64().abs()
    }

    /// Labels with ever wider beams, until there is a proof or no more room.
    pub fn exhaust(
        &mut self,
        worker: &mut Worker,
        path_bounds: &PathBounds,
        local_search: &mut dyn TourSearch,
    ) -> Result<LeafVerdict, Halt> {
        self.beam.exhaust(worker, &mut self.relaxation, path_bounds, local_search)
    }

    /// Refines the graph, or branches if refining has stopped paying. In a hurry it branches on the first point.
    fn refine_or_branch(
        &mut self,
        worker: &Worker,
        path_bounds: PathBounds,
        is_hurried: bool,
    ) -> Result<Stepped, Halt> {
        if let Some(cramp) = &mut self.cramp {
            cramp.bound.get_or_insert(self.relaxation.bound());
        }
        let has_room = self.relaxation.has_room_to_branch(worker);
        let on_start = || {
            let at_best = self.relaxation.branching_on_best_start(worker, &path_bounds);
            at_best.or_else(|| self.relaxation.branching_on_start(worker, &path_bounds))
        };
        if let Some(point) = self.relaxation.branching_on_breaks(worker.problem).or_else(on_start).filter(|_| has_room)
        {
            self.repricing = RepricingPolicy::default();
            return self.branch(worker, point, path_bounds).map(Stepped::Done);
        }
        if let Some(potential) = self.repricing.next(worker, &self.relaxation, &path_bounds) {
            self.relaxation.recycle(path_bounds);
            return self.relaxation.reprice(worker, potential).map(|()| Stepped::Done(NodeOutcome::Open));
        }
        let depth = self.decisions.len();
        let is_hopeless = self.cramp.is_some_and(|cramp| cramp.is_hopeless(worker, &self.relaxation, depth));
        let points = if has_room && !(is_hopeless && self.refinement.is_cramped) {
            self.relaxation.branching_points(worker.problem)
        } else {
            Vec::new()
        };
        let must_refine = !(self.is_tailing_off(worker, &path_bounds) || is_hurried) || points.is_empty();
        if must_refine && self.refinement.refine(worker, &mut self.relaxation, &path_bounds)? {
            self.relaxation.recycle(path_bounds);
            return Ok(Stepped::Done(NodeOutcome::Open));
        }
        if points.is_empty() {
            return Ok(Stepped::Stuck(Box::new(path_bounds)));
        }
        let point = if is_hurried { points[0] } else { self.relaxation.strongest(worker, &path_bounds, &points)? };
        if self.refinement.is_cramped && self.cramp.is_none() {
            self.cramp = Some(Cramp::new(worker, depth, Some(self.relaxation.bound())));
        }
        self.branch(worker, point, path_bounds).map(Stepped::Done)
    }

    /// Becomes the early child. The outcome holds the late one.
    pub fn branch(
        &mut self,
        worker: &Worker,
        at: BranchingPoint,
        path_bounds: PathBounds,
    ) -> Result<NodeOutcome, Halt> {
        self.before = None;
        let mut late = Self {
            decisions: self.decisions.clone(),
            relaxation: self.relaxation.duplicate(path_bounds, worker.run)?,
            beam: self.beam.share(),
            refinement: self.refinement.clone(),
            repricing: self.repricing.clone(),
            owed: 0,
            half_done: None,
            ..*self
        };
        self.decide(BranchingDecision { at, side: Side::Early }, worker)?;
        late.decide(BranchingDecision { at, side: Side::Late }, worker)?;
        Ok(NodeOutcome::Branched { late: Box::new(late) })
    }

    fn decide(&mut self, decision: BranchingDecision, worker: &Worker) -> Result<(), Halt> {
        self.decisions.push(decision.named(worker.problem, self.relaxation.counts_legs()));
        self.relaxation.impose(decision, worker)
    }

    /// Whether the last refinement of a large graph gained too little for what it added, or for the workers that wait.
    fn is_tailing_off(&mut self, worker: &Worker, path_bounds: &PathBounds) -> bool {
        let (params, graph) = (&worker.params.tree, &self.relaxation.graph);
        let size = (graph.arc_count() + 4 * graph.node_count()) as f64;
        let now = path_bounds.best().map(|(_, bound)| Standing { bound, size });
        let before = std::mem::replace(&mut self.before, now);
        let is_near = |tour: Cost| !self.leaves_gap(tour, params.widest_gap_to_share);
        let slice = worker.run.slice().filter(|_| worker.run.value().is_some_and(is_near));
        // The root is left to refine, which serves all branches at once.
        let is_urgent = slice.is_some_and(|slice| slice.is_urgent) && !self.decisions.is_empty();
        if is_urgent && size > params.branch_from_size {
            return true;
        }
        let Some((before, now)) = before.zip(now) else { return false };

        let cutoff = f64::from(self.relaxation.cutoff_units());
        let work_left = |Standing { bound, size }| size * (cutoff - f64::from(bound)).powi(params.gap_power);
        let has_idle_workers = slice.is_some_and(|slice| slice.sharing_from.is_some());
        let (tailing_off, branch_from_size) = match has_idle_workers {
            true => (params.tailing_off_if_idle, params.branch_from_size_if_idle),
            false => (params.tailing_off, params.branch_from_size),
        };
        let is_slow = work_left(now) > tailing_off * work_left(before);
        worker.run.value().is_some() && size > branch_from_size && is_slow
    }
}

impl Packable for Subproblem {
    fn decisions(&self) -> &[Decision] {
        &self.decisions
    }

    fn bound(&self) -> Cost {
        self.relaxation.bound()
    }

    fn resting_bytes(&self) -> usize {
        self.relaxation.resting_bytes()
    }

    fn working_bytes(&self) -> usize {
        self.relaxation.graph.bytes()
    }
}
