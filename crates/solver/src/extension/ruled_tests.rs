//! A leg with rules, against trying every start time and every departure.

use rand::Rng;
use tdtsp_model::Waiting;
use tdtsp_model::testing::{Mix, rng};

use super::*;
use crate::{Run, Settings};

fn members(label: LinearLabel) -> impl Iterator<Item = LinearLabel> {
    (0..=label.more).map(move |index| label.member(index))
}

/// The ways from `ready`, before any break, from every departure that the instance allows.
fn every_way(problem: &Problem, (from, to): (usize, usize), taken: usize, ready: Time) -> Vec<Way> {
    let instance = problem.instance;
    let may_wait = instance.waiting == Waiting::Anywhere && !problem.is_stand_in(from);
    let of_leg = |leg: RuledLeg| {
        let rested = leg.before.end(ready)?;
        let last = if may_wait { instance.last_useful_departure(rested) + Time::TICK } else { rested };
        Some(rested.through(last).filter_map(move |leave| leg.leave_at(problem, leave)))
    };
    problem.ruled_legs(from, to, (0, taken)).filter_map(of_leg).flatten().collect()
}

/// A label of tours that have started in time, and are ready soon after.
fn some_label(problem: &Problem, rng: &mut impl Rng) -> LinearLabel {
    let start = Time(rng.random_range(problem.starts.first.ticks()..=problem.starts.last.ticks()));
    let (more, pace) = (rng.random_range(0..=(problem.starts.last - start).ticks()), rng.random_range(0..=1));
    let time = start + Time(rng.random_range(0..20) + if pace == 0 { more } else { 0 });
    let (sum, slope) = (Cost(rng.random_range(0..200)), rng.random_range(-8..=8));
    LinearLabel { time, start, sum, slope, more, pace, breaks_taken: 0 }
}

#[test]
fn a_tour_neither_waits_nor_rests_before_a_first_stop_that_it_may_choose() {
    let mut ways = 0;
    for seed in 0..6000 {
        let instance = Mix { rules: true, free_waiting: true, ..Mix::of(3..=4) }.instance(seed);
        let (problem, run) = (&Problem::new(&instance, &|| false), &Run::new(&instance, Settings::default(), None));
        let (from, ready) = (instance.start, problem.starts.first);
        for leg in
            problem.ruled_legs(from, problem.free[0], (0, problem.breaks.len())).filter(|_| instance.starts_anywhere)
        {
            let check = |way: Way| {
                assert_eq!((way.leave, leg.before), (ready, Rest::NONE), "seed {seed}");
                ways += 1;
            };
            problem.ways(leg, ready, run, check).unwrap();
        }
    }
    assert!(ways > 100, "{ways}");
}

#[test]
fn whatever_a_member_can_do_is_dominated_by_an_extension_of_its_label_or_of_the_one_that_relieves_it() {
    let mix = Mix { rules: true, free_waiting: true, start_ranges: true, ..Mix::of(3..=4) };
    let (mut checked, mut relieved) = (0, 0);
    for seed in 0..8000 {
        let instance = mix.instance(seed);
        let (problem, run) = (&Problem::new(&instance, &|| false), &Run::new(&instance, Settings::default(), None));
        if !problem.structure.stepwise || problem.structure.timeless {
            continue;
        }
        let legs = LinearExtension { problem, run, dominance: LinearDominance::new(problem, Time::MAX) };
        let (leg, shift) = ((instance.start, problem.free[0]), instance.rules.vehicle.max_duration);
        let start_matters = shift.is_some() || instance.prices().latency > 0;
        let mut rng = rng(seed);
        for _ in 0..if problem.structure.waits == Waits::Freely { 40 } else { 4 } {
            let (label, next) = (some_label(problem, &mut rng), some_label(problem, &mut rng));
            let (patience, taken) = (legs.patience(label, Some(next)), rng.random_range(0..=problem.breaks.len()));
            let mut found = Vec::new();
            let mut keep = |label, _| found.extend(members(label));
            legs.extend((label, patience), leg, taken, &mut keep).unwrap();
            if patience.relieved < Time::MAX {
                legs.extend((next, Patience::ENDLESS), leg, taken, &mut keep).unwrap();
                relieved += 1;
            }
            for member in members(label) {
                let latency = Cost(instance.latency_price(leg.1) * (problem.starts.last - member.start).ticks());
                for way in every_way(problem, leg, taken, member.time) {
                    let dominates = |one: &LinearLabel| {
                        (one.time == way.ready || (one.time < way.ready && problem.structure.earlier_is_better))
                            && one.sum <= member.sum + way.added + latency
                            && (one.start >= member.start || !start_matters)
                    };
                    let is_too_long = shift.is_some_and(|shift| way.ready - member.start > shift);
                    assert!(is_too_long || found.iter().any(dominates), "seed {seed}: {member:?} along {way:?}");
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 100_000 && relieved > 100, "{checked} and {relieved}");
}
