//! What moved between a fleet's saved plan and the new one.

use tdtsp_model::Time;

use super::rest::RestOfFleet;
use crate::cli::replan::changes::{Change, Kind, compare};
use crate::cli::replan::notes::Numbering;
use crate::{Plan, Route};

/// A change, with the vehicle that had the visit and the one that has it.
pub(super) struct FleetChange {
    pub change: Change,
    pub was_with: Option<String>,
    pub with: Option<String>,
}

/// The new plan's visits route by route, and then those of the saved plan that are neither done nor in it.
pub(super) fn of(left: &RestOfFleet, new: &Plan) -> Vec<FleetChange> {
    let rest = &left.rest;
    let numbering = Numbering { stops: &rest.stops, jobs: &rest.jobs, set_offs: &[] };
    let labelled = |route: &tdtsp_formats::SavedRoute| left.labels.label(route.vehicle.0, route.vehicle.1);
    let old: Vec<(String, &[(usize, Time)])> =
        left.plan.routes.iter().map(|it| (labelled(it), &it.plan.visits[..])).collect();
    let of_vehicle = |label: &str, route: Option<&Route>| {
        let was = old.iter().find(|(own, _)| own == label).map_or(&[][..], |(_, visits)| visits);
        let visits = route.map_or(&[][..], |route| &route.schedule().model().visits);
        let with = |time: Option<Time>| time.map(|_| label.to_owned());
        let changes = compare(numbering, &rest.fates, was, visits).into_iter();
        changes
            .map(|change| FleetChange { was_with: with(change.was), with: with(change.begin), change })
            .collect::<Vec<_>>()
    };
    let driving = new.routes().iter().flat_map(|route| of_vehicle(route.label(), Some(route)));
    let idle = old.iter().filter(|(label, _)| new.routes().iter().all(|route| route.label() != label));
    let all = driving.chain(idle.flat_map(|(label, _)| of_vehicle(label, None)));
    let (mut visits, mut lost): (Vec<_>, Vec<_>) = all.partition(|it| it.with.is_some());
    for visit in visits.iter_mut().filter(|visit| visit.change.kind == Kind::Added) {
        if let Some(index) = lost.iter().position(|other| other.change.stop == visit.change.stop) {
            let other = lost.remove(index);
            (visit.change.kind, visit.change.was, visit.was_with) =
                (Kind::Reassigned, other.change.was, other.was_with);
        }
    }
    visits.append(&mut lost);
    visits
}
