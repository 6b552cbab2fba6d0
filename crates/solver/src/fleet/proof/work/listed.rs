//! A step on a subproblem whose routes are listed, and are priced by going through the list.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Closed, Progress, Work};
use crate::branches::Closure;
use crate::fleet::proof::allowance::{Allowance, Pause};
use crate::fleet::proof::branching;
use crate::fleet::proof::master::Column;
use crate::fleet::proof::set::Set;
use crate::fleet::proof::shared::Shared;
use crate::fleet::proof::subproblem::{Listed, Routes};

impl<'a> Work<'a> {
    pub(super) fn step_listed(
        &mut self,
        shared: &mut Shared<'a>,
        all: &[Listed],
        allowance: &mut Allowance,
    ) -> Result<Progress, Pause> {
        let (network, params) = (shared.network, shared.params);
        let duals = self.master.duals(usize::MAX);
        allowance.spent += all.len() as u64 * (30 + 2 * duals.cuts.len() as u64);
        let priced =
            |route: Listed| (route.least.ticks() * network.scale - duals.gain(route.vehicle, route.requests), route);
        let mut priced: Vec<(i64, Listed)> =
            all.iter().filter_map(|route| shared.revalued(route)).map(priced).collect();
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
        shared.offer_sets(listed.iter().map(|route| (route.vehicle, route.requests)), allowance)?;
        Ok(Progress::Closed(Closed(Closure::SearchedThrough)))
    }

    /// Finds the true values of the listed routes that the linear program drives, and offers their plan. Returns whether
    /// that has changed anything.
    fn settle(&mut self, shared: &mut Shared, allowance: &mut Allowance) -> Result<bool, Pause> {
        let sets: Vec<(usize, Set)> =
            self.master.support().iter().map(|(_, column)| (column.vehicle, column.requests)).collect();
        let is_better = shared.offer_sets(sets.into_iter(), allowance)?;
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
}
