//! Violated blossoms: combs whose teeth are single edges.
//!
//! An edge across the handle's border costs its weight, or 1 less its weight as a tooth, and the blossom is violated
//! if the sum is below 1. So the handles to try are minimum cuts under the lesser of the two (Letchford, Reinelt and
//! Theis, 2008). They are taken from Gusfield's flows (1990), within each component of fractional edges.

use super::flow::{Network, Role};
use super::graph::Graph;
use crate::relaxation::ZERO;

pub struct Blossom {
    pub handle: Vec<usize>,
    pub teeth: Vec<(usize, usize)>,
}

pub struct BlossomSearch<'a> {
    graph: &'a Graph,
    /// A blossom must cost less than this.
    limit: f64,
    in_handle: Vec<bool>,
    pub found: Vec<Blossom>,
    pub work: u64,
}

impl<'a> BlossomSearch<'a> {
    /// Gives up on what is left once `must_stop`.
    pub fn run(graph: &'a Graph, least_violation: f64, must_stop: &dyn Fn() -> bool) -> Self {
        let in_handle = vec![false; graph.vertices()];
        let mut search = Self { graph, limit: 1.0 - least_violation, in_handle, found: Vec::new(), work: 0 };
        let fractional = graph.edges.iter().filter(|&&(_, _, weight)| weight < 1.0 - ZERO);
        let links = fractional.map(|&(one, other, weight)| (one, other, [weight.min(1.0 - weight); 2]));
        let mut network = Network::new(graph.vertices(), links);
        let mut parents = vec![0; graph.vertices()];
        for component in graph.components(|weight| weight < 1.0 - ZERO) {
            if search.try_handle(&component) {
                continue;
            }
            component.iter().for_each(|&vertex| parents[vertex] = component[0]);
            for (count, &vertex) in component.iter().enumerate().skip(1) {
                if count % 64 == 0 && must_stop() {
                    return search;
                }
                let parent = parents[vertex];
                network.reset();
                network.roles[parent] = Role::Sink;
                let Some(side) = network.cut_below(&[vertex], search.limit) else { continue };
                for &other in side {
                    parents[other] = if parents[other] == parent { vertex } else { parents[other] };
                }
                search.try_handle(side);
            }
        }
        search.work += network.work;
        search
    }

    /// Keeps the best blossom with this handle, and returns whether it is violated.
    fn try_handle(&mut self, handle: &[usize]) -> bool {
        if handle.len() < 3 {
            return false;
        }
        self.work += 15 * handle.len() as u64;
        handle.iter().for_each(|&vertex| self.in_handle[vertex] = true);
        let (mut cost, mut teeth, mut closest) = (0.0, Vec::new(), (f64::INFINITY, (0, 0)));
        for &inside in handle {
            for &(outside, weight) in self.graph.neighbours(inside).iter().filter(|(other, _)| !self.in_handle[*other])
            {
                cost += weight.min(1.0 - weight);
                teeth.extend((weight > 0.5).then_some((inside, outside)));
                if (1.0 - 2.0 * weight).abs() < closest.0 {
                    closest = ((1.0 - 2.0 * weight).abs(), (inside, outside));
                }
            }
        }
        handle.iter().for_each(|&vertex| self.in_handle[vertex] = false);
        if teeth.len().is_multiple_of(2) {
            cost += closest.0;
            match teeth.iter().position(|&tooth| tooth == closest.1) {
                Some(place) => drop(teeth.swap_remove(place)),
                None => teeth.push(closest.1),
            }
        }
        let is_violated = cost < self.limit && teeth.len() >= 3;
        if is_violated {
            self.found.push(Blossom { handle: handle.to_vec(), teeth }.with_teeth_apart());
        }
        is_violated
    }
}

impl Blossom {
    /// Where two teeth meet, moves that vertex to the other side and drops both, which gives a stronger cut.
    fn with_teeth_apart(mut self) -> Self {
        let meet = |one: (usize, usize), other: (usize, usize)| one.0 == other.0 || one.1 == other.1;
        let mut index = 0;
        while index < self.teeth.len() && self.teeth.len() > 3 {
            let tooth = self.teeth[index];
            let Some(other) = (index + 1..self.teeth.len()).find(|&other| meet(tooth, self.teeth[other])) else {
                index += 1;
                continue;
            };
            let shares_inside = self.teeth[other].0 == tooth.0;
            let shared = if shares_inside { tooth.0 } else { tooth.1 };
            if self.teeth.iter().filter(|tooth| tooth.0 == shared || tooth.1 == shared).count() > 2 {
                break;
            }
            self.handle.retain(|&vertex| vertex != shared);
            self.handle.extend((!shares_inside).then_some(shared));
            self.teeth.swap_remove(other);
            self.teeth.swap_remove(index);
        }
        self
    }
}
