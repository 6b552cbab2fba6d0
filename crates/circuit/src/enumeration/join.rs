//! The best tour that a path from the start, one arc and a path to the end make up.

use rayon::prelude::*;
use tdtsp_model::CLOSED;

use super::half::{CHECK_EVERY, Half};
use super::layer::{Index, Layer};
use crate::circuit::Circuit;
use crate::relaxation::{MustStop, Setback};
use crate::vertex_set::VertexSet;

/// A tour's length, and its two labels.
type Meeting = (i64, usize, usize);

pub fn best_tour(
    circuit: &Circuit,
    [forward, backward]: &[Half; 2],
    must_stop: MustStop,
) -> Result<Option<Vec<usize>>, Setback> {
    let free = circuit.vertices - 1;
    let at_depth = |depth: usize| match backward.layers.get(free - depth) {
        Some(behind) => Ok(meet(circuit, &forward.layers[depth], behind, must_stop)?.map(|meeting| (meeting, depth))),
        None => Ok(None),
    };
    let meetings: Vec<_> = (0..forward.layers.len()).into_par_iter().map(at_depth).collect::<Result<_, Setback>>()?;
    Ok(meetings.into_iter().flatten().min().map(|((_, ahead, behind), depth)| {
        let first_part = forward.path(depth, ahead).into_iter().rev();
        [0].into_iter().chain(first_part).chain(backward.path(free - depth, behind)).collect()
    }))
}

fn meet(circuit: &Circuit, ahead: &Layer, behind: &Layer, must_stop: MustStop) -> Result<Option<Meeting>, Setback> {
    let is_ahead_smaller = ahead.groups() < behind.groups();
    let (smaller, larger) = if is_ahead_smaller { (ahead, behind) } else { (behind, ahead) };
    let check =
        |count: usize| if count.is_multiple_of(CHECK_EVERY) && must_stop() { Err(Setback::Stopped) } else { Ok(()) };
    let mut index = Index::with_room(smaller.groups());
    for group in 0..smaller.groups() {
        check(group)?;
        index.enter(smaller, group);
    }
    let free = VertexSet::of(circuit.vertices, 1..circuit.vertices);
    let (mut rest, mut best) = (free.words().to_vec(), None::<Meeting>);
    for group in 0..larger.groups() {
        check(group)?;
        rest.iter_mut()
            .zip(free.words().iter().zip(larger.set(group)))
            .for_each(|(rest, (free, set))| *rest = free ^ set);
        let Some(other) = index.find(smaller, &rest) else { continue };
        let (first, second) = if is_ahead_smaller { (other, group) } else { (group, other) };
        for (one, other) in ahead.members(first).flat_map(|one| behind.members(second).map(move |other| (one, other))) {
            let (from, to) = (ahead.labels[one], behind.labels[other]);
            let cost = circuit.cost(from.vertex as usize, to.vertex as usize);
            if cost != CLOSED && best.is_none_or(|(length, ..)| from.length + cost + to.length < length) {
                best = Some((from.length + cost + to.length, one, other));
            }
        }
    }
    Ok(best)
}
