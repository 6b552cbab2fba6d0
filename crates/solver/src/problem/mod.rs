//! An instance as the searches see it: its cost model, its visit rules, and the structure that was checked.

mod agenda;
mod extent;
mod interval;
mod points;
mod precedence;
mod ruled_extent;
mod single_machine;
mod structure;
#[cfg(test)]
mod tests;

use tdtsp_model::{Break, CostModel, Instance, Time, VisitRules};

pub use agenda::Agenda;
pub use extent::Extent;
pub use interval::Interval;
pub use points::PlainPoints;
pub use ruled_extent::range_of_visit;
pub use single_machine::SingleMachine;
pub use structure::{Structure, Waits, never_pays_to_wait};

/// Limits on the work that one leg may take under free waiting.
#[derive(Clone, Copy, Debug)]
pub struct WaitParams {
    /// One leg may have this many ways, however little memory there is, so that small instances are always solved.
    pub least_ways: usize,
    /// A cover of departures gets coarser each time that it has looked at this many intervals. On a fine clock it
    /// would otherwise never end.
    pub intervals_per_grain: u32,
    /// By how much it gets coarser. A few such steps span any clock.
    pub coarsening: i64,
}

impl Default for WaitParams {
    fn default() -> Self {
        Self { least_ways: 1024, intervals_per_grain: 1 << 14, coarsening: 64 }
    }
}

/// An instance, with what has been found out about it.
pub struct Problem<'a> {
    pub instance: &'a Instance,
    /// The stops whose order is to be chosen.
    pub free: Vec<usize>,
    /// The last stop, unless the tour may end anywhere.
    pub end: Option<usize>,
    /// The start times worth trying.
    pub starts: Interval,
    pub structure: Structure,
    pub costs: CostModel<'a>,
    pub visit_rules: VisitRules<'a>,
    pub agenda: Agenda<'a>,
    /// The breaks that count.
    pub breaks: &'a [Break],
    /// The shift allows no later finish.
    pub latest_finish: Time,
    pub wait_params: WaitParams,
    pub single_machine: Option<SingleMachine>,
}

impl<'a> Problem<'a> {
    /// Checks the instance's structure. Once `hurry` returns true, what is left unchecked is taken not to hold.
    pub fn new(instance: &'a Instance, hurry: &(dyn Fn() -> bool + Sync)) -> Self {
        let costs = instance.cost_model();
        let structure = Structure::of(instance, hurry);
        let (earliest, latest) = instance.start_time;
        let visit_rules = VisitRules::of(instance);
        let end = visit_rules.last_stop();
        let free: Vec<usize> = instance.free_stops().collect();
        // Where only legs are summed, a later start is just a wait.
        let (prices, vehicle) = (instance.prices(), &instance.rules.vehicle);
        let counts_from_start = prices.duration > 0 || prices.latency > 0 || vehicle.max_duration.is_some();
        let may_wait_at_start = !instance.has_rules() || !instance.starts_anywhere;
        let is_just_a_wait = may_wait_at_start && !counts_from_start;
        let earliest_will_do = structure.timeless || (structure.earlier_is_better && is_just_a_wait);
        let required = free.iter().filter(|&&stop| instance.requests().is_required(stop));
        let latest = required.map(|&stop| instance.stops[stop].deadline()).fold(latest, Time::min).max(earliest);
        let starts = Interval { first: earliest, last: if earliest_will_do { earliest } else { latest } };
        let latest_finish = vehicle.max_duration.map_or(Time::MAX, |shift| starts.last.saturating_add(shift));
        let problem = Self {
            instance,
            free,
            end,
            starts,
            structure,
            costs,
            visit_rules,
            agenda: Agenda::of(instance),
            breaks: instance.breaks(),
            latest_finish: latest_finish.min(vehicle.finish_by.unwrap_or(Time::MAX)),
            wait_params: WaitParams::default(),
            single_machine: None,
        };
        Self { single_machine: SingleMachine::of(&problem), ..problem }
    }

    /// What each tick that passes adds to the value, in a graph that does not count legs.
    #[inline]
    pub fn time_price(&self) -> i64 {
        if self.instance.has_rules() { self.instance.prices().duration } else { self.costs.delay_weight(0) }
    }

    /// Whether a tour's value is just its duration, and there are no rules.
    pub fn is_plain_duration(&self) -> bool {
        self.costs.counts_finish() && !self.instance.has_rules()
    }

    /// Whether `stop` only stands in for a start that may be anywhere. A tour with rules neither waits nor rests there.
    #[inline]
    pub fn is_stand_in(&self, stop: usize) -> bool {
        self.instance.starts_anywhere && stop == self.instance.start
    }

    /// The number of stops.
    #[inline]
    pub fn stops(&self) -> usize {
        self.instance.stop_count()
    }

    /// A full order from the order of the free stops.
    pub fn order_of(&self, free: impl IntoIterator<Item = usize>) -> Vec<usize> {
        std::iter::once(self.instance.start).chain(free).chain(self.end).collect()
    }
}
