//! Minimum cuts by augmenting paths. The flows are small and so are the graphs, so nothing cleverer pays.

use crate::relaxation::ZERO;

/// What a vertex is to a flow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Passage,
    Sink,
    Blocked,
}

pub struct Network {
    /// Per vertex, its first arc. Arcs `2i` and `2i + 1` are each other's reverse.
    first: Vec<u32>,
    next: Vec<u32>,
    heads: Vec<u32>,
    capacities: Vec<f64>,
    residuals: Vec<f64>,
    pub roles: Vec<Role>,
    /// Per vertex, the last search that reached it and the arc by which it did.
    reached_by: Vec<(u32, u32)>,
    searches: u32,
    /// The vertices that the last search reached.
    reached: Vec<usize>,
    pub work: u64,
}

const NONE: u32 = u32::MAX;

impl Network {
    /// Each link has a capacity from its first vertex to its second, and one back.
    pub fn new(vertices: usize, links: impl Iterator<Item = (usize, usize, [f64; 2])>) -> Self {
        let (mut first, mut next, mut heads, mut capacities) =
            (vec![NONE; vertices], Vec::new(), Vec::new(), Vec::new());
        for (from, to, both_ways) in links {
            for (tail, head) in [(from, to), (to, from)] {
                next.push(std::mem::replace(&mut first[tail], heads.len() as u32));
                heads.push(head as u32);
            }
            capacities.extend(both_ways);
        }
        Self {
            work: 20 * heads.len() as u64,
            residuals: capacities.clone(),
            roles: vec![Role::Passage; vertices],
            reached_by: vec![(0, NONE); vertices],
            searches: 0,
            reached: Vec::new(),
            first,
            next,
            heads,
            capacities,
        }
    }

    /// Takes away the flow and the roles.
    pub fn reset(&mut self) {
        self.residuals.copy_from_slice(&self.capacities);
        self.roles.fill(Role::Passage);
        self.work += self.heads.len() as u64 / 4;
    }

    /// Sends more flow from the `sources` to the sinks. If less than `enough` gets through, returns the sources' side of
    /// a minimum cut.
    pub fn cut_below(&mut self, sources: &[usize], mut enough: f64) -> Option<&[usize]> {
        while enough > ZERO {
            let Some(sink) = self.search(sources) else { return Some(&self.reached) };
            let arc_into = |vertex: usize| Some(self.reached_by[vertex].1).filter(|&arc| arc != NONE);
            let path = || std::iter::successors(arc_into(sink), |&arc| arc_into(self.heads[arc as usize ^ 1] as usize));
            let amount = path().map(|arc| self.residuals[arc as usize]).fold(f64::INFINITY, f64::min);
            for arc in path() {
                self.residuals[arc as usize] -= amount;
                self.residuals[arc as usize ^ 1] += amount;
            }
            enough -= amount;
        }
        None
    }

    /// Searches breadth first until it reaches a sink.
    fn search(&mut self, sources: &[usize]) -> Option<usize> {
        self.searches += 1;
        self.reached.clear();
        self.reached.extend_from_slice(sources);
        sources.iter().for_each(|&source| self.reached_by[source] = (self.searches, NONE));
        let mut index = 0;
        while let Some(&vertex) = self.reached.get(index) {
            let mut arc = self.first[vertex];
            while arc != NONE {
                let head = self.heads[arc as usize] as usize;
                let is_new = self.reached_by[head].0 != self.searches && self.roles[head] != Role::Blocked;
                if is_new && self.residuals[arc as usize] > ZERO {
                    self.reached_by[head] = (self.searches, arc);
                    if self.roles[head] == Role::Sink {
                        return Some(head);
                    }
                    self.reached.push(head);
                }
                arc = self.next[arc as usize];
            }
            index += 1;
            self.work += 15;
        }
        None
    }
}
