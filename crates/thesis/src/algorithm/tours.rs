//! Takes the tours that are constructed (5.2), counts who found the better ones, and builds the first.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;
use tdtsp_model::Cost;
use tdtsp_solver::{Halt, Run};

use super::improve::improve;
use super::options::Options;
use super::report::TourCounts;
use crate::problem::{Problem, Reached};

#[derive(Clone, Copy)]
pub(crate) enum Construction {
    Random,
    ForwardGreedy,
    BackwardGreedy,
    Assignment,
    ThroughTour,
    Improvement,
}

pub(crate) struct Tours<'a> {
    pub problem: &'a Problem<'a>,
    pub run: &'a Run<'a>,
    pub counts: TourCounts,
    options: &'a Options,
    /// The tour that local search takes next, with its value.
    promising: Option<(Cost, Vec<usize>)>,
    /// The tour that it took last.
    improved: Vec<usize>,
}

impl<'a> Tours<'a> {
    pub fn new(problem: &'a Problem<'a>, run: &'a Run<'a>, options: &'a Options) -> Self {
        Self { problem, run, counts: TourCounts::default(), options, promising: None, improved: Vec::new() }
    }

    /// The random tours, and the greedy one by cheapest legs. They need no graph.
    pub fn construct_first(&mut self) -> Result<(), Halt> {
        let start = self.problem.start();
        if let Some(tour) = self.by_cheapest_legs()? {
            self.offer(Construction::ForwardGreedy, &[], start, &tour);
        }
        let mut rng = Pcg64Mcg::seed_from_u64(self.run.settings.seed);
        let mut tour: Vec<usize> = (0..self.problem.cities()).collect();
        for _ in 0..self.options.random_tours {
            self.run.check()?;
            tour.shuffle(&mut rng);
            self.offer(Construction::Random, &[], start, &tour);
        }
        Ok(())
    }

    /// Tries the tour that follows `path` to `reached`, and then `rest`.
    pub fn offer(&mut self, construction: Construction, path: &[usize], reached: Reached, rest: &[usize]) {
        let Some(value) = self.problem.value(reached, rest) else { return };
        let is_better = self.run.value().is_none_or(|best| value < best)
            && self.run.offer(&self.problem.plan(&[path, rest].concat()));
        if is_better {
            debug_assert_eq!(self.run.value(), Some(value));
            *match construction {
                Construction::Random => &mut self.counts.random,
                Construction::ForwardGreedy => &mut self.counts.forward_greedy,
                Construction::BackwardGreedy => &mut self.counts.backward_greedy,
                Construction::Assignment => &mut self.counts.assignment,
                Construction::ThroughTour => &mut self.counts.through_tour,
                Construction::Improvement => &mut self.counts.improvement,
            } += 1;
        }
        // Local search gets the best tour of each step at the root, and in the tree each new best one.
        if self.options.improve_tours
            && (is_better || path.is_empty())
            && self.promising.as_ref().is_none_or(|&(other, _)| value < other)
        {
            self.promising = Some((value, [path, rest].concat()));
        }
    }

    /// Runs local search on the most promising tour since the last call, if the options ask for it.
    pub fn improve(&mut self) -> Result<(), Halt> {
        let Some((mut value, mut tour)) = self.promising.take().filter(|(_, tour)| *tour != self.improved) else {
            return Ok(());
        };
        self.improved.clone_from(&tour);
        let ending = improve(self.problem, self.run, self.options.preset, &mut tour, &mut value);
        self.offer(Construction::Improvement, &[], self.problem.start(), &tour);
        self.promising = None;
        ending
    }

    fn by_cheapest_legs(&self) -> Result<Option<Vec<usize>>, Halt> {
        let mut left: Vec<usize> = (0..self.problem.cities()).collect();
        let (mut reached, mut tour) = (self.problem.start(), Vec::new());
        while !left.is_empty() {
            self.run.check()?;
            let ways = left.iter().filter_map(|&city| self.problem.extend(reached, city));
            let Some(next) = ways.min_by_key(|next| (next.cost, next.time)) else { return Ok(None) };
            reached = next;
            tour.push(next.city);
            left.retain(|&city| city != next.city);
        }
        Ok(Some(tour))
    }
}
