//! The work on one subproblem: solve its program, price, add cuts, and in the end branch.

use std::cmp::Ordering;
use std::sync::Arc;

use rand_pcg::Pcg64Mcg;
use tdtsp_lp::Status;

use crate::branching;
use crate::certificate::{Closed, Costs};
use crate::circuit::{Circuit, Edge};
use crate::cut::{Cut, Family};
use crate::params::Params;
use crate::pool::Pool;
use crate::relaxation::{MustStop, Relaxation, Setback, ZERO};
use crate::separation::Separator;
use crate::subproblem::Subproblem;

/// Spare edges stay out of the core if all together they lower the bound by less than this share of a unit.
const HARMLESS_LOSS: f64 = 0.01;

/// The program stops once it is this share of a unit above the longest tour sought, which leaves room for rounding.
const MARGIN: f64 = 0.05;

/// More tours of one subproblem than this that floating point cannot tell from the best are too many to list.
const MOST_NEAR_TIES: usize = 50;

/// What became of a subproblem.
enum Outcome {
    Closed(Closed),
    /// Its tours are now those of these two.
    Branched([Subproblem; 2]),
    /// The round was over before it was done.
    Suspended(Subproblem),
}

/// What a pricing has found.
enum Pricing {
    Closed(Closed),
    /// The program has changed, and must be solved again.
    Changed,
    /// The solution is optimal over all edges.
    Settled,
}

/// What a thread has done in a round.
#[derive(Default)]
pub struct Report {
    /// They hold all that is left of the subproblems that it was dealt.
    pub open: Vec<Subproblem>,
    pub branchings: u64,
    /// The best tour that it has found.
    pub tour: Option<Vec<usize>>,
    /// The cuts that were tight where it branched.
    pub used_cuts: Vec<Arc<Cut>>,
    pub work: u64,
}

/// One thread during one round.
pub struct Worker<'a> {
    costs: Costs<'a>,
    params: &'a Params,
    pool: &'a Pool,
    /// Longer tours are not sought.
    longest: i64,
    /// The work at which the round is over.
    budget: u64,
    must_stop: MustStop<'a>,
    rng: Pcg64Mcg,
    report: Report,
}

/// A subproblem while it is worked on.
struct Node<'a> {
    subproblem: Subproblem,
    relaxation: Relaxation<'a>,
    /// Whether its program stops at the limit. It does until that has once failed to close the subproblem.
    cuts_off: bool,
    /// The work at which the next pricing is due, after the first.
    next_pricing: Option<u64>,
    /// The objective before the last round of cuts.
    before: f64,
}

impl<'a> Worker<'a> {
    pub fn new(
        costs: Costs<'a>,
        params: &'a Params,
        pool: &'a Pool,
        longest: i64,
        budget: u64,
        must_stop: MustStop<'a>,
        rng: Pcg64Mcg,
    ) -> Self {
        Self { costs, params, pool, longest, budget, must_stop, rng, report: Report::default() }
    }

    /// Works on these subproblems and their children, the first in the `order` first, until the round is over.
    pub fn work_through(
        mut self,
        mut hand: Vec<Subproblem>,
        order: fn(&Subproblem, &Subproblem) -> Ordering,
    ) -> Result<Report, Setback> {
        while let Some(next) = (0..hand.len()).min_by(|&one, &other| order(&hand[one], &hand[other])) {
            let is_root = hand[next].depth == 0;
            match self.process(hand.swap_remove(next))? {
                Outcome::Closed(_proof) => {}
                Outcome::Suspended(subproblem) => hand.push(subproblem),
                Outcome::Branched(children) => {
                    hand.extend(children);
                    self.report.branchings += 1;
                }
            }
            if self.report.work >= self.budget || is_root {
                break;
            }
        }
        Ok(Report { open: hand, ..self.report })
    }

    fn process(&mut self, mut subproblem: Subproblem) -> Result<Outcome, Setback> {
        if let Some(closed) = Closed::by_bound(subproblem.bound, self.longest) {
            return Ok(Outcome::Closed(closed));
        }
        let mut relaxation = Relaxation::new(self.costs, &subproblem.snapshot, self.must_stop);
        relaxation.add_cuts(subproblem.decision.take());
        let is_root = subproblem.depth == 0;
        let before = if is_root { subproblem.estimate } else { f64::NEG_INFINITY };
        let mut node = Node { subproblem, relaxation, cuts_off: true, next_pricing: None, before };
        loop {
            let status = node.relaxation.solve(if node.cuts_off { self.limit() } else { f64::INFINITY })?;
            self.report.work += node.relaxation.take_work();
            if is_root && node.next_pricing.is_some_and(|due| self.report.work >= due.max(self.budget)) {
                return Ok(Outcome::Suspended(node.suspended()));
            }
            // Pricing drops columns, after which the solution cannot be read.
            let (point, objective) = (node.relaxation.point(), node.relaxation.objective());
            let tour = (status == Status::Optimal && is_integral(&point)).then(|| self.take_tour(&point)).flatten();
            let is_due = node.next_pricing.is_none_or(|due| self.report.work >= due);
            let is_priced_first = status != Status::Optimal || tour.is_some() || is_due;
            if !is_priced_first && self.cut(&mut node, &point, objective) {
                continue;
            }
            match self.price(&mut node, status)? {
                Pricing::Closed(closed) => return Ok(Outcome::Closed(closed)),
                Pricing::Changed => {}
                Pricing::Settled => match tour {
                    Some(edges) => node.exclude(self.costs.circuit, &edges)?,
                    None if is_priced_first && self.cut(&mut node, &point, objective) => {}
                    None => return self.branch(node, &point).map(Outcome::Branched),
                },
            }
        }
    }

    /// A program whose objective is above this has no tour that is sought.
    fn limit(&self) -> f64 {
        self.longest as f64 * (1.0 + 1e-9) + MARGIN
    }

    /// Keeps the tour along an integral point if it is the best so far. Returns its edges, if it is a tour.
    fn take_tour(&mut self, point: &[(Edge, f64)]) -> Option<Vec<Edge>> {
        let circuit = self.costs.circuit;
        let tour = circuit.tour_along(point.iter().map(|&(edge, _)| edge))?;
        let (length, edges) = (circuit.length(&tour), circuit.edges_of(&tour));
        if length <= self.longest {
            (self.longest, self.report.tour) = (length - 1, Some(tour));
        }
        Some(edges)
    }

    /// Adds cuts that the point violates, as long as that pays. Returns whether it has added any.
    fn cut(&mut self, node: &mut Node, point: &[(Edge, f64)], objective: f64) -> bool {
        let patience = if node.subproblem.depth == 0 { self.params.at_root } else { self.params.below_root };
        // Without a good tour, the limit says little about the gap.
        let gap = (self.limit() - objective).min(objective.abs() + 1.0);
        let is_poor = objective - node.before < patience.least_gain * gap;
        let poor_rounds = if is_poor { node.subproblem.poor_rounds + 1 } else { 0 };
        (node.subproblem.poor_rounds, node.before) = (poor_rounds, objective);

        let mut separator = Separator::new(self.costs.circuit, self.params, point, self.must_stop);
        let is_stalled = poor_rounds >= patience.subtour_rounds;
        let cuts = if poor_rounds < patience.poor_rounds {
            separator.find(self.pool, node.relaxation.cuts(), patience.shrinkings, &mut self.rng)
        } else if !is_stalled || is_integral(point) {
            separator.find_essential(is_integral(point))
        } else {
            Vec::new()
        };
        self.report.work += separator.work;
        if cuts.is_empty() {
            return false;
        }
        // Rows that come and go without a gain could do so for ever.
        if !is_stalled {
            node.relaxation.drop_slack_cuts(self.params.most_slack_rounds);
        }
        node.relaxation.add_cuts(cuts);
        true
    }

    /// Computes the bound over all edges, eliminates those that it can, and brings in those that the program lacks.
    fn price(&mut self, node: &mut Node, status: Status) -> Result<Pricing, Setback> {
        let certificate = node.relaxation.certify(status)?;
        self.report.work += node.relaxation.take_work();
        node.next_pricing = Some(self.report.work + self.params.work_per_pricing * certificate.work());
        node.subproblem.bound = node.subproblem.bound.max(certificate.bound());
        if let Some(closed) = Closed::by_bound(node.subproblem.bound, self.longest) {
            return Ok(Pricing::Closed(closed));
        }
        let tolerance = if status == Status::Infeasible { ZERO } else { 2.0 * self.costs.tolerance() };
        let mut entering = certificate.cheaper_than(node.relaxation.columns(), -tolerance);
        if status == Status::Optimal && entering.iter().map(|&(_, cost)| cost).sum::<f64>() > -HARMLESS_LOSS {
            entering.clear();
        }
        let most = self.costs.circuit.vertices;
        if entering.len() > most {
            entering.select_nth_unstable_by(most, |one, other| one.1.total_cmp(&other.1));
        }
        let entering: Vec<usize> = entering.into_iter().take(most).map(|(index, _)| index).collect();
        node.relaxation.sift(&certificate, self.longest, &entering);
        match status {
            _ if !entering.is_empty() => Ok(Pricing::Changed),
            Status::Optimal => Ok(Pricing::Settled),
            Status::Infeasible => Err(Setback::Imprecise),
            Status::CutOff | Status::Unfinished => {
                node.cuts_off = false;
                Ok(Pricing::Changed)
            }
        }
    }

    fn branch(&mut self, node: Node, point: &[(Edge, f64)]) -> Result<[Subproblem; 2], Setback> {
        let (circuit, Node { subproblem: parent, mut relaxation, .. }) = (self.costs.circuit, node);
        relaxation.solve(f64::INFINITY)?;
        let objective = relaxation.objective();
        relaxation.shrink_core(self.params.columns_per_vertex * circuit.vertices);
        relaxation.drop_slack_cuts(0);
        self.report.used_cuts.extend_from_slice(relaxation.cuts());
        let snapshot = Arc::new(relaxation.snapshot());
        let (children, work) = branching::choose(circuit, self.params, relaxation, point, objective..self.limit())?;
        self.report.work += work;
        let shared_bytes = snapshot.bytes() / 2;
        Ok(children.map(|(decision, estimate)| Subproblem {
            snapshot: snapshot.clone(),
            decision: Some(decision),
            bound: parent.bound,
            estimate,
            depth: parent.depth + 1,
            poor_rounds: 0,
            shared_bytes,
        }))
    }
}

impl Node<'_> {
    /// Cuts off a tour that is no longer sought, where rounding has kept the bound from doing so.
    fn exclude(&mut self, circuit: &Circuit, tour: &[Edge]) -> Result<(), Setback> {
        self.relaxation.add_cuts([Arc::new(Cut::not_all(circuit, tour))]);
        let decisions = self.relaxation.cuts().iter().filter(|cut| cut.family == Family::Decision).count();
        if decisions > self.subproblem.depth as usize + MOST_NEAR_TIES { Err(Setback::Imprecise) } else { Ok(()) }
    }

    fn suspended(self) -> Subproblem {
        let snapshot = Arc::new(self.relaxation.snapshot());
        Subproblem { shared_bytes: snapshot.bytes(), snapshot, estimate: self.before, ..self.subproblem }
    }
}

fn is_integral(point: &[(Edge, f64)]) -> bool {
    point.iter().all(|&(_, value)| value > 1.0 - ZERO)
}
