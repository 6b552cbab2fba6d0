//! Cuts for the order on sets that the point seldom leaves. Such a *cluster* is grown from each vertex, by always
//! adding the vertex that is most strongly tied to it.

use rustc_hash::FxHashSet;

use super::Separator;
use super::graph::Graph;
use crate::cut::Cut;
use crate::order::Order;
use crate::vertex_set::VertexSet;

/// At most this many clusters, the tightest, are combined into cycles, since the work grows with their square.
const MOST_CLUSTERS: usize = 300;

struct Cluster {
    set: VertexSet,
    successors: VertexSet,
    /// How much more than once the point leaves it.
    excess: f64,
}

impl Separator<'_> {
    pub(super) fn find_cluster_cuts(&mut self, order: &Order, graph: &Graph) {
        let (mut clusters, mut seen) = (Vec::new(), FxHashSet::default());
        for seed in (1..graph.vertices()).take_while(|_| !(self.must_stop)()) {
            self.grow(order, graph, seed, &mut seen, &mut clusters);
        }
        clusters.sort_by(|one, other| one.excess.total_cmp(&other.excess).then(one.set.len().cmp(&other.set.len())));
        clusters.truncate(MOST_CLUSTERS);
        self.break_cycles(order, &clusters);
    }

    fn grow(
        &mut self,
        order: &Order,
        graph: &Graph,
        seed: usize,
        seen: &mut FxHashSet<VertexSet>,
        clusters: &mut Vec<Cluster>,
    ) {
        let vertices = graph.vertices();
        let (mut set, mut before, mut after) =
            (VertexSet::empty(vertices), VertexSet::empty(vertices), VertexSet::empty(vertices));
        let (mut ties, mut border, mut frontier) = (vec![0.0; vertices], 0.0, vec![seed]);
        let (mut best_entry, mut best_exit) =
            ((1.0 - self.params.least_violation, None), (1.0 - self.params.least_violation, None));
        while let Some(place) =
            (0..frontier.len()).max_by(|&one, &other| f64::total_cmp(&ties[frontier[one]], &ties[frontier[other]]))
        {
            let vertex = frontier.swap_remove(place);
            set.insert(vertex);
            if !seen.insert(set.clone()) {
                break;
            }
            before.join(&order.before[vertex]);
            after.join(&order.after[vertex]);
            border += 1.0 - ties[vertex];
            for &(neighbour, weight) in
                graph.neighbours(vertex).iter().filter(|&&(other, _)| other != 0 && !set.contains(other))
            {
                frontier.extend((ties[neighbour] == 0.0).then_some(neighbour));
                ties[neighbour] += weight;
            }
            self.work += 100;
            if border >= 2.5 || set.len() < 2 {
                continue;
            }
            let (mut entry, mut exit) = (0.0, 0.0);
            for &(edge, value) in self.point {
                let (from, to) = edge.ends();
                match (set.contains(from), set.contains(to)) {
                    (false, true) if !after.contains(from) && !after.contains(to) => entry += value,
                    (true, false) if !before.contains(from) && !before.contains(to) => exit += value,
                    _ => {}
                }
            }
            self.work += 2 * self.point.len() as u64;
            for (best, flow) in [(&mut best_entry, entry), (&mut best_exit, exit)] {
                if flow < best.0 - 1e-6 {
                    *best = (flow, Some(set.clone()));
                }
            }
            if border < 1.9 && !after.is_within(&set) && !before.is_within(&set) {
                clusters.push(Cluster { set: set.clone(), successors: after.clone(), excess: border - 1.0 });
            }
        }
        self.found.extend(best_entry.1.and_then(|set| Cut::first_entry(self.circuit, order, &set)));
        self.found.extend(best_exit.1.and_then(|set| Cut::last_exit(self.circuit, order, &set)));
    }

    /// For each cluster, the best cycle of two or three in which it is the tightest.
    fn break_cycles(&mut self, order: &Order, clusters: &[Cluster]) {
        let leads_to = |one: &Cluster, other: &Cluster| one.successors.meets(&other.set) && !one.set.meets(&other.set);
        for (index, first) in clusters.iter().enumerate() {
            let mut room = 1.0 - self.params.least_violation - first.excess;
            let others = || clusters[index + 1..].iter().take_while(|other| other.excess < 1.0 - first.excess);
            let thirds: Vec<&Cluster> = others().filter(|third| leads_to(third, first)).take(16).collect();
            let mut best = Vec::new();
            for second in others().filter(|second| leads_to(first, second)) {
                if second.excess < room && leads_to(second, first) {
                    (room, best) = (second.excess, vec![&first.set, &second.set]);
                }
                let mut cheap = thirds.iter().take_while(|third| second.excess + third.excess < room - 0.1);
                if let Some(third) = cheap.find(|third| leads_to(second, third)) {
                    (room, best) = (second.excess + third.excess, vec![&first.set, &second.set, &third.set]);
                }
            }
            self.work += 10 * (clusters.len() - index) as u64;
            self.found.extend(Cut::cycle_breaking(self.circuit, order, &best));
        }
    }
}
