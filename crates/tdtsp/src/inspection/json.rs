//! An inspection as JSON.

use std::collections::BTreeMap;

use serde::Serialize;
use tdtsp_report::json::Exact;
use tdtsp_thesis::structure::{Departure, Holds, Path, Variation, Witness};

use super::{Graph, Inspection, text};
use crate::Instance;

#[derive(Serialize)]
pub(super) struct Facts<'a> {
    name: Option<&'a str>,
    stops: usize,
    stops_with_windows: usize,
    objective: &'static str,
    rules: Vec<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    vehicles: Vec<Vehicles<'a>>,
    decimals: u32,
    horizon: [Exact; 2],
    travel_time: Spread,
    cost: Option<Spread>,
    properties: BTreeMap<&'static str, Finding>,
    graph: Graph,
    engine: &'a str,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct Vehicles<'a> {
    name: Option<&'a str>,
    count: usize,
}

#[derive(Serialize)]
struct Spread {
    legs: usize,
    varying: usize,
    swing: f64,
    widest: Option<[Leg; 2]>,
}

#[derive(Serialize)]
struct Finding {
    holds: Option<bool>,
    reason: String,
    witness: Option<Evidence>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Evidence {
    Legs { legs: [Leg; 2] },
    Paths { paths: Vec<Route> },
    Charged { paths: Vec<Route>, multipliers: Vec<Exact>, denominator: i64 },
}

#[derive(Serialize)]
struct Leg {
    from: usize,
    to: usize,
    time: Exact,
    of: &'static str,
    value: Option<Exact>,
}

#[derive(Serialize)]
struct Route {
    stops: Vec<usize>,
    time: Exact,
    cost: Exact,
}

fn leg(instance: &Instance, departure @ Departure { from, to, time, is_cost, .. }: Departure) -> Leg {
    Leg {
        from,
        to,
        time: instance.number(time).exact(),
        of: if is_cost { "cost" } else { "travel_time" },
        value: super::value_of(instance, &departure).map(Exact),
    }
}

fn evidence(instance: &Instance, witness: &Witness) -> Evidence {
    let exact = |ticks: &tdtsp_model::Cost| instance.value(*ticks).exact();
    let route = |path: &Path| Route {
        stops: path.stops.clone(),
        time: instance.number(path.time).exact(),
        cost: exact(&path.cost),
    };
    match witness {
        Witness::Legs(pair) => Evidence::Legs { legs: pair.map(|departure| leg(instance, departure)) },
        Witness::Times(paths) => Evidence::Paths { paths: paths.iter().map(route).collect() },
        Witness::Uncontinued { best, continued, multipliers, denominator } => {
            let paths = std::iter::once(best).chain(continued).map(route).collect();
            if multipliers.is_empty() {
                return Evidence::Paths { paths };
            }
            Evidence::Charged { paths, multipliers: multipliers.iter().map(exact).collect(), denominator: *denominator }
        }
    }
}

impl<'a> Facts<'a> {
    pub(super) fn new(inspection: &'a Inspection) -> Self {
        let instance = &inspection.instance;
        let spread = |Variation { open, varying, swing, widest }: Variation| Spread {
            legs: open,
            varying,
            swing,
            widest: widest.map(|pair| pair.map(|departure| leg(instance, departure))),
        };
        let findings = inspection.verdicts.iter().map(|(property, verdict)| {
            let witness = if let Holds::No(witness) = verdict { Some(evidence(instance, witness)) } else { None };
            let (holds, reason) = (inspection.holds(*property), text::reason(instance, *property, verdict));
            (property.name(), Finding { holds, reason, witness })
        });
        Self {
            name: instance.name(),
            stops: instance.stop_count(),
            stops_with_windows: inspection.stops_with_windows(),
            objective: instance.objective().name(),
            rules: instance.model().rules.keys(),
            vehicles: instance.vehicles().map(|(name, count)| Vehicles { name, count }).collect(),
            decimals: instance.decimals(),
            horizon: [instance.model().start_time.0, inspection.latest_finish]
                .map(|time| instance.number(time).exact()),
            travel_time: spread(inspection.travel),
            cost: inspection.cost.map(spread),
            properties: findings.collect(),
            graph: inspection.graph,
            engine: &inspection.engine,
            warnings: instance.warnings(),
        }
    }
}
