//! What relaxed paths remember of their cargo, so that they keep some of the rules on order and load.
//!
//! A *pair* is two jobs of which every tour visits both, in order, or neither: a shipment, or two required jobs with a
//! rule on order. A path has a bit for each pair that is tracked, which is set between the two. It may also count one
//! kind of load, in units so coarse that few values arise. Each tour keeps these rules, whatever is tracked.

use serde::{Deserialize, Serialize};
use tdtsp_model::{component, stop_set};

use crate::problem::Problem;

/// The lowest bits of a memory hold the load.
const LOAD_BITS: u32 = 4;

/// The capacity is counted as at most so many units.
const MOST_UNITS: i64 = 12;

/// So many pairs may have a bit. The other bits are for ng-sets.
const MOST_PAIRS: usize = 24;

/// What is tracked.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cargo {
    pairs: Vec<(usize, usize)>,
    /// The kind of load.
    load: Option<usize>,
}

/// What a visit to one stop does to a memory.
#[derive(Clone, Copy, Default)]
pub struct CargoStep {
    /// The bits of the pairs that end here, and of those that must not be under way.
    must_be_set: u64,
    must_be_clear: u64,
    flipped: u64,
    loaded: i64,
    capacity: u64,
    is_sink: bool,
    /// All bits of the cargo.
    pub bits: u64,
}

impl CargoStep {
    /// The cargo's part of the memory after the visit, unless that breaks a rule.
    #[inline(always)]
    pub fn after(&self, memory: u64) -> Option<u64> {
        let load = (memory & ((1 << LOAD_BITS) - 1)).wrapping_add_signed(self.loaded);
        let is_in_order = memory & (self.must_be_set | self.must_be_clear) == self.must_be_set;
        let after = ((memory & self.bits) ^ self.flipped).wrapping_add_signed(self.loaded);
        // The sink has one node.
        (is_in_order && load <= self.capacity).then_some(if self.is_sink { 0 } else { after })
    }
}

impl Cargo {
    /// The bits of a memory that it takes.
    pub fn bits(&self) -> u64 {
        if *self == Self::default() { 0 } else { (1 << (LOAD_BITS as usize + self.pairs.len())) - 1 }
    }

    /// The memory at the start, unless that is too much load.
    pub fn at_start(&self, problem: &Problem) -> Option<u64> {
        let Some(kind) = self.load else { return Some(0) };
        let unit = unit(problem, kind);
        let delivery = |stop| component(&problem.instance.rules.of(stop).delivery, kind) / unit;
        let load: i64 = stop_set::members(&problem.agenda.required).map(delivery).sum();
        (load <= problem.agenda.capacity[kind] / unit).then_some(load as u64)
    }

    /// What a visit to a job does, or to the sink.
    pub fn step(&self, problem: &Problem, stop: usize) -> CargoStep {
        let is_sink = stop == problem.stops();
        let mut step = CargoStep { bits: self.bits(), is_sink, ..CargoStep::default() };
        for (bit, &(first, then)) in (LOAD_BITS..).zip(&self.pairs) {
            step.must_be_set |= u64::from(stop == then) << bit;
            step.must_be_clear |= u64::from(stop == first || is_sink) << bit;
            step.flipped |= u64::from(stop == first || stop == then) << bit;
        }
        if let Some(kind) = self.load {
            let (unit, agenda, rules) = (unit(problem, kind), &problem.agenda, problem.instance.rules.of(stop));
            step.capacity = (agenda.capacity[kind] / unit) as u64;
            if !is_sink {
                // Each amount is rounded down on its own, so that what is unloaded is what was loaded.
                let delivery = if agenda.is_required(stop) { component(&rules.delivery, kind) } else { 0 };
                step.loaded = component(&rules.pickup, kind) / unit + problem.instance.shipped_at(stop, kind) / unit
                    - delivery / unit;
            }
        }
        step
    }

    /// Tracks the one further pair or load whose rule the weighted `paths` break most, if that is at least `least`.
    pub fn track_worst(&mut self, problem: &Problem, paths: &[(f64, Vec<usize>)], least: f64) {
        let loads = (0..problem.agenda.capacity.len()).filter(|_| self.load.is_none());
        let loads = loads.map(|kind| Self { pairs: Vec::new(), load: Some(kind) });
        let is_pair = |&(first, then): &(usize, usize)| {
            let is_tied = problem.agenda.precedence.as_ref().is_some_and(|order| order.ties(first, then));
            is_tied && self.pairs.len() < MOST_PAIRS && !self.pairs.contains(&(first, then))
        };
        let pairs: Vec<_> = problem.instance.rules.precedences().filter(is_pair).collect();
        let of_pairs = weights_that_break(problem, &pairs, paths).into_iter().zip(&pairs);
        let of_pairs = of_pairs.map(|(weight, &pair)| (weight, Self { pairs: vec![pair], load: None }));
        let weigh = |rule: Self| {
            (paths.iter().filter(|(_, stops)| !rule.allows(problem, stops)).map(|path| path.0).sum::<f64>(), rule)
        };
        let broken = loads.map(weigh).chain(of_pairs).filter(|&(weight, _)| weight >= least);
        if let Some((_, rule)) = broken.max_by(|a, b| a.0.total_cmp(&b.0)) {
            self.pairs.extend(rule.pairs);
            self.load = self.load.or(rule.load);
        }
    }

    /// Whether a path from the start to the sink keeps what is tracked.
    pub(super) fn allows(&self, problem: &Problem, stops: &[usize]) -> bool {
        let visit = |memory, &stop: &usize| self.step(problem, stop).after(memory);
        self.at_start(problem).and_then(|memory| stops[1..].iter().try_fold(memory, visit)).is_some()
    }
}

/// Per pair, the weight of the paths on which its two jobs do not take turns. There may be a pair for any two jobs, so
/// each path is walked only once.
fn weights_that_break(problem: &Problem, pairs: &[(usize, usize)], paths: &[(f64, Vec<usize>)]) -> Vec<f64> {
    let (mut weights, mut positions) = (vec![0.0; pairs.len()], vec![Vec::new(); problem.stops() + 1]);
    for (weight, stops) in paths {
        positions.iter_mut().for_each(Vec::clear);
        stops.iter().enumerate().skip(1).for_each(|(position, &stop)| positions[stop].push(position));
        for (sum, &(first, then)) in weights.iter_mut().zip(pairs) {
            let (firsts, thens) = (&positions[first], &positions[then]);
            let take_turns =
                firsts.len() == thens.len() && firsts.iter().zip(thens).flat_map(<[_; 2]>::from).is_sorted();
            *sum += if take_turns { 0.0 } else { *weight };
        }
    }
    weights
}

/// How much of a kind of load is counted as one.
fn unit(problem: &Problem, kind: usize) -> i64 {
    problem.agenda.capacity[kind] / (MOST_UNITS + 1) + 1
}
