//! What kind of instance this is: the shape of its legs, and the theory of section 4.4 of M. C. Müller, *Das
//! dynamische Travelling Salesman Problem* (1996). Every "no" comes with a witness.
//!
//! A *path* leaves the start at the start time and moves among the n cities, with repeats. It has up to n + 1 steps,
//! and the last of those is the leg to the end. This crate is internal to `tdtsp` and makes no promise of stability.

mod continuation;
mod partition;
mod positions;
mod shape;
mod stability;

use tdtsp_model::{Cost, End, Instance, Time, Waiting};
use tdtsp_thesis::{Problem, Reached};

pub use positions::Positions;
pub use shape::{Shape, Variation};

/// The most legs that are driven to decide one property.
pub const MOST_LEGS: usize = 20_000_000;

/// Whether an instance has a property.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It has.
    Yes,
    /// It has not.
    No(Witness),
    /// Not decided, for this reason.
    Undecided(String),
}

/// Two things that differ where a property says that they cannot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Witness {
    /// Two departures.
    Legs([Departure; 2]),
    /// Two paths of the same number of steps to the same stop, at different times.
    Times([Path; 2]),
    /// A fastest cheapest path, and the best one that continues such a path, under these multipliers.
    Uncontinued {
        /// It beats every continued path.
        best: Path,
        /// `None` if no such path can be continued to that stop.
        continued: Option<Path>,
        /// Per stop, in ticks over `denominator`. Empty without multipliers.
        multipliers: Vec<Cost>,
        /// At least 1.
        denominator: i64,
    },
}

/// A leg at one time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Departure {
    /// The stop that is left.
    pub from: usize,
    /// The stop that is reached.
    pub to: usize,
    /// The time of leaving.
    pub time: Time,
    /// Whether `value` is the cost, and not the travel time.
    pub is_cost: bool,
    /// `None` if the leg is closed.
    pub value: Option<i64>,
}

/// A path from the start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    /// Its stops.
    pub stops: Vec<usize>,
    /// When it is ready to go on.
    pub time: Time,
    /// What it adds to the objective, without multipliers.
    pub cost: Cost,
}

impl Path {
    /// The path through `cities`, of which the last may be the depot, that ends as `reached` says.
    fn new(problem: &Problem<'_>, cities: &[usize], reached: Reached) -> Self {
        let end = if let End::At(end) = problem.instance.end { Some(end) } else { None };
        let stop = |&city: &usize| if city == problem.cities() { end } else { Some(problem.stop(city)) };
        let stops = std::iter::once(problem.instance.start).chain(cities.iter().filter_map(stop)).collect();
        Self { stops, time: reached.time, cost: reached.cost }
    }
}

/// The properties of section 4.4.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Theory {
    /// Definition 4.7: the last city and the number of steps decide a path's time.
    pub partitioned: Verdict,
    /// Definition 4.6: to each city, in each number of steps, some fastest cheapest path continues another.
    pub continuation: Verdict,
    /// Definition 4.8: that holds under all multipliers.
    pub stable: Verdict,
}

impl Theory {
    /// Decides what can be decided within [`MOST_LEGS`].
    pub fn of(instance: &Instance) -> Self {
        if let Some(reason) = choice_of_times(instance) {
            let undecided = || Verdict::Undecided(reason.into());
            return Self { partitioned: undecided(), continuation: undecided(), stable: undecided() };
        }
        let problem = Problem::new(instance);
        let partitioned = partition::times(&problem, MOST_LEGS).err().unwrap_or(Verdict::Yes);
        // Lemma 4.12 holds for any costs, and so for any multipliers.
        if partitioned == Verdict::Yes {
            return Self { partitioned, continuation: Verdict::Yes, stable: Verdict::Yes };
        }
        let continuation = continuation::decide(&problem);
        let stable = if continuation == Verdict::Yes { stability::decide(&problem) } else { continuation.clone() };
        Self { partitioned, continuation, stable }
    }
}

/// A time by which every tour without needless waits has ended.
pub fn latest_finish(instance: &Instance) -> Time {
    if instance.waiting == Waiting::Anywhere {
        return instance.horizon();
    }
    let opens = instance.stops.iter().flat_map(|stop| &stop.windows).map(|window| window.open);
    let service = |stop: usize| instance.stops[stop].service.values.iter().copied().max().unwrap_or(0);
    let driving = instance.leg_count() as i64 * instance.travel_time.magnitude(instance.stop_count());
    opens.fold(instance.start_time.1, Time::max) + driving + instance.free_stops().map(service).sum::<Time>()
}

/// Why an order does not decide its own times, if it does not.
fn choice_of_times(instance: &Instance) -> Option<&'static str> {
    if instance.start_time.0 != instance.start_time.1 {
        Some("the start time is a range, so an order has no fixed times")
    } else {
        (instance.waiting != Waiting::Windows).then_some("waiting is free, so an order has no fixed times")
    }
}

/// The cities that step number `steps`, from 1, may lead to.
fn heads(problem: &Problem<'_>, steps: usize) -> std::ops::Range<usize> {
    if steps > problem.cities() { problem.cities()..problem.cities() + 1 } else { 0..problem.cities() }
}

/// One step to a city or, for the depot, to the end.
fn step(problem: &Problem<'_>, from: Reached, city: usize) -> Option<Reached> {
    match city {
        _ if city == problem.cities() => problem.finish(from),
        _ if city == from.city => None,
        _ => problem.extend(from, city),
    }
}

fn too_much_work(most: usize) -> Verdict {
    Verdict::Undecided(format!("it takes more than {most} legs to drive every path"))
}
