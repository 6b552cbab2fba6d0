//! How much later each visit could begin before a rule breaks.
//!
//! The plan is kept: the same order, the breaks at the same places, and no leg begun sooner than planned. A later begin
//! need not lead to a later arrival, so one delay may be harmless where a shorter one is not. The slack ends at the
//! first that is not.
//!
//! The visits are taken from the last to the first. For each, a range of begins that are all harmless is grown around
//! the planned one, for as long as it leads into the range of the next visit.

use tdtsp_model::{BreakPlace, Instance, Legs, Schedule, Time, Waiting};

/// The most ranges that are tried in growing one. Where that is too few, the slack is understated.
const MOST_TRIALS: usize = 4096;

/// The first and the last of some times.
type Range = (Time, Time);

/// The slack of each visit, or `None` where no delay breaks a rule.
pub(crate) fn slacks(instance: &Instance, schedule: &Schedule) -> Vec<Option<Time>> {
    let count = schedule.visits.len();
    if schedule.visits.iter().all(|visit| visit.stop == instance.start) {
        return vec![None; count];
    }
    let mut delays = Delays::new(instance, schedule);
    for position in (0..count).rev() {
        delays.harmless[position] = delays.harmless_begins(position);
    }
    let slack = |position: usize| {
        let last = delays.harmless[position].1.min(delays.open_until(position));
        (last != Time::MAX).then(|| last - schedule.visits[position].begin)
    };
    (0..count).map(slack).collect()
}

struct Delays<'a> {
    instance: &'a Instance,
    schedule: &'a Schedule,
    /// The latest finish that the shift allows, and the breaks that are not taken.
    latest_finish: Time,
    /// Whatever happens to a later begin happens to an earlier one too.
    repeats_after: Time,
    /// By position, begins from which the rest of the plan keeps every rule.
    harmless: Vec<Range>,
}

impl<'a> Delays<'a> {
    fn new(instance: &'a Instance, schedule: &'a Schedule) -> Self {
        let vehicle = &instance.rules.vehicle;
        let shift = [vehicle.finish_by, vehicle.max_duration.map(|most| schedule.start_time() + most)];
        let owed = instance.breaks().get(schedule.breaks.len()).map(|rest| rest.close);
        let latest_finish = shift.into_iter().chain([owed]).flatten().min().unwrap_or(Time::MAX);
        let limits = instance.breaks().iter().map(|rest| rest.close).chain([latest_finish]);
        let last_limit = limits.filter(|&limit| limit != Time::MAX).fold(schedule.finish(), Time::max);
        let repeats_after = instance.last_useful_departure(last_limit) + Time::TICK;
        let harmless = schedule.visits.iter().map(|visit| (visit.begin, visit.begin)).collect();
        Self { instance, schedule, latest_finish, repeats_after, harmless }
    }

    /// The close of the window in which a visit begins, or of those that follow on it without a gap.
    fn open_until(&self, position: usize) -> Time {
        if position == 0 {
            return Time::MAX;
        }
        let visit = &self.schedule.visits[position];
        let windows = self.instance.stops[visit.stop].windows.iter();
        windows.fold(visit.begin, |until, window| match window.open <= until.saturating_add(Time::TICK) {
            true => until.max(window.close),
            false => until,
        })
    }

    fn harmless_begins(&self, position: usize) -> Range {
        let begin = self.schedule.visits[position].begin;
        let leads_on = |begins: Range| self.is_harmless(position, begins, position + 1);
        let to_the_end = |begins: Range| self.is_harmless(position, begins, usize::MAX);
        let mut last = grow(begin, self.repeats_after, leads_on);
        // A delay may leap over the begins that do harm at the next visit.
        if last < self.repeats_after && to_the_end((last + Time::TICK, last + Time::TICK)) {
            last = grow(last, self.repeats_after, to_the_end);
        }
        let first = -grow(-begin, -self.schedule.start_time(), |(first, last)| leads_on((-last, -first)));
        (first, if last == self.repeats_after { Time::MAX } else { last })
    }

    /// Whether all these `begins` are shown to be harmless by following them no further than the position `sight`.
    fn is_harmless(&self, position: usize, mut begins: Range, sight: usize) -> bool {
        for next in position + 1..self.harmless.len() {
            let Some(reached) = self.next_begins(next - 1, begins) else { return false };
            let (first, last) = self.harmless[next];
            if first <= reached.0 && reached.1 <= last {
                return true;
            }
            if next == sight || (reached.0 <= reached.1.min(last.saturating_add(Time::TICK)) && last < reached.1) {
                return false;
            }
            begins = reached;
        }
        self.ready(self.harmless.len() - 1, begins).1 <= self.latest_finish
    }

    /// A range that holds the begins at the next visit, unless a rule may break on the way. It is exact for one time.
    fn next_begins(&self, position: usize, begins: Range) -> Option<Range> {
        let (instance, visits) = (self.instance, &self.schedule.visits);
        let (from, to) = (visits[position].stop, visits[position + 1].stop);
        let mut leave = self.rested(BreakPlace { position, on_arriving: false }, self.ready(position, begins))?;
        if instance.waiting == Waiting::Anywhere {
            leave = (leave.0.max(visits[position].departure), leave.1.max(visits[position].departure));
        }
        let mut tables = [Some(&*instance.travel_time), instance.cost.as_deref()].into_iter().flatten();
        if !tables.all(|legs| is_open(instance, legs, (from, to), leave)) {
            return None;
        }
        let mut arrivals = (Time::MAX, Time::MIN);
        instance.travel_time.spans(instance.stop_count(), from, to, leave.0, leave.1, |span| {
            arrivals = (arrivals.0.min(span.earliest), arrivals.1.max(span.latest));
        });
        let free = self.rested(BreakPlace { position: position + 1, on_arriving: true }, arrivals)?;
        instance.stops[to].begin(free.0).zip(instance.stops[to].begin(free.1))
    }

    fn ready(&self, position: usize, begins: Range) -> Range {
        let stop = self.schedule.visits[position].stop;
        if position == 0 || self.instance.requests().of(stop).is_none() {
            return begins;
        }
        let mut ready = (Time::MAX, Time::MIN);
        self.instance.stops[stop].service.spans(begins.0, begins.1, |span| {
            ready = (ready.0.min(span.earliest), ready.1.max(span.latest));
        });
        ready
    }

    /// When the tour goes on after the breaks that are planned at `place`.
    fn rested(&self, place: BreakPlace, free: Range) -> Option<Range> {
        self.schedule.breaks.iter().filter(|taken| taken.place == place).try_fold(free, |free, taken| {
            let rest = self.instance.rules.vehicle.breaks[taken.index];
            Some((rest.begin(free.0)? + rest.length, rest.begin(free.1)? + rest.length))
        })
    }
}

/// Whether a leg is open at all these times.
fn is_open(instance: &Instance, legs: &Legs, (from, to): (usize, usize), (first, last): Range) -> bool {
    let last = legs.period().map_or(last, |period| last.min(first + period));
    let mut open = Time::ZERO;
    legs.spans(instance.stop_count(), from, to, first, last, |span| open += span.to - span.from + Time::TICK);
    open > last - first
}

/// The last time, up to `limit`, such that `holds` has accepted all those after `reached` until then.
fn grow(mut reached: Time, limit: Time, holds: impl Fn(Range) -> bool) -> Time {
    let (mut width, mut held_before) = (limit - reached, false);
    for _ in 0..MOST_TRIALS {
        width = width.min(limit - reached);
        if width <= Time::ZERO {
            break;
        }
        let held = holds((reached + Time::TICK, reached + width));
        if held {
            reached += width;
        }
        width = match (held, held_before) {
            (true, true) => width * 2,
            (true, false) => width,
            (false, _) => width / 2,
        };
        held_before = held;
    }
    reached
}
