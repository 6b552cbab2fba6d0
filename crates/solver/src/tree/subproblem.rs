//! A part of the tours of interest, and one step of work on it.

use std::ops::ControlFlow::{Break, Continue};

use tdtsp_model::Cost;

use super::beam::BeamPolicy;
use super::refinement::RefinementPolicy;
use super::repricing::RepricingPolicy;
use super::verdicts::LeafVerdict;
use crate::labelling::LabelKind;
use crate::relaxation::{BranchingDecision, BranchingPoint, PathBounds, Relaxation, Side};
use crate::run::Halt;
use crate::tour_search::TourSearch;
use crate::worker::Worker;

/// A node of the tree. It is a plain value: whatever it needs of the run comes with a [`Worker`].
pub struct Subproblem {
    /// What sets its tours apart, from the root down.
    pub decisions: Vec<BranchingDecision>,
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
#[derive(Clone, Copy)]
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
            relaxation,
            beam: BeamPolicy::new(LabelKind::suited_to(problem, params)),
            refinement: RefinementPolicy::new(problem.stops()),
            repricing: RepricingPolicy::default(),
            tours_pay: false,
            owed: 0,
            before: None,
        }
    }

    pub fn bound(&self) -> Cost {
        self.relaxation.bound()
    }

    /// Ascends, labels, and then refines or branches. With an `local_search`, labelling has the benefit of its tour.
    pub fn step(&mut self, worker: &mut Worker, local_search: Option<&mut dyn TourSearch>) -> Result<Stepped, Halt> {
        let path_bounds = match self.relaxation.ascend(worker)? {
            Continue(path_bounds) => path_bounds,
            Break(proof) => return Ok(Stepped::Done(NodeOutcome::Closed(LeafVerdict::Fathomed(proof)))),
        };
        let work = std::mem::take(&mut self.relaxation.work);
        self.owed = work;
        if let Some(local_search) = local_search {
            self.improve_tour(worker, local_search)?;
        }
        if let Some(verdict) = self.beam.probe(worker, &mut self.relaxation, &path_bounds, work)? {
            return Ok(Stepped::Done(NodeOutcome::Closed(verdict)));
        }
        self.refine_or_branch(worker, path_bounds)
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
        is_large && tour.to_f64() - self.bound().to_f64() > params.far_gap * tour.to_f64().abs()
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

    /// Refines the graph, or branches if refining has stopped paying.
    fn refine_or_branch(&mut self, worker: &Worker, path_bounds: PathBounds) -> Result<Stepped, Halt> {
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
        let points = if has_room { self.relaxation.branching_points(worker.problem) } else { Vec::new() };
        let must_refine = !self.is_tailing_off(worker, &path_bounds) || points.is_empty();
        if must_refine && self.refinement.refine(worker, &mut self.relaxation, &path_bounds)? {
            self.relaxation.recycle(path_bounds);
            return Ok(Stepped::Done(NodeOutcome::Open));
        }
        if points.is_empty() {
            return Ok(Stepped::Stuck(Box::new(path_bounds)));
        }
        let point = self.relaxation.strongest(worker, &path_bounds, &points)?;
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
            ..*self
        };
        self.decide(BranchingDecision { at, side: Side::Early }, worker)?;
        late.decide(BranchingDecision { at, side: Side::Late }, worker)?;
        Ok(NodeOutcome::Branched { late: Box::new(late) })
    }

    fn decide(&mut self, decision: BranchingDecision, worker: &Worker) -> Result<(), Halt> {
        self.decisions.push(decision);
        self.relaxation.impose(decision, worker)
    }

    /// Whether the last refinement of a large graph gained too little for what it added.
    fn is_tailing_off(&mut self, worker: &Worker, path_bounds: &PathBounds) -> bool {
        let (params, graph) = (&worker.params.tree, &self.relaxation.graph);
        let size = (graph.arc_count() + 4 * graph.node_count()) as f64;
        let now = path_bounds.best().map(|(_, bound)| Standing { bound, size });
        let Some((before, now)) = std::mem::replace(&mut self.before, now).zip(now) else { return false };

        let cutoff = f64::from(self.relaxation.cutoff_units());
        let work_left = |Standing { bound, size }| size * (cutoff - f64::from(bound)).powi(params.gap_power);
        let is_slow = work_left(now) > params.tailing_off * work_left(before);
        worker.run.value().is_some() && size > params.branch_from_size && is_slow
    }
}
