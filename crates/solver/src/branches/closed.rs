//! The closed nodes of a tree, and how the verdicts of two children close their parent.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::decision::Decision;

/// How a leaf was closed.
#[derive(Clone, Copy, Debug)]
pub enum Closure {
    BoundReached,
    NoPath,
    SearchedThrough,
}

/// A proof that a branch holds no tour that is better than the best one.
pub trait ClosesBranch {
    fn closure(&self) -> Closure;
}

/// The proof that a node is closed: every leaf below it has a verdict. It counts those by their kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    bound_reached: u32,
    no_path: u32,
    searched_through: u32,
}

impl Tally {
    const NONE: Self = Self { bound_reached: 0, no_path: 0, searched_through: 0 };

    fn and(self, other: Self) -> Self {
        Self {
            bound_reached: self.bound_reached.saturating_add(other.bound_reached),
            no_path: self.no_path.saturating_add(other.no_path),
            searched_through: self.searched_through.saturating_add(other.searched_through),
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { bound_reached, no_path, searched_through } = self;
        write!(
            f,
            "every leaf of the tree is closed \
             (bound reached: {bound_reached}, no path: {no_path}, searched through: {searched_through})"
        )
    }
}

/// The closed nodes whose parents are not yet closed, by the decisions that lead to them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<(Vec<Decision>, Tally)>", into = "Vec<(Vec<Decision>, Tally)>")]
pub struct ClosedNodes(BTreeMap<Vec<Decision>, Tally>);

impl ClosedNodes {
    /// Closes the leaf that `decisions` lead to, and each node above it whose other child is closed too.
    pub fn close(&mut self, decisions: Vec<Decision>, proof: &impl ClosesBranch) {
        let tally = match proof.closure() {
            Closure::BoundReached => Tally { bound_reached: 1, ..Tally::NONE },
            Closure::NoPath => Tally { no_path: 1, ..Tally::NONE },
            Closure::SearchedThrough => Tally { searched_through: 1, ..Tally::NONE },
        };
        self.add(decisions, tally);
    }

    /// Takes in the nodes that were closed elsewhere.
    pub fn merge(&mut self, others: Self) {
        others.0.into_iter().for_each(|(decisions, tally)| _ = self.add(decisions, tally));
    }

    /// The verdict of the node that `decisions` lead to, once it is closed and while its parent is not.
    pub fn verdict(&self, decisions: &[Decision]) -> Option<Tally> {
        self.0.get(decisions).copied()
    }

    /// Whether these and the `open` leaves make up the branch that `scope` leads to, without a gap or an overlap.
    pub fn cover<'a>(&self, open: impl Iterator<Item = &'a [Decision]>, scope: &[Decision]) -> bool {
        let mut all = Self::default();
        let mut add = |decisions: &[Decision]| {
            decisions.strip_prefix(scope).is_some_and(|below| all.add(below.to_vec(), Tally::NONE))
        };
        let is_apart = self.0.keys().all(|decisions| add(decisions)) && open.into_iter().all(add);
        is_apart && all.0.len() == 1 && all.verdict(&[]).is_some()
    }

    /// Forgets the nodes below the one that `decisions` lead to.
    pub fn reopen(&mut self, decisions: &[Decision]) {
        self.0.retain(|closed, _| !closed.starts_with(decisions));
    }

    /// Returns whether no node on the way up was closed already.
    fn add(&mut self, mut decisions: Vec<Decision>, mut tally: Tally) -> bool {
        while !self.0.contains_key(&decisions)
            && let Some((&last, above)) = decisions.split_last()
            && let Some(sibling) = self.0.remove(&[above, &[last.opposite()]].concat())
        {
            tally = tally.and(sibling);
            decisions.pop();
        }
        self.0.insert(decisions, tally).is_none()
    }
}

impl From<Vec<(Vec<Decision>, Tally)>> for ClosedNodes {
    fn from(nodes: Vec<(Vec<Decision>, Tally)>) -> Self {
        let mut closed = Self::default();
        closed.merge(Self(nodes.into_iter().collect()));
        closed
    }
}

impl From<ClosedNodes> for Vec<(Vec<Decision>, Tally)> {
    fn from(closed: ClosedNodes) -> Self {
        closed.0.into_iter().collect()
    }
}
