//! The duals between which the first ascent begins.

use super::graph::Graph;
use super::rows::Rows;
use crate::bounds::Assignment;
use crate::problem::Problem;
use crate::run::{Halt, Run};

/// Per free stop, the mean over the layers of its cheapest arc in. Together they are worth no more than `cutoff` units.
pub fn mean_entries(problem: &Problem, graph: &Graph, rows: &Rows, cutoff: i32) -> Vec<f64> {
    let mut sums = vec![(0.0, f64::MIN_POSITIVE); problem.stops() + 1];
    for block in graph.blocks() {
        for (index, &stop) in block.stops.iter().enumerate().step_by(1 + graph.node_count() / 4096) {
            if let Some(cheapest) = block.arcs_of(index).iter().map(|arc| arc.cost).min() {
                let (sum, count) = &mut sums[usize::from(stop)];
                *sum += f64::from(cheapest);
                *count += 1.0;
            }
        }
    }
    let mean = |&stop: &usize| sums[stop].0 / sums[stop].1;
    let total: f64 = problem.free.iter().map(mean).sum();
    let shrink = (f64::from(cutoff).abs() / total.abs()).min(1.0);
    rows.multipliers_for(|stop| mean(&stop) * shrink)
}

/// The duals of an assignment over each leg's cheapest arc, under which no cycle gains anything. `None` unless every
/// stop is required and the assignment exists.
pub fn by_assignment(problem: &Problem, graph: &Graph, rows: &Rows, run: &Run) -> Result<Option<Vec<f64>>, Halt> {
    if !problem.free.iter().all(|&stop| problem.agenda.is_required(stop)) {
        return Ok(None);
    }
    // The last vertex stands for both ends of the tour.
    let size = problem.free.len() + 1;
    let mut vertex_of_stop = vec![size - 1; problem.stops() + 1];
    problem.free.iter().enumerate().for_each(|(vertex, &stop)| vertex_of_stop[stop] = vertex);
    let vertex_of: Vec<usize> =
        graph.blocks().flat_map(|block| &block.stops).map(|&stop| vertex_of_stop[usize::from(stop)]).collect();
    let mut cheapest = vec![i64::MAX; size * size];
    for block in graph.blocks() {
        run.check()?;
        for (index, head) in block.nodes().enumerate() {
            let into_head = &mut cheapest[vertex_of[head] * size..][..size];
            for arc in block.arcs_of(index) {
                let least = &mut into_head[vertex_of[arc.node as usize]];
                *least = (*least).min(arc.cost.into());
            }
        }
    }

    let mut assignment = Assignment::new(size);
    while !assignment.is_complete() {
        run.check()?;
        if assignment.add_row(|head, tail| cheapest[head * size + tail]).is_none() {
            return Ok(None);
        }
    }
    let dual = |vertex: usize| (assignment.row_duals[vertex] + assignment.column_duals[vertex]) as f64;
    Ok(Some(rows.multipliers_for(|stop| dual(vertex_of_stop[stop]))))
}
