//! The greedy tours of 5.2 in what is left of the graph, each led by the cheapest paths from the other end.

use crate::graph::{Fine, Graph, NodeId, SINK};
use crate::paths::{NO_LIMIT, Paths, Subproblem};

/// Goes on to the unvisited city with the cheapest way to the end. `None` at a dead end.
pub(crate) fn forward(graph: &Graph, paths: &Paths, subproblem: &Subproblem) -> Option<Vec<usize>> {
    let mut is_left = subproblem.is_left.clone();
    let mut node = subproblem.source;
    let step = |steps| {
        let arcs = graph.arcs(node).iter().filter(|arc| is_left[graph.city(arc.head)]);
        let ways = arcs.map(|arc| (arc.cost + paths.label(steps, arc.head).backward, arc.head));
        node = ways.min().filter(|&(cost, _)| cost < NO_LIMIT)?.1;
        is_left[graph.city(node)] = false;
        Some(graph.city(node))
    };
    (1..=subproblem.cities.len()).map(step).collect()
}

/// Goes back to the unvisited city with the cheapest way from the start. `None` at a dead end.
pub(crate) fn backward(
    graph: &Graph,
    paths: &Paths,
    subproblem: &Subproblem,
    multipliers: &[Fine],
) -> Option<Vec<usize>> {
    let mut is_left = subproblem.is_left.clone();
    let mut tour = vec![0; is_left.iter().filter(|&&left| left).count()];
    let mut head = SINK;
    for steps in (1..=tour.len()).rev() {
        let label = paths.label(steps + 1, head);
        let mut best: (Fine, Option<NodeId>) = (NO_LIMIT, Some(label.previous));
        if !is_left[graph.city(label.previous)] {
            best.1 = None;
            // Arcs are stored by their tails, so look through the layer; a tail's own circuit rules most out.
            for &tail in paths.layer(steps).iter().filter(|&&tail| is_left[graph.city(tail)]) {
                let before = paths.label(steps, tail);
                if before.forward + before.backward < best.0
                    && let Some(arc) = graph.arcs(tail).iter().find(|arc| arc.head == head)
                {
                    let through = before.forward + multipliers[graph.city(tail)] + arc.cost + label.backward;
                    best = best.min((through, Some(tail)));
                }
            }
        }
        head = best.1?;
        tour[steps - 1] = graph.city(head);
        is_left[graph.city(head)] = false;
    }
    Some(tour)
}
