//! A VROOM problem with several vehicles. Each keeps its own entry, and tasks may be left out, as VROOM may.

use tdtsp_model::{Decimal, End};

use super::costs::Costs;
use super::matrices::{Matrices, profile};
use super::requests::{self, Requests};
use super::times::{self, Day, Window};
use super::{Task, add_setups, breaks, for_vehicle, keys, limits, plain_tour};
use crate::draft::{Draft, Vehicle, check_stop_count};
use crate::json::Value;
use crate::unsupported::FleetRule;
use crate::{Budget, Error, Result};

pub(super) fn read(root: Value<'_>, vehicles: &[Value<'_>], budget: &Budget, doubts: &mut Vec<Error>) -> Result<Draft> {
    keys::VEHICLE.check(vehicles, doubts)?;
    let (first, requests) = (vehicles[0], Requests::read(root, doubts)?);
    let (mut prices, mut rests, mut shifts) = (Vec::new(), Vec::new(), Vec::new());
    for &vehicle in vehicles {
        budget.check()?;
        prices.push(Costs::read(vehicle, doubts)?);
        check_alike(vehicle, first, &requests)?;
        prices[prices.len() - 1].check_same_rates(&prices[0], vehicle)?;
        rests.push(breaks::read(vehicle, doubts)?);
        shifts.push(vehicle.given("time_window").map(times::window).transpose()?);
    }
    let matrices = Matrices::read(root, first, budget, doubts)?;
    let (tasks, depots) = tasks(&requests, vehicles, &matrices, budget)?;
    budget.afford(48 * tasks.len().pow(2))?;
    let mut legs = matrices.among(&tasks.iter().map(|task| task.row).collect::<Vec<_>>(), budget, doubts)?;
    let is_scaled = legs.drive_at(first.given("speed_factor"))?;
    let mut unenforced = Vec::new();
    vehicles.iter().try_for_each(|&it| limits::check(it, requests.tasks.len(), &legs, &mut unenforced))?;
    doubts.extend(unenforced.into_iter().take(1));
    let step = vehicles.iter().find_map(|vehicle| vehicle.items_of("steps").next());
    doubts.extend(step.map(|step| step.error("the steps are ignored; give their order as an initial plan")));

    let of_breaks = rests.iter().flatten().map(|rest| rest.window);
    let windows: Vec<Window> = shifts.iter().flatten().copied().chain(of_breaks).collect();
    let span = shifts.iter().copied().reduce(|a, b| a.zip(b).map(|(a, b)| [a[0].min(b[0]), a[1].max(b[1])]));
    let day = Day::of(span.flatten(), &tasks, &windows, &legs.longest_times(), doubts);
    let mut draft = plain_tour(tasks, None, &day, &legs, |stop| (1..=requests.tasks.len()).contains(&stop));
    draft.decimals = (legs.may_be_rounded() && !is_scaled).then_some(0);
    requests.state(first, &mut draft)?;
    (draft.rules.capacity, draft.rules.skills) = Default::default();
    prices[0].state(&legs, &mut draft)?;
    draft.rules.priorities = Some(requests.priorities()?);
    doubts.extend(rests.iter().zip(&shifts).find_map(|(own, &shift)| own.iter().find_map(|rest| rest.doubt(shift))));
    for (index, &vehicle) in vehicles.iter().enumerate() {
        let (shift, (start, end)) = (shifts[index], depots[index]);
        let opening = shift.filter(|&[open, _]| open > 0).map(|[open, _]| day.since_midnight(open));
        draft.rules.vehicles.push(Vehicle {
            name: name(vehicle)?,
            count: None,
            fixed_cost: prices[index].fixed()?,
            start: Some(start),
            end: Some(end),
            start_time: opening.map(|open| [Some(open); 2]),
            capacity: Some(requests.capacity(vehicle)?),
            max_duration: None,
            finish_by: shift.map(|[_, close]| day.since_midnight(close)),
            skills: Some(requests::skills(vehicle)?),
            breaks: Some(rests[index].iter().map(|rest| rest.on(&day)).collect()),
        });
    }
    Ok(draft)
}

/// All vehicles drive the same legs, take as long at each task, and carry the same kinds of load.
fn check_alike(vehicle: Value<'_>, first: Value<'_>, requests: &Requests<'_>) -> Result<()> {
    let at = |key: &str| vehicle.given(key).unwrap_or(vehicle);
    let factor = |it: Value<'_>| it.given("speed_factor").map_or(Ok(Decimal::from(1)), Value::number);
    for (key, differs) in
        [("profile", profile(vehicle)? != profile(first)?), ("speed_factor", factor(vehicle)? != factor(first)?)]
    {
        if differs {
            return Err(
                at(key).error(format!("the first vehicle has another \"{key}\": {}", FleetRule::OwnSpeed.refusal()))
            );
        }
    }
    if vehicle.items_of("capacity").count() != first.items_of("capacity").count() {
        return Err(at("capacity").error("the first vehicle's \"capacity\" has another length; give all the same"));
    }
    let tasks = requests.tasks.iter().filter(|_| vehicle.text_of("type") != first.text_of("type"));
    for (&(task, _), key) in tasks.flat_map(|task| [(task, "service"), (task, "setup")]) {
        let time = |it| for_vehicle(task, key, it).map_or(Ok(0), Value::count);
        if time(vehicle)? != time(first)? {
            return Err(task.error(format!(
                "\"{key}_per_type\" is not supported where it differs between the vehicles; remove it"
            )));
        }
    }
    Ok(())
}

/// Where a vehicle starts and ends.
type Depots = (usize, End);

/// The first vehicle's start, the tasks of the requests, and each other place at which a vehicle starts or ends.
fn tasks(
    requests: &Requests<'_>,
    vehicles: &[Value<'_>],
    matrices: &Matrices,
    budget: &Budget,
) -> Result<(Vec<Task>, Vec<Depots>)> {
    let mut tasks = super::first_tasks(requests, vehicles[0], matrices, budget)?;
    let mut places = vec![(tasks[0].row, 0)];
    let mut stop_of = |depot: Task, tasks: &mut Vec<Task>| {
        if let Some(&(_, stop)) = places.iter().find(|(row, _)| *row == depot.row) {
            tasks[stop].location = tasks[stop].location.or(depot.location);
            return stop;
        }
        places.push((depot.row, tasks.len()));
        tasks.push(depot);
        tasks.len() - 1
    };
    let mut starts = Vec::new();
    for &vehicle in vehicles {
        budget.check()?;
        starts.push(stop_of(Task::depot(vehicle, "start", matrices)?, &mut tasks));
    }
    add_setups(&mut tasks, requests, vehicles[0])?;
    let mut depots = Vec::new();
    for (&vehicle, start) in vehicles.iter().zip(starts) {
        let end = Task::depot(vehicle, "end", matrices)?;
        depots.push((start, if end.row.is_some() { End::At(stop_of(end, &mut tasks)) } else { End::Anywhere }));
    }
    for (row, stop) in places {
        tasks[stop].name = row.map_or_else(|| "no start".into(), |row| format!("depot {row}"));
    }
    check_stop_count(tasks.len())?;
    Ok((tasks, depots))
}

fn name(vehicle: Value<'_>) -> Result<Option<String>> {
    let word = |key| vehicle.given(key).map(Value::identifier).transpose();
    Ok(word("description")?.filter(|name| !name.trim().is_empty()).or(word("id")?))
}
