//! Cheapest k-step paths forwards and backwards (Algorithm 4.2), through-circuits (4.24) and variable fixing (5.1).
//!
//! The nodes are visited in order of time, and an arc is relaxed for a block of step counts at once. Blocks that no
//! path reaches are skipped. A partitioned instance has one node per city and step count, so there a pass is the
//! O(n³) recursion (4.25), (4.26). Nodes that are joined by legs that take no time are visited once per step.

use tdtsp_solver::{Halt, Run, vectorised};

use super::graph::{Fine, Graph, NODES_PER_CHECK, NodeId, SINK};
use super::labels::{Block, LANES, Labels, NO_LIMIT, NO_PATH, any, lanes};
use crate::problem::Reached;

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

/// What a pass looks for.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub subproblem: &'a Subproblem,
    /// Per city and the depot; 0 for those that are not left.
    pub multipliers: &'a [Fine],
    /// 1, or −1 to negate the costs and so find the dearest paths.
    pub sign: i64,
    /// Arcs go unless they lie on a path that costs at most this.
    pub limit: Fine,
}

impl Query<'_> {
    /// The blocks that hold 0 to n + 1 steps.
    fn blocks(&self) -> usize {
        (self.subproblem.cities.len() + 2).div_ceil(LANES)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unreached,
    Reached,
    /// On a path within the limit.
    Useful,
}

pub(crate) struct Paths {
    /// How often the forward passes have relaxed an arc for a block of step counts.
    pub relaxed: u64,
    /// By node: the cheapest way here, less all multipliers and without this node's.
    forward: Labels,
    /// By node: the cheapest way on, with this node's multiplier. [`NO_PATH`] unless both are within the limit.
    backward: Labels,
    /// By city: ψ.
    psi: Labels,
    /// By city: the node that the through-circuit passes.
    through: Labels,
    states: Vec<State>,
    /// The nodes whose arcs the forward pass relaxed, in order. Every path is a subsequence.
    visits: Vec<NodeId>,
    /// The last pass wrote to this many blocks of these nodes.
    written: (usize, Vec<NodeId>),
    multipliers: Vec<Fine>,
}

impl Paths {
    pub fn bytes_per_node(cities: usize) -> usize {
        2 * Labels::width(cities) * size_of::<Fine>() + (cities + 1) * size_of::<NodeId>() + size_of::<State>()
    }

    pub fn new(graph: &Graph, cities: usize, run: &Run<'_>) -> Result<Self, Halt> {
        let nodes = graph.nodes.len();
        Ok(Self {
            relaxed: 0,
            forward: Labels::new(nodes, cities, run)?,
            backward: Labels::new(nodes, cities, run)?,
            psi: Labels::new(cities + 1, cities, run)?,
            through: Labels::new(cities + 1, cities, run)?,
            states: vec![State::Unreached; nodes],
            visits: Vec::new(),
            written: (0, Vec::new()),
            multipliers: vec![0; cities + 1],
        })
    }

    /// Finds the cheapest paths, and removes the arcs that lie on none within the limit. Returns the cheapest cost and
    /// the number of arcs left, if there are any. After a halt the paths are of no further use.
    pub fn compute(&mut self, graph: &mut Graph, query: Query<'_>, run: &Run<'_>) -> Pass {
        vectorised(
            #[inline(always)]
            move || self.pass(graph, query, run),
        )
    }

    /// The cheapest way on from `node` after `steps` steps, or [`NO_PATH`] if no path within the limit is there then.
    #[inline]
    pub fn backward(&self, steps: usize, node: NodeId) -> Fine {
        self.backward.get(node as usize, steps)
    }

    /// ψ: the cost of the cheapest path that has `city` at step `steps`, or [`NO_PATH`] if that is past the limit.
    #[inline]
    pub fn psi(&self, city: usize, steps: usize) -> Fine {
        self.psi.get(city, steps)
    }

    /// The node at which that path has `city`.
    pub fn through(&self, city: usize, steps: usize) -> NodeId {
        self.through.get(city, steps) as NodeId
    }

    /// Writes the cities of that path to `circuit`, which has an entry per city that is left.
    pub fn trace(&self, graph: &Graph, city: usize, steps: usize, circuit: &mut [usize]) {
        const KEPT: &str = "a path within the limit keeps its arcs";
        circuit[steps - 1] = city;
        let mut node = self.through(city, steps);
        for step in (1..steps).rev() {
            let cheapest = self.forward.get(node as usize, step + 1);
            let mut ways = self.ways_in(graph, step, node);
            node = ways.find(|&(cost, tail)| cost == cheapest && graph.has_arc(tail, node)).expect(KEPT).1;
            circuit[step - 1] = graph.city(node);
        }
        node = self.through(city, steps);
        for (step, entry) in circuit.iter_mut().enumerate().skip(steps) {
            let cheapest = self.backward(step, node) - self.multipliers[graph.city(node)];
            let mut arcs = graph.arcs(node).iter();
            node = arcs.find(|arc| arc.cost + self.backward(step + 1, arc.head) == cheapest).expect(KEPT).head;
            *entry = graph.city(node);
        }
    }

    /// The ways to `head` from the nodes that a path within the limit reaches in `steps` steps, as cost and tail.
    /// The arc may have been removed.
    pub fn ways_in(&self, graph: &Graph, steps: usize, head: NodeId) -> impl Iterator<Item = (Fine, NodeId)> {
        graph.entries(head).iter().filter(move |entry| self.backward(steps, entry.tail) != NO_PATH).map(move |entry| {
            let before = self.forward.get(entry.tail as usize, steps) + self.multipliers[entry.city as usize];
            (before + entry.cost, entry.tail)
        })
    }

    #[inline(always)]
    fn pass(&mut self, graph: &mut Graph, query: Query<'_>, run: &Run<'_>) -> Pass {
        self.clear(query, run)?;
        let Subproblem { source, reached, ref cities, .. } = *query.subproblem;
        let constant = query.sign * graph.scale.fine(reached.cost) - query.multipliers.iter().sum::<Fine>();
        self.forward.set(source as usize, 0, constant);
        self.sweep_forwards(graph, query, run)?;
        self.backward.set(SINK as usize, cities.len() + 1, 0);
        for index in (0..self.visits.len()).rev() {
            check_now_and_then(index, run)?;
            self.relax_backwards(graph, query, self.visits[index]);
        }
        if self.states[source as usize] != State::Useful {
            return Ok(None);
        }
        // A node on no path keeps its arcs, since none leads to it.
        let mut arcs = 0;
        for (index, &node) in self.written.1.iter().enumerate() {
            check_now_and_then(index, run)?;
            if self.states[node as usize] == State::Useful {
                arcs += graph.keep_useful(node);
            }
        }
        Ok(Some((constant + self.backward(0, source), arcs)))
    }

    #[inline(always)]
    fn clear(&mut self, query: Query<'_>, run: &Run<'_>) -> Result<(), Halt> {
        run.check()?;
        let blocks = std::mem::replace(&mut self.written.0, query.blocks());
        for (index, node) in self.written.1.drain(..).enumerate() {
            check_now_and_then(index, run)?;
            self.states[node as usize] = State::Unreached;
            for block in 0..blocks {
                *self.forward.block(node as usize, block) = [NO_PATH; LANES];
                *self.backward.block(node as usize, block) = [NO_PATH; LANES];
            }
        }
        for city in 0..self.multipliers.len() {
            (0..query.blocks()).for_each(|block| *self.psi.block(city, block) = [NO_PATH; LANES]);
        }
        self.visits.clear();
        self.multipliers.copy_from_slice(query.multipliers);
        Ok(())
    }

    #[inline(always)]
    fn sweep_forwards(&mut self, graph: &Graph, query: Query<'_>, run: &Run<'_>) -> Result<(), Halt> {
        let Subproblem { source, reached, ref cities, ref is_left, .. } = *query.subproblem;
        self.states[source as usize] = State::Reached;
        let mut furthest = source.max(self.relax_forwards(graph, query, source));
        let first = graph.first_node_at(reached.time);
        let mut knots = graph.knots[graph.knots.partition_point(|knot| knot.start < first)..].iter().peekable();
        let mut next = first;
        while next <= furthest {
            let knot = knots.next_if(|knot| knot.start == next);
            let (rounds, end) = knot.map_or((1, next + 1), |knot| (cities.len(), knot.end));
            for _ in 0..rounds {
                for node in next..end {
                    if self.states[node as usize] != State::Unreached && is_left[graph.city(node)] {
                        check_now_and_then(self.visits.len(), run)?;
                        furthest = furthest.max(self.relax_forwards(graph, query, node));
                    }
                }
            }
            next = end;
        }
        let reached = (first..next).filter(|&node| node != source && self.states[node as usize] != State::Unreached);
        self.written.1.extend([source, SINK].into_iter().chain(reached));
        Ok(())
    }

    /// The cheapest ways out of `node` whose next step falls into `block`, if there are any.
    #[inline(always)]
    fn leaving(&mut self, query: Query<'_>, node: NodeId, city: usize, block: usize) -> Option<Block> {
        let most_steps = if node == query.subproblem.source { 0 } else { query.subproblem.cities.len() } as i64;
        let (before, multiplier) = (*self.forward.block_before(node as usize, block), query.multipliers[city]);
        let steps = lanes(|lane| (block * LANES + lane) as i64 - 1);
        let is_path = |lane: usize| (steps[lane] >= 0) & (steps[lane] <= most_steps) & (before[lane] < NO_LIMIT);
        let ways = lanes(|lane| if is_path(lane) { before[lane].wrapping_add(multiplier) } else { NO_PATH });
        any(|lane| ways[lane] != NO_PATH).then_some(ways)
    }

    /// Returns the highest node that it reaches.
    #[inline(always)]
    fn relax_forwards(&mut self, graph: &Graph, query: Query<'_>, node: NodeId) -> NodeId {
        let (arcs, mut furthest) = (graph.arcs(node), 0);
        self.visits.push(node);
        for block in 0..query.blocks() {
            let Some(ways) = self.leaving(query, node, graph.city(node), block) else { continue };
            self.relaxed += arcs.len() as u64;
            for arc in arcs {
                let (there, cost) = (self.forward.block(arc.head as usize, block), query.sign * arc.cost);
                *there = lanes(|lane| there[lane].min(ways[lane] + cost));
                self.states[arc.head as usize] = State::Reached;
                furthest = furthest.max(arc.head);
            }
        }
        furthest
    }

    #[inline(always)]
    fn relax_backwards(&mut self, graph: &mut Graph, query: Query<'_>, node: NodeId) {
        let city = graph.city(node);
        for block in 0..query.blocks() {
            let Some(ways) = self.leaving(query, node, city, block) else { continue };
            // Where there is no way, the room is below −4U and so below every cost.
            let room = lanes(|lane| if ways[lane] == NO_PATH { -NO_PATH } else { query.limit - ways[lane] });
            let mut cheapest = [NO_PATH; LANES];
            for arc in graph.arcs_mut(node) {
                let (there, cost) = (*self.backward.block(arc.head as usize, block), query.sign * arc.cost);
                let onward = lanes(|lane| there[lane] + cost);
                arc.useful |= any(|lane| onward[lane] <= room[lane]);
                cheapest = lanes(|lane| cheapest[lane].min(onward[lane]));
            }
            let whole = lanes(|lane| if cheapest[lane] <= room[lane] { ways[lane] + cheapest[lane] } else { NO_PATH });
            if any(|lane| whole[lane] != NO_PATH) {
                self.states[node as usize] = State::Useful;
                let (here, multiplier) = (self.backward.block_before(node as usize, block), query.multipliers[city]);
                *here = lanes(|lane| if whole[lane] == NO_PATH { here[lane] } else { cheapest[lane] + multiplier });
                let (psi, through) = (self.psi.block_before(city, block), self.through.block_before(city, block));
                *through = lanes(|lane| if whole[lane] < psi[lane] { node.into() } else { through[lane] });
                *psi = lanes(|lane| psi[lane].min(whole[lane]));
            }
        }
    }
}

/// The cheapest cost and the number of arcs left, if there is a path within the limit.
type Pass = Result<Option<(Fine, usize)>, Halt>;

#[inline(always)]
fn check_now_and_then(count: usize, run: &Run<'_>) -> Result<(), Halt> {
    if (count + 1).is_multiple_of(NODES_PER_CHECK) { run.check() } else { Ok(()) }
}
