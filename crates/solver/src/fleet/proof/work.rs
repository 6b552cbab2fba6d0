//! The work on one subproblem, step by step: its linear program is solved, priced and cut, until it is closed or split.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};
use tdtsp_model::{Cost, Plan, Route};

use super::allowance::{Allowance, Pause};
use super::branching;
use super::cuts::separate;
use super::duals::Duals;
use super::enumeration::Listing;
use super::graph::Graph;
use super::labelling::Rigour;
use super::master::{Column, Master, NEGLIGIBLE};
use super::network::{Network, Set, members};
use super::params::ProofParams;
use super::pricing::{PricedRoute, Pricer};
use super::reduction::{Effort, Reduction, reduce};
use super::subproblem::{Decision, History, Listed, Question, Routes, Subproblem};
use crate::Halt;
use crate::fleet::best_routes::{BestRoute, BestRoutes};
use crate::fleet::evaluation::quick_plan;
use crate::fleet::run::FleetRun;
use crate::fleet::search::env;

/// What is counted for a run of the engine for one vehicle, for each request.
const WORK_PER_EXACT_REQUEST: u64 = 200_000;

/// What the work on all subproblems shares.
pub struct Shared<'a> {
    pub run: &'a FleetRun<'a>,
    pub network: &'a Network<'a>,
    pub params: &'a ProofParams,
    pub pricer: Pricer<'a>,
    pub best_routes: BestRoutes<'a>,
    /// The true value of the best route of a type for a set, where that has been proved. It is `Cost::MAX` without one.
    pub exact: FxHashMap<(usize, Set), Cost>,
    /// How long the engine for one vehicle may take for one set.
    pub patience: Duration,
    /// While routes of the search are recombined, their plans. They then stand in for the best routes.
    pub recombined: Option<FxHashMap<(usize, Set), (Cost, Plan)>>,
}

impl<'a> Shared<'a> {
    pub fn new(run: &'a FleetRun<'a>, network: &'a Network<'a>, params: &'a ProofParams) -> Self {
        let (pricer, best_routes) = (Pricer::new(network, &Graph::full(network), params), BestRoutes::new(run));
        Self {
            run,
            network,
            params,
            pricer,
            best_routes,
            exact: FxHashMap::default(),
            patience: Duration::MAX,
            recombined: None,
        }
    }

    /// Only plans below this are wanted.
    pub fn cutoff(&self) -> Cost {
        self.run.value().unwrap_or(self.network.dearest + Cost::TICK)
    }

    /// What has been proved of a set.
    fn exact(&self, vehicle: usize, requests: Set) -> Option<Cost> {
        self.exact.get(&(vehicle, requests)).copied()
    }

    fn best_route(&mut self, vehicle: usize, requests: Set, allowance: &mut Allowance) -> Result<BestRoute, Pause> {
        if let Some(plans) = &self.recombined {
            return Ok(plans.get(&(vehicle, requests)).cloned());
        }
        if !self.exact.contains_key(&(vehicle, requests)) {
            allowance.spent += WORK_PER_EXACT_REQUEST * u64::from(requests.count_ones());
        }
        let best = self.best_routes.find(vehicle, members(requests).collect(), self.patience).map_err(
            |(halt, _)| match self.run.check() {
                Err(halt) => Pause::Halt(halt),
                Ok(()) if halt == Halt::Time => Pause::Work,
                Ok(()) => Pause::Memory,
            },
        )?;
        self.exact.insert((vehicle, requests), best.as_ref().map_or(Cost::MAX, |best| best.0));
        Ok(best)
    }
}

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

/// How a step has left a subproblem.
pub enum Progress {
    Open,
    /// It has no plan below the cutoff.
    Closed,
    /// Each of its plans below the cutoff is in one of these.
    Split(Vec<Subproblem>),
}

pub struct Work<'a> {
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
        Subproblem { bound, routes, rows, columns, dual_box, history }: Subproblem,
    ) -> Self {
        let master = Master::new(shared.network, rows, columns, dual_box);
        Self { bound, routes, master, history, rigour: 0, most_columns: shared.params.most_columns }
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
        if self.bound >= shared.cutoff() { Ok(Progress::Closed) } else { progress }
    }

    fn step_along(
        &mut self,
        shared: &mut Shared<'a>,
        graph: Graph,
        allowance: &mut Allowance,
    ) -> Result<Progress, Pause> {
        let (network, params) = (shared.network, shared.params);
        let duals = self.master.duals(Set::BITS as usize);
        let rigour = [Rigour::Quick(params.quick_legs), Rigour::Loose, Rigour::Exact][self.rigour];
        let (routes, least) = shared.pricer.price(&graph, &duals, rigour, allowance)?;
        let gap = (rigour == Rigour::Exact).then(|| self.raise_bound(shared, &duals, &least));
        let column = |route: PricedRoute| {
            let mut column =
                Column { vehicle: route.vehicle, requests: network.set_of(&route.jobs), jobs: route.jobs, value: 0 };
            let calls = column.calls(network);
            let gained: i64 = calls.iter().filter(|call| call.1).map(|call| duals.requests[call.0]).sum();
            let paid: i64 = duals.cuts.iter().map(|(cut, price)| price * cut.coefficient(&calls) as i64).sum();
            column.value = route.reduced_cost + duals.vehicles[route.vehicle] + gained - paid;
            column
        };
        // Rounding alone can make a route a few ticks cheaper each time that it is found.
        let noise = network.scale / 4 + network.time_price;
        let (wanted, is_held) =
            (routes.iter().filter(|route| route.reduced_cost < -noise).count(), self.master.is_artificial());
        if wanted <= params.columns_per_pricing / 10 && is_held && self.master.move_box() {
            self.master.add_columns(routes.into_iter().map(column).collect());
            return Ok(Progress::Open);
        }
        let routes = varied(network, routes, params.columns_per_request);
        let found = self
            .add_columns(routes.into_iter().filter(|route| route.reduced_cost < -noise).map(column).collect(), noise);
        if env("V", 0.0) > 1.0 {
            eprintln!(
                "  {rigour:?} lp {:.0} bound {} found {found} cols {} spent {}",
                self.master.objective(),
                self.bound,
                self.master.columns.len(),
                allowance.spent / 1000000
            );
        } // TUNE
        let is_scarce = found == 0 || wanted <= params.columns_per_pricing / 10;
        self.rigour = match self.rigour {
            2 if found > 0 && wanted > params.columns_per_pricing / 2 => 1,
            rigour => (rigour + usize::from(is_scarce)).min(2),
        };
        let Some(gap) = gap.filter(|_| found == 0 && self.bound < shared.cutoff()) else {
            return Ok(Progress::Open);
        };
        if env("V", 0.0) > 0.0 {
            eprintln!(
                "along lp {:.0} bound {} ub {} legs {} cuts {} spent {}",
                self.master.objective(),
                self.bound,
                shared.cutoff(),
                graph.leg_count(),
                self.master.rows.cuts.len(),
                self.history.spent / 1000000
            );
        } // TUNE
        if self.master.move_box() || self.offer_if_whole(shared) {
            return Ok(Progress::Open);
        }
        let is_gaining = self.is_gaining(shared);
        if let Some(parts) = self.reduce(shared, &graph, (&duals, gap), false, allowance)? {
            return Ok(Progress::Split(parts));
        }
        // The reduction may have dropped columns.
        allowance.spent += self.master.solve();
        if is_gaining && self.tighten(shared, params.most_priced_cuts) {
            self.rigour = 1;
            return Ok(Progress::Open);
        }
        match branching::choose(network, &mut self.master, &self.routes, params.trials) {
            Some((question, work)) => {
                allowance.spent += work;
                Ok(self.split(shared, question))
            }
            None => Ok(Progress::Split(
                self.reduce(shared, &graph, (&duals, gap), true, allowance)?.expect("it lists or fails"),
            )),
        }
    }

    fn step_listed(
        &mut self,
        shared: &mut Shared<'a>,
        all: &[Listed],
        allowance: &mut Allowance,
    ) -> Result<Progress, Pause> {
        let (network, params) = (shared.network, shared.params);
        let duals = self.master.duals(usize::MAX);
        allowance.spent += all.len() as u64 * (30 + 2 * duals.cuts.len() as u64);
        let priced = |route: &Listed| {
            let least = shared.exact(route.vehicle, route.requests).map_or(route.least, |exact| exact.max(route.least));
            (least != Cost::MAX).then(|| {
                (least.ticks() * network.scale - duals.gain(route.vehicle, route.requests), Listed { least, ..*route })
            })
        };
        let mut priced: Vec<(i64, Listed)> = all.iter().filter_map(priced).collect();
        let mut least = vec![0; network.loadings.len()];
        priced.iter().for_each(|(reduced_cost, route)| least[route.vehicle] = least[route.vehicle].min(*reduced_cost));
        let ceiling = self.raise_bound(shared, &duals, &least).ceiling;
        priced.retain(|route| route.0 < ceiling);
        let listed: Arc<Vec<Listed>> = Arc::new(priced.iter().map(|route| route.1).collect());
        self.routes = Routes::Listed(listed.clone());

        priced.retain(|route| route.0 < 0);
        priced.sort_by_key(|route| route.0);
        let column = |(_, route): &(i64, Listed)| route.column(network);
        if self.add_columns(priced.iter().take(3 * params.columns_per_pricing).map(column).collect(), i64::MAX) > 0
            || self.bound >= shared.cutoff()
        {
            return Ok(Progress::Open);
        }
        if env("V", 0.0) > 0.0 {
            eprintln!(
                "listed lp {:.0} bound {} ub {} sets {} cuts {} spent {}",
                self.master.objective(),
                self.bound,
                shared.cutoff(),
                listed.len(),
                self.master.rows.cuts.len(),
                self.history.spent / 1000000
            );
        } // TUNE
        let kept: FxHashSet<(usize, Set)> = listed.iter().map(|route| (route.vehicle, route.requests)).collect();
        self.master.retain_columns(|_, column| kept.contains(&(column.vehicle, column.requests)));
        allowance.spent += self.master.solve();
        if self.master.move_box() || (self.is_whole() && self.settle(shared, allowance)?) {
            return Ok(Progress::Open);
        }
        if self.is_gaining(shared) && self.tighten(shared, params.most_listed_cuts) {
            return Ok(Progress::Open);
        }
        let (question, work) = branching::choose(network, &mut self.master, &self.routes, params.trials).unzip();
        allowance.spent += work.unwrap_or(0);
        if let Some(question) = question.or_else(|| branching::about_a_route(&listed, self.master.rows.required)) {
            return Ok(self.split(shared, question));
        }
        offer_sets(shared, listed.iter().map(|route| (route.vehicle, route.requests)), allowance)?;
        Ok(Progress::Closed)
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

    /// Offers the routes of the linear program if it drives them whole. Returns whether they are the best plan now.
    fn offer_if_whole(&self, shared: &Shared) -> bool {
        let (run, fleet) = (shared.run, &shared.network.instance.rules.fleet);
        let route = |(_, column): (f64, &Column)| Route {
            vehicle: column.vehicle,
            order: fleet[column.vehicle].order_of(column.jobs.iter().copied()),
        };
        let routes: Vec<Route> = self.master.support().into_iter().map(route).collect();
        let plan = |route: &Route| Some((route.vehicle, quick_plan(run.instance, route, None, run.settings)?));
        self.is_whole() && routes.iter().map(plan).collect::<Option<_>>().is_some_and(|plans| run.offer_routes(plans))
    }

    /// Finds the true values of the listed routes that the linear program drives, and offers their plan. Returns whether
    /// that has changed anything.
    fn settle(&mut self, shared: &mut Shared, allowance: &mut Allowance) -> Result<bool, Pause> {
        let sets: Vec<(usize, Set)> =
            self.master.support().iter().map(|(_, column)| (column.vehicle, column.requests)).collect();
        let is_better = offer_sets(shared, sets.into_iter(), allowance)?;
        let (scale, before) = (shared.network.scale, self.master.columns.len());
        let is_true = |column: &Column| {
            shared
                .exact(column.vehicle, column.requests)
                .is_none_or(|exact| exact.ticks().saturating_mul(scale) <= column.value)
        };
        if !self.master.columns.iter().all(is_true) {
            self.master.retain_columns(|_, column| is_true(column));
        }
        Ok(is_better || self.master.columns.len() < before)
    }

    /// Whether the last round of cuts closed enough of the gap to try another.
    fn is_gaining(&self, shared: &Shared) -> bool {
        let gap = |objective: f64| (shared.cutoff().to_f64() - objective).min(objective.abs());
        self.history
            .before_cuts
            .is_none_or(|before| self.master.objective() - before > shared.params.least_gain * gap(before).max(1.0))
    }

    /// Forbids the cycles of the linear program's routes, and adds cuts. Returns whether it did either.
    fn tighten(&mut self, shared: &mut Shared, most_cuts: usize) -> bool {
        let (network, params, support) = (shared.network, shared.params, self.master.support());
        let ng_sets = &mut shared.pricer.ng_sets;
        let cycles = support
            .iter()
            .filter(|(_, column)| ng_sets.forbid_cycles(network, &column.jobs, params.ng_sizes.1))
            .count();
        let calls: Vec<_> = support.iter().map(|(_, column)| column.calls(network)).collect();
        let routes: Vec<_> =
            support.iter().zip(&calls).map(|(&(share, column), calls)| (share, column.requests, &calls[..])).collect();
        let room = most_cuts.saturating_sub(self.master.binding_cuts()).min(params.cuts_per_round);
        let cuts = if cycles > 0 {
            Vec::new()
        } else {
            separate(&routes, network.request_count(), room, matches!(self.routes, Routes::Along(_)))
        };
        if cycles > 0 {
            self.master.retain_columns(|_, column| ng_sets.allows(network, &column.jobs));
        } else if cuts.is_empty() {
            return false;
        } else {
            self.history.before_cuts = Some(self.master.objective());
            self.master.renew_cuts(cuts);
        }

        true
    }

    /// Drops the legs that no route below `ceiling` drives, and tries to list those routes, or else the most promising.
    /// Unless it `must` list all, it gives up after a share of the work so far, and tries again only once the gap or that
    /// work has changed much.
    fn reduce(
        &mut self,
        shared: &mut Shared,
        graph: &Graph,
        (duals, Gap { bound, ceiling }): (&Duals, Gap),
        must: bool,
        allowance: &mut Allowance,
    ) -> Result<Option<Vec<Subproblem>>, Pause> {
        let (network, params, history) = (shared.network, shared.params, self.history);
        let limit = if must {
            allowance.limit
        } else {
            (params.enumeration_share * history.spent.max(params.least_reducing_work) as f64) as u64
        };
        if !must && history.failed.is_some_and(|(gap, allowed)| ceiling > gap / 4 * 3 && limit / 3 <= allowed) {
            return Ok(None);
        }
        let mut own =
            Allowance::new(shared.run, if must { limit } else { 4 * history.spent.max(params.least_reducing_work) });
        let wanted = (history.trials < params.most_trials).then(|| params.trial_sets << (2 * history.trials));
        let effort = if must {
            Effort::All(limit)
        } else {
            Effort::Within { work: limit, sets: params.most_listed, trial_sets: wanted }
        };
        let reduction = reduce(&mut shared.pricer, (graph, duals), ceiling, effort, &mut own);
        allowance.spent += own.spent;
        self.history.failed = Some((ceiling, limit));
        let Reduction { graph, listing } = match reduction {
            Err(pause) if must || matches!(pause, Pause::Halt(_)) => return Err(pause),
            Err(_) => return Ok(None),
            Ok(reduction) => reduction,
        };
        if env("V", 0.0) > 0.0 {
            eprintln!(
                "reduce legs {} listed {:?} of {ceiling} work {}",
                graph.leg_count(),
                listing.as_ref().map(|l| (l.0, l.1.len())),
                own.spent / 1000000
            );
        } // TUNE
        self.master.retain_columns(|_, column| graph.legs_of(&column.jobs).all(|leg| graph.has(column.vehicle, leg)));
        self.routes = Routes::Along(graph);
        allowance.spent += self.master.solve();
        let Some((below, listing)) = listing else { return Ok(None) };
        let listed = self.listed(network, duals, listing);
        if below == ceiling {
            return Ok(Some(vec![listed]));
        }
        // Every other plan has a route whose reduced cost is at least `below`.

        self.history.trials += 1;
        let mut rest = self.subproblem(params);
        rest.bound = rest.bound.max(in_ticks(network, bound + i128::from(below)));
        Ok(Some(vec![rest, listed]))
    }

    /// The same subproblem with its routes listed.
    fn listed(&self, network: &Network, duals: &Duals, listing: Listing) -> Subproblem {
        let mut all: Vec<((usize, Set), i64)> = listing.into_iter().collect();
        all.sort_unstable_by_key(|&(key, reduced_cost)| (reduced_cost, key));
        let route = |((vehicle, requests), reduced_cost): ((usize, Set), i64)| {
            let value = reduced_cost + duals.gain(vehicle, requests);
            Listed { vehicle, requests, least: in_ticks(network, value.into()) }
        };
        let all: Vec<Listed> = all.into_iter().map(route).collect();

        let mut rows = self.master.rows.clone();
        rows.cuts.iter_mut().for_each(|cut| cut.memory = Set::MAX);
        let columns = all.iter().take(10 * network.request_count()).map(|route| route.column(network)).collect();
        Subproblem {
            bound: self.bound,
            routes: Routes::Listed(Arc::new(all)),
            rows,
            columns,
            dual_box: self.master.centred_box(),
            history: History::default(),
        }
    }

    /// The subproblem as a value, with its best columns. It follows a solve.
    fn subproblem(&mut self, params: &ProofParams) -> Subproblem {
        let (routes, dual_box, history) = (self.routes.clone(), self.master.centred_box(), self.history);
        self.master.keep_best_columns(params.most_columns / 2);
        Subproblem {
            bound: self.bound,
            routes,
            rows: self.master.rows.clone(),
            columns: self.master.columns.clone(),
            dual_box,
            history,
        }
    }

    fn split(&mut self, shared: &Shared, question: Question) -> Progress {
        let whole = self.subproblem(shared.params);
        if env("V", 0.0) > 0.0 {
            eprintln!("split {question:?}");
        } // TUNE
        Progress::Split([false, true].map(|yes| whole.child(shared.network, Decision { question, yes })).into())
    }
}

/// The first of `routes` that do not serve a request which so many before them do.
fn varied(network: &Network, mut routes: Vec<PricedRoute>, most: usize) -> Vec<PricedRoute> {
    let mut uses = vec![0; network.request_count()];
    routes.retain(|route| {
        let has_room = route.jobs.iter().all(|&job| uses[network.requests[job]] < most);
        route.jobs.iter().for_each(|&job| uses[network.requests[job]] += usize::from(has_room));
        has_room
    });
    routes
}

/// Offers the best routes for these types and sets. Returns whether they are the best plan now.
fn offer_sets(
    shared: &mut Shared,
    sets: impl Iterator<Item = (usize, Set)>,
    allowance: &mut Allowance,
) -> Result<bool, Pause> {
    let mut plans: Vec<Option<(usize, Plan)>> = Vec::new();
    for (vehicle, requests) in sets {
        plans.push(shared.best_route(vehicle, requests, allowance)?.map(|(_, plan)| (vehicle, plan)));
    }
    Ok(plans.into_iter().collect::<Option<_>>().is_some_and(|plans| shared.run.offer_routes(plans)))
}
