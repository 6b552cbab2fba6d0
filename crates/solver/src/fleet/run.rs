//! A run whose incumbent is the plan of a fleet.

use tdtsp_model::{FleetSchedule, Plan, drive_fleet};

use crate::Run;

pub type FleetRun<'a> = Run<'a, FleetSchedule>;

impl FleetRun<'_> {
    /// Drives a plan for each route with the plain evaluator, and keeps them if they are valid and better than the best.
    pub(super) fn offer_routes(&self, plans: Vec<(usize, Plan)>) -> bool {
        drive_fleet(self.instance, &plans).is_ok_and(|driven| self.offer_driven(driven))
    }

    /// Keeps what the plain evaluator gave if it is better than the best, with its routes by type and start time.
    pub(super) fn offer_driven(&self, mut driven: FleetSchedule) -> bool {
        driven.routes.sort_by_key(|route| (route.vehicle, route.schedule.start_time(), route.schedule.visits[1].stop));
        self.incumbent.keep(driven)
    }
}
