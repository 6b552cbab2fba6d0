//! Finding the routes of least reduced cost, by labelling from both ends to a time in the middle (Righini and Salani,
//! 2006).

use std::collections::BinaryHeap;

use serde::{Deserialize, Serialize};

use super::allowance::{Allowance, Pause};
use super::direction::{BACKWARDS, FORWARDS};
use super::duals::Duals;
use super::extension::Extension;
use super::graph::{Graph, NgSets};
use super::labelling::{Arrival, Before, Completions, Interruption, Label, Labelling, Rigour, Visitor};
use super::network::Network;
use super::params::ProofParams;

/// A route and its reduced cost.
#[derive(Clone, Debug)]
pub struct PricedRoute {
    pub vehicle: usize,
    pub jobs: Vec<usize>,
    pub reduced_cost: i64,
}

/// What the pricings of a proof have learnt. It holds for every subproblem.
pub struct Pricer<'a> {
    pub network: &'a Network<'a>,
    params: &'a ProofParams,
    pub ng_sets: NgSets,
    /// By type of vehicle: whether an exact pricing must keep track of loads. Until a route overloads, none does.
    has_loads: Vec<bool>,
    /// By lane: the time at which the two directions meet.
    pub middles: Vec<i64>,
}

/// What a pricer hands on to that of another run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Learnt {
    ng_sets: NgSets,
    has_loads: Vec<bool>,
    middles: Vec<i64>,
    /// The most work that a step has been allowed in vain.
    pub overrun: u64,
}

impl Learnt {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.ng_sets.0[..]) + self.has_loads.len() + size_of_val(&self.middles[..])
    }
}

impl<'a> Pricer<'a> {
    pub fn new(network: &'a Network<'a>, graph: &Graph, params: &'a ProofParams) -> Self {
        let ng_sets = NgSets::nearest(network, graph, params.ng_sizes.0);
        let last = network.jobs.iter().map(|&job| network.visits[job][FORWARDS].last_entry()).max().unwrap_or(0);
        let middle = |lane: &super::network::Lane| {
            lane.starts.first.ticks().midpoint(lane.ready_by[lane.breaks.len()].min(last))
        };
        Self {
            network,
            params,
            ng_sets,
            has_loads: vec![false; network.loadings.len()],
            middles: network.lanes.iter().map(middle).collect(),
        }
    }

    pub fn learnt(&self, overrun: u64) -> Learnt {
        Learnt {
            ng_sets: self.ng_sets.clone(),
            has_loads: self.has_loads.clone(),
            middles: self.middles.clone(),
            overrun,
        }
    }

    pub fn learn(&mut self, learnt: Learnt) {
        self.ng_sets.0.iter_mut().zip(learnt.ng_sets.0).for_each(|(own, other)| *own |= other);
        self.has_loads.iter_mut().zip(learnt.has_loads).for_each(|(own, other)| *own |= other);
        self.middles = learnt.middles;
    }

    /// Some routes whose reduced cost is negative, and by type the least reduced cost, or 0. That is a bound only if
    /// the pricing is exact.
    pub fn price(
        &mut self,
        graph: &Graph,
        duals: &Duals,
        rigour: Rigour,
        allowance: &mut Allowance,
    ) -> Result<(Vec<PricedRoute>, Vec<i64>), Pause> {
        let (mut routes, mut least) = (Vec::new(), vec![0; self.has_loads.len()]);
        for (index, lane) in self.network.lanes.iter().enumerate() {
            let loading = &self.network.loadings[lane.vehicle];
            let found = loop {
                let has_loads = rigour != Rigour::Exact || self.has_loads[lane.vehicle];
                let extension = Extension::new(self.network, lane, graph, duals, has_loads);
                let found = self.without_cycles(|this| this.price_lane(&extension, index, rigour, allowance))?;
                if has_loads || found.first().is_none_or(|best| loading.fits(&best.jobs)) {
                    break found;
                }
                self.has_loads[lane.vehicle] = true;
            };
            least[lane.vehicle] = least[lane.vehicle].min(found.first().map_or(0, |best| best.reduced_cost));
            let is_relaxed = rigour == Rigour::Exact && !self.has_loads[lane.vehicle];
            routes.extend(found.into_iter().filter(|route| !is_relaxed || loading.fits(&route.jobs)));
        }
        Ok((routes, least))
    }

    /// The labels of each lane, as exact pricings meet them.
    pub fn extensions<'b>(&self, graph: &'b Graph, duals: &'b Duals) -> Vec<Extension<'b>>
    where
        'a: 'b,
    {
        self.network
            .lanes
            .iter()
            .map(|lane| Extension::new(self.network, lane, graph, duals, self.has_loads[lane.vehicle]))
            .collect()
    }

    /// Tries again for as long as a labelling runs in circles, each time with those forbidden.
    pub fn without_cycles<T>(
        &mut self,
        mut attempt: impl FnMut(&mut Self) -> Result<T, Interruption>,
    ) -> Result<T, Pause> {
        loop {
            match attempt(self) {
                Ok(found) => return Ok(found),
                Err(Interruption::Pause(pause)) => return Err(pause),
                Err(Interruption::Cycles(jobs)) => {
                    if !self.ng_sets.forbid_cycles(self.network, &jobs, usize::MAX) {
                        return Err(Pause::Memory);
                    }
                }
            }
        }
    }

    /// The best first.
    fn price_lane(
        &mut self,
        extension: &Extension,
        lane: usize,
        rigour: Rigour,
        allowance: &mut Allowance,
    ) -> Result<Vec<PricedRoute>, Interruption> {
        let (middle, setting) = (self.middles[lane], (extension, &self.ng_sets));
        let ends = Labelling::run(setting, BACKWARDS, rigour, &mut Before(-middle), allowance)?.into_completions();
        let mut joins = Joins {
            extension,
            ends: &ends,
            middle,
            most: self.params.columns_per_pricing,
            best: BinaryHeap::new(),
            steps: 0,
        };
        let beginnings = Labelling::run(setting, FORWARDS, rigour, &mut joins, allowance)?;
        let route = |(reduced_cost, beginning, end): (i64, u32, u32)| {
            let jobs = [beginnings.jobs_of(beginning), ends.0.jobs_of(end)].concat();
            PricedRoute { vehicle: extension.lane.vehicle, jobs, reduced_cost }
        };
        let routes = joins.best.into_sorted_vec().into_iter().map(route).collect();
        // The side that had more labels gives up some of its time.
        let (forwards, backwards) = (beginnings.labels.len() as f64, ends.0.labels.len() as f64);
        let times = |labels: &[Label], sign: i64| {
            labels.iter().skip(1).map(|label| (sign * label.front.first.0) as f64).sum::<f64>()
                / labels.len().max(1) as f64
        };
        let toward = if forwards > backwards { times(&beginnings.labels, 1) } else { times(&ends.0.labels, -1) };
        let share = 0.5 * (forwards - backwards).abs() / (forwards + backwards).max(1.0);
        self.middles[lane] += (share * (toward - middle as f64)) as i64;
        Ok(routes)
    }
}

/// Keeps the best routes of a forward labelling, which ends them or joins them to an end past the middle.
///
/// A true route's label passes the middle first at some job. All its later visits begin after the middle, so the
/// backward labelling has extended their labels, and has one at that job.
struct Joins<'a> {
    extension: &'a Extension<'a>,
    ends: &'a Completions<'a>,
    middle: i64,
    most: usize,
    /// The reduced cost, and the labels of the beginning and the end.
    best: BinaryHeap<(i64, u32, u32)>,
    steps: u64,
}

impl Joins<'_> {
    fn ceiling(&self) -> i64 {
        self.best.peek().filter(|_| self.best.len() == self.most).map_or(0, |worst| worst.0)
    }

    fn add(&mut self, route: (i64, u32, u32)) {
        self.best.push(route);
        if self.best.len() > self.most {
            self.best.pop();
        }
    }
}

impl Visitor for Joins<'_> {
    #[inline(always)]
    fn keeps(&mut self, Arrival { from, stop, front, breaks_taken }: Arrival, time: i64) -> bool {
        if time > self.middle
            && let Some((value, end)) =
                self.ends.best((&from.0.state, front, breaks_taken), stop, self.ceiling(), false, &mut self.steps)
        {
            self.add((value, from.1, end));
        }
        time <= self.middle
    }

    fn extends(&mut self, label: &Label, index: u32) -> bool {
        let value = self.extension.finish(label.stop.into(), &label.state, label.front, label.breaks_taken.into());
        if let Some(value) = value.filter(|&value| value < self.ceiling()) {
            self.add((value, index, u32::MAX));
        }
        true
    }

    fn take_steps(&mut self) -> u64 {
        std::mem::take(&mut self.steps)
    }
}
