//! The routes of good plans that the search has passed through. Routes from different plans may make a better one.

use rustc_hash::FxHashMap;

use super::context::Context;
use super::plan::SavedRoute;
use super::route::Route;

#[derive(Default)]
pub struct Archive {
    /// By a hash of the type of vehicle and the jobs: the least value of a plan that had such a route, and the best one.
    routes: FxHashMap<u64, (f64, SavedRoute)>,
}

impl Archive {
    /// Notes a route of a plan that is worth `value`.
    pub fn note(&mut self, route: &Route, value: f64) {
        // Jobs are hashed one by one and added up, so that their order does not count.
        let hash = |word: usize| {
            (word as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29).wrapping_mul(0xBF58_476D_1CE4_E5B9)
        };
        let key = route.jobs().map(hash).fold(hash(route.vehicle << 20).rotate_left(7), u64::wrapping_add);
        let known = self.routes.entry(key).or_insert_with(|| (value, SavedRoute::of(route)));
        known.0 = known.0.min(value);
        if route.priced.value < known.1.priced.value {
            known.1 = SavedRoute::of(route);
        }
    }

    /// Takes over the routes of another, and keeps those of the best plans.
    pub fn absorb(&mut self, context: &Context, other: &mut Self) {
        for (key, (value, route)) in other.routes.drain() {
            let known = self.routes.entry(key).or_insert_with(|| (value, route.clone()));
            known.0 = known.0.min(value);
            if route.priced.value < known.1.priced.value {
                known.1 = route;
            }
        }
        let most = context.params.most_archived;
        if self.routes.len() > most {
            let mut values: Vec<f64> = self.routes.values().map(|known| known.0).collect();
            let highest = *values.select_nth_unstable_by(most * 3 / 4, f64::total_cmp).1;
            self.routes.retain(|_, known| known.0 < highest);
        }
    }

    /// Those of the best plans first.
    pub fn routes(&self) -> impl Iterator<Item = &SavedRoute> {
        let mut all: Vec<_> = self.routes.iter().collect();
        all.sort_unstable_by(|a, b| a.1.0.total_cmp(&b.1.0).then(a.0.cmp(b.0)));
        all.into_iter().map(|(_, known)| &known.1)
    }
}
