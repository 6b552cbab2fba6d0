//! Branch and bound on the next city: the outer loop of Algorithm 5.1, with the node orders of 5.3.1 and 3.2.4.

use std::collections::BTreeMap;
use std::rc::Rc;

use tdtsp_model::Cost;
use tdtsp_solver::{Halt, Run};

use super::ascent::{Ascent, Bounded, is_closed};
use super::dominance::Dominance;
use super::graph::{ArcName, Fine, Graph, NodeId, SOURCE};
use super::labels::NO_LIMIT;
use super::options::{NodeOrder, Options};
use super::paths::Subproblem;
use super::report::Report;
use super::tours::Tours;
use crate::problem::{Problem, Reached};

/// A node that has been branched on.
struct Branched {
    parent: Option<Rc<Branched>>,
    path: Vec<usize>,
    multipliers: Vec<Fine>,
    /// The arcs that it removed. A depth-first search never leaves a node and comes back, so it does not list them.
    removed: Vec<ArcName>,
}

impl Branched {
    fn bytes(&self) -> usize {
        2 * size_of::<Self>() + size_of_val(&*self.path) + size_of_val(&*self.multipliers) + size_of_val(&*self.removed)
    }
}

/// A node that waits for its turn.
struct Open {
    parent: Rc<Branched>,
    reached: Reached,
    source: NodeId,
    /// The cost of its through-circuit at the parent, by which the depth-first orders go.
    cost: Fine,
    bound: Cost,
}

struct Tree<'a, 'b> {
    problem: &'a Problem<'a>,
    run: &'a Run<'a>,
    options: &'b Options,
    ascent: Ascent<'a, 'b>,
    /// In the order in which they were opened, or by their bounds where the weakest goes first.
    open: BTreeMap<(Option<Cost>, u64), Open>,
    opened: u64,
    /// How many open nodes have each bound.
    bounds: BTreeMap<Cost, usize>,
    /// From the root down, the nodes whose arcs are out of the graph, each with the graph's state after it.
    applied: Vec<(Rc<Branched>, usize)>,
    /// What the branched nodes take.
    bytes: usize,
}

/// Rules out every tour better than the best one, unless a limit comes first.
pub(crate) fn search(graph: Graph, tours: &mut Tours<'_>, options: &Options, report: &mut Report) -> Result<(), Halt> {
    let (problem, run) = (tours.problem, tours.run);
    let ascent = Ascent::new(graph, tours, options)?;
    let (open, bounds) = (BTreeMap::new(), BTreeMap::new());
    let mut tree = Tree { problem, run, options, ascent, open, opened: 0, bounds, applied: Vec::new(), bytes: 0 };
    let ending = tree.examine_root(report).and_then(|()| tree.examine_rest(report));
    report.work = tree.ascent.work;
    ending
}

impl Tree<'_, '_> {
    fn examine_root(&mut self, report: &mut Report) -> Result<(), Halt> {
        let cities = self.problem.cities();
        let root = Subproblem::new(cities, Vec::new(), self.problem.start(), SOURCE);
        report.nodes = 1;
        let bounded = self.ascent.run(&root, vec![0; cities + 1], Cost::MIN);
        report.ascent = std::mem::take(&mut self.ascent.course);
        let bounded = bounded?;
        self.run.raise_bound(bounded.bound);
        (report.root_bound, report.root_tour) = (self.run.bound(), self.run.value());
        report.root_arcs = Some(if is_closed(self.run, bounded.bound) { 0 } else { bounded.arcs });
        self.branch(root, None, bounded);
        Ok(())
    }

    fn examine_rest(&mut self, report: &mut Report) -> Result<(), Halt> {
        let spare = self.run.memory().saturating_sub(self.ascent.graph.bytes);
        let mut dominance = Dominance::new(self.run, if self.options.dominance { spare / 2 } else { 0 })?;
        while let Some(node) = self.take_next() {
            self.run.check()?;
            if self.bytes + 3 * self.open.len() * size_of::<Open>() + dominance.bytes > spare {
                return Err(Halt::Memory);
            }
            let path = [&node.parent.path[..], &[node.reached.city]].concat();
            let subproblem = Subproblem::new(self.problem.cities(), path, node.reached, node.source);
            if is_closed(self.run, node.bound)
                || dominance.closes(&subproblem)
                || (self.options.swap_test && dominance.swap_improves(self.problem, &subproblem))
            {
                self.release(node.parent);
                continue;
            }
            if self.run.settings.iterations.is_some_and(|most| report.nodes >= most) {
                return Err(Halt::Iterations);
            }
            let mut multipliers = dominance.multipliers(&subproblem).unwrap_or(&node.parent.multipliers).to_vec();
            multipliers[node.reached.city] = 0;
            self.move_to(&node.parent)?;
            report.nodes += 1;
            let bounded = self.ascent.run(&subproblem, multipliers, node.bound)?;
            dominance.remember(&subproblem, &bounded.multipliers);
            self.branch(subproblem, Some(node.parent), bounded);
        }
        Ok(())
    }

    /// Reports the least bound of the open nodes, and takes one of them.
    fn take_next(&mut self) -> Option<Open> {
        self.run.raise_bound(*self.bounds.first_key_value()?.0);
        let (_, node) =
            if self.options.node_order.is_depth_first() { self.open.pop_last() } else { self.open.pop_first() }?;
        let count = self.bounds.entry(node.bound).or_insert(1);
        *count -= 1;
        if *count == 0 {
            self.bounds.remove(&node.bound);
        }
        Some(node)
    }

    /// Opens a child for each arc that is left at the end of the path, unless the bound closes the node.
    fn branch(&mut self, subproblem: Subproblem, parent: Option<Rc<Branched>>, bounded: Bounded) {
        if is_closed(self.run, bounded.bound) {
            return;
        }
        let graph = &mut self.ascent.graph;
        let heads: Vec<NodeId> = graph.arcs(subproblem.source).iter().map(|arc| arc.head).collect();
        let leaves = !self.options.node_order.is_depth_first();
        let above = self.applied.last().filter(|_| leaves);
        let removed = above.map(|&(_, checkpoint)| graph.restore_and_list(checkpoint));
        let stays_applied = removed.is_none();
        let (path, multipliers, removed) = (subproblem.path, bounded.multipliers, removed.unwrap_or_default());
        let node = Rc::new(Branched { parent, path, multipliers, removed });
        self.bytes += node.bytes();
        if stays_applied {
            self.applied.push((Rc::clone(&node), graph.checkpoint()));
        }

        let child = |source| {
            let reached = self.problem.extend(subproblem.reached, graph.city(source))?;
            let cost = Some(bounded.next[reached.city]).filter(|&cost| cost < NO_LIMIT)?;
            let bound = bounded.bound.max(graph.scale.round_up(cost));
            Some(Open { parent: Rc::clone(&node), reached, source, cost, bound })
        };
        let mut children: Vec<Open> = heads.into_iter().filter_map(child).collect();
        children.sort_unstable_by_key(|child| (child.cost, child.reached.city));
        if self.options.node_order == NodeOrder::DepthFirstLoosest {
            children.reverse();
        }
        for child in children {
            *self.bounds.entry(child.bound).or_default() += 1;
            self.opened += 1;
            let rank = (self.options.node_order == NodeOrder::WeakestBoundFirst).then_some(child.bound);
            self.open.insert((rank, self.opened), child);
        }
        self.release(node);
    }

    /// Restores and removes arcs until the graph is as `target` left it.
    fn move_to(&mut self, target: &Rc<Branched>) -> Result<(), Halt> {
        let is_applied =
            |node: &Rc<Branched>| self.applied.get(node.path.len()).is_some_and(|(other, _)| Rc::ptr_eq(node, other));
        let line = std::iter::successors(Some(target), |node| node.parent.as_ref());
        let missing: Vec<_> = line.take_while(|node| !is_applied(node)).collect();
        let shared = target.path.len() + 1 - missing.len();
        while self.applied.len() > shared
            && let Some((node, _)) = self.applied.pop()
        {
            self.release(node);
        }
        let graph = &mut self.ascent.graph;
        graph.restore(self.applied[shared - 1].1);
        for node in missing.into_iter().rev() {
            self.run.check()?;
            node.removed.iter().for_each(|&arc| graph.remove(arc));
            self.applied.push((Rc::clone(node), graph.checkpoint()));
        }
        Ok(())
    }

    /// Lets go of a node, and takes what that frees off the count of bytes.
    fn release(&mut self, node: Rc<Branched>) {
        let mut next = Some(node);
        while let Some(freed) = next.and_then(Rc::into_inner) {
            self.bytes -= freed.bytes();
            next = freed.parent;
        }
    }
}
