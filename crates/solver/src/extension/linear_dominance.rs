//! Comparing linear labels that are in one state, at one stop, and have taken the same breaks.
//!
//! One member dominates another if it has no greater sum, is ready at the same time or, where that is better, sooner,
//! and, where that matters, has started no earlier.

use tdtsp_model::{Cost, Time};

use super::LinearLabel;
use crate::problem::Problem;

/// What the comparison rests on.
#[derive(Clone, Copy, Debug)]
pub struct LinearDominance {
    earlier_is_better: bool,
    /// Whether a later start helps the rest of the tour.
    start_matters: bool,
}

/// `at_first + slope × j`, for the member number `j` of some label.
#[derive(Clone, Copy)]
struct Line {
    at_first: i128,
    slope: i128,
}

impl Line {
    fn new(at_first: impl Into<i128>, slope: impl Into<i128>) -> Self {
        Self { at_first: at_first.into(), slope: slope.into() }
    }
}

/// The members number `first..=last`.
struct Members {
    first: i128,
    last: i128,
}

impl Members {
    /// Keeps those for which `low` is at most `high`.
    #[inline(always)]
    fn keep(&mut self, low: Line, high: Line) {
        let (room, slope) = (high.at_first - low.at_first, high.slope - low.slope);
        let holds = |member: i128| room + slope * member >= 0;
        match (holds(self.first), holds(self.last)) {
            _ if self.first > self.last => {}
            (true, true) => {}
            (true, false) => self.last = room.div_euclid(-slope),
            (false, true) => self.first = -room.div_euclid(slope),
            (false, false) => self.last = self.first - 1,
        }
    }
}

impl LinearDominance {
    /// For the tours that last at most `longest` if they are of any interest.
    pub fn new(problem: &Problem, longest: Time) -> Self {
        let (instance, prices) = (problem.instance, problem.instance.prices());
        let shift_binds = instance.rules.vehicle.max_duration.is_some_and(|shift| shift < longest);
        let start_matters = problem.starts.ticks() > 1 && (shift_binds || prices.latency > 0);
        Self { earlier_is_better: problem.structure.earlier_is_better, start_matters }
    }

    /// The label without the members that its first or its last one dominates, if that is all the others.
    #[inline(always)]
    pub fn trimmed(self, label: LinearLabel) -> LinearLabel {
        if label.pace == 0 && label.slope <= 0 {
            label.last()
        } else if !self.start_matters && label.slope >= 0 && (label.pace == 0 || self.earlier_is_better) {
            label.member(0)
        } else {
            label
        }
    }

    /// Whether the first member of `later` is ready after all of `label`, and dominates any that waits for it.
    #[inline]
    pub fn outwaits(self, later: LinearLabel, label: LinearLabel) -> bool {
        later.breaks_taken == label.breaks_taken
            && later.time > label.last_time()
            && later.sum <= least_sum(label)
            && (!self.start_matters || later.start >= label.last().start)
    }

    /// Removes the members that a member of another label dominates. Of two equal ones, one stays.
    pub fn keep_undominated<H: Copy>(self, holders: &mut Vec<H>, label: impl Fn(&mut H) -> &mut LinearLabel) {
        let of = |mut holder: H| *label(&mut holder);
        let with = |mut holder: H, part: LinearLabel| {
            *label(&mut holder) = part;
            holder
        };
        holders.sort_unstable_by_key(|&holder| (of(holder).time, of(holder).sum, -of(holder).start));
        if !self.start_matters && holders.iter().all(|&holder| of(holder).more == 0) {
            holders.dedup_by(|&mut later, &mut kept| {
                of(kept).sum <= of(later).sum && (self.earlier_is_better || of(kept).time == of(later).time)
            });
            return;
        }

        // A sweep over time. `open` may have members that are ready now or later, and `past` have none.
        let (mut open, mut past, mut parts) = (Vec::<H>::new(), Vec::<LinearLabel>::new(), Vec::new());
        for holder in std::mem::take(holders) {
            let now = of(holder).time;
            for done in open.extract_if(.., |other| of(*other).last_time() < now) {
                holders.push(done);
                self.remember(&mut past, of(done));
            }
            parts.push(holder);
            for other in open.iter().map(|&other| of(other)).chain(past.iter().rev().copied()) {
                self.cut(&mut parts, other, of, with);
                if parts.is_empty() {
                    break;
                }
            }
            parts.iter().for_each(|&part| self.cut(&mut open, of(part), of, with));
            open.append(&mut parts);
        }
        holders.append(&mut open);
    }

    /// Notes a label that is ready before all that are still to be looked at.
    fn remember(self, past: &mut Vec<LinearLabel>, label: LinearLabel) {
        if !self.earlier_is_better {
            return;
        }
        let least = if label.slope <= 0 { label.last() } else { label.member(0) };
        if self.start_matters {
            past.retain(|other| other.last().start > least.start || least_sum(*other) < least.sum);
            past.push(if label.slope <= 0 { least } else { label });
        } else if past.first().is_none_or(|known| least.sum < known.sum) {
            *past = vec![least];
        }
    }

    /// Removes from `holders` the members that `by` dominates.
    #[inline(always)]
    fn cut<H: Copy>(
        self,
        holders: &mut Vec<H>,
        by: LinearLabel,
        of: impl Fn(H) -> LinearLabel,
        with: impl Fn(H, LinearLabel) -> H,
    ) {
        for index in (0..holders.len()).rev() {
            let (holder, label) = (holders[index], of(holders[index]));
            let Some((first, last)) = self.dominated(label, by) else { continue };
            holders.swap_remove(index);
            let rest = [label.members(0, first - 1), label.members(last + 1, label.more)];
            holders.extend(rest.into_iter().flatten().map(|part| with(holder, part)));
        }
    }

    /// The first and the last member of `label` that some member of `by` dominates. So are all in between.
    #[inline(always)]
    fn dominated(self, label: LinearLabel, by: LinearLabel) -> Option<(i64, i64)> {
        let greatest_sum = label.sum.max(label.last().sum);
        let starts_too_early = self.start_matters && by.last().start < label.start;
        if least_sum(by) > greatest_sum || by.time > label.last_time() || starts_too_early {
            return None;
        }
        // The member of `by` must have a number that is at least each of `lows`, and at most each of `highs`.
        let (none, all) = (Line::new(0, 0), Line::new(by.more, 0));
        let lag = Line::new(label.time - by.time, label.pace);
        let same_start = if self.start_matters { Line::new(label.start - by.start, 1) } else { none };
        let lows = [none, same_start, if self.earlier_is_better { none } else { lag }];
        let highs = [all, if by.pace == 1 { lag } else { all }];

        let mut members = Members { first: 0, last: label.more.into() };
        if by.pace == 0 {
            members.keep(none, lag);
            if !self.earlier_is_better {
                members.keep(lag, none);
            }
        }
        lows.iter().for_each(|&low| highs.iter().for_each(|&high| members.keep(low, high)));
        // Its best one is the last that is allowed if its sums fall, and else the first.
        for number in if by.slope <= 0 { &highs[..] } else { &lows[..] } {
            let slope = i128::from(by.slope);
            let sum = Line::new(i128::from(by.sum) + slope * number.at_first, slope * number.slope);
            members.keep(sum, Line::new(label.sum, label.slope));
        }
        (members.first <= members.last).then_some((members.first as i64, members.last as i64))
    }
}

#[inline(always)]
fn least_sum(label: LinearLabel) -> Cost {
    label.sum.min(label.last().sum)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::Rng;
    use tdtsp_model::testing::rng;

    use super::*;

    /// The time, the start and the sum of a member.
    type Member = (Time, Time, Cost);

    fn members(labels: &[LinearLabel]) -> BTreeSet<Member> {
        let each = labels.iter().flat_map(|label| (0..=label.more).map(|index| label.member(index)));
        each.map(|member| (member.time, member.start, member.sum)).collect()
    }

    #[test]
    fn a_label_outwaits_only_one_that_is_ready_sooner_with_the_same_breaks() {
        let rule = LinearDominance { earlier_is_better: true, start_matters: false };
        let label =
            LinearLabel { time: Time(5), start: Time(0), sum: Cost(9), slope: 0, more: 2, pace: 1, breaks_taken: 0 };
        let outwaits =
            |(time, breaks_taken)| rule.outwaits(LinearLabel { time: Time(time), breaks_taken, ..label }, label);
        assert_eq!([(8, 0), (7, 0), (4, 0), (8, 1)].map(outwaits), [true, false, false, false]);
    }

    #[test]
    fn every_member_is_dominated_by_one_that_is_kept_and_none_that_is_kept_by_another_label() {
        for seed in 0..6000 {
            let mut rng = rng(seed);
            let rule = LinearDominance { earlier_is_better: rng.random(), start_matters: rng.random() };
            let dominates = |one: &Member, other: &Member| {
                let is_in_time = one.0 == other.0 || (one.0 < other.0 && rule.earlier_is_better);
                is_in_time && one.2 <= other.2 && (one.1 >= other.1 || !rule.start_matters)
            };
            let longest = rng.random_range(0..8);
            let mut label = || LinearLabel {
                time: Time(rng.random_range(0..12)),
                start: Time(rng.random_range(0..8)),
                sum: Cost(rng.random_range(0..20)),
                slope: rng.random_range(-3..=3),
                more: rng.random_range(0..=longest),
                pace: rng.random_range(0..=1),
                breaks_taken: 0,
            };
            let given: Vec<LinearLabel> = (0..2 + seed % 6).map(|_| label()).collect();
            let mut kept: Vec<_> = given.iter().map(|&label| rule.trimmed(label)).enumerate().collect();
            rule.keep_undominated(&mut kept, |(_, label)| label);

            let left = members(&kept.iter().map(|&(_, label)| label).collect::<Vec<_>>());
            assert!(left.is_subset(&members(&given)), "seed {seed}");
            assert!(members(&given).iter().all(|lost| left.iter().any(|one| dominates(one, lost))), "seed {seed}");
            for ((origin, one), (other_origin, other)) in
                kept.iter().flat_map(|one| kept.iter().map(move |other| (one, other)))
            {
                let is_beaten = |member: &Member| members(&[*one]).iter().any(|by| dominates(by, member));
                assert!(origin == other_origin || !members(&[*other]).iter().any(is_beaten), "seed {seed}");
            }
        }
    }
}
