//! Cuts: sets of stops that every tour enters more often than relaxed paths do. Each has a dual that is not negative.
//!
//! A *subtour cut* (Dantzig, Fulkerson and Johnson) says that one set is entered at least once. It stops paths from
//! sharing a cluster out among themselves, which ng-sets could do only at great size.
//!
//! A *comb* (Grötschel and Padberg) is a set, the handle, and an odd number of disjoint teeth that each lie partly in it.
//! A tour that enters a tooth only once crosses the handle's border within it, and it crosses that border an even
//! number of times. So with `k` teeth, the sets are entered at least `(3k + 1) / 2` times in all.
//!
//! A set holds all stops of a group or none, and is given by their leaders.

use serde::{Deserialize, Serialize};
use tdtsp_model::stop_set;

use crate::problem::Problem;

/// Tours enter the `sets` at least `least` times in all. Only valid ones can be made.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Cut {
    /// Of free stops, each in rising order.
    sets: Vec<Vec<usize>>,
    least: i32,
    /// Of a comb: each tooth's parts inside and outside the handle. The sink stands for both ends of the tour.
    teeth: Vec<[Vec<usize>; 2]>,
}

impl Cut {
    /// For the leaders of some free stops, unless a tour may leave them all out.
    pub fn subtour(problem: &Problem, leaders: &[usize]) -> Option<Self> {
        let set = led_by(problem, leaders);
        let is_entered = set.iter().any(|&stop| problem.agenda.is_always_served(stop));
        is_entered.then(|| Self { sets: vec![set], least: 1, teeth: Vec::new() })
    }

    /// For the leaders of free stops and the sink, if their sets are a comb and no request is optional.
    pub fn comb(problem: &Problem, handle: &[usize], teeth: &[Vec<usize>]) -> Option<Self> {
        let handle = &led_by(problem, handle)[..];
        let teeth: Vec<_> = teeth.iter().map(|tooth| led_by(problem, tooth)).collect();
        let parts = |tooth: &Vec<usize>| -> [Vec<usize>; 2] {
            [true, false].map(|side| tooth.iter().copied().filter(|stop| handle.contains(stop) == side).collect())
        };
        let mut parts: Vec<_> = teeth.iter().map(parts).collect();
        let mut members = teeth.concat();
        members.sort_unstable();
        let is_comb = teeth.len() >= 3
            && !teeth.len().is_multiple_of(2)
            && members.windows(2).all(|pair| pair[0] < pair[1])
            && parts.iter().flatten().all(|part| !part.is_empty());
        // A set that holds the ends is left as often as the rest is entered.
        let without_ends = |set: &[usize]| -> Vec<usize> {
            let has_ends = set.contains(&problem.stops());
            problem.free.iter().copied().filter(|stop| set.binary_search(stop).is_ok() != has_ends).collect()
        };
        let mut sets: Vec<_> = teeth.iter().map(Vec::as_slice).chain([handle]).map(without_ends).collect();
        sets.sort_unstable();
        parts.iter_mut().for_each(|parts| parts.sort_unstable());
        parts.sort_unstable();
        let least = (3 * teeth.len() as i32 + 1) / 2;
        (is_comb && Self::has_combs(problem)).then_some(Self { sets, least, teeth: parts })
    }

    /// Tries sets that are drawn at random, most of which are nearly a comb.
    #[cfg(test)]
    pub fn random(problem: &Problem, rng: &mut impl rand::Rng) -> Option<Self> {
        use rand::seq::SliceRandom;
        let all = problem.free.iter().copied().chain([problem.stops()]);
        let mut leaders: Vec<usize> = all.filter(|&stop| problem.agenda.leaders[stop] == stop).collect();
        leaders.shuffle(rng);
        if rng.random_bool(0.2) {
            leaders.retain(|&stop| stop < problem.stops() && rng.random());
            return Self::subtour(problem, &leaders);
        }
        let count = [3, 3, 3, 2, 4, 5][rng.random_range(0..6)];
        let mut teeth: Vec<Vec<usize>> = leaders.chunks(2).take(count).map(<[usize]>::to_vec).collect();
        let mut handle: Vec<usize> = teeth.iter().map(|tooth| tooth[0]).collect();
        for _ in 0..rng.random_range(0..3) {
            let (stop, set) = (leaders[rng.random_range(0..leaders.len())], rng.random_range(0..=teeth.len()));
            teeth.get_mut(set).unwrap_or(&mut handle).push(stop);
        }
        Self::comb(problem, &handle, &teeth)
    }

    /// Whether the tours of `problem` keep to combs.
    pub fn has_combs(problem: &Problem) -> bool {
        problem.free.iter().all(|&stop| problem.agenda.is_always_served(stop))
    }

    pub fn sets(&self) -> &[Vec<usize>] {
        &self.sets
    }

    /// It is at least the number of sets.
    pub fn least(&self) -> i32 {
        self.least
    }

    pub fn teeth(&self) -> &[[Vec<usize>; 2]] {
        &self.teeth
    }
}

/// Those of the free stops and the sink that have one of these `leaders`, in rising order.
fn led_by(problem: &Problem, leaders: &[usize]) -> Vec<usize> {
    let (sink, leaders) = (problem.stops(), stop_set::set_of(problem.stops() + 1, leaders.iter().copied()));
    let stops = problem.free.iter().copied().chain([sink]);
    stops.filter(|&stop| stop_set::contains(&leaders, problem.agenda.leaders[stop])).collect()
}

/// The cuts of a relaxation.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Cuts {
    pub all: Vec<Cut>,
    /// Per set, the number of its cut.
    cut_of: Vec<usize>,
    /// Per stop and for the sink, the sets that hold it.
    holders: Vec<Vec<u64>>,
}

impl Cuts {
    pub fn new(stops: usize, all: Vec<Cut>) -> Self {
        let cut_of: Vec<usize> = all.iter().enumerate().flat_map(|(index, cut)| vec![index; cut.sets.len()]).collect();
        let mut holders = vec![vec![0; stop_set::words_for(cut_of.len())]; stops + 1];
        for (index, set) in all.iter().flat_map(|cut| &cut.sets).enumerate() {
            set.iter().for_each(|&stop| stop_set::insert(&mut holders[stop], index));
        }
        Self { all, cut_of, holders }
    }

    /// Calls `each` with the number of the cut of every set that the leg enters.
    #[inline]
    pub fn entered(&self, from: usize, to: usize, mut each: impl FnMut(usize)) {
        for (word, (before, after)) in self.holders[from].iter().zip(&self.holders[to]).enumerate() {
            stop_set::members(&[after & !before]).for_each(|bit| each(self.cut_of[word * 64 + bit]));
        }
    }
}

#[cfg(test)]
mod tests {
    use tdtsp_model::testing::{Mix, rng};

    use super::*;

    /// The fewest entries into the sets of the only cut, over all ways on from `here` to the requests that are `left`.
    fn fewest_entries(problem: &Problem, cuts: &Cuts, here: usize, left: &[usize]) -> i32 {
        let may_end = left.iter().all(|&stop| !problem.agenda.is_always_served(stop));
        let via = |&next: &usize| {
            let leaders = &problem.agenda.leaders;
            let rest: Vec<usize> = left.iter().copied().filter(|&stop| leaders[stop] != leaders[next]).collect();
            let mut entries = 0;
            cuts.entered(here, next, |_| entries += 1);
            entries + fewest_entries(problem, cuts, next, &rest)
        };
        if may_end { 0 } else { left.iter().map(via).min().unwrap() }
    }

    #[test]
    fn no_order_breaks_a_cut_and_some_order_meets_most_combs() {
        let (mut tight, mut with_groups) = (0, 0);
        for seed in 0..900 {
            let instance = Mix { rules: seed % 3 > 0, groups: seed % 3 == 2, ..Mix::of(6..=9) }.instance(seed);
            let problem = Problem::new(&instance, &|| false);
            let Some(cut) = Cut::random(&problem, &mut rng(seed)) else { continue };
            let cuts = Cuts::new(problem.stops(), vec![cut.clone()]);
            let fewest = fewest_entries(&problem, &cuts, instance.start, &problem.free);
            assert!(fewest >= cut.least, "seed {seed}: {cut:?}");
            tight += usize::from(fewest == cut.least && !cut.teeth.is_empty());
            with_groups += usize::from(cut.sets.concat().iter().any(|&stop| problem.agenda.leaders[stop] != stop));
        }
        assert!(tight >= 50 && with_groups >= 5, "{tight} combs were tight, and {with_groups} cuts had groups");
    }
}
