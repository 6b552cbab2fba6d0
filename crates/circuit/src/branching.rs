//! How a subproblem is cut in two: on an arc, or on the number of times that a set is left. A few pivots on each child
//! choose among the candidates, which is the strong branching of Applegate, Bixby, Chvátal and Cook (1995).

use std::ops::Range;
use std::sync::Arc;

use tdtsp_lp::Limits;

use crate::circuit::{Circuit, Edge};
use crate::cut::{Cut, Term};
use crate::params::Params;
use crate::relaxation::{Relaxation, Setback, ZERO};
use crate::vertex_set::VertexSet;

/// A term that every tour makes a multiple of `step`, and that is `value` at the point.
struct Candidate {
    term: Term,
    step: i64,
    value: f64,
}

impl Candidate {
    /// How far it is from the nearest multiple, in steps.
    fn fractionality(&self) -> f64 {
        let steps = self.value / self.step as f64;
        (steps - steps.round()).abs()
    }

    /// Every tour keeps one of these.
    fn decisions(self, circuit: &Circuit) -> [Arc<Cut>; 2] {
        let below = (self.value / self.step as f64).floor() as i64 * self.step;
        [Cut::at_most(circuit, self.term.clone(), below), Cut::at_least(circuit, self.term, below + self.step)]
            .map(Arc::new)
    }
}

/// A decision, and about what the program will give with it.
pub type Child = (Arc<Cut>, f64);

/// The two children, and the work that choosing them took. The `gap` runs from the program's objective to that at
/// which it has no tour that is sought.
pub fn choose(
    circuit: &Circuit,
    params: &Params,
    mut relaxation: Relaxation,
    point: &[(Edge, f64)],
    gap: Range<f64>,
) -> Result<([Child; 2], u64), Setback> {
    let candidates = candidates(circuit, params.candidates, relaxation.cuts(), point);
    let decisions: Vec<Arc<Cut>> = candidates.into_iter().flat_map(|candidate| candidate.decisions(circuit)).collect();
    let Range { start: objective, end: limit } = gap;
    let least_gain = 1e-6 * (limit - objective).abs() + ZERO;
    let mut trials: Vec<(f64, [f64; 2])> = Vec::new();
    let limits = Limits { objective: limit, pivots: params.trial_pivots };
    let mut work = relaxation.take_work();
    work += relaxation.probe(&decisions, limits, |reached| {
        let reached = reached.map(|reached| reached.min(limit));
        trials.push((reached.iter().map(|reached| (reached - objective).max(least_gain)).product(), reached));
        reached == [limit; 2]
    })?;
    let best = (0..trials.len()).rev().max_by(|&one, &other| trials[one].0.total_cmp(&trials[other].0));
    let best = best.ok_or(Setback::Imprecise)?;
    Ok(([0, 1].map(|side| (decisions[2 * best + side].clone(), trials[best].1[side])), work))
}

/// The most fractional of each kind, about `count` in all.
fn candidates(circuit: &Circuit, count: usize, cuts: &[Arc<Cut>], point: &[(Edge, f64)]) -> Vec<Candidate> {
    let fractional =
        || point.iter().filter(|&&(_, value)| value < 1.0 - ZERO).map(|&(edge, value)| (edge.ends(), value));
    let arcs = fractional().map(|((from, to), value)| Candidate { term: Term::arc(circuit, from, to), step: 1, value });
    let mut sets: Vec<VertexSet> = cuts.iter().flat_map(|cut| cut.terms()).map(|term| term.tails.clone()).collect();
    sets.retain(|set| set.len() > 2);
    if circuit.is_directed {
        let has_reverse = |from, to| fractional().any(|(ends, _)| ends == (to, from));
        let pairs = fractional().filter(|&((from, to), _)| from < to && has_reverse(from, to));
        sets.extend(pairs.map(|((from, to), _)| VertexSet::of(circuit.vertices, [from, to])));
    }
    let mut terms: Vec<Term> = sets.iter().map(|set| Term::leaving(circuit, set)).collect();
    terms.sort_unstable();
    terms.dedup();
    let borders = terms.into_iter().map(|term| {
        let crosses = |edge: Edge| term.tails.contains(edge.ends().0) != term.tails.contains(edge.ends().1);
        let crossing: f64 = point.iter().filter(|&&(edge, _)| crosses(edge)).map(|&(_, value)| value).sum();
        Candidate { value: crossing * circuit.degree() as f64 / 2.0, step: circuit.degree(), term }
    });
    let mut chosen = most_fractional(borders.collect(), count / 2, 0.1);
    chosen.extend(most_fractional(arcs.collect(), count - chosen.len(), ZERO / 2.0));
    chosen
}

fn most_fractional(mut candidates: Vec<Candidate>, count: usize, least: f64) -> Vec<Candidate> {
    candidates.retain(|candidate| candidate.fractionality() > least);
    candidates.sort_by(|one, other| other.fractionality().total_cmp(&one.fractionality()));
    candidates.truncate(count);
    candidates
}
