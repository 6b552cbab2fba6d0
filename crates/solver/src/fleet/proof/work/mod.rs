//! The work on one subproblem, step by step: its linear program is solved, priced and cut, until it is closed or split.

mod along;
mod listed;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tdtsp_model::Cost;

use super::allowance::{Allowance, Pause};
use super::cuts::separate;
use super::dual_box::DualBox;
use super::duals::Duals;
use super::master::{Column, Master, NEGLIGIBLE};
use super::network::Network;
use super::params::ProofParams;
use super::set::Set;
use super::shared::Shared;
use super::subproblem::{Decision, History, Question, Routes, Subproblem};
use crate::branches::{self, ClosesBranch, Closure};

/// What some duals show, in the scale of the network.
#[derive(Clone, Copy, Debug)]
struct Gap {
    /// No plan is worth less than this plus the reduced cost of any one of its routes.
    bound: i128,
    /// So every route of a wanted plan has a reduced cost below this.
    ceiling: i64,
}

/// The least whole number of ticks that is not below a `value` in the scale of the network.
fn in_ticks(network: &Network, value: i128) -> Cost {
    Cost((-(-value).div_euclid(network.scale.into())).clamp(i64::MIN.into(), i64::MAX.into()) as i64)
}

/// The proof that a subproblem has no plan below the cutoff.
pub struct Closed(Closure);

impl ClosesBranch for Closed {
    fn closure(&self) -> Closure {
        self.0
    }
}

/// How a step has left a subproblem.
pub enum Progress {
    Open,
    Closed(Closed),
    /// Each of its plans below the cutoff is in one of these.
    Split(Vec<Subproblem>),
}

pub struct Work<'a> {
    pub decisions: Vec<branches::Decision>,
    pub bound: Cost,
    routes: Routes,
    master: Master<'a>,
    history: History,
    /// How thorough the next pricing is, from 0 to 2.
    rigour: usize,
    /// Past so many columns, some leave. It grows each time, or else the same ones could come and go for ever.
    most_columns: usize,
}

impl<'a> Work<'a> {
    pub fn begin(
        shared: &Shared<'a>,
        Subproblem { decisions, bound, routes, rows, columns, dual_box, mut history, .. }: Subproblem,
    ) -> Self {
        let master = Master::new(shared.network, rows, columns, dual_box);
        let (rigour, most_columns) = history.halted.take().unwrap_or((0, shared.params.most_columns));
        Self { decisions, bound, routes, master, history, rigour, most_columns }
    }

    /// The subproblem as it stands between two steps, for another run to go on from.
    /// Its listed routes take the true values that have been found, which would else be found again and again.
    pub fn halted(&self, shared: &Shared) -> Subproblem {
        let history = History { halted: Some((self.rigour, self.most_columns)), ..self.history };
        let mut halted = Subproblem { history, ..self.with_box(self.master.dual_box.clone()) };
        if let Routes::Listed(all) = &mut halted.routes {
            *all = Arc::new(all.iter().filter_map(|route| shared.revalued(route)).collect());
        }
        halted
    }

    /// The legs or the sets that are left.
    pub fn size(&self) -> usize {
        match &self.routes {
            Routes::Along(graph) => graph.leg_count(),
            Routes::Listed(all) => all.len(),
        }
    }

    /// After a pause it is as valid as before, and may be given another step.
    pub fn step(&mut self, shared: &mut Shared<'a>, allowance: &mut Allowance) -> Result<Progress, Pause> {
        let before = allowance.spent;
        allowance.spent += self.master.solve();
        let progress = match self.routes.clone() {
            Routes::Along(graph) => self.step_along(shared, graph, allowance),
            Routes::Listed(all) => self.step_listed(shared, &all, allowance),
        };
        self.history.spent += allowance.spent - before;
        if self.bound >= shared.cutoff() { Ok(Progress::Closed(Closed(Closure::BoundReached))) } else { progress }
    }

    /// Takes the bound of these duals.
    fn raise_bound(&mut self, shared: &Shared, duals: &Duals, least: &[i64]) -> Gap {
        let (scale, counts) = (i128::from(shared.network.scale), &self.master.rows.counts);
        let bound = duals.bound(
            least.iter().zip(counts).map(|(&least, count)| (*count.end().min(counts[counts.len() - 1].end()), least)),
        );
        self.bound = self.bound.max(in_ticks(shared.network, bound));
        let ceiling = i128::from(shared.cutoff() - Cost::TICK) * scale - bound + 1;
        Gap { bound, ceiling: ceiling.clamp(i64::MIN.into(), i64::MAX.into()) as i64 }
    }

    /// Adds those that are new, or cheaper than before by more than `noise`. Returns how many.
    fn add_columns(&mut self, mut columns: Vec<Column>, noise: i64) -> usize {
        let mut known: FxHashMap<(usize, Set, &[usize]), i64> = FxHashMap::default();
        for column in &self.master.columns {
            let value = known.entry((column.vehicle, column.requests, &column.jobs)).or_insert(column.value);
            *value = column.value.min(*value);
        }
        let is_new: Vec<bool> = columns
            .iter()
            .map(|column| {
                let value = known.entry((column.vehicle, column.requests, &column.jobs)).or_insert(i64::MAX);
                let is_new = *value == i64::MAX || value.saturating_sub(noise) > column.value;
                *value = column.value.min(*value);
                is_new
            })
            .collect();
        let mut marks = is_new.into_iter();
        columns.retain(|_| marks.next() == Some(true));
        let count = columns.len();
        if count > 0 {
            if self.master.columns.len() > self.most_columns {
                self.master.keep_best_columns(self.most_columns / 2);
                self.most_columns += self.most_columns / 32 + 1;
            }
            self.master.add_columns(columns);
        }
        count
    }

    fn is_whole(&self) -> bool {
        !self.master.is_artificial()
            && self.master.support().iter().all(|&(share, _)| (share - 1.0).abs() < 100.0 * NEGLIGIBLE)
    }

    /// Whether the last round of cuts closed enough of the gap to try another.
    fn is_gaining(&self, shared: &Shared) -> bool {
        let gap = |objective: f64| (shared.cutoff().to_f64() - objective).min(objective.abs());
        self.history
            .before_cuts
            .is_none_or(|before| self.master.objective() - before > shared.params.least_gain * gap(before).max(1.0))
    }

    /// Forbids the cycles of the linear program's routes, or else adds cuts. Returns whether it did either.
    fn tighten(&mut self, shared: &mut Shared, most_cuts: usize) -> bool {
        let (network, params, support) = (shared.network, shared.params, self.master.support());
        let ng_sets = &mut shared.pricer.ng_sets;
        let cycles = support
            .iter()
            .filter(|(_, column)| ng_sets.forbid_cycles(network, &column.jobs, params.ng_sizes.1))
            .count();
        if cycles > 0 {
            self.master.retain_columns(|_, column| ng_sets.allows(network, &column.jobs));
            return true;
        }
        let calls: Vec<_> = support.iter().map(|(_, column)| column.calls(network)).collect();
        let routes: Vec<_> =
            support.iter().zip(&calls).map(|(&(share, column), calls)| (share, column.requests, &calls[..])).collect();
        let room = most_cuts.saturating_sub(self.master.binding_cuts()).min(params.cuts_per_round);
        let cuts = separate(&routes, network.request_count(), room, matches!(self.routes, Routes::Along(_)));
        if cuts.is_empty() {
            return false;
        }
        self.history.before_cuts = Some(self.master.objective());
        self.master.renew_cuts(cuts);
        true
    }

    /// The subproblem as a value, with its best columns. It follows a solve.
    fn subproblem(&mut self, params: &ProofParams) -> Subproblem {
        let dual_box = self.master.centred_box();
        self.master.keep_best_columns(params.most_columns / 2);
        self.with_box(dual_box)
    }

    fn with_box(&self, dual_box: DualBox) -> Subproblem {
        Subproblem {
            decisions: self.decisions.clone(),
            bound: self.bound,
            routes: self.routes.clone(),
            rows: self.master.rows.clone(),
            columns: self.master.columns.clone(),
            dual_box,
            history: self.history,
            learnt: None,
        }
    }

    fn split(&mut self, shared: &Shared, question: Question) -> Progress {
        let whole = self.subproblem(shared.params);
        Progress::Split([false, true].map(|yes| whole.child(shared.network, Decision { question, yes })).into())
    }
}
