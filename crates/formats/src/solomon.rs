//! The reader of the text files in which Solomon, and Gehring and Homberger, published their instances.

use tdtsp_model::{Decimal, Location, Objective};

use crate::draft::{Draft, Entry, Rules, Stop, Vehicle, Windows, check_stop_count};
use crate::plane::{self, Precision};
use crate::words::{Word, Words};
use crate::{Budget, Error, Result};

/// What the headings after the customer's number begin with.
const COLUMNS: [&str; 6] = ["XCOORD", "YCOORD", "DEMAND", "READY", "DUE", "SERVICE"];

/// How many lines may stand before the first customer.
const HEAD_LINES: usize = 10;

fn begins(word: Word<'_>, name: &str) -> bool {
    word.text.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
}

fn has(mut line: Words<'_>, name: &str) -> bool {
    line.any(|word| begins(word, name))
}

pub(crate) fn recognises(text: &str) -> bool {
    let mut words = Words::new(text);
    let mut head = std::iter::from_fn(|| words.line()).take(HEAD_LINES);
    head.any(|line| line.peek().is_some_and(|word| word.text.eq_ignore_ascii_case("VEHICLE")))
        && head.any(|line| has(line, COLUMNS[0]))
}

/// Distances are cut off after one decimal place, unless the user asks for `decimals`.
pub(crate) fn read(text: &str, decimals: Option<u32>, budget: &Budget) -> Result<Draft> {
    let mut words = Words::new(text);
    let (name, [count, capacity]) = head(&mut words)?;
    let (mut stops, mut points, mut next) = (Vec::new(), Vec::new(), None);
    while let Some(line) = words.line() {
        budget.check()?;
        let [number, x, y, demand, ready, due, service] = line.clone().take(8).collect::<Vec<_>>()[..] else {
            line.clone().take(8).try_for_each(|word| word.number().map(drop))?;
            return Err(line.error(
                "a customer's line has its number, x, y, demand, ready time, due date and service time; correct this one",
            ));
        };
        let expected = next.unwrap_or(number.count()?.min(1));
        if number.count()? != expected {
            return Err(
                number.error(format!("customer {expected} belongs here; number them in order, the depot first"))
            );
        }
        next = Some(expected + 1);
        let mut stop = customer([ready, due, service])?;
        match demand.amount()? {
            0 if stops.is_empty() => {}
            _ if stops.is_empty() => {
                return Err(demand.error("the first line is the depot's, which has no demand; add it"));
            }
            amount => stop.rules.delivery = vec![amount],
        }
        let [x, y] = [x.coordinate()?, y.coordinate()?];
        points.push([x, y]);
        stops.push(Stop { location: Some(Location::Plane { x, y }), ..stop });
        check_stop_count(stops.len().max(2)).map_err(|error| number.blame(error))?;
    }
    check_stop_count(stops.len())?;
    let distance = plane::distances(&points, decimals.map_or(Precision::Tenths, Precision::Places), budget)?;
    let vehicles = vec![Vehicle { count: Some(count.vehicles()?), ..Vehicle::default() }];
    Ok(Draft {
        name,
        stops: Some(stops),
        objective: Some(Objective::Distance),
        distance: Some(distance.clone()),
        rules: Rules { capacity: vec![capacity.amount()?], vehicles, ..Rules::default() },
        ..Draft::new(distance.into())
    })
}

/// The name, and the number of vehicles and their capacity.
fn head<'a>(words: &mut Words<'a>) -> Result<(Option<String>, [Word<'a>; 2])> {
    let (mut name, mut fleet, mut numbers) = (None, None, Vec::new());
    while let Some(mut line) = words.line() {
        if fleet.is_some() && has(line.clone(), COLUMNS[0]) {
            let mut headings = line.clone();
            if !COLUMNS.iter().all(|column| headings.any(|word| begins(word, column))) {
                return Err(line.error(format!("the columns are {}, in this order; make them so", COLUMNS.join(", "))));
            }
            break;
        }
        fleet = fleet.or(line.peek().filter(|word| word.text.eq_ignore_ascii_case("VEHICLE")));
        match fleet {
            Some(_) => numbers.extend(line.filter(|word| word.number().is_ok()).take(3)),
            None => name = name.or(Some(line.rest_of_line().text.to_owned())),
        }
    }
    let cause = "the number of vehicles and their capacity belong under this; give just these two";
    let numbers = numbers.try_into().map_err(|_| fleet.map_or(Error::new(cause), |word| word.error(cause)))?;
    Ok((name, numbers))
}

fn customer([ready, due, service]: [Word<'_>; 3]) -> Result<Stop> {
    let window: [Decimal; 2] = ready.window_until(due)?;
    Ok(Stop {
        service: Some(Entry::Fixed(Some(service.service_time()?))),
        windows: Some(Windows::One(window.map(Some))),
        ..Stop::default()
    })
}
