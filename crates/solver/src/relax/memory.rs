//! What relaxed paths remember, so that they cannot run through the cycles that were found in them.
//!
//! This is the ng-route relaxation (Baldacci, Mingozzi and Roberti, 2011), grown on demand. A stop is remembered
//! from its visit for as long as each next stop has it in its neighbourhood, and cannot be visited meanwhile.
//! Tours visit no stop twice, so no choice of neighbourhoods excludes one.

use rustc_hash::{FxHashMap, FxHashSet};

/// The neighbourhoods.
#[derive(Clone)]
pub struct Memory {
    /// Per stop, the other stops that stay remembered there.
    neighbours: Vec<Vec<usize>>,
    legs: FxHashSet<(usize, usize, usize)>,
}

/// The neighbourhoods as operations on 64 bits. Stops that share no neighbourhood may share a bit.
pub struct Masks {
    stops: usize,
    /// Per leg: the bits that stay set along it, and the bit that forbids it.
    legs: Vec<(u64, u64)>,
    /// Per stop: the bit that a visit sets.
    own: Vec<u64>,
    /// Per stop: the stops that can be remembered there.
    known: Vec<Vec<usize>>,
}

/// What happens to memories on the way into one stop.
pub struct Entry<'a> {
    legs: &'a [(u64, u64)],
    own: u64,
}

impl Entry<'_> {
    /// The memory on coming from `stop`, unless `memory` there forbids it.
    #[inline(always)]
    pub fn after(&self, stop: usize, memory: u64) -> Option<u64> {
        let (kept, forbidding) = self.legs[stop];
        (memory & forbidding == 0).then_some(memory & kept | self.own)
    }
}

impl Masks {
    /// The operations along the legs into `stop`.
    #[inline(always)]
    pub fn entry(&self, stop: usize) -> Entry<'_> {
        Entry { legs: &self.legs[stop * self.stops..][..self.stops], own: self.own[stop] }
    }

    /// The bits at `stop` of those stops for which `matters` holds.
    pub fn bits_of(&self, stop: usize, matters: impl Fn(usize) -> bool) -> u64 {
        let known = self.known[stop].iter().copied().chain([stop]);
        known.filter(|&known| matters(known)).fold(0, |bits, known| bits | self.own[known])
    }
}

impl Memory {
    /// Remembers nothing, among `stops` stops and the sink.
    pub fn new(stops: usize) -> Self {
        Self { neighbours: vec![Vec::new(); stops + 1], legs: FxHashSet::default() }
    }

    /// How many neighbours there are in all.
    pub fn size(&self) -> usize {
        if crate::tune("ARCMEM", 0.0) > 0.0 { return self.legs.len(); }
        self.neighbours.iter().map(Vec::len).sum()
    }

    /// Forbids cycles of the weighted `paths`, those first that carry most weight for the neighbours that they need,
    /// until about `budget` neighbours have been added.
    pub fn forbid_cycles(&mut self, paths: impl Iterator<Item = (f64, Vec<usize>)>, budget: usize) {
        if crate::tune("ARCMEM", 0.0) > 0.0 { return self.forbid_by_legs(paths, budget); }
        let mut cycles: FxHashMap<(usize, Vec<usize>), f64> = FxHashMap::default();
        for (weight, stops) in paths {
            let mut last_seen = vec![None; self.neighbours.len()];
            for (position, &stop) in stops.iter().enumerate() {
                if let Some(before) = last_seen[stop].replace(position) {
                    let mut needed = stops[before + 1..position].to_vec();
                    needed.sort_unstable();
                    needed.dedup();
                    let length = needed.len();
                    needed.retain(|&between| !self.neighbours[between].contains(&stop));
                    let worth = weight / ((needed.len() * length) as f64).powf(crate::tune("LENPOW", 1.0));
                    if !needed.is_empty() {
                        *cycles.entry((stop, needed)).or_default() += worth;
                    }
                }
            }
        }
        let mut cycles: Vec<_> = cycles.into_iter().collect();
        cycles.sort_by(|a, b| b.1.total_cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        let goal = self.size() + budget;
        let least = cycles.first().map_or(0.0, |best| best.1) * crate::tune("LEAST", 0.01);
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

    fn forbid_by_legs(&mut self, paths: impl Iterator<Item = (f64, Vec<usize>)>, budget: usize) {
        let mut cycles: FxHashMap<Vec<usize>, f64> = FxHashMap::default();
        let pow = crate::tune("LENPOW", 1.0);
        for (weight, stops) in paths {
            let mut last_seen = vec![None; self.neighbours.len()];
            for (position, &stop) in stops.iter().enumerate() {
                if let Some(before) = last_seen[stop].replace(position) {
                    let cycle = &stops[before..position];
                    let needed = cycle.windows(2).filter(|leg| !self.legs.contains(&(stop, leg[0], leg[1]))).count();
                    if needed > 0 {
                        *cycles.entry(cycle.to_vec()).or_default() += weight / ((needed * (cycle.len() - 1)) as f64).powf(pow);
                    }
                }
            }
        }
        let mut cycles: Vec<_> = cycles.into_iter().collect();
        cycles.sort_by(|a, b| b.1.total_cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        let goal = self.size() + budget;
        let least = cycles.first().map_or(0.0, |best| best.1) * crate::tune("LEAST", 0.01);
        let mode = crate::tune("ARCMEM", 0.0);
        for (cycle, worth) in cycles {
            if self.size() >= goal || worth < least {
                break;
            }
            for leg in cycle.windows(2) {
                self.legs.insert((cycle[0], leg[0], leg[1]));
                if mode > 1.0 {
                    self.legs.insert((cycle[0], cycle[0], leg[1]));
                    self.legs.insert((cycle[0], leg[1], leg[0]));
                }
                if !self.neighbours[leg[1]].contains(&cycle[0]) && leg[1] != cycle[0] {
                    self.neighbours[leg[1]].push(cycle[0]);
                }
            }
        }
    }

    /// Gives each remembered stop a bit that no stop in a neighbourhood with it has. One that finds none is forgotten.
    pub fn masks(&self) -> Masks {
        let stops = self.neighbours.len();
        let mut holders = vec![Vec::new(); stops];
        for (holder, neighbours) in self.neighbours.iter().enumerate() {
            neighbours.iter().for_each(|&stop| holders[stop].push(holder));
        }
        let (mut own, mut taken) = (vec![0_u64; stops], vec![0_u64; stops]);
        for stop in (0..stops).filter(|&stop| !holders[stop].is_empty()) {
            let vacant = !holders[stop].iter().fold(taken[stop], |bits, &holder| bits | taken[holder]);
            own[stop] = vacant & vacant.wrapping_neg();
            holders[stop].iter().chain([&stop]).for_each(|&holder| taken[holder] |= own[stop]);
        }
        let mut legs = vec![(0, 0); stops * stops];
        for (stop, holders) in holders.iter().enumerate() {
            for &from in holders.iter().chain([&stop]) {
                legs[stop * stops + from].1 = own[stop];
                holders.iter().filter(|&&to| self.legs.is_empty() || self.legs.contains(&(stop, from, to))).for_each(|&to| legs[to * stops + from].0 |= own[stop]);
            }
        }
        Masks { stops, legs, own, known: self.neighbours.clone() }
    }
}
