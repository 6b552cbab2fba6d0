//! Cheapest k-step paths forwards and backwards (Algorithm 4.2), through-circuits (4.24) and variable fixing (5.1).
//!
//! The step count is the outer loop, so cycles of legs that take no time do no harm, and step k visits only the
//! nodes that k steps reach. In a partitioned instance those are at most one per city, and a pass is the O(n³)
//! recursion (4.25), (4.26).

use std::hint::select_unpredictable;

use tdtsp_model::limits::MAX_TOTAL;
use tdtsp_solver::{Halt, Run};

use crate::expand::NODES_PER_CHECK;
use crate::graph::{Fine, Graph, NodeId, SINK};
use crate::problem::Reached;

/// The cost of no path: 8U, where every Lagrangian cost is within 3U (see [`Scale`](crate::graph::Scale)).
pub(crate) const NO_PATH: Fine = 8 * MAX_TOTAL;

/// Above every path's cost, and below [`NO_PATH`] plus any of them.
pub(crate) const NO_LIMIT: Fine = 4 * MAX_TOTAL;

/// A node of the tree: the tours that begin with `path`.
pub(crate) struct Subproblem {
    pub path: Vec<usize>,
    /// Where `path` ends.
    pub reached: Reached,
    pub source: NodeId,
    /// The cities that are left. A path on from `source` has a step for each, and one to the sink.
    pub cities: Vec<usize>,
    /// Per city and the depot, whether it is left.
    pub is_left: Vec<bool>,
}

impl Subproblem {
    pub fn new(cities: usize, path: Vec<usize>, reached: Reached, source: NodeId) -> Self {
        let mut is_left = vec![true; cities + 1];
        path.iter().chain([&cities]).for_each(|&city| is_left[city] = false);
        Self { path, reached, source, cities: (0..cities).filter(|&city| is_left[city]).collect(), is_left }
    }
}

/// A node, reached in a given number of steps.
#[derive(Clone, Copy)]
pub(crate) struct Label {
    /// The cheapest way here, less all multipliers and without this node's.
    pub forward: Fine,
    /// The cheapest way on, with this node's multiplier. [`NO_PATH`] unless the two together are within the limit.
    pub backward: Fine,
    pub previous: NodeId,
    pub next: NodeId,
}

impl Label {
    const UNREACHED: Self = Self { forward: NO_PATH, backward: NO_PATH, previous: 0, next: 0 };
}

pub(crate) struct Paths {
    /// By steps, then by node.
    labels: Vec<Vec<Label>>,
    /// By steps: the nodes that are reached; after the backward pass, those on a path within the limit.
    layers: Vec<Vec<NodeId>>,
    /// By steps, then by city: ψ, and the node that its through-circuit passes.
    circuits: Vec<Vec<(Fine, NodeId)>>,
    /// Scratch for the nodes that a step finds, and one entry more.
    found: Vec<NodeId>,
    /// Scratch for the nodes whose arcs have been sifted; all false between calls.
    sifted: Vec<bool>,
}

impl Paths {
    pub fn bytes_per_node(cities: usize) -> usize {
        (cities + 2) * (size_of::<Label>() + size_of::<NodeId>()) + size_of::<NodeId>() + 1
    }

    pub fn new(graph: &Graph, cities: usize, run: &Run<'_>) -> Result<Self, Halt> {
        let nodes = graph.nodes.len();
        let labels = (0..cities + 2).map(|_| run.check().map(|()| vec![Label::UNREACHED; nodes]));
        Ok(Self {
            labels: labels.collect::<Result<_, _>>()?,
            layers: vec![Vec::new(); cities + 2],
            circuits: vec![vec![(NO_PATH, 0); cities + 1]; cities + 1],
            found: vec![0; nodes + 1],
            sifted: vec![false; nodes],
        })
    }

    /// Finds the cheapest paths under `multipliers`, which are 0 for the cities that are not left, and removes the
    /// arcs that lie on none of cost at most `limit`. Returns the cheapest cost and the arcs left, if there are any.
    ///
    /// With `SIGN` = −1 the costs are negated, so the paths are the dearest.
    pub fn compute<const SIGN: i64>(
        &mut self,
        graph: &mut Graph,
        subproblem: &Subproblem,
        multipliers: &[Fine],
        limit: Fine,
        run: &Run<'_>,
    ) -> Result<Option<(Fine, usize)>, Halt> {
        self.clear(run)?;
        let (source, last) = (subproblem.source, subproblem.cities.len());
        let constant = SIGN * graph.scale.fine(subproblem.reached.cost) - multipliers.iter().sum::<Fine>();
        self.labels[0][source as usize].forward = constant;
        self.layers[0].push(source);
        for steps in 0..=last {
            self.step_forwards::<SIGN>(graph, subproblem, multipliers, steps, run)?;
        }
        self.labels[last + 1][SINK as usize].backward = 0;
        self.layers[last + 1].push(SINK);
        for steps in (0..=last).rev() {
            self.step_backwards::<SIGN>(graph, multipliers, limit, steps, run)?;
        }
        if self.layers[0].is_empty() {
            return Ok(None);
        }
        Ok(Some((constant + self.label(0, source).backward, self.sift(graph, last, run)?)))
    }

    #[inline]
    pub fn label(&self, steps: usize, node: NodeId) -> &Label {
        &self.labels[steps][node as usize]
    }

    /// The nodes that some path within the limit reaches in `steps` steps.
    pub fn layer(&self, steps: usize) -> &[NodeId] {
        &self.layers[steps]
    }

    /// ψ: the cost of the cheapest path that has `city` at step `steps`, or [`NO_PATH`] if that is past the limit.
    #[inline]
    pub fn psi(&self, city: usize, steps: usize) -> Fine {
        self.circuits[steps][city].0
    }

    /// Writes the cities of that path to `circuit`, which has an entry per city that is left.
    pub fn trace(&self, graph: &Graph, city: usize, steps: usize, circuit: &mut [usize]) {
        let through = self.circuits[steps][city].1;
        let mut node = through;
        for step in (1..=steps).rev() {
            circuit[step - 1] = graph.city(node);
            node = self.label(step, node).previous;
        }
        node = through;
        for (step, entry) in circuit.iter_mut().enumerate().skip(steps) {
            node = self.label(step, node).next;
            *entry = graph.city(node);
        }
    }

    fn clear(&mut self, run: &Run<'_>) -> Result<(), Halt> {
        for (layer, labels) in self.layers.iter_mut().zip(&mut self.labels) {
            if layer.len() > NODES_PER_CHECK {
                run.check()?;
            }
            layer.drain(..).for_each(|node| labels[node as usize] = Label::UNREACHED);
        }
        Ok(())
    }

    fn step_forwards<const SIGN: i64>(
        &mut self,
        graph: &Graph,
        subproblem: &Subproblem,
        multipliers: &[Fine],
        steps: usize,
        run: &Run<'_>,
    ) -> Result<(), Halt> {
        let (before, after) = self.labels.split_at_mut(steps + 1);
        let (here, there, found) = (&before[steps][..], &mut after[0][..], &mut self.found[..]);
        let mut count = 0;
        for nodes in self.layers[steps].chunks(NODES_PER_CHECK) {
            run.check()?;
            for &node in nodes {
                let base = here[node as usize].forward + multipliers[graph.city(node)];
                for arc in graph.arcs(node) {
                    let (label, cost) = (&mut there[arc.head as usize], base + SIGN * arc.cost);
                    found[count] = arc.head;
                    count += usize::from(label.forward == NO_PATH);
                    label.previous = select_unpredictable(cost < label.forward, node, label.previous);
                    label.forward = cost.min(label.forward);
                }
            }
        }
        let is_last = steps == subproblem.cities.len();
        for &node in &found[..count] {
            if !is_last && subproblem.is_left[graph.city(node)] {
                self.layers[steps + 1].push(node);
            } else if !(is_last && node == SINK) {
                there[node as usize].forward = NO_PATH;
            }
        }
        Ok(())
    }

    fn step_backwards<const SIGN: i64>(
        &mut self,
        graph: &mut Graph,
        multipliers: &[Fine],
        limit: Fine,
        steps: usize,
        run: &Run<'_>,
    ) -> Result<(), Halt> {
        let (before, after) = self.labels.split_at_mut(steps + 1);
        let (here, there) = (&mut before[steps][..], &after[0][..]);
        let (layer, circuits) = (&mut self.layers[steps], &mut self.circuits[steps]);
        circuits.fill((NO_PATH, 0));
        let mut kept = 0;
        for index in 0..layer.len() {
            if (index + 1).is_multiple_of(NODES_PER_CHECK) {
                run.check()?;
            }
            let node = layer[index];
            let (label, city) = (&mut here[node as usize], graph.city(node));
            let base = label.forward + multipliers[city];
            let (mut cheapest, mut next) = (NO_PATH, 0);
            for arc in graph.arcs_mut(node) {
                let cost = SIGN * arc.cost + there[arc.head as usize].backward;
                arc.useful |= base + cost <= limit;
                next = select_unpredictable(cost < cheapest, arc.head, next);
                cheapest = cheapest.min(cost);
            }
            if base + cheapest <= limit {
                (label.backward, label.next) = (multipliers[city] + cheapest, next);
                let through = (base + cheapest, node);
                circuits[city] = select_unpredictable(through.0 < circuits[city].0, through, circuits[city]);
                layer[kept] = node;
                kept += 1;
            } else {
                label.forward = NO_PATH;
            }
        }
        layer.truncate(kept);
        Ok(())
    }

    /// Removes the unmarked arcs and counts the rest. A node on no path keeps its arcs, since none leads to it.
    fn sift(&mut self, graph: &mut Graph, last: usize, run: &Run<'_>) -> Result<usize, Halt> {
        let (mut arcs, mut count) = (0, 0);
        for layer in &self.layers[..=last] {
            if layer.len() > NODES_PER_CHECK {
                run.check()?;
            }
            for &node in layer {
                self.found[count] = node;
                count += usize::from(!std::mem::replace(&mut self.sifted[node as usize], true));
            }
        }
        for nodes in self.found[..count].chunks(NODES_PER_CHECK) {
            run.check()?;
            for &node in nodes {
                self.sifted[node as usize] = false;
                arcs += graph.keep_useful(node);
            }
        }
        Ok(arcs)
    }
}
