//! A part of the tours, as a plain value from which any thread can go on.

use std::cmp::Ordering;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tdtsp_lp::Standing;
use tdtsp_model::CLOSED;

use crate::circuit::{Circuit, Edge};
use crate::cut::{Cut, Term};

/// A linear program and its basis. Every tour of the subproblem that is still sought keeps the cuts, and uses only the
/// edges of the `core` and the `spare` ones.
#[derive(Serialize, Deserialize)]
pub struct Snapshot {
    /// The columns.
    pub core: Vec<(Edge, Standing)>,
    pub spare: Vec<Edge>,
    pub degrees: Vec<Standing>,
    pub cuts: Vec<(Arc<Cut>, Standing)>,
    /// Per cut, the rounds in a row in which it was slack.
    pub slack_rounds: Vec<u8>,
}

impl Snapshot {
    /// All tours. The core has some cheap edges at each vertex, and those of a `tour`.
    pub fn root(circuit: &Circuit, neighbours: usize, tour: Option<&[usize]>) -> Self {
        let vertices = circuit.vertices;
        let mut core = tour.map_or(Vec::new(), |tour| circuit.edges_of(tour));
        for vertex in 0..vertices {
            for is_entry in [false, true].into_iter().take(if circuit.is_directed { 2 } else { 1 }) {
                // Ties go to the next vertices, so that they do not all go to the same few.
                let others = (1..vertices).map(|step| (step, (vertex + step) % vertices));
                let arcs =
                    others.map(|(step, other)| if is_entry { (step, other, vertex) } else { (step, vertex, other) });
                let mut arcs: Vec<_> = arcs.map(|(step, from, to)| (circuit.cost(from, to), step, from, to)).collect();
                if neighbours < arcs.len() {
                    arcs.select_nth_unstable(neighbours);
                }
                let open = arcs.into_iter().take(neighbours).filter(|&(cost, ..)| cost != CLOSED);
                core.extend(open.map(|(_, _, from, to)| circuit.edge(from, to)));
            }
        }
        core.sort_unstable();
        core.dedup();
        let mut in_core = core.iter().peekable();
        let spare = circuit.edges().filter(|edge| in_core.next_if_eq(&edge).is_none()).collect();
        assert!(in_core.next().is_none(), "a tour uses no closed edge");
        let forced = circuit.is_split.then(|| Cut::at_least(circuit, Term::arc(circuit, 0, vertices - 1), 1));
        Self {
            core: core.into_iter().map(|edge| (edge, Standing::LOWER)).collect(),
            spare,
            degrees: vec![Standing::BASIC; circuit.degree_rows()],
            slack_rounds: forced.iter().map(|_| 0).collect(),
            cuts: forced.into_iter().map(|cut| (Arc::new(cut), Standing::BASIC)).collect(),
        }
    }

    /// As if it shared none of its cuts.
    pub fn bytes(&self) -> usize {
        let lists = size_of_val(&self.core[..]) + size_of_val(&self.spare[..]) + size_of_val(&self.degrees[..]);
        lists + self.cuts.iter().map(|(cut, _)| 16 + cut.bytes()).sum::<usize>()
    }
}

/// The tours of a snapshot that keep one more decision.
#[derive(Clone, Serialize, Deserialize)]
pub struct Subproblem {
    pub snapshot: Arc<Snapshot>,
    pub decision: Option<Arc<Cut>>,
    /// None of them that is still sought is shorter.
    pub bound: i64,
    /// About what its program will give. It decides only which subproblem comes first, and when the root's cuts
    /// have stopped paying.
    pub estimate: f64,
    pub depth: u32,
    /// The rounds of cuts in a row that have gained little.
    pub poor_rounds: u32,
    /// Its share of the bytes of the snapshot.
    pub shared_bytes: usize,
}

impl Subproblem {
    pub fn root(snapshot: Arc<Snapshot>) -> Self {
        Self { snapshot, decision: None, bound: 0, estimate: -1.0, depth: 0, poor_rounds: 0, shared_bytes: 0 }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.shared_bytes + self.decision.as_ref().map_or(0, |decision| decision.bytes())
    }

    /// Whether it comes before `other`: by bound, and among equals by depth, which leads to tours.
    pub fn best_first(&self, other: &Self) -> Ordering {
        self.bound.cmp(&other.bound).then_with(|| self.depth_first(other))
    }

    pub fn depth_first(&self, other: &Self) -> Ordering {
        other.depth.cmp(&self.depth).then(self.estimate.total_cmp(&other.estimate))
    }
}
