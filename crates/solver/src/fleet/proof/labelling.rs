//! Labelling of ng-routes in one direction, in the order of time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::allowance::{Allowance, Pause};
use super::direction::FORWARDS;
use super::extension::{Extension, State};
use super::front::Front;
use super::graph::NgSets;
use super::set::Set;

/// How many recent labels each stop keeps.
const RECENT: usize = 16;

/// How much of a label's state counts when it is compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rigour {
    /// Only the open shipments, and only so many legs are followed from each stop. It may miss routes.
    Quick(usize),
    /// The same over all legs.
    Loose,
    /// All of it, so that no route is missed.
    Exact,
}

/// Why a labelling ended early.
pub enum Interruption {
    Pause(Pause),
    /// This walk has more stops than there are jobs, and might never end.
    Cycles(Vec<usize>),
}

impl From<Pause> for Interruption {
    fn from(pause: Pause) -> Self {
        Self::Pause(pause)
    }
}

#[derive(Clone, Copy)]
pub struct Label {
    pub front: Front,
    pub state: State,
    pub stop: u16,
    pub breaks_taken: u8,
    visits: u16,
    parent: u32,
}

/// A label that was not dominated when its time came.
#[derive(Clone, Copy)]
struct Kept {
    front: Front,
    state: State,
    index: u32,
    /// The least of its value and the price of its time.
    least: i64,
}

/// The labels of one direction.
pub struct Labelling<'a> {
    extension: &'a Extension<'a>,
    ng_sets: &'a NgSets,
    direction: usize,
    rigour: Rigour,
    pub labels: Vec<Label>,
    /// By stop and breaks taken: the lowest value first, or after [`into_completions`](Self::into_completions) the least.
    kept: Vec<Vec<Kept>>,
    waiting: BinaryHeap<Reverse<(i64, i64, u32)>>,
    /// By stop and breaks taken: a few of the labels that were made last, or that dominated one last. Most new labels are
    /// dominated by one that is still waiting, and need not wait themselves.
    recent: Vec<SmallVec<[(Front, State); RECENT]>>,
    /// How many labels have been looked at, which measures the work.
    pub steps: u64,
}

/// A label on its way to a job, just before the visit.
#[derive(Clone, Copy)]
pub struct Arrival<'a> {
    /// The label that it came from, and its index.
    pub from: (&'a Label, u32),
    pub stop: usize,
    pub front: Front,
    pub breaks_taken: usize,
}

/// What a labelling tells its caller, and asks of it.
pub trait Visitor {
    /// Whether to go on with this arrival.
    fn admits(&mut self, _arrival: Arrival) -> bool {
        true
    }

    /// Whether the label that an arrival has become, whose front begins at this time, is to be kept.
    fn keeps(&mut self, _arrival: Arrival, _time: i64) -> bool {
        true
    }

    /// Takes a label that is not dominated, and says whether to extend it.
    fn extends(&mut self, label: &Label, index: u32) -> bool;

    /// The steps that it has made since it was last asked.
    fn take_steps(&mut self) -> u64 {
        0
    }
}

/// Extends the labels that begin before a time.
pub struct Before(pub i64);

impl Visitor for Before {
    fn extends(&mut self, label: &Label, _: u32) -> bool {
        label.front.first.0 < self.0
    }
}

impl<'a> Labelling<'a> {
    pub fn run(
        (extension, ng_sets): (&'a Extension<'a>, &'a NgSets),
        direction: usize,
        rigour: Rigour,
        visitor: &mut impl Visitor,
        allowance: &mut Allowance,
    ) -> Result<Self, Interruption> {
        let (network, terminal) = (extension.network, extension.graph.terminal);
        let kept = vec![Vec::new(); terminal * extension.lane.ready_by.len()];
        let mut this = Self {
            extension,
            ng_sets,
            direction,
            rigour,
            labels: Vec::new(),
            recent: vec![SmallVec::new(); kept.len()],
            kept,
            waiting: BinaryHeap::new(),
            steps: 0,
        };
        let next_jobs: Vec<Vec<(i64, usize)>> = (0..=terminal).map(|here| this.next_jobs(here)).collect();
        extension.set_out(direction, |front, taken| {
            this.push(Label {
                front,
                state: State::default(),
                stop: terminal as u16,
                breaks_taken: taken as u8,
                visits: 0,
                parent: u32::MAX,
            });
        });
        let mut charged = 0;
        while let Some(Reverse((_, _, index))) = this.waiting.pop() {
            this.steps += visitor.take_steps();
            allowance.spend(this.steps - std::mem::replace(&mut charged, this.steps), this.bytes())?;
            let Some(label) = this.keep(index) else { continue };
            if usize::from(label.visits) > network.jobs.len() {
                return Err(Interruption::Cycles(this.jobs_of(index)));
            }
            if usize::from(label.stop) == terminal || visitor.extends(&label, index) {
                let reachable =
                    next_jobs[usize::from(label.stop)].iter().take_while(|next| next.0 >= label.front.first.0);
                reachable.for_each(|&(_, next)| this.extend((&label, index), next, visitor));
            }
        }
        Ok(this)
    }

    /// Roughly what it takes.
    pub fn bytes(&self) -> usize {
        3 * size_of_val(&self.labels[..])
    }

    /// The jobs of a label, in the order in which they are driven.
    pub fn jobs_of(&self, mut index: u32) -> Vec<usize> {
        let mut jobs = Vec::new();
        while let Some(label) = self.labels.get(index as usize).filter(|label| label.visits > 0) {
            jobs.push(label.stop.into());
            index = label.parent;
        }
        if self.direction == FORWARDS {
            jobs.reverse();
        }
        jobs
    }

    /// The labels of a backward labelling, as ways to complete those of a forward one.
    pub fn into_completions(mut self) -> Completions<'a> {
        self.kept.iter_mut().for_each(|kept| kept.sort_unstable_by_key(|kept| (kept.least, kept.index)));
        Completions(self)
    }

    /// With the last time at which the leg to each can be begun, the latest first.
    fn next_jobs(&self, here: usize) -> Vec<(i64, usize)> {
        let (extension, network, direction) = (self.extension, self.extension.network, self.direction);
        let mut jobs = extension.next_jobs(direction, here);
        if here == extension.graph.terminal {
            return jobs.into_iter().map(|job| (i64::MAX, job)).collect();
        }
        if let Rigour::Quick(most) = self.rigour {
            jobs.sort_by_cached_key(|&next| extension.promise(direction, here, next));
            jobs.truncate(most);
        }
        let mut jobs: Vec<(i64, usize)> =
            jobs.into_iter().map(|next| (network.leg(direction, here, next).last_entry(), next)).collect();
        jobs.sort_unstable_by_key(|&next| Reverse(next));
        jobs
    }

    #[inline(always)]
    fn extend(&mut self, from: (&Label, u32), stop: usize, visitor: &mut impl Visitor) {
        let (extension, direction, (label, parent)) = (self.extension, self.direction, from);
        self.steps += 2;
        let Some((state, paid)) = extension.enter(direction, &label.state, stop, self.ng_sets.0[stop]) else { return };
        self.steps += 20;
        extension.travel(
            direction,
            (label.stop.into(), stop),
            label.front,
            label.breaks_taken.into(),
            |front, breaks_taken| {
                let arrival = Arrival { from, stop, front, breaks_taken };
                if !visitor.admits(arrival) {
                    return;
                }
                extension.visit(direction, stop, front.raised(paid), breaks_taken, |front| {
                    if visitor.keeps(arrival, front.first.0) {
                        let next = Label {
                            front,
                            state,
                            stop: stop as u16,
                            breaks_taken: breaks_taken as u8,
                            visits: label.visits + 1,
                            parent,
                        };
                        self.steps += 12;
                        if let Some(front) =
                            self.beside_recent(&next).and_then(|front| self.undominated(&Label { front, ..next }))
                        {
                            let slot = self.slot(stop, breaks_taken);
                            self.recent[slot].truncate(RECENT - 1);
                            self.recent[slot].insert(0, (front, state));
                            self.push(Label { front, ..next });
                        }
                    }
                });
            },
        );
    }

    fn push(&mut self, label: Label) {
        self.steps += 100;
        self.waiting.push(Reverse((label.front.first.0, label.front.last.1, self.labels.len() as u32)));
        self.labels.push(label);
    }

    /// Keeps what is not dominated of a label whose time has come.
    fn keep(&mut self, index: u32) -> Option<Label> {
        let label = self.labels[index as usize];
        if label.visits == 0 {
            return Some(label);
        }
        let front = self.undominated(&label)?;
        self.labels[index as usize].front = front;
        if self.waiting.peek().is_some_and(|next| next.0.0 < front.first.0) {
            self.waiting.push(Reverse((front.first.0, front.last.1, index)));
            return None;
        }
        let (slot, least) = (
            self.slot(label.stop.into(), label.breaks_taken.into()),
            front.least_with(self.extension.network.time_price),
        );
        let place = self.kept[slot].partition_point(|kept| kept.front.last.1 <= front.last.1);
        self.kept[slot].insert(place, Kept { front, state: label.state, index, least });
        Some(Label { front, ..label })
    }

    /// What is left of a label's front beside those that are kept.
    #[inline(always)]
    fn undominated(&mut self, label: &Label) -> Option<Front> {
        let (mut front, excused) = (label.front, self.excused(label));
        for kept in &self.kept[self.slot(label.stop.into(), label.breaks_taken.into())] {
            if kept.front.last.1 > front.first.1 {
                break;
            }
            self.steps += 1;
            if let Some(paid) = self.handicap(&kept.state, &label.state, excused) {
                self.steps += 3;
                front = front.without(&kept.front.raised(paid))?;
            }
        }
        Some(front)
    }

    /// The same beside the recent ones. Whatever later dominates one of those dominates this label too.
    #[inline(always)]
    fn beside_recent(&mut self, label: &Label) -> Option<Front> {
        let (mut front, excused, slot) =
            (label.front, self.excused(label), self.slot(label.stop.into(), label.breaks_taken.into()));
        for index in 0..self.recent[slot].len() {
            let (other, state) = &self.recent[slot][index];
            self.steps += 1;
            if other.first.0 <= front.last.0
                && other.last.1 <= front.first.1
                && let Some(paid) = self.handicap(state, &label.state, excused)
            {
                self.steps += 3;
                let Some(rest) = front.without(&other.raised(paid)) else {
                    self.recent[slot].swap(index, index / 2);
                    return None;
                };
                front = rest;
            }
        }
        Some(front)
    }

    /// The requests that another label may remember and still dominate this one.
    #[inline(always)]
    fn excused(&self, label: &Label) -> Set {
        match self.rigour {
            Rigour::Exact => label.state.memory | self.extension.network.expired(self.direction, label.front.first.0),
            _ => Set::MAX,
        }
    }

    /// A label in the state `one` dominates the part of the `other`'s front that its own covers, after paying this for
    /// the cuts that only it has begun. It must have the same shipments open, no more load, and remember no more.
    #[inline(always)]
    fn handicap(&self, one: &State, other: &State, excused: Set) -> Option<i64> {
        let is_exact = self.rigour == Rigour::Exact;
        let is_no_worse =
            one.memory & !excused == 0 && one.open == other.open && (!is_exact || one.loads.is_within(&other.loads));
        is_no_worse.then(|| if is_exact { self.extension.price_of(one.odd_cuts & !other.odd_cuts) } else { 0 })
    }

    #[inline(always)]
    fn slot(&self, stop: usize, breaks_taken: usize) -> usize {
        stop * self.extension.lane.ready_by.len() + breaks_taken
    }
}

/// The ends of routes, from each job on.
pub struct Completions<'a>(pub Labelling<'a>);

impl Completions<'_> {
    /// The least reduced cost below `ceiling` of a route that begins so and then visits `stop`, with the label of its
    /// end. With `any`, the first below the ceiling will do.
    #[inline(always)]
    pub fn best(
        &self,
        (state, front, breaks_taken): (&State, Front, usize),
        stop: usize,
        mut ceiling: i64,
        any: bool,
        steps: &mut u64,
    ) -> Option<(i64, u32)> {
        let extension = self.0.extension;
        let (least, odd_cuts, mut best) =
            (front.least_with(extension.network.time_price), state.odd_cuts & extension.remembered_at(stop), None);
        for end in &self.0.kept[self.0.slot(stop, breaks_taken)] {
            if least + end.least >= ceiling {
                break;
            }
            *steps += 1;
            let fits = front.first.0 <= -end.front.first.0
                && state.open == end.state.open
                && state.memory & end.state.memory & !state.open == 0
                && extension
                    .loading
                    .is_none_or(|loading| loading.may_join(&state.loads, &end.state.loads, state.open != 0));
            if let Some(value) = fits.then(|| front.joined(&end.front)).flatten().filter(|&value| value < ceiling) {
                let value = value + extension.price_of(odd_cuts & end.state.odd_cuts);
                if value < ceiling {
                    (ceiling, best) = (value, Some((value, end.index)));
                    if any {
                        break;
                    }
                }
            }
        }
        best
    }
}
