//! A saved plan of one vehicle or of a fleet, and the rest of the day that follows from it.

#![no_main]

use std::sync::LazyLock;

use tdtsp_formats::{SavedRoute, read_fleet_plan, read_instance, read_plan};
use tdtsp_model::{FleetRest, FleetSituation, Instance, Member, Plan, Rest, Situation, Time, drive};

const DAY: &str = r#"{
  "format": "tdtsp/1", "capacity": 6, "max_duration": 90, "breaks": [{"length": 5, "window": [10, 30]}],
  "shipments": [{"pickup": 1, "delivery": 2, "amount": 2}],
  "stops": [{"name": "Yard"}, {"name": "Mill"}, {"name": "Farm", "pickup": 3}, {"delivery": 2, "penalty": 40}],
  "travel_time": [[0, 9, 14, 6], [9, 0, 7, 8], [14, 7, 0, 5], [6, 8, 5, 0]]
}"#;

static INSTANCE: LazyLock<Instance> =
    LazyLock::new(|| read_instance(DAY, &Default::default(), &Default::default()).unwrap());

static FLEET: LazyLock<Instance> = LazyLock::new(|| {
    let day = DAY.replacen('{', r#"{"vehicles": [{"name": "Van", "count": 2}, {"end": "anywhere"}],"#, 1);
    read_instance(&day, &Default::default(), &Default::default()).unwrap()
});

fn of_fleet(text: &str) {
    let plan = match read_fleet_plan(text, &FLEET, &Default::default()) {
        Ok(plan) => plan,
        Err(error) => return tdtsp_fuzz::check_message(&error.to_string()),
    };
    let member = |route: &SavedRoute| Member {
        vehicle: route.vehicle.0,
        name: None,
        count: 1,
        free: route.free.unwrap_or(Time::ZERO),
        underway: route.plan.underway.clone(),
        is_out: route.is_out,
    };
    let members = plan.routes.iter().map(member).collect();
    let situation =
        FleetSituation { now: Time::ZERO, members, cancelled: plan.shared.cancelled, added: plan.shared.added };
    match FleetRest::new(&FLEET, &situation) {
        Ok(rest) => {
            let routes = plan.routes.iter().enumerate();
            for route in
                routes.filter_map(|(member, it)| rest.route_of(member, it.plan.visits.iter().map(|visit| visit.0)))
            {
                let instance = rest.instance.of_route(route.vehicle);
                _ = drive(instance, &Plan::prompt(instance, route.order));
            }
        }
        Err(error) => tdtsp_fuzz::check_message(&error.to_string()),
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    of_fleet(text);
    let plan = match read_plan(text, &INSTANCE, &Default::default()) {
        Ok(plan) => plan,
        Err(error) => return tdtsp_fuzz::check_message(&error.to_string()),
    };
    let situation =
        Situation { now: plan.finish, underway: plan.underway, cancelled: plan.cancelled, added: plan.added };
    match Rest::new(&INSTANCE, &situation) {
        Ok(rest) => {
            let order = rest.order_of(plan.visits.iter().map(|&(stop, _)| stop));
            _ = drive(&rest.instance, &Plan::prompt(&rest.instance, order));
        }
        Err(error) => tdtsp_fuzz::check_message(&error.to_string()),
    }
});
