//! What comes out for a fleet: the plan, its files, and the routes that are read back from them.
#![cfg(feature = "cli")]

mod command;
mod files;
mod plans;
mod reading;

use serde_json::{Value, json};
use tdtsp::{Assignment, Instance, Plan, Solver};
use tdtsp_model::testing::Mix;

/// Every leg takes 10 minutes. Only the lorry can serve the mill, and "Far" closes too soon for anyone.
fn day() -> Value {
    let stop = |name: &str, lon: f64| json!({"name": name, "lat": 50.0 + lon * lon, "lon": lon, "service": 300, "delivery": 2});
    let mut stops = [("Yard", 0.0), ("Mill", 0.1), ("Farm", 0.2), ("Shop", 0.3), ("Inn", 0.4), ("Far", 0.5)]
        .map(|(name, lon)| stop(name, lon));
    stops[0] = json!({"name": "Yard", "lat": 50.0, "lon": 0.0});
    stops[1]["skills"] = json!(["crane"]);
    stops[5]["window"] = json!([0, 28_900]);
    stops[5]["penalty"] = json!(9000);
    json!({
        "clock": "2026-03-02",
        "stops": stops,
        "travel_time": vec![[600; 6]; 6],
        "start_time": 28_800,
        "vehicles": [
            {"name": "Van", "count": 3, "capacity": 4, "fixed_cost": 100},
            {"name": "Lorry", "capacity": 2, "skills": ["crane"], "fixed_cost": 500}
        ]
    })
}

fn read(instance: &Value) -> Instance {
    Instance::parse(&instance.to_string()).unwrap()
}

/// The first van stays at the yard.
fn given() -> Vec<Assignment> {
    vec![
        Assignment::new(0, [0, 3, 2, 0]).unit(1),
        Assignment::new(0, [0, 4, 0]).unit(2),
        Assignment::new(1, [0, 1, 0]).unit(0),
    ]
}

fn plan_of(instance: &Value) -> Plan {
    read(instance).evaluate_plan(&given()).unwrap()
}

fn labels(plan: &Plan) -> Vec<&str> {
    plan.routes().iter().map(|route| route.label()).collect()
}

fn solver() -> Solver {
    Solver::new().threads(1).iteration_limit(200)
}

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

/// Small fleets with every kind of rule.
fn random_fleets(count: u64) -> impl Iterator<Item = (u64, Instance)> {
    let mix = Mix { fleet: true, rules: true, start_ranges: true, free_waiting: true, ..Mix::of(3..=6) };
    (0..count).map(move |seed| {
        let mut text = Vec::new();
        tdtsp_formats::write_instance(&mix.instance(seed), &mut text).unwrap();
        (seed, Instance::parse(std::str::from_utf8(&text).unwrap()).unwrap())
    })
}
