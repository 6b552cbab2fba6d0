//! General solvers for integer programs on tours with static legs: HiGHS with subtour cuts, and OR-Tools' CP-SAT.
//!
//! Both get the instance as a circuit, without the arcs that its order rules out. Only solving is charged to the peer,
//! and not starting Python or building the first model.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use tdtsp_model::{End, Instance, Time, Window, pairs};

use super::{Claim, is_plain, run_script};
use crate::solve::Limits;
use crate::terms::{is_cost, is_duration, is_travel};

pub const HIGHS: &str = include_str!("highs_cuts.py");
pub const CP_SAT: &str = include_str!("cp_sat.py");

/// What the scripts read. Vertex 0 is the start and the end, and the free stops follow.
#[derive(Debug, PartialEq, Serialize)]
struct Circuit {
    vertices: usize,
    /// Tail, head and cost.
    arcs: Vec<(usize, usize, i64)>,
    /// Per vertex, all that come before it.
    before: Vec<Vec<usize>>,
}

pub(super) fn solve(python: &Path, script: &str, instance: &Instance, limits: &Limits) -> Result<Claim> {
    let stops = stops_of(instance)?;
    let mut claim = run_script(python, script, &circuit(instance, &stops), limits)?;
    if let Some((order, _)) = &mut claim.tour {
        let free = order.iter().skip(1).map(|&vertex| stops.get(vertex).map(|&(stop, _)| stop));
        let whole = [Some(instance.start)].into_iter().chain(free).chain([Some(stops[0].1)]);
        *order = whole.collect::<Option<_>>().context("the peer's tour has an unknown stop")?;
    }
    Ok(claim)
}

/// Per vertex, the stop that its arcs leave and the one that they reach.
fn stops_of(instance: &Instance) -> Result<Vec<(usize, usize)>> {
    let terms = instance.terms();
    let is_circuit = is_plain(instance)
        && (is_duration(terms) || is_travel(terms) || is_cost(terms))
        && [&instance.travel_time].into_iter().chain(&instance.cost).all(|legs| legs.is_static_form())
        && instance.stops.iter().all(|stop| stop.windows == [Window::ALWAYS])
        && instance.rules.keys().iter().all(|key| ["after", "shipments"].contains(key))
        && instance.free_stops().all(|stop| instance.requests().is_required(stop));
    ensure!(is_circuit, "this peer takes sums of fixed legs, without windows, service or any rule but an order");
    let End::At(end) = instance.end else { anyhow::bail!("this peer needs a fixed end") };
    Ok([(instance.start, end)].into_iter().chain(instance.free_stops().map(|stop| (stop, stop))).collect())
}

fn circuit(instance: &Instance, stops: &[(usize, usize)]) -> Circuit {
    let vertices = stops.len();
    let vertex = |stop: usize| stops.iter().position(|&(left, _)| left == stop).expect("an order is between jobs");
    let mut precedes = vec![vec![false; vertices]; vertices];
    instance.rules.precedences().for_each(|(first, then)| precedes[vertex(first)][vertex(then)] = true);
    for middle in 1..vertices {
        for (first, then) in pairs(vertices) {
            precedes[first][then] |= precedes[first][middle] && precedes[middle][then];
        }
    }
    let is_allowed = |&(from, to): &(usize, usize)| {
        let is_between = |other: usize| (from == 0 || precedes[from][other]) && (to == 0 || precedes[other][to]);
        !precedes[to][from] && !(1..vertices).any(is_between)
    };
    let arc = |(from, to): (usize, usize)| {
        let (travel, cost) = instance.leg(stops[from].0, stops[to].1, Time::ZERO)?;
        Some((from, to, if is_cost(instance.terms()) { cost.ticks() } else { travel.ticks() }))
    };
    let before = (0..vertices).map(|then| (1..vertices).filter(|&first| precedes[first][then]).collect()).collect();
    Circuit { vertices, arcs: pairs(vertices).filter(is_allowed).filter_map(arc).collect(), before }
}

#[cfg(test)]
mod tests {
    use tdtsp_model::{Legs, Parts};

    use super::*;

    #[test]
    fn a_chain_leaves_only_its_own_arcs() {
        let mut parts = Parts::new(5, Legs::Static((0..25).collect()));
        parts.end = End::At(1);
        (parts.rules.of_mut(3).after, parts.rules.of_mut(4).after) = (vec![2], vec![3]);
        let instance = Instance::new(parts).unwrap();
        let expected = Circuit {
            vertices: 4,
            arcs: vec![(0, 1, 2), (1, 2, 13), (2, 3, 19), (3, 0, 21)],
            before: vec![vec![], vec![], vec![1], vec![1, 2]],
        };
        assert_eq!(circuit(&instance, &stops_of(&instance).unwrap()), expected);
    }
}
