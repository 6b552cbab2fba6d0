//! Labels, the layers that hold them, and the record of those that had no room.

use std::ops::Range;

use tdtsp_model::stop_set;

use crate::extension::{Label, LinearLabel};
use crate::params::LabellingParams;
use crate::problem::Problem;

/// A partial tour from the start, at a node of the graph. A label that runs backwards or settles a band has no node.
#[derive(Clone, Copy)]
pub struct LayerLabel<R = Label> {
    pub resources: R,
    /// Equal for labels with the same stops left.
    pub key: u64,
    pub node: u32,
    /// Its place in the layer before.
    pub parent: u32,
    /// No tour that begins like this is worth fewer units.
    pub bound: i32,
    pub stop: u16,
}

pub fn forward_label_bytes(problem: &Problem) -> usize {
    if problem.instance.has_rules() { size_of::<LayerLabel<LinearLabel>>() } else { size_of::<LayerLabel>() }
}

/// The bytes that each label of a beam's width may take.
pub fn bytes_per_width(problem: &Problem) -> usize {
    let (stops, label) = (problem.stops(), forward_label_bytes(problem));
    4 * label + 16 * (stop_set::words_for(stops + 1) + 2 * problem.agenda.capacity.len()) + 6 * stops
}

/// The labels of one number of legs. Those with the same stops left lie together, and are a *group*.
pub struct LabelLayer<R = Label> {
    pub legs: usize,
    pub labels: Vec<LayerLabel<R>>,
    /// The length of what one label has left.
    pub words: usize,
    /// Per label, the stops left. With rules, it is the whole state.
    pub left: Vec<u64>,
}

impl<R> LabelLayer<R> {
    #[inline(always)]
    pub fn left(&self, label: usize) -> &[u64] {
        &self.left[label * self.words..][..self.words]
    }

    /// Where the group of the label number `first` ends, or `end` if that is sooner.
    #[inline(always)]
    pub fn group_end(&self, first: usize, end: usize) -> usize {
        (first..end).find(|&index| self.left(index) != self.left(first)).unwrap_or(end)
    }

    /// The labels of those groups that begin among the task's own, which are those from `first` on.
    pub fn task(&self, first: usize, params: &LabellingParams) -> Range<usize> {
        let count = self.labels.len();
        let next_task = count.min(first + params.labels_per_task);
        let begins = |&label: &usize| label % params.most_per_task == 0 || self.left(label) != self.left(label - 1);
        let Some(first) = (first..next_task).find(begins) else { return 0..0 };
        first..(next_task..count).find(begins).unwrap_or(count)
    }
}

/// The lowest bound, in units, of a label that was dropped for lack of room.
#[derive(Clone, Copy, Default)]
pub struct Dropped(pub Option<i32>);

impl Dropped {
    pub fn note(&mut self, bound: i32) {
        self.0 = Some(self.0.map_or(bound, |lowest| lowest.min(bound)));
    }

    /// Drops all but the `width` labels with the lowest bounds. Returns the highest bound that is still worth keeping.
    pub fn keep_best<R>(&mut self, labels: &mut Vec<LayerLabel<R>>, width: usize) -> i32 {
        let lowest_dropped = labels.select_nth_unstable_by_key(width, |label| label.bound).1.bound;
        labels.truncate(width);
        self.note(lowest_dropped);
        lowest_dropped.saturating_sub(1)
    }
}

/// A number per stop, whose sum over a set tells sets apart nearly always. Sets themselves are compared exactly.
#[inline(always)]
pub fn key_of(stop: usize, words: usize) -> u64 {
    let mixed = (stop as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    if words == 1 { 1 << stop } else { (mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use tdtsp_model::testing::rng;

    use super::*;

    #[test]
    fn each_label_is_in_one_task() {
        let params = LabellingParams { labels_per_task: 4, most_per_task: 8, least_room: 2 };
        for seed in 0..300 {
            let mut rng = rng(seed);
            let mut left: Vec<u64> = (0..rng.random_range(0..40)).map(|_| rng.random_range(0..=seed % 9)).collect();
            left.sort_unstable();
            let label = LayerLabel { resources: (), key: 0, node: 0, parent: 0, bound: 0, stop: 0 };
            let layer = LabelLayer { legs: 0, labels: vec![label; left.len()], words: 1, left };
            let tasks = (0..layer.labels.len()).step_by(4).flat_map(|first| layer.task(first, &params));
            assert!(tasks.eq(0..layer.labels.len()), "seed {seed}");
        }
    }
}
