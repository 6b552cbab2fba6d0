//! Subset-row cuts (Jepsen et al., 2008): of any three requests, at most one route serves two or more.
//!
//! A cut has a *memory* (Pecin et al., 2017). A route forgets its first visit to one of the three at any stop outside
//! the memory. That only weakens the cut, and lets more labels dominate each other.

use serde::{Deserialize, Serialize};

use super::set::{Set, members};

/// A cut counts as broken if its sum is above 1 by this.
const LEAST_EXCESS: f64 = 0.02;

/// No request is in more of the cuts of one round.
const MOST_PER_REQUEST: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cut {
    pub requests: Set,
    /// It holds the three requests too.
    pub memory: Set,
}

/// The request of a stop along a route, and whether the route serves it there, as it does not at a delivery.
pub type Call = (usize, bool);

impl Cut {
    /// Whether a route that serves this set counts, with a memory of everything.
    #[inline(always)]
    pub fn holds(&self, set: Set) -> bool {
        let common = self.requests & set;
        common & common.wrapping_sub(1) != 0
    }

    /// How often a route counts.
    pub fn coefficient(&self, calls: &[Call]) -> usize {
        let (mut count, mut is_odd) = (0, false);
        for &(request, serves) in calls {
            is_odd &= self.memory >> request & 1 != 0;
            if serves && self.requests >> request & 1 != 0 {
                count += usize::from(is_odd);
                is_odd = !is_odd;
            }
        }
        count
    }

    /// The cut with the least memory for which these routes count in full.
    fn remembering<'a>(requests: Set, routes: impl Iterator<Item = &'a [Call]>) -> Self {
        let mut memory = requests;
        for calls in routes {
            let mut since_first: Option<Set> = None;
            for &(request, serves) in calls {
                if !serves || requests >> request & 1 == 0 {
                    since_first = since_first.map(|set| set | 1 << request);
                } else if let Some(between) = since_first.take() {
                    memory |= between;
                } else {
                    since_first = Some(0);
                }
            }
        }
        Self { requests, memory }
    }
}

/// The cuts that these routes break most, each of which is driven by some share. They have the least memory that they
/// need, or else a memory of everything.
pub fn separate(routes: &[(f64, Set, &[Call])], count: usize, most: usize, forgets: bool) -> Vec<Cut> {
    let mut together = vec![0.0; count * count];
    for &(share, set, _) in routes {
        members(set).for_each(|one| members(set).for_each(|other| together[one * count + other] += share));
    }
    let mut broken = Vec::new();
    for (first, second) in (0..count).flat_map(|first| (first + 1..count).map(move |second| (first, second))) {
        for third in second + 1..count {
            let pairs =
                together[first * count + second] + together[first * count + third] + together[second * count + third];
            if pairs > 1.0 + LEAST_EXCESS {
                let cut = Cut { requests: 1 << first | 1 << second | 1 << third, memory: Set::MAX };
                let sum: f64 = routes.iter().filter(|route| cut.holds(route.1)).map(|route| route.0).sum();
                broken.extend((sum > 1.0 + LEAST_EXCESS).then_some((sum, cut)));
            }
        }
    }
    broken.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut uses = vec![0; count];
    let is_spread = |(_, cut): &&(f64, Cut)| {
        let has_room = members(cut.requests).all(|request| uses[request] < MOST_PER_REQUEST);
        members(cut.requests).for_each(|request| uses[request] += usize::from(has_room));
        has_room
    };
    let with_memory = |&(_, cut): &(f64, Cut)| {
        if forgets { Cut::remembering(cut.requests, routes.iter().map(|route| route.2)) } else { cut }
    };
    broken.iter().filter(is_spread).take(most).map(with_memory).collect()
}
