//! The open and the closed branches of a proof, and the tour that their verdicts rest on.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tdtsp_model::{Cost, Plan};

use super::closed::{ClosedNodes, ClosesBranch, Closure};
use super::decision::{Decision, Question};
use super::store::Parcel;

/// All that a run hands on to another.
#[derive(Clone, Default)]
pub struct Record {
    pub best: Option<Best>,
    /// No tour is worth less. It is `Cost::MAX` if there is provably none.
    pub bound: Option<Cost>,
    pub frontier: Frontier,
    /// How many runs have worked on it. Each makes other random choices.
    pub runs: u64,
}

/// The best tour or plan.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Best {
    pub value: Cost,
    /// Each with its type of vehicle. A tour is one route, of type 0.
    pub routes: Vec<(usize, Plan)>,
}

/// The code whose tree a frontier is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Engine {
    Graph,
    Circuit,
    Fleet,
}

/// The leaves of a tree.
#[derive(Clone)]
pub struct Frontier {
    /// `None` until one has worked on the root.
    pub engine: Option<Engine>,
    /// The newest come last.
    pub open: Vec<Branch>,
    pub closed: ClosedNodes,
}

/// An open leaf.
#[derive(Clone)]
pub struct Branch {
    /// What sets its tours apart, from the root down.
    pub decisions: Vec<Decision>,
    /// None of them that is still of interest is worth less.
    pub bound: Cost,
    /// The engine's subproblem. Without one, it is built anew from the decisions.
    pub state: Option<State>,
}

/// A packed subproblem.
#[derive(Clone)]
pub struct State {
    pub parcel: Arc<Parcel>,
    /// The memory that working on it takes.
    pub working_bytes: usize,
}

/// The proof that a branch's bound leaves no better tour.
pub struct BoundReached(());

impl ClosesBranch for BoundReached {
    fn closure(&self) -> Closure {
        Closure::BoundReached
    }
}

impl Branch {
    /// The proof, if it has no tour that is worth less than the `best`.
    pub fn bound_reached(&self, best: Option<Cost>) -> Option<BoundReached> {
        best.filter(|&best| self.bound >= best).map(|_| BoundReached(()))
    }

    /// The size of its state, as it is packed.
    pub fn packed_bytes(&self) -> usize {
        self.state.as_ref().map_or(0, |state| state.parcel.len())
    }
}

impl Default for Frontier {
    /// The root, on which no work has been done.
    fn default() -> Self {
        let root = Branch { decisions: Vec::new(), bound: Cost::MIN, state: None };
        Self { engine: None, open: vec![root], closed: ClosedNodes::default() }
    }
}

impl Frontier {
    /// The root again, after branch and cut has left it to the graph engine.
    pub fn for_graph_engine() -> Self {
        Self { engine: Some(Engine::Graph), ..Self::default() }
    }

    /// Whether there is nothing in it to go on from.
    pub fn is_fresh(&self) -> bool {
        matches!(&self.open[..], [root] if root.decisions.is_empty() && root.state.is_none())
    }

    /// Whether its leaves make up the branch that `scope` leads to, without a gap or an overlap.
    pub fn covers(&self, scope: &[Decision]) -> bool {
        self.closed.cover(self.open.iter().map(|branch| &branch.decisions[..]), scope)
    }

    /// Drops the states, and with them the branchings that only they knew.
    pub(super) fn forget_states(&mut self) {
        let mut bounds: BTreeMap<Vec<Decision>, Cost> = BTreeMap::new();
        for Branch { mut decisions, bound, .. } in self.open.drain(..) {
            let unnamed = decisions.iter().position(|decision| decision.question == Question::Unnamed);
            decisions.truncate(unnamed.unwrap_or(usize::MAX));
            bounds.entry(decisions).and_modify(|least| *least = bound.min(*least)).or_insert(bound);
        }
        for (decisions, bound) in bounds {
            self.closed.reopen(&decisions);
            self.open.push(Branch { decisions, bound, state: None });
        }
    }
}
