//! The linear program of set partitioning over the routes that have been found. It only suggests duals and branchings.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use tdtsp_lp::{Entry, Limits, Program, Standing, Status};
use tdtsp_model::Cost;

use super::cuts::{Call, Cut};
use super::dual_box::DualBox;
use super::duals::Duals;
use super::network::{Network, Role};
use super::set::Set;

/// A column is counted in units of so many routes. It then never reaches its upper bound, which would hide its dual.
const UNIT: f64 = 2.0;

/// A share that is this close to a whole number counts as one.
pub const NEGLIGIBLE: f64 = 1e-6;

/// A route of the linear program.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Column {
    pub vehicle: usize,
    pub requests: Set,
    /// In order. It is empty where only the set is known.
    pub jobs: Vec<usize>,
    /// In the scale of the network.
    pub value: i64,
}

impl Column {
    /// What is taken off its value to give its reduced cost.
    pub fn gain(&self, network: &Network, duals: &Duals) -> i64 {
        let calls = self.calls(network);
        let gained: i64 = calls.iter().filter(|call| call.1).map(|call| duals.requests[call.0]).sum();
        let paid: i64 = duals.cuts.iter().map(|(cut, price)| price * cut.coefficient(&calls) as i64).sum();
        duals.vehicles[self.vehicle] + gained - paid
    }

    pub fn calls(&self, network: &Network) -> Vec<Call> {
        match self.jobs.is_empty() {
            true => super::set::members(self.requests).map(|request| (request, true)).collect(),
            false => {
                self.jobs.iter().map(|&job| (network.requests[job], network.roles[job] != Role::Delivery)).collect()
            }
        }
    }
}

/// What a subproblem asks of its plans' routes together.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rows {
    /// The requests that must be served.
    pub required: Set,
    /// How many routes there may be of each type, and last of all types together.
    pub counts: Vec<RangeInclusive<usize>>,
    pub cuts: Vec<Cut>,
}

/// Its rows are the requests, the counts and the cuts. Each request and each count has two slack columns, for the
/// edges of the box, and the routes come after those.
pub struct Master<'a> {
    network: &'a Network<'a>,
    pub rows: Rows,
    pub columns: Vec<Column>,
    program: Program,
    pub dual_box: DualBox,
}

impl<'a> Master<'a> {
    pub fn new(network: &'a Network<'a>, rows: Rows, columns: Vec<Column>, dual_box: DualBox) -> Self {
        let requests = network.request_count();
        let dearest = columns.iter().map(|column| column.value.abs() / network.scale).max().unwrap_or(0);
        let mut program = Program::new((0.1 / network.scale as f64).max(dearest as f64 * 1e-13));
        (0..requests).for_each(|_| program.add_row(1.0..=1.0, Standing::BASIC, Vec::new()));
        for count in &rows.counts {
            // A bound that no route needs is left wide, so that it takes no dual.
            let least = if *count.start() == 0 { -1.0 } else { *count.start() as f64 };
            program.add_row(least..=*count.end() as f64, Standing::BASIC, Vec::new());
        }
        rows.cuts.iter().for_each(|_| program.add_row(-1.0..=1.0, Standing::BASIC, Vec::new()));
        let slack = |column: usize| (0.0, Standing::LOWER, vec![Entry::new(column / 2, slack_entry(requests, column))]);
        program.add_columns((0..2 * (requests + rows.counts.len())).map(slack));
        let mut master = Self { network, rows, columns: Vec::new(), program, dual_box };
        master.price_slacks();
        master.add_columns(columns);
        master
    }

    pub fn add_columns(&mut self, columns: Vec<Column>) {
        let (network, first_cut) = (self.network, self.first_cut());
        let entries = |column: &Column| {
            let calls = column.calls(network);
            let mut rows: Vec<usize> = calls.iter().filter(|call| call.1).map(|call| call.0).collect();
            rows.sort_unstable();
            rows.extend([network.request_count() + column.vehicle, first_cut - 1]);
            let mut entries: Vec<Entry> =
                rows.chunk_by(|a, b| a == b).map(|same| Entry::new(same[0], UNIT * same.len() as f64)).collect();
            let met = self.rows.cuts.iter().enumerate().filter(|(_, cut)| cut.requests & column.requests != 0);
            let counts = met.map(|(index, cut)| Entry::new(first_cut + index, UNIT * cut.coefficient(&calls) as f64));
            entries.extend(counts.filter(|entry| entry.value > 0.0));
            (UNIT * column.value as f64 / network.scale as f64, Standing::LOWER, entries)
        };
        let all: Vec<_> = columns.iter().map(entries).collect();
        self.program.add_columns(all);
        self.columns.extend(columns);
    }

    pub fn retain_columns(&mut self, mut is_kept: impl FnMut(usize, &Column) -> bool) {
        let marks: Vec<bool> = self.columns.iter().enumerate().map(|(index, column)| is_kept(index, column)).collect();
        self.program.retain_columns(&[vec![true; self.slacks()], marks.clone()].concat());
        let mut marks = marks.into_iter();
        self.columns.retain(|_| marks.next() == Some(true));
    }

    /// Keeps the columns of the basis, and about so many with the lowest reduced costs. It follows a solve.
    pub fn keep_best_columns(&mut self, count: usize) {
        let reduced_costs = self.program.reduced_costs()[self.slacks()..].to_vec();
        let mut sorted = reduced_costs.clone();
        if count < sorted.len() {
            let highest = sorted.select_nth_unstable_by(count, f64::total_cmp).1.max(NEGLIGIBLE);
            self.retain_columns(|index, _| reduced_costs[index] <= highest);
        }
    }

    /// Drops the cuts that do not bind, and adds these. It follows a solve.
    pub fn renew_cuts(&mut self, cuts: Vec<Cut>) {
        let (first, duals) = (self.first_cut(), self.program.duals());
        let is_kept: Vec<bool> =
            duals.iter().enumerate().map(|(row, dual)| row < first || dual.abs() > NEGLIGIBLE).collect();
        self.program.retain_rows(&is_kept);
        let mut marks = is_kept[first..].iter();
        self.rows.cuts.retain(|_| marks.next() == Some(&true));
        let calls: Vec<Vec<Call>> = self.columns.iter().map(|column| column.calls(self.network)).collect();
        for cut in cuts {
            let counts = calls
                .iter()
                .enumerate()
                .map(|(index, calls)| Entry::new(2 * first + index, UNIT * cut.coefficient(calls) as f64));
            self.program.add_row(-1.0..=1.0, Standing::BASIC, counts.filter(|entry| entry.value > 0.0).collect());
            self.rows.cuts.push(cut);
        }
    }

    /// How many cuts have a dual. It follows a solve.
    pub fn binding_cuts(&self) -> usize {
        self.program.duals()[self.first_cut()..].iter().filter(|dual| dual.abs() > NEGLIGIBLE).count()
    }

    /// Returns the work that it took.
    pub fn solve(&mut self) -> u64 {
        let pivots = 200 * (self.slacks() + self.rows.cuts.len());
        if self.program.solve(Limits { objective: f64::INFINITY, pivots }) != Status::Optimal {
            // The slack columns make every program feasible, so rounding has led the method astray.
            *self =
                Self::new(self.network, self.rows.clone(), std::mem::take(&mut self.columns), self.dual_box.clone());
            self.program.solve(Limits { objective: f64::INFINITY, pivots });
        }
        self.program.take_work()
    }

    /// The objective without the columns that are not marked, as far as so many pivots show, and the work that took.
    pub fn probe(
        &mut self,
        is_kept: &[bool],
        count: Option<(usize, RangeInclusive<usize>)>,
        pivots: usize,
    ) -> (f64, u64) {
        let (first, requests) = (self.slacks(), self.network.request_count());
        let closed = is_kept.iter().enumerate().filter(|(_, is_kept)| !**is_kept).map(|(index, _)| first + index);
        let row = count.map(|(count, range)| (requests + count, *range.start() as f64..=*range.end() as f64));
        let objective = self.program.probe_without(closed, row, Limits { objective: f64::INFINITY, pivots });
        (objective, self.program.take_work())
    }

    /// In ticks.
    pub fn objective(&self) -> f64 {
        self.program.objective()
    }

    /// The routes that are driven, each with its share.
    pub fn support(&self) -> Vec<(f64, &Column)> {
        let shares = self.program.values().into_iter().skip(self.slacks()).map(|value| UNIT * value);
        shares.zip(&self.columns).filter(|(share, _)| *share > NEGLIGIBLE).collect()
    }

    /// Whether the box holds some dual back, so that the routes alone are no solution.
    pub fn is_artificial(&self) -> bool {
        !self.held_rows().is_empty()
    }

    /// Centres the box on the duals, and widens it where it holds them back. Returns whether it could. It follows a solve.
    pub fn move_box(&mut self) -> bool {
        let limit = (self.network.dual_limit / self.network.scale) as f64;
        let held: Vec<usize> = self.held_rows().into_iter().filter(|&row| self.dual_box.widths[row] < limit).collect();
        if !held.is_empty() {
            self.dual_box = self.centred_box();
            held.iter().for_each(|&row| self.dual_box.widths[row] *= 2.0);
            self.price_slacks();
        }
        !held.is_empty()
    }

    /// The box, centred on the duals. It follows a solve.
    pub fn centred_box(&self) -> DualBox {
        DualBox { centres: self.program.duals()[..self.first_cut()].into(), widths: self.dual_box.widths.clone() }
    }

    fn held_rows(&self) -> Vec<usize> {
        let (values, requests) = (self.program.values(), self.network.request_count());
        let is_used = |column: usize| (values[column] * slack_entry(requests, column)).abs() > NEGLIGIBLE;
        let is_penalty = |row: usize| {
            self.penalty(row).is_some_and(|it| it.to_f64() <= self.dual_box.centres[row] + self.dual_box.widths[row])
        };
        (0..self.first_cut()).filter(|&row| (is_used(2 * row) && !is_penalty(row)) || is_used(2 * row + 1)).collect()
    }

    /// The price of leaving out the request of a row, if that is allowed.
    fn penalty(&self, row: usize) -> Option<Cost> {
        let instance = self.network.instance;
        let penalty = instance.requests().all().get(row)?.penalty.filter(|_| self.rows.required >> row & 1 == 0)?;
        Some(instance.prices().money * penalty)
    }

    fn price_slacks(&mut self) {
        for row in 0..self.first_cut() {
            let penalty = self.penalty(row).map_or(f64::INFINITY, Cost::to_f64);
            let (centre, width) = (self.dual_box.centres[row].min(penalty), self.dual_box.widths[row]);
            // The box of a count always holds 0, which is the dual of one that does not bind.
            let (high, low) = if row < self.network.request_count() {
                ((centre + width).min(penalty), centre - width)
            } else {
                (centre.max(0.0) + width, centre.min(0.0) - width)
            };
            for (column, edge) in [(2 * row, high), (2 * row + 1, low)] {
                self.program.set_cost(column, edge * slack_entry(self.network.request_count(), column));
            }
        }
    }

    /// Its duals, rounded and held within what makes the bound valid.
    pub fn duals(&self, most_cuts: usize) -> Duals {
        let (network, limit) = (self.network, self.network.dual_limit);
        let all: Vec<i64> = self
            .program
            .duals()
            .iter()
            .map(|dual| ((dual * network.scale as f64).round() as i64).clamp(-limit, limit))
            .collect();
        let (of_requests, rest) = all.split_at(network.request_count());
        let (of_counts, of_cuts) = rest.split_at(self.rows.counts.len());
        let capped = |(index, &dual): (usize, &i64)| {
            self.penalty(index).map_or(dual, |penalty| dual.min(penalty.ticks().saturating_mul(network.scale)))
        };
        let requests: Vec<i64> = of_requests.iter().enumerate().map(capped).collect();
        let mut room = limit;
        let priced = |(&cut, &dual): (&Cut, &i64)| {
            let price = (-dual).clamp(0, room);
            room -= price;
            (price > 0).then_some((cut, price))
        };
        let cuts: Vec<(Cut, i64)> = self.rows.cuts.iter().zip(of_cuts).filter_map(priced).take(most_cuts).collect();
        let least = |(&dual, count): (&i64, &RangeInclusive<usize>)| {
            i128::from(dual) * *if dual > 0 { count.start() } else { count.end() } as i128
        };
        let constant = of_counts.iter().zip(&self.rows.counts).map(least).sum::<i128>()
            + requests.iter().map(|&dual| i128::from(dual)).sum::<i128>()
            - cuts.iter().map(|&(_, price)| i128::from(price)).sum::<i128>();
        let (of_all, of_types) = of_counts.split_last().expect("the last count is of all types");
        Duals { requests, vehicles: of_types.iter().map(|dual| dual + of_all).collect(), cuts, constant }
    }

    fn slacks(&self) -> usize {
        2 * self.first_cut()
    }

    fn first_cut(&self) -> usize {
        self.network.request_count() + self.rows.counts.len()
    }
}

/// The coefficient of a slack column in its row. It is large enough that the column never reaches its upper bound.
fn slack_entry(requests: usize, column: usize) -> f64 {
    let size = if column / 2 < requests && column.is_multiple_of(2) { UNIT } else { UNIT * (requests + 1) as f64 };
    if column.is_multiple_of(2) { size } else { -size }
}
