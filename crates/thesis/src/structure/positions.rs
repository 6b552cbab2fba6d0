//! Instances in which a leg's cost follows from its position in the tour: the thesis's TDTSP.

use tdtsp_model::limits::{MAX_DECIMALS, MAX_TICKS};
use tdtsp_model::{Between, CLOSED, Cost, End, Instance, Legs, Objective, Parts, Stop, Time, Timeline};

use super::holds::Holds;
use super::partition::{self, Arrival};
use super::shape::Table;
use super::steps::{beyond_the_theory, choice_of_times, latest_finish, step};
use crate::problem::{Problem, Reached};

/// The costs c_ij^t of an instance, for cities from 0 to n − 1, the depot n, and positions from 0 to n.
pub struct Positions<'a> {
    /// The cities.
    pub problem: Problem<'a>,
    /// `None` if the clock does not matter.
    arrivals: Option<Vec<Vec<Arrival>>>,
}

impl<'a> Positions<'a> {
    /// Succeeds if the clock does not matter, or if the instance is found partitioned within `most_legs` legs.
    pub fn new(instance: &'a Instance, most_legs: usize) -> Result<Self, Holds> {
        beyond_the_theory(instance).map_or(Ok(()), |reason| Err(Holds::Undecided(reason)))?;
        let problem = Problem::new(instance);
        if is_timeless(instance) {
            return Ok(Self { problem, arrivals: None });
        }
        // Where the times are a choice, two paths that differ without waiting are still a witness.
        let arrivals = partition::times(&problem, most_legs)?;
        match choice_of_times(instance) {
            Some(reason) => Err(Holds::Undecided(reason.into())),
            None => Ok(Self { problem, arrivals: Some(arrivals) }),
        }
    }

    /// What the leg adds to the objective at that position, unless no tour can take it there.
    #[inline]
    pub fn cost(&self, from: usize, to: usize, position: usize) -> Option<Cost> {
        let depot = self.problem.cities();
        if (from == depot) != (position == 0) || (to == depot) != (position == depot) {
            return None;
        }
        match &self.arrivals {
            Some(arrivals) => {
                Some(step(&self.problem, Reached { cost: Cost::ZERO, ..arrivals[position][from]?.0 }, to)?.cost)
            }
            None => Some(self.length(from, to)? * self.first_weight().map_or(1, |first| first - position as i64)),
        }
    }

    /// For latency where the clock does not matter: how often the first leg counts. Each later one counts once less.
    pub fn first_weight(&self) -> Option<i64> {
        let (problem, depot) = (&self.problem, self.problem.cities());
        let is_static_latency = problem.costs.is_by_position() && self.arrivals.is_none();
        is_static_latency.then(|| depot as i64 + i64::from(problem.counts_begin(depot)))
    }

    /// Where the clock does not matter: what a leg adds each time that it counts, with the service before it.
    pub fn length(&self, from: usize, to: usize) -> Option<Cost> {
        let (problem, instance, depot) = (&self.problem, self.problem.instance, self.problem.cities());
        if to != depot && to == from {
            return None;
        }
        let [tail, head] = problem.ends(from, to).map(|stop| stop as usize);
        let time = instance.start_time.0;
        let is_driven = to != depot || instance.end != End::Anywhere;
        let (travel, cost) = if is_driven { instance.leg(tail, head, time)? } else { (Time::ZERO, Cost::ZERO) };
        let service = if from == depot { Time::ZERO } else { instance.stops[tail].service_at(time) };
        let counted_time = if problem.costs.sums_legs_only() { Time::ZERO } else { travel + service };
        Some(problem.leg_term(head, travel, cost) + problem.costs.value_of_time(counted_time))
    }

    /// The instance of Satz 4.11: every leg takes 1, and every order has the value that it had.
    pub fn instance(&self) -> Result<Instance, String> {
        let (old, depot) = (self.problem.instance, self.problem.cities());
        let (stops, unit) = (old.stop_count(), 10_i64.pow(old.value_decimals().min(MAX_DECIMALS)));
        if old.value_decimals() > MAX_DECIMALS {
            return Err(format!(
                "the values have more than the {MAX_DECIMALS} places that a cost may have; round them"
            ));
        }
        let mut values = vec![CLOSED; stops * stops * (depot + 1)];
        for (from, to, position) in self.legs() {
            let Some(mut cost) = self.cost(from, to, position) else { continue };
            let head = match old.end {
                _ if to != depot => self.problem.stop(to),
                End::At(end) => end,
                _ => continue,
            };
            // Without an end there is no last leg to carry the last service.
            if old.end == End::Anywhere && position + 1 == depot {
                cost += self.cost(to, depot, depot).unwrap_or(Cost::ZERO);
            }
            if cost.abs() > Cost(MAX_TICKS) {
                return Err("a leg's cost at its position would be too large for a file; use fewer decimals".into());
            }
            values[(self.problem.stop(from) * stops + head) * (depot + 1) + position] = cost.ticks();
        }
        let times = (0..=depot as i64).map(|position| Time(position * unit)).collect();
        let bare = |stop: &Stop| Stop { name: stop.name.clone(), location: stop.location, ..Stop::default() };
        let parts = Parts {
            name: old.name.clone(),
            decimals: old.value_decimals(),
            stops: old.stops.iter().map(bare).collect(),
            cost: Some(
                Legs::Matrices { timeline: Timeline { times, between: Between::Steps, period: None }, values }.into(),
            ),
            objective: Objective::Cost,
            start: old.start,
            end: old.end,
            ..Parts::new(stops, Legs::Static(vec![unit; stops * stops]))
        };
        Instance::new(parts).map_err(|invalid| invalid.to_string())
    }

    /// The index set of (2.13): every tail, head and position that a tour may have if no leg is closed.
    pub fn legs(&self) -> impl Iterator<Item = (usize, usize, usize)> + use<> {
        let n = self.problem.cities();
        let cities = move |is_depot: bool| if is_depot { n..n + 1 } else { 0..n };
        (0..=n).flat_map(move |t| {
            cities(t == 0).flat_map(move |i| cities(t == n).filter(move |&j| i != j || n == 0).map(move |j| (i, j, t)))
        })
    }
}

/// Whether no window binds, no leg opens or closes, and nothing that the objective counts changes.
fn is_timeless(instance: &Instance) -> bool {
    let (first, last) = (instance.start_time.0, latest_finish(instance));
    let terms = instance.terms();
    let by_time = !terms.sums_legs_only();
    let is_entered = |stop: usize| stop != instance.start || instance.is_round_trip();
    let is_open =
        |stop: usize| instance.stops[stop].windows.iter().any(|window| window.open <= first && window.close >= last);
    let (times, costs) = Table::both(instance);
    (0..instance.stop_count()).filter(|&stop| is_entered(stop)).all(is_open)
        && (!by_time || instance.free_stops().all(|stop| instance.stops[stop].service.as_constant().is_some()))
        && times.is_steady(by_time || terms.sums_travel())
        && costs.is_none_or(|costs| costs.is_steady(terms.sums_costs()))
}
