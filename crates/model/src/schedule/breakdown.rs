//! A tour's value, term by term.

use std::ops::Add;

use super::Visit;
use crate::{Cost, Instance, Time};

/// What each measure and rule adds to a tour's value, in ticks of value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Breakdown {
    /// For the time from the start to the finish.
    pub duration: Cost,
    /// For the travel times.
    pub travel: Cost,
    /// For latency, with or without the return.
    pub latency: Cost,
    /// For the legs' costs.
    pub cost: Cost,
    /// For the distance.
    pub distance: Cost,
    /// For being late.
    pub lateness: Cost,
    /// The begin costs.
    pub begin_costs: Cost,
    /// For what is left out.
    pub penalties: Cost,
    /// For the vehicles of a fleet that drive.
    pub fixed_costs: Cost,
}

impl Breakdown {
    /// The terms of a tour with these visits, from the start to the end.
    pub fn of(instance: &Instance, visits: &[Visit]) -> Self {
        let (prices, mut terms) = (instance.prices(), Self::default());
        let for_time = |price: i64, time: Time| Cost(price * time.ticks());
        let start_time = visits[0].arrival;

        for (from, to) in visits.iter().zip(&visits[1..]).filter(|(from, to)| from.stop != to.stop) {
            terms.travel += for_time(prices.travel, to.arrival - from.departure);
            terms.latency += for_time(instance.latency_price(to.stop), to.begin - start_time);
            terms.cost += prices.cost * to.cost;
            terms.distance += Cost(prices.distance * instance.distance(from.stop, to.stop).unwrap_or(0));
            terms.lateness += for_time(prices.lateness(to.stop), instance.lateness(to.stop, to.begin, to.ready));
            terms.begin_costs += prices.money * instance.begin_cost(to.stop, to.begin);
        }
        terms.duration = for_time(prices.duration, visits[visits.len() - 1].departure - start_time);
        terms.penalties = Self::penalties(instance, visits);
        terms.fixed_costs = prices.money * instance.fixed_cost();
        terms
    }

    /// What is added for the requests that none of `visits` serves.
    pub(crate) fn penalties<'a>(instance: &Instance, visits: impl IntoIterator<Item = &'a Visit>) -> Cost {
        let requests = instance.requests();
        let mut is_served = vec![false; requests.all().len()];
        visits.into_iter().filter_map(|visit| requests.index_of(visit.stop)).for_each(|index| is_served[index] = true);
        let unserved = requests.all().iter().zip(is_served).filter(|&(_, is_served)| !is_served);
        instance.prices().money * unserved.filter_map(|(request, _)| request.penalty).sum::<Cost>()
    }

    /// The value.
    pub fn total(&self) -> Cost {
        let measures = self.duration + self.travel + self.latency + self.cost + self.distance;
        measures + self.lateness + self.begin_costs + self.penalties + self.fixed_costs
    }
}

impl Add for Breakdown {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            duration: self.duration + other.duration,
            travel: self.travel + other.travel,
            latency: self.latency + other.latency,
            cost: self.cost + other.cost,
            distance: self.distance + other.distance,
            lateness: self.lateness + other.lateness,
            begin_costs: self.begin_costs + other.begin_costs,
            penalties: self.penalties + other.penalties,
            fixed_costs: self.fixed_costs + other.fixed_costs,
        }
    }
}
