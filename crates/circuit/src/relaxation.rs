//! The linear program of one subproblem: a column for each edge of a small core, and a row for each degree and cut.

use std::ops::RangeInclusive;
use std::sync::Arc;

use tdtsp_lp::{Entry, Limits, Place, Program, Standing, Status};

use crate::certificate::{Certificate, Costs, Multipliers};
use crate::circuit::Edge;
use crate::cut::{Cut, Family};
use crate::incidence::Incidence;
use crate::subproblem::Snapshot;

/// The pivots between two looks at the clock.
const PIVOTS_PER_CHECK: usize = 32;

/// A solve that takes this many pivots for each row and column is going round in circles.
const MOST_PIVOTS_PER_VARIABLE: usize = 50;

/// The edges that are priced between two looks at the clock.
const EDGES_PER_CHECK: usize = 4096;

/// A smaller value is taken for 0.
pub const ZERO: f64 = 1e-6;

/// Why the search cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setback {
    /// The caller said so.
    Stopped,
    /// The open subproblems would pass the memory limit.
    Memory,
    /// Floating point is too coarse for these costs.
    Imprecise,
}

/// Says whether to stop.
pub type MustStop<'a> = &'a (dyn Fn() -> bool + Sync);

pub struct Relaxation<'a> {
    costs: Costs<'a>,
    must_stop: MustStop<'a>,
    program: Program,
    core: Vec<Edge>,
    spare: Vec<Edge>,
    cuts: Vec<Arc<Cut>>,
    /// Per cut, the rounds in a row in which it was slack.
    slack_rounds: Vec<u8>,
    work: u64,
}

impl<'a> Relaxation<'a> {
    pub fn new(costs: Costs<'a>, snapshot: &Snapshot, must_stop: MustStop<'a>) -> Self {
        let (mut program, degree) = (Program::new(costs.tolerance()), costs.circuit.degree() as f64);
        snapshot.degrees.iter().for_each(|&standing| program.add_row(degree..=degree, standing, Vec::new()));
        let (core, spare, cuts, slack_rounds) = (Vec::new(), snapshot.spare.clone(), Vec::new(), Vec::new());
        let mut relaxation = Self { costs, must_stop, program, core, spare, cuts, slack_rounds, work: 0 };
        relaxation.add_columns(&snapshot.core);
        relaxation.add_rows(&snapshot.cuts, true);
        relaxation.slack_rounds.clone_from(&snapshot.slack_rounds);
        relaxation
    }

    pub fn snapshot(&self) -> Snapshot {
        let standing = |row: usize| self.program.row_standing(row);
        let first_cut = self.costs.circuit.degree_rows();
        Snapshot {
            core: (0..).zip(&self.core).map(|(column, &edge)| (edge, self.program.column_standing(column))).collect(),
            spare: self.spare.clone(),
            slack_rounds: self.slack_rounds.clone(),
            degrees: (0..first_cut).map(standing).collect(),
            cuts: self.cuts.iter().cloned().zip((first_cut..).map(standing)).collect(),
        }
    }

    fn add_columns(&mut self, edges: &[(Edge, Standing)]) {
        let (costs, circuit) = (self.costs, self.costs.circuit);
        let incidence = Incidence::new(circuit, self.cuts.iter().map(|cut| &**cut));
        let column = |&(edge, standing): &(Edge, Standing)| {
            let mut entries = circuit.degree_rows_of(edge).map(|row| Entry::new(row, 1.0)).to_vec();
            incidence.for_each_term(edge, |term| {
                let (cut, sign) = incidence.terms()[term];
                entries.push(Entry::new(circuit.degree_rows() + cut as usize, sign.into()));
            });
            entries.sort_by_key(|entry| entry.index);
            (costs.of(edge), standing, merged(entries))
        };
        self.program.add_columns(edges.iter().map(column));
        self.core.extend(edges.iter().map(|&(edge, _)| edge));
        self.work += incidence.work + edges.len() as u64 * (40 + incidence.work_per_edge());
    }

    /// Rows that are not `enforced` are there to be [probed](Self::probe).
    fn add_rows(&mut self, cuts: &[(Arc<Cut>, Standing)], enforced: bool) {
        let incidence = Incidence::new(self.costs.circuit, cuts.iter().map(|(cut, _)| &**cut));
        let mut rows = vec![Vec::new(); cuts.len()];
        for (column, &edge) in self.core.iter().enumerate() {
            incidence.for_each_term(edge, |term| {
                let (cut, sign) = incidence.terms()[term];
                rows[cut as usize].push(Entry::new(column, sign.into()));
            });
        }
        for ((cut, standing), entries) in cuts.iter().zip(rows) {
            self.work += 5 * entries.len() as u64;
            let range = self.range_of(cut);
            let least = if enforced { *range.start() } else { -range.end() };
            self.program.add_row(least..=*range.end(), *standing, merged(entries));
            self.cuts.push(cut.clone());
            self.slack_rounds.push(0);
        }
        self.work += incidence.work + self.core.len() as u64 * incidence.work_per_edge();
    }

    /// From the cut's right side to more than the degrees allow its left side to be.
    fn range_of(&self, cut: &Cut) -> RangeInclusive<f64> {
        let most = 2 * cut.terms().iter().map(|term| term.tails.len().min(term.heads.len())).sum::<usize>() + 1;
        cut.least() as f64..=most.max(cut.least().unsigned_abs() as usize) as f64
    }

    pub fn add_cuts(&mut self, cuts: impl IntoIterator<Item = Arc<Cut>>) {
        self.add_rows(&cuts.into_iter().map(|cut| (cut, Standing::BASIC)).collect::<Vec<_>>(), true);
    }

    /// Drops the cuts that have now been slack for more than `most_rounds`.
    pub fn drop_slack_cuts(&mut self, most_rounds: u8) {
        let mut is_kept = vec![true; self.costs.circuit.degree_rows()];
        for (cut, rounds) in self.cuts.iter().zip(&mut self.slack_rounds) {
            let is_slack = self.program.row_standing(is_kept.len()).place == Place::Basic;
            *rounds = if is_slack && cut.family != Family::Decision { rounds.saturating_add(1) } else { 0 };
            is_kept.push(*rounds <= most_rounds);
        }
        self.program.retain_rows(&is_kept);
        retain(&mut self.cuts, &is_kept[self.costs.circuit.degree_rows()..]);
        self.slack_rounds.retain(|&rounds| rounds <= most_rounds);
    }

    /// Solves the program, unless its objective passes `limit`.
    pub fn solve(&mut self, limit: f64) -> Result<Status, Setback> {
        let variables = self.core.len() + self.cuts.len() + self.costs.circuit.degree_rows();
        for _ in 0..MOST_PIVOTS_PER_VARIABLE * variables / PIVOTS_PER_CHECK {
            self.check()?;
            match self.program.solve(Limits { objective: limit, pivots: PIVOTS_PER_CHECK }) {
                Status::Unfinished => {}
                status => return Ok(status),
            }
        }
        Err(Setback::Imprecise)
    }

    pub fn check(&self) -> Result<(), Setback> {
        if (self.must_stop)() { Err(Setback::Stopped) } else { Ok(()) }
    }

    /// Prices the core and then the spare edges, after a solve that ended with `status`.
    pub fn certify(&mut self, status: Status) -> Result<Certificate<'a>, Setback> {
        let (multipliers, kind) = match status {
            Status::Infeasible => (self.program.ray(), Multipliers::Ray),
            _ => (self.program.duals(), Multipliers::Duals),
        };
        let mut certificate = Certificate::new(self.costs, &self.cuts, &multipliers, kind);
        for edges in self.core.chunks(EDGES_PER_CHECK).chain(self.spare.chunks(EDGES_PER_CHECK)) {
            self.check()?;
            certificate.price(edges);
        }
        self.work += certificate.work();
        Ok(certificate)
    }

    /// Drops the edges that `certificate` eliminates, and moves the `entering` ones, by their indices in it, to the core.
    pub fn sift(&mut self, certificate: &Certificate, longest: i64, entering: &[usize]) {
        let columns = self.core.len();
        let mut is_kept: Vec<bool> =
            (0..columns + self.spare.len()).map(|index| !certificate.eliminates(index, longest)).collect();
        let entering = entering.iter().filter(|&&index| std::mem::take(&mut is_kept[index]));
        let entering: Vec<_> = entering.map(|&index| (self.spare[index - columns], Standing::LOWER)).collect();
        retain(&mut self.spare, &is_kept[columns..]);
        if is_kept[..columns].contains(&false) {
            retain(&mut self.core, &is_kept);
            self.program.retain_columns(&is_kept[..columns]);
        }
        if !entering.is_empty() {
            self.add_columns(&entering);
        }
    }

    /// Makes spare edges of the columns with the greatest reduced costs, until about `most` are left. The program must
    /// have been solved since it was last changed.
    pub fn shrink_core(&mut self, most: usize) {
        let mut sorted = self.program.reduced_costs().to_vec();
        if sorted.len() <= most {
            return;
        }
        let dearest = sorted.select_nth_unstable_by(most, f64::total_cmp).1.max(ZERO);
        let is_idle = |column: usize| self.program.column_standing(column).place == Place::Lower;
        let costs = self.program.reduced_costs().iter().enumerate();
        let is_kept: Vec<bool> = costs.map(|(column, &cost)| cost < dearest || !is_idle(column)).collect();
        self.spare.extend(self.core.iter().zip(&is_kept).filter(|&(_, &is_kept)| !is_kept).map(|(&edge, _)| edge));
        retain(&mut self.core, &is_kept);
        self.program.retain_columns(&is_kept);
    }

    /// The objective that a few pivots reach with each of the `decisions` alone, two at a time, until `is_enough`.
    pub fn probe(
        mut self,
        decisions: &[Arc<Cut>],
        limits: Limits,
        mut is_enough: impl FnMut([f64; 2]) -> bool,
    ) -> Result<u64, Setback> {
        let first = self.costs.circuit.degree_rows() + self.cuts.len();
        self.add_rows(&decisions.iter().map(|cut| (cut.clone(), Standing::BASIC)).collect::<Vec<_>>(), false);
        for pair in (0..decisions.len()).step_by(2) {
            self.check()?;
            let reached = [pair, pair + 1].map(|index| {
                let range = self.range_of(&decisions[index]);
                self.program.probe(first + index, range, limits)
            });
            if is_enough(reached) {
                break;
            }
        }
        Ok(self.take_work())
    }

    pub fn objective(&self) -> f64 {
        self.program.objective()
    }

    /// The edges of the solution, with their values.
    pub fn point(&self) -> Vec<(Edge, f64)> {
        self.core.iter().copied().zip(self.program.values()).filter(|&(_, value)| value > ZERO).collect()
    }

    /// In the order in which they are priced.
    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        self.core.iter().chain(&self.spare).copied()
    }

    pub fn cuts(&self) -> &[Arc<Cut>] {
        &self.cuts
    }

    pub fn columns(&self) -> usize {
        self.core.len()
    }

    /// The work since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + self.program.take_work()
    }
}

/// Adds up neighbouring entries with the same index, and drops zeros.
fn merged(mut entries: Vec<Entry>) -> Vec<Entry> {
    entries.dedup_by(|next, kept| {
        let is_same = next.index == kept.index;
        kept.value += if is_same { next.value } else { 0.0 };
        is_same
    });
    entries.retain(|entry| entry.value != 0.0);
    entries
}

fn retain<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut marks = is_kept.iter();
    items.retain(|_| marks.next() == Some(&true));
}
