//! The reader of a VROOM problem with its own matrix. Its times are seconds.
//!
//! A problem that is a plain tour must visit every job. One that needs rules may leave tasks out, as VROOM may.

mod breaks;
mod costs;
mod fleet;
mod keys;
mod limits;
mod matrices;
mod requests;
mod times;

use tdtsp_model::limits::MAX_VEHICLE_TYPES;
use tdtsp_model::{Decimal, DistanceUnit, End, Location, Objective};

use crate::draft::{Draft, Entry, Stop, Windows, check_stop_count};
use crate::json::Value;
use crate::{Budget, Error, Result};
use costs::Costs;
use matrices::Matrices;
use requests::Requests;
use times::{Day, Window};

/// The start, a job or the end.
struct Task {
    name: String,
    location: Option<Location>,
    /// In the matrices. A vehicle without a start has none, and is at its first job at once.
    row: Option<usize>,
    /// With the setup.
    service: i64,
    windows: Vec<Window>,
}

pub(super) fn recognises(root: Value<'_>) -> bool {
    root.get("travel_time").is_none() && ["vehicles", "jobs", "shipments"].iter().any(|key| root.get(key).is_some())
}

/// `may_drop` lets even a plain tour leave jobs out, and `is_fleet` makes even one vehicle a fleet.
pub(super) fn read(
    root: Value<'_>,
    may_drop: bool,
    is_fleet: bool,
    budget: &Budget,
    doubts: &mut Vec<Error>,
) -> Result<Draft> {
    keys::PROBLEM.check(&[root], doubts)?;
    let list = root.require("vehicles")?;
    let vehicle = match list.list(Ok)?[..] {
        [] => return Err(list.error("the list has no vehicle; add one")),
        [vehicle] if !is_fleet => vehicle,
        ref all if all.len() <= MAX_VEHICLE_TYPES => return fleet::read(root, all, budget, doubts),
        _ => {
            return Err(
                list.error(format!("there are more vehicles than the limit of {MAX_VEHICLE_TYPES}; list fewer"))
            );
        }
    };
    keys::VEHICLE.check(&[vehicle], doubts)?;
    let rests = breaks::read(vehicle, doubts)?;
    let requests = Requests::read(root, doubts)?;
    let matrices = Matrices::read(root, vehicle, budget, doubts)?;
    let (tasks, end) = tasks(&requests, vehicle, &matrices, budget)?;
    budget.afford(48 * tasks.len().pow(2))?;
    let rows: Vec<Option<usize>> = tasks.iter().map(|task| task.row).collect();
    let mut legs = matrices.among(&rows, budget, doubts)?;
    let is_scaled = legs.drive_at(vehicle.given("speed_factor"))?;
    limits::check(vehicle, requests.tasks.len(), &legs, doubts)?;
    let costs = Costs::read(vehicle, doubts)?;
    let has_rules = requests.need_rules(vehicle)? || costs.need_rules() || !rests.is_empty() || may_drop;
    doubts.extend(costs.left_out().filter(|_| !has_rules));
    doubts.extend(vehicle.items_of("steps").next().map(|step| {
        step.error("the steps are ignored; give their order to --initial-tour or to `tdtsp evaluate --tour`")
    }));

    let shift = vehicle.given("time_window").map(times::window).transpose()?;
    let break_windows: Vec<Window> = rests.iter().map(|rest| rest.window).collect();
    let day = Day::of(shift, &tasks, &break_windows, &legs.longest_times(), doubts);
    let mut draft =
        plain_tour(tasks, shift.map(|shift| (end, shift)), &day, &legs, |stop| stop > 0 && end != End::At(stop));
    draft.end = Some(end);
    draft.decimals = (legs.may_be_rounded() && !is_scaled).then_some(0);
    if has_rules {
        requests.state(vehicle, &mut draft)?;
        doubts.extend(costs.fixed_left_out());
        costs.state(&legs, &mut draft)?;
        draft.rules.breaks = rests.iter().map(|rest| rest.on(&day)).collect();
        doubts.extend(rests.iter().find_map(|rest| rest.doubt(shift)));
        draft.rules.priorities = Some(requests.priorities()?);
    }
    Ok(draft)
}

/// The start, the tasks of the requests, and the end if it is elsewhere.
fn tasks(
    requests: &Requests<'_>,
    vehicle: Value<'_>,
    matrices: &Matrices,
    budget: &Budget,
) -> Result<(Vec<Task>, End)> {
    let mut tasks = first_tasks(requests, vehicle, matrices, budget)?;
    add_setups(&mut tasks, requests, vehicle)?;
    let end = match Task::depot(vehicle, "end", matrices)? {
        Task { row: None, .. } => End::Anywhere,
        end if end.row == tasks[0].row => End::At(0),
        end => {
            tasks.push(end);
            End::At(tasks.len() - 1)
        }
    };
    check_stop_count(tasks.len())?;
    Ok((tasks, end))
}

/// A vehicle's start, and the tasks of the requests.
fn first_tasks(requests: &Requests<'_>, vehicle: Value<'_>, matrices: &Matrices, budget: &Budget) -> Result<Vec<Task>> {
    let mut tasks = vec![Task::depot(vehicle, "start", matrices)?];
    for &(task, kind) in &requests.tasks {
        budget.check()?;
        tasks.push(Task::job(task, kind, vehicle, matrices)?);
    }
    Ok(tasks)
}

/// The `shift` of a lone vehicle, with its end, is stated in the stops' windows.
fn plain_tour(
    tasks: Vec<Task>,
    shift: Option<(End, Window)>,
    day: &Day,
    legs: &Matrices,
    is_job: impl Fn(usize) -> bool,
) -> Draft {
    let stops = tasks.into_iter().enumerate().map(|(index, task)| {
        let is_job = is_job(index);
        let windows = match shift {
            Some((end, shift)) if end == End::At(index) => Some(Windows::One(day.edges(shift))),
            Some((End::Anywhere, [_, close])) if is_job => Some(day.finishing_by(close, &task)),
            _ => day.windows(&task.windows),
        };
        let service = is_job.then(|| Entry::Fixed(Some(task.service.into())));
        Stop { name: Some(task.name), location: task.location, service, windows, ..Stop::default() }
    });
    let distance = legs.distances.as_ref().map(matrices::table);
    Draft {
        objective: Some(if legs.costs.is_some() { Objective::Cost } else { Objective::Travel }),
        cost: legs.costs.as_ref().map(|costs| matrices::table(costs).into()),
        distance_unit: distance.as_ref().map(|_| DistanceUnit::Metres),
        distance,
        stops: Some(stops.collect()),
        start_time: day.start.map(|start| [Some(start.into()); 2]),
        clock: Some(day.clock),
        ..Draft::new(matrices::table(&legs.durations).into())
    }
}

impl Task {
    fn depot(vehicle: Value<'_>, end: &str, matrices: &Matrices) -> Result<Self> {
        let (key, place) = (format!("{end}_index"), vehicle.given(end));
        let index = if place.is_some() { Some(vehicle.require(&key)?) } else { vehicle.given(&key) };
        Ok(Self {
            name: end.into(),
            location: place.map(location).transpose()?,
            row: index.map(|index| matrices.row(index)).transpose()?,
            service: 0,
            windows: Vec::new(),
        })
    }

    fn job(job: Value<'_>, kind: &str, vehicle: Value<'_>, matrices: &Matrices) -> Result<Self> {
        let mut windows = job.given("time_windows").map_or(Ok(Vec::new()), |list| list.list(times::window))?;
        windows.sort_unstable();
        let name = match job.given("description").map(Value::identifier).transpose()? {
            Some(description) if !description.trim().is_empty() || job.get("id").is_none() => description,
            _ => format!("{kind}{}", job.require("id")?.identifier()?),
        };
        Ok(Self {
            name,
            location: job.given("location").map(location).transpose()?,
            row: Some(matrices.row(job.require("location_index")?)?),
            service: for_vehicle(job, "service", vehicle).map_or(Ok(0), Value::count)? as i64,
            windows,
        })
    }
}

/// A job's `service` or `setup`, which may depend on the vehicle's type.
fn for_vehicle<'a>(job: Value<'a>, key: &str, vehicle: Value<'_>) -> Option<Value<'a>> {
    let by_type = job.get(&format!("{key}_per_type")).zip(vehicle.text_of("type"));
    by_type.and_then(|(times, kind)| times.given(&kind)).or(job.given(key))
}

/// A setup is spared after a task at the same place. Where there is no such task, it is just more service.
fn add_setups(tasks: &mut [Task], requests: &Requests<'_>, vehicle: Value<'_>) -> Result<()> {
    let mut rows: Vec<Option<usize>> = tasks.iter().map(|task| task.row).collect();
    rows.sort_unstable();
    for (task, &(job, _)) in tasks[1..].iter_mut().zip(&requests.tasks) {
        let Some(setup) = for_vehicle(job, "setup", vehicle) else { continue };
        let is_shared = rows.get(rows.partition_point(|&row| row < task.row) + 1) == Some(&task.row);
        if is_shared && setup.count()? > 0 {
            return Err(setup.error(
                "a setup is not supported at a place that the start or another job shares; \
                 remove it, and add it to \"service\" if it is always needed",
            ));
        }
        task.service += setup.count()? as i64;
    }
    Ok(())
}

fn location(pair: Value<'_>) -> Result<Location> {
    match pair.pair("[lon, lat]")?.map(|number| number.map(Decimal::to_f64)) {
        [Some(lon), Some(lat)] if lat.abs() <= 90.0 && lon.abs() <= 360.0 => Ok(Location::Earth { lat, lon }),
        _ => Err(pair.error("this is no place on the Earth; write [lon, lat]")),
    }
}
