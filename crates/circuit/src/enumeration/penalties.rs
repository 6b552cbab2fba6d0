//! By how much a path from one end of the tour already exceeds the bound of a certificate.
//!
//! A tour exceeds it by the reduced costs of its arcs, and by each cut's dual times its slack. A cut has as many
//! *tokens* as its right side. Each arc that a term counts spends one, or pays the dual if none is left. A term that
//! every tour meets has a token of its own, which no other term can spend. The border of a set is such a term, and is
//! counted on the way in. So where a path from the start meets one from the end, the two have together paid no more
//! than their tour does.

use crate::certificate::Excess;
use crate::circuit::Circuit;
use crate::cut::Term;

const WORDS: usize = 6;

/// A bit for each token that is left.
pub type Tokens = [u64; WORDS];

/// The way in which paths grow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// A way to go on from a vertex.
pub struct Step {
    pub to: usize,
    pub reduced_cost: u32,
    /// The terms that count it.
    terms: Tokens,
}

/// What a term costs once its own token is spent.
#[derive(Clone)]
struct Charge {
    /// The tokens that it shares with the other terms of its cut.
    shared: std::ops::Range<usize>,
    dual: u32,
}

pub struct Penalties {
    /// Per vertex, the cheapest first.
    pub steps: Vec<Vec<Step>>,
    pub tokens_at_first: Tokens,
    charges: Vec<Charge>,
}

impl Penalties {
    /// Cuts for which there are no tokens left are not charged, which is valid.
    pub fn new(circuit: &Circuit, excess: &Excess, direction: Direction) -> Self {
        let (mut tokens_at_first, mut charges) = ([0; WORDS], Vec::new());
        let (mut as_tail, mut as_head) = (vec![[0; WORDS]; circuit.vertices], vec![[0; WORDS]; circuit.vertices]);
        for (cut, dual) in &excess.cuts {
            let (terms, least) = cut.plain(circuit);
            let is_border = |term: &Term| term.heads == term.tails.complement(circuit.vertices);
            let has_token = |term: &Term| is_border(term) || (terms.len() == 1 && least > 0);
            let Ok(shared) = usize::try_from(least - terms.iter().filter(|term| has_token(term)).count() as i64) else {
                continue;
            };
            let shared = charges.len() + terms.len()..charges.len() + terms.len() + shared;
            if shared.end > 64 * WORDS {
                continue;
            }
            for (bit, term) in (charges.len()..).zip(&terms) {
                let is_turned = is_border(term) && term.tails.contains(0) == (direction == Direction::Backward);
                let (tails, heads) = if is_turned { (&term.heads, &term.tails) } else { (&term.tails, &term.heads) };
                tails.members().for_each(|vertex| set(&mut as_tail[vertex], bit));
                heads.members().for_each(|vertex| set(&mut as_head[vertex], bit));
                if has_token(term) {
                    set(&mut tokens_at_first, bit);
                }
            }
            shared.clone().for_each(|bit| set(&mut tokens_at_first, bit));
            charges.resize(shared.end, Charge { shared, dual: *dual });
        }

        let mut steps: Vec<Vec<Step>> = (0..circuit.vertices).map(|_| Vec::new()).collect();
        for &(edge, reduced_cost) in &excess.edges {
            let (tail, head) = edge.ends();
            let (from, to) = if direction == Direction::Forward { (tail, head) } else { (head, tail) };
            let terms = std::array::from_fn(|word| as_tail[tail][word] & as_head[head][word]);
            steps[from].extend((to != 0).then_some(Step { to, reduced_cost, terms }));
        }
        steps.iter_mut().for_each(|steps| steps.sort_by_key(|step| step.reduced_cost));
        Self { steps, tokens_at_first, charges }
    }

    /// Takes a step with these `tokens`, and returns what it costs. `None` if that is more than `most`.
    #[inline]
    pub fn pay(&self, step: &Step, tokens: &mut Tokens, most: u32) -> Option<u32> {
        let mut left = most.checked_sub(step.reduced_cost)?;
        for word in 0..WORDS {
            let mut unpaid = step.terms[word] & !tokens[word];
            tokens[word] &= !step.terms[word];
            while unpaid != 0 {
                let charge = &self.charges[64 * word + unpaid.trailing_zeros() as usize];
                match charge.shared.clone().find(|bit| tokens[bit / 64] >> (bit % 64) & 1 != 0) {
                    Some(bit) => tokens[bit / 64] ^= 1 << (bit % 64),
                    None => left = left.checked_sub(charge.dual)?,
                }
                unpaid &= unpaid - 1;
            }
        }
        Some(most - left)
    }
}

fn set(tokens: &mut Tokens, bit: usize) {
    tokens[bit / 64] |= 1 << (bit % 64);
}
