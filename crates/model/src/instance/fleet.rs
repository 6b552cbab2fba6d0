//! A fleet's instance, and that of one of its routes.

use std::sync::Arc;

use super::{Instance, Parts};
use crate::{Cost, Vehicle, VehicleType};

impl Parts {
    /// Makes these the vehicles. The start and the end become those of the first, and the start times span all.
    pub fn set_fleet(&mut self, types: Vec<VehicleType>) {
        if let Some(first) = types.first() {
            let times = types.iter().map(|of_type| of_type.start_time);
            self.start_time = times.fold(first.start_time, |all, own| (all.0.min(own.0), all.1.max(own.1)));
            (self.start, self.end, self.rules.vehicle) = (first.start, first.end, Vehicle::default());
        }
        self.rules.fleet = types.into();
    }

    /// Whether its plans are sets of routes.
    #[inline]
    pub fn is_fleet(&self) -> bool {
        !self.rules.fleet.is_empty() && self.rules.driven_by.is_none()
    }

    /// How many vehicles the fleet has.
    pub fn fleet_size(&self) -> usize {
        self.rules.fleet.iter().map(|of_type| of_type.count).sum()
    }

    /// What a route adds for its vehicle, in ticks of the cost decimals. It is 0 without a fleet.
    pub fn fixed_cost(&self) -> Cost {
        self.rules.driven_by.map_or(Cost::ZERO, |vehicle| self.rules.fleet[vehicle].fixed_cost)
    }

    /// A type of vehicle as messages name it.
    pub fn describe_vehicle(&self, vehicle: usize) -> String {
        match &self.rules.fleet[vehicle].name {
            Some(name) => format!("vehicle {vehicle} ({name:?})"),
            None => format!("vehicle {vehicle}"),
        }
    }
}

impl Instance {
    pub(super) fn with_route_instances(self) -> Self {
        let of_route = |(index, of_type): (usize, &VehicleType)| {
            let mut parts = self.parts.clone();
            (parts.start, parts.end, parts.start_time) = (of_type.start, of_type.end, of_type.start_time);
            (parts.rules.vehicle, parts.rules.driven_by) = (of_type.vehicle.clone(), Some(index));
            let requests = self.requests.clone().all_optional();
            Arc::new(Self { parts, requests, prices: self.prices.clone(), of_routes: Vec::new(), ..self })
        };
        if !self.is_fleet() {
            return self;
        }
        Self { of_routes: self.rules.fleet.iter().enumerate().map(of_route).collect(), ..self }
    }

    /// The instance in which a route of this type of vehicle is a tour. It has the fleet's stops and prices, and
    /// shares its legs. Any request may be left out at no price, and a tour with a job adds the fixed cost.
    #[inline]
    pub fn of_route(&self, vehicle: usize) -> &Arc<Self> {
        &self.of_routes[vehicle]
    }

    /// For each type of vehicle, the instance of its routes and its count. Without a fleet, it is this one, once.
    pub fn routes(&self) -> impl Iterator<Item = (&Self, usize)> {
        let of_types = self.of_routes.iter().zip(self.rules.fleet.iter());
        (!self.is_fleet()).then_some((self, 1)).into_iter().chain(of_types.map(|(route, it)| (&**route, it.count)))
    }
}
