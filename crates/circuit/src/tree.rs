//! The open subproblems, and the rounds in which the threads work on them.
//!
//! Each thread is dealt some subproblems and a budget of counted work. The threads learn of each other's tours and
//! cuts only between rounds, so the same calls give the same tours. If there is an order, some rounds go to the
//! enumeration instead, whose bound holds for every subproblem.

use std::sync::Arc;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use tdtsp_lp::Status;
use tdtsp_model::Cost;

use crate::certificate::{Closed, Costs};
use crate::circuit::Circuit;
use crate::enumeration::Enumeration;
use crate::params::Params;
use crate::pool::Pool;
use crate::relaxation::{MustStop, Relaxation, Setback};
use crate::subproblem::{Snapshot, Subproblem};
use crate::worker::Worker;

/// The proof that no tour is better than those that the tree has found or was told of.
#[derive(Clone, Copy, Debug)]
pub struct Exhausted {
    subproblems: u64,
}

impl Exhausted {
    /// The size of the tree.
    pub fn subproblems(&self) -> u64 {
        self.subproblems
    }
}

/// What a round has done.
#[derive(Default)]
pub struct Round {
    /// The best tour that it has found, and its value.
    pub tour: Option<(Vec<usize>, Cost)>,
    /// Over all threads, in steps of about a nanosecond.
    pub work: u64,
    /// The labels that the enumeration kept, if the round has ended one of its passes.
    pub labels: u64,
}

/// Some open subproblems, from which another tree of the same circuit can go on.
#[derive(Serialize, Deserialize)]
pub struct Batch {
    open: Vec<Subproblem>,
    /// The root's last program, for the enumeration.
    root: Option<Arc<Snapshot>>,
}

/// A search that is run in rounds.
pub struct Tree<'a> {
    costs: Costs<'a>,
    params: Params,
    /// They hold every tour of at most the length `longest`.
    open: Vec<Subproblem>,
    longest: i64,
    pool: Pool,
    enumeration: Option<Enumeration<'a>>,
    /// The root's last program, and the same until the enumeration has taken up its duals.
    root: Option<Arc<Snapshot>>,
    newer_root: Option<Arc<Snapshot>>,
    /// The bytes that the open subproblems and the pool may take.
    memory: usize,
    rng: Pcg64Mcg,
    subproblems: u64,
    /// On subproblems, and not on the enumeration.
    work: u64,
}

impl<'a> Tree<'a> {
    /// The bytes that a circuit and a tree on so many `threads` take, before there are open subproblems.
    pub fn least_bytes(vertices: usize, threads: usize) -> usize {
        // Each arc has a cost, and in each thread a reduced cost and a place in a few lists. The rest is for programs.
        vertices * vertices * (12 + 32 * threads) + vertices * 20_000 * threads
    }

    /// `tour` may be any tour, and only helps to begin. `memory` is for all but the [least bytes](Self::least_bytes).
    pub fn new(circuit: &'a Circuit, params: Params, tour: Option<&[usize]>, seed: u64, memory: usize) -> Self {
        let snapshot = Arc::new(Snapshot::root(circuit, params.first_neighbours, tour));
        let for_labels = if circuit.order.is_some() { memory / 4 * 3 } else { 0 };
        Self {
            costs: Costs::new(circuit, snapshot.core.iter().map(|&(edge, _)| edge)),
            params,
            open: vec![Subproblem::root(snapshot)],
            longest: circuit.greatest_length(),
            pool: Pool::default(),
            enumeration: circuit.order.is_some().then(|| Enumeration::new(circuit, params.enumeration, for_labels)),
            root: None,
            newer_root: None,
            memory: memory - for_labels,
            rng: Pcg64Mcg::seed_from_u64(seed),
            subproblems: 1,
            work: 0,
        }
    }

    /// Goes on from these `batches` in place of the root. It then holds only their tours.
    pub fn resume(&mut self, batches: Vec<Batch>) {
        self.root = batches.iter().find_map(|batch| batch.root.clone());
        self.newer_root = self.root.clone();
        self.open = batches.into_iter().flat_map(|batch| batch.open).collect();
        self.open.iter_mut().for_each(|open| open.shared_bytes = open.snapshot.bytes());
        self.subproblems += self.open.iter().filter(|open| open.depth > 0).count() as u64;
        let cuts = self.open.iter().flat_map(|open| &open.snapshot.cuts).map(|(cut, _)| cut.clone()).collect();
        let circuit = self.costs.circuit;
        self.pool.refresh(circuit, cuts, self.params.pool_per_vertex * circuit.vertices);
    }

    /// All open subproblems, in batches of alike bounds. No tour of a batch that is still sought is worth less than the
    /// value beside it.
    pub fn batches(&self) -> Vec<(Cost, Batch)> {
        let (mut open, mut root) = (self.open.clone(), self.root.clone());
        open.sort_by(Subproblem::best_first);
        let size = (open.len() / self.params.least_batches).clamp(1, self.params.largest_batch);
        let batch = |open: &[Subproblem]| {
            (self.costs.circuit.value(open[0].bound), Batch { open: open.to_vec(), root: root.take() })
        };
        open.chunks(size).map(batch).collect()
    }

    /// How many subproblems are open.
    pub fn open_count(&self) -> usize {
        self.open.len()
    }

    /// From now on, only tours that are worth less than `value` are sought.
    pub fn seek_below(&mut self, value: Cost) {
        self.longest = self.longest.min(self.costs.circuit.longest_below(value));
    }

    /// Works for one round on all threads. After a setback, the open subproblems are as they were.
    pub fn advance(&mut self, must_stop: MustStop) -> Result<Round, Setback> {
        let round = if self.is_turn_of_enumeration() { self.enumerate(must_stop) } else { self.branch(must_stop) }?;
        self.open.retain(|subproblem| Closed::by_bound(subproblem.bound, self.longest).is_none());
        Ok(round)
    }

    fn is_turn_of_enumeration(&self) -> bool {
        self.enumeration.as_ref().is_some_and(|enumeration| enumeration.is_due(self.work))
    }

    /// Whether the next round keeps only one thread busy.
    pub fn is_serial(&self) -> bool {
        self.open.len() == 1 && !self.is_turn_of_enumeration()
    }

    /// About the work that each thread gets in the next round.
    fn round_budget(&self) -> u64 {
        if self.work == 0 && self.enumeration.as_ref().is_some_and(Enumeration::is_quick) {
            return 0;
        }
        let all = self.work + self.enumeration.as_ref().map_or(0, |enumeration| enumeration.work);
        (all / self.params.rounds_per_doubling).clamp(self.params.least_round, self.params.longest_round)
    }

    fn enumerate(&mut self, must_stop: MustStop) -> Result<Round, Setback> {
        let budget = self.round_budget();
        let enumeration = self.enumeration.as_mut().expect("it is its turn");
        let before = enumeration.work;
        if let Some(snapshot) = self.newer_root.take_if(|_| !enumeration.is_in_pass()) {
            let mut root = Relaxation::new(self.costs, &snapshot, must_stop);
            // Its last duals give a valid bound even if the program lacks the columns for a solution.
            root.solve(f64::INFINITY)?;
            enumeration.take_up(root.certify(Status::Optimal)?.excess(root.edges(), self.longest));
            enumeration.work += root.take_work();
        }
        enumeration.widen_if_cheap(self.work);
        let finding = enumeration.advance(self.longest, budget, must_stop)?;
        let mut round = Round { work: enumeration.work - before, ..Round::default() };
        if let Some(finding) = finding {
            self.keep_if_best(finding.tour, &mut round);
            self.open.iter_mut().for_each(|open| open.bound = open.bound.max(finding.bound));
            round.labels = finding.labels;
        }
        Ok(round)
    }

    fn branch(&mut self, must_stop: MustStop) -> Result<Round, Setback> {
        let bytes = self.pool.bytes() + self.open.iter().map(Subproblem::bytes).sum::<usize>();
        if bytes > self.memory {
            return Err(Setback::Memory);
        }
        let order = if bytes > self.memory / 4 { Subproblem::depth_first } else { Subproblem::best_first };
        self.open.sort_by(|one, other| order(other, one));
        let is_root = self.subproblems == 1;
        let threads = rayon::current_num_threads().min(self.open.len());
        let kept = self.open.len().saturating_sub(self.params.hand * threads);
        let generators: Vec<Pcg64Mcg> = (0..threads).map(|_| Pcg64Mcg::from_rng(&mut self.rng)).collect();
        let work_through = |(thread, rng)| {
            let hand = self.open[kept..].iter().rev().skip(thread).step_by(threads).cloned().collect();
            Worker::new(self.costs, &self.params, &self.pool, self.longest, self.round_budget(), must_stop, rng)
                .work_through(hand, order)
        };
        let reports: Vec<_> = generators.into_par_iter().enumerate().map(work_through).collect::<Result<_, _>>()?;

        let (mut round, mut used_cuts) = (Round::default(), Vec::new());
        self.open.truncate(kept);
        for report in reports {
            self.open.extend(report.open);
            self.subproblems += 2 * report.branchings;
            self.keep_if_best(report.tour, &mut round);
            used_cuts.extend(report.used_cuts);
            round.work += report.work;
        }
        if !used_cuts.is_empty() {
            let circuit = self.costs.circuit;
            self.pool.refresh(circuit, used_cuts, self.params.pool_per_vertex * circuit.vertices);
        }
        if is_root && self.enumeration.is_some() {
            self.root = self.open.first().map(|open| open.snapshot.clone());
            self.newer_root = self.root.clone();
        }
        self.work += round.work;
        Ok(round)
    }

    fn keep_if_best(&mut self, tour: Option<Vec<usize>>, round: &mut Round) {
        let circuit = self.costs.circuit;
        if let Some(tour) = tour.filter(|tour| circuit.length(tour) <= self.longest) {
            self.longest = circuit.length(&tour) - 1;
            round.tour = Some((tour, circuit.value(self.longest + 1)));
        }
    }

    /// No tour that is still sought is worth less.
    pub fn bound(&self) -> Cost {
        let least = self.open.iter().map(|subproblem| subproblem.bound).min();
        least.map_or(Cost::MAX, |length| self.costs.circuit.value(length))
    }

    /// The proof, once no subproblem is open.
    pub fn exhausted(&self) -> Option<Exhausted> {
        self.open.is_empty().then_some(Exhausted { subproblems: self.subproblems })
    }

    /// The most edges that an open subproblem has left.
    pub fn edges(&self) -> usize {
        self.open.iter().map(|open| open.snapshot.core.len() + open.snapshot.spare.len()).max().unwrap_or(0)
    }
}
