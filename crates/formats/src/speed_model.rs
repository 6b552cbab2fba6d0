//! The reader of the speed-model JSON in which Lera-Romero, Miranda-Bront and Soulignac published the instances of
//! Arigliano et al. and of Adamo, Ghiani and Guerriero. It is the speeds form of `tdtsp/1` under other names.

use tdtsp_model::{Decimal, End};

use crate::draft::{Cells, Draft, Entry, Legs, Stop, Table, Windows};
use crate::error::Step;
use crate::json::{self, Value};
use crate::native::{cells, table, table_with};
use crate::{Budget, Error, Result};

/// The published values are for continuous time, and have two decimals.
const DECIMALS: u32 = 4;

const KEYS: &[&str] = &[
    "distances",
    "clusters",
    "cluster_speeds",
    "speed_zones",
    "time_windows",
    "service_times",
    "start_depot",
    "end_depot",
    "instance_name",
    "vehicle_count",
    "dataset_name",
    "cluster_count",
    "speed_zone_count",
    "horizon",
    "digraph",
];

/// The keys that only the files for a fleet, or for a choice of customers, have.
const REFUSED: [&str; 4] = ["demands", "capacity", "capacities", "profits"];

pub(crate) fn recognises(root: Value<'_>) -> bool {
    let has = |key| root.get(key).is_some();
    !has("format") && !has("travel_time") && (has("cluster_speeds") || has("speed_zones") || has("clusters"))
}

pub(crate) fn read(root: Value<'_>, budget: &Budget, _doubts: &mut Vec<Error>) -> Result<Draft> {
    if let Some((key, value)) = REFUSED.into_iter().find_map(|key| Some((key, root.get(key)?))) {
        let cause = format!("\"{key}\" is not supported; remove it to plan one vehicle's tour of all the customers");
        return Err(value.error(cause));
    }
    root.check_keys(KEYS)?;
    let start = root.get("start_depot").map_or(Ok(0), Value::count)?;
    let end = root.get("end_depot").map(Value::count).transpose()?;
    let depots = [start, end.unwrap_or(start)];
    let class = table(root.require("clusters")?, budget)?;
    check_vehicles(root, class.rows(), depots)?;

    let arcs = root.get("digraph").and_then(|digraph| digraph.get("arcs")).and_then(|arcs| table(arcs, budget).ok());
    let is_closed = |leg| {
        let has_no_class = leg < class.cell_count() && class.cells.get(leg) == Some(Decimal::from(-1));
        has_no_class || arcs.as_ref().is_some_and(|arcs| lacks_arc(arcs, leg, depots))
    };
    let open = |leg, entry: Value<'_>| if is_closed(leg) { Ok(None) } else { entry.cell() };
    let distance = table_with(root.require("distances")?, budget, open)?;
    let (times, speeds) = (zone_starts(root.require("speed_zones")?)?, root.require("cluster_speeds")?.list(cells)?);
    Ok(Draft {
        name: root.get("instance_name").map(|name| name.text().map(String::from)).transpose()?,
        stops: stops(root, class.rows())?,
        start,
        end: end.map(End::At),
        start_time: Some([Some(Decimal::from(0)); 2]),
        decimals: Some(DECIMALS),
        ..Draft::new(Legs::Speeds { distance, class: Some(class), times, speeds })
    })
}

/// The files of Cordeau, Ghiani and Guerriero are for one vehicle, and have the number of customers as the count.
fn check_vehicles(root: Value<'_>, stops: usize, [start, end]: [usize; 2]) -> Result<()> {
    let customers = stops.saturating_sub(if start == end { 1 } else { 2 });
    match root.get("vehicle_count") {
        Some(vehicles) if ![1, customers].contains(&vehicles.count()?) => {
            Err(vehicles.error("a tour is for one vehicle; set this to 1"))
        }
        _ => Ok(()),
    }
}

/// Whether the digraph forbids a leg. It also lacks those that no tour between its depots would take, and they stay
/// open for `--start` and `--end`.
fn lacks_arc(arcs: &Table, leg: usize, [start, end]: [usize; 2]) -> bool {
    if leg >= arcs.cell_count() {
        return false;
    }
    let (from, to) = (leg / arcs.rows(), leg % arcs.rows());
    let is_of_no_use = start != end && (to == start || from == end || (from, to) == (start, end));
    !is_of_no_use && arcs.cells.get(leg) == Some(Decimal::from(0))
}

fn stops(root: Value<'_>, count: usize) -> Result<Option<Vec<Stop>>> {
    let stop =
        |window: Value<'_>| Ok(Stop { windows: Some(Windows::One(window.pair("[open, close]")?)), ..Stop::default() });
    let stops = root.get("time_windows").map(|windows| windows.list(stop)).transpose()?;
    let Some(list) = root.get("service_times") else { return Ok(stops) };
    let (stops, times) = (stops.unwrap_or_else(|| vec![Stop::default(); count]), list.list(Value::cell)?);
    if times.len() != count {
        return Err(list.error(format!("there are {count} stops, but this lists {}; give one per row", times.len())));
    }
    let mut times = times.into_iter();
    Ok(Some(stops.into_iter().map(|stop| Stop { service: times.next().map(Entry::Fixed), ..stop }).collect()))
}

pub(crate) fn zone_starts(zones: Value<'_>) -> Result<Cells> {
    let (mut starts, mut reached) = (Cells::default(), None);
    for zone in zones.items()? {
        let [from, to] = zone.pair("[from, to]")?;
        if let Some(end) = reached.filter(|&end| Some(end) != from) {
            return Err(zone.error(format!("the zone before this one ends at {end}; begin this one there")));
        }
        starts.push(from);
        reached = to;
    }
    Ok(starts)
}

pub(crate) fn locate(text: &str, error: Error) -> Error {
    let key = |index: usize| match error.path().get(index) {
        Some(Step::Key(key)) => key.as_str(),
        _ => "",
    };
    let name = match (key(0), key(1)) {
        ("travel_time", "class") => "clusters",
        ("travel_time", "speeds") => "cluster_speeds",
        ("travel_time", "times") => "speed_zones",
        ("travel_time", _) => "distances",
        ("stops", _) if key(2) == "service" => "service_times",
        ("stops", _) => "time_windows",
        ("start", _) => "start_depot",
        ("end", _) => "end_depot",
        _ => return error.without_path(),
    };
    let indices = error.path().iter().filter(|step| matches!(step, Step::Index(_))).cloned();
    let path = std::iter::once(name.into()).chain(indices).collect();
    json::locate(text, error.with_path(path))
}
