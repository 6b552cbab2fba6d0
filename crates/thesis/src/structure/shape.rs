//! How the legs change over the times at which a tour can be on its way.

use tdtsp_model::{Instance, Legs, Time, pairs};

use super::holds::{Departure, Holds, Witness};
use super::steps::latest_finish;

/// The properties of the legs.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    /// No travel time and no cost changes.
    pub is_static: Holds,
    /// Each leg is the same both ways, at the breakpoints and halfway between them.
    pub symmetric: Holds,
    /// Leaving later never arrives earlier, nor finds a leg newly open.
    pub fifo: Holds,
    /// No cost falls. For the objective `travel`, and without costs, a leg's cost is its travel time.
    pub monotone: Holds,
    /// How much the travel times change.
    pub travel: Variation,
    /// How much the costs change, if there are any.
    pub cost: Option<Variation>,
}

/// How much the legs of one table change.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Variation {
    /// The legs that are open at some time.
    pub open: usize,
    /// Those of them that change, or close.
    pub varying: usize,
    /// The sum of the legs' ranges, over the sum of their greatest magnitudes.
    pub swing: f64,
    /// The leg with the widest range, at its least and its greatest.
    pub widest: Option<[Departure; 2]>,
}

/// The first pairs of departures at which a table changes, falls, is overtaken or opens.
#[derive(Default)]
struct Findings {
    changes: Option<[Departure; 2]>,
    falls: Option<[Departure; 2]>,
    overtakes: Option<[Departure; 2]>,
    opens: Option<[Departure; 2]>,
}

/// The travel times or the costs, over the times that matter.
pub(crate) struct Table<'a> {
    legs: &'a Legs,
    is_cost: bool,
    stops: usize,
    first: Time,
    last: Time,
}

impl Shape {
    /// Looks at every leg at each of its breakpoints.
    pub fn of(instance: &Instance) -> Self {
        let (times, costs) = Table::both(instance);
        let (travel, by_time) = times.survey();
        let (cost, by_cost) = costs.as_ref().map(Table::survey).unzip();
        let sums_costs = by_cost.is_some() && !instance.terms().sums_travel();
        let by_cost = by_cost.unwrap_or_default();
        let answer = |found: Option<[Departure; 2]>| found.map_or(Holds::Yes, |pair| Holds::No(Witness::Legs(pair)));
        Self {
            is_static: answer(by_time.changes.or(by_cost.changes)),
            symmetric: answer(times.asymmetry().or_else(|| costs?.asymmetry())),
            fifo: answer(by_time.overtakes.or(by_time.opens).or(by_cost.opens)),
            monotone: answer(if sums_costs { by_cost.falls } else { by_time.falls }),
            travel,
            cost,
        }
    }
}

impl<'a> Table<'a> {
    /// The travel times, and the costs.
    pub fn both(instance: &'a Instance) -> (Self, Option<Self>) {
        let (stops, first, finish) = (instance.stop_count(), instance.start_time.0, latest_finish(instance));
        let table = |legs: &'a Legs, is_cost: bool| {
            let last = legs.period().map_or(finish, |period| finish.min(first + period));
            Self { legs, is_cost, stops, first, last }
        };
        (table(&instance.travel_time, false), instance.cost.as_deref().map(|cost| table(cost, true)))
    }

    /// Whether no leg opens or closes and, if `values_count`, none changes.
    pub fn is_steady(&self, values_count: bool) -> bool {
        let mut times = Vec::new();
        self.legs.is_static_form()
            || pairs(self.stops).all(|(from, to)| {
                self.turning_times(&[(from, to)], &mut times);
                let seen = |time: Time| self.at(from, to, time).value.map(|value| values_count.then_some(value));
                let first = seen(self.first);
                times.iter().all(|&time| seen(time) == first)
            })
    }

    fn at(&self, from: usize, to: usize, time: Time) -> Departure {
        Departure { from, to, time, is_cost: self.is_cost, value: self.legs.at(self.stops, from, to, time) }
    }

    /// Times, in order, between which each of the legs is monotone.
    fn turning_times(&self, legs: &[(usize, usize)], times: &mut Vec<Time>) {
        times.clear();
        times.push(self.first);
        if !self.legs.is_static_form() {
            for &(from, to) in legs {
                self.legs.spans(self.stops, from, to, self.first, self.last, |span| {
                    times.extend([span.from, span.to, self.last.min(span.to + Time::TICK)]);
                });
            }
            times.sort_unstable();
            times.dedup();
        }
    }

    fn survey(&self) -> (Variation, Findings) {
        let (mut variation, mut findings) = (Variation::default(), Findings::default());
        if matches!(self.legs, Legs::Points { .. }) {
            return (Variation { open: self.stops * (self.stops - 1), ..variation }, findings);
        }
        let (mut times, mut seen) = (Vec::new(), Vec::new());
        let (mut ranges, mut magnitudes, mut widest) = (0.0, 0.0, 0);
        for (from, to) in pairs(self.stops) {
            self.turning_times(&[(from, to)], &mut times);
            seen.clear();
            seen.extend(times.iter().map(|&time| self.at(from, to, time)));
            let changes = seen.windows(2).filter(|pair| pair[0].value != pair[1].value);
            variation.varying += usize::from(changes.map(|pair| findings.note([pair[0], pair[1]])).count() > 0);
            let open = || seen.iter().filter_map(|&departure| Some((departure.value?, departure)));
            // Of two ticks in a row, the later is the breakpoint that the user wrote.
            let extreme = |sign: i64| {
                let first = open().min_by_key(|value| sign * value.0)?;
                open().find(|next| (next.0, next.1.time) == (first.0, first.1.time + Time::TICK)).or(Some(first))
            };
            let (least, most) = (extreme(1), extreme(-1));
            let Some((least, most)) = least.zip(most) else { continue };
            variation.open += 1;
            ranges += (most.0 - least.0) as f64;
            magnitudes += most.0.max(-least.0) as f64;
            if most.0 - least.0 > widest {
                (widest, variation.widest) = (most.0 - least.0, Some([least.1, most.1]));
            }
        }
        (Variation { swing: ranges / f64::max(magnitudes, 1.0), ..variation }, findings)
    }

    fn asymmetry(&self) -> Option<[Departure; 2]> {
        if matches!(self.legs, Legs::Points { .. }) {
            return None;
        }
        let mut times = Vec::new();
        pairs(self.stops).filter(|(from, to)| from < to).find_map(|(from, to)| {
            self.turning_times(&[(from, to), (to, from)], &mut times);
            let halfway =
                times.windows(2).filter(|pair| pair[1] - pair[0] > Time::TICK).map(|pair| pair[0].midpoint(pair[1]));
            let mut both_ways =
                times.iter().copied().chain(halfway).map(|time| [self.at(from, to, time), self.at(to, from, time)]);
            both_ways.find(|[there, back]| there.value != back.value)
        })
    }
}

impl Findings {
    /// Takes in two departures that differ.
    fn note(&mut self, pair @ [early, late]: [Departure; 2]) {
        let values = early.value.zip(late.value);
        let note = |finding: &mut Option<[Departure; 2]>, applies: bool| *finding = finding.or(applies.then_some(pair));
        note(&mut self.changes, true);
        note(&mut self.opens, early.value.is_none());
        note(&mut self.falls, early.value.is_none() || values.is_some_and(|(before, after)| after < before));
        let overtakes = |(before, after)| late.time + Time(after) < early.time + Time(before);
        note(&mut self.overtakes, values.is_some_and(overtakes));
    }
}
