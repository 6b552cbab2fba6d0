//! The rules that need no clock, along a partial tour: which jobs may still come, which must, and what is on board.
//!
//! The *state* of a partial tour is a slice of words. It begins with the set of jobs that are *left*, which are those
//! that may still come. Then it has two numbers for each kind of load: what is on board, and the most that has been.
//! Partial tours in one state at one stop can go on in the same ways, as far as these rules go.
//!
//! Deliveries to required jobs are on board from the start. One to an optional job is known only when the job is
//! visited, and is then added to the most that has been on board.

use tdtsp_model::{Cost, Instance, RequestKind, component, stop_set};

use super::precedence::Precedence;

/// The rules on which jobs are visited, in what order and with what load.
pub struct Agenda<'a> {
    instance: &'a Instance,
    /// The length of a set of stops, with room for the sink.
    words: usize,
    /// The jobs that every tour visits.
    pub required: Vec<u64>,
    /// Per stop and for the sink: the first stop of its group, or else itself. No tour visits two with the same *leader*.
    pub leaders: Vec<usize>,
    pub precedence: Option<Precedence>,
    /// By kind of load. Empty if no load is limited.
    pub capacity: &'a [i64],
    optional_deliveries: Vec<u64>,
    /// Per stop, what it adds to leave it out, if no two jobs share a request.
    lone_penalties: Option<Vec<Cost>>,
}

impl<'a> Agenda<'a> {
    pub fn of(instance: &'a Instance) -> Self {
        let (rules, requests, room) = (&instance.rules, instance.requests(), instance.stop_count() + 1);
        let is_optional_delivery = |&stop: &usize| !requests.is_required(stop) && !rules.of(stop).delivery.is_empty();
        let penalty = |stop| instance.prices().money * rules.of(stop).penalty.unwrap_or(Cost::ZERO);
        let is_each_alone = rules.groups.is_empty() && rules.shipments.is_empty();
        let mut leaders: Vec<usize> = (0..room).collect();
        for group in &rules.groups {
            group.stops.iter().for_each(|&stop| leaders[stop] = group.stops[0]);
        }
        Self {
            instance,
            leaders,
            lone_penalties: is_each_alone.then(|| (0..room).map(penalty).collect()),
            words: stop_set::words_for(room),
            required: stop_set::set_of(room, instance.free_stops().filter(|&stop| requests.is_required(stop))),
            precedence: Precedence::of(instance),
            capacity: if rules.carries_loads() { &rules.vehicle.capacity } else { &[] },
            optional_deliveries: stop_set::set_of(room, instance.free_stops().filter(is_optional_delivery)),
        }
    }

    #[inline]
    pub fn is_required(&self, stop: usize) -> bool {
        stop_set::contains(&self.required, stop)
    }

    /// Whether every tour visits the job `stop`, or another of its group.
    pub fn is_always_served(&self, stop: usize) -> bool {
        self.instance.requests().of(stop).is_some_and(|request| request.penalty.is_none())
    }

    /// The jobs that are left in a state.
    #[inline(always)]
    pub fn left<'s>(&self, state: &'s [u64]) -> &'s [u64] {
        &state[..self.words]
    }

    /// The state at the start, and the penalties for the jobs that the vehicle lacks a skill for. `None` if no tour
    /// with a job can keep the rules.
    pub fn first_state(&self) -> Option<(Vec<u64>, Cost)> {
        let rules = &self.instance.rules;
        let mut state = stop_set::set_of(self.instance.stop_count() + 1, self.instance.free_stops());
        let mut penalties = Cost::ZERO;
        for stop in self.instance.free_stops().filter(|&stop| rules.missing_skill(stop).is_some()) {
            penalties += self.shut(&mut state, stop)?;
        }
        for (kind, &capacity) in self.capacity.iter().enumerate() {
            let load: i64 =
                stop_set::members(&self.required).map(|stop| component(&rules.of(stop).delivery, kind)).sum();
            if load > capacity {
                return None;
            }
            state.extend([load as u64; 2]);
        }
        Some((state, penalties))
    }

    /// Visits `stop`, which is left. Returns the penalties for what can then no longer come, or `None` if the visit
    /// breaks a rule. After that the state is of no use.
    #[inline]
    pub fn enter(&self, state: &mut [u64], stop: usize) -> Option<Cost> {
        let request = self.instance.requests().of(stop)?;
        let mut penalties = Cost::ZERO;
        match request.kind {
            RequestKind::Group(_) => request.stops.iter().for_each(|&member| stop_set::remove(state, member)),
            RequestKind::Job | RequestKind::Shipment(_) => stop_set::remove(state, stop),
        }
        if let Some(precedence) = self.precedence.as_ref().filter(|order| stop_set::overlap(order.earlier(stop), state))
        {
            if stop_set::overlap(precedence.needed_before(stop), state) {
                return None;
            }
            for earlier in stop_set::members(precedence.earlier(stop)) {
                penalties += self.shut(state, earlier)?;
            }
        }
        (self.capacity.is_empty() || self.load(state, stop)).then_some(penalties)
    }

    /// The penalties for ending the tour with these jobs left, unless one of them must come.
    #[inline]
    pub fn closing(&self, state: &[u64]) -> Option<Cost> {
        if stop_set::overlap(&self.required, state) {
            return None;
        }
        if let Some(penalties) = &self.lone_penalties {
            return Some(stop_set::members(self.left(state)).map(|stop| penalties[stop]).sum());
        }
        let mut left = self.left(state).to_vec();
        stop_set::members(self.left(state)).map(|stop| self.shut(&mut left, stop)).sum()
    }

    /// Puts the jobs that must still come into `owed`.
    #[inline]
    pub fn owed(&self, state: &[u64], owed: &mut Vec<u64>) {
        owed.clear();
        owed.extend(self.required.iter().zip(state).map(|(required, left)| required & left));
        for shipment in &self.instance.rules.shipments {
            if stop_set::contains(state, shipment.delivery) && !stop_set::contains(state, shipment.pickup) {
                stop_set::insert(owed, shipment.delivery);
            }
        }
    }

    /// Whether some tour may drive from the start or a job to the job `to`, as far as a look at the two shows.
    #[inline]
    pub fn allows_leg(&self, from: usize, to: usize) -> bool {
        let requests = self.instance.requests();
        let is_group = |stop| requests.of(stop).is_some_and(|request| matches!(request.kind, RequestKind::Group(_)));
        let is_in_order = |order: &Precedence| match from == self.instance.start {
            true => order.needed_before(to).iter().all(|&word| word == 0),
            false => order.allows_leg(from, to),
        };
        !(is_group(to) && requests.index_of(from) == requests.index_of(to))
            && self.instance.rules.missing_skill(to).is_none()
            && self.precedence.as_ref().is_none_or(is_in_order)
    }

    /// Whether the order allows `stop` to be the last job.
    pub fn allows_last(&self, stop: usize) -> bool {
        self.precedence.as_ref().is_none_or(|order| order.needed_after(stop).iter().all(|&word| word == 0))
    }

    /// The fewest and the most jobs that a tour visits.
    pub fn visits(&self) -> (usize, usize) {
        self.instance.requests().all().iter().fold((0, 0), |(least, most), request| {
            let visits = if matches!(request.kind, RequestKind::Shipment(_)) { 2 } else { 1 };
            (least + if request.penalty.is_none() { visits } else { 0 }, most + visits)
        })
    }

    /// Rules out a visit to `stop`, if it is left. Returns the penalty that is due for that, or `None` if it must come.
    fn shut(&self, state: &mut [u64], stop: usize) -> Option<Cost> {
        if !stop_set::contains(state, stop) {
            return Some(Cost::ZERO);
        }
        let request = self.instance.requests().of(stop)?;
        let is_left = |state: &[u64], member: &usize| stop_set::contains(state, *member);
        if let RequestKind::Shipment(_) = request.kind {
            if !request.stops.iter().all(|half| is_left(state, half)) {
                return None;
            }
            request.stops.iter().for_each(|&half| stop_set::remove(state, half));
        }
        stop_set::remove(state, stop);
        if request.stops.iter().any(|member| is_left(state, member)) {
            return Some(Cost::ZERO);
        }
        request.penalty.map(|penalty| self.instance.prices().money * penalty)
    }

    /// Loads and unloads at `stop`. Returns whether the capacity is kept.
    fn load(&self, state: &mut [u64], stop: usize) -> bool {
        let (left, loads) = state.split_at_mut(self.words);
        let peak_matters = stop_set::overlap(left, &self.optional_deliveries);
        self.capacity.iter().zip(loads.as_chunks_mut::<2>().0).enumerate().all(|(kind, (&capacity, loads))| {
            let [load, peak] = loads.map(|load| load as i64);
            let rules = self.instance.rules.of(stop);
            let (delivery, pickup) = (component(&rules.delivery, kind), component(&rules.pickup, kind));
            let (unloaded, added_before) = if self.is_required(stop) { (delivery, 0) } else { (0, delivery) };
            let load = load - unloaded + pickup + self.instance.shipped_at(stop, kind);
            let peak = (peak + added_before).max(load);
            *loads = [load as u64, if peak_matters { peak as u64 } else { 0 }];
            peak <= capacity
        })
    }
}
