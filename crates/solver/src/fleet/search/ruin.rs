//! Taking strings of jobs out of routes that lie near each other (Christiaens and Vanden Berghe, 2020).

use std::ops::Range;

use rand::Rng;
use rand::seq::IndexedRandom;
use smallvec::SmallVec;
use tdtsp_model::RequestKind;

use super::driver::Priced;
use super::plan::Place;
use super::searcher::Searcher;

impl Searcher<'_> {
    /// Fills `pending` with the requests to insert: those that it takes out, and some that were absent.
    pub(super) fn ruin(&mut self) {
        let (context, params) = (self.context, &self.context.params);
        let is_for_absent = !self.plan.absent.is_empty() && self.rng.random_bool(0.3);
        let seed = match self.plan.absent.choose(&mut self.rng).filter(|_| is_for_absent) {
            Some(&request) => context.instance.requests().all()[request].stops[0],
            None => self.jobs[self.rng.random_range(0..self.jobs.len())],
        };
        self.recall_absent(seed);
        let routes = self.plan.routes.iter().filter(|route| route.job_count() > 0).count().max(1);
        let longest = (params.longest_string as f64).min(self.jobs.len() as f64 / routes as f64);
        let strings = self.rng.random_range(1.0..(4.0 * params.mean_removed / (1.0 + longest)).max(2.0)) as usize;
        let dissolves = self.rng.random_bool(params.dissolving_share);
        for stop in [seed].into_iter().chain(context.nearest[seed].iter().map(|&stop| stop as usize)) {
            let Some(place) = self.plan.place(stop).filter(|place| !self.plan.changed.contains(&place.route)) else {
                continue;
            };
            let jobs = self.plan.routes[place.route].job_count();
            if dissolves && self.plan.changed.is_empty() && jobs <= 3 * params.longest_string {
                self.take_out(place.route, 1..jobs + 1, 0..0);
            } else {
                self.take_string(place, longest.min(jobs as f64));
            }
            if self.plan.changed.len() >= strings {
                break;
            }
        }
    }

    /// Moves the absent requests near `seed` to `pending`, and a few others.
    fn recall_absent(&mut self, seed: usize) {
        let (context, absent) = (self.context, &mut self.plan.absent);
        let most = context.params.mean_removed as usize;
        self.pending.clear();
        if absent.len() > most {
            let near = [seed].into_iter().chain(context.nearest[seed].iter().map(|&stop| stop as usize));
            for request in near.filter_map(|stop| context.instance.requests().index_of(stop)).take(2 * most) {
                let index = absent.iter().position(|&other| other == request);
                self.pending.extend(index.map(|index| absent.swap_remove(index)));
            }
        }
        while !absent.is_empty() && self.pending.len() < most {
            self.pending.push(absent.swap_remove(self.rng.random_range(0..absent.len())));
        }
    }

    fn take_string(&mut self, place: Place, longest: f64) {
        let jobs = self.plan.routes[place.route].job_count();
        let removed = (self.rng.random_range(1.0..longest + 1.0) as usize).min(jobs);
        let mut kept = 0;
        if removed > 1 && self.rng.random_bool(self.context.params.split_share) {
            while removed + kept < jobs && (kept == 0 || self.rng.random_bool(0.8)) {
                kept += 1;
            }
        }
        let length = removed + kept;
        let first = self
            .rng
            .random_range((place.position + 1).saturating_sub(length).max(1)..=place.position.min(jobs + 1 - length));
        let gap = if kept > 0 { first + self.rng.random_range(1..removed) } else { first };
        self.take_out(place.route, first..first + length, gap..gap + kept);
    }

    /// Takes out the jobs at `positions` but those at `kept`, and the other ends of their shipments. It takes out more
    /// until the route can be driven, as a direct leg may be slower than a detour.
    fn take_out(&mut self, index: usize, mut positions: Range<usize>, kept: Range<usize>) {
        let (context, requests) = (self.context, self.context.instance.requests());
        let route = &mut self.plan.routes[index];
        let jobs = 1..route.nodes.len() - 1;
        loop {
            let mut leaving: SmallVec<[usize; 32]> = positions.clone().filter(|at| !kept.contains(at)).collect();
            if !context.instance.rules.shipments.is_empty() {
                let request_at = |at: usize| requests.index_of(route.nodes[at].stop);
                leaving = jobs
                    .clone()
                    .filter(|&at| leaving.iter().any(|&other| request_at(other) == request_at(at)))
                    .collect();
            }
            let span = leaving[0]..leaving[leaving.len() - 1] + 1;
            let staying: SmallVec<[usize; 32]> =
                span.clone().filter(|at| !leaving.contains(at)).map(|at| route.nodes[at].stop).collect();
            let is_all = positions == jobs && kept.is_empty();
            if let Some(priced) =
                if is_all { Some(Priced::IDLE) } else { route.price_with(context, span.clone(), &staying) }
            {
                for stop in leaving.iter().map(|&at| route.nodes[at].stop) {
                    let is_delivery = |request: &usize| {
                        let request = &requests.all()[*request];
                        matches!(request.kind, RequestKind::Shipment(_)) && request.stops[1] == stop
                    };
                    self.pending.extend(requests.index_of(stop).filter(|request| !is_delivery(request)));
                }
                return self.plan.replace(index, span, &staying, priced);
            }
            match (positions.start > jobs.start, positions.end < jobs.end) {
                (false, false) => return self.take_out(index, jobs, 0..0),
                (true, is_open) if !is_open || self.rng.random() => positions.start -= 1,
                _ => positions.end += 1,
            }
        }
    }
}
