//! One vehicle of a fleet among some of its stops, as an instance that the engine for tours can solve.

use crate::pick::{Link, pick, pick_distances};
use crate::{Cost, End, Group, Instance, Invalid, Parts, Plan, Rules, Shipment, StopRules};

/// An instance of one vehicle among some of a fleet's stops. Each plan has the same times in both, and a value that
/// differs only by the fixed cost and the penalties.
#[derive(Clone, Debug)]
pub struct SubInstance {
    /// It has no rule that it can do without, so that it may be a plain one. It then has its distances
    /// [as costs](Instance::with_distance_as_cost).
    pub instance: Instance,
    /// For each of its stops, the fleet's stop.
    pub stops: Vec<usize>,
}

impl SubInstance {
    /// The same plan among the fleet's stops.
    pub fn in_fleet(&self, plan: Plan) -> Plan {
        Plan { order: plan.order.iter().map(|&stop| self.stops[stop]).collect(), ..plan }
    }

    /// An order of the fleet's stops among these, without those that it does not have.
    pub fn order_of(&self, order: &[usize]) -> Vec<usize> {
        order.iter().filter_map(|stop| self.stops.iter().position(|own| own == stop)).collect()
    }
}

impl Instance {
    /// The tours of one vehicle that serve just the requests of these `jobs`, at no other stops.
    pub fn serving(&self, vehicle: usize, jobs: &[usize]) -> Result<SubInstance, Invalid> {
        self.among(vehicle, jobs, false)
    }

    /// The tours that one vehicle could drive if it were the only one, with the penalties for what they leave out.
    /// A tour to another end has at least one job.
    pub fn alone(&self, vehicle: usize) -> Result<SubInstance, Invalid> {
        self.among(vehicle, &self.free_stops().collect::<Vec<_>>(), true)
    }

    fn among(&self, vehicle: usize, jobs: &[usize], may_leave_out: bool) -> Result<SubInstance, Invalid> {
        let (of_type, count) = (&self.rules.fleet[vehicle], self.stop_count());
        let other_end = of_type.last_stop().filter(|&end| end != of_type.start);
        let stops: Vec<usize> = [of_type.start].into_iter().chain(jobs.iter().copied()).chain(other_end).collect();
        let last = stops.len() - 1;
        let link = |from, to| {
            if other_end.is_some() && (from, to) == (0, last) && may_leave_out { Link::Closed } else { Link::Same }
        };
        let parts = Parts {
            name: None,
            stops: stops.iter().map(|&stop| self.stops[stop].clone()).collect(),
            travel_time: pick(&self.travel_time, count, &stops, link).into(),
            cost: self.cost.as_ref().map(|cost| pick(cost, count, &stops, link).into()),
            distance: self.distance.as_ref().map(|distance| pick_distances(distance, count, &stops, link)),
            start: 0,
            end: of_type.last_stop().map_or(End::Anywhere, |_| End::At(if other_end.is_some() { last } else { 0 })),
            start_time: of_type.start_time,
            rules: rules_among(self.of_route(vehicle), &stops, may_leave_out),
            ..**self
        };
        let instance = Self::new(parts)?;
        Ok(SubInstance { instance: instance.with_distance_as_cost().unwrap_or(instance), stops })
    }
}

/// The rules of a `route`'s instance among some of its stops.
fn rules_among(route: &Instance, stops: &[usize], may_leave_out: bool) -> Rules {
    let all = &route.rules;
    let mut index_of = vec![None; route.stop_count()];
    stops.iter().enumerate().for_each(|(index, &stop)| index_of[stop] = Some(index));
    let kept = |jobs: &[usize]| jobs.iter().filter_map(|&job| index_of[job]).collect::<Vec<_>>();
    let penalty_of = |penalty: Option<Cost>| penalty.filter(|_| may_leave_out);
    let vehicle = all.vehicle.clone();
    let mut rules = Rules { weights: all.weights, lateness_at: all.lateness_at, vehicle, ..Rules::default() };
    for (index, &stop) in stops.iter().enumerate() {
        let own = all.of(stop);
        let skills = if all.missing_skill(stop).is_some() { own.skills.clone() } else { Vec::new() };
        let own = StopRules { penalty: penalty_of(own.penalty), after: kept(&own.after), skills, ..own.clone() };
        if own != StopRules::default() {
            *rules.of_mut(index) = own;
        }
    }
    for group in &all.groups {
        let (stops, penalty) = (kept(&group.stops), penalty_of(group.penalty));
        if stops.len() > 1 || (!stops.is_empty() && penalty.is_some()) {
            rules.groups.push(Group { stops, penalty });
        }
    }
    for shipment in &all.shipments {
        if let [pickup, delivery] = kept(&[shipment.pickup, shipment.delivery])[..] {
            let (amount, penalty) = (shipment.amount.clone(), penalty_of(shipment.penalty));
            rules.shipments.push(Shipment { pickup, delivery, amount, penalty });
        }
    }
    if !may_be_overloaded(&rules) {
        rules.vehicle.capacity.clear();
    }
    rules
}

/// Whether some order might pass the capacity.
fn may_be_overloaded(rules: &Rules) -> bool {
    rules.vehicle.capacity.iter().enumerate().any(|(kind, &capacity)| {
        let amount = |amount: &[i64]| crate::component(amount, kind);
        let of_stops = rules.stops.iter().map(|stop| amount(&stop.delivery).max(amount(&stop.pickup)));
        of_stops.chain(rules.shipments.iter().map(|shipment| amount(&shipment.amount))).sum::<i64>() > capacity
    })
}
