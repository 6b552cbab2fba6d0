//! Inserting requests one by one, each at its cheapest place.

use rand::Rng;
use rand::seq::SliceRandom;

use tdtsp_model::{RequestKind, Time};

use super::driver::Priced;
use super::insertion::Insertion;
use super::plan::Place;
use super::route::{Route, STEPS};
use super::searcher::Searcher;

impl Searcher<'_> {
    /// Inserts the pending requests. It gives up, and returns false, once the routes' values have risen by `allowed`.
    pub(super) fn recreate(&mut self, mut allowed: f64) -> bool {
        self.sort_pending();
        let mut opens = self.rng.random_bool(self.context.params.opening_share);
        while let Some(request) = self.pending.pop() {
            let is_served = (std::mem::take(&mut opens) && self.open_route(request)) || self.insert(request);
            if !is_served {
                self.plan.absent.push(request);
                allowed -= self.context.penalties[request].min(f64::MAX);
            }
            if self.plan.rise() > allowed {
                return false;
            }
        }
        true
    }

    /// Puts the pending requests into one of several orders, the first last. Dearer penalties mostly go first.
    pub(super) fn sort_pending(&mut self) {
        let context = self.context;
        let job = |request: &usize| context.instance.requests().all()[*request].stops[0];
        let away = |request: &usize| context.least(context.instance.start, job(request)).time();
        let window = |request: &usize| context.site(job(request)).window;
        self.pending.shuffle(&mut self.rng);
        match self.rng.random_range(0..16) {
            0..3 => self.pending.sort_by_key(|request| context.deliveries[job(request)]),
            3..5 => self.pending.sort_by_key(away),
            5 => self.pending.sort_by_key(|request| -away(request)),
            6..8 => self.pending.sort_by_key(|request| window(request).open.saturating_sub(window(request).close)),
            8..10 => self.pending.sort_by_key(|request| std::cmp::Reverse(window(request).open)),
            10..12 => self.pending.sort_by_key(|request| window(request).close),
            _ => {}
        }
        if self.is_short && self.rng.random() {
            self.pending.sort_by_key(|&request| self.absences[request]);
        } else if self.rng.random() {
            self.pending.sort_by(|&a, &b| context.penalties[a].total_cmp(&context.penalties[b]));
        } else {
            self.pending.sort_by_key(|&request| context.penalties[request].is_infinite());
        }
    }

    /// Inserts a request, unless it fits nowhere or costs more than its penalty.
    pub(super) fn insert(&mut self, request: usize) -> bool {
        let context = self.context;
        // An optional request is sometimes taken at a loss, as its neighbours may then pay for the detour.
        let generosity = if context.penalties[request].is_finite() && self.rng.random_bool(0.2) { 3.0 } else { 1.0 };
        let mut ceiling = generosity * context.penalties[request];
        let mut own_route = None;
        for vehicle in 0..context.drivers.len() {
            if let Some((stops, priced)) = self.alone(vehicle, request).filter(|(_, priced)| priced.value < ceiling) {
                (ceiling, own_route) = (priced.value, Some((vehicle, stops, priced)));
            }
        }
        self.find_places(request, true);
        let mut best = self.cheapest_place(ceiling, context.params.priced_places);
        if best.is_none() && context.penalties[request].is_infinite() {
            self.find_places(request, false);
            best = self.cheapest_place(ceiling, 2 * context.params.priced_places);
        }
        if let Some((insertion, priced)) = best {
            let (positions, stops) = insertion.change(&self.plan.routes[insertion.route]);
            self.plan.replace(insertion.route, positions, &stops, priced);
        } else if let Some((vehicle, stops, priced)) = own_route {
            self.start_route(vehicle, stops, priced);
        }
        best.is_some() || own_route.is_some()
    }

    /// Gives a request a vehicle of any type, whatever that costs.
    fn open_route(&mut self, request: usize) -> bool {
        let vehicle = self.rng.random_range(0..self.context.drivers.len());
        self.alone(vehicle, request).map(|(stops, priced)| self.start_route(vehicle, stops, priced)).is_some()
    }

    fn start_route(&mut self, vehicle: usize, stops: &[usize], priced: Priced) {
        let route = self.plan.idle_route(vehicle);
        self.plan.replace(route, 1..1, stops, priced);
    }

    /// Fills `places` with those that pass the quick checks: next to a neighbour, or else anywhere.
    fn find_places(&mut self, request: usize, only_near: bool) {
        let (context, request) = (self.context, &self.context.instance.requests().all()[request]);
        let is_shipment = matches!(request.kind, RequestKind::Shipment(_));
        self.places.clear();
        for &stop in &request.stops[..if is_shipment { 1 } else { request.stops.len() }] {
            let known = self.places.len();
            if only_near && !is_shipment {
                self.find_near_places(stop);
            } else {
                for route in 0..self.plan.routes.len() {
                    let Route { nodes, .. } = &self.plan.routes[route];
                    if nodes.len() > 2 && self.has_room(route, stop) {
                        let open = context.site(stop).window.open;
                        let first = nodes[1..].partition_point(|node| node.latest < open) + 1;
                        let last = nodes
                            .partition_point(|node| node.earliest <= context.site(stop).window.close)
                            .min(nodes.len() - 1);
                        STEPS.set(STEPS.get() + (last + 4).saturating_sub(first) as u64 / 4);
                        (first..=last).for_each(|position| self.consider(stop, Place { route, position }));
                    }
                }
            }
            if is_shipment {
                self.add_deliveries(known, request.stops[1]);
            }
        }
    }

    fn find_near_places(&mut self, stop: usize) {
        let context = self.context;
        self.stamp += 1;
        self.route_stamps.resize(self.plan.routes.len(), (0, false));
        STEPS.set(STEPS.get() + context.params.neighbours as u64);
        for (list, offset) in [(&context.before[stop], 1), (&context.after[stop], 0)] {
            for &neighbour in list {
                let Some(Place { route, position }) = self.plan.place(neighbour as usize) else { continue };
                let (position, last) = (position + offset, self.plan.routes[route].nodes.len() - 1);
                if self.route_stamps[route].0 != self.stamp {
                    self.route_stamps[route] = (self.stamp, self.has_room(route, stop));
                    if self.route_stamps[route].1 {
                        [1, last].into_iter().for_each(|position| self.consider(stop, Place { route, position }));
                    }
                }
                if self.route_stamps[route].1 && position != 1 && position != last {
                    let next = self.plan.routes[route].nodes[position].stop;
                    if std::mem::replace(&mut self.stop_stamps[next], self.stamp) != self.stamp {
                        self.consider(stop, Place { route, position });
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn has_room(&self, route: usize, stop: usize) -> bool {
        let (context, route) = (self.context, &self.plan.routes[route]);
        route.delivered() + context.deliveries[stop] <= context.drivers[route.vehicle].capacity
            && context.may_visit(route.vehicle, stop)
    }

    /// Adds the place unless even the quickest legs would be too late.
    #[inline(always)]
    fn consider(&mut self, stop: usize, Place { route, position }: Place) {
        if let Some(detour) = self.detour(stop, Place { route, position }) {
            self.places.push(Insertion { detour, route, first: (stop, position), second: None });
        }
    }

    #[inline(always)]
    fn detour(&self, stop: usize, Place { route, position }: Place) -> Option<f32> {
        let (context, site, nodes) = (self.context, self.context.site(stop), &self.plan.routes[route].nodes);
        let (before, after) = (&nodes[position - 1], &nodes[position]);
        if before.earliest > site.window.close || site.window.open > after.latest {
            return None;
        }
        let (into, out) = (context.least_into(before.stop, stop), context.least(stop, after.stop));
        let begin: Time = before.earliest.saturating_add(into.time()).max(site.window.open);
        let is_in_time = begin <= site.window.close && begin.saturating_add(site.service + out.time()) <= after.latest;
        is_in_time.then_some(into.value + out.value - before.leg.value)
    }

    /// Turns the best places for a pickup, from `known` on, into places for its shipment.
    fn add_deliveries(&mut self, known: usize, delivery: usize) {
        let context = self.context;
        let mut pickups = self.places.split_off(known);
        pickups.sort_unstable_by(|a, b| a.detour.total_cmp(&b.detour));
        pickups.retain(|pickup| context.may_visit(self.plan.routes[pickup.route].vehicle, delivery));
        for pickup in pickups.into_iter().take(context.params.neighbours) {
            let ((stop, position), nodes) = (pickup.first, &self.plan.routes[pickup.route].nodes);
            let next = nodes[position].stop;
            let at_once = context.least(stop, delivery).value + context.least(delivery, next).value
                - context.least(stop, next).value;
            STEPS.set(STEPS.get() + (nodes.len() - position) as u64 / 4);
            for before in position..nodes.len() {
                let place = Place { route: pickup.route, position: before };
                if let Some(detour) = if before == position { Some(at_once) } else { self.detour(delivery, place) } {
                    self.places.push(Insertion {
                        detour: pickup.detour + detour,
                        second: Some((delivery, before)),
                        ..pickup
                    });
                }
            }
        }
    }

    /// The place that adds least, if that is below `ceiling`. Only so many that can be driven are looked at.
    fn cheapest_place(&mut self, mut ceiling: f64, most: usize) -> Option<(Insertion, Priced)> {
        let context = self.context;
        self.places.sort_unstable_by(|a, b| a.detour.total_cmp(&b.detour));
        let (mut best, mut priced_places) = (None, 0);
        for &insertion in self.places.iter().take(8 * most) {
            if priced_places == most || (context.is_sum_of_legs && f64::from(insertion.detour) >= ceiling) {
                break;
            }
            let route = &mut self.plan.routes[insertion.route];
            let (positions, stops) = insertion.change(route);

            if self.rng.random_bool(context.params.blink_share)
                || !route.keeps_loads_with(context, positions.clone(), &stops)
            {
                continue;
            }
            let Some(priced) = route.price_with(context, positions, &stops) else { continue };
            priced_places += 1;
            if priced.value - route.priced.value < ceiling {
                (ceiling, best) = (priced.value - route.priced.value, Some((insertion, priced)));
            }
        }
        best
    }
}
