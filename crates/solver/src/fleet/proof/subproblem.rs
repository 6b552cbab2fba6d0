//! A part of a fleet's plans, as a plain value, and the decisions that split one in two.

use std::ops::RangeInclusive;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tdtsp_model::Cost;

use super::dual_box::DualBox;
use super::graph::Graph;
use super::master::{Column, Rows};
use super::network::{Network, Role};
use super::pricing::Learnt;
use super::set::Set;
use crate::branches::{self, Packable};

/// The routes of one type that serve just one set of requests.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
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
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Routes {
    /// Those along these legs.
    Along(Graph),
    Listed(Arc<Vec<Listed>>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Subproblem {
    /// What sets its plans apart, from the root down.
    pub decisions: Vec<branches::Decision>,
    /// None of its plans is worth less.
    pub bound: Cost,
    pub routes: Routes,
    pub rows: Rows,
    /// What its linear program begins with.
    pub columns: Vec<Column>,
    pub dual_box: DualBox,
    pub history: History,
    /// What the pricings knew when it began to wait, if another run may take it up.
    pub learnt: Option<Learnt>,
}

/// What has been tried on a subproblem. It only guides what is tried next.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct History {
    /// The work that it has had.
    pub spent: u64,
    /// The objective before the last round of cuts.
    pub before_cuts: Option<f64>,
    /// The gap and the allowance with which an enumeration last failed.
    pub failed: Option<(i64, u64)>,
    /// How often its most promising routes have been listed and split off.
    pub trials: u32,
    /// If it was halted: how thorough its next pricing was to be, and how many columns it could have.
    pub halted: Option<(usize, usize)>,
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
    /// The same in terms of the instance. A question about listed routes has no name, as a later list may be another.
    pub fn named(self, network: &Network) -> branches::Decision {
        use branches::Question as Named;
        let stop = |request: usize| network.instance.requests().all()[request].stops[0];
        let question = match self.question {
            Question::MoreRoutes { row, than } => {
                Named::MoreRoutes { vehicle: (row < network.loadings.len()).then_some(row), than }
            }
            Question::Served(request) => Named::Served { stop: stop(request) },
            Question::OnlyBy { request, vehicle } => Named::OnlyBy { stop: stop(request), vehicle },
            Question::Leg(from, to) => Named::Driven { from, to },
            Question::Together(..) | Question::Driven { .. } => Named::Unnamed,
        };
        branches::Decision { question, yes: self.yes }
    }

    /// Undoes [`named`](Self::named), if the question is one about this fleet.
    pub fn of(network: &Network, branches::Decision { question, yes }: branches::Decision) -> Option<Self> {
        use branches::Question as Named;
        let request = |stop: usize| network.jobs.contains(&stop).then(|| network.requests[stop]);
        let (types, requests) = (network.loadings.len(), network.request_count());
        let question = match question {
            Named::MoreRoutes { vehicle, than } if than < requests && vehicle < Some(types) => {
                Question::MoreRoutes { row: vehicle.unwrap_or(types), than }
            }
            Named::Served { stop } => Question::Served(request(stop)?),
            Named::OnlyBy { stop, vehicle } => Question::OnlyBy { request: request(stop)?, vehicle },
            Named::Driven { from, to } => request(from).and(request(to)).map(|_| Question::Leg(from, to))?,
            _ => return None,
        };
        Some(Self { question, yes })
    }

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
        Self {
            decisions: Vec::new(),
            bound: Cost::MIN,
            routes,
            rows,
            columns: Vec::new(),
            dual_box,
            history: History::default(),
            learnt: None,
        }
    }

    /// Its plans that give this answer.
    pub fn child(&self, network: &Network, decision: Decision) -> Self {
        let mut child = self.clone();
        child.decisions.push(decision.named(network));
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

    /// One of two parts that only their routes and bounds tell apart.
    pub fn part(mut self, yes: bool) -> Self {
        self.decisions.push(branches::Decision { question: branches::Question::Unnamed, yes });
        self
    }
}

impl Packable for Subproblem {
    fn decisions(&self) -> &[branches::Decision] {
        &self.decisions
    }

    fn bound(&self) -> Cost {
        self.bound
    }

    fn working_bytes(&self) -> usize {
        self.resting_bytes()
    }

    fn resting_bytes(&self) -> usize {
        let routes = match &self.routes {
            Routes::Along(graph) => graph.bytes(),
            Routes::Listed(all) => size_of_val(&all[..]),
        };
        let learnt = self.learnt.as_ref().map_or(0, Learnt::bytes);
        routes
            + learnt
            + size_of_val(&self.decisions[..])
            + self.columns.iter().map(|column| size_of::<Column>() + size_of_val(&column.jobs[..])).sum::<usize>()
    }
}
