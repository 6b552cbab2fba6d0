//! A part of a fleet's plans, as a plain value, and the decisions that split one in two.

use std::ops::RangeInclusive;
use std::sync::Arc;

use tdtsp_model::Cost;

use super::dual_box::DualBox;
use super::graph::Graph;
use super::master::{Column, Rows};
use super::network::{Network, Role};
use super::set::Set;

/// The routes of one type that serve just one set of requests.
#[derive(Clone, Copy, Debug)]
pub struct Listed {
    pub vehicle: usize,
    pub requests: Set,
    /// None of those in the subproblem is worth less.
    pub least: Cost,
}

impl Listed {
    pub fn column(&self, network: &Network) -> Column {
        Column {
            vehicle: self.vehicle,
            requests: self.requests,
            jobs: Vec::new(),
            value: self.least.ticks() * network.scale,
        }
    }
}

/// The routes that the wanted plans of a subproblem are made of.
#[derive(Clone, Debug)]
pub enum Routes {
    /// Those along these legs.
    Along(Graph),
    Listed(Arc<Vec<Listed>>),
}

#[derive(Clone, Debug)]
pub struct Subproblem {
    /// None of its plans is worth less.
    pub bound: Cost,
    pub routes: Routes,
    pub rows: Rows,
    /// What its linear program begins with.
    pub columns: Vec<Column>,
    pub dual_box: DualBox,
    pub history: History,
}

/// What has been tried on a subproblem. It only guides what is tried next.
#[derive(Clone, Copy, Debug, Default)]
pub struct History {
    /// The work that it has had.
    pub spent: u64,
    /// The objective before the last round of cuts.
    pub before_cuts: Option<f64>,
    /// The gap and the allowance with which an enumeration last failed.
    pub failed: Option<(i64, u64)>,
    /// How often its most promising routes have been listed and split off.
    pub trials: u32,
}

/// A question about a plan. Every plan answers yes or no to it, or both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Question {
    /// Has the count of this row more routes than this?
    MoreRoutes { row: usize, than: usize },
    /// Is this request served?
    Served(usize),
    /// Is this request served by no other type than this?
    OnlyBy { request: usize, vehicle: usize },
    /// Is the leg between two jobs the only way on from the first, and to the second? If not, it is not driven.
    Leg(usize, usize),
    /// Does any route that serves one of two requests serve both? If not, none does.
    Together(usize, usize),
    /// Is a route of this type driven for just these requests?
    Driven { vehicle: usize, requests: Set },
}

/// An answer to a question.
#[derive(Clone, Copy, Debug)]
pub struct Decision {
    pub question: Question,
    pub yes: bool,
}

impl Decision {
    /// Whether a route of this type may serve just these requests.
    pub fn allows_set(&self, own_type: usize, set: Set) -> bool {
        let has = |request: usize| set >> request & 1 != 0;
        match self.question {
            Question::MoreRoutes { .. } | Question::Leg(..) => true,
            Question::Served(request) => self.yes || !has(request),
            Question::OnlyBy { request, vehicle } => !has(request) || (own_type == vehicle) == self.yes,
            Question::Together(one, other) if self.yes => has(one) == has(other),
            Question::Together(one, other) => !(has(one) && has(other)),
            Question::Driven { vehicle, requests } if (own_type, set) == (vehicle, requests) => self.yes,
            Question::Driven { requests, .. } => !self.yes || set & requests == 0,
        }
    }

    /// Whether a route of this type may drive a leg, either end of which may be the graph's terminal.
    pub fn allows_leg(&self, network: &Network, vehicle: usize, (from, to): (usize, usize)) -> bool {
        // A plan that visits one stop of a group visits no other.
        let stands_for = |stop: usize, job: usize| {
            stop == job
                || (network.roles.get(stop) == Some(&Role::Job) && network.requests[stop] == network.requests[job])
        };
        match self.question {
            Question::Leg(tail, head) if (from, to) == (tail, head) => self.yes,
            Question::Leg(tail, head) => !self.yes || !(stands_for(from, tail) || stands_for(to, head)),
            Question::Together(..) | Question::Driven { .. } => unreachable!("this is asked only of listed routes"),
            _ => [from, to]
                .iter()
                .filter_map(|&stop| network.requests.get(stop))
                .all(|&request| self.allows_set(vehicle, 1 << request)),
        }
    }

    pub fn allows_column(&self, network: &Network, column: &Column) -> bool {
        let terminal = [network.roles.len()];
        let stops = || terminal.iter().chain(&column.jobs).chain(&terminal).copied();
        match self.question {
            Question::Leg(..) => stops().zip(stops().skip(1)).all(|leg| self.allows_leg(network, column.vehicle, leg)),
            _ => self.allows_set(column.vehicle, column.requests),
        }
    }

    /// The requests that it has served.
    pub fn required(&self) -> Set {
        match self.question {
            Question::Served(request) if self.yes => 1 << request,
            Question::Driven { requests, .. } if self.yes => requests,
            _ => 0,
        }
    }

    /// The count that it narrows, and its new range.
    pub fn count(&self, rows: &Rows) -> Option<(usize, RangeInclusive<usize>)> {
        let Question::MoreRoutes { row, than } = self.question else { return None };
        Some((row, if self.yes { than + 1..=*rows.counts[row].end() } else { *rows.counts[row].start()..=than }))
    }
}

impl Subproblem {
    /// All plans of these routes.
    pub fn root(network: &Network, routes: Routes, dual_box: DualBox) -> Self {
        let (requests, fleet) = (network.instance.requests().all(), &network.instance.rules.fleet);
        let required = requests
            .iter()
            .enumerate()
            .fold(0, |set, (index, request)| set | Set::from(request.penalty.is_none()) << index);
        let counts = fleet.iter().map(|of_type| of_type.count).chain([network.instance.fleet_size()]);
        let rows =
            Rows { required, counts: counts.map(|count| 0..=count.min(requests.len())).collect(), cuts: Vec::new() };
        Self { bound: Cost::MIN, routes, rows, columns: Vec::new(), dual_box, history: History::default() }
    }

    /// Its plans that give this answer.
    pub fn child(&self, network: &Network, decision: Decision) -> Self {
        let mut child = self.clone();
        child.history = History { spent: self.history.spent / 2, before_cuts: None, ..self.history };
        match &mut child.routes {
            Routes::Along(graph) => graph.retain(|vehicle, from, to| decision.allows_leg(network, vehicle, (from, to))),
            Routes::Listed(all) => {
                *all = Arc::new(all.iter().filter(|it| decision.allows_set(it.vehicle, it.requests)).copied().collect())
            }
        }
        child.columns.retain(|column| decision.allows_column(network, column));
        if let Some((row, range)) = decision.count(&self.rows) {
            child.rows.counts[row] = range;
        }
        child.rows.required |= decision.required();
        child
    }

    /// Roughly what it takes.
    pub fn bytes(&self) -> usize {
        let routes = match &self.routes {
            Routes::Along(graph) => graph.bytes(),
            Routes::Listed(all) => size_of_val(&all[..]),
        };
        routes + self.columns.iter().map(|column| size_of::<Column>() + size_of_val(&column.jobs[..])).sum::<usize>()
    }
}
