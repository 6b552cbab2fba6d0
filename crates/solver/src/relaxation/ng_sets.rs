//! The ng-sets, which keep relaxed paths from running through the cycles that were found in them.
//!
//! This is the ng-route relaxation (Baldacci, Mingozzi and Roberti, 2011), grown on demand. A stop stays in a path's
//! *ng-memory* from its visit for as long as each next stop has it in its *ng-set*, and cannot be visited meanwhile.
//! Tours visit no stop twice, so no choice of ng-sets excludes one. The stops of a group count as one, their leader.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// The ng-set of every stop.
#[derive(Clone, Serialize, Deserialize)]
pub struct NgSets {
    /// Per stop, the other stops that stay remembered there.
    neighbours: Vec<Vec<usize>>,
    /// Per stop, the one that stands for it.
    leaders: Vec<usize>,
}

/// The ng-sets as operations on 64 bits. Stops that share no ng-set may share a bit.
pub struct NgMasks {
    stops: usize,
    /// Per leg: the bits that stay set along it, and the bit that forbids it.
    legs: Vec<(u64, u64)>,
    /// Per stop: the bit that a visit sets.
    own: Vec<u64>,
    /// Per stop: the stops that can be remembered there, itself too.
    known: Vec<Vec<usize>>,
}

/// What happens to ng-memories on the way into one stop.
pub struct NgExtension<'a> {
    legs: &'a [(u64, u64)],
    own: u64,
}

impl NgExtension<'_> {
    /// The ng-memory on coming from `stop`, unless `ng_memory` there forbids it.
    #[inline(always)]
    pub fn after(&self, stop: usize, ng_memory: u64) -> Option<u64> {
        let (kept, forbidding) = self.legs[stop];
        (ng_memory & forbidding == 0).then_some(ng_memory & kept | self.own)
    }
}

impl NgMasks {
    /// The operations along the legs into `stop`.
    #[inline(always)]
    pub fn extension_to(&self, stop: usize) -> NgExtension<'_> {
        NgExtension { legs: &self.legs[stop * self.stops..][..self.stops], own: self.own[stop] }
    }

    /// The bits at `stop` of those stops for which `matters` holds.
    pub fn bits_of(&self, stop: usize, matters: impl Fn(usize) -> bool) -> u64 {
        let known = self.known[stop].iter().copied();
        known.filter(|&known| matters(known)).fold(0, |bits, known| bits | self.own[known])
    }
}

impl NgSets {
    /// Remembers nothing, among the stops and the sink with these `leaders`.
    pub fn new(leaders: &[usize]) -> Self {
        Self { neighbours: vec![Vec::new(); leaders.len()], leaders: leaders.to_vec() }
    }

    /// Without the sink.
    pub fn stops(&self) -> usize {
        self.leaders.len() - 1
    }

    /// How many neighbours there are in all.
    pub fn size(&self) -> usize {
        self.neighbours.iter().map(Vec::len).sum()
    }

    /// Forbids cycles of the weighted `paths`, those first that carry most weight for the neighbours that they need,
    /// until about `budget` neighbours have been added.
    pub fn forbid_cycles(&mut self, paths: impl Iterator<Item = (f64, Vec<usize>)>, budget: usize) {
        let mut cycles: FxHashMap<(usize, Vec<usize>), f64> = FxHashMap::default();
        for (weight, mut stops) in paths {
            stops.iter_mut().for_each(|stop| *stop = self.leaders[*stop]);
            let mut last_seen = vec![None; self.neighbours.len()];
            for (position, &stop) in stops.iter().enumerate() {
                if let Some(before) = last_seen[stop].replace(position) {
                    let mut needed = stops[before + 1..position].to_vec();
                    needed.sort_unstable();
                    needed.dedup();
                    let length = needed.len();
                    needed.retain(|&between| !self.neighbours[between].contains(&stop));
                    let worth = weight / (needed.len() * length) as f64;
                    if !needed.is_empty() {
                        *cycles.entry((stop, needed)).or_default() += worth;
                    }
                }
            }
        }
        let mut cycles: Vec<_> = cycles.into_iter().collect();
        cycles.sort_by(|a, b| b.1.total_cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        let goal = self.size() + budget;
        let least = cycles.first().map_or(0.0, |best| best.1) / 100.0;
        for ((stop, needed), worth) in cycles {
            if self.size() >= goal || worth < least {
                break;
            }
            for between in needed {
                if !self.neighbours[between].contains(&stop) {
                    self.neighbours[between].push(stop);
                }
            }
        }
    }

    /// Gives each remembered stop a bit that no stop in an ng-set with it has. One that finds none is forgotten.
    /// No stop gets one of the `reserved` bits.
    pub fn masks(&self, reserved: u64) -> NgMasks {
        let stops = self.neighbours.len();
        let mut holders = vec![Vec::new(); stops];
        for (holder, neighbours) in self.neighbours.iter().enumerate() {
            neighbours.iter().for_each(|&stop| holders[stop].push(holder));
        }
        let (mut own, mut taken) = (vec![0_u64; stops], vec![reserved; stops]);
        for stop in (0..stops).filter(|&stop| !holders[stop].is_empty()) {
            let vacant = !holders[stop].iter().fold(taken[stop], |bits, &holder| bits | taken[holder]);
            own[stop] = vacant & vacant.wrapping_neg();
            holders[stop].iter().chain([&stop]).for_each(|&holder| taken[holder] |= own[stop]);
        }
        let mut legs = vec![(0, 0); stops * stops];
        for (stop, holders) in holders.iter().enumerate() {
            for &from in holders.iter().chain([&stop]) {
                legs[stop * stops + from].1 = own[stop];
                holders.iter().for_each(|&to| legs[to * stops + from].0 |= own[stop]);
            }
        }
        let (leaders, mut members) = (&self.leaders, vec![Vec::new(); stops]);
        leaders.iter().enumerate().for_each(|(stop, &leader)| members[leader].push(stop));
        let legs_to = |&to: &usize| leaders.iter().map(|&from| legs[to * stops + from]).collect::<Vec<_>>();
        let known_at = |leader: &usize| -> Vec<usize> {
            self.neighbours[*leader].iter().chain([leader]).flat_map(|&known| &members[known]).copied().collect()
        };
        NgMasks {
            stops,
            legs: leaders.iter().flat_map(legs_to).collect(),
            own: leaders.iter().map(|&leader| own[leader]).collect(),
            known: leaders.iter().map(known_at).collect(),
        }
    }
}
