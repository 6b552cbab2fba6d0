//! A step on a subproblem whose routes are those along some legs, and are priced by labelling.

use std::sync::Arc;

use tdtsp_model::Route;

use super::{Gap, Progress, Work, in_ticks};
use crate::fleet::evaluation::quick_plan;
use crate::fleet::proof::allowance::{Allowance, Pause};
use crate::fleet::proof::branching;
use crate::fleet::proof::duals::Duals;
use crate::fleet::proof::enumeration::Listing;
use crate::fleet::proof::graph::Graph;
use crate::fleet::proof::labelling::Rigour;
use crate::fleet::proof::master::Column;
use crate::fleet::proof::network::Network;
use crate::fleet::proof::pricing::PricedRoute;
use crate::fleet::proof::reduction::{Effort, Reduction, reduce};
use crate::fleet::proof::set::Set;
use crate::fleet::proof::shared::Shared;
use crate::fleet::proof::subproblem::{History, Listed, Routes, Subproblem};

impl<'a> Work<'a> {
    pub(super) fn step_along(
        &mut self,
        shared: &mut Shared<'a>,
        graph: Graph,
        allowance: &mut Allowance,
    ) -> Result<Progress, Pause> {
        let (network, params) = (shared.network, shared.params);
        let duals = self.master.duals(Set::BITS as usize);
        let Some(gap) = self.price(shared, &graph, &duals, allowance)? else { return Ok(Progress::Open) };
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

    /// Adds routes with a negative reduced cost, or moves the box. Returns the gap once an exact pricing has found none.
    fn price(
        &mut self,
        shared: &mut Shared,
        graph: &Graph,
        duals: &Duals,
        allowance: &mut Allowance,
    ) -> Result<Option<Gap>, Pause> {
        let (network, params) = (shared.network, shared.params);
        let rigour = [Rigour::Quick(params.quick_legs), Rigour::Loose, Rigour::Exact][self.rigour];
        let (routes, least) = shared.pricer.price(graph, duals, rigour, allowance)?;
        let gap = (rigour == Rigour::Exact).then(|| self.raise_bound(shared, duals, &least));
        let column = |route| column_of(network, duals, route);
        // Rounding alone can make a route a few ticks cheaper each time that it is found.
        let noise = network.scale / 4 + network.time_price;
        let wanted = routes.iter().filter(|route| route.reduced_cost < -noise).count();
        if wanted <= params.columns_per_pricing / 10 && self.master.move_box() {
            self.master.add_columns(routes.into_iter().map(column).collect());
            return Ok(None);
        }
        let routes = varied(network, routes, params.columns_per_request);
        let found = self
            .add_columns(routes.into_iter().filter(|route| route.reduced_cost < -noise).map(column).collect(), noise);
        let is_scarce = found == 0 || wanted <= params.columns_per_pricing / 10;
        self.rigour = match self.rigour {
            2 if found > 0 && wanted > params.columns_per_pricing / 2 => 1,
            rigour => (rigour + usize::from(is_scarce)).min(2),
        };
        Ok(gap.filter(|_| found == 0 && self.bound < shared.cutoff()))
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
        Ok(Some(vec![rest.part(false), listed.part(true)]))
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
            decisions: self.decisions.clone(),
            learnt: None,
            bound: self.bound,
            routes: Routes::Listed(Arc::new(all)),
            rows,
            columns,
            dual_box: self.master.centred_box(),
            history: History::default(),
        }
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

/// The column of a route that was priced at these duals.
fn column_of(network: &Network, duals: &Duals, PricedRoute { vehicle, jobs, reduced_cost }: PricedRoute) -> Column {
    let column = Column { vehicle, requests: network.set_of(&jobs), jobs, value: 0 };
    Column { value: reduced_cost + column.gain(network, duals), ..column }
}
