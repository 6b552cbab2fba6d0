//! Subtour cuts, found exactly. Each vertex in turn sends flow to all those before it, and the flow is never taken
//! away, as in the method of Hao and Orlin (1994).

use super::Separator;
use super::flow::{Network, Role};
use super::graph::Graph;
use crate::cut::Cut;
use crate::vertex_set::VertexSet;

impl Separator<'_> {
    pub(super) fn find_subtours(&mut self, graph: &Graph) {
        let links = graph.edges.iter().map(|&(one, other, weight)| (one, other, [weight; 2]));
        let mut network = Network::new(graph.vertices(), links);
        for vertex in graph.components(|_| true).into_iter().flatten() {
            if let Some(side) = network.cut_below(&[vertex], 2.0 - self.params.least_violation) {
                let set = VertexSet::of(graph.vertices(), side.iter().copied());
                self.found.extend(Cut::subtour(self.circuit, &set));
            }
            network.roles[vertex] = Role::Sink;
        }
        self.work += network.work;
    }
}
