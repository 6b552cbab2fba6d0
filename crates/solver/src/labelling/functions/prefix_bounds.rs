//! The relaxation as a backward labelling reads it: the least that a tour has spent on coming to a stop at some time.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use rayon::prelude::*;
use tdtsp_model::{Time, stop_set};

use crate::labelling::set_duals::SetDuals;
use crate::problem::Interval;
use crate::relaxation::{Arc, Block, Fathomed, Graph, Lanes, PathBounds, Relaxation};
use crate::run::{Halt, Run};
use crate::worker::Worker;

/// A time bucket that is still in the graph.
pub struct LiveBucket {
    pub times: Interval,
    /// No bucket of its stop up to this one holds a later time.
    latest: Time,
    legs: u16,
    pub nodes: Range<usize>,
    /// The least forward bound of its nodes.
    pub least: Lanes,
    /// The number that stands for all of its nodes in [`PrefixBounds::may_visit`].
    pub visited: usize,
}

/// What the beginning of a tour costs at least, by where and when it ends.
pub struct PrefixBounds {
    pub duals: SetDuals,
    /// The lane with the highest bound.
    pub lane: usize,
    /// Per stop and for the sink, in order of legs driven and then of their first times.
    buckets: Vec<Vec<LiveBucket>>,
    is_counted: bool,
    /// Per node, the cheapest path from a source, less the duals that it collects there and earlier.
    pub forward: Vec<Lanes>,
    /// Per node, the stops that its arcs come from, each with the cheapest path along those in `lane`, cheapest first.
    predecessors: Block,
    words: usize,
    /// Per node and then per bucket, the free stops that every path there visits, and then those that some path does.
    visited: Vec<u64>,
}

impl PrefixBounds {
    /// The bounds for the tours within the cutoff, or the proof that the graph holds none.
    pub fn new(
        worker: &Worker,
        relaxation: &Relaxation,
        path_bounds: &PathBounds,
    ) -> Result<ControlFlow<Fathomed, Self>, Halt> {
        let (problem, run, graph) = (worker.problem, worker.run, &relaxation.graph);
        let core = match relaxation.within_cutoff(path_bounds, run)? {
            Continue(core) => core,
            Break(proof) => return Ok(Break(proof)),
        };
        let (lane, words) = (path_bounds.best().map_or(0, |(lane, _)| lane), stop_set::words_for(problem.stops() + 1));
        let forward: Vec<Lanes> = core.origins.par_iter().map(|&node| path_bounds.forward[node as usize]).collect();
        let (predecessors, visited) = rayon::join(
            || predecessors(&core.blocks, path_bounds, (&forward, lane), run),
            || visited(&core.blocks, (core.sources, core.node_count()), words, run),
        );

        let mut buckets: Vec<Vec<LiveBucket>> = std::iter::repeat_with(Vec::new).take(problem.stops() + 1).collect();
        let (mut next, mut visited) = (0, visited?);
        for same in core.bucket_of.chunk_by(|one, other| one == other) {
            let (bucket, nodes) = (graph.buckets[same[0] as usize], next..next + same.len());
            let least = forward[nodes.clone()].iter().copied().fold(forward[next], Lanes::min);
            let visited = merge_visited(&mut visited, nodes.clone(), words);
            let live =
                LiveBucket { times: bucket.times, latest: bucket.times.last, legs: bucket.legs, nodes, least, visited };
            buckets[usize::from(bucket.stop)].push(live);
            next += same.len();
        }
        buckets.iter_mut().for_each(|of_stop| put_in_order(of_stop));
        Ok(Continue(Self {
            duals: SetDuals::new(problem, relaxation, path_bounds),
            lane,
            buckets,
            is_counted: relaxation.counts_legs(),
            forward,
            predecessors: predecessors?,
            words,
            visited,
        }))
    }

    /// The memory that it takes, with the copy of the arcs that it was made from: the allocator may hold on to that.
    pub fn bytes(&self) -> usize {
        Graph::bytes_for(self.forward.len(), 2 * self.predecessors.arcs.len())
    }

    /// When a tour of interest may be ready at `stop`.
    pub fn times_at(&self, stop: usize) -> Interval {
        self.buckets[stop].iter().map(|bucket| bucket.times).fold(Interval::EMPTY, Interval::hull)
    }

    /// The buckets of `stop` that a tour may be in after so many `legs`, at some of `times`.
    #[inline(always)]
    pub fn buckets_at(&self, stop: usize, legs: usize, times: Interval) -> impl Iterator<Item = &LiveBucket> {
        meeting(&self.buckets[stop], if self.is_counted { legs as u16 } else { 0 }, times)
    }

    pub fn sink(&self) -> usize {
        self.forward.len() - 1
    }

    /// Each stop that `node` can be reached from, as the `node` of an arc that costs the whole path, cheapest first.
    #[inline(always)]
    pub fn predecessors_of(&self, node: usize) -> &[Arc] {
        self.predecessors.arcs_of(node)
    }

    /// Whether a path to `node` may visit just the free stops in `prefix`.
    #[inline(always)]
    pub fn may_visit(&self, node: usize, prefix: &[u64]) -> bool {
        let (always, ever) = self.visited[2 * self.words * node..][..2 * self.words].split_at(self.words);
        stop_set::is_within(always, prefix) && stop_set::is_within(prefix, ever)
    }
}

/// Prepares the buckets of one stop for [`meeting`].
fn put_in_order(buckets: &mut [LiveBucket]) {
    buckets.sort_by_key(|bucket| (bucket.legs, bucket.times.first));
    for same_legs in buckets.chunk_by_mut(|one, other| one.legs == other.legs) {
        (1..same_legs.len()).for_each(|at| same_legs[at].latest = same_legs[at].latest.max(same_legs[at - 1].latest));
    }
}

/// All buckets of so many `legs` that hold one of `times`, and perhaps some between them. Buckets may overlap.
#[inline(always)]
fn meeting(buckets: &[LiveBucket], legs: u16, times: Interval) -> impl Iterator<Item = &LiveBucket> {
    let first = buckets.partition_point(|bucket| (bucket.legs, bucket.latest) < (legs, times.first));
    buckets[first..].iter().take_while(move |bucket| bucket.legs == legs && bucket.times.first <= times.last)
}

fn predecessors(
    blocks: &[Block],
    path_bounds: &PathBounds,
    (forward, lane): (&[Lanes], usize),
    run: &Run,
) -> Result<Block, Halt> {
    let stop_of: Vec<u16> = blocks.iter().flat_map(|block| block.stops.iter().copied()).collect();
    let (duals, mut predecessors) = (&path_bounds.duals, Block::default());
    let mut places = vec![usize::MAX; duals.of_stop.len()];
    for block in blocks {
        run.check()?;
        for (index, &stop) in block.stops.iter().enumerate() {
            let (first, reduced) = (predecessors.arcs.len(), duals.reduced_costs(stop, &stop_of));
            for &arc in block.arcs_of(index) {
                let (from, before) = (stop_of[arc.node as usize], forward[arc.node as usize].0[lane]);
                let cost = before + reduced.in_lane(arc, lane) - duals.of_stop[usize::from(stop)].0[lane];
                let place = &mut places[usize::from(from)];
                match predecessors.arcs.get_mut(*place).filter(|_| *place >= first) {
                    Some(known) => known.cost = known.cost.min(cost),
                    None => {
                        *place = predecessors.arcs.len();
                        predecessors.arcs.push(Arc { node: from.into(), cost });
                    }
                }
            }
            predecessors.arcs[first..].sort_unstable_by_key(|arc| arc.cost);
            predecessors.close_node(stop);
        }
    }
    Ok(predecessors)
}

/// Per node, the set of stops that all paths from a source have visited, and then the set that some have.
fn visited(blocks: &[Block], (sources, nodes): (usize, usize), words: usize, run: &Run) -> Result<Vec<u64>, Halt> {
    let mut visited = vec![0; 2 * words * nodes];
    for block in blocks {
        run.check()?;
        for (index, node) in block.nodes().enumerate().filter(|&(_, node)| node >= sources) {
            let (earlier, own) = visited.split_at_mut(2 * words * node);
            let (always, ever) = own[..2 * words].split_at_mut(words);
            always.fill(u64::MAX);
            for arc in block.arcs_of(index) {
                let tail = &earlier[2 * words * arc.node as usize..][..2 * words];
                always.iter_mut().zip(tail).for_each(|(word, of_tail)| *word &= of_tail);
                stop_set::join(ever, &tail[words..]);
            }
            stop_set::insert(always, block.stops[index].into());
            stop_set::insert(ever, block.stops[index].into());
        }
    }
    Ok(visited)
}

/// Appends to `visited` the two sets for the paths to any of `nodes`, and returns their number.
fn merge_visited(visited: &mut Vec<u64>, nodes: Range<usize>, words: usize) -> usize {
    let merged = visited.len() / (2 * words);
    for word in 0..2 * words {
        let of_nodes = nodes.clone().map(|node| visited[2 * words * node + word]);
        visited.push(if word < words {
            of_nodes.fold(u64::MAX, |all, one| all & one)
        } else {
            of_nodes.fold(0, |any, one| any | one)
        });
    }
    merged
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use tdtsp_model::Cost;
    use tdtsp_model::testing::{Mix, rng};

    use super::*;
    use crate::Settings;
    use crate::params::Params;
    use crate::problem::Problem;
    use crate::relaxation::tests::random_root;

    #[test]
    fn the_first_predecessor_of_a_node_is_on_its_cheapest_path() {
        let mut nodes = 0;
        for seed in 0..100 {
            let (instance, params, mut rng) = (Mix::of(4..=6).instance(seed), Params::default(), rng(seed));
            let (problem, run) = (Problem::new(&instance, &|| false), Run::new(&instance, Settings::default(), None));
            let worker = Worker::new(&problem, &run, &params);
            let mut relaxation = random_root(&worker, Cost::MAX, &mut rng);
            if relaxation.graph.node_count() == 0 {
                continue;
            }
            let (bounds, lane) = (relaxation.with_random_cuts(&worker, &mut rng), 5);
            let blocks: Vec<Block> = relaxation.graph.blocks().cloned().collect();
            let found = predecessors(&blocks, &bounds, (&bounds.forward, lane), &run).unwrap();
            for (node, forward) in bounds.forward.iter().enumerate() {
                let Some(first) = found.arcs_of(node).first() else { continue };
                assert_eq!(Lanes::splat(first.cost).clamped().0[lane], forward.0[lane], "seed {seed}");
                nodes += 1;
            }
        }
        assert!(nodes > 1000, "{nodes}");
    }

    #[test]
    fn no_bucket_is_hidden_by_one_that_overlaps_it() {
        for seed in 0..1000 {
            let mut rng = rng(seed);
            let mut draw = || {
                let first = Time(rng.random_range(0..20));
                (rng.random_range(0..2), Interval { first, last: first + Time(rng.random_range(0..12)) })
            };
            let bucket = |(legs, times): (u16, Interval)| LiveBucket {
                times,
                latest: times.last,
                legs,
                nodes: 0..0,
                least: Lanes::splat(0),
                visited: 0,
            };
            let (mut buckets, (legs, times)) = ([(); 8].map(|()| bucket(draw())), draw());
            put_in_order(&mut buckets);
            let meets = |bucket: &&LiveBucket| bucket.legs == legs && !bucket.times.meet(times).is_empty();
            assert_eq!(
                meeting(&buckets, legs, times).filter(meets).count(),
                buckets.iter().filter(meets).count(),
                "seed {seed}"
            );
        }
    }
}
