//! Branching on whether a tour has served some stop by some point.
//!
//! The fractional tour mixes paths that come to a stop early with paths that come late. Neither child can, and each
//! finds duals and ng-sets of its own, which eliminate far more than those that had to suit both.
//!
//! A tour that leaves the stop out is in both children.
//!
//! The fractional tour may also mix paths that end just in time to go without a break with a few very long ones. Then
//! the children differ in how many breaks their tours have taken by their last job. Dominance never changes that.
//!
//! Or its paths may start early and end late, and so be longer than the shift. Then the children differ in their start
//! times, and the early one must finish sooner.
//!
//! In labelling an earlier label dominates a later one, whose tour may thereby move from a late child to an early one.
//! It never moves the other way. So the earliest leaf that holds an optimal tour finds one, and its bounds are valid.

use tdtsp_model::Time;

use super::Relaxation;
use super::graph::{Bucket, Graph};
use super::passes::{PassBuffers, PathBounds};
use crate::branches::{Decision, Question};
use crate::problem::{Interval, Problem};
use crate::run::{Halt, Run};
use crate::worker::Worker;

/// What two children differ in: whether their tours are ready at `stop` by `point`.
///
/// If `stop` is the sink, they differ in whether their tours have taken at most `point` breaks by their last job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BranchingPoint {
    pub stop: u16,
    /// A time. The clock of a graph that counts legs ticks once per leg.
    pub point: Time,
}

/// Which of two children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Ready by the point.
    Early,
    /// Ready after it.
    Late,
}

/// What sets a child apart from its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BranchingDecision {
    pub at: BranchingPoint,
    pub side: Side,
}

impl BranchingDecision {
    /// The same in terms of the instance, where the graph is `counted` or not.
    pub fn named(self, problem: &Problem, counted: bool) -> Decision {
        let (stop, time) = (usize::from(self.at.stop), self.at.point);
        let question = match stop {
            _ if stop == problem.stops() => Question::BreaksAtMost { count: time.ticks() },
            _ if stop == problem.instance.start => Question::StartsBy { time },
            _ if counted => Question::ReachedWithin { stop, legs: time.ticks() },
            _ => Question::ReadyBy { stop, time },
        };
        Decision { question, yes: self.side == Side::Early }
    }

    /// Undoes [`named`](Self::named). `None` if such a graph cannot tell the two sides apart.
    pub fn of(problem: &Problem, counted: bool, Decision { question, yes }: Decision) -> Option<Self> {
        let (stop, point) = match question {
            Question::BreaksAtMost { count } => (problem.stops(), Time(count)),
            Question::StartsBy { time } if time >= problem.starts.first => (problem.instance.start, time),
            Question::ReachedWithin { stop, legs } if counted && problem.free.contains(&stop) => (stop, Time(legs)),
            Question::ReadyBy { stop, time } if !counted && problem.free.contains(&stop) => (stop, time),
            _ => return None,
        };
        let side = if yes { Side::Early } else { Side::Late };
        (point < Time::MAX).then_some(Self { at: BranchingPoint { stop: stop as u16, point }, side })
    }

    /// The points at which its tours may be ready at the stop.
    pub(super) fn points(self) -> Interval {
        match self.side {
            Side::Early => Interval { first: Time::MIN, last: self.at.point },
            Side::Late => Interval { first: self.at.point + Time::TICK, last: Time::MAX },
        }
    }
}

impl Relaxation {
    /// Per stop, the point on which the paths of the fractional tour disagree, if they do. The widest gap comes first.
    pub fn branching_points(&self, problem: &Problem) -> Vec<BranchingPoint> {
        let mut visits = vec![Vec::new(); problem.stops() + 1];
        for (weight, buckets) in &self.mix {
            for bucket in buckets.iter().map(|&bucket| &self.graph.buckets[bucket as usize]) {
                visits[usize::from(bucket.stop)].push((self.span(bucket).first, *weight));
            }
        }
        let of_stop = |&stop: &usize| {
            let (variance, point) = widest_gap(&mut visits[stop])?;
            Some((variance, BranchingPoint { stop: stop as u16, point }))
        };
        let mut points: Vec<_> = problem.free.iter().rev().filter_map(of_stop).collect();
        points.sort_by(|a, b| b.0.total_cmp(&a.0));
        points.into_iter().map(|(_, point)| point).collect()
    }

    /// The number of breaks on which the paths of the fractional tour disagree most, unless they agree on that.
    pub fn branching_on_breaks(&self, problem: &Problem) -> Option<BranchingPoint> {
        let taken = |buckets: &[u32]| self.graph.buckets[buckets[buckets.len() - 2] as usize].breaks_taken;
        let mut paths: Vec<_> =
            self.mix.iter().map(|(weight, buckets)| (Time(taken(buckets).into()), *weight)).collect();
        widest_gap(&mut paths).map(|(_, point)| BranchingPoint { stop: problem.stops() as u16, point })
    }

    /// The middle of the start times that are left, if they span many buckets and much of the fractional tour overruns
    /// the shift, or lasts longer than the best tour.
    pub fn branching_on_start(&self, worker: &Worker, path_bounds: &PathBounds) -> Option<BranchingPoint> {
        let (problem, params) = (worker.problem, &worker.params.refinement);
        let is_timed = problem.is_plain_duration();
        let by_value = is_timed.then(|| problem.costs.time_worth(self.cutoff.value()));
        let (shift, graph) = (by_value.or(problem.instance.rules.vehicle.max_duration)?, &self.graph);
        let overruns = |buckets: &[u32]| {
            let [source, last] = [0, buckets.len() - 2].map(|index| &graph.buckets[buckets[index] as usize]);
            self.costs.to_sink(problem, last, source.times.last.saturating_add(shift)).is_none()
        };
        let weight: f64 = self.mix.iter().filter(|(_, buckets)| overruns(buckets)).map(|path| path.0).sum();
        let starts = self.starts_left(path_bounds);
        let point = starts.first.midpoint(starts.last).min(starts.last.saturating_sub(Time::TICK));
        let widest = (0..graph.sources).map(|node| graph.bucket(node).times.length()).max()?;
        (weight > if is_timed { params.overrun_share } else { params.broken_share }
            && starts.last > starts.first.saturating_add(widest * params.buckets_of_starts))
        .then_some(BranchingPoint { stop: problem.instance.start as u16, point })
    }

    /// The start of the best tour, if that tour waits on its way and later starts are left.
    ///
    /// Its duration is then made by its two ends, and countless orders in between are as good. The early child rules them
    /// out by its finish and the late one by its start, to the tick, which no rounded bound could.
    pub fn branching_on_best_start(&self, worker: &Worker, path_bounds: &PathBounds) -> Option<BranchingPoint> {
        let problem = worker.problem;
        let is_free = problem.starts.ticks() > 1 && problem.is_plain_duration();
        let best = is_free.then(|| worker.run.best())??;
        let (starts, point) = (self.starts_left(path_bounds), best.start_time());
        let waits = best.visits[1..].iter().any(|visit| visit.begin > visit.arrival);
        (waits && starts.contains(point) && point < self.cutoff.last_start())
            .then_some(BranchingPoint { stop: problem.instance.start as u16, point })
    }

    /// The start times that arc elimination leaves.
    fn starts_left(&self, path_bounds: &PathBounds) -> Interval {
        let limit = path_bounds.limit(self.cutoff_units());
        let sources = (0..self.graph.sources).filter(|&node| !path_bounds.backward[node].any_above(limit));
        sources.map(|node| self.graph.bucket(node).times).fold(Interval::EMPTY, Interval::hull)
    }

    /// Whether a second graph of this size would leave room to work on the first. With a journal it need not stay here.
    pub fn has_room_to_branch(&self, worker: &Worker) -> bool {
        let copies = if worker.run.journal().is_some() { 2 } else { 4 };
        self.graph.bytes() + copies * self.resting_bytes() < worker.memory.bytes
    }

    /// Eliminates what `path_bounds` rule out, and returns a copy of the rest for a second child.
    pub fn duplicate(&mut self, path_bounds: PathBounds, run: &Run) -> Result<Self, Halt> {
        self.graph.eliminate(&path_bounds, path_bounds.limit(self.cutoff_units()), run)?;
        self.recycle(path_bounds);
        Ok(Self {
            cutoff: self.cutoff.clone(),
            costs: self.costs.clone(),
            graph: self.graph.copy(run)?,
            rows: self.rows.clone(),
            cuts: self.cuts.clone(),
            ng_sets: self.ng_sets.clone(),
            cargo: self.cargo.clone(),
            bundle: self.bundle.clone(),
            mix: Vec::new(),
            halted_ascent: None,
            buffers: PassBuffers::default(),
            rng: self.rng.clone(),
            ..*self
        })
    }

    /// The points that a bucket stands for.
    pub fn span(&self, bucket: &Bucket) -> Interval {
        if self.grid.counted { Interval::at(Time(bucket.legs.into())) } else { bucket.times }
    }

    /// Removes the paths that go against `decision`.
    pub fn impose(&mut self, decision: BranchingDecision, worker: &Worker) -> Result<(), Halt> {
        let (stop, points) = (usize::from(decision.at.stop), decision.points());
        if stop == worker.problem.stops() {
            self.keep_breaks_taken(points);
        } else if stop == worker.problem.instance.start {
            self.keep_starts(worker, points)?;
        } else {
            self.keep_visits(decision.at.stop, points);
        }
        Ok(())
    }

    fn keep_breaks_taken(&mut self, counts: Interval) {
        let Graph { buckets, bucket_of, layers, .. } = &mut self.graph;
        let taken = |node: usize| Time(buckets[bucket_of[node] as usize].breaks_taken.into());
        for block in layers.last_mut().into_iter().flatten() {
            block.retain_arcs(|_, arc| counts.contains(taken(arc.node as usize)));
        }
    }

    fn keep_starts(&mut self, worker: &Worker, starts: Interval) -> Result<(), Halt> {
        let problem = worker.problem;
        self.cutoff.start_by(worker, starts.last);
        let times = Interval { last: self.cutoff.times.last, ..starts };
        let Graph { buckets, bucket_of, layers, .. } = &mut self.graph;
        let mut is_shut = vec![false; buckets.len()];
        for (bucket, is_shut) in buckets.iter_mut().zip(&mut is_shut) {
            let kept =
                bucket.times.meet(if usize::from(bucket.stop) == problem.instance.start { starts } else { times });
            *is_shut = kept.is_empty();
            bucket.times = if *is_shut { bucket.times } else { kept };
        }
        for block in layers.iter_mut().flatten() {
            block.retain_arcs(|_, arc| !is_shut[bucket_of[arc.node as usize] as usize]);
        }
        self.recost(worker)
    }

    /// Whether `bucket` is one of `stop`, and has none of the `points`.
    pub(super) fn is_shut(&self, bucket: &Bucket, stop: u16, points: Interval) -> bool {
        bucket.stop == stop && self.span(bucket).meet(points).is_empty()
    }

    fn keep_visits(&mut self, stop: u16, points: Interval) {
        let shut: Vec<bool> = self.graph.buckets.iter().map(|bucket| self.is_shut(bucket, stop, points)).collect();
        let Graph { buckets, bucket_of, layers, .. } = &mut self.graph;
        for block in layers.iter_mut().flatten().filter(|block| block.stops.contains(&stop)) {
            block.retain_arcs(|node, _| !shut[bucket_of[node] as usize]);
        }
        for (bucket, _) in buckets.iter_mut().zip(shut).filter(|(bucket, shut)| bucket.stop == stop && !shut) {
            bucket.times = if self.grid.counted { bucket.times } else { bucket.times.meet(points) };
        }
    }
}

/// Parts weighted points where the variance between the two sides is greatest (Otsu, 1979). Returns that variance,
/// and a point that is at or above all of the lower side and below all of the upper.
fn widest_gap(visits: &mut [(Time, f64)]) -> Option<(f64, Time)> {
    visits.sort_unstable_by_key(|visit| visit.0);
    let origin = visits.first()?.0;
    let add = |(weight, moment): (f64, f64), visit: &(Time, f64)| {
        (weight + visit.1, moment + visit.1 * (visit.0 - origin).to_f64())
    };
    let (all, mut lower, mut best) = (visits.iter().fold((0.0, 0.0), add), (0.0, 0.0), None);
    for pair in visits.windows(2) {
        lower = add(lower, &pair[0]);
        let upper = (all.0 - lower.0, all.1 - lower.1);
        let variance = lower.0 * upper.0 * (upper.1 / upper.0 - lower.1 / lower.0).powi(2);
        if pair[0].0 < pair[1].0 && variance > best.map_or(0.0, |best: (f64, Time)| best.0) {
            best = Some((variance, pair[0].0 + (pair[1].0 - pair[0].0) / 2));
        }
    }
    best
}
