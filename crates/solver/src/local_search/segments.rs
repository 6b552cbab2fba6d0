//! Passing any segment of a route in constant time, where legs and services are fixed and each stop has one window.
//!
//! Driving a segment then maps the time of leaving through a clamp and a shift, and two such maps make another
//! (Savelsbergh; Vidal, Crainic, Gendreau and Prins). Any segment is the two halves that meet at the roundest position
//! within it. Halves are built outwards from there when first needed, and kept until the route changes under them.

use tdtsp_model::{Cost, Time};

use super::route::Segment;
use super::soft_extension::SoftExtension;
use crate::problem::{Problem, Waits};

/// Beyond every time, with room to add to it.
const NEVER: Time = Time(1 << 61);

#[derive(Clone, Copy, Default)]
pub struct SegmentSummary {
    /// Leaving earlier than this only waits, and leaving later than `latest` only adds to the fault.
    earliest: Time,
    latest: Time,
    shift: Time,
    fault: f64,
    pub travel: Time,
    pub added: Cost,
}

impl SegmentSummary {
    fn leg(extension: &SoftExtension, from: usize, node: usize) -> Self {
        let (problem, step) = (extension.problem, extension.step(from, node, -NEVER));
        let stop = if node < problem.stops() { Some(node) } else { problem.end };
        let (window, service) = match stop {
            Some(stop) => (problem.instance.stops[stop].windows[0], problem.instance.ready(stop, Time::ZERO)),
            None => (tdtsp_model::Window::ALWAYS, Time::ZERO),
        };
        Self {
            earliest: window.open.max(-NEVER) - step.travel,
            latest: window.close.min(NEVER) - step.travel,
            shift: step.travel + service,
            fault: step.fault.to_f64(),
            travel: step.travel,
            added: step.way.added,
        }
    }

    #[inline]
    fn then(self, next: Self) -> Self {
        let earliest = (next.earliest - self.shift).clamp(self.earliest, self.latest);
        Self {
            earliest,
            latest: (next.latest - self.shift).clamp(self.earliest, self.latest),
            shift: next.pass(earliest + self.shift).0 - earliest,
            fault: self.fault + next.pass(self.earliest + self.shift).1,
            travel: self.travel + next.travel,
            added: self.added + next.added,
        }
    }

    /// When a tour that leaves the first stop at `time` is ready at the last, and its fault on the way.
    #[inline]
    pub fn pass(&self, time: Time) -> (Time, f64) {
        (
            time.max(self.earliest).min(self.latest) + self.shift,
            self.fault + (time - self.latest).max(Time::ZERO).to_f64(),
        )
    }
}

/// The halves that meet at the odd multiples of one power of two.
struct SummaryLevel {
    /// Per direction and position: the segment between it and its meeting point.
    halves: [Vec<SegmentSummary>; 2],
    /// Per meeting point, direction and side: how many halves are built.
    built: Vec<[[u32; 2]; 2]>,
}

pub struct SegmentSummaries(Vec<SummaryLevel>);

impl SegmentSummaries {
    /// `None` unless the instance allows it.
    pub fn new(problem: &Problem, positions: usize) -> Option<Self> {
        let instance = problem.instance;
        let allowed = !problem.costs.is_by_position()
            && problem.structure.waits == Waits::Never
            && [Some(&*instance.travel_time), instance.cost.as_deref()]
                .iter()
                .flatten()
                .all(|legs| legs.is_static_form())
            && instance.stops.iter().all(|stop| stop.windows.len() == 1 && stop.service.as_constant().is_some());
        let level = |level: u32| SummaryLevel {
            halves: [(); 2].map(|()| vec![SegmentSummary::default(); positions]),
            built: vec![[[0; 2]; 2]; (positions >> (level + 1)) + 1],
        };
        allowed.then(|| Self((0..=positions.ilog2()).map(level).collect()))
    }

    /// Forgets what rests on the positions `kept..=rest`.
    pub fn forget(&mut self, kept: usize, rest: usize) {
        for (level, SummaryLevel { built, .. }) in self.0.iter_mut().enumerate() {
            let last = (rest >> (level + 1)).min(built.len() - 1);
            built[kept >> (level + 1)..=last].fill([[0; 2]; 2]);
        }
    }

    /// The legs within a segment of at least two positions. `steps` counts the legs that are looked up.
    pub fn get(
        &mut self,
        extension: &SoftExtension,
        order: &[usize],
        (from, to): Segment,
        steps: &mut u64,
    ) -> SegmentSummary {
        let (low, high, backwards) = (from.min(to), from.max(to), from > to);
        let level = (low ^ high).ilog2() as usize;
        let (middle, SummaryLevel { halves, built }) = (high >> level << level, &mut self.0[level]);
        let (halves, built) =
            (&mut halves[usize::from(backwards)], &mut built[high >> (level + 1)][usize::from(backwards)]);
        for (side, length) in [middle - low, high - middle].into_iter().enumerate() {
            // On one side the legs run towards the meeting point, and on the other away from it.
            let (at, inwards) =
                (|steps: usize| if side == 0 { middle - steps } else { middle + steps }, backwards == (side == 1));
            for done in built[side] as usize..length {
                let (inner, outer) = (at(done), at(done + 1));
                let (tail, head) = if inwards { (outer, inner) } else { (inner, outer) };
                let leg = SegmentSummary::leg(extension, order[tail], order[head]);
                halves[outer] = match (done, inwards) {
                    (0, _) => leg,
                    (_, true) => leg.then(halves[inner]),
                    (_, false) => halves[inner].then(leg),
                };
                *steps += 2;
            }
            built[side] = built[side].max(length as u32);
        }
        if high == middle { halves[low] } else { halves[from].then(halves[to]) }
    }
}
