//! The rest of a day that is under way, as an instance of its own.
//!
//! Its tours are the ways in which the day can go on, and each is worth what it would add to the day. What has happened
//! is stated in the ordinary rules: the vehicle's place is a new start, a shipment on board is a required delivery, what
//! stays on board is taken off the capacity, and the shift is a latest finish.

mod fates;
mod layout;
mod shift;
mod situation;

use crate::{Amount, End, Group, Instance, Invalid, Parts, Rules, Shipment, StopRules, pick};
use fates::Fates;
use layout::Layout;

pub use fates::{Bar, Fate};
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
        let fates = Fates::decide(day, situation)?;
        let layout = Layout::new(day, situation, &fates.of);
        let (vehicle, overdue_breaks) = shift::vehicle(day, situation, &fates.staying, layout.start_time.0);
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
            rules: Rules { vehicle, ..rules(day, &fates, &layout) },
            ..**day
        };
        let (Layout { stops, here, jobs, .. }, Fates { of, on_board, staying }) = (layout, fates);
        Ok(Self { instance: Instance::new(parts)?, stops, here, fates: of, jobs, on_board, staying, overdue_breaks })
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

/// The rules of the stops that are left.
fn rules(day: &Instance, fates: &Fates, layout: &Layout) -> Rules {
    let mut rules = Rules { weights: day.rules.weights, lateness_at: day.rules.lateness_at, ..Rules::default() };
    let kept = |jobs: &[usize]| jobs.iter().filter_map(|&job| layout.jobs[job]).collect::<Vec<_>>();
    let penalty_of = |job: usize, penalty: Option<_>| penalty.filter(|_| !fates.of[job].is_forced());
    for (job, index) in layout.jobs.iter().enumerate().filter_map(|(job, &index)| Some((job, index?))) {
        let own = day.rules.of(job);
        let left = StopRules {
            penalty: penalty_of(job, own.penalty),
            after: kept(&own.after),
            delivery: fates.delivery(day, job),
            ..own.clone()
        };
        if left != StopRules::default() {
            *rules.of_mut(index) = left;
        }
    }
    if let (End::At(end), End::At(index)) = (day.end, layout.end)
        && *day.rules.of(end) != StopRules::default()
    {
        *rules.of_mut(index) = day.rules.of(end).clone();
    }
    for group in &day.rules.groups {
        let stops = kept(&group.stops);
        if !stops.is_empty() && !group.stops.iter().any(|&job| fates.of[job].is_forced()) {
            rules.groups.push(Group { stops, penalty: group.penalty });
        }
    }
    for shipment in &day.rules.shipments {
        if let [pickup, delivery] = kept(&[shipment.pickup, shipment.delivery])[..] {
            let penalty = penalty_of(shipment.pickup, shipment.penalty);
            rules.shipments.push(Shipment { pickup, delivery, amount: shipment.amount.clone(), penalty });
        }
    }
    rules
}
