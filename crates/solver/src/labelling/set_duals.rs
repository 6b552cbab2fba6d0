//! The duals that a set of stops is worth in each lane, and which lanes prove anything.

use std::array::from_fn;

use tdtsp_model::stop_set;

use crate::problem::Problem;
use crate::relaxation::{Lanes, PathBounds, Relaxation};

pub struct SetDuals {
    /// By stop, the dual for a visit, unless it is one of a group.
    duals: Vec<Lanes>,
    /// The dual of each group, and of each set of a cut that has one.
    set_duals: Vec<Lanes>,
    /// The stops of those groups and the stops of those sets that are not optional, one set after another.
    sets: Vec<u64>,
    /// The dual of each comb that has one, and how many teeth it has.
    combs: Vec<(Lanes, usize)>,
    /// The two parts of each of those teeth, one set after another.
    teeth: Vec<u64>,
    /// Per lane, `i32::MAX` if it proves anything and `i32::MIN` otherwise.
    sound: Lanes,
}

impl SetDuals {
    pub fn new(problem: &Problem, relaxation: &Relaxation, path_bounds: &PathBounds) -> Self {
        let (stops, rows) = (problem.stops(), &relaxation.rows);
        let (mut duals, mut set_duals, mut sets) = (vec![Lanes::splat(0); stops], Vec::new(), Vec::new());
        for (row, &dual) in rows.stops.iter().zip(&path_bounds.duals.of_row) {
            if let [stop] = row[..] {
                duals[stop] = dual;
            } else {
                set_duals.push(dual);
                sets.extend(stop_set::set_of(stops + 1, row.iter().copied()));
            }
        }
        let of_cuts = &path_bounds.duals.multipliers[rows.terms.len()..];
        let (mut combs, mut teeth) = (Vec::new(), Vec::new());
        for (cut, &dual) in relaxation.cuts.all.iter().zip(of_cuts).filter(|(_, dual)| dual.greatest() > 0) {
            for set in cut.sets() {
                set_duals.push(dual);
                let served = set.iter().copied().filter(|&stop| problem.agenda.is_always_served(stop));
                sets.extend(stop_set::set_of(stops + 1, served));
            }
            combs.extend((!cut.teeth().is_empty()).then_some((dual, cut.teeth().len())));
            for part in cut.teeth().iter().flatten() {
                // The ends are part of every tour, whichever stops it has.
                let part = if part.contains(&stops) { &problem.free } else { part };
                teeth.extend(stop_set::set_of(stops + 1, part.iter().copied()));
            }
        }
        let sound = Lanes(from_fn(|lane| if path_bounds.is_sound(lane) { i32::MAX } else { i32::MIN }));
        Self { duals, set_duals, sets, combs, teeth, sound }
    }

    /// The least that a tour collects, or pays in penalties, at `stops`: it serves the row of each, and
    /// enters each set that holds one that is not optional. The teeth that have both parts among them make a smaller comb.
    #[inline(always)]
    pub fn of(&self, stops: &[u64]) -> Lanes {
        let mut sum = Lanes::splat(0);
        for (word, &bits) in stops.iter().enumerate() {
            let mut rest = bits;
            while rest != 0 {
                sum = sum + self.duals[word * 64 + rest.trailing_zeros() as usize];
                rest &= rest - 1;
            }
        }
        for (set, &dual) in self.sets.chunks_exact(stops.len()).zip(&self.set_duals) {
            let mask = -i32::from(stop_set::overlap(set, stops));
            sum = sum + Lanes(dual.0.map(|dual| dual & mask));
        }
        let mut teeth = self.teeth.chunks_exact(2 * stops.len());
        let is_whole = |tooth: &&[u64]| tooth.chunks_exact(stops.len()).all(|part| stop_set::overlap(part, stops));
        for &(dual, count) in &self.combs {
            let whole = teeth.by_ref().take(count).filter(is_whole).count();
            sum = sum + dual * (whole.saturating_sub(1) / 2) as i32;
        }
        sum
    }

    /// The highest of the bounds that prove anything.
    #[inline(always)]
    pub fn bound(&self, bounds: Lanes) -> i32 {
        bounds.min(self.sound).greatest()
    }

    /// What no lane of a bound of at most `ceiling` is above.
    pub fn limit(&self, ceiling: i32) -> Lanes {
        Lanes(self.sound.0.map(|sound| if sound > 0 { ceiling } else { i32::MAX }))
    }
}
