//! The linear program of set partitioning over the routes that have been found. It only suggests duals and branchings.

use std::ops::RangeInclusive;

use tdtsp_lp::{Entry, Limits, Program, Standing, Status};

use super::cuts::{Call, Cut};
use super::duals::Duals;
use super::network::{Network, Role, Set};

/// A column is counted in units of so many routes. It then never reaches its upper bound, which would hide its dual.
const UNIT: f64 = 2.0;

/// A share that is this close to a whole number counts as one.
pub const NEGLIGIBLE: f64 = 1e-6;

/// A route of the linear program.
#[derive(Clone, Debug)]
pub struct Column {
    pub vehicle: usize,
    pub requests: Set,
    /// In order. It is empty where only the set is known.
    pub jobs: Vec<usize>,
    /// In the scale of the network.
    pub value: i64,
}

impl Column {
    pub fn calls(&self, network: &Network) -> Vec<Call> {
        match self.jobs.is_empty() {
            true => super::network::members(self.requests).map(|request| (request, true)).collect(),
            false => {
                self.jobs.iter().map(|&job| (network.requests[job], network.roles[job] != Role::Delivery)).collect()
            }
        }
    }
}

/// What a subproblem asks of its plans' routes together.
#[derive(Clone, Debug)]
pub struct Rows {
    /// The requests that must be served.
    pub required: Set,
    /// How many routes there may be of each type, and last of all types together.
    pub counts: Vec<RangeInclusive<usize>>,
    pub cuts: Vec<Cut>,
}

/// Its rows are the requests, the counts and the cuts. Each request and each count has a slack column, and the routes
/// come after those.
pub struct Master<'a> {
    network: &'a Network<'a>,
    pub rows: Rows,
    pub columns: Vec<Column>,
    program: Program,
    /// What a slack column costs that no plan may use, in ticks.
    pub big_m: f64,
}

impl<'a> Master<'a> {
    pub fn new(network: &'a Network<'a>, rows: Rows, columns: Vec<Column>, big_m: f64) -> Self {
        let (instance, requests) = (network.instance, network.request_count());
        let mut program = Program::new((0.1 / network.scale as f64).max(big_m * 1e-13));
        (0..requests).for_each(|_| program.add_row(1.0..=1.0, Standing::BASIC, Vec::new()));
        for count in &rows.counts {
            // A bound that no route needs is left wide, so that it takes no dual.
            let least = if *count.start() == 0 { -1.0 } else { *count.start() as f64 };
            program.add_row(least..=*count.end() as f64, Standing::BASIC, Vec::new());
        }
        rows.cuts.iter().for_each(|_| program.add_row(-1.0..=1.0, Standing::BASIC, Vec::new()));
        let slack = |row: usize| {
            let penalty = instance
                .requests()
                .all()
                .get(row)
                .and_then(|request| request.penalty)
                .filter(|_| rows.required >> row & 1 == 0);
            let units = UNIT * row.checked_sub(requests).map_or(1.0, |count| 1.0 + *rows.counts[count].start() as f64);
            let cost = penalty.map_or(big_m, |penalty| (instance.prices().money * penalty).to_f64());
            (units * cost, Standing::LOWER, vec![Entry::new(row, units)])
        };
        program.add_columns((0..requests + rows.counts.len()).map(slack));
        let mut master = Self { network, rows, columns: Vec::new(), program, big_m };
        master.add_columns(columns);
        master
    }

    pub fn add_columns(&mut self, columns: Vec<Column>) {
        let (network, first_cut) = (self.network, self.slacks());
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
        let (first, duals) = (self.slacks(), self.program.duals());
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
                .map(|(index, calls)| Entry::new(first + index, UNIT * cut.coefficient(calls) as f64));
            self.program.add_row(-1.0..=1.0, Standing::BASIC, counts.filter(|entry| entry.value > 0.0).collect());
            self.rows.cuts.push(cut);
        }
    }

    /// How many cuts have a dual. It follows a solve.
    pub fn binding_cuts(&self) -> usize {
        self.program.duals()[self.slacks()..].iter().filter(|dual| dual.abs() > NEGLIGIBLE).count()
    }

    /// Returns the work that it took.
    pub fn solve(&mut self) -> u64 {
        let pivots = 200 * (self.slacks() + self.rows.cuts.len());
        if self.program.solve(Limits { objective: f64::INFINITY, pivots }) != Status::Optimal {
            // The slack columns make every program feasible, so rounding has led the method astray.
            *self = Self::new(self.network, self.rows.clone(), std::mem::take(&mut self.columns), self.big_m);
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

    /// Whether it uses a slack column that no plan may.
    pub fn is_artificial(&self) -> bool {
        let is_forbidden = |row: usize| row >= self.network.request_count() || self.rows.required >> row & 1 != 0;
        self.program.values()[..self.slacks()]
            .iter()
            .enumerate()
            .any(|(row, &value)| value > NEGLIGIBLE && is_forbidden(row))
    }

    /// Its duals, rounded and held within what makes the bound valid.
    pub fn duals(&self, most_cuts: usize) -> Duals {
        let (network, instance, limit) = (self.network, self.network.instance, self.network.dual_limit);
        let all: Vec<i64> = self
            .program
            .duals()
            .iter()
            .map(|dual| ((dual * network.scale as f64).round() as i64).clamp(-limit, limit))
            .collect();
        let (of_requests, rest) = all.split_at(network.request_count());
        let (of_counts, of_cuts) = rest.split_at(self.rows.counts.len());
        let capped = |(index, &dual): (usize, &i64)| {
            let penalty = instance.requests().all()[index].penalty.filter(|_| self.rows.required >> index & 1 == 0);
            penalty.map_or(dual, |penalty| {
                dual.min((instance.prices().money * penalty).ticks().saturating_mul(network.scale))
            })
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
        self.network.request_count() + self.rows.counts.len()
    }
}
