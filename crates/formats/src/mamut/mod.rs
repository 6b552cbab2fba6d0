//! The reader of the time-dependent instances of the MAMUT-routing collection (F. Rascoussier). Their meaning is that
//! of the checker in `mamut-routing-lib`: equal vehicles, each with a free start, and the sum of their durations.

mod arrivals;
mod sidecar;
mod speeds;

use std::path::Path;

use tdtsp_model::{Decimal, Location};

use crate::draft::{Draft, Entry, Rules, Stop, Vehicle, Windows, check_stop_count};
use crate::error::Step;
use crate::json::{self, Value};
use crate::{Budget, Error, Result};
use sidecar::Sidecar;

/// The collection's values are for continuous time. At these places, rounding moves those of 1,000 stops by about 0.01.
const DECIMALS: u32 = 4;

const KEYS: &[&str] = &[
    "instance_name",
    "instance_origin",
    "benchmark_name",
    "num_customers",
    "num_vehicles",
    "vehicle_capacity",
    "coordinates",
    "demands",
    "service_times",
    "time_windows",
    "depot",
    "reference_lla",
    "horizon",
    "fleet_fixed_cost",
    "td",
    "metadata",
];

#[derive(Clone, Copy)]
enum Model {
    Speeds,
    Arrivals,
}

pub(crate) fn recognises(root: Value<'_>) -> bool {
    let has = |key| root.get(key).is_some();
    has("num_customers") && !has("travel_time") && (has("td") || has("benchmark_name"))
}

/// Reads an instance whose file lies in `folder`. `decimals` are those that the user asks for.
pub(crate) fn read(root: Value<'_>, folder: Option<&Path>, decimals: Option<u32>, budget: &Budget) -> Result<Draft> {
    let model = model(root)?;
    root.check_keys(KEYS)?;
    let (td, customers) = (root.require("td")?, root.require("num_customers")?);
    let count = check_stop_count(customers.count()?.saturating_add(1)).map_err(|error| customers.blame(error))?;
    let horizon = interval(root.require("horizon")?)?;
    let depot = root.given("depot").map_or(Ok(0), Value::count)?;
    if depot != 0 {
        return Err(root
            .require("depot")?
            .error("the customers are nodes 1 and up, so the depot is node 0; set this to 0"));
    }
    let points =
        per_node(root.require("coordinates")?, count, |point| Ok(numbers(point, "[x, y]")?.map(Decimal::to_f64)))?;
    let (stops, start_time) = stops(root, &points, horizon)?;
    let vehicle = Vehicle {
        count: Some(root.given("num_vehicles").map_or(Ok(count - 1), Value::count)?),
        fixed_cost: root.given("fleet_fixed_cost").map(Value::number).transpose()?,
        ..Vehicle::default()
    };

    let (travel_time, decimals) = match model {
        Model::Speeds => {
            let sidecar = Sidecar::open(td.require("categories_path")?, folder, budget)?;
            (speeds::read(td, &sidecar, &points, horizon, budget)?, DECIMALS)
        }
        Model::Arrivals => {
            let sidecar = Sidecar::open(td.require("atf_path")?, folder, budget)?;
            let name = root.text_of("instance_name");
            let arcs = sidecar.read(arrivals::FORMAT, count, budget, |file| {
                arrivals::Arcs::read(file, name.as_deref(), count, horizon, budget)
            })?;
            let times = stops.iter().flat_map(times_of).chain(start_time).chain(vehicle.fixed_cost);
            let is_whole = arcs.are_whole() && times.map(Decimal::places).all(|places| places == 0);
            let decimals = decimals.unwrap_or(if is_whole { 0 } else { DECIMALS });
            (arcs.legs(decimals, budget)?, decimals)
        }
    };
    let capacity = vec![amount(root.require("vehicle_capacity")?)?];
    Ok(Draft {
        name: root.text_of("instance_name").map(String::from),
        stops: Some(stops),
        start_time: Some(start_time.map(Some)),
        decimals: Some(decimals),
        rules: Rules { capacity, vehicles: vec![vehicle], ..Rules::default() },
        ..Draft::new(travel_time)
    })
}

fn model(root: Value<'_>) -> Result<Model> {
    if root.get("format").is_some() {
        return Err(Error::new(
            "this file only has the legs of a MAMUT-routing instance; give the .vrp.json beside it",
        ));
    }
    let Some(td) = root.given("td") else {
        return Err(Error::new(
            "MAMUT-routing's static instances, which have no \"td\", are not supported; give the instance as VRPLIB",
        ));
    };
    let model = td.require("model")?;
    if model.text()? == "road-graph" {
        return Err(model.error(
            "the model \"road-graph\" is not supported; have mamut-routing-lib write its arrival functions, \
             and name them as \"atf-ndcpwlf\"",
        ));
    }
    let model = model.choice("model", &[("igp-profile", Model::Speeds), ("atf-ndcpwlf", Model::Arrivals)])?;
    td.check_keys(match model {
        Model::Speeds => &["model", "time_periods", "speeds", "categories_path", "categories_sha256", "atf_sha256"],
        Model::Arrivals => &["model", "atf_path", "atf_sha256"],
    })?;
    Ok(model)
}

/// The stops, and the range of start times. No leg may be begun after the horizon.
fn stops(root: Value<'_>, points: &[[f64; 2]], [first, last]: [Decimal; 2]) -> Result<(Vec<Stop>, [Decimal; 2])> {
    let count = points.len();
    let demands = per_node(root.require("demands")?, count, amount)?;
    let services = per_node(root.require("service_times")?, count, |time| Ok((time, time.number()?)))?;
    let windows = root.given("time_windows").map(|list| per_node(list, count, interval)).transpose()?;
    let window_of = |node: usize| windows.as_ref().map(|windows| windows[node]);
    let start_time = window_of(0).map_or([first, last], |[open, close]| [open.max(first), close.min(last)]);
    if start_time[0] > start_time[1] {
        return Err(root.require("horizon")?.error("the depot is closed throughout the horizon; correct one of them"));
    }
    let is_home_in_time = window_of(0).is_some_and(|[_, close]| close <= last);

    let mut stops = Vec::with_capacity(count);
    for (node, &[x, y]) in points.iter().enumerate() {
        let mut stop = Stop { location: Some(Location::Plane { x, y }), ..Stop::default() };
        let mut window = window_of(node).map(|window| window.map(Some));
        if node > 0 {
            let (place, service) = services[node];
            (stop.service, stop.rules.delivery) = (Some(Entry::Fixed(Some(service))), vec![demands[node]]);
            if !is_home_in_time {
                let [open, close] = window.unwrap_or_default();
                let latest = last.less(service).filter(|&latest| open.is_none_or(|open| open <= latest));
                let latest =
                    latest.ok_or_else(|| place.error("this service cannot end within the horizon; correct it"))?;
                window = Some([open, Some(close.map_or(latest, |close| close.min(latest)))]);
            }
        }
        stops.push(Stop { windows: window.map(Windows::One), ..stop });
    }
    Ok((stops, start_time))
}

fn times_of(stop: &Stop) -> impl Iterator<Item = Decimal> {
    let service = if let Some(Entry::Fixed(time)) = stop.service { time } else { None };
    stop.windows.iter().flat_map(Windows::as_slice).flatten().flatten().copied().chain(service)
}

fn per_node<'a, T>(list: Value<'a>, count: usize, read: impl FnMut(Value<'a>) -> Result<T>) -> Result<Vec<T>> {
    let items = list.list(read)?;
    if items.len() != count {
        let cause = format!("with the depot there are {count} nodes, but this lists {}; give one each", items.len());
        return Err(list.error(cause));
    }
    Ok(items)
}

fn amount(value: Value<'_>) -> Result<i64> {
    value.count().map(|amount| amount as i64)
}

fn numbers(pair: Value<'_>, shape: &str) -> Result<[Decimal; 2]> {
    let [first, second] = pair.pair(shape)?;
    first.zip(second).map(Into::into).ok_or_else(|| pair.expected(shape))
}

fn interval(pair: Value<'_>) -> Result<[Decimal; 2]> {
    match numbers(pair, "[from, to]")? {
        [from, to] if to < from => {
            Err(pair.error(format!("this ends at {to}, before it begins at {from}; swap the two")))
        }
        ends => Ok(ends),
    }
}

pub(crate) fn locate(text: &str, error: Error) -> Error {
    let keys: Vec<&str> =
        error.path().iter().filter_map(|step| if let Step::Key(key) = step { Some(&**key) } else { None }).collect();
    let (names, has_indices): (&[&str], bool) = match keys[..] {
        ["travel_time", "speeds"] => (&["td", "speeds"], true),
        ["travel_time", "times"] => (&["td", "time_periods"], true),
        ["stops", "service"] => (&["service_times"], true),
        ["stops", "delivery"] => (&["demands"], true),
        ["stops", "window"] => (&["time_windows"], true),
        ["stops", "x" | "y"] => (&["coordinates"], true),
        ["vehicles", "count"] => (&["num_vehicles"], false),
        ["vehicles", "fixed_cost"] => (&["fleet_fixed_cost"], false),
        ["vehicles", "capacity"] => (&["vehicle_capacity"], false),
        _ => return error.without_path(),
    };
    let indices = error.path().iter().filter(|step| has_indices && matches!(step, Step::Index(_))).cloned();
    let path = names.iter().map(|&name| name.into()).chain(indices).collect();
    json::locate(text, error.with_path(path))
}
