//! didppy's complete anytime beam search, on the model in `cabs.py`.
//!
//! The tables of legs and of bounds are built here. Only the search is charged to the peer, and not these tables,
//! starting Python or building the model.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use tdtsp_model::{Instance, Legs, Time, Window, pairs};

use super::{Claim, greedy_finish, is_plain, run_script};
use crate::solve::Limits;
use crate::terms::{is_cost, is_duration};

const SCRIPT: &str = include_str!("cabs.py");
/// Stands for a closed leg. One per stop must add up within didppy's 32 bits.
const CLOSED: i32 = 10_000_000;
const MAX_STOPS: usize = 200;
const MAX_ENTRIES: usize = 50_000_000;

/// What `cabs.py` reads; its `Tables` describes the fields.
#[derive(Serialize)]
struct Tables {
    closed: i32,
    earlier_is_better: bool,
    functions: Vec<Vec<i32>>,
    travel: Vec<Vec<usize>>,
    cost: Vec<Vec<usize>>,
    least: Vec<Vec<i32>>,
    least_in: Vec<Vec<i32>>,
    least_out: Vec<Vec<i32>>,
    walks: Vec<Vec<Vec<i32>>>,
}

pub(super) fn solve(python: &Path, instance: &Instance, limits: &Limits) -> Result<Claim> {
    run_script(python, SCRIPT, &tables(instance)?, limits)
}

/// No optimal tour ends later.
fn horizon(instance: &Instance) -> Time {
    let stops = instance.stop_count();
    let slowest = |from| {
        (0..stops).filter(move |&to| to != from).filter_map(move |to| instance.travel_time.extremes(stops, from, to))
    };
    let greedy = greedy_finish(instance).filter(|_| is_duration(instance.terms()));
    greedy.unwrap_or_else(|| (0..stops).filter_map(|from| slowest(from).map(|(_, most)| Time(most)).max()).sum())
}

fn tables(instance: &Instance) -> Result<Tables> {
    ensure!(
        is_plain(instance)
            && (is_duration(instance.terms()) || is_cost(instance.terms()))
            && instance.is_round_trip()
            && instance.stops.iter().all(|stop| stop.windows == [Window::ALWAYS]),
        "CABS is run on duration or cost, on round trips without windows or service"
    );
    let (stops, horizon) = (instance.stop_count(), horizon(instance));
    let times = horizon.ticks() as usize + 1;
    ensure!(stops <= MAX_STOPS && times <= MAX_ENTRIES / (stops * stops), "the tables for CABS would be too large");
    let prices = instance.cost.as_deref().filter(|_| is_cost(instance.terms()));

    // Legs share equal functions, of which there are often few.
    let mut indices = HashMap::from([(vec![CLOSED; times], 0)]);
    let mut tabulate = |legs: &Legs| -> Result<Vec<Vec<usize>>> {
        let mut table = vec![vec![0; stops]; stops];
        for (from, to) in pairs(stops) {
            let value = |time| match instance.leg(from, to, time).and(legs.at(stops, from, to, time)) {
                None => Some(CLOSED),
                Some(value) => (0..i64::from(CLOSED)).contains(&value).then_some(value as i32),
            };
            let function: Vec<i32> = Time::ZERO
                .through(horizon)
                .map(value)
                .collect::<Option<_>>()
                .context("a leg is negative or too large for CABS")?;
            let next = indices.len();
            table[from][to] = *indices.entry(function).or_insert(next);
        }
        Ok(table)
    };
    let travel = tabulate(&instance.travel_time)?;
    let cost = prices.map_or_else(|| Ok(travel.clone()), &mut tabulate)?;
    let mut functions = vec![Vec::new(); indices.len()];
    indices.into_iter().for_each(|(function, index)| functions[index] = function);

    let mut least = vec![vec![CLOSED; stops]; stops];
    let (mut least_in, mut least_out) = (vec![vec![CLOSED; stops]; times], vec![vec![CLOSED; stops]; times]);
    for (from, to) in pairs(stops) {
        for (time, &value) in functions[cost[from][to]].iter().enumerate().rev() {
            least[from][to] = least[from][to].min(value);
            least_in[time][to] = least_in[time][to].min(least[from][to]);
            least_out[time][from] = least_out[time][from].min(least[from][to]);
        }
    }
    let earlier_is_better = pairs(stops).all(|(from, to)| {
        instance.travel_time.is_fifo(stops, from, to, Time::ZERO, horizon)
            && instance.cost.as_deref().is_none_or(|cost| cost.never_falls(stops, from, to, Time::ZERO, horizon))
    });
    let mut tables = Tables {
        closed: CLOSED,
        earlier_is_better,
        functions,
        travel,
        cost,
        least,
        least_in,
        least_out,
        walks: Vec::new(),
    };
    if prices.is_some() {
        tables.walks = walks(&tables);
    }
    Ok(tables)
}

/// Per number of stops on the way, first stop and time: the cost of the cheapest walk to stop 0.
fn walks(Tables { functions, travel, cost, .. }: &Tables) -> Vec<Vec<Vec<i32>>> {
    let (stops, times) = (travel.len(), functions[0].len());
    let mut walks = vec![cost.iter().map(|row| functions[row[0]].clone()).collect::<Vec<_>>()];
    for count in 1..stops {
        let mut layer = vec![vec![CLOSED; times]; stops];
        for (from, to) in pairs(stops).filter(|&(_, to)| to != 0) {
            let legs = functions[travel[from][to]].iter().zip(&functions[cost[from][to]]);
            for (time, (&travel, &cost)) in legs.enumerate() {
                if let Some(rest) = walks[count - 1][to].get(time + travel as usize) {
                    layer[from][time] = layer[from][time].min(cost + rest);
                }
            }
        }
        walks.push(layer);
    }
    walks
}
