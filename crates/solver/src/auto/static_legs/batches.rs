//! The open subproblems of branch and cut, as branches. There are many and each is small, so a branch has a batch of them.

use std::io;

use tdtsp_circuit::{Batch, Tree};

use crate::branches::{Branch, ClosedNodes, Decision, Engine, Frontier, Journal, Question};

/// The `tree` must have an open subproblem.
pub fn pack(tree: &Tree, journal: &Journal) -> io::Result<Frontier> {
    let batches = tree.batches();
    let mut open = Vec::new();
    for ((bound, batch), decisions) in batches.iter().zip(leaves(journal.scope(), batches.len())) {
        open.push(Branch { decisions, bound: *bound, state: Some(journal.pack(batch, 0)?) });
    }
    Ok(Frontier { engine: Some(Engine::Circuit), open, closed: ClosedNodes::default() })
}

/// `None` if the tree must begin at its root.
pub fn unpack(frontier: &Frontier) -> Option<Vec<Batch>> {
    let open = (frontier.engine == Some(Engine::Circuit)).then_some(&frontier.open)?;
    open.iter().map(|branch| branch.state.as_ref()?.unpack()).collect()
}

/// The decisions that lead to each of so many leaves of a balanced tree, whose root `above` leads to.
fn leaves(above: &[Decision], count: usize) -> Vec<Vec<Decision>> {
    if count <= 1 {
        return vec![above.to_vec()];
    }
    let half = |yes, count| leaves(&[above, &[Decision { question: Question::Unnamed, yes }]].concat(), count);
    [half(true, count / 2), half(false, count - count / 2)].concat()
}
