//! The rules of the jobs that are left.

use super::fates::Fate;
use crate::{Amount, Group, Instance, Rules, Shipment, StopRules};

/// `indices` has the index in the rest for each of the day's stops that is still a job, and `delivery` all that is
/// unloaded there.
pub(super) fn rules(
    day: &Instance,
    fates: &[Fate],
    indices: &[Option<usize>],
    delivery: impl Fn(usize) -> Amount,
) -> Rules {
    let mut rules = Rules { weights: day.rules.weights, lateness_at: day.rules.lateness_at, ..Rules::default() };
    let kept = |jobs: &[usize]| jobs.iter().filter_map(|&job| indices[job]).collect::<Vec<_>>();
    let penalty_of = |job: usize, penalty: Option<_>| penalty.filter(|_| !fates[job].is_forced());
    for (job, index) in indices.iter().enumerate().filter_map(|(job, &index)| Some((job, index?))) {
        let own = day.rules.of(job);
        let left = StopRules {
            penalty: penalty_of(job, own.penalty),
            after: kept(&own.after),
            delivery: delivery(job),
            ..own.clone()
        };
        if left != StopRules::default() {
            *rules.of_mut(index) = left;
        }
    }
    for group in &day.rules.groups {
        let stops = kept(&group.stops);
        if !stops.is_empty() && !group.stops.iter().any(|&job| fates[job].is_forced()) {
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
