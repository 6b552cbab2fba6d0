//! Malandraki and Dial's restricted dynamic programming (2.4).
//!
//! It extends paths city by city, and keeps the cheapest so many that no other dominates. With a width of 1 it goes to
//! the nearest neighbour. If the width never binds, it has tried every tour that matters.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::num::NonZeroUsize;

use rustc_hash::FxHashMap;
use tdtsp_model::{Cost, Instance, Time, stop_set};
use tdtsp_solver::{Halt, Observer, Outcome, Refusal, Run, Settings, Verdict};

use crate::comparison::Comparison;
use crate::problem::{Problem, Reached};
use crate::scope;

const METHOD: &str = "restricted-dp";

/// So many paths are handled between two looks at the limits.
const PATHS_PER_CHECK: usize = 64;

/// A path's last city, and the path before it in the layer before.
type Link = (usize, usize);

/// The paths with one number of steps.
#[derive(Default)]
struct Layer {
    ends: Vec<Reached>,
    /// The set of the cities that each has left, one after another.
    left: Vec<u64>,
}

/// The extensions of a layer, the cheapest first.
type Extensions = BinaryHeap<Reverse<(Cost, Time, Link)>>;

struct Search<'a> {
    problem: Problem<'a>,
    run: &'a Run<'a>,
    comparison: Comparison,
    words: usize,
    /// The links of each layer so far.
    trail: Vec<Vec<Link>>,
    has_dropped: bool,
}

/// Looks for a tour on one thread, keeping up to `width` paths at each step. The nearest neighbour's tour comes first.
pub fn solve(
    instance: &Instance,
    width: NonZeroUsize,
    settings: Settings<'_>,
    observer: Option<Observer<'_>>,
) -> Result<Outcome, Refusal> {
    let run = scope::begin(METHOD, instance, settings, observer)?;
    let ending = prove(&run, width.get());
    Ok(run.finish(ending))
}

fn prove(run: &Run<'_>, width: usize) -> Result<Verdict, Halt> {
    let problem = Problem::new(run.instance);
    let (words, comparison) = (stop_set::words_for(problem.cities() + 1), Comparison::new(run)?);
    let mut search = Search { problem, run, comparison, words, trail: Vec::new(), has_dropped: false };
    search.offer_best(1)?;
    search.offer_best(width)?;
    if search.has_dropped { Err(Halt::Stalled) } else { Ok(Verdict::vouched_by(METHOD, search.paths() as u64)) }
}

impl Search<'_> {
    fn offer_best(&mut self, width: usize) -> Result<(), Halt> {
        let cities = self.problem.cities();
        (self.trail, self.has_dropped) = (Vec::new(), false);
        let mut layer = Layer { ends: vec![self.problem.start()], left: stop_set::set_of(cities + 1, 0..cities) };
        for _ in 0..cities {
            let extensions = self.extend(&layer)?;
            layer = self.select(&layer, extensions, width)?;
        }
        let closed = layer.ends.iter().zip(0..).filter_map(|(&end, index)| Some((self.problem.close(end)?, index)));
        if let Some((value, mut index)) = closed.min() {
            let mut tour = vec![0; cities];
            for (city, links) in tour.iter_mut().zip(&self.trail).rev() {
                (*city, index) = links[index];
            }
            self.run.offer(&self.problem.plan(&tour));
            assert!(self.run.value().is_some_and(|best| best <= value), "the evaluator disagrees with the search");
        }
        Ok(())
    }

    fn extend(&self, layer: &Layer) -> Result<Extensions, Halt> {
        let count = layer.ends.len() * (self.problem.cities() - self.trail.len());
        self.check(layer.ends.len(), count)?;
        let mut extensions = Extensions::with_capacity(count);
        for (index, (&end, left)) in layer.ends.iter().zip(layer.left.chunks(self.words)).enumerate() {
            if index.is_multiple_of(PATHS_PER_CHECK) {
                self.run.check()?;
            }
            let ways = stop_set::members(left).filter_map(|city| self.problem.extend(end, city));
            ways.for_each(|way| extensions.push(Reverse((way.cost, way.time, (way.city, index)))));
        }
        Ok(extensions)
    }

    /// The next layer. A path that dominates another comes before it.
    fn select(&mut self, before: &Layer, mut extensions: Extensions, width: usize) -> Result<Layer, Halt> {
        let (mut layer, mut links) = (Layer::default(), Vec::new());
        let mut states: FxHashMap<(&[u64], usize), Vec<Reached>> = FxHashMap::default();
        while let Some(Reverse((cost, time, (city, parent)))) = extensions.pop() {
            if extensions.len().is_multiple_of(PATHS_PER_CHECK) {
                self.check(before.ends.len() + links.len(), extensions.capacity())?;
            }
            let (end, left) = (Reached { city, time, cost }, &before.left[parent * self.words..][..self.words]);
            let kept = states.entry((left, city)).or_default();
            if kept.iter().any(|&other| self.comparison.is_as_good(other, end)) {
                continue;
            }
            if links.len() == width {
                self.has_dropped = true;
                break;
            }
            kept.push(end);
            layer.ends.push(end);
            layer.left.extend(left);
            stop_set::remove(&mut layer.left[links.len() * self.words..], city);
            links.push((city, parent));
        }
        links.shrink_to_fit();
        self.trail.push(links);
        Ok(layer)
    }

    fn paths(&self) -> usize {
        self.trail.iter().map(Vec::len).sum()
    }

    /// Fails at a limit, with so many `paths` in whole layers, and so many `extensions`.
    fn check(&self, paths: usize, extensions: usize) -> Result<(), Halt> {
        // A path has its end, its set, and a state in a table. Each may have room to grow.
        let per_path = 14 * size_of::<Reached>() + 2 * self.words * size_of::<u64>();
        let bytes = paths * per_path + extensions * size_of::<(Cost, Time, Link)>() + self.paths() * size_of::<Link>();
        if bytes > self.run.memory() { Err(Halt::Memory) } else { self.run.check() }
    }
}
