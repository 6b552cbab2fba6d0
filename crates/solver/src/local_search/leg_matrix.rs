//! A static picture of the legs, and each stop's likely neighbours.
//!
//! Where nothing depends on the clock the picture is exact. Otherwise it holds typical values, and serves to choose
//! and screen moves. Tours run from the start to a *last node*: a fixed end that is not the start, or else one more
//! node, which stands for the return or for ending anywhere.

use rayon::prelude::*;
use tdtsp_model::limits::MAX_TICKS;
use tdtsp_model::{Cost, Time};

use super::params::{LocalSearchParams, NeighbourParams};
use crate::bounds::Assignment;
use crate::problem::{Interval, PlainPoints, Problem};
use crate::{Halt, Run};

/// A value of the matrix, or a sum of them, in steps of [`LegMatrix::ticks`].
pub type MatrixValue = i64;

/// A likely predecessor or successor, with the value of the leg.
#[derive(Clone, Copy)]
pub struct Neighbour {
    pub node: usize,
    pub value: MatrixValue,
}

pub struct LegMatrix<'a> {
    problem: &'a Problem<'a>,
    /// The stops, and one more.
    pub nodes: usize,
    /// The node at which every tour ends.
    pub last: usize,
    /// Whether reversing a segment of free stops leaves the sum of its values unchanged.
    pub symmetric: bool,
    /// How much the values of a stop's good legs differ: the scale of a move's gain.
    pub unit: f64,
    pub successors: Vec<Vec<Neighbour>>,
    pub predecessors: Vec<Vec<Neighbour>>,
    samples: Vec<Time>,
    /// What a tick of travel adds to the costs of later legs.
    delay_price: f64,
    /// The low bits that are dropped so that no weighted sum overflows.
    shift: u32,
    /// The value of a leg that is always closed.
    closed: MatrixValue,
    dense: Vec<MatrixValue>,
    plain_points: Option<PlainPoints<'a>>,
}

impl<'a> LegMatrix<'a> {
    /// Pictures the legs over the times `span`, which a tour is expected to take. Costs rise by `drift` a tick.
    pub fn new(
        problem: &'a Problem<'a>,
        run: &Run,
        span: Interval,
        drift: f64,
        params: &LocalSearchParams,
    ) -> Result<Self, Halt> {
        let (instance, stops) = (problem.instance, problem.stops());
        let nodes = stops + 1;
        let plain_points = problem.plain_points().filter(|_| stops > params.matrix.most_tabled_points);
        let fits = plain_points.is_none() && nodes * nodes <= params.matrix.most_entries.min(run.memory() / 32);
        let affordable = (params.matrix.sampled_legs / (nodes * nodes)).clamp(2, 7);
        let count = if problem.structure.timeless || !fits { 1 } else { affordable };
        let samples = (0..count as i64).map(|k| span.first + span.length() / (2 * count as i64) * (2 * k + 1));
        let delay_price = drift * stops as f64 / 2.0;
        let magnitude = match &instance.cost {
            Some(cost) if problem.costs.sums_costs() => {
                let delay = if drift > 0.0 { delay_price * instance.travel_time.magnitude(stops) as f64 } else { 0.0 };
                cost.magnitude(stops) + (delay as i64).min(MAX_TICKS)
            }
            _ => {
                let services = instance.stops.iter().flat_map(|stop| &stop.service.values);
                instance.travel_time.magnitude(stops) + services.max().unwrap_or(&0)
            }
        };
        let room = (1 << 60) / (nodes * nodes) as i64;
        let shift = (0..63).find(|&shift| magnitude >> shift < room / 16).unwrap_or(63);
        let mut matrix = Self {
            problem,
            nodes,
            last: problem.end.filter(|&end| end != instance.start).unwrap_or(stops),
            symmetric: false,
            unit: 1.0,
            successors: Vec::new(),
            predecessors: Vec::new(),
            samples: samples.collect(),
            delay_price,
            shift,
            closed: ((magnitude >> shift) + 1).saturating_mul(4 * nodes as i64).min(room),
            dense: Vec::new(),
            plain_points,
        };
        if fits {
            let mut dense = vec![0; nodes * nodes];
            dense.par_chunks_mut(nodes).with_min_len(64).enumerate().try_for_each(|(from, row)| {
                row.iter_mut().enumerate().for_each(|(to, value)| *value = matrix.compute(from, to));
                run.check()
            })?;
            matrix.dense = dense;
            matrix.reduce(run, params.matrix.most_assigned)?;
        }
        let sweep = plain_points.map(|points| points.sweep()).unwrap_or_default();
        let each_node = || (0..nodes).into_par_iter().with_min_len(64);
        let lists = |outward| -> Result<Vec<_>, Halt> {
            each_node()
                .map(|node| run.check().map(|()| matrix.nearest(node, outward, &sweep, params.neighbours)))
                .collect()
        };
        (matrix.successors, matrix.predecessors) = (lists(true)?, lists(false)?);
        let mirrored = |from: usize| problem.free.iter().all(|&to| matrix.value(from, to) == matrix.value(to, from));
        matrix.symmetric = plain_points.is_some()
            || problem.free.par_iter().with_min_len(64).all(|&from| run.check().is_ok() && mirrored(from));
        let spread = |list: &Vec<Neighbour>| Some((list[..list.len().min(5)].last()?.value - list[0].value) as f64);
        matrix.unit = (matrix.successors.iter().filter_map(spread).sum::<f64>() / stops as f64).max(1.0);
        Ok(matrix)
    }

    /// What the leg adds to the objective; for latency, to each begin after it.
    #[inline(always)]
    pub fn value(&self, from: usize, to: usize) -> MatrixValue {
        match self.dense.get(from * self.nodes + to) {
            Some(&value) => value,
            None => match self.plain_points.and_then(|points| points.distance(from, to)) {
                Some(distance) => self.scaled(distance),
                None => self.compute(from, to),
            },
        }
    }

    /// Whether a tour's value, and whether it can be driven, follow from the matrix alone.
    pub fn is_exact(&self) -> bool {
        // A return that latency does not count has no weight, which would hide that it is closed.
        let (problem, is_closed) = (self.problem, |&stop: &usize| self.value(stop, self.last) >= self.closed);
        let hides = problem.costs.is_by_position()
            && problem.costs.delay_weight(problem.free.len()) == 0
            && problem.free.iter().any(is_closed);
        problem.structure.timeless && !hides
    }

    /// The ticks in one step of a value.
    pub fn ticks(&self) -> f64 {
        (1_u64 << self.shift) as f64
    }

    #[inline(always)]
    fn scaled(&self, value: Cost) -> MatrixValue {
        value.ticks() >> self.shift
    }

    /// The stop that a node stands for, unless it stands for ending anywhere.
    #[inline]
    pub fn stop(&self, node: usize) -> Option<usize> {
        if node + 1 < self.nodes { Some(node) } else { self.problem.end }
    }

    #[inline(never)]
    fn compute(&self, from: usize, to: usize) -> MatrixValue {
        let instance = self.problem.instance;
        let (Some(from), Some(to)) = (self.stop(from), self.stop(to)) else { return 0 };
        if from == to {
            return 0;
        }
        let costs = &self.problem.costs;
        let by_cost = costs.sums_costs();
        let priced = |(travel, cost): (Time, Cost)| {
            if by_cost {
                cost + Cost(((self.delay_price * travel.to_f64()) as i64).min(MAX_TICKS))
            } else {
                costs.value_of_time(travel)
            }
        };
        let open = self.samples.iter().filter_map(|&time| instance.leg(from, to, time));
        let (count, sum) = open.map(priced).fold((0, Cost::ZERO), |(count, sum), value| (count + 1, sum + value));
        let value = match count {
            0 => {
                let most = |legs: &tdtsp_model::Legs| legs.extremes(self.nodes - 1, from, to).map(|(_, most)| most);
                match (most(&instance.travel_time), instance.cost.as_deref().map_or(Some(0), most)) {
                    (Some(_), Some(cost)) if by_cost => Cost(cost),
                    (Some(travel), Some(_)) => costs.value_of_time(Time(travel)),
                    _ => return self.closed,
                }
            }
            1 => sum,
            _ => sum / count,
        };
        // Every service is done once, so only latency cares where.
        let is_served = costs.is_by_position() && from != instance.start;
        let service = if is_served { instance.stops[from].service_at(self.samples[0]) } else { Time::ZERO };
        self.scaled(value + costs.value_of_time(service))
    }

    /// On fixed one-way legs, takes the duals of the cheapest assignment off every leg's tail and head. That lowers
    /// all tours alike, and leaves the legs that good tours take near zero.
    fn reduce(&mut self, run: &Run, most_assigned: usize) -> Result<(), Halt> {
        let (problem, free) = (self.problem, &self.problem.free);
        let differs = |&from: &usize| free.iter().any(|&to| self.value(from, to) != self.value(to, from));
        if !problem.structure.timeless
            || problem.costs.is_by_position()
            || free.len() > most_assigned
            || !free.iter().any(differs)
        {
            return Ok(());
        }
        let (tails, heads) = ([free, &[problem.instance.start][..]].concat(), [free, &[self.last][..]].concat());
        let entry = |row: usize, column: usize| {
            if row == column { MatrixValue::MAX } else { self.value(tails[row], heads[column]) }
        };
        let mut assignment = Assignment::new(tails.len());
        while !assignment.is_complete() && assignment.add_row(entry).is_some() {
            run.check()?;
        }
        // Duals as great as a closed leg's value would hide that it is closed.
        let duals = || assignment.row_duals.iter().chain(&assignment.column_duals);
        if assignment.is_complete() && duals().all(|dual| dual.abs() < self.closed / 8) {
            for (&tail, out) in tails.iter().zip(&assignment.row_duals) {
                for (&head, into) in heads.iter().zip(&assignment.column_duals) {
                    let value = &mut self.dense[tail * self.nodes + head];
                    *value -= if *value < self.closed { out + into } else { 0 };
                }
            }
        }
        Ok(())
    }

    /// How badly the windows of two nodes suit driving from one to the other, in ticks.
    fn mismatch(&self, from: usize, to: usize) -> f64 {
        let instance = self.problem.instance;
        let Some(head) = self.stop(to).filter(|&to| to != from) else { return 0.0 };
        let (earliest, latest) = instance.start_time;
        let (tail, head_open) = (&instance.stops[from], instance.stops[head].windows[0].open.max(earliest));
        let (open, close) = if from == instance.start {
            (earliest, latest)
        } else {
            (tail.windows[0].open.max(earliest), tail.deadline())
        };
        let deadline = instance.stops[head].deadline();
        if deadline == Time::MAX && head_open <= close {
            return 0.0;
        }
        let lead = instance.travel_time.at(self.nodes - 1, from, head, open).unwrap_or(0) as f64;
        let late = (open.to_f64() + lead - deadline.to_f64()).max(0.0);
        let wait = (head_open.to_f64() - lead - close.to_f64()).max(0.0);
        if late > lead / 2.0 { f64::INFINITY } else { 4.0 * late + 0.3 * wait }
    }

    /// The nearest nodes, and a few that no nearer neighbour leads towards: those join clusters.
    /// Points are looked at outwards along `sweep`, for as long as they can be near.
    fn nearest(&self, node: usize, outward: bool, sweep: &[usize], params: NeighbourParams) -> Vec<Neighbour> {
        let start = self.problem.instance.start;
        let is_used = |node: usize| node + 1 < self.nodes || node == self.last;
        let ends = |near: usize, far: usize| if outward { (near, far) } else { (far, near) };
        let by_rank = |a: &(f64, usize, _), b: &(f64, usize, _)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        let (mut ranked, mut threshold) = (Vec::<(f64, usize, Neighbour)>::new(), f64::INFINITY);
        // Ranks a node, and returns the rank above which no node is of interest.
        let mut consider = |other: usize| {
            let (from, to) = ends(node, other);
            if other == node
                || !is_used(other)
                || !is_used(node)
                || from == self.last
                || to == start
                || self.stop(to).is_none()
            {
                return threshold;
            }
            let value = self.value(from, to);
            let mismatch = if self.problem.structure.timeless { 0.0 } else { self.mismatch(from, to) / self.ticks() };
            if value < self.closed && mismatch.is_finite() {
                // Ties go round from the node itself, so that equal legs do not all lead to the same few stops.
                let tie = if other > node { other - node } else { other + self.nodes - node };
                let entry = (value as f64 + mismatch, tie, Neighbour { node: other, value });
                ranked.extend(Some(entry).filter(|entry| entry.0 <= threshold));
                if ranked.len() == 3 * params.looked_at {
                    threshold = ranked.select_nth_unstable_by(params.looked_at, by_rank).1.0;
                    ranked.truncate(params.looked_at);
                }
            }
            threshold
        };
        if let (Some(points), Some(place)) = (self.plain_points, sweep.iter().position(|&stop| stop == node)) {
            let (mut left, mut right) = (sweep[..place].iter().rev(), sweep[place + 1..].iter());
            let mut threshold = consider(self.nodes - 1);
            loop {
                let near = |&&other: &&usize| self.scaled(points.across(node, other)) as f64 <= threshold;
                let next = [left.next(), right.next()].map(|other| other.filter(near));
                if next == [None; 2] {
                    break;
                }
                next.into_iter().flatten().for_each(|&other| threshold = consider(other));
            }
        } else {
            (0..self.nodes).for_each(|other| _ = consider(other));
        }
        ranked.sort_unstable_by(by_rank);
        ranked.truncate(params.looked_at);
        let mut chosen: Vec<Neighbour> = Vec::new();
        for (rank, &(_, _, candidate)) in ranked.iter().enumerate() {
            let leads_there = |near: &Neighbour| {
                let (from, to) = ends(near.node, candidate.node);
                self.value(from, to) < candidate.value
            };
            let is_near = rank < params.nearest + if self.problem.structure.timeless { 0 } else { 2 };
            if is_near || (chosen.len() < params.nearest + params.spread && !chosen.iter().any(leads_there)) {
                chosen.push(candidate);
            }
        }
        chosen.sort_by_key(|neighbour| neighbour.value);
        chosen
    }
}
