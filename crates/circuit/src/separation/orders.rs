//! Cuts for the order, found by flows between milestones through the vertices that may lie between them.

use super::Separator;
use super::flow::{Network, Role};
use crate::cut::Cut;
use crate::order::Order;
use crate::vertex_set::VertexSet;

impl Separator<'_> {
    pub(super) fn find_order_cuts(&mut self, order: &Order) {
        let (circuit, end) = (self.circuit, self.circuit.vertices);
        let arcs = || self.point.iter().map(|&(edge, value)| (edge.ends().0, edge.ends().1, value));
        let head = |to: usize| if to == 0 { end } else { to };
        let mut forward = Network::new(end + 1, arcs().map(|(from, to, value)| (from, head(to), [value, 0.0])));
        let mut backward = Network::new(end + 1, arcs().map(|(from, to, value)| (from, head(to), [0.0, value])));
        let enough = 1.0 - self.params.least_violation;
        for vertex in (1..end).take_while(|_| !(self.must_stop)()) {
            if !order.after[vertex].is_empty() {
                let side = side_of(&mut backward, &[vertex], &[0], &order.after[vertex], enough);
                self.found.extend(side.and_then(|side| Cut::first_entry(circuit, order, &side)));
            }
            if !order.before[vertex].is_empty() {
                let side = side_of(&mut forward, &[vertex], &[end], &order.before[vertex], enough);
                self.found.extend(side.and_then(|side| Cut::last_exit(circuit, order, &side)));
            }
        }
        for &(first, then) in order.covers.iter().take_while(|_| !(self.must_stop)()) {
            let blocked = order.before[first].union(&order.after[then]);
            let side = side_of(&mut forward, &[first], &[then], &blocked, enough);
            self.found.extend(side.and_then(|side| Cut::paths(circuit, order, &[first, then], &side)));
            let blocked = order.after[first].intersection(&order.before[then]);
            let side = side_of(&mut forward, &[0, then], &[first, end], &blocked, 1.0 + enough);
            self.found.extend(side.and_then(|side| Cut::paths(circuit, order, &[0, first, then, 0], &side)));
        }
        self.work += forward.work + backward.work;
    }
}

/// The sources' side of a cut below `enough`, without the end, which is the last vertex of the network.
fn side_of(
    network: &mut Network,
    sources: &[usize],
    sinks: &[usize],
    blocked: &VertexSet,
    enough: f64,
) -> Option<VertexSet> {
    let end = network.roles.len() - 1;
    network.reset();
    blocked.members().chain([0, end]).for_each(|vertex| network.roles[vertex] = Role::Blocked);
    sinks.iter().for_each(|&sink| network.roles[sink] = Role::Sink);
    Some(VertexSet::of(end, network.cut_below(sources, enough)?.iter().copied()))
}
