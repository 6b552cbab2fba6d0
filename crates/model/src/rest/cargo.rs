//! The goods that one vehicle has on board.

use super::fates::{Fate, Fates};
use crate::{Amount, Instance, Invalid, RequestKind, component};

/// What a vehicle has taken on, by the day's stops.
pub(super) struct Cargo<'a> {
    day: &'a Instance,
    /// Whether this vehicle served the job.
    has_served: Vec<bool>,
    /// Whether the job's own delivery was put on board.
    is_loaded: Vec<bool>,
}

/// The sum of the goods.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Load {
    /// All that is on board now.
    pub on_board: Amount,
    /// The part of that which stays on board to the end.
    pub staying: Amount,
}

impl<'a> Cargo<'a> {
    /// `day` has the vehicle's capacity.
    pub(super) fn new(day: &'a Instance, done: &[usize], loaded: &[usize]) -> Self {
        let marked = |jobs: &[usize]| {
            let mut marks = vec![false; day.stop_count()];
            jobs.iter().for_each(|&job| marks[job] = true);
            marks
        };
        Self { day, has_served: marked(done), is_loaded: marked(loaded) }
    }

    /// Whether the job has a delivery of its own, and that is on board.
    pub(super) fn has_delivery_for(&self, job: usize) -> bool {
        self.is_loaded[job] && has_delivery(self.day, job)
    }

    /// The amount of the shipment that this vehicle has picked up for `job`, if it has.
    pub(super) fn shipment_for(&self, job: usize) -> Option<&'a [i64]> {
        let RequestKind::Shipment(index) = self.day.requests().of(job)?.kind else { return None };
        let shipment = &self.day.rules.shipments[index];
        (shipment.delivery == job && self.has_served[shipment.pickup]).then_some(&shipment.amount)
    }

    /// Whether only this vehicle can serve the job.
    pub(super) fn is_for(&self, job: usize) -> bool {
        self.has_delivery_for(job) || self.shipment_for(job).is_some()
    }

    pub(super) fn weigh(&self, fates: &Fates) -> Load {
        let (mut leaving, mut staying) = (Vec::new(), Vec::new());
        for job in self.day.free_stops() {
            if self.has_served[job] {
                add(&mut staying, &self.day.rules.of(job).pickup);
            }
            if fates.of[job] == Fate::Done {
                continue;
            }
            let sum = if fates.of[job].may_be_visited() { &mut leaving } else { &mut staying };
            add(sum, self.shipment_for(job).unwrap_or_default());
            if self.is_loaded[job] {
                add(sum, &self.day.rules.of(job).delivery);
            }
        }
        add(&mut leaving, &staying);
        Load { on_board: leaving, staying }
    }

    /// Makes the optional deliveries required whose room may be needed for the jobs that the vehicle `may_serve`.
    pub(super) fn make_room(&self, fates: &mut Fates, may_serve: impl Fn(usize) -> bool) -> Result<(), Invalid> {
        let (day, mut most) = (self.day, self.weigh(fates).on_board);
        let capacity = &day.rules.vehicle.capacity;
        if let Some(kind) = (0..capacity.len()).find(|&kind| component(&most, kind) > capacity[kind]) {
            let cause = format!(
                "{} would be on board now, over the capacity of {}; check the amounts, and which visits are done and loaded",
                most[kind], capacity[kind]
            );
            return Err(Invalid::at("--done", cause));
        }
        let may_come = |job: usize| fates.of[job].may_be_visited() && may_serve(job);
        for job in day.free_stops().filter(|&job| may_come(job)) {
            add(&mut most, &day.rules.of(job).pickup);
        }
        for shipment in day.rules.shipments.iter().filter(|shipment| may_come(shipment.pickup)) {
            add(&mut most, &shipment.amount);
        }
        let scarce: Vec<usize> = (0..capacity.len()).filter(|&kind| component(&most, kind) > capacity[kind]).collect();
        let takes_room = |job: usize| {
            self.is_loaded[job] && scarce.iter().any(|&kind| component(&day.rules.of(job).delivery, kind) > 0)
        };
        fates.unload(takes_room)
    }
}

/// Whether goods must be put on board at the start for this job.
pub(super) fn has_delivery(day: &Instance, job: usize) -> bool {
    day.rules.of(job).delivery.iter().any(|&amount| amount > 0)
}

/// All that is unloaded at `job`: its own delivery, and a shipment that one of the `cargoes` has.
pub(super) fn delivery<'a>(day: &Instance, job: usize, cargoes: impl IntoIterator<Item = &'a Cargo<'a>>) -> Amount {
    let mut amount = day.rules.of(job).delivery.clone();
    cargoes.into_iter().filter_map(|cargo| cargo.shipment_for(job)).for_each(|shipped| add(&mut amount, shipped));
    amount
}

fn add(sum: &mut Amount, amount: &[i64]) {
    sum.resize(sum.len().max(amount.len()), 0);
    sum.iter_mut().zip(amount).for_each(|(sum, part)| *sum += part);
}
