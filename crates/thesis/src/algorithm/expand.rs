//! Builds G^Pn (Algorithm 4.1) or G^T (Definition 3.2), and refuses as soon as it is known not to fit.

use rustc_hash::FxHashMap;
use tdtsp_model::{Cost, Time};
use tdtsp_solver::{Halt, Refusal, Run};

use super::abort::Abort;
use super::estimate;
use super::graph::{Arc, Change, Entry, Graph, NODES_PER_CHECK, Node, NodeId, SINK, SOURCE, Scale};
use super::options::Expansion;
use super::paths::Paths;
use super::report::GraphSize;
use crate::problem::{Problem, Reached};

/// Once a graph has this many nodes, its full size is estimated.
const NODES_BEFORE_ESTIMATE: usize = 100_000;

/// Refuses if one node per city is already too much.
pub(crate) fn check_least_size(problem: &Problem<'_>, run: &Run<'_>) -> Result<(), Abort> {
    fit(problem, run, problem.cities() + 2, 0).map(drop)
}

pub(crate) fn build(problem: &Problem<'_>, expansion: Expansion, run: &Run<'_>) -> Result<(Graph, GraphSize), Abort> {
    let (cities, start) = (problem.cities(), problem.start());
    let mut builder =
        Builder { problem, run, graph: Graph::default(), ids: vec![FxHashMap::default(); cities], is_estimated: false };
    for _ in [SOURCE, SINK] {
        push_node(&mut builder.graph, start);
    }
    builder.add_arcs(SOURCE as usize, Some(Time::MAX))?;
    // The nodes are numbered as they are found, so those first reached in k steps are a range.
    let mut done = SINK as usize + 1;
    for _ in 1..cities {
        let found = builder.graph.nodes.len();
        (done..found).try_for_each(|node| builder.add_arcs(node, Some(Time::MAX)))?;
        done = found;
    }
    let latest = builder.graph.times.iter().copied().fold(start.time, Time::max);
    let horizon = (expansion == Expansion::Full).then_some(latest);
    if horizon.is_some() {
        builder.add_every_node(latest)?;
    }
    (done..builder.graph.nodes.len()).try_for_each(|node| builder.add_arcs(node, horizon))?;

    let mut graph = builder.graph;
    graph.bytes = fit(problem, run, graph.nodes.len(), graph.arcs.len())?;
    let partitioned = trim_end_arcs(&mut graph, cities, run)?;
    rescale(&mut graph, cities, run)?;
    sort_by_time(&mut graph, run)?;
    list_entries(&mut graph, run)?;
    let arcs = graph.nodes.iter().map(|node| node.degree as usize).sum();
    let size = GraphSize { nodes: graph.nodes.len(), arcs, horizon: latest - start.time, partitioned };
    Ok((graph, size))
}

struct Builder<'a> {
    problem: &'a Problem<'a>,
    run: &'a Run<'a>,
    graph: Graph,
    /// Per city, its node at each time.
    ids: Vec<FxHashMap<Time, NodeId>>,
    is_estimated: bool,
}

impl Builder<'_> {
    fn node(&mut self, at: Reached) -> NodeId {
        *self.ids[at.city].entry(at.time).or_insert_with(|| push_node(&mut self.graph, at))
    }

    /// Gives `node` its arcs to the cities that it reaches by `latest`, if that is set, and then its end arc.
    fn add_arcs(&mut self, node: usize, latest: Option<Time>) -> Result<(), Abort> {
        if node.is_multiple_of(16) {
            self.run.check()?;
        }
        let from = Reached { city: self.graph.city(node as NodeId), time: self.graph.times[node], cost: Cost::ZERO };
        let first_arc = self.graph.arcs.len();
        if let Some(latest) = latest {
            for city in (0..self.problem.cities()).filter(|&city| city != from.city) {
                if let Some(to) = self.problem.extend(from, city).filter(|to| to.time <= latest) {
                    let head = self.node(to);
                    self.graph.arcs.push(Arc { cost: to.cost.ticks(), head, useful: false });
                }
            }
        }
        if node != SOURCE as usize || self.problem.cities() == 0 {
            let end_arc = |cost: Cost| Arc { cost: cost.ticks(), head: SINK, useful: false };
            self.graph.arcs.extend(self.problem.close(from).map(end_arc));
        }
        let degree = (self.graph.arcs.len() - first_arc) as u32;
        self.graph.nodes[node] = Node { first_arc, degree, city: from.city as u32 };
        if self.graph.nodes.len() > NODES_BEFORE_ESTIMATE && !std::mem::replace(&mut self.is_estimated, true) {
            self.check_estimate(self.graph.arcs.len() / node.max(1))?;
        }
        fit(self.problem, self.run, self.graph.nodes.len(), self.graph.arcs.len()).map(drop)
    }

    /// Refuses if the nodes that are sure to come would not fit with `degree` arcs each.
    fn check_estimate(&self, degree: usize) -> Result<(), Abort> {
        let room = self.run.memory() / (node_bytes(self.problem.cities()) + degree * ARC_BYTES);
        let nodes = estimate::least_nodes(self.problem, room, self.run)?;
        fit(self.problem, self.run, nodes, nodes * degree).map(drop)
    }

    fn add_every_node(&mut self, latest: Time) -> Result<(), Abort> {
        let (cities, first) = (self.problem.cities(), self.problem.start().time);
        let ticks = usize::try_from((latest - first).ticks() + 1).unwrap_or(usize::MAX);
        fit(self.problem, self.run, cities.saturating_mul(ticks).saturating_add(2), self.graph.arcs.len())?;
        for time in first.through(latest) {
            self.run.check()?;
            for city in 0..cities {
                self.node(Reached { city, time, cost: Cost::ZERO });
            }
        }
        Ok(())
    }
}

fn push_node(graph: &mut Graph, at: Reached) -> NodeId {
    graph.nodes.push(Node { first_arc: 0, degree: 0, city: at.city as u32 });
    graph.times.push(at.time);
    (graph.nodes.len() - 1) as NodeId
}

const ARC_BYTES: usize = size_of::<Arc>() + size_of::<Entry>() + size_of::<Change>();

fn node_bytes(cities: usize) -> usize {
    size_of::<Node>() + size_of::<Time>() + size_of::<usize>() + Paths::bytes_per_node(cities)
}

/// The bytes that a graph of this size needs with its labels, if they are within the limit.
fn fit(problem: &Problem<'_>, run: &Run<'_>, nodes: usize, arcs: usize) -> Result<usize, Abort> {
    let cities = problem.cities();
    // Ψ with its nodes, and the copy that is carried over, take three words an entry.
    let rest = arcs * ARC_BYTES + 24 * (cities + 2) * (cities + 9);
    let bytes = nodes.saturating_mul(node_bytes(cities)).saturating_add(rest);
    let cause = if bytes > run.memory() {
        // The need is rounded up, so that it never reads the same as the limit.
        let (needed, limit) = (bytes as f64 / 1e6 + 0.1, run.settings.memory as f64 / 1e6);
        format!("need {needed:.1} MB, more than the memory limit of {limit:.1} MB leaves")
    } else if nodes + cities >= NodeId::MAX as usize {
        "are more than it can number".into()
    } else {
        return Ok(bytes);
    };
    Err(Abort::Refused(Refusal(format!(
        "the time-expanded graph is too large for the lagrangian method: at least {nodes} nodes and {arcs} arcs \
         {cause}; use a coarser clock (fewer --decimals, or a larger unit of time), or --method auto"
    ))))
}

/// Keeps the end arcs only where a path of exactly n steps ends. The thesis goes by a node's rank, which legs that
/// take no time leave undefined. Also finds whether the instance is partitioned.
fn trim_end_arcs(graph: &mut Graph, cities: usize, run: &Run<'_>) -> Result<bool, Halt> {
    let mut partitioned = true;
    let mut reached = vec![false; graph.nodes.len()];
    reached[SOURCE as usize] = true;
    for _ in 0..cities {
        let mut next = vec![false; graph.nodes.len()];
        for (count, node) in members(&reached).enumerate() {
            if count.is_multiple_of(NODES_PER_CHECK) {
                run.check()?;
            }
            graph.arcs(node).iter().for_each(|arc| next[arc.head as usize] = true);
        }
        next[SINK as usize] = false;
        let mut met = vec![false; cities];
        partitioned = partitioned && members(&next).all(|node| !std::mem::replace(&mut met[graph.city(node)], true));
        reached = next;
    }
    for (node, last) in reached.into_iter().enumerate() {
        if !last && graph.arcs(node as NodeId).last().is_some_and(|arc| arc.head == SINK) {
            graph.nodes[node].degree -= 1;
        }
    }
    Ok(partitioned)
}

/// Numbers the nodes in order of time, lays their arcs out in that order, and finds the knots.
fn sort_by_time(graph: &mut Graph, run: &Run<'_>) -> Result<(), Halt> {
    let mut order: Vec<NodeId> = (0..graph.nodes.len() as NodeId).collect();
    order[SINK as usize + 1..].sort_by_key(|&node| graph.times[node as usize]);
    let mut numbers = vec![0; order.len()];
    (0..).zip(&order).for_each(|(number, &node)| numbers[node as usize] = number);
    let (mut nodes, mut arcs) = (Vec::with_capacity(order.len()), Vec::with_capacity(graph.arcs.len()));
    let mut knotted = Vec::new();
    for chunk in order.chunks(NODES_PER_CHECK) {
        run.check()?;
        for &node in chunk {
            nodes.push(Node { first_arc: arcs.len(), ..graph.nodes[node as usize] });
            arcs.extend(graph.arcs(node).iter().map(|&arc| Arc { head: numbers[arc.head as usize], ..arc }));
            let time = graph.times[node as usize];
            let is_instant = |arc: &Arc| arc.head != SINK && graph.times[arc.head as usize] == time;
            if node != SOURCE && knotted.last() != Some(&time) && graph.arcs(node).iter().any(is_instant) {
                knotted.push(time);
            }
        }
    }
    graph.times = order.iter().map(|&node| graph.times[node as usize]).collect();
    (graph.nodes, graph.arcs) = (nodes, arcs);
    graph.knots =
        knotted.into_iter().map(|time| graph.first_node_at(time)..graph.first_node_at(time + Time::TICK)).collect();
    Ok(())
}

fn list_entries(graph: &mut Graph, run: &Run<'_>) -> Result<(), Halt> {
    let mut ends = vec![0; graph.nodes.len() + 1];
    graph.arcs.iter().for_each(|arc| ends[arc.head as usize] += 1);
    (1..ends.len()).for_each(|node| ends[node] += ends[node - 1]);
    let mut entries = vec![Entry::default(); graph.arcs.len()];
    for tail in (0..graph.nodes.len() as NodeId).rev() {
        if (tail as usize).is_multiple_of(NODES_PER_CHECK) {
            run.check()?;
        }
        for arc in graph.arcs(tail) {
            ends[arc.head as usize] -= 1;
            entries[ends[arc.head as usize]] = Entry { cost: arc.cost, tail, city: graph.nodes[tail as usize].city };
        }
    }
    (graph.entries, graph.first_entries) = (entries, ends);
    Ok(())
}

fn members(set: &[bool]) -> impl Iterator<Item = NodeId> {
    (0..).zip(set).filter_map(|(node, &member)| member.then_some(node))
}

/// Turns the costs from ticks into fine units.
fn rescale(graph: &mut Graph, cities: usize, run: &Run<'_>) -> Result<(), Halt> {
    const ARCS_PER_CHECK: usize = 1 << 20;
    let mut dearest = 0;
    for arcs in graph.arcs.chunks(ARCS_PER_CHECK) {
        run.check()?;
        dearest = arcs.iter().map(|arc| arc.cost.abs()).fold(dearest, i64::max);
    }
    graph.scale = Scale::new(cities + 1, Cost(dearest));
    for arcs in graph.arcs.chunks_mut(ARCS_PER_CHECK) {
        run.check()?;
        arcs.iter_mut().for_each(|arc| arc.cost = graph.scale.fine(Cost(arc.cost)));
    }
    Ok(())
}
