//! The rest of a day that is under way, as an instance of its own.
//!
//! Its tours are the ways in which the day can go on, and each is worth what it would add to the day. What has happened
//! is stated in the ordinary rules: the vehicle's place is a new start, a shipment on board is a required delivery, what
//! stays on board is taken off the capacity, and the shift is a latest finish.

mod cargo;
mod fates;
mod fleet;
mod layout;
mod requests;
mod shift;
mod situation;

use crate::{Amount, End, Instance, Invalid, Parts, StopRules, pick};
use cargo::Cargo;
use fates::Fates;
use layout::Layout;

pub use cargo::Load;
pub use fates::{Bar, Fate};
pub use fleet::{Carried, FleetRest, FleetSituation, Member};
pub use situation::{Situation, Underway};

/// What is left of a day.
#[derive(Clone, Debug)]
pub struct Rest {
    /// The instance whose tours finish the day.
    pub instance: Instance,
    /// For each of its stops, the day's stop at that place.
    pub stops: Vec<usize>,
    /// Its stop for where the vehicle is, unless that is the day's start and the day has not begun.
    pub here: Option<usize>,
    /// What has become of each of the day's stops.
    pub fates: Vec<Fate>,
    /// For each of the day's stops, its index here if it is still a job.
    pub jobs: Vec<Option<usize>>,
    /// All that is on board now.
    pub on_board: Amount,
    /// The part of that which stays on board to the end.
    pub staying: Amount,
    /// How many breaks are past their windows, and are taken at once.
    pub overdue_breaks: usize,
}

impl Rest {
    /// Fails if the situation contradicts itself, or rules out a job that is required.
    pub fn new(day: &Instance, situation: &Situation) -> Result<Self, Invalid> {
        situation.check(day)?;
        let mut fates = Fates::new(day, situation.done(), &situation.cancelled, &situation.added)?;
        let cargo = situation.underway.as_ref().map(|underway| Cargo::new(day, &underway.done, &underway.loaded));
        if let Some(cargo) = &cargo {
            let is_missing = |job| cargo::has_delivery(day, job) && !cargo.has_delivery_for(job);
            let by_goods = |job| is_missing(job).then_some(Bar::NotLoaded);
            fates.bar_all(situation.now, situation.done(), by_goods, |job, bar| fates::refusal(day, job, bar))?;
            cargo.make_room(&mut fates, |_| true)?;
        }
        let Load { on_board, staying } = cargo.as_ref().map(|cargo| cargo.weigh(&fates)).unwrap_or_default();
        let layout = Layout::new(day, situation, &fates.of);
        let mut rules = requests::rules(day, &fates.of, &layout.jobs, |job| cargo::delivery(day, job, &cargo));
        if let (End::At(end), End::At(index)) = (day.end, layout.end)
            && *day.rules.of(end) != StopRules::default()
        {
            *rules.of_mut(index) = day.rules.of(end).clone();
        }
        let overdue_breaks;
        (rules.vehicle, overdue_breaks) = match &situation.underway {
            Some(underway) => shift::vehicle(day, underway, situation.now, &staying, layout.start_time.0),
            None => (day.rules.vehicle.clone(), 0),
        };
        let leg = |from, to| layout.leg(from, to);
        let parts = Parts {
            name: day.name.clone(),
            stops: (0..layout.stops.len()).map(|index| layout.stop(day, index)).collect(),
            travel_time: pick::pick(&day.travel_time, day.stop_count(), &layout.stops, leg).into(),
            cost: day.cost.as_ref().map(|cost| pick::pick(cost, day.stop_count(), &layout.stops, leg).into()),
            distance: day.distance.as_ref().map(|all| pick::pick_distances(all, day.stop_count(), &layout.stops, leg)),
            start: layout.start,
            starts_anywhere: day.starts_anywhere && layout.here.is_none(),
            end: layout.end,
            start_time: layout.start_time,
            rules,
            ..**day
        };
        let Layout { stops, here, jobs, .. } = layout;
        Ok(Self {
            instance: Instance::new(parts)?,
            stops,
            here,
            fates: fates.of,
            jobs,
            on_board,
            staying,
            overdue_breaks,
        })
    }

    /// The order in this instance that visits those of the day's `jobs` that can still be visited.
    pub fn order_of(&self, jobs: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut order = vec![self.instance.start];
        order.extend(self.here.filter(|&here| here != self.instance.start));
        let open = jobs.into_iter().filter(|&job| self.fates[job].may_be_visited());
        order.extend(open.filter_map(|job| self.jobs[job]));
        if let End::At(end) = self.instance.end {
            order.push(end);
        }
        order
    }
}
